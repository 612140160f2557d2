"""A weakly bound particle in a box, as two like constituents at complex rapidities.

Their Bethe-Yang equations sum the slowest series of its exponential corrections.
"""

from collections.abc import Sequence
from itertools import combinations
from math import pi, sin
from typing import NamedTuple

import numpy as np

from symff.domains.domain import Array, Reals
from symff.observables.bethe_yang import BetheYang
from symff.scattering.smatrix import SMatrix

WEAKLY_BOUND = 0.1  # the greatest angle, in units of π, between a constituent and its bound state
STEPS = 8  # on the way from the bound state to its constituents
MOST_ITERATIONS = 30
NUDGE = 1e-7  # for the derivatives in Newton's method


class WeakPair(NamedTuple):
    """The particle at `place` of a level is two of `species`, at ± iπ `angle` from it."""

    place: int
    species: int
    angle: float


def weak_pairs(smatrix: SMatrix, particles: Sequence[int]) -> list[WeakPair]:
    """Return those of these particles that are weakly bound, at a simple pole."""
    pairs = (
        WeakPair(list(particles).index(f.c), f.a, float(smatrix.field.angle(f.fall)))
        for f in smatrix.fusions
        if f.a == f.b and f.c in particles and smatrix.amplitudes.poles[f.a, f.a, f.angle] == 1
    )
    return [pair for pair in pairs if pair.angle <= WEAKLY_BOUND]


def constituents_gain(
    equations: BetheYang, particles: Sequence[int], theta: Reals, pair: WeakPair
) -> Reals:
    """Return the energy that each level gains by the split; NaN if Newton's method fails.

    The term that joins the two constituents round the box is switched on in steps.
    """
    place, a, angle = pair
    others = [j for j in range(len(particles)) if j != place]
    species = [a, a, *(particles[j] for j in others)]
    start = theta[:, [place, place, *others]] + 1j * pi * angle * np.array(
        [1, -1, *[0] * len(others)]
    )
    masses, continued = equations.masses[species], equations.shifts.continued
    sizes = np.outer(equations.length, masses)

    def amplitudes(x: Array) -> Array:
        """Return [..., i, j], with 1 for a particle with itself and for the two constituents."""
        table = np.ones((*x.shape, len(species)), dtype=complex)
        for i, j in list(combinations(range(len(species)), 2))[1:]:
            table[..., i, j] = continued(species[i], species[j], x[..., i] - x[..., j])[0]
            table[..., j, i] = 1 / table[..., i, j]
        return table

    def misses(x: Array, rows: Array, share: complex) -> Array:
        table, momenta = amplitudes(x), sizes[rows] * np.sinh(x)
        changes: Array = momenta - sizes[rows] * np.sinh(start[rows])
        changes -= 1j * np.log(table / first[rows]).sum(axis=-1)
        phase = momenta[..., 0] - 2 * pi * float(equations.twist_of(a))
        winding = np.exp(1j * phase) * table[..., 0, :].prod(axis=-1)
        changes[..., 1] += changes[..., 0]
        changes[..., 0] = 1 / continued(a, a, x[..., 0] - x[..., 1] + 1e-15)[0] - share * winding
        return changes

    x, first = start.copy(), amplitudes(start)
    nudges = NUDGE * np.eye(len(species) + 1, len(species), -1)[:, None]
    for step in np.arange(1, STEPS + 1) / STEPS:
        share = step**3 * np.exp(0.5j * sin(pi * step))  # it passes round the threshold
        rows = np.arange(len(x))
        for _ in range(MOST_ITERATIONS):
            miss = misses(x[rows] + nudges, rows, share)
            is_finite = np.isfinite(miss).all(axis=(0, 2))
            x[rows[~is_finite]] = np.nan
            rows, miss = rows[is_finite], miss[:, is_finite]
            inverses = np.linalg.pinv((miss[1:] - miss[0]).transpose(1, 2, 0) / NUDGE)
            change = -np.einsum("lij,lj->li", inverses, miss[0])
            size = np.abs(change).max(axis=1)
            x[rows] += change / np.maximum(1, 10 * size)[:, None]
            if not len(rows := rows[size >= (1e-11 if step == 1 else 1e-6)]):
                break
        x[rows] = np.nan
    gain = (np.cosh(x) - np.cosh(start)) @ masses
    return np.where(abs(gain.imag) < 1e-8, gain.real, np.nan)
