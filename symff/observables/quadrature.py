"""Gauss-Legendre rules of growing size, and the error estimate that their differences give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import ceil, prod

import numpy as np

from symff.domains.domain import CHUNK, Array, Reals
from symff.observables.channels import Channel
from symff.runtime.parallel import run_tasks

# On each axis; each rule has about 1.3 times as many as the last.
NODES = (4, 5, 7, 9, 12, 16, 21, 27, 35, 45, 58, 75, 97, 126, 164, 213, 277, 360)
DEFAULT_TOLERANCES = {2: 1e-11, 3: 1e-8, 4: 2e-5}  # by the number of particles
COARSE_TOLERANCE = 3e-3
ROUNDING = 2e-13  # relative, of the integrand and of the sum over points
MAX_WORK = 1e11  # operations in one refinement of one channel
HEAVY_WORK = 1.5e9  # from here on, workers pay
TASK_WORK = 3e8  # operations in one task, where a channel has orders enough to be cut
BLOCK = 400_000  # points of a product grid at a time

Rule = tuple[Reals, Reals]  # nodes and weights


@dataclass(frozen=True)
class Estimate:
    """The integrals of one channel. `converged` says whether the tolerance was reached."""

    value: Array  # real or complex
    error: Reals
    converged: bool = True

    def __add__(self, other: "Estimate") -> "Estimate":
        converged = self.converged and other.converged
        return Estimate(self.value + other.value, self.error + other.error, converged)


@dataclass(frozen=True)
class Quadrature:
    """`at(channel, nodes)` gives the values, and the sizes that their errors are relative to."""

    at: Callable[[Channel, int], tuple[Array, Reals]]
    points: Callable[[Channel, int], float]
    unseen: Callable[[Channel], Reals | float]  # a relative error that no finer rule would show


@cache
def unit_rule(count: int) -> Rule:
    """Gauss-Legendre on the interval from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


@cache
def jacobi_rule(count: int, left: int, right: int) -> Rule:
    """Return a rule from 0 to 1 for integrands that vanish like x^left and (1 − x)^right."""
    from scipy.special import roots_sh_jacobi

    nodes, weights = roots_sh_jacobi(count, left + right + 1, left + 1)
    return nodes, weights / (nodes**left * (1 - nodes) ** right)


def gap_rule(count: int, reach: float, distance: float, bend: float) -> Rule:
    """On 0 < gap < reach: nodes spaced like `distance` near 0, and like `bend` at most.

    Every singularity lies on the imaginary axis, and gap = distance × sinh(u) moves them all to
    Im u = π/2, however close they were.
    """
    nodes, weights = unit_rule(count)
    length = np.arcsinh(np.sinh(reach / bend) * bend / distance)
    inner = distance / bend * np.sinh(nodes * length)
    slope = distance * np.cosh(nodes * length) / np.hypot(1, inner)
    return bend * np.arcsinh(inner), weights * length * slope


def tensor_grid(rules: Sequence[Rule], size: int = CHUNK) -> Iterator[Rule]:
    """Yield the product rule, as points[axis, point] and weights, at most `size` at a time."""
    shape = [len(nodes) for nodes, _ in rules]
    total = int(np.prod(shape))
    for start in range(0, total, size):
        flat = np.arange(start, min(start + size, total))
        points = np.zeros((len(rules), len(flat)))
        weights = np.ones(len(flat))
        for axis, index in enumerate(np.unravel_index(flat, shape) if rules else ()):
            points[axis] = rules[axis][0][index]
            weights *= rules[axis][1][index]
        yield points, weights


def grid_blocks(rules: Sequence[Rule], copies: int) -> Iterator[tuple[tuple[Reals, ...], Reals]]:
    """Yield the product rule in blocks that are product grids too: an open grid, and its weights.

    Each point stands for so many `copies`. Axes are cut from both ends, so that neither half of a
    polynomial is evaluated at many points for few of the other's.
    """
    sizes, most = [len(nodes) for nodes, _ in rules], max(BLOCK // copies, 1)
    widths = list(sizes)
    for axis in sorted(range(len(sizes)), key=lambda k: min(k, len(sizes) - 1 - k)):
        widths[axis] = min(max(most * widths[axis] // prod(widths), 1), sizes[axis])
    cuts = [
        [slice(start, start + width) for start in range(0, size, width)]
        for size, width in zip(sizes, widths, strict=True)
    ]
    for chosen in product(*cuts):
        nodes, weights = (
            np.ix_(*(rule[side][cut] for rule, cut in zip(rules, chosen, strict=True)))
            for side in (0, 1)
        )
        yield nodes, prod(weights[1:], start=weights[0])


def _tolerance(channel: Channel, asked: float | None) -> float:
    return asked or DEFAULT_TOLERANCES.get(len(channel.state), COARSE_TOLERANCE)


def _converge(integral: Quadrature, channel: Channel, asked: float | None) -> Estimate:
    """The error is twice the last change, or a fifth of the one before, in case that was luck.

    Smaller factors fell short of the true error in a few of 3,000 trials on six models.
    """
    tolerance = _tolerance(channel, asked)
    unseen = integral.unseen(channel)
    history: list[Array] = []
    digits = -np.log10(tolerance)
    first = int(np.searchsorted(NODES, digits * max(1, digits / 6)))  # coarser ones never do
    for nodes in NODES[first:]:
        if len(history) >= 3 and integral.points(channel, nodes) * channel.work > MAX_WORK:
            break
        value, size = integral.at(channel, nodes)
        history.append(value)
        if len(channel.state) == 1:
            return Estimate(value, (ROUNDING + unseen) * size)
        if len(history) >= 3:
            last = np.abs(value - history[-2])
            before = np.abs(history[-2] - history[-3])
            error = np.maximum(2 * last, before / 5) + ROUNDING * size
            if np.all(error <= tolerance * size + np.finfo(float).tiny):
                return Estimate(value, error + unseen * size)
    return Estimate(value, error + unseen * size, converged=False)


def integrate(
    integral: Quadrature, channels: Sequence[Channel], tolerance: float | None, length: int
) -> list[Estimate]:
    """One estimate, of `length` values, for each channel.

    A long channel is cut into parts, in a way that does not depend on the number of workers.
    """
    pieces: list[tuple[float, int, Channel]] = []  # work, the channel's position, and the part
    for k, channel in enumerate(channels):
        if not channel.vanishes:
            nodes = round(6 - 3 * np.log10(_tolerance(channel, tolerance)))
            work = integral.points(channel, nodes) * channel.work
            parts = channel.parts(ceil(work / TASK_WORK))
            pieces += [(work / len(parts), k, part) for part in parts]
    pieces.sort(key=lambda piece: -piece[0])
    tasks = [(integral, part, tolerance) for _, _, part in pieces]
    heavy = sum(work for work, _, _ in pieces) > HEAVY_WORK
    results = dict(run_tasks(_converge, tasks, "integrating", heavy=heavy))
    estimates = [Estimate(np.zeros(length), np.zeros(length)) for _ in channels]
    for position, (_, k, _) in enumerate(pieces):
        estimates[k] += results[position]
    return estimates
