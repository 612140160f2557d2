"""The leading exponential correction of a level in a box, from a particle b that winds round it.

    δE = −Σ_b ∫ dθ/2π e^{−L E − 2πi twist_b} {[E − Σ_j v_j S_j′/S_j] ∏_j S_j − E}

Here E = m_b cosh θ, S_j = S_{b a_j}(θ − θ_j + iπ/2), and ρ v = m sinh θ for the matrix ρ of the
density. The contour is the mean of two, one above and one below the poles with |Im θ| < π/2. The
next order goes as the square of these terms, which gives the error.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import permutations
from math import acosh, ceil, cosh, inf, log, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from symff.domains.domain import Array
from symff.evaluation.pair_double import Reals
from symff.observables.bethe_yang import BetheYang
from symff.observables.phase_shifts import PhaseShifts

# The constants of the error come from Lee-Yang's exact levels, and truncations of E7 and E8.
SAFETY = 2
SATURATION = 0.08  # terms above this size come from higher poles, and mostly cancel
HOPELESS = 100.0  # from this size on, their sum says nothing
DEPTH = 32.0  # e-folds, by which the errors of the quadratures are to fall
WEAKLY_BOUND = 0.1  # the greatest angle, in units of π, between a constituent and its bound state
SUMMED_FROM = 0.01  # the next order of its series, relative to the first
NEAR_AXIS = 0.1001  # in units of π; the line lies within it
EQUAL = 1e-7
STEPS = 8  # on the way from the bound state to its constituents


class Shift(NamedTuple):
    """gap = energy + correction ± error. `strength` is about the ratio of successive orders."""

    correction: float = 0.0
    error: float = 0.0
    strength: float = 0.0


class _Term(NamedTuple):
    """One pole's share, at the height `angle` in S and near these particles; or a line's."""

    value: complex
    size: float
    angle: float
    places: tuple[int, ...] = ()

    @property
    def weight(self) -> float:
        """A pole near the edge belongs to a large bound state, whose series falls slowly."""
        return self.size / sqrt(sin(pi * self.angle))


def exponential_shift(equations: BetheYang, particles: Sequence[int], theta: Reals) -> Shift:
    """Return the correction to a solution of the Bethe-Yang equations."""
    if not len(particles):
        return Shift()
    shifts, length = equations.shifts, equations.length
    slopes = np.linalg.solve(
        equations.jacobian(particles, theta), shifts.masses[list(particles)] * np.sinh(theta)
    )
    loops = shifts.smatrix.species
    with np.errstate(all="ignore"):
        terms = [t for b in loops for t in _Loop(equations, particles, theta, slopes, b).terms()]
        terms = _uncancelled(terms)
        summed, gain = _weakly_bound(equations, particles, theta, terms)
    rest = sum(term.value.real for term in terms if term not in summed)
    weight = sum(term.weight for term in terms if term not in summed[:4])
    size = max(abs(rest), weight / (1 + weight / SATURATION))
    error = SAFETY * length * size * (size + 2 * abs(gain)) + 1e-13 * (1 + weight)
    if not (weight < HOPELESS and error < shifts.masses.min()):
        return Shift(0.0, inf, inf)
    return Shift(float(rest + gain), float(error), SAFETY * length * size)


def _uncancelled(terms: list[_Term]) -> list[_Term]:
    """Drop the residues that cancel in pairs, as the bootstrap makes most of them do."""
    groups: list[list[_Term]] = []
    for term in sorted(terms, key=lambda term: (term.places, term.size)):
        last = groups[-1][-1] if groups else None
        if last is None or last.places != term.places or last.size < term.size * (1 - EQUAL):
            groups.append([])
        groups[-1].append(term)
    return [term for group in groups for term in _unpaired(group)]


def _unpaired(group: list[_Term]) -> list[_Term]:
    """Of terms of one size, those nearest to the edges cancel first."""
    kept: list[_Term] = []
    for term in sorted(group, key=lambda term: -abs(term.angle - 0.5)):
        opposite = (t for t in kept if abs(t.value.real + term.value.real) <= EQUAL * term.size)
        if (other := next(opposite, None)) is None:
            kept.append(term)
        else:
            kept.remove(other)
    return kept


class _Loop(NamedTuple):
    """The integral of one winding particle b."""

    equations: BetheYang
    particles: Sequence[int]
    theta: Reals
    slopes: Reals
    b: int

    def integrand(self, points: Array) -> Array:
        equations, b = self.equations, self.b
        energy = equations.masses[b] * np.cosh(points)
        gaps = points - self.theta[:, None] + 0.5j * pi
        product, change = equations.shifts.transfer(b, self.particles, gaps, self.slopes)
        weight = np.exp(-equations.length * energy - 2j * pi * float(equations.twist_of(b)))
        return np.asarray(-weight * (energy * (product - 1) - change) / (2 * pi))

    def terms(self) -> Iterator[_Term]:
        """Yield the integral along a line near the real axis, and then half of each residue.

        The poles far above the axis mirror those far below it for the antiparticle of b.
        """
        shifts, size = self.equations.shifts, self.equations.masses[self.b] * self.equations.length
        line, clearance, poles = _contour(shifts, self.b, tuple(self.particles))
        step = min(2 * pi * clearance / DEPTH, 0.6 / sqrt(size))
        count = ceil(acosh(1 + DEPTH / size) / step)
        offsets = [step * np.arange(-count, count + 1)]
        centres, circles, theta = [1j * pi * (line - 0.5)], [], self.theta.tolist()
        for angle, spacing, places in poles:
            for group, centre, width, free in _clusters(theta, places, spacing):
                radius = max(sqrt(width * free), min(free / 3, 3 / (size * cosh(centre))))
                offsets.append(radius * _circle(max(24, ceil(DEPTH / log(free / radius)))))
                centres.append(centre + 1j * pi * (angle - 0.5))
                circles.append((angle, group))
        counts, around = [len(points) for points in offsets], np.concatenate(offsets)
        values = self.integrand(np.repeat(centres, counts) + around)
        on_line = step * values[: counts[0]]
        yield _Term(on_line.sum(), np.abs(on_line).sum(), 0.5)
        residues = np.add.reduceat(values * around, np.cumsum([0, *counts[:-1]])) / counts
        for (angle, group), residue in zip(circles, residues[1:].tolist(), strict=True):
            half = 1j * pi * residue * (-1 if angle > line else 1)
            yield _Term(half, abs(half), angle, group)
            if angle < 0.5 - NEAR_AXIS:
                yield _Term(half.conjugate(), abs(half), 1 - angle, group)


@cache
def _circle(nodes: int) -> Array:
    return np.exp(2j * pi * np.arange(nodes) / nodes)


@lru_cache(maxsize=4096)
def _contour(
    shifts: PhaseShifts, b: int, particles: tuple[int, ...]
) -> tuple[float, float, list[tuple[float, float, list[int]]]]:
    """Return a line's height and clearance; and each pole's height, clearance and particles."""
    own = [shifts.pole_angles(b, a) for a in particles]
    angles = np.unique(np.concatenate([[-0.5, 1.5], *own]).round(12))
    tried = 0.5 + np.linspace(-0.1, 0.1, 25)
    gaps = pi * np.minimum(np.abs(tried[:, None] - angles).min(axis=1), 0.1) - abs(tried - 0.5) / 9
    poles = [
        (
            angle,
            pi * min(float(np.sort(np.abs(angles - angle))[1]), 2 * angle, 2 - 2 * angle),
            [j for j, heights in enumerate(own) if (np.abs(heights - angle) < 1e-11).any()],
        )
        for angle in angles[1:-1].tolist()
        if angle <= 0.5 + NEAR_AXIS
    ]
    return tried[gaps.argmax()], gaps.max(), poles


def _clusters(
    theta: list[float], places: list[int], spacing: float
) -> Iterator[tuple[tuple[int, ...], float, float, float]]:
    """Group the particles that share a circle: (places, centre, half width, free radius)."""
    groups: list[list[int]] = []
    for j in sorted(places, key=theta.__getitem__):
        if not groups or theta[j] - theta[groups[-1][-1]] > spacing / 8:
            groups.append([])
        groups[-1].append(j)
    for group in groups:
        low, high = theta[group[0]], theta[group[-1]]
        others = (abs(theta[j] - (low + high) / 2) for j in places if j not in group)
        yield tuple(group), (low + high) / 2, (high - low) / 2, min([spacing, *others])


def _weakly_bound(
    equations: BetheYang, particles: Sequence[int], theta: Reals, terms: list[_Term]
) -> tuple[list[_Term], float]:
    """Sum the slowest series, if it is that of two like constituents at the angles ±u.

    Returns the terms that it replaces, at u, 2u and 3u from either edge in that order, and its sum.
    """
    smatrix, candidates = equations.shifts.smatrix, []
    for fusion in (f for f in smatrix.fusions if f.a == f.b and f.c in particles):
        angle, place = float(smatrix.field.angle(fusion.fall)), list(particles).index(fusion.c)
        own = [
            term
            for k in (1, 2, 3)
            for term in terms
            if term.places == (place,) and abs(0.5 - abs(term.angle - 0.5) - k * angle) < 1e-11
        ]
        if (
            angle <= WEAKLY_BOUND
            and smatrix.amplitudes.poles[fusion.a, fusion.a, fusion.angle] == 1
        ):
            candidates.append((sum(term.weight for term in own), own, place, fusion.a, angle))
    weight, own, place, a, angle = max(candidates, key=lambda c: c[0], default=(0, [], 0, 0, 0))
    if equations.length * weight < SUMMED_FROM:
        return [], 0.0
    gain = _constituents_gain(equations, particles, theta, place, a, angle)
    if gain is None or abs(gain) > 4 * own[0].size:  # that is another level's solution
        return [], 0.0
    return own, gain


def _constituents_gain(
    equations: BetheYang, particles: Sequence[int], theta: Reals, place: int, a: int, angle: float
) -> float | None:
    """Return the energy gained when one particle becomes two a, at complex rapidities.

    The term that joins them round the box is switched on in steps. None if Newton's method fails.
    """
    others = [j for j in range(len(particles)) if j != place]
    species = [a, a, *(particles[j] for j in others)]
    start = np.array(
        [theta[place] + 1j * pi * angle, theta[place] - 1j * pi * angle, *theta[others]]
    )
    masses, continued = equations.masses[species], equations.shifts.continued

    def amplitudes(x: Array) -> Array:
        """[i, j], with 1 for a particle with itself and for the two constituents."""
        table = np.ones((len(x), len(x)), dtype=complex)
        for i, j in permutations(range(len(x)), 2):
            table[i, j] = continued(species[i], species[j], x[i] - x[j])[0] if i + j > 1 else 1
        return table

    def misses(x: Array, share: complex) -> Array:
        table, momenta = amplitudes(x), equations.length * masses * np.sinh(x)
        changes = momenta - equations.length * masses * np.sinh(start)
        changes -= 1j * np.log(table / first).sum(axis=1)
        winding = np.exp(1j * momenta[0] - 2j * pi * float(equations.twist_of(a))) * table[0].prod()
        joined = 1 / continued(a, a, x[0] - x[1] + 1e-15)[0] - share * winding
        return np.array([joined, changes[0] + changes[1], *changes[2:]])

    x, first = start + 0, amplitudes(start)
    for step in np.arange(1, STEPS + 1) / STEPS:
        share = step**3 * np.exp(0.5j * sin(pi * step))  # it passes round the threshold
        for _ in range(30):
            miss = misses(x, share)
            slopes = [(misses(x + 1e-7 * unit, share) - miss) / 1e-7 for unit in np.eye(len(x))]
            if not np.isfinite(slopes).all():
                return None
            change = np.linalg.lstsq(np.transpose(slopes), -miss, rcond=None)[0]
            x = x + change / max(1, 10 * np.abs(change).max())
            if np.abs(change).max() < 1e-11:
                break
        else:
            return None
    gain = complex(masses @ (np.cosh(x) - np.cosh(start)))
    return gain.real if abs(gain.imag) < 1e-8 else None
