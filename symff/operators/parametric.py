"""Operators whose coupling or one-particle values are real numbers or symbols."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.conservation import NO_MOMENTUM, P_SQUARED, MomentumFactor, trace_scale
from symff.axioms.particle_factors import natural_unit
from symff.axioms.sector import Sector
from symff.axioms.states import tally
from symff.axioms.system import System
from symff.domains.trigonometric import trigonometric_ring
from symff.errors import InputError, UnderdeterminedError
from symff.models.couplings import angles_of
from symff.models.definition import Clustering, Definition, ElementaryField, Stress, Trace
from symff.operators.fields import field_scale, field_sector, has_free_fields
from symff.operators.trace import require_no_improvement
from symff.scattering.family import StandIn
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.parametric import ParametricSolver
from symff.solvers.parametric_equations import Coefficients
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent


@dataclass(frozen=True, eq=False)
class ParametricOperator:
    """F = factor × scale × ∏ Z × ∏ R × Q, with every sine read back from the stand-in.

    The parameters of Q are λ_a = `values[a]` × natural unit / Z_a.
    """

    model: Definition
    solver: ParametricSolver
    scale: Constant
    name: str
    values: Mapping[int, Any] = field(default_factory=dict)  # in SymPy, like k and `factor`
    k: Any = None  # of an exponential field
    factor: Any = 1
    spin: int = 0  # of T and T̄, which share the solver of Θ
    weight: Fraction | None = None
    origin: str | None = None  # the model's name for it, if it has one

    @property
    def smatrix(self) -> SMatrix:
        return self.model.smatrix

    @property
    def stand_in(self) -> StandIn:
        return self.solver.equations.stand_in

    @property
    def ansatz(self) -> Ansatz:
        if not self.spin:
            return self.solver.system.ansatz
        side = Fraction(self.spin, 2)
        sector = replace(self.solver.system.ansatz.sector, spin=2 * side, growth=(side, -side))
        return ansatz_of(self.smatrix, sector)

    @property
    def sector(self) -> Sector:
        return self.ansatz.sector

    @property
    def system(self) -> System:
        """The stand-in's, for the degrees and the momentum factor."""
        own = self.solver.system
        side = self.spin // 2
        return (
            replace(own, ansatz=self.ansatz, momentum=MomentumFactor(1 + side, 1 - side))
            if side
            else own
        )

    @property
    def mass_power(self) -> int:
        return 0 if self.solver.system.momentum.is_trivial else 2

    @property
    def symbols(self) -> set[Any]:
        """Those that still have no value."""
        given = [self.model.coupling, self.factor, self.k, *self.values.values()]
        return {symbol for value in given for symbol in getattr(value, "free_symbols", ())}

    def polynomial(self, state: State) -> Coefficients:
        """Q without its momentum factor. That of ⟨Θ⟩ is empty: see `vacuum_expression`."""
        solved = self.solver.polynomial(state)
        if self.spin and self.system.momentum_of(state).is_trivial:
            return {tuple(n + self.spin for n in m): value for m, value in solved.items()}
        return solved

    def prefactor(self, state: State) -> Constant:
        return self.scale * self.ansatz.factors.of_state(state)

    def value_ratio(self, a: int) -> Constant:
        """λ_a over `values[a]`."""
        return natural_unit(self.ansatz.pairs, a) / self.ansatz.factors[a]


def _stand_in(model: Definition) -> StandIn:
    return model.stand_in or StandIn(model.smatrix.divisions)


def _solver(
    smatrix: SMatrix,
    stand_in: StandIn,
    sector: Sector,
    given: Mapping[State, Coefficients],
    momentum: MomentumFactor = NO_MOMENTUM,
    *,
    clusters: bool = False,
) -> ParametricSolver:
    pairs = (
        [] if momentum.is_trivial else [tuple(sorted(p)) for p in enumerate(smatrix.antiparticles)]
    )
    marks = {s: SymmetricLaurent.zero(smatrix.field, tally(s)[1]) for s in [*given, *pairs]}
    limits = product(smatrix.species, sector.charges) if clusters else ()
    system = System(
        ansatz_of(smatrix, sector), marks, momentum, dict.fromkeys(limits, smatrix.field.one)
    )
    return ParametricSolver(system, stand_in, given)


@lru_cache(maxsize=32)
def _clustering_solver(smatrix: SMatrix, stand_in: StandIn) -> ParametricSolver:
    ring = trigonometric_ring(stand_in.field, len(smatrix.species))
    symmetry = smatrix.symmetry
    if any(order == 0 for order, _ in symmetry.factors):
        raise InputError("a clustering operator with a U(1) charge is not supported")
    charges = [symmetry.neutral]
    for charge in charges:
        charges += {symmetry.joined(charge, a) for a in smatrix.species} - set(charges)
    given: dict[State, Coefficients] = {(a,): {(0,): ring.parameter(a)} for a in smatrix.species}
    sector = replace(Sector.local(smatrix), charges=tuple(sorted(charges)))
    return _solver(smatrix, stand_in, sector, given | {(): {(): ring.one}}, clusters=True)


def parametric_clustering(
    model: Definition, values: Mapping[int, Any], name: str, k: Any = None
) -> ParametricOperator:
    """⟨O⟩ = 1, and these F_a in natural units."""
    smatrix = model.smatrix
    if not has_free_fields(smatrix):
        raise InputError(
            f"the one-particle values of {model.name} are not free, so they must be exact numbers "
            f"of Q(ζ_{smatrix.field.order}); `operator_space` finds those that exist"
        )
    if missing := [a for a in smatrix.species if a not in values]:
        raise UnderdeterminedError(
            f"every one-particle value is free; give those of {smatrix.describe(missing)} too",
            len(missing),
        )
    solver = _clustering_solver(smatrix, _stand_in(model))
    return ParametricOperator(model, solver, Constant(smatrix.field.one), name, values, k)


@lru_cache(maxsize=32)
def _trace_solver(smatrix: SMatrix, stand_in: StandIn) -> ParametricSolver:
    require_no_improvement(smatrix)
    if not has_free_fields(smatrix):
        raise InputError("Θ at a real or symbolic coupling needs a model like the Toda theories")
    return _solver(smatrix, stand_in, Sector.local(smatrix), {(): {}}, P_SQUARED)


def parametric_trace(model: Definition, name: str, spin: int = 0) -> ParametricOperator:
    """Θ, or T and T̄ for the spins ±2."""
    solver = _trace_solver(model.smatrix, _stand_in(model))
    scale = trace_scale(model.smatrix)
    if not spin:
        return ParametricOperator(model, solver, scale, name, weight=model.dimension)
    return ParametricOperator(
        model, solver, scale * Fraction(1, 4), name, spin=spin, weight=Fraction(max(spin, 0))
    )


@lru_cache(maxsize=32)
def _field_solver(smatrix: SMatrix, stand_in: StandIn, a: int) -> ParametricSolver:
    ring = trigonometric_ring(stand_in.field, len(smatrix.species))
    return _solver(smatrix, stand_in, field_sector(smatrix, a), {(a,): {(0,): ring.one}})


def parametric_field(model: Definition, name: str, a: int) -> ParametricOperator:
    solver = _field_solver(model.smatrix, _stand_in(model), a)
    return ParametricOperator(model, solver, field_scale(solver.system.ansatz, a), name)


def exponential_value(coupling: Any, k: Any) -> Any:
    """F_1 of sinh-Gordon in natural units: [k] √(4 sin(πB/2))."""
    from sympy import pi, sin, sqrt

    return sin(k * pi * coupling / 2) / sin(pi * coupling / 2) * sqrt(4 * sin(pi * coupling / 2))


def parametric_exponential(model: Definition, k: Any, name: str) -> ParametricOperator:
    return parametric_clustering(model, {0: exponential_value(model.coupling, k)}, name, k)


def parametric_named(model: Definition, name: str) -> ParametricOperator:
    place = model.smatrix.labels.index
    match model.operators[name]:
        case Trace():
            operator = parametric_trace(model, name)
        case Stress(spin):
            operator = parametric_trace(model, name, spin)
        case ElementaryField(particle):
            operator = parametric_field(model, name, place(particle))
        case Clustering(values):
            return parametric_clustering(model, {place(v.particle): v.number for v in values}, name)
        case _:
            raise needs_a_fraction(f"the operator {name}")
    return replace(operator, origin=name)


def needs_a_fraction(what: str) -> InputError:
    return InputError(
        f"{what} is not available at a real or symbolic parameter; it needs a coupling and "
        "one-particle values that are simple exact numbers"
    )


def vacuum_expression(source: ParametricOperator) -> Any:
    """⟨O⟩ in SymPy. For Θ it is −4πU."""
    import sympy

    if source.mass_power and not source.spin:
        return -4 * sympy.pi * source.factor * bulk_energy_expression(source.model)
    return sympy.S.One * source.factor * int(bool(source.values))


def bulk_energy_expression(model: Definition) -> Any:
    """U = 1/(4 Σ p_α sin πα), for the lightest particle."""
    import sympy

    lightest = model.smatrix.lightest
    return 1 / (
        4
        * sum(p * sympy.sin(sympy.pi * alpha) for alpha, p in angles_of(model, lightest, lightest))
    )
