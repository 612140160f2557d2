"""Matrix elements between the normalised states of a box, from those of the infinite line."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product
from math import factorial, pi, prod, sqrt
from typing import Protocol

import numpy as np

from symff.errors import InputError
from symff.observables.bethe_yang import SAME_RAPIDITY, BetheYang, Level
from symff.observables.phase_shifts import PhaseShifts

NUDGE = Fraction(1, 2**90)  # of the whole bra; the limit is off by as much

Places = Sequence[tuple[int, int]]  # of one particle in the bra and in the ket


class InfiniteVolume(Protocol):
    """Gives one operator's values on the line."""

    def symmetric(self, species: Sequence[int], thetas: Sequence[float]) -> complex | None:
        """Return None where the limit of `element` is the quicker way."""

    def element(
        self, bra: Sequence[int], ket: Sequence[int], thetas: Sequence[Fraction]
    ) -> complex: ...


def box_element(equations: BetheYang, line: InfiniteVolume, bra: Level, ket: Level) -> complex:
    """Each set of particles that both states hold at one rapidity may pass by the operator.

    It then counts with the density that it would have alone.
    """
    shared = [
        (i, j)
        for i, j in product(range(len(bra.species)), range(len(ket.species)))
        if bra.species[i] == ket.species[j] and abs(bra.thetas[i] - ket.thetas[j]) < SAME_RAPIDITY
    ]
    if len({i for i, _ in shared}) < len(shared) or len({j for _, j in shared}) < len(shared):
        raise InputError(
            "both states hold a mode that is filled more than once, which is not supported"
        )
    total = 0j
    for count in range(len(shared) + 1):
        for passing in combinations(shared, count):
            places = [j for _, j in passing]
            species = [ket.species[j] for j in places]
            density = equations.density(species, np.array(ket.thetas)[places])
            phase = _moved_last(equations.shifts, ket, places)
            phase /= _moved_last(equations.shifts, bra, [i for i, _ in passing])
            total += density * phase * _connected(line, bra, ket, shared, passing)
    return total / sqrt(_norm(equations, bra) * _norm(equations, ket))


def _norm(equations: BetheYang, level: Level) -> float:
    """Multiply the density by k! for each mode that k bosons fill."""
    filled = Counter(zip(level.species, level.numbers, strict=True)).values()
    return float(equations.density(level.species, np.array(level.thetas))) * prod(
        map(factorial, filled)
    )


def _moved_last(shifts: PhaseShifts, level: Level, places: Sequence[int]) -> complex:
    """Multiply the amplitudes that put these particles at the end of the state, in this order."""
    order = [*(k for k in range(len(level.species)) if k not in places), *places]
    phase = 0.0
    for later, earlier in combinations(order, 2):
        if earlier < later:
            pair = level.species[earlier], level.species[later]
            gap = level.thetas[earlier] - level.thetas[later]
            phase += pi * shifts.has_sign(*pair) + shifts.shift(*pair, gap)
    return complex(np.exp(1j * phase))


def _connected(
    line: InfiniteVolume, bra: Level, ket: Level, shared: Places, passing: Places
) -> complex:
    """Take the element of the other particles, in the limit in which the whole bra is boosted."""
    left = [i for i in range(len(bra.species)) if i not in dict(passing)]
    right = [j for j in range(len(ket.species)) if j not in dict(passing).values()]
    species, thetas = [ket.species[j] for j in right], [ket.thetas[j] for j in right]
    kept = dict(pair for pair in shared if pair not in passing)
    is_diagonal = len(left) == len(right) and [*kept.items()] == [*zip(left, right, strict=True)]
    if is_diagonal and (value := line.symmetric(species, thetas)) is not None:
        return value
    own = [ket.thetas[kept[i]] if i in kept else bra.thetas[i] for i in left]
    exact = [*(Fraction(theta) + NUDGE * bool(kept) for theta in own), *map(Fraction, thetas)]
    return line.element([bra.species[i] for i in left], species, exact)
