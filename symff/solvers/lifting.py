"""Solves a problem at one prime after another until its exact solution emerges and holds."""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from symff.axioms.ansatz import no_solution
from symff.axioms.states import tally
from symff.domains.modular import Integers, split_primes
from symff.domains.reconstruction import Reconstruction, probe_units
from symff.errors import LimitError
from symff.runtime import cache
from symff.runtime.parallel import run_tasks, worker_count
from symff.solvers.modular_solve import Problem, forget_workspace, solve_modulo
from symff.symmetric.laurent import SymmetricLaurent

MAX_PRIMES = 200


class Lifting:
    """`heavy` problems run on workers, and each finished embedding is kept in the cache."""

    def __init__(self, problem: Problem, *, heavy: bool) -> None:
        self.problem, self.heavy = problem, heavy
        self.workers = worker_count() if heavy else 1
        self._columns: dict[tuple[int, int], Integers] = {}  # by prime and unit

    def solve(self, holds: Callable[[SymmetricLaurent, int], bool]) -> SymmetricLaurent:
        """`holds(candidate, prime)` is the verification, given a prime not used so far."""
        operator, state = self.problem.operator, self.problem.state
        field, rows = operator.smatrix.field, operator.ansatz.rows(state)
        primes = islice(split_primes(field), MAX_PRIMES)
        rejected = None
        try:
            first = next(primes)
            lift = Reconstruction(field, first, self._images([first], probe_units(field))[0])
            lift.add(first, self._images([first], lift.units)[0])
            while batch := list(islice(primes, self.workers)):
                if result := lift.result():
                    counts = tally(state)[1]
                    found = SymmetricLaurent(field, counts, rows, result[0], lift.powers, result[1])
                    if holds(found, batch[0]):
                        return found
                    if found == rejected:
                        raise no_solution(operator.smatrix, state)
                    rejected = found
                for prime, images in zip(batch, self._images(batch, lift.units), strict=True):
                    lift.add(prime, images)
        finally:
            forget_workspace()
        name = operator.smatrix.describe(state)
        raise LimitError(f"the coefficients of the state {name} need more than {MAX_PRIMES} primes")

    def discard_checkpoints(self) -> None:
        for prime, unit in self._columns if self.heavy else ():
            cache.discard(self._key(prime, unit))

    def _key(self, prime: int, unit: int) -> str:
        return f"{self.problem.key} mod {prime} at {unit}"

    def _images(self, primes: Sequence[int], units: Sequence[int]) -> list[Integers]:
        columns, tasks = self._columns, []
        size = -(-len(units) * len(primes) // self.workers)
        for prime in primes:
            for unit in units if self.heavy else ():
                if (saved := cache.load(self._key(prime, unit))) is not None:
                    columns[prime, unit] = np.array(saved, dtype=np.int64)
            missing = [unit for unit in units if (prime, unit) not in columns]
            tasks += [
                (self.problem, prime, missing[k : k + size]) for k in range(0, len(missing), size)
            ]
        description = f"{self.problem.operator.smatrix.describe(self.problem.state)} modulo primes"
        for position, images in run_tasks(solve_modulo, tasks, description, heavy=self.heavy):
            _, prime, done = tasks[position]
            for unit, column in zip(done, images.T, strict=True):
                columns[prime, unit] = column
                if self.heavy:
                    cache.store(self._key(prime, unit), column.tolist())
        return [np.stack([columns[prime, unit] for unit in units], axis=1) for prime in primes]
