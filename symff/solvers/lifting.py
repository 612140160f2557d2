"""Solves a problem at one prime after another until its exact solution emerges and holds."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, groupby, islice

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
GROWTH = 8  # for this many primes so far, one more is added between tries, so that tries stay few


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
        self._source = usable_primes(problem.system, problem.known, problem.key)
        self._primes: list[int] = []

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
        system = self.problem.system
        state = self.problem.state
        limit = self._prime_limit()
        field = system.ansatz.field
        support = system.support(state)
        probes, likely = probe_units(field), likely_units(field)
        self._compute(0, list(dict.fromkeys([*probes, *likely])), likely)
        lift = Reconstruction(field, self._prime(0), self._images(0, probes))
        rejected, next_try = None, 0
        for place in range(limit):
            lift.add(self._prime(place), self._images(place, lift.units))
            if place < next_try:
                continue
            next_try = place + 1 + place // GROWTH
            if result := lift.result():
                table = CyclotomicTable(field, result[0], lift.powers, result[1])
                found = SymmetricLaurent(support.counts, support.rows(), table)
                if holds(found, self._prime(place + 1)):
                    return found
                if found == rejected:
                    raise no_solution(system.smatrix, state)
                rejected = found
        name = system.smatrix.describe(state)
        raise LimitError(f"the coefficients of the state {name} need more than {limit} primes")

    def _prime(self, place: int) -> int:
        while len(self._primes) <= place:
            self._primes.append(next(self._source))
        return self._primes[place]

    def discard_checkpoints(self) -> None:
        """Once the solution itself is in the cache."""
        if self.heavy:
            for prime, unit in self._columns:
                cache.discard(self._key(prime, unit))

    def _key(self, prime: int, unit: int) -> str:
        return f"{self.problem.key} mod {prime} at {unit}"

    def _is_done(self, prime: int, unit: int) -> bool:
        if (prime, unit) in self._columns:
            return True
        if self.heavy and (saved := cache.load(self._key(prime, unit))) is not None:
            self._columns[prime, unit] = np.array(saved, dtype=np.int64)
        return (prime, unit) in self._columns

    def _images(self, place: int, units: Sequence[int]) -> Integers:
        """At one prime, the coefficients under each of these embeddings."""
        self._compute(place, units, units)
        return np.stack([self._columns[self._prime(place), unit] for unit in units], axis=1)

    def _missing(self, place: int, units: Sequence[int]) -> list[tuple[int, int]]:
        prime = self._prime(place)
        return [(prime, unit) for unit in units if not self._is_done(prime, unit)]

    def _compute(self, place: int, units: Sequence[int], later_units: Sequence[int]) -> None:
        """Solve at one prime. Workers that this would leave idle start on the next primes."""
        problem = self.problem
        wanted = self._missing(place, units)
        if not wanted:
            return
        later = (self._missing(k, later_units) for k in count(place + 1))
        wanted += islice(chain.from_iterable(later), -len(wanted) % self.workers)
        size = len(wanted) // self.workers
        tasks = []
        for prime, group in groupby(wanted, key=lambda column: column[0]):
            own = [unit for _, unit in group]
            tasks += [(problem, prime, own[k : k + size]) for k in range(0, len(own), size)]
        system, state = problem.system, problem.state
        description = f"{system.smatrix.describe(state)}, {system.unknowns(state):,} unknowns"
        for position, images in run_tasks(solve_modulo, tasks, description, heavy=self.heavy):
            _, prime, done = tasks[position]
            for unit, column in zip(done, images.T, strict=True):
                self._columns[prime, unit] = column
                if self.heavy:
                    cache.store(self._key(prime, unit), column.tolist())
