"""A model, with its scattering data and its operators."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symff.api.arguments import (
    Label,
    expect,
    is_array,
    is_symbolic,
    rapidity_array,
    real_number,
    species_of,
)
from symff.api.display import Tabulated
from symff.api.exact import Exact, read_exact, read_parameter
from symff.api.labelled import ByLabel
from symff.api.operator import Operator
from symff.api.space import OperatorSpace
from symff.axioms.exchange import minimal_form_factor
from symff.errors import InputError
from symff.evaluation.normalised import NormalisedProduct
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.model_file import model_to_toml
from symff.io.rapidities import read_rapidity
from symff.models.definition import (
    Definition,
)
from symff.operators.given import clustering_operator
from symff.operators.named import NamedOperators
from symff.operators.space import operator_space
from symff.presentation.model_tables import amplitude_table, overview_table, spectrum_table
from symff.presentation.names import Names, spelled_out
from symff.presentation.tables import Table
from symff.presentation.tree import Symbol
from symff.runtime.integers import shown
from symff.special.constants import Constant
from symff.special.from_sympy import sympy_float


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
        self._named = NamedOperators(definition)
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
        return ByLabel(zip(self.particles, masses, strict=True))

    @property
    def charges(self) -> dict[str, tuple[Fraction, ...]]:
        """Each particle's charge q under each cyclic symmetry, which acts as e^{2πiq}."""
        factors = self._smatrix.symmetry.factors
        return ByLabel(
            (label, tuple(q[a] for _, q in factors)) for a, label in enumerate(self.particles)
        )

    def antiparticle(self, particle: Label) -> str:
        """The label of the conjugate particle."""
        [a] = species_of(self._smatrix, [particle])
        return self.particles[self._smatrix.antiparticles[a]]

    def s_matrix(self, a: Label, b: Label, theta: Any) -> Any:
        """S_ab(θ): correct to ``mp.dps`` for a number, in doubles for an array, and in SymPy for
        a symbol."""
        amplitudes, pair = self._smatrix.amplitudes, species_of(self._smatrix, (a, b))
        product, name = amplitudes.table[pair[0]][pair[1]], amplitudes.name(*pair)
        if is_symbolic(theta):
            from symff.presentation.expressions import amplitude_expression

            return amplitude_expression(product, theta)
        return _evaluated(NormalisedProduct(product, None), theta, name)

    def minimal_form_factor(self, a: Label, b: Label, theta: Any) -> Any:
        """The paper's F^min_ab(θ), which is 1 at iπ. It takes what `s_matrix` takes."""
        pair, anchor = species_of(self._smatrix, (a, b)), self._smatrix.divisions
        product = minimal_form_factor(self._smatrix, *pair)
        symbol = Names(self._definition).with_particles("F", sorted(pair))
        symbol = Symbol("", symbol.text.replace("F", "Fmin", 1), symbol.latex + r"^{\min}")
        if is_symbolic(theta):
            from symff.presentation.expressions import named_function

            return named_function(symbol, product, anchor)(theta)
        return _evaluated(NormalisedProduct(product, anchor), theta, symbol.text)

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
        """U, where the energy density of the vacuum is −U m²; None if it is singular."""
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
        return sympy_float(coefficient) * float(size ** float(1 / (2 - 2 * self.dimension)))

    def to_toml(self) -> str:
        """The model file that `symff.load_model` reads."""
        return model_to_toml(self._definition)

    def operator(self, name: str) -> Operator:
        """One of `operators`. Case matters only between two names that differ in nothing else,
        and "σ′" will do for sigma_prime."""
        wanted = expect("an operator's name", name, str).strip()
        spellings = {wanted.lower(), wanted.lower().replace("-", "_"), spelled_out(wanted).lower()}
        alike = [known for known in self.operators if known.lower() in spellings]
        if not alike:
            raise InputError(
                f"unknown operator {shown(name, 40)}; "
                f"the operators of {self.name} are {', '.join(self.operators)}"
            )
        known = wanted if wanted in alike else alike[0]
        if known not in self._operators:
            self._operators.setdefault(known, Operator(self, self._named[known]))
        return self._operators[known]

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
        value = read_exact(smatrix.field, str(growth) if isinstance(growth, float) else growth)
        number = value.in_field()
        bound = None if number is None else number.as_fraction()
        if bound is None or bound < 0:
            raise InputError(f"growth must be a fraction of at least 0, not {shown(growth, 40)}")
        return OperatorSpace(self, self._definition, operator_space(smatrix, state, odd, bound))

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
        values = (read_parameter(smatrix.field, value) for value in one_particle.values())
        given = dict(zip(species_of(smatrix, one_particle), values, strict=True))
        return Operator(self, clustering_operator(self._definition, given).changed(name=name))


def definition_of(value: Any) -> Definition:
    """What stands behind an argument that must be a `Model`."""
    return expect("the model", value, Model)._definition


def _evaluated(function: NormalisedProduct, theta: Any, name: str) -> Any:
    if is_array(theta):
        return function.array(rapidity_array(theta), read_rapidity, name)
    value = function.ball(read_rapidity(theta), wanted_bits(), name)
    assert value is not None  # only a derivative can be in doubt
    return to_mpmath(value)
