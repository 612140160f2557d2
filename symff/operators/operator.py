"""An operator."""

from dataclasses import dataclass

from symff.evaluation.double import DoubleFormFactor
from symff.scattering.smatrix import State
from symff.solvers.solver import Solver
from symff.special.constants import Constant


@dataclass(frozen=True)
class LocalOperator:
    """`factor` times the operator of a solver."""

    solver: Solver
    factor: Constant

    @property
    def is_trace(self) -> bool:
        """Whether this is Θ itself, which alone is normalised with a power of the mass."""
        return self.solver.operator.conserved and self.factor.pi == 0

    def lowered(self, state: State) -> DoubleFormFactor:
        constant = self.factor * self.solver.operator.prefactor(state)
        return DoubleFormFactor(self.solver.smatrix, state, self.solver.polynomial(state), constant)
