"""States in a box of length L:  m_i L sinh θ_i + Σ_j δ(θ_i − θ_j) = 2π I_i.

These equations neglect terms that are exponentially small in L.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import factorial, pi, prod
from typing import Any, NamedTuple

import numpy as np

from symff.axioms.states import tally, without
from symff.domains.distinct import ragged
from symff.domains.domain import Reals
from symff.domains.modular import Integers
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
    """A particle that goes round the box gains the phase e^{2πi twist}.

    Levels of the same particles are taken together, as theta[level, particle]. `length` may then
    hold a value for each.
    """

    def __init__(self, shifts: PhaseShifts, length: Any, twist: Sequence[Fraction] = ()) -> None:
        self.twist = dict(enumerate(twist))
        self.shifts = shifts
        self.length = length
        self.masses = shifts.masses

    def with_length(self, length: Any) -> "BetheYang":
        return BetheYang(self.shifts, length, list(self.twist.values()))

    def twist_of(self, a: int) -> Fraction:
        return self.twist.get(a, Fraction(0))

    def offset(self, particles: Sequence[int], place: int) -> Fraction:
        """I modulo 1: the twist, plus 1/2 if the others give an odd number of signs."""
        others = (b for j, b in enumerate(particles) if j != place)
        signs = sum(self.shifts.has_sign(particles[place], b) for b in others)
        return (Fraction(signs, 2) + self.twist_of(particles[place])) % 1

    def _sizes(self, particles: Sequence[int]) -> Reals:
        """Return each m L."""
        return np.asarray(np.multiply.outer(self.length, self.masses[list(particles)]))

    def phases(self, particles: Sequence[int], theta: Reals) -> Reals:
        total: Reals = self._sizes(particles) * np.sinh(theta)
        for i, j in combinations(range(len(particles)), 2):
            shift = self.shifts.shift(particles[i], particles[j], theta[..., i] - theta[..., j])
            total[..., i] += shift
            total[..., j] -= shift
        return total

    def jacobian(self, particles: Sequence[int], theta: Reals) -> Reals:
        free = self._sizes(particles) * np.cosh(theta)
        matrix: Reals = free[..., None] * np.eye(len(particles))
        for i, j in combinations(range(len(particles)), 2):
            kernel = self.shifts.kernel(particles[i], particles[j], theta[..., i] - theta[..., j])
            matrix[..., [i, j, i, j], [i, j, j, i]] += np.multiply.outer(kernel, [1, 1, -1, -1])
        return matrix

    def density(self, particles: Sequence[int], theta: Reals) -> Any:
        """Return ρ = det ∂(2πI)/∂θ."""
        return np.linalg.det(self.jacobian(particles, theta))

    def solve(self, particles: Sequence[int], numbers: Reals) -> Reals:
        """Descend from the free rapidities. A level is NaN unless its density ends up positive.

        The equations are the gradient of one function. Where the kernels make that concave, the
        step uses the moduli of its curvatures, and it is halved while it overshoots.
        """
        wanted, lengths = 2 * pi * numbers, np.broadcast_to(self.length, len(numbers))
        theta: Reals = np.arcsinh(wanted / self._sizes(particles))
        if len(particles) < 2:
            return theta
        found, rows = np.full_like(theta, np.nan), np.arange(len(theta))
        for _ in range(MOST_STEPS):
            own = self.with_length(lengths[rows])
            least = own._sizes(particles).min(axis=1, keepdims=True)
            gradient = own.phases(particles, theta) - wanted[rows]
            curvatures, axes = np.linalg.eigh(own.jacobian(particles, theta))
            along = np.einsum("lik,li->lk", axes, gradient)
            step = -np.einsum("lik,lk->li", axes, along / np.maximum(abs(curvatures), least / 1000))
            size, softness = abs(step).max(axis=1), least[:, 0] / abs(curvatures[:, 0])
            is_done = size <= SETTLED * (1 + abs(theta).max(axis=1)) * np.maximum(1, softness)
            is_found = is_done & (curvatures[:, 0] > 0)
            found[rows[is_found]] = (theta + step)[is_found]
            if is_done.all():
                break
            step /= np.maximum(1, size)[:, None]
            while True:
                after = ((own.phases(particles, theta + step) - wanted[rows]) * step).sum(axis=1)
                gain = -(gradient * step).sum(axis=1) / 2
                if not (overshoots := (after > gain) & (gain > SETTLED)).any():
                    break
                step[overshoots] /= 2
            theta, rows = (theta + step)[~is_done], rows[~is_done]
        return _snapped(found)

    def candidate_count(self, state: State, up_to: float) -> float:
        """About how many sets of quantum numbers `quantum_numbers` looks at."""
        spare = max(up_to - self.masses[list(state)].sum(), 0)
        counts = tally(state)[1]
        widths = (2 * self._reach(a, spare, self._slack(state, a)) + 1 for a in state[:-1])
        return prod(widths) / prod(map(factorial, counts))

    def _slack(self, state: State, a: int) -> float:
        return sum(self.shifts.largest_shift(a, b) for b in without(state, a))

    def _reach(self, a: int, spare: Any, slack: float) -> Any:
        """Return the largest |I| of a particle that has this much kinetic energy."""
        return (self.length * np.sqrt(spare * (spare + 2 * self.masses[a])) + slack) / (2 * pi)

    def quantum_numbers(self, state: State, up_to: float, whole: int) -> tuple[Integers, Integers]:
        """Return every set whose energy can be at most `up_to`, as [set, particle] less the
        `offset`; and which of the lengths each belongs to. Like particles ascend.

        The sum of a set is `whole`, plus what the twist adds, from just above −1/2 to 1/2.
        """
        offsets = [self.offset(state, place) for place in range(len(state))]
        total = whole + Fraction(1, 2) - (Fraction(1, 2) - sum(map(self.twist_of, state))) % 1
        lengths, left = np.atleast_1d(self.length), total - sum(offsets)
        boxes = np.arange(len(lengths) if left.denominator == 1 and (state or not left) else 0)
        chosen = np.zeros((len(boxes), 0), dtype=np.int64)
        spare = np.full(len(boxes), max(up_to - self.masses[list(state)].sum(), 0))
        for place, (a, offset) in enumerate(zip(state, map(float, offsets), strict=True)):
            slack = self._slack(state, a)
            reach = self.with_length(lengths[boxes])._reach(a, spare, slack)
            low, high = np.ceil(-reach - offset), np.floor(reach - offset)
            if place and state[place - 1] == a:
                low = np.maximum(low, chosen[:, -1] + self.shifts.is_exclusive(a))
            if place == len(state) - 1:
                last = int(left) - chosen.sum(axis=1)
                low, high = np.maximum(low, last), np.minimum(high, last)
            parents, steps = ragged(np.maximum(high - low + 1, 0))
            numbers, boxes = low.astype(np.int64)[parents] + steps, boxes[parents]
            chosen = np.column_stack([chosen[parents], numbers])
            least = np.maximum(2 * pi * abs(numbers + offset) - slack, 0) / lengths[boxes]
            spare = np.maximum(spare[parents] + self.masses[a] - np.hypot(self.masses[a], least), 0)
        return chosen, boxes


def _snapped(theta: Reals) -> Reals:
    """Make a particle at rest, and rapidities that are equal or opposite, exactly so."""
    theta = np.where(np.abs(theta) < SAME_RAPIDITY, 0.0, theta)
    for first, second in combinations(theta.T, 2):
        is_tied = abs(abs(first) - abs(second)) < SAME_RAPIDITY
        second[is_tied] = np.copysign(first, second)[is_tied]
    return theta
