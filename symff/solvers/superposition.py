"""A sum of operators is solved by linearity, so each part keeps what determines it."""

from collections.abc import Iterable, Mapping, Sequence

from symff.axioms.system import System
from symff.domains.field import Element
from symff.scattering.smatrix import State
from symff.scattering.symmetry import Charge
from symff.solvers.planning import Plan
from symff.solvers.solver import Solver
from symff.symmetric.laurent import linear_combination

Weights = Mapping[Charge, Element]


class SuperposedSolver(Solver):
    """Its polynomial is Σ weight × a part's, with one weight for each charge.

    A part may lie in a smaller field.
    """

    def __init__(self, system: System, parts: Sequence[tuple[Weights, Solver]]) -> None:
        super().__init__(system)
        self._parts = parts

    def schedule(self, states: Iterable[State]) -> dict[State, Plan]:
        wanted = [state for state in states if not self.is_known(state)]
        return {s: plan for _, part in self._parts for s, plan in part.schedule(wanted).items()}

    def solve(self, states: Iterable[State]) -> None:
        wanted = [state for state in states if not self.is_known(state)]
        self.schedule(wanted)  # every limit is checked before any work
        for state in wanted:
            terms = []
            for weights, part in self._parts:
                is_alike = part.system.momentum == self.system.momentum
                polynomial = part.polynomial(state) if is_alike else part.numerator(state)
                weight = weights[self.smatrix.symmetry.charge(state)]
                terms.append((weight, polynomial.inside(weight.field)))
            self.known[state] = linear_combination(terms)
