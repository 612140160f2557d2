"""States in a box of length L:  m_i L sinh θ_i + Σ_j δ(θ_i − θ_j) = 2π I_i.

These equations neglect terms that are exponentially small in L.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import ceil, factorial, floor, pi, prod, sqrt
from typing import NamedTuple

import numpy as np

from symff.axioms.states import tally, without
from symff.evaluation.pair_double import Reals
from symff.observables.phase_shifts import PhaseShifts
from symff.scattering.smatrix import State

MOST_STEPS = 200
SETTLED = 1e-14  # of a step in the rapidities
SAME_RAPIDITY = 1e-11
Numbers = tuple[Fraction, ...]


class Level(NamedTuple):
    """One solution: the species, the quantum number and the rapidity of each particle."""

    species: tuple[int, ...]
    numbers: tuple[Fraction, ...]
    thetas: tuple[float, ...]


class BetheYang:
    """A particle that goes round the box gains the phase e^{2πi twist}."""

    def __init__(self, shifts: PhaseShifts, length: float, twist: Sequence[Fraction] = ()) -> None:
        self.twist = dict(enumerate(twist))
        self.shifts = shifts
        self.length = length
        self.masses = shifts.masses

    def twist_of(self, a: int) -> Fraction:
        return self.twist.get(a, Fraction(0))

    def offset(self, particles: Sequence[int], place: int) -> Fraction:
        """I modulo 1: the twist, plus 1/2 if the others give an odd number of signs."""
        others = (b for j, b in enumerate(particles) if j != place)
        signs = sum(self.shifts.has_sign(particles[place], b) for b in others)
        return (Fraction(signs, 2) + self.twist_of(particles[place])) % 1

    def phases(self, particles: Sequence[int], theta: Reals) -> Reals:
        total: Reals = self.masses[list(particles)] * self.length * np.sinh(theta)
        for i, j in combinations(range(len(particles)), 2):
            shift = self.shifts.shift(particles[i], particles[j], theta[i] - theta[j])
            total[i], total[j] = total[i] + shift, total[j] - shift
        return total

    def jacobian(self, particles: Sequence[int], theta: Reals) -> Reals:
        matrix: Reals = np.diag(self.masses[list(particles)] * self.length * np.cosh(theta))
        for i, j in combinations(range(len(particles)), 2):
            kernel = self.shifts.kernel(particles[i], particles[j], theta[i] - theta[j])
            matrix[[i, j, i, j], [i, j, j, i]] += kernel * np.array([1, 1, -1, -1])
        return matrix

    def density(self, particles: Sequence[int], theta: Reals) -> float:
        """ρ = det ∂(2πI)/∂θ."""
        return float(np.linalg.det(self.jacobian(particles, theta)))

    def solve(self, particles: Sequence[int], numbers: Numbers) -> Reals | None:
        """By descent from the free rapidities. None unless it ends where the density is positive.

        The equations are the gradient of one function. Where the kernels make that concave, the
        step uses the moduli of its curvatures, and it is halved while it overshoots.
        """
        wanted = 2 * pi * np.array(numbers, dtype=float)
        free = self.masses[list(particles)] * self.length
        theta: Reals = np.arcsinh(wanted / free)
        for _ in range(MOST_STEPS if len(particles) > 1 else 0):
            gradient = self.phases(particles, theta) - wanted
            curvatures, axes = np.linalg.eigh(self.jacobian(particles, theta))
            step = -axes @ (axes.T @ gradient / np.maximum(np.abs(curvatures), free.min() / 1000))
            if np.abs(step).max() <= SETTLED * (1 + np.abs(theta).max()) * max(
                1, free.min() / abs(curvatures[0])
            ):
                return _snapped(theta + step) if curvatures[0] > 0 else None
            step /= max(1, np.abs(step).max())
            while (
                (self.phases(particles, theta + step) - wanted) @ step
                > -gradient @ step / 2
                > SETTLED
            ):
                step /= 2
            theta = theta + step
        return theta if len(particles) < 2 else None

    def candidate_count(self, state: State, up_to: float) -> float:
        """About how many sets of quantum numbers `quantum_numbers` looks at."""
        spare = max(up_to - self.masses[list(state)].sum(), 0)
        counts = tally(state)[1]
        widths = (2 * self._reach(state, a, spare) + 1 for a in state[:-1])
        return prod(widths) / prod(map(factorial, counts))

    def _slack(self, state: State, a: int) -> float:
        return sum(self.shifts.largest_shift(a, b) for b in without(state, a))

    def _reach(self, state: State, a: int, spare: float) -> float:
        """The largest |I| of a particle that has this much kinetic energy."""
        momentum = sqrt(spare * (spare + 2 * self.masses[a]))
        return (self.length * momentum + self._slack(state, a)) / (2 * pi)

    def quantum_numbers(self, state: State, up_to: float, whole: int) -> Iterator[Numbers]:
        """All whose energy can be at most `up_to`; like particles ascend.

        Their sum is `whole`, plus what the twist adds, from just above −1/2 to 1/2.
        """
        total = whole + Fraction(1, 2) - (Fraction(1, 2) - sum(map(self.twist_of, state))) % 1
        masses = self.masses[list(state)]
        slack = [self._slack(state, a) for a in state]

        def extend(chosen: Numbers, spare: float) -> Iterator[Numbers]:
            place = len(chosen)
            if place == len(state):
                if sum(chosen) == total:
                    yield chosen
                return
            a = state[place]
            mass = masses[place]
            offset = self.offset(state, place)
            reach = self._reach(state, a, spare)
            low = ceil(-reach - offset)
            high = floor(reach - offset)
            if place and state[place - 1] == a:
                low = max(low, int(chosen[-1] - offset) + self.shifts.is_exclusive(a))
            if place == len(state) - 1:
                last = floor(total - sum(chosen) - offset)
                low = max(low, last)
                high = min(high, last)
            for number in range(low, high + 1):
                least = max(2 * pi * abs(number + offset) - slack[place], 0) / self.length
                yield from extend(
                    (*chosen, number + offset), max(spare + mass - sqrt(mass**2 + least**2), 0)
                )

        return extend((), max(up_to - masses.sum(), 0))


def _snapped(theta: Reals) -> Reals:
    """With a particle at rest, and rapidities that are equal or opposite, exactly so."""
    theta = np.where(np.abs(theta) < SAME_RAPIDITY, 0.0, theta)
    for i, j in combinations(range(len(theta)), 2):
        if abs(abs(theta[i]) - abs(theta[j])) < SAME_RAPIDITY:
            theta[j] = np.copysign(theta[i], theta[j])
    return theta
