"""The exact Q of any state of one operator: orders the work, does it, and remembers it."""

import hashlib
import json
from collections.abc import Iterable
from functools import cached_property

from symff.axioms.ansatz import OperatorData, no_solution
from symff.axioms.states import tally
from symff.domains.modular import split_primes
from symff.errors import LimitError
from symff.io.encoding import decode_polynomial, encode_operator, encode_polynomial
from symff.runtime import cache
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.lifting import Lifting
from symff.solvers.modular_solve import Problem
from symff.solvers.planning import Plan, make_plan
from symff.solvers.routes import Routes
from symff.solvers.verification import interpolation_is_symmetric, satisfies
from symff.symmetric.laurent import SymmetricLaurent


class Solver:
    def __init__(self, operator: OperatorData) -> None:
        self.operator, self.smatrix = operator, operator.smatrix
        self.routes = Routes(operator)
        self.known: dict[State, SymmetricLaurent] = dict(operator.seeds)
        self._plans: dict[State, Plan] = {}
        self._interpolable: set[State] = set()

    @cached_property
    def _identity(self) -> str:
        data = [self.smatrix.amplitudes.exponents, encode_operator(self.operator)]
        return hashlib.sha256(json.dumps(data).encode()).hexdigest()

    def key(self, state: State) -> str:
        return f"Q of {self._identity} at {state}"

    def polynomial(self, state: State) -> SymmetricLaurent:
        self.solve([state])
        return self.known[state]

    def schedule(self, states: Iterable[State]) -> dict[State, Plan]:
        """What is still to solve for these states, in order. It checks every limit."""
        schedule: dict[State, Plan] = {}
        for state in states:
            try:
                self._schedule(state, schedule)
            except LimitError as error:
                if state not in self._plans:
                    raise
                name = self.smatrix.describe(state)
                raise LimitError(f"{name} is built on other states, and {error}") from None
        return schedule

    def solve(self, states: Iterable[State]) -> None:
        wanted = list(states)
        schedule = self.schedule(wanted)
        if schedule:
            with progress_bar(len(schedule), "solving states") as advance:
                for state, plan in schedule.items():
                    self._solve(state, plan, cross_check=state in wanted)
                    advance()

    def is_known(self, state: State) -> bool:
        if state not in self.known:
            if self.operator.scale(state) is None:
                self.known[state] = SymmetricLaurent.zero(self.smatrix.field, tally(state)[1])
            elif (saved := cache.load(self.key(state))) is not None:
                self.known[state] = decode_polynomial(self.smatrix.field, state, saved)
        return state in self.known

    def prepare_interpolation(self, state: State) -> bool:
        """Whether values of this state can be interpolated; if so, `known` then suffices."""
        if state not in self._interpolable:
            long_state = self.routes.constituents(state)
            if long_state is None:
                return False
            self.solve(self.routes.leaves(long_state))
            prime = next(split_primes(self.smatrix.field))
            if not interpolation_is_symmetric(self.routes, self.known, long_state, prime):
                raise no_solution(self.smatrix, state)
            self._interpolable.add(state)
        return True

    def _schedule(self, state: State, schedule: dict[State, Plan]) -> None:
        if state not in schedule and not self.is_known(state):
            plan = self.plan(state)
            for needed in plan.needs:
                self._schedule(needed, schedule)
            schedule[state] = plan

    def plan(self, state: State) -> Plan:
        if state not in self._plans:
            self._plans[state] = make_plan(self.routes, state)
        return self._plans[state]

    def _solve(self, state: State, plan: Plan, *, cross_check: bool) -> None:
        """A state that was asked for, not merely needed, is also compared with interpolation."""
        known = {needed: self.known[needed] for needed in plan.needs}
        key = self.key(state)
        problem = Problem(key, self.operator, state, plan.relations, plan.left_open, known)
        unused = [r for r in self.routes.residues(state) if r.target(state) in self.known]
        checks = list(dict.fromkeys([*plan.relations, *unused]))

        def holds(candidate: SymmetricLaurent, prime: int) -> bool:
            both = plan.interpolated is not None and (cross_check or plan.left_open > 0)
            return satisfies(
                self.routes, self.known, state, candidate, checks, prime, against_interpolation=both
            )

        lifting = Lifting(problem, heavy=plan.heavy)
        if self.operator.unknowns(state):
            polynomial = lifting.solve(holds)
        else:
            polynomial = SymmetricLaurent.zero(self.smatrix.field, tally(state)[1])
            if not holds(polynomial, next(split_primes(self.smatrix.field))):
                raise no_solution(self.smatrix, state)
        self.known[state] = polynomial
        cache.store(key, encode_polynomial(polynomial))
        lifting.discard_checkpoints()
