"""The leading exponential correction of a level in a box, from a particle b that winds round it.

    δE = −Σ_b ∫ dθ/2π e^{−L E − 2πi twist_b} {[E − Σ_j v_j S_j′/S_j] ∏_j S_j − E}

Here E = m_b cosh θ, S_j = S_{b a_j}(θ − θ_j + iπ/2), and ρ v = m sinh θ for the matrix ρ of the
density. The contour is the mean of two, one above and one below the poles with |Im θ| < π/2. The
next order goes as the square of these terms, which gives the error.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from math import inf, pi, sin, sqrt
from typing import Any, NamedTuple

import numpy as np

from symff.domains.distinct import ragged
from symff.domains.domain import Array, Reals
from symff.domains.modular import Integers
from symff.observables.bethe_yang import BetheYang
from symff.observables.constituents import WeakPair, constituents_gain, weak_pairs
from symff.observables.phase_shifts import PhaseShifts

# The constants of the error come from Lee-Yang's exact levels, and truncations of E7 and E8.
SAFETY = 2
SATURATION = 0.08  # terms above this size come from higher poles, and mostly cancel
HOPELESS = 100.0  # from this size on, their sum says nothing
DEPTH = 32.0  # e-folds, by which the errors of the quadratures are to fall

SUMMED_FROM = 0.01  # the next order of its series, relative to the first
NEAR_AXIS = 0.1001  # in units of π; the line lies within it
EQUAL = 1e-7
NEGLIGIBLE = 1e-14  # a contour is skipped if its integrand is so far below the level's largest
LARGE = 1e-4  # an integrand above it may be cancelled by another, and so sets no scale
POINTS_AT_ONCE = 4096


class Shift(NamedTuple):
    """gap = energy + correction ± error. `strength` is about the ratio of successive orders."""

    correction: float = 0.0
    error: float = 0.0
    strength: float = 0.0


class _Term(NamedTuple):
    """One pole's share, at the height `angle` in S and near some particles; or a line's."""

    value: complex
    size: float
    angle: float
    places: int = 0  # a bit for each particle

    @property
    def weight(self) -> float:
        """A pole near the edge belongs to a large bound state, whose series falls slowly."""
        return self.size / sqrt(sin(pi * self.angle))


def exponential_shifts(equations: BetheYang, particles: Sequence[int], theta: Reals) -> list[Shift]:
    """Return the correction to each solution theta[level, particle], which has its own length."""
    if not len(particles):
        return [Shift()] * len(theta)
    shifts = equations.shifts
    momenta = shifts.masses[list(particles)] * np.sinh(theta)
    slopes = np.linalg.solve(equations.jacobian(particles, theta), momenta[..., None])[..., 0]
    terms: list[list[_Term]] = [[] for _ in theta]
    largest = np.zeros(len(theta))
    with np.errstate(all="ignore"):
        for b in shifts.smatrix.by_mass:
            loop = _Loop(equations, particles, theta, slopes, b, largest)
            for level, term in chain(loop.on_line(), loop.residues()):
                terms[level].append(term)
        terms = list(map(_uncancelled, terms))
        summed = _weakly_bound(equations, particles, theta, terms)
    each = zip(equations.length.tolist(), terms, summed, strict=True)
    return [_shift(length, own, *series, shifts.masses.min()) for length, own, series in each]


def _shift(
    length: float, terms: list[_Term], summed: list[_Term], gain: float, gap: float
) -> Shift:
    """Add up the terms, with `gain` in place of those that are `summed`."""
    rest = sum(term.value.real for term in terms if term not in summed)
    weight = sum(term.weight for term in terms if term not in summed[:4])
    size = max(abs(rest), weight / (1 + weight / SATURATION))
    error = SAFETY * length * size * (size + 2 * abs(gain)) + 1e-13 * (1 + weight)
    if not (weight < HOPELESS and error < gap):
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
    return [term for group in groups for term in (_unpaired(group) if group[1:] else group)]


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


class _Loop:
    """The integral of one winding particle b, for every level."""

    def __init__(
        self,
        equations: BetheYang,
        particles: Sequence[int],
        theta: Reals,
        slopes: Reals,
        b: int,
        largest: Reals,
    ) -> None:
        """`largest` keeps each level's largest integrand so far."""
        self._equations, self._particles, self._b = equations, particles, b
        self._theta, self._slopes, self._largest = theta, slopes, largest
        self._sizes = equations.masses[b] * equations.length
        self._contour = _contour(equations.shifts, b, tuple(particles))

    def _integrand(self, levels: Integers, points: Array) -> Array:
        equations, b = self._equations, self._b
        values = np.empty_like(points)
        for start in range(0, len(points), POINTS_AT_ONCE):
            part = slice(start, start + POINTS_AT_ONCE)
            own, energy = levels[part], equations.masses[b] * np.cosh(points[part])
            gaps, slopes = points[part] - self._theta[own].T + 0.5j * pi, self._slopes[own].T
            product, change = equations.shifts.transfer(b, self._particles, gaps, slopes)
            phase = equations.length[own] * energy + 2j * pi * float(equations.twist_of(b))
            values[part] = -np.exp(-phase) * (energy * (product - 1) - change) / (2 * pi)
        return values

    def _matter(self, levels: Integers, points: Array, lengths: Any) -> Array:
        """Tell from one point of each contour, and from its length, whether it matters."""
        sizes = np.abs(self._integrand(levels, points)) * lengths
        np.fmax.at(self._largest, levels, np.minimum(sizes, LARGE))
        return np.asarray(~(sizes < NEGLIGIBLE * self._largest[levels]))

    def on_line(self) -> Iterator[tuple[int, _Term]]:
        """Yield each level with its integral along a line near the real axis."""
        height = 1j * pi * (self._contour.line - 0.5)
        peaks = np.column_stack([np.zeros(len(self._theta)), self._theta])
        owners = np.repeat(np.arange(len(peaks)), peaks.shape[1])
        levels = np.unique(owners[self._matter(owners, peaks.ravel() + height, 1)])
        sizes = self._sizes[levels]
        steps = np.minimum(2 * pi * self._contour.clearance / DEPTH, 0.6 / np.sqrt(sizes))
        counts = np.ceil(np.arccosh(1 + DEPTH / sizes) / steps)
        owners, places = ragged(2 * counts + 1)
        points = height + steps[owners] * (places - counts[owners])
        values = steps[owners] * self._integrand(levels[owners], points)
        totals = (_sums(own, places).tolist() for own in (values, np.abs(values)))
        for level, value, size in zip(levels.tolist(), *totals, strict=True):
            yield level, _Term(value, size, 0.5)

    def residues(self) -> Iterator[tuple[int, _Term]]:
        """Yield half of each residue, with its level.

        The poles far above the axis mirror those far below it for the antiparticle of b.
        """
        levels, angles, groups, middles, widths, free = _clusters(self._theta, self._contour)
        gentle = np.minimum(free / 3, 3 / (self._sizes[levels] * np.cosh(middles)))
        radii = np.maximum(np.sqrt(widths * free), gentle)
        centres = middles + 1j * pi * (angles - 0.5)
        kept = np.flatnonzero(self._matter(levels, centres + radii * np.exp(0.7j), radii))
        counts = np.maximum(24, np.ceil(DEPTH / np.log(free / radii)))[kept]
        owners, places = ragged(counts)
        around = radii[kept][owners] * np.exp(2j * pi * places / counts[owners])
        values = self._integrand(levels[kept][owners], centres[kept][owners] + around)
        signs = np.where(angles[kept] > self._contour.line, -1, 1)
        halves = 1j * pi * signs * _sums(values * around, places) / counts
        columns = (column.tolist() for column in (levels[kept], angles[kept], groups[kept], halves))
        for level, angle, group, half in zip(*columns, strict=True):
            yield level, _Term(half, abs(half), angle, group)
            if angle < 0.5 - NEAR_AXIS:
                yield level, _Term(half.conjugate(), abs(half), 1 - angle, group)


def _sums(values: Array, places: Integers) -> Array:
    """Add up each of the lists that `ragged` has laid end to end."""
    return np.add.reduceat(values, np.flatnonzero(places == 0))


class _Contour(NamedTuple):
    """A line, and the poles that lie below it or near it. Heights are in units of π."""

    line: float
    clearance: float
    angles: Reals
    spacings: Reals  # from each pole to its neighbours
    holders: Array  # [pole, particle]: whether that particle's amplitude has the pole


@lru_cache(maxsize=4096)
def _contour(shifts: PhaseShifts, b: int, particles: tuple[int, ...]) -> _Contour:
    own = [shifts.pole_angles(b, a) for a in particles]
    every = np.unique(np.concatenate([[-0.5, 1.5], *own]).round(12))
    tried = 0.5 + np.linspace(-0.1, 0.1, 25)
    gaps = pi * np.minimum(np.abs(tried[:, None] - every).min(axis=1), 0.1) - abs(tried - 0.5) / 9
    angles, steps = every[1:-1], np.diff(every)
    spacings = pi * np.min([steps[:-1], steps[1:], 2 * angles, 2 - 2 * angles], axis=0)
    holders = np.transpose([(abs(angles[:, None] - mine) < 1e-11).any(axis=1) for mine in own])
    low = angles <= 0.5 + NEAR_AXIS
    return _Contour(tried[gaps.argmax()], gaps.max(), angles[low], spacings[low], holders[low])


def _clusters(theta: Reals, contour: _Contour) -> tuple[Array, ...]:
    """Group the particles whose poles are so near that they share a circle.

    Returns each group's level, angle, particles as bits, centre, half width and free radius.
    """
    holders, places = contour.holders, np.arange(theta.shape[1])
    apart = abs(theta[:, None, :, None] - theta[:, None, None, :])  # [level, pole, j, k]
    joined = holders[:, :, None] & holders[:, None] & (apart <= contour.spacings[:, None, None] / 8)
    for _ in places[2:]:
        joined = joined @ joined
    levels, poles, firsts = np.nonzero(holders & (joined.argmax(axis=-1) == places))
    groups, own = joined[levels, poles, firsts], theta[levels]
    low, high = own.min(1, where=groups, initial=inf), own.max(1, where=groups, initial=-inf)
    middles = (low + high) / 2
    others = abs(own - middles[:, None]).min(1, where=holders[poles] & ~groups, initial=inf)
    free = np.minimum(contour.spacings[poles], others)
    return levels, contour.angles[poles], groups @ 2**places, middles, (high - low) / 2, free


def _weakly_bound(
    equations: BetheYang, particles: Sequence[int], theta: Reals, terms: list[list[_Term]]
) -> list[tuple[list[_Term], float]]:
    """Sum each level's slowest series, if it is that of two like constituents at the angles ±u.

    Returns the terms that it replaces, at u, 2u and 3u from either edge in that order, and its sum.
    """
    pairs = weak_pairs(equations.shifts.smatrix, particles)
    chosen = defaultdict(list)
    for level, own in enumerate(terms if pairs else ()):
        series = [(_series_of(pair, own), pair) for pair in pairs]
        weights = [sum(term.weight for term in found) for found, _ in series]
        if equations.length[level] * max(weights) >= SUMMED_FROM:
            found, pair = series[weights.index(max(weights))]
            chosen[pair].append((level, found))
    summed: list[tuple[list[_Term], float]] = [([], 0.0)] * len(terms)
    for pair, members in chosen.items():
        levels = [level for level, _ in members]
        boxes = equations.with_length(equations.length[levels])
        gains = constituents_gain(boxes, particles, theta[levels], pair)
        for (level, found), gain in zip(members, gains.tolist(), strict=True):
            if abs(gain) <= 4 * found[0].size:  # or else that is another level's solution
                summed[level] = found, gain
    return summed


def _series_of(pair: WeakPair, terms: list[_Term]) -> list[_Term]:
    own = [term for term in terms if term.places == 1 << pair.place]
    return [
        term
        for k in (1, 2, 3)
        for term in own
        if abs(0.5 - abs(term.angle - 0.5) - k * pair.angle) < 1e-11
    ]
