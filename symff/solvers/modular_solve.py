"""One state modulo one prime: the triangular system, then a dense one for what it leaves free."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from symff.axioms.relation import Relation
from symff.axioms.states import tally
from symff.axioms.system import System, no_solution
from symff.domains.modular import (
    Embeddings,
    Integers,
    Residues,
    UnluckyPointError,
    matmul_mod,
    to_flint,
)
from symff.scattering.smatrix import State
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
    system: System
    state: State
    relations: tuple[Relation, ...]
    left_open: int  # by the relations; interpolation supplies as many values
    known: Mapping[State, SymmetricLaurent]


class _Workspace:
    """The index tables of one problem, which serve every prime."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.routes = problem, Routes(problem.system)
        self.triangular = TriangularSystem(
            problem.system, problem.state, problem.relations, problem.known
        )

    @cached_property
    def ladder(self) -> list[LadderLevel]:
        species, counts = tally(self.problem.state)
        order = [species.index(a) for a in self.problem.state]
        return build_ladder(self.triangular.index.rows, counts, order)

    def _sampler(self, prime: int, units: Sequence[int]) -> Sampler:
        embeddings = Embeddings(self.routes.ansatz.field, prime, units)
        return Sampler(self.routes, self.problem.known, self.problem.state, embeddings)

    def solve(self, prime: int, units: Sequence[int]) -> Integers:
        free, left_open = len(self.triangular.free), self.problem.left_open
        # An interpolation costs little more for many embeddings than for one.
        anywhere = []
        if left_open:  # one value more than is needed, as a test
            anywhere = [self._sampler(prime, units).anywhere(left_open + 1)]
        size = max(1, ARRAY_SIZE // (len(self.triangular.index) * (3 * free + 8)))
        columns = []
        for start in range(0, len(units), size):
            part = slice(start, start + size)
            sampler = self._sampler(prime, units[part])
            solutions = self.triangular.solve(sampler.embeddings)
            if free:
                extra = [sample.restricted(part) for sample in anywhere]
                solutions = sampler.persist(partial(self._fix, sampler, solutions, extra))
            columns.append(solutions[:, :, 0])
        return np.concatenate(columns, axis=1)

    def _on_poles(self, sampler: Sampler) -> Iterator[Sample]:
        """On each hyperplane, as many points as it adds conditions."""
        state, relations = self.problem.state, self.problem.relations
        before = self.problem.system.unknowns(state)
        for used, relation in enumerate(relations, 1):
            after = self.routes.kernel_dimension(state, relations[:used])
            if count := min(before - after, len(self.triangular.free)):
                yield sampler.on_pole(relation, count)
            before = after

    def _fix(self, sampler: Sampler, solutions: Integers, extra: list[Sample]) -> Integers:
        """The one combination of the triangular solutions that meets the remaining conditions."""
        embeddings, prime, free = sampler.embeddings, sampler.prime, solutions.shape[2] - 1
        sample = join([*self._on_poles(sampler), *extra])
        dominant, monomials = monomials_at(self.ladder, embeddings, embeddings.unpack(sample.zs))
        wanted = (Residues(sample.values, prime) / dominant).values
        fixed = np.zeros((*solutions.shape[:2], 1), dtype=np.int64)
        for k in range(embeddings.count):
            matrix = matmul_mod(monomials[:, :, k].T, solutions[:, k], prime)
            right = embeddings.reduced(wanted[:, k] - matrix[:, 0])
            echelon, rank = to_flint(np.column_stack([matrix[:, 1:], right]), prime).rref()
            if rank > free:
                raise no_solution(self.routes.smatrix, self.problem.state)
            if rank < free or not int(echelon[free - 1, free - 1]):
                raise UnluckyPointError
            weights = np.array([1, *(int(echelon[row, free]) for row in range(free))])
            fixed[:, k] = matmul_mod(solutions[:, k], weights[:, None], prime)
        return fixed


_LATEST: dict[str, _Workspace] = {}  # a process usually gets several primes of one problem


def solve_modulo(problem: Problem, prime: int, units: Sequence[int]) -> Integers:
    """The coefficient of each monomial of the ansatz, under each embedding."""
    workspace = _LATEST.get(problem.key)
    if workspace is None:
        forget_workspace()
        workspace = _LATEST[problem.key] = _Workspace(problem)
    return workspace.solve(prime, units)


def forget_workspace() -> None:
    """Free the tables of the last problem."""
    _LATEST.clear()
