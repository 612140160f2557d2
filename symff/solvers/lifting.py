"""Solves a problem at one prime after another until its exact solution emerges and holds."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, count, groupby, islice

import numpy as np

from symff.axioms.system import System, no_solution
from symff.domains.modular import Integers, Place, UnluckyPointError
from symff.domains.primes import ARRAY_BITS, split_primes
from symff.domains.reconstruction import Reconstruction, likely_units, probe_units
from symff.domains.sampled_functions import Shape, shape_of
from symff.domains.table import NumberTable
from symff.errors import LimitError
from symff.runtime import cache
from symff.runtime.parallel import run_tasks, worker_count
from symff.runtime.settings import current
from symff.solvers.interpolation import Known
from symff.solvers.modular_solve import Problem, forget_workspace, solve_modulo
from symff.solvers.sampling import ATTEMPTS
from symff.symmetric.laurent import SymmetricLaurent

MAX_PRIMES = 200  # of 30 bits, beyond those that the size of the inputs calls for
MOST_PLACES = 512  # in one task
GROWTH = 8  # for this many primes so far, one more is added between tries, so that tries stay few


def usable_primes(system: System, known: Known, seed: str, bits: int = ARRAY_BITS) -> Iterator[int]:
    """Those at which no input is infinite, and none vanishes as a whole."""
    tables = [polynomial.table for polynomial in known.values()]
    tables += [NumberTable.of(c.field, [c]) for c in system.cluster_constants.values()]
    avoid = [number for table in tables for number in (table.denominator, table.content)]
    return split_primes(system.ansatz.field.base.order, seed, avoid, bits)


class Lifting:
    """The variables of a field are sampled coordinates, beside the embeddings of its ζ.

    `heavy` problems run on workers, and each finished place is kept in the cache.
    """

    def __init__(self, problem: Problem, *, heavy: bool, shared: bool) -> None:
        """`shared` problems are worth a caller's executor, whose workers are already running."""
        self.problem, self.heavy = problem, heavy
        has_workers = heavy or (shared and current().executor is not None)
        self.workers = worker_count() if has_workers else 1
        self._columns: dict[tuple[int, Place], Integers] = {}  # by prime
        self._shape: Shape | None = None  # of the coefficients, as functions of the variables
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
        if field.width > 1:
            self._shape = self._find_shape()
        probes, likely = probe_units(field.base), likely_units(field.base)
        self._prepare(0, list(dict.fromkeys([*probes, *likely])), likely)
        lift = Reconstruction(field.base, self._prime(0), self._images(0, probes))
        rejected, next_try = None, 0
        for number in range(limit):
            lift.add(self._prime(number), self._images(number, lift.units))
            if number < next_try:
                continue
            next_try = number + 1 + number // GROWTH
            if result := lift.result():
                if self._shape is None:
                    table = NumberTable(field, result[0], tuple(zip(lift.powers)), result[1])
                else:
                    table = self._shape.table(field, result[0], lift.powers, result[1])
                found = SymmetricLaurent(support.counts, support.rows(), table)
                if holds(found, self._prime(number + 1)):
                    return found
                if found == rejected:
                    raise no_solution(system.smatrix, state)
                rejected = found
        name = system.smatrix.describe(state)
        raise LimitError(f"the coefficients of the state {name} need more than {limit} primes")

    def _prime(self, number: int) -> int:
        while len(self._primes) <= number:
            self._primes.append(next(self._source))
        return self._primes[number]

    def discard_checkpoints(self) -> None:
        """Once the solution itself is in the cache."""
        if self.heavy:
            for column in self._columns:
                cache.discard(self._key(*column))

    def _key(self, prime: int, place: Place) -> str:
        return f"{self.problem.key} mod {prime} at {place}"

    def _is_done(self, prime: int, place: Place) -> bool:
        if (prime, place) in self._columns:
            return True
        if self.heavy and (saved := cache.load(self._key(prime, place))) is not None:
            self._columns[prime, place] = np.array(saved, dtype=np.int64)
        return (prime, place) in self._columns

    def _find_shape(self) -> Shape:
        """A prime at which a random point was special is given up."""
        for _ in range(ATTEMPTS):
            prime = self._prime(0)
            with suppress(UnluckyPointError):
                width = self.problem.system.ansatz.field.width - 1
                return shape_of(partial(self._values, prime), prime, width)
            del self._primes[0]
        raise no_solution(self.problem.system.smatrix, self.problem.state)

    def _values(self, prime: int, places: Sequence[Place]) -> Integers:
        """[monomial, place]."""
        self._compute([(prime, place) for place in places if not self._is_done(prime, place)])
        return np.stack([self._columns[prime, place] for place in places], axis=1)

    def _places(self, prime: int, units: Sequence[int]) -> list[Place]:
        if self._shape is None:
            return list(zip(units))
        return [place for unit in units for place in self._shape.places(prime, unit)]

    def _images(self, number: int, units: Sequence[int]) -> Integers:
        """At the prime with this number, the coefficients under each of these embeddings."""
        self._prepare(number, units, units)
        prime = self._prime(number)
        values = self._values(prime, self._places(prime, units))
        if self._shape is None:
            return values
        return self._shape.coefficients(
            prime, values.reshape(len(values), len(units), -1).swapaxes(1, 2)
        )

    def _missing(self, number: int, units: Sequence[int]) -> list[tuple[int, Place]]:
        prime = self._prime(number)
        return [(prime, p) for p in self._places(prime, units) if not self._is_done(prime, p)]

    def _prepare(self, number: int, units: Sequence[int], later_units: Sequence[int]) -> None:
        """Solve at one prime. Workers that this would leave idle start on the next primes."""
        wanted = self._missing(number, units)
        later = (self._missing(k, later_units) for k in count(number + 1))
        self._compute([*wanted, *islice(chain.from_iterable(later), -len(wanted) % self.workers)])

    def _compute(self, wanted: Sequence[tuple[int, Place]]) -> None:
        if not wanted:
            return
        problem = self.problem
        size = min(max(len(wanted) // self.workers, 1), MOST_PLACES)
        tasks = []
        for prime, group in groupby(wanted, key=lambda column: column[0]):
            own = [place for _, place in group]
            tasks += [(problem, prime, own[k : k + size]) for k in range(0, len(own), size)]
        system, state = problem.system, problem.state
        description = f"{system.smatrix.describe(state)}, {system.unknowns(state):,} unknowns"
        for position, images in run_tasks(solve_modulo, tasks, description, heavy=self.heavy):
            _, prime, done = tasks[position]
            for place, column in zip(done, images.T, strict=True):
                self._columns[prime, place] = column
                if self.heavy:
                    cache.store(self._key(prime, place), column.tolist())
