"""One state modulo one prime: the triangular system, then a dense one for what it leaves free."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from symff.axioms.relation import Relation
from symff.axioms.states import tally, without
from symff.axioms.system import System, no_solution
from symff.domains.modular import (
    Embeddings,
    Integers,
    Place,
    Residues,
    UnluckyPointError,
    independent_rows,
    matmul_mod,
    to_flint,
)
from symff.domains.table import NumberTable
from symff.scattering.smatrix import State
from symff.solvers.planning import Plan
from symff.solvers.routes import Routes
from symff.solvers.sampling import Sample, Sampler, join
from symff.solvers.triangular import TriangularSystem
from symff.symmetric.ladder import LadderLevel, build_ladder, monomials_at
from symff.symmetric.laurent import SymmetricLaurent

ARRAY_SIZE = 4_000_000  # residues in the largest array of a dense step


@dataclass(frozen=True, eq=False)
class Problem:
    """A state with the equations chosen for it. Workers receive it whole."""

    key: str
    routes: Routes
    state: State
    plan: Plan
    known: Mapping[State, SymmetricLaurent]

    @property
    def system(self) -> System:
        return self.routes.system


class _Workspace:
    """The index tables of one problem, which serve every prime."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.routes = problem, problem.routes
        self.triangular = TriangularSystem(
            problem.system, problem.state, problem.plan.relations, problem.known
        )
        self._points: Counter[Relation] | None = None

    @cached_property
    def ladder(self) -> list[LadderLevel]:
        species, counts = tally(self.problem.state)
        order = [species.index(a) for a in self.problem.state]
        return build_ladder(self.triangular.index.rows, counts, order)

    @cached_property
    def _limits(self) -> tuple[Integers, NumberTable]:
        """The monomials whose coefficients the limits give, and those coefficients."""
        state, rows = self.problem.state, self.triangular.index.rows
        places, numbers = [], []
        for limit in self.problem.plan.limits:
            top, remaining = limit.top_rows(state, rows)
            rest = self.problem.known[without(state, limit.species)]
            places += np.flatnonzero(top).tolist()
            numbers += [c * limit.factor for c in rest.coefficients_at(remaining)]
        return np.array(places, dtype=np.int64), NumberTable.of(self.routes.ansatz.field, numbers)

    def _sampler(self, prime: int, places: Sequence[Place]) -> Sampler:
        embeddings = Embeddings(self.routes.ansatz.field, prime, places)
        return Sampler(self.routes, self.problem.known, self.problem.state, embeddings)

    def solve(self, prime: int, places: Sequence[Place]) -> Integers:
        """[monomial, embedding], for as many embeddings at a time as memory allows."""
        free = len(self.triangular.free)
        left_open = 0 if self.problem.plan.limits else self.problem.plan.left_open
        # An interpolation costs little more for many embeddings than for one.
        anywhere = []
        if left_open:  # one value more than is needed, as a test
            anywhere = [self._sampler(prime, places).anywhere(left_open + 1)]
        size = max(1, ARRAY_SIZE // (len(self.triangular.index) * (3 * free + 8)))
        columns = []
        for start in range(0, len(places), size):
            part = slice(start, start + size)
            sampler = self._sampler(prime, places[part])
            solutions = self.triangular.solve(sampler.embeddings)
            if free:
                extra = [sample.restricted(part) for sample in anywhere]
                if self._points is None:
                    first = self._sampler(prime, places[part][:1])
                    self._points = first.persist(
                        partial(self._useful_points, first, solutions[:, :1])
                    )
                solutions = sampler.persist(partial(self._fix, sampler, solutions, extra))
            columns.append(solutions[:, :, 0])
        return np.concatenate(columns, axis=1)

    def _useful_points(self, sampler: Sampler, solutions: Integers) -> Counter[Relation]:
        """How many points of each hyperplane say something new. Most say nothing, since the
        triangular system has used them; one embedding shows which, for all the others."""
        needed = len(self.triangular.free) - self.problem.plan.left_open
        offered = self._offered_points()
        if offered.total() <= needed:
            return offered
        owners = list(offered.elements())
        samples = [sampler.on_pole(*points) for points in offered.items()]
        [conditions] = self._conditions(sampler, solutions, samples)
        useful = independent_rows(conditions, sampler.prime)
        if len(useful) < needed:
            raise UnluckyPointError
        return Counter(owners[row] for row in useful)

    def _offered_points(self) -> Counter[Relation]:
        """At most how many conditions each hyperplane adds to those of the earlier ones."""
        state, relations = self.problem.state, self.problem.plan.relations
        before = self.problem.system.unknowns(state)
        offered = Counter[Relation]()
        for used, relation in enumerate(relations, 1):
            after = self.routes.kernel_dimension(state, relations[:used])
            if count := min(before - after, len(self.triangular.free)):
                offered[relation] = count
            before = after
        return offered

    def _conditions(
        self, sampler: Sampler, solutions: Integers, samples: list[Sample]
    ) -> Iterator[Integers]:
        """For each embedding, a row (a_1 … a_n, b) for each point: Σ a_k × free monomial k = b."""
        embeddings = sampler.embeddings
        prime = sampler.prime
        sample = join(samples)
        dominant, monomials = monomials_at(self.ladder, embeddings, embeddings.unpack(sample.zs))
        wanted = (Residues(sample.values, prime) / dominant).values
        for k in range(embeddings.count):
            matrix = matmul_mod(monomials[:, :, k].T, solutions[:, k], prime)
            yield np.column_stack([matrix[:, 1:], (wanted[:, k] - matrix[:, 0]) % prime])

    def _limit_conditions(self, embeddings: Embeddings, solutions: Integers) -> Iterator[Integers]:
        """The same, with a row for each coefficient that a limit gives."""
        places, numbers = self._limits
        for own, wanted in zip(
            solutions[places].swapaxes(0, 1), embeddings.images(numbers).T, strict=True
        ):
            yield np.column_stack([own[:, 1:], (wanted - own[:, 0]) % embeddings.prime])

    def _fix(self, sampler: Sampler, solutions: Integers, extra: list[Sample]) -> Integers:
        """The one combination of the triangular solutions that meets the remaining conditions."""
        prime = sampler.prime
        free = solutions.shape[2] - 1
        samples = [sampler.on_pole(*points) for points in (self._points or {}).items()]
        fixed = np.zeros((*solutions.shape[:2], 1), dtype=np.int64)
        sources = [self._conditions(sampler, solutions, samples + extra)] if samples + extra else []
        if self.problem.plan.limits:
            sources.append(self._limit_conditions(sampler.embeddings, solutions))
        for k, conditions in enumerate(zip(*sources, strict=True)):
            echelon, rank = to_flint(np.concatenate(conditions), prime).rref()
            if rank > free:
                raise no_solution(self.routes.smatrix, self.problem.state)
            if rank < free or not int(echelon[free - 1, free - 1]):
                raise UnluckyPointError
            weights = np.array([1, *(int(echelon[row, free]) for row in range(free))])
            fixed[:, k] = matmul_mod(solutions[:, k], weights[:, None], prime)
        return fixed


_LATEST: dict[str, _Workspace] = {}  # a process usually gets several primes of one problem


def solve_modulo(problem: Problem, prime: int, places: Sequence[Place]) -> Integers:
    """The coefficient of each monomial of the ansatz, under each embedding."""
    workspace = _LATEST.get(problem.key)
    if workspace is None:
        forget_workspace()
        workspace = _LATEST[problem.key] = _Workspace(problem)
    return workspace.solve(prime, places)


def forget_workspace() -> None:
    """Free the tables of the last problem."""
    _LATEST.clear()
