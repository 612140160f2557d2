"""Solves a problem at one prime after another until its exact solution emerges and holds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, islice

import numpy as np

from symff.axioms.system import System, no_solution
from symff.domains.modular import Integers
from symff.domains.primes import ARRAY_BITS, split_primes
from symff.domains.reconstruction import Reconstruction, likely_units, probe_units
from symff.domains.table import CyclotomicTable
from symff.errors import LimitError
from symff.runtime import cache
from symff.runtime.parallel import run_tasks, worker_count
from symff.runtime.settings import current
from symff.solvers.interpolation import Known
from symff.solvers.modular_solve import Problem, forget_workspace, solve_modulo
from symff.symmetric.laurent import SymmetricLaurent

MAX_PRIMES = 200  # of 30 bits, beyond those that the size of the inputs calls for
GROWTH = 8  # each round adds at least one prime for this many so far, so that rounds stay few


def usable_primes(system: System, known: Known, seed: str, bits: int = ARRAY_BITS) -> Iterator[int]:
    """Those at which no input is infinite, and none vanishes as a whole."""
    tables = [polynomial.table for polynomial in known.values()]
    tables += [CyclotomicTable.of(c.field, [c]) for c in system.cluster_constants.values()]
    avoid = [number for table in tables for number in (table.denominator, table.content)]
    return split_primes(system.ansatz.field.order, seed, avoid, bits)


class Lifting:
    """`heavy` problems run on workers, and each finished embedding is kept in the cache."""

    def __init__(self, problem: Problem, *, heavy: bool, shared: bool) -> None:
        """`shared` problems are worth a caller's executor, whose workers are already running."""
        self.problem, self.heavy = problem, heavy
        has_workers = heavy or (shared and current().executor is not None)
        self.workers = worker_count() if has_workers else 1
        self._columns: dict[tuple[int, int], Integers] = {}  # by prime and unit

    def _prime_limit(self) -> int:
        """A coefficient is no longer than a few of the inputs together."""
        tables = [polynomial.table for polynomial in self.problem.known.values()]
        bits = max(((t.height * t.denominator).bit_length() for t in tables), default=0)
        return MAX_PRIMES + bits // 8

    def solve(self, holds: Callable[[SymmetricLaurent, int], bool]) -> SymmetricLaurent:
        """`holds(candidate, prime)` is the verification, given a prime not used so far."""
        try:
            return self._solve(holds)
        finally:
            forget_workspace()

    def _solve(self, holds: Callable[[SymmetricLaurent, int], bool]) -> SymmetricLaurent:
        """Add primes until a candidate emerges. One that fails twice means there is no solution."""
        system, state, limit = self.problem.system, self.problem.state, self._prime_limit()
        field, support = system.ansatz.field, system.support(state)
        primes = usable_primes(system, self.problem.known, self.problem.key)
        first, likely = next(primes), likely_units(field)
        opening = list(dict.fromkeys([*probe_units(field), *likely]))
        ahead = list(islice(primes, max(0, self.workers - len(opening)) // len(likely)))
        self._compute({first: opening} | dict.fromkeys(ahead, likely))
        primes = chain(ahead, primes)
        lift = Reconstruction(field, first, self._images([first], probe_units(field))[0])
        lift.add(first, self._images([first], lift.units)[0])
        rejected, used = None, 1
        while used < limit:
            batch = list(islice(primes, self._batch_size(used, len(lift.units))))
            if result := lift.result():
                table = CyclotomicTable(field, result[0], lift.powers, result[1])
                found = SymmetricLaurent(support.counts, support.rows(), table)
                if holds(found, batch[0]):
                    return found
                if found == rejected:
                    raise no_solution(system.smatrix, state)
                rejected = found
            for prime, images in zip(batch, self._images(batch, lift.units), strict=True):
                lift.add(prime, images)
            used += len(batch)
        name = system.smatrix.describe(state)
        raise LimitError(f"the coefficients of the state {name} need more than {limit} primes")

    def _batch_size(self, used: int, embeddings: int) -> int:
        """Enough primes to give every worker an embedding."""
        return max(1, self.workers // embeddings, used // GROWTH)

    def discard_checkpoints(self) -> None:
        """Once the solution itself is in the cache."""
        if self.heavy:
            for prime, unit in self._columns:
                cache.discard(self._key(prime, unit))

    def _key(self, prime: int, unit: int) -> str:
        return f"{self.problem.key} mod {prime} at {unit}"

    def _is_done(self, prime: int, unit: int) -> bool:
        if self.heavy and (saved := cache.load(self._key(prime, unit))) is not None:
            self._columns[prime, unit] = np.array(saved, dtype=np.int64)
        return (prime, unit) in self._columns

    def _images(self, primes: Sequence[int], units: Sequence[int]) -> list[Integers]:
        """For each prime, the coefficients under each of these embeddings."""
        self._compute(dict.fromkeys(primes, units))
        return [np.stack([self._columns[p, unit] for unit in units], axis=1) for p in primes]

    def _compute(self, wanted: Mapping[int, Sequence[int]]) -> None:
        """Solve at these primes and units, in about as many tasks as there are workers."""
        problem = self.problem
        missing = {p: [u for u in units if not self._is_done(p, u)] for p, units in wanted.items()}
        size = max(1, sum(map(len, missing.values())) // self.workers)
        tasks = [
            (problem, prime, units[k : k + size])
            for prime, units in missing.items()
            for k in range(0, len(units), size)
        ]
        system, state = problem.system, problem.state
        description = f"{system.smatrix.describe(state)}, {system.unknowns(state):,} unknowns"
        for position, images in run_tasks(solve_modulo, tasks, description, heavy=self.heavy):
            _, prime, done = tasks[position]
            for unit, column in zip(done, images.T, strict=True):
                self._columns[prime, unit] = column
                if self.heavy:
                    cache.store(self._key(prime, unit), column.tolist())
