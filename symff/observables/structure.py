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
MANY_FREQUENCIES, MANY_PARTICLES = 200, 4  # past both, a sharp channel is interpolated too
MOST_NODES = 22  # of a panel
INTERPOLATION_FLOOR = 1e-10  # relative; errors of up to 2e-11 were seen with that many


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
    return error + (INTERPOLATION_FLOOR if _is_interpolated(len(omega), channel) else 0)


def _no_rounding(channel: Channel) -> float:
    return 0.0


def _points(frequencies: int, channel: Channel, nodes: int) -> float:
    if _is_interpolated(frequencies, channel):
        frequencies = min(frequencies, SMOOTH_POINTS)
    return frequencies * float(nodes) ** (len(channel.state) - 2)


class _Panels:
    """Polynomials of s, where M = threshold × cosh s. Up to a power of s, S is smooth in it."""

    def __init__(self, channel: Channel, end: float, count: int) -> None:
        edges = [0.0]
        while edges[-1] < end:
            edges.append(edges[-1] + min(max(channel.pole_distance, edges[-1]) / 2, 1.0))
        self.edges, self._local = np.array(edges), chebyshev.chebpts1(count)
        self.nodes = self.edges[:-1] + np.diff(self.edges) * (self._local[:, None] + 1) / 2
        self.excess = (channel.threshold * np.sinh(self.nodes.ravel())) ** 2

    def interpolate(self, values: Array, s: Reals) -> Array:
        """From values[node, panel]."""
        series = chebyshev.chebfit(self._local, values, len(values) - 1)
        edges = self.edges
        panel = np.clip(np.searchsorted(edges, s) - 1, 0, len(edges) - 2)
        position = 2 * (s - edges[panel]) / np.diff(edges)[panel] - 1
        found: Array = chebyshev.chebval(position, series[:, panel], tensor=False)
        return found


def _sharp(omega: Reals, momentum: float, channel: Channel, nodes: int) -> tuple[Array, Reals]:
    edge = np.hypot(channel.threshold, momentum)
    result = np.zeros((2, len(omega)), dtype=channel.dtype)
    above = omega > edge
    method = _interpolated if _is_interpolated(int(above.sum()), channel) else on_shell
    result[:, above] = method(channel, (omega[above] - edge) * (omega[above] + edge), nodes)
    return result[0], result[1].real


def _is_interpolated(frequencies: int, channel: Channel) -> bool:
    if channel.is_dear:
        return frequencies > MANY_FREQUENCIES / 2
    return frequencies > MANY_FREQUENCIES and len(channel.state) >= MANY_PARTICLES


def _interpolated(channel: Channel, excess: Reals, nodes: int) -> Array:
    """`on_shell`, from fewer values. The degree grows with the rule, so the error covers it."""
    s = np.arcsinh(np.sqrt(excess) / channel.threshold)
    panels = _Panels(channel, s.max(), min(2 + nodes, MOST_NODES))
    values = on_shell(channel, panels.excess, nodes).reshape(2, *panels.nodes.shape)
    # S starts as a whole power of s. Without that, it keeps its relative accuracy at the edge.
    sizes = np.maximum(values[1, :2, 0].real, np.finfo(float).tiny)
    power = np.rint(np.diff(np.log(sizes)) / np.diff(np.log(panels.nodes[:2, 0])))
    smooth = (row / np.tanh(panels.nodes) ** power for row in values)
    value, size = (panels.interpolate(row, s) * np.tanh(s) ** power for row in smooth)
    return np.array([value, np.abs(size)])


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
    """Interpolate S dM, and convolve that."""
    threshold = channel.threshold
    edge = np.hypot(channel.threshold, momentum)

    def to_s(energy: Reals) -> Reals:
        excess = np.maximum(energy - edge, 0) * (energy + edge)
        s: Reals = np.arcsinh(np.sqrt(np.abs(excess)) / threshold)
        return s

    # Past the frequencies asked for, only the tail of a Lorentzian matters, and it falls as e^−3s.
    low = omega.min() - 8 * shape.width
    high = max(omega.max(), edge) + 8 * shape.width
    top = float(to_s(np.array(high)))
    end = top + (min(2 + nodes / 3, 12) if shape.name == "lorentzian" else 0)
    count = min(4 + nodes // 2, MOST_NODES)
    panels = _Panels(channel, end, count)
    smooth = on_shell(channel, panels.excess, nodes)[0].reshape(panels.nodes.shape)

    outside = 8 * shape.width * (2.0 ** np.arange(1, 40) - 1)
    marks = np.concatenate([np.arange(low, high, shape.width), low - outside, high + outside])
    cuts = np.union1d(panels.edges, np.minimum(to_s(marks), panels.edges[-1]))
    offsets, weights = unit_rule(count)
    fine = (cuts[:-1] + np.diff(cuts) * offsets[:, None]).ravel()
    mass = threshold * np.cosh(fine)
    energy = np.hypot(mass, momentum)
    measure = panels.interpolate(smooth * np.sinh(panels.nodes), fine) * threshold * mass / energy
    measure *= (np.diff(cuts) * weights[:, None]).ravel()
    size = max(1, 2_000_000 // len(fine))
    parts = (omega[k : k + size, None] for k in range(0, len(omega), size))
    value = np.concatenate([np.einsum("wf,f->w", shape(w - energy), measure) for w in parts])
    scale = max(np.abs(value).max(), np.abs(measure).sum() / (high - low))
    return value, np.full(len(omega), scale)
