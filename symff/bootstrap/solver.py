"""The exact Q of any state of one operator: plans the work, does it, and remembers it."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from symff.algebra.modular import split_primes
from symff.algebra.symmetric import SymmetricLaurent
from symff.bootstrap.ansatz import OperatorData, blocks, no_solution
from symff.bootstrap.encoding import decode_polynomial, encode_operator, encode_polynomial
from symff.bootstrap.lifting import Lifting
from symff.bootstrap.modular_solve import Problem
from symff.bootstrap.relations import Relation
from symff.bootstrap.routes import MAX_CONSTITUENTS, Routes
from symff.bootstrap.triangular import count_free, group_by_pair
from symff.bootstrap.verification import interpolation_is_symmetric, satisfies
from symff.errors import LimitError, SymffError, UnderdeterminedError
from symff.runtime import cache
from symff.runtime.parallel import with_progress
from symff.scattering.smatrix import State

MAX_UNKNOWNS = 100_000
MAX_PARTICLES = 24
MAX_DENSE_WORK = 30_000_000  # monomials × those that the triangular system leaves free
CHEAP_DENSE_WORK = 30_000  # past this, more equations go into the triangular system
HEAVY_SIZE = 60_000  # monomials, or as much work, from which workers pay
HEAVY_CONSTITUENTS = 8


@dataclass(frozen=True)
class Plan:
    relations: tuple[Relation, ...]
    left_open: int
    interpolated: State | None  # the state to interpolate, for values or as a check
    needs: tuple[State, ...]
    heavy: bool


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
            self._schedule(state, schedule)
        return schedule

    def solve(self, states: Iterable[State]) -> None:
        wanted = list(states)
        schedule = self.schedule(wanted)
        for state in with_progress(schedule, len(schedule), "solving") if schedule else ():
            self._solve(state, schedule[state], cross_check=state in wanted)

    def is_known(self, state: State) -> bool:
        if state not in self.known:
            if self.operator.scale(state) is None:
                self.known[state] = SymmetricLaurent.zero(self.smatrix.field, blocks(state)[1])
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

    def check_size(self, state: State) -> None:
        unknowns = self.operator.unknowns(state)
        if unknowns > MAX_UNKNOWNS:
            raise LimitError(
                f"the state {self.smatrix.describe(state)} is too large to solve: it has "
                f"{unknowns:,} unknowns, and the limit is {MAX_UNKNOWNS:,}"
            )

    def _schedule(self, state: State, schedule: dict[State, Plan]) -> None:
        if state not in schedule and not self.is_known(state):
            plan = self.plan(state)
            for needed in plan.needs:
                self._schedule(needed, schedule)
            schedule[state] = plan

    def plan(self, state: State) -> Plan:
        if state not in self._plans:
            self.check_size(state)
            self._plans[state] = self._plan(state)
        return self._plans[state]

    def _plan(self, state: State) -> Plan:
        routes = self.routes
        if not self.operator.unknowns(state):  # zero is the only candidate, but is it a solution?
            relations = [r for r in routes.residues(state) if routes.is_direct(r.target(state))]
            return Plan(tuple(relations), 0, None, tuple(r.target(state) for r in relations), False)
        usable = routes.is_direct if routes.is_direct(state) else routes.is_solvable
        relations, left_open = routes.equations(state, usable)
        long_state = routes.constituents(state) if left_open or routes.step(state) else None
        if left_open and long_state is None:
            raise self._beyond_reach(state, left_open)
        size, free = self._extend(state, relations)
        needs = [relation.target(state) for relation in relations]
        needs += routes.leaves(long_state) if long_state else []
        long = bool(left_open and long_state and len(long_state) >= HEAVY_CONSTITUENTS)
        heavy = long or size + size * free // 20 > HEAVY_SIZE
        return Plan(tuple(relations), left_open, long_state, tuple(dict.fromkeys(needs)), heavy)

    def _beyond_reach(self, state: State, left_open: int) -> SymffError:
        name, count = self.smatrix.describe(state), len(self.routes.split_state(state) or ())
        fact = f"the equations leave {left_open:,} free parameter(s) in the state {name}"
        if count <= MAX_CONSTITUENTS:
            return UnderdeterminedError(fact, left_open)
        return LimitError(
            f"{fact}, of {self.operator.unknowns(state):,} unknowns. Fixing them takes its {count} "
            f"elementary particles, and the limit is {MAX_CONSTITUENTS}"
        )

    def _extend(self, state: State, relations: list[Relation]) -> tuple[int, int]:
        """Add residue equations until the dense step is cheap. Returns its two dimensions."""
        ansatz = self.operator.ansatz
        rows = ansatz.rows(state)
        free = count_free(state, rows, group_by_pair(ansatz, relations))
        for relation in self.routes.residues(state):
            if len(rows) * free <= CHEAP_DENSE_WORK:
                break
            if relation not in relations and self.routes.is_direct(relation.target(state)):
                relations.append(relation)
                free = count_free(state, rows, group_by_pair(ansatz, relations))
        if len(rows) * free > MAX_DENSE_WORK:
            raise LimitError(
                f"the state {self.smatrix.describe(state)} is too large to solve: {free:,} of its "
                f"{len(rows):,} unknowns need a dense system, and the limit on the product of "
                f"these numbers is {MAX_DENSE_WORK:,}"
            )
        return len(rows), free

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
            polynomial = SymmetricLaurent.zero(self.smatrix.field, blocks(state)[1])
            if not holds(polynomial, next(split_primes(self.smatrix.field))):
                raise no_solution(self.smatrix, state)
        self.known[state] = polynomial
        cache.store(key, encode_polynomial(polynomial))
        lifting.discard_checkpoints()
