"""A model, with its scattering data and its operators."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from symff.api.arguments import Label, expect, real_number, species_of
from symff.api.display import Tabulated
from symff.api.exact import Exact, read_constant
from symff.api.operator import Operator
from symff.api.space import OperatorSpace
from symff.axioms.ansatz import Ansatz, OperatorData
from symff.errors import InputError, LimitError
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.evaluation.products import product_value
from symff.io.encoding import decode_operator, encode_operator
from symff.io.model_file import model_to_toml
from symff.io.rapidities import read_rapidity
from symff.models.definition import (
    Clustering,
    Definition,
    Perturbation,
    Recipe,
    ScalingRoot,
    Trace,
)
from symff.operators.given import clustering_operator
from symff.operators.operator import LocalOperator
from symff.operators.scaling import scaling_operators
from symff.operators.trace import trace_operator
from symff.presentation.model_tables import amplitude_table, overview_table, spectrum_table
from symff.presentation.names import Names
from symff.presentation.tables import Table
from symff.runtime import cache as disk
from symff.solvers.light import LightStateSystem
from symff.solvers.solver import Solver
from symff.special.constants import Constant

MAX_GROWTH = 3


@dataclass(frozen=True)
class BoundState:
    """`particle` forms at θ = iπ × `angle`, with the three-point coupling Γ."""

    particle: str
    angle: Fraction
    coupling: Exact


class Model(Tabulated):
    """A factorised scattering theory with a diagonal S-matrix. The lightest mass is 1.

    `particles` lists the labels and `operators` the names that `operator` accepts.
    `central_charge` and `dimension`, the weight Δ of the perturbing field, are None if unknown.
    """

    def __init__(self, definition: Definition) -> None:
        self._definition, self._smatrix = definition, definition.smatrix
        self._names = Names(definition)
        self._operators: dict[str, Operator] = {}
        self.name, self.particles = definition.name, self._smatrix.labels
        self.operators = tuple(definition.operators)
        self.central_charge, self.dimension = definition.central_charge, definition.dimension

    def _tables(self) -> list[Table]:
        return [
            table(self._definition) for table in (overview_table, spectrum_table, amplitude_table)
        ]

    @property
    def masses(self) -> dict[str, Exact]:
        """The mass of each particle."""
        masses = (Exact(Constant(mass)) for mass in self._smatrix.masses)
        return dict(zip(self.particles, masses, strict=True))

    @property
    def charges(self) -> dict[str, tuple[Fraction, ...]]:
        """Each particle's charge q under each cyclic symmetry, which acts as e^{2πiq}."""
        factors = self._smatrix.symmetry.factors
        return {label: tuple(q[a] for _, q in factors) for a, label in enumerate(self.particles)}

    def antiparticle(self, particle: Label) -> str:
        """The label of the conjugate particle."""
        [a] = species_of(self._smatrix, [particle])
        return self.particles[self._smatrix.antiparticles[a]]

    def s_matrix(self, a: Label, b: Label, theta: Any) -> Any:
        """S_ab(θ), as an mpmath number correct to ``mp.dps``."""
        amplitudes, pair = self._smatrix.amplitudes, species_of(self._smatrix, (a, b))
        product, name = amplitudes.table[pair[0]][pair[1]], amplitudes.name(*pair)
        return to_mpmath(product_value(product, read_rapidity(theta), wanted_bits(), name))

    def bound_states(self, a: Label, b: Label) -> list[BoundState]:
        """The fusions of a pair, by increasing angle."""
        smatrix = self._smatrix
        return [
            BoundState(
                self.particles[f.c],
                Fraction(f.angle, smatrix.divisions),
                Exact(smatrix.coupling(f)),
            )
            for f in smatrix.fusions_of(*species_of(smatrix, (a, b)))
        ]

    @property
    def bulk_energy(self) -> Exact | None:
        """U, where the free energy per unit volume is −U m²; None if it is singular."""
        value = self._smatrix.bulk_energy()
        return None if value is None else Exact(Constant(value))

    @property
    def mass_coupling(self) -> Any:
        """C in m = C |g|^{1/(2 − 2Δ)}, in SymPy; None if it is not known."""
        build = self._definition.mass_coupling
        return None if build is None else build()

    def mass(self, coupling: float) -> float:
        """The lightest mass when the conformally normalised perturbation has this coupling."""
        coefficient = self.mass_coupling
        if coefficient is None or self.dimension is None:
            raise InputError(f"the mass-coupling relation of {self.name} is not known to symff")
        size = abs(real_number("the coupling", coupling))
        return float(coefficient) * float(size ** float(1 / (2 - 2 * self.dimension)))

    def to_toml(self) -> str:
        """The model file that `symff.load_model` reads."""
        return model_to_toml(self._definition)

    def operator(self, name: str) -> Operator:
        """One of `operators`; the case of the name does not matter."""
        wanted = expect("an operator's name", name, str).strip().lower()
        for known, recipe in self._definition.operators.items():
            if wanted in (known.lower(), known.lower().replace("_", "-")):
                if known not in self._operators:
                    self._operators[known] = self._build(known, recipe)
                return self._operators[known]
        raise InputError(
            f"unknown operator {name!r:.40}; "
            f"the operators of {self.name} are {', '.join(self.operators)}"
        )

    def _build(self, name: str, recipe: Recipe) -> Operator:
        smatrix = self._smatrix
        match recipe:
            case Trace():
                source = self._cached(
                    self.dimension, lambda: trace_operator(smatrix, self.dimension)
                )
                return Operator(self, name, source, self.dimension)
            case Perturbation():
                theta = self.operator("Theta")
                source = replace(theta._operator, factor=theta.vacuum_value._constant**-1)
                return Operator(self, name, source, self.dimension)
            case ScalingRoot():
                return Operator(
                    self, name, self._cached(recipe, lambda: self._root(recipe)), recipe.dimension
                )
            case Clustering(values):
                return self.clustering_operator(dict(values), name=name)

    def _cached(self, recipe: object, solve: Callable[[], OperatorData]) -> LocalOperator:
        smatrix = self._smatrix
        key = json.dumps(["operator", smatrix.labels, smatrix.amplitudes.exponents, repr(recipe)])
        if (saved := disk.load(key)) is None:
            saved = encode_operator(solve())
            disk.store(key, saved)
        return LocalOperator(Solver(decode_operator(smatrix, saved)), Constant(smatrix.field.one))

    def _root(self, recipe: ScalingRoot) -> OperatorData:
        space = self.operator_space(charge=recipe.charge, semi_local=recipe.semi_local)
        roots = scaling_operators(space._light)
        if recipe.index >= len(roots):
            raise InputError(
                f"there is no root {recipe.index}: the space has {len(roots)} scaling operator(s), "
                "counted from 0"
            )
        return roots[recipe.index]

    def operator_space(
        self,
        *,
        charge: Iterable[Label] | Label = (),
        semi_local: Iterable[Label] | Label = (),
        growth: Fraction | int | str = 0,
    ) -> OperatorSpace:
        """All solutions of the form-factor equations with these properties.

        `charge` is any state that the operators can annihilate. The particles in `semi_local`
        change sign when taken round them. Form factors stay within e^{growth × θ_i}.
        """
        smatrix = self._smatrix
        state, odd = (
            species_of(smatrix, [labels] if isinstance(labels, str | int) else labels)
            for labels in (charge, semi_local)
        )
        if not smatrix.symmetry.is_sign_character(frozenset(odd)):
            raise InputError(
                f"a sign for the particles {smatrix.describe(odd)} alone is not a symmetry: "
                "each fusion must involve an even number of semi-local particles"
            )
        value = read_constant(smatrix.field, str(growth) if isinstance(growth, float) else growth)
        number = value.in_field()
        bound = None if number is None else number.as_fraction()
        if bound is None or bound < 0:
            raise InputError(f"growth must be a fraction of at least 0, not {growth!r:.40}")
        if bound > MAX_GROWTH:
            raise LimitError(f"growth = {growth} is past the limit of {MAX_GROWTH}")
        ansatz = Ansatz(smatrix, frozenset(odd), bound)
        return OperatorSpace(self, LightStateSystem(ansatz, [smatrix.symmetry.charge(state)]))

    def clustering_operator(
        self, one_particle: Mapping[Label, Any], *, name: str = "V"
    ) -> Operator:
        """The local operator with ⟨O⟩ = 1 that clusters and has these one-particle form factors.

        Each value is exact, and in units of 1/√N_a. Here N_a is F^min_āa/D_āa at iπ, when that
        function is scaled to behave as a pure exponential of unit modulus at infinity. In
        sinh-Gordon and Bullough-Dodd, N_1 is the usual F_min(iπ).
        """
        smatrix = self._smatrix
        if not isinstance(one_particle, Mapping) or not one_particle:
            raise InputError('give the values by particle, as in {1: "sqrt(2)"}')
        values = (read_constant(smatrix.field, value) for value in one_particle.values())
        given = dict(zip(species_of(smatrix, one_particle), values, strict=True))
        solver = Solver(clustering_operator(smatrix, given))
        return Operator(self, name, LocalOperator(solver, Constant(smatrix.field.one)))
