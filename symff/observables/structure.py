"""The continuum of the dynamical structure factor: S = (2π)² ∫ dμ δ(√(ω² − q²) − M) / M."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from symff.domains.domain import Array, Reals
from symff.observables.channels import Channel
from symff.observables.quadrature import Quadrature, unit_rule
from symff.observables.shell import Shell, on_shell, shell_points

MAX_WIDTHS = 20_000  # in the range of frequencies
MANY_PARTICLES = 4  # from here on, a sharp channel is interpolated if that takes fewer values
MOST_NODES = 22  # on each piece of a convolution
INTERPOLATION_FLOOR = 1e-10  # relative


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
        return Quadrature(partial(_sharp, omega, momentum), partial(_points, omega), rounding)
    broadened = partial(_broadened, omega, momentum, shape)
    return Quadrature(broadened, shell_points, _no_rounding)


def _rounded_edge(omega: Reals, momentum: float, channel: Channel) -> Reals:
    """S starts as a power of ω − edge, below n²/2, which magnifies the rounding of the edge."""
    edge = np.hypot(channel.threshold, momentum)
    distance = np.where(omega > edge, omega - edge, np.inf)
    error: Reals = len(channel.state) ** 2 * np.finfo(float).eps * edge / distance
    return error + (INTERPOLATION_FLOOR if _may_interpolate(channel) else 0)


def _no_rounding(channel: Channel) -> float:
    return 0.0


def _points(omega: Reals, channel: Channel, nodes: int) -> float:
    points = int((omega > channel.threshold).sum()) * float(nodes) ** (len(channel.state) - 2)
    return min(points, shell_points(channel, nodes)) if _may_interpolate(channel) else points


def _sharp(omega: Reals, momentum: float, channel: Channel, nodes: int) -> tuple[Array, Reals]:
    edge = np.hypot(channel.threshold, momentum)
    result = np.zeros((2, len(omega)), dtype=channel.dtype)
    above = omega > edge
    if above.any():
        excess = (omega[above] - edge) * (omega[above] + edge)
        s = np.arcsinh(np.sqrt(excess) / channel.threshold)
        if _may_interpolate(channel) and (shell := Shell(channel, s.max(), nodes)).count < len(s):
            result[:, above] = shell.at(s)
        else:
            result[:, above] = on_shell(channel, excess, nodes)
    return result[0], result[1].real


def _may_interpolate(channel: Channel) -> bool:
    return channel.is_dear or len(channel.state) >= MANY_PARTICLES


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
    shell = Shell(channel, end, nodes)
    smooth = shell.weighted(lambda s: np.tanh(s) / np.cosh(s))

    outside = 8 * shape.width * (2.0 ** np.arange(1, 40) - 1)
    marks = np.concatenate([np.arange(low, high, shape.width), low - outside, high + outside])
    cuts = np.union1d(shell.edges(0.25), np.minimum(to_s(marks), end))
    offsets, weights = unit_rule(min(4 + nodes // 2, MOST_NODES))
    fine = (cuts[:-1] + np.diff(cuts) * offsets[:, None]).ravel()
    mass = threshold * np.cosh(fine)
    energy = np.hypot(mass, momentum)
    measure = smooth(fine) * np.cosh(fine) ** 2 * threshold * mass / energy
    measure *= (np.diff(cuts) * weights[:, None]).ravel()
    size = max(1, 2_000_000 // len(fine))
    parts = (omega[k : k + size, None] for k in range(0, len(omega), size))
    value = np.concatenate([np.einsum("wf,f->w", shape(w - energy), measure) for w in parts])
    scale = max(np.abs(value).max(), np.abs(measure).sum() / (high - low))
    return value, np.full(len(omega), scale)
