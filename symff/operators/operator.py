"""An operator: its equations, its light states and its normalisation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import acb

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.conservation import NO_MOMENTUM, MomentumFactor
from symff.axioms.sector import Sector
from symff.axioms.system import System
from symff.domains.field import Element, Field
from symff.domains.rational_functions import with_parameters
from symff.models.definition import Definition
from symff.scattering.smatrix import SMatrix, State
from symff.scattering.symmetry import Charge
from symff.solvers.light import LightStateSystem
from symff.solvers.solver import Solver
from symff.solvers.superposition import SuperposedSolver
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent


class ConformalField(NamedTuple):
    """The conformal field is a value of the model's times the operator that has this `factor`."""

    name: str  # of the model's operator, under which its `conformal` has the value
    factor: Constant
    value: Callable[[], acb] | None = None  # in place of the model's


class Exponential(NamedTuple):
    """An exponential field has F_1 = root × bracket in natural units, where the bracket is [k]."""

    root: Constant
    bracket: Element


@dataclass(frozen=True, eq=False)
class LocalOperator:
    """F = factor × the scale of the state's charge × what the ansatz and the solver give.

    `symff.Operator` is the public face of this class.
    """

    model: Definition
    ansatz: Ansatz
    seeds: Mapping[State, SymmetricLaurent]  # the Q of each light state
    scales: Mapping[Charge, Constant]  # for each charge of the sector
    factor: Constant
    clustering: Mapping[int, Constant] = field(default_factory=dict)  # λ_a, where it is known
    momentum: MomentumFactor = NO_MOMENTUM
    is_trace: bool = False  # a multiple of Θ, T or T̄, which are normalised with the mass squared
    name: str = "O"
    weight: Fraction | None = None  # Δ; the other weight is Δ − spin
    conformal: ConformalField | None = None
    exponential: Exponential | None = None
    flux: Fraction | None = None  # k, of e^{ikβφ} in sine-Gordon
    summands: tuple[LocalOperator, ...] = ()  # of a sum that was merged into one operator

    @classmethod
    def from_light_states(
        cls,
        model: Definition,
        light: LightStateSystem,
        scale: Constant | None = None,
        **properties: Any,
    ) -> LocalOperator:
        """The operator that a light system has been narrowed down to."""
        one = Constant(light.field.one)
        scales = dict.fromkeys(light.ansatz.sector.charges, scale or one)
        return cls(model, light.ansatz, light.seeds(), scales, one, **properties)

    @property
    def smatrix(self) -> SMatrix:
        return self.ansatz.smatrix

    @property
    def sector(self) -> Sector:
        return self.ansatz.sector

    @property
    def mass_power(self) -> int:
        """The power of the lightest mass that its normalisation holds."""
        return 2 if self.is_trace else 0

    @property
    def scaling_dimension(self) -> Fraction | None:
        """Δ + Δ̄."""
        return None if self.weight is None else 2 * self.weight - self.sector.spin

    @cached_property
    def solver(self) -> Solver:
        constants = cluster_constants(self.smatrix, self.scales, self.clustering)
        return Solver(System(self.ansatz, self.seeds, self.momentum, constants))

    def changed(self, **changes: Any) -> LocalOperator:
        """With another name, weight or factor. It shares the solved states."""
        return replace(self, **changes).solved_by(self.solver)

    def solved_by(self, solver: Solver) -> LocalOperator:
        """This operator, which from now on gets its polynomials from that solver."""
        vars(self)["solver"] = solver
        return self

    def inside(self, field: Field) -> LocalOperator:
        """Return the same operator over a larger field. Nothing is solved again."""
        if field is self.ansatz.field:
            return self
        conformal, exponential = self.conformal, self.exponential
        wider = replace(
            self,
            ansatz=ansatz_of(self.smatrix.over(self._model_field(field)), self.sector),
            seeds={state: seed.inside(field) for state, seed in self.seeds.items()},
            scales={charge: scale.inside(field) for charge, scale in self.scales.items()},
            factor=self.factor.inside(field),
            clustering={a: limit.inside(field) for a, limit in self.clustering.items()},
            conformal=conformal and conformal._replace(factor=conformal.factor.inside(field)),
            exponential=exponential
            and Exponential(exponential.root.inside(field), exponential.bracket.inside(field)),
        )
        weights = dict.fromkeys(self.scales, field.one)
        return wider.solved_by(SuperposedSolver(wider.solver.system, [(weights, self.solver)]))

    def _model_field(self, field: Field) -> Field:
        """Return the S-matrix's field that gives this one to the operator's replicas."""
        own = self.smatrix.field.refined(field.base.order // self.ansatz.field.base.order)
        return with_parameters(own, field.parameters)

    def scale(self, state: State) -> Constant:
        """With `factor`. It is zero for a state that the operator's charge forbids."""
        scale = self.scales.get(self.smatrix.symmetry.charge(state))
        return Constant(self.ansatz.field.zero) if scale is None else scale * self.factor

    def prefactor(self, state: State) -> Constant:
        """All of F that does not depend on the rapidities."""
        return self.scale(state) * self.ansatz.factors.of_state(state)

    def constant_value(self, state: State) -> Constant:
        """⟨O⟩, or the form factor of one particle at rest."""
        return self.prefactor(state) * sum(self.solver.polynomial(state).coefficients)

    def merged_with(self, other: LocalOperator) -> LocalOperator | None:
        """Their sum, for a kind of operator that adds without a solver; otherwise None."""
        return None

    @property
    def has_vacuum_value(self) -> bool:
        """Whether ⟨O⟩ is finite."""
        return () in self.seeds or not self.ansatz.allows(())


def cluster_constants(
    smatrix: SMatrix, scales: Mapping[Charge, Constant], clustering: Mapping[int, Constant]
) -> dict[tuple[int, Charge], Element]:
    """Each λ_a as a relation between polynomials, by the charge of the particles that stay.

    Raises ArithmeticError if one is not in the field.
    """
    constants = {}
    for a, limit in clustering.items():
        for charge, scale in scales.items():
            rest = smatrix.symmetry.joined(charge, smatrix.antiparticles[a])
            constants[a, rest] = (limit * scales.get(rest, 0) / scale).to_field()
    return constants
