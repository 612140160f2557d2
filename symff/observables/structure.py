"""The continuum of the dynamical structure factor: S = (2π)² ∫ dμ δ(√(ω² − q²) − M) / M."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np
from numpy.polynomial import chebyshev

from symff.domains.domain import CHUNK, Array
from symff.evaluation.double import Order
from symff.evaluation.pair_double import Reals
from symff.observables.channels import Channel
from symff.observables.quadrature import Quadrature, tensor_grid, unit_rule

MAX_WIDTHS = 20_000  # in the range of frequencies
SMOOTH_POINTS = 300  # about as many values of M as a broadened channel takes


@dataclass(frozen=True)
class LineShape:
    """A Lorentzian or Gaussian of unit area, with this half width at half maximum."""

    name: str
    width: float

    def __call__(self, detuning: Reals) -> Reals:
        x = detuning / self.width
        if self.name == "lorentzian":
            return 1 / (np.pi * self.width * (1 + x * x))
        values: Reals = np.sqrt(np.log(2) / np.pi) / self.width * np.exp2(-x * x)
        return values


def continuum(omega: Reals, momentum: float, shape: LineShape | None) -> Quadrature:
    """A channel's share of S at these frequencies, sharp or broadened."""
    if shape is None:
        rounding = partial(_rounded_edge, omega, momentum)
        return Quadrature(partial(_sharp, omega, momentum), partial(_points, len(omega)), rounding)
    broadened = partial(_broadened, omega, momentum, shape)
    return Quadrature(broadened, partial(_points, SMOOTH_POINTS), _no_rounding)


def _rounded_edge(omega: Reals, momentum: float, channel: Channel) -> Reals:
    """S starts as a power of ω − edge, below n²/2, which magnifies the rounding of the edge."""
    edge = np.hypot(channel.threshold, momentum)
    distance = np.where(omega > edge, omega - edge, np.inf)
    error: Reals = len(channel.state) ** 2 * np.finfo(float).eps * edge / distance
    return error


def _no_rounding(channel: Channel) -> float:
    return 0.0


def _points(frequencies: int, channel: Channel, nodes: int) -> float:
    return frequencies * float(nodes) ** (len(channel.state) - 2)


def _sharp(omega: Reals, momentum: float, channel: Channel, nodes: int) -> tuple[Array, Reals]:
    edge = np.hypot(channel.threshold, momentum)
    result = np.zeros((2, len(omega)), dtype=channel.dtype)
    above = omega > edge
    result[:, above] = on_shell(channel, (omega[above] - edge) * (omega[above] + edge), nodes)
    return result[0], result[1].real


def on_shell(channel: Channel, excess: Reals, nodes: int) -> Array:
    """S, and the same with |integrand|, at M² = threshold² + excess.

    M grows along each ray gaps = t × direction, so the δ fixes t and the directions remain.
    """
    free = len(channel.state) - 2
    result = np.zeros((2, len(excess)), dtype=channel.dtype)
    for cube, weights in tensor_grid([unit_rule(nodes)] * free):
        left = np.vstack([np.ones(len(weights)), np.cumprod(1 - cube, axis=0)])
        directions = left * np.vstack([cube, np.ones(len(weights))])
        weights = weights * left[:-1].prod(axis=0)
        size = max(1, CHUNK // len(weights))
        for order, count in channel.orders.items():
            for start in range(0, len(excess), size):
                part = excess[start : start + size]
                length, slope = _solve_rays(channel, order, directions, part)
                gaps = (directions[:, None] * length).reshape(free + 1, -1)
                density = channel.density(order, gaps).reshape(length.shape)
                terms = 8 * np.pi**2 * count * density * length**free / slope * weights
                result[:, start : start + size] += terms.sum(axis=1), np.abs(terms).sum(axis=1)
    return result


def _solve_rays(
    channel: Channel, order: Order, directions: Reals, excess: Reals
) -> tuple[Reals, Reals]:
    """t[frequency, direction] and d(M²)/dt there. M² is convex, so Newton descends to it."""
    masses = channel.masses(order)
    pairs = [
        (masses[i] * masses[j], directions[i:j].sum(axis=0))
        for i, j in combinations(range(len(order)), 2)
    ]
    start = 2 * np.arcsinh(np.sqrt(excess / (4 * masses[0] * masses[-1])))
    length = np.repeat(start[:, None], directions.shape[1], axis=1)
    while True:
        value, slope = np.zeros((2, *length.shape))
        for product, share in pairs:
            half = np.sinh(length * share / 2)
            value += 4 * product * half * half
            slope += 4 * product * share * half * np.sqrt(1 + half * half)
        step = (value - excess[:, None]) / slope
        if np.all(step <= 1e-14 * length):
            return length, slope
        length -= step


def _broadened(
    omega: Reals, momentum: float, shape: LineShape, channel: Channel, nodes: int
) -> tuple[Array, Reals]:
    """In s, with M = threshold × cosh s, S dM is smooth: interpolate it, and convolve that."""
    threshold, edge = channel.threshold, np.hypot(channel.threshold, momentum)

    def to_s(energy: Reals) -> Reals:
        excess = np.maximum(energy - edge, 0) * (energy + edge)
        s: Reals = np.arcsinh(np.sqrt(np.abs(excess)) / threshold)
        return s

    # Past the frequencies asked for, only the tail of a Lorentzian matters, and it falls as e^−3s.
    low, high = omega.min() - 8 * shape.width, max(omega.max(), edge) + 8 * shape.width
    top = float(to_s(np.array(high)))
    end = top + (min(2 + nodes / 3, 12) if shape.name == "lorentzian" else 0)
    panels = [0.0]
    while panels[-1] < end:
        panels.append(panels[-1] + min(max(channel.pole_distance, panels[-1]) / 2, 1.0))
    edges, count = np.array(panels), min(4 + nodes // 2, 22)
    local = chebyshev.chebpts1(count)
    s = edges[:-1] + np.diff(edges) * (local[:, None] + 1) / 2
    smooth = on_shell(channel, (threshold * np.sinh(s.ravel())) ** 2, nodes)[0].reshape(s.shape)
    series = chebyshev.chebfit(local, smooth * np.sinh(s), count - 1)

    outside = 8 * shape.width * (2.0 ** np.arange(1, 40) - 1)
    marks = np.concatenate([np.arange(low, high, shape.width), low - outside, high + outside])
    cuts = np.union1d(edges, np.minimum(to_s(marks), edges[-1]))
    offsets, weights = unit_rule(count)
    fine = (cuts[:-1] + np.diff(cuts) * offsets[:, None]).ravel()
    panel = np.clip(np.searchsorted(edges, fine) - 1, 0, len(edges) - 2)
    position = 2 * (fine - edges[panel]) / np.diff(edges)[panel] - 1
    mass = threshold * np.cosh(fine)
    energy = np.hypot(mass, momentum)
    measure = (
        chebyshev.chebval(position, series[:, panel], tensor=False) * threshold * mass / energy
    )
    measure *= (np.diff(cuts) * weights[:, None]).ravel()
    size = max(1, 2_000_000 // len(fine))
    parts = (omega[k : k + size, None] for k in range(0, len(omega), size))
    value = np.concatenate([np.einsum("wf,f->w", shape(w - energy), measure) for w in parts])
    scale = max(np.abs(value).max(), np.abs(measure).sum() / (high - low))
    return value, np.full(len(omega), scale)
