"""The exact polynomial of any state of one operator: orders the work, does it, and remembers it."""

from collections import Counter
from collections.abc import Iterable

from symff.axioms.states import tally
from symff.axioms.system import System, no_solution
from symff.errors import LimitError
from symff.runtime import cache
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.lifting import Lifting, usable_primes
from symff.solvers.modular_solve import Problem
from symff.solvers.planning import Plan, make_plan
from symff.solvers.routes import MAX_FOR_A_VALUE, Routes
from symff.solvers.verification import interpolation_is_consistent, interpolation_tests, satisfies
from symff.symmetric.laurent import SymmetricLaurent


class Solver:
    """`known` holds each solved state's Q, without its momentum factor."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.smatrix = system.smatrix
        self.routes = Routes(system)
        self.known: dict[State, SymmetricLaurent] = {}
        self._given: dict[State, SymmetricLaurent] = dict(system.seeds)
        self._plans: dict[State, Plan] = {}
        self._interpolable: set[State] = set()
        self.interpolated = Counter[State]()  # the work spent on each state's values

    def key(self, state: State) -> str:
        """Names the state's polynomial in the cache."""
        return f"polynomial of {self.system.fingerprint} at {state}"

    def polynomial(self, state: State) -> SymmetricLaurent:
        """Q without its momentum factor: the paper's P."""
        self.solve([state])
        return self.known[state]

    def numerator(self, state: State) -> SymmetricLaurent:
        """The whole Q."""
        if state in self._given:
            return self._given[state]
        return self.system.momentum_of(state).times(self.smatrix, state, self.polynomial(state))

    def adopt(self, state: State, numerator: SymmetricLaurent) -> None:
        """Take a state's whole Q from elsewhere, such as a file."""
        self._given[state] = numerator
        self.known.pop(state, None)

    def is_adopted(self, state: State) -> bool:
        """Whether the state's Q was given, not solved."""
        return state in self._given

    def plan(self, state: State) -> Plan:
        if state not in self._plans:
            self._plans[state] = make_plan(self.routes, state)
        return self._plans[state]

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

    def _schedule(self, state: State, schedule: dict[State, Plan]) -> None:
        if state not in schedule and not self.is_known(state):
            plan = self.plan(state)
            for needed in plan.needs:
                self._schedule(needed, schedule)
            schedule[state] = plan

    def solve(self, states: Iterable[State]) -> None:
        """Put these states, and all that they need, in `known`."""
        schedule = self.schedule(states)
        if schedule:
            with progress_bar(len(schedule), "solving states") as advance:
                for state, plan in schedule.items():
                    self._solve(state, plan)
                    advance()

    def is_known(self, state: State) -> bool:
        """Whether the state needs no solving; if so, it is then in `known`."""
        if state not in self.known:
            field = self.system.ansatz.field
            counts = tally(state)[1]
            if state in self._given:
                self.known[state] = self._without_momentum(state)
            elif not self.system.ansatz.allows(state):
                self.known[state] = SymmetricLaurent.zero(field, counts)
            elif (saved := cache.load(self.key(state))) is not None:
                self.known[state] = SymmetricLaurent.from_data(field, counts, saved)
        return state in self.known

    def _without_momentum(self, state: State) -> SymmetricLaurent:
        factor = self.system.momentum_of(state)
        support = self.system.ansatz.support(state)
        try:
            return factor.quotient(self.smatrix, state, self._given[state], support)
        except ArithmeticError:
            raise no_solution(self.smatrix, state) from None

    def prepare_interpolation(self, state: State) -> bool:
        """Whether values of this state can be interpolated; if so, `known` then suffices."""
        if state in self._interpolable:
            return True
        routes = self.routes
        long_state = routes.constituents(state, MAX_FOR_A_VALUE)
        tests = None if long_state is None else interpolation_tests(routes, long_state)
        if long_state is None or tests is None:
            return False
        interpolated = [long_state, *(relation.target(long_state) for relation in tests)]
        self.solve(leaf for other in interpolated for leaf in routes.leaves(other))
        known = dict(self.known)
        prime = next(usable_primes(self.system, known, self.key(state)))
        with progress_bar(None, "testing the interpolation"):
            if not interpolation_is_consistent(routes, known, long_state, tests, prime):
                raise no_solution(self.smatrix, state)
        self._interpolable.add(state)
        return True

    def _solve(self, state: State, plan: Plan) -> None:
        """One state, whose needs are known. It is tested on every residue that can test it."""
        key = self.key(state)
        known = {needed: self.known[needed] for needed in plan.needs}
        problem = Problem(key, self.routes, state, plan, known)
        spare = [r for r in self.routes.residues(state) if r.target(state) in self.known]
        checks = list(dict.fromkeys([*plan.relations, *spare]))

        def holds(candidate: SymmetricLaurent, prime: int) -> bool:
            both = plan.interpolated is not None
            return satisfies(
                self.routes, self.known, state, candidate, checks, prime, against_interpolation=both
            )

        lifting = Lifting(problem, heavy=plan.heavy, shared=plan.shared)
        if self.system.unknowns(state):
            polynomial = lifting.solve(holds)
        else:
            polynomial = SymmetricLaurent.zero(self.system.ansatz.field, tally(state)[1])
            if not holds(polynomial, next(usable_primes(self.system, known, key))):
                raise no_solution(self.smatrix, state)
        self.known[state] = polynomial
        cache.store(key, polynomial.to_data())
        lifting.discard_checkpoints()
