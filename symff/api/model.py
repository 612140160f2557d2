"""A model, with its scattering data and its operators."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symff.api.amplitudes import evaluated, in_sympy, of_solitons
from symff.api.arguments import (
    Label,
    expect,
    is_symbolic,
    read_fraction,
    read_locality,
    read_replicas,
    real_number,
    species_of,
    state_of,
    whole_number,
)
from symff.api.display import Tabulated
from symff.api.exact import public_number, read_parameter
from symff.api.labelled import ByLabel
from symff.api.operator import Operator, operator_of, origin_of
from symff.api.poles import public_angle
from symff.api.space import OperatorSpace, is_empty
from symff.axioms.ansatz import ansatz_of
from symff.axioms.exchange import minimal_form_factor
from symff.closed_forms.tree import Symbol
from symff.domains.field import Replicas, missing_values
from symff.domains.sympy_numbers import as_typed, nearby_fraction, sympy_float
from symff.errors import InputError
from symff.evaluation.normalised import NormalisedProduct
from symff.io.model_file import model_to_toml
from symff.io.origins import Origin
from symff.io.parameters import read_value
from symff.models.couplings import with_coupling
from symff.models.definition import (
    Clustering,
    Definition,
    SolitonField,
    sign_of_coupling,
)
from symff.operators.clustering import (
    clustering_operator,
    exponential_field,
    free_clustering_operator,
)
from symff.operators.fields import has_free_fields, soliton_exponential
from symff.operators.named import NamedOperators
from symff.operators.operator import ConformalField, LocalOperator
from symff.operators.phases import with_phases
from symff.operators.space import forbidden_spin, sector_of, why_empty
from symff.operators.twist import given_twist
from symff.presentation.model_tables import amplitude_table, overview_table, spectrum_table
from symff.presentation.names import Names, replicas_name, spelled_out
from symff.presentation.tables import Table
from symff.runtime.integers import shown
from symff.runtime.warn import warn
from symff.solitons.integral import Insertion
from symff.solitons.operator import soliton_operator
from symff.solvers.planning import MAX_PARTICLES
from symff.special.constants import Constant


@dataclass(frozen=True)
class BoundState:
    """`particle` forms at θ = iπ × `angle`, with the three-point coupling Γ.

    These are a `Fraction` and an `Exact` number, or in SymPy at a real or symbolic coupling.
    """

    particle: str
    angle: Any
    coupling: Any


class Model(Tabulated):
    """A model is a factorised scattering theory. Its lightest mass is 1.

    `particles` lists the labels and `operators` the names that `operator` accepts.
    `parameters` has the value of its coupling, if it has one.
    `central_charge` and `dimension`, the weight Δ of the perturbing field, are None if unknown.

    >>> import symff
    >>> model = symff.model("E7")
    >>> model.masses[2], model.antiparticle(1)
    (2 sin(2π/9), '1')
    """

    def __init__(self, definition: Definition) -> None:
        self._definition, self._smatrix = definition, definition.smatrix
        self._named = NamedOperators(definition)
        self._operators: dict[str, Operator] = {}
        self._twists: dict[tuple[Replicas, LocalOperator | None], Operator] = {}
        self.parameters = (
            {definition.parameter: definition.coupling} if definition.parameter else {}
        )
        self.name = definition.name
        self.particles = self._smatrix.labels
        self.operators = tuple(definition.operators)
        self.central_charge = definition.central_charge
        self.dimension = definition.dimension

    def _tables(self) -> list[Table]:
        return [
            table(self._definition) for table in (overview_table, spectrum_table, amplitude_table)
        ]

    @property
    def masses(self) -> dict[str, Any]:
        """Give the mass of each particle: `Exact`, or in SymPy if it moves with the coupling."""
        masses = (public_number(Constant(mass.fixed() or mass)) for mass in self._smatrix.masses)
        return ByLabel(zip(self.particles, masses, strict=True))

    @property
    def charges(self) -> dict[str, tuple[Fraction, ...]]:
        """Give each particle's charge q under each cyclic symmetry, which acts as e^{2πiq}."""
        factors = self._smatrix.symmetry.factors
        return ByLabel(
            (label, tuple(q[a] for _, q in factors)) for a, label in enumerate(self.particles)
        )

    def antiparticle(self, particle: Label) -> str:
        """Return the label of the conjugate particle."""
        [a] = species_of(self._smatrix, [particle])
        return self.particles[self._smatrix.antiparticles[a]]

    def s_matrix(self, a: Label, b: Label, theta: Any, *, reflection: bool = False) -> Any:
        """Return the amplitude S_ab(θ).

        It is correct to ``mp.dps`` for a number, in doubles for an array, and in SymPy for a
        symbol. Between a soliton and an antisoliton it is the transmission, or the `reflection`.
        """
        amplitudes = self._smatrix.amplitudes
        pair = species_of(self._smatrix, (a, b))
        if self._smatrix.reflects(*pair) and (pair[0] != pair[1] or not reflection):
            kind = "like" if pair[0] == pair[1] else "reflection" if reflection else "transmission"
            return of_solitons(self._definition, kind, theta)
        if reflection:
            return 0 * in_sympy(theta) if is_symbolic(theta) else 0 * self.s_matrix(a, b, theta)
        product = amplitudes.table[pair[0]][pair[1]]
        name = amplitudes.name(*pair)
        if is_symbolic(theta) or product.field.symbols:
            from symff.symbolic.expressions import amplitude_expression

            return amplitude_expression(product, in_sympy(theta))
        return evaluated(NormalisedProduct(product, None), theta, name)

    def minimal_form_factor(self, a: Label, b: Label, theta: Any) -> Any:
        """Return the paper's F^min_ab(θ), which is 1 at iπ. It takes what `s_matrix` takes."""
        pair = species_of(self._smatrix, (a, b))
        if self._smatrix.reflects(*pair):
            return of_solitons(self._definition, "minimal", theta)
        anchor = self._smatrix.divisions
        product = minimal_form_factor(self._smatrix, *pair)
        symbol = Names(self._definition).with_particles("F", sorted(pair))
        symbol = Symbol("", symbol.text.replace("F", "Fmin", 1), symbol.latex + r"^{\min}")
        if is_symbolic(theta) or product.field.symbols:
            from symff.symbolic.expressions import named_function

            return named_function(symbol, product, anchor)(in_sympy(theta))
        return evaluated(NormalisedProduct(product, anchor), theta, symbol.text)

    def bound_states(self, a: Label, b: Label) -> list[BoundState]:
        """List the fusions of a pair, by increasing angle."""
        smatrix = self._smatrix
        return [
            BoundState(
                self.particles[f.c],
                public_angle(smatrix.field, f.angle),
                public_number(smatrix.coupling(f)),
            )
            for f in smatrix.fusions_of(*species_of(smatrix, (a, b)))
        ]

    @property
    def bulk_energy(self) -> Any:
        """Give U, where the vacuum has the energy density −U m², or None if that is singular."""
        value = self._smatrix.bulk_energy()
        return None if value is None else public_number(Constant(value))

    @property
    def mass_coupling(self) -> Any:
        """Give the C of m = C |g|^{1/(2 − 2Δ)} in SymPy, or None if it is not known."""
        build = self._definition.mass_coupling
        return None if build is None else build()

    def mass(self, coupling: float) -> float:
        """Return the lightest mass if the Hamiltonian gains −g ∫Φ, with Φ conformally normalised.

        Form factors are those of g > 0. A negative g gets a warning that says what it changes.
        """
        coefficient = self.mass_coupling
        weight = self._definition.mass_weight or self.dimension
        if coefficient is None or weight is None:
            raise InputError(f"the mass-coupling relation of {self.name} is not known to symff")
        size = abs(real_number("the coupling", coupling))
        if float(coupling) < 0:
            warn(sign_of_coupling(self._definition))
        return sympy_float(coefficient) * float(size ** float(1 / (2 - 2 * weight)))

    def to_toml(self) -> str:
        """Return the model file that `symff.load_model` reads."""
        self._smatrix.require_diagonal("a model file")
        return model_to_toml(self._definition)

    def operator(self, name: str) -> Operator:
        """Return an operator by its name.

        That is one of `operators`, a conjugate such as "sigma_dagger", or a twist field such as
        "twist_2", "twist_2.5_epsilon" and, with the symbol n, "twist_n".

        Case matters only between two names that differ in nothing else, and "σ′" will do for
        sigma_prime.
        """
        wanted = expect("an operator's name", name, str).strip()
        spellings = {wanted.lower(), wanted.lower().replace("-", "_"), spelled_out(wanted).lower()}
        if alike := [known for known in self.operators if known.lower() in spellings]:
            known = wanted if wanted in alike else alike[0]
            if known not in self._operators:
                self._operators.setdefault(known, self._named_operator(known))
            return self._operators[known]
        if match := re.fullmatch(r"(.{1,40}?)(†|_dagger)", wanted):
            return self.operator(match[1]).conjugate()
        if match := re.fullmatch(r"(?i)exp_(.+?)(?:_solitons_(-?[0-9]{1,9}))?", wanted):
            return self.exponential(match[1], solitons=int(match[2] or 0))
        if self._has_solitons and (match := re.fullmatch(r"(?i)(cos|sin)(?:_(.+))?", wanted)):
            k, is_cosine = _read_charge(match[2] or 1), match[1].lower() == "cos"
            part = soliton_operator(
                self._definition, Insertion("cosine" if is_cosine else "sine", k)
            )
            return Operator(self, part, name=wanted, origin=("named", wanted))
        if match := re.fullmatch(r"(?i)twist(?:_|(?=[0-9]))([^_]{1,40})(?:_(.{1,40}))?", wanted):
            return self.twist_field(match[1], match[2])
        raise InputError(
            f"unknown operator {shown(name, 40)}; the operators of {self.name} are "
            f"{', '.join(self.operators)}, and twist_2, twist_3, …"
        )

    def _named_operator(self, name: str) -> Operator:
        recipe = self._definition.operators[name]
        if isinstance(recipe, Clustering):
            values: dict[Label, Any] = {
                value.particle: value.number for value in recipe.one_particle
            }
            return self.clustering_operator(values, name=name)
        if isinstance(recipe, SolitonField):
            part = soliton_operator(
                self._definition, Insertion(recipe.kind, momentum=recipe.momentum)
            )
            return Operator(self, part, name=name, origin=("named", name))
        return Operator(self, self._named[name], origin=("named", name))

    @property
    def _has_solitons(self) -> bool:
        exponentials = self._definition.exponentials
        return exponentials is not None and exponentials.soliton is not None

    def at(self, **parameters: Any) -> Model:
        """Return the same model at another value of its parameter, as in ``at(B="0.3")``."""
        if unknown := set(parameters) - set(self.parameters):
            raise InputError(f"{self.name} has no parameter {min(unknown)[:40]!r}")
        values = {name: read_value(name, value) for name, value in parameters.items()}
        if all(value == self.parameters[name] for name, value in values.items()):
            return self
        return Model(with_phases(with_coupling(self._definition, *values.values())))

    def exponential(self, k: Any, *, solitons: int = 0) -> Operator:
        """Return an exponential field of sinh- or sine-Gordon, with ⟨O⟩ = 1.

        The potential is made of k = ±1.

        In sine-Gordon it may annihilate some `solitons`, or antisolitons for a negative number. It
        then has the spin k × solitons, and F = e^{kθ} on one soliton.
        """
        definition = self._definition
        if definition.exponentials is None:
            raise InputError(f"{self.name} has no exponential fields; sinh- and sine-Gordon have")
        count = whole_number("solitons", solitons, -MAX_PARTICLES, MAX_PARTICLES)
        k = as_typed(read_value("k", k)) if self._has_solitons else read_value("k", k)
        label = k if len(str(k)) < 16 else "k"
        if not self._has_solitons:
            if count:
                raise InputError(f"{self.name} has no solitons")
            operator = exponential_field(definition, k)
        elif count or self._smatrix.is_partial:
            operator = soliton_operator(
                definition, Insertion("exponential", _read_charge(k), count)
            )
        else:
            operator = soliton_exponential(definition, _read_charge(k))
        if (
            operator.seeds
            and k.is_number
            and (key := f"exp_{nearby_fraction(k)}") in definition.conformal
        ):
            operator = operator.changed(conformal=ConformalField(key, operator.factor))
        name = f"exp_{label}" + (f"_solitons_{count}" if count else "")
        return Operator(self, operator, name=name, origin=("exponential", k, count))

    def twist_field(
        self,
        n: Any,
        composite: str | Operator | None = None,
        *,
        one_particle: Mapping[Label, Any] | None = None,
    ) -> Operator:
        """Return the twist field of n replicas, with ⟨𝒯⟩ = 1. n may be real, or a symbol.

        `composite` is a neutral scaling operator, or its name, to join to it: a disorder field or
        an exponential of sine-Gordon brings a flux. Where the equations leave F_a free,
        `one_particle` gives it, as for `clustering_operator`; on a charged particle it is 0 by
        default. Form factors have every particle on one copy; see `FormFactor.on_copies`.

        >>> import symff
        >>> symff.model("E8").twist_field(2, "sigma").dimension
        Fraction(1, 16)
        """
        self._smatrix.require_diagonal("a twist field")
        replicas = read_replicas(n)
        if replicas == 1:
            raise InputError("a twist field needs a number of replicas other than 1")
        inner = self.operator(composite) if isinstance(composite, str) else composite
        part = None if inner is None else operator_of(inner)
        if part is not None and part.model.smatrix != self._smatrix:
            raise InputError(f"{part.name} belongs to {part.model.name}, not to {self.name}")
        name = f"twist_{replicas_name(replicas)}" + (f"_{part.name}" if part else "")
        value = replicas if isinstance(replicas, int) else replicas.value
        origin: Origin = "twist", value, inner and origin_of(inner)
        if one_particle is not None:
            values = self._one_particle(one_particle)
            origin += (tuple((self.particles[a], x) for a, x in values.items()),)
            given = given_twist(self._definition, replicas, part, values)
            return Operator(self, given, name=name, origin=origin)
        if (replicas, part) not in self._twists:
            twist = Operator(self, self._named.twist(replicas, part), name=name, origin=origin)
            self._twists.setdefault((replicas, part), twist)
        return self._twists[replicas, part]

    def _one_particle(self, given: Any) -> dict[int, Any]:
        if not isinstance(given, Mapping) or not given:
            raise InputError('give the values by particle, as in {1: "sqrt(2)"}')
        values = (read_value("a one-particle value", x, real=False) for x in given.values())
        return dict(zip(species_of(self._smatrix, given), values, strict=True))

    def operator_space(
        self,
        *,
        charge: Iterable[Label] | Label = (),
        semi_local: Iterable[Label] | Label = (),
        locality: Mapping[Label, Any] | None = None,
        spin: Any = None,
        growth: Any = None,
        replicas: Any = 1,
    ) -> OperatorSpace:
        """Return all solutions of the form-factor equations that have these properties.

        `charge` is any state that the operators can annihilate. Taking a particle round them gives
        e^{2πiγ}: `locality` has γ for some particles, and fusion gives the rest; `semi_local` lists
        all those with γ = 1/2. Form factors stay within e^{growth |θ_i|}; a pair of numbers bounds
        θ_i → +∞ and −∞ apart. By default the growth is the least that the spin allows.
        """
        smatrix = self._smatrix
        smatrix.require_diagonal("a space of operators")
        state = state_of(self._smatrix, charge)
        sector = sector_of(
            smatrix,
            state,
            read_locality(smatrix, semi_local, locality),
            read_fraction("spin", spin or 0),
            None if growth is None else _read_growth(growth),
            read_replicas(replicas, "replicas"),
        )
        reason = forbidden_spin(smatrix, sector, state)
        space = OperatorSpace(self, self._definition, ansatz_of(smatrix, sector), state)
        if reason or is_empty(space):
            if locality is not None or spin is not None:
                raise InputError(why_empty(smatrix, sector, state))
            # Programs that scan the sectors of signs count on a space of dimension 0.
            warn(why_empty(smatrix, sector, state))
        return space

    def clustering_operator(
        self, one_particle: Mapping[Label, Any], *, name: str = "V"
    ) -> Operator:
        """Return the local operator with ⟨O⟩ = 1 that clusters and has these one-particle values.

        Each value is a number or a symbol, in natural units: those of 1/√N_a. Here N_a is
        F^min_āa/D_āa at iπ, when that function is scaled to behave as a pure exponential of unit
        modulus at infinity. In sinh-Gordon and Bullough-Dodd, N_1 is the usual F_min(iπ).
        """
        smatrix = self._smatrix
        smatrix.require_diagonal("an operator from its one-particle values")
        values = self._one_particle(one_particle)
        given = dict(zip(species_of(smatrix, one_particle), one_particle.values(), strict=True))
        origin = "clustering", tuple((self.particles[a], x) for a, x in values.items()), name
        is_free = has_free_fields(smatrix)
        if smatrix.field.is_cyclotomic or not is_free:
            try:
                exact = {a: read_parameter(smatrix.field, value) for a, value in given.items()}
                operator = clustering_operator(self._definition, exact)
                return Operator(self, operator, name=name, origin=origin)
            except InputError:  # some value lies outside the field
                if not is_free:
                    raise
        operator = free_clustering_operator(self._definition, values)
        return Operator(self, operator, name=name, origin=origin)


def definition_of(value: Any) -> Definition:
    """What stands behind an argument that must be a `Model`."""
    return expect("the model", value, Model)._definition


def _read_charge(k: Any) -> Fraction:
    """Return the k of a field of sine-Gordon. An irrational one is rounded to 300 digits."""
    value = read_value("k", k)
    if value.free_symbols:
        raise missing_values(symbol.name for symbol in value.free_symbols)
    return nearby_fraction(value)


def _read_growth(growth: Any) -> tuple[Fraction, Fraction]:
    if isinstance(growth, list | tuple) and len(growth) == 2:
        return read_fraction("growth", growth[0]), read_fraction("growth", growth[1])
    bound = read_fraction("growth", growth)
    if bound < 0:
        raise InputError(f"growth must be a fraction of at least 0, not {shown(growth, 40)}")
    return bound, bound
