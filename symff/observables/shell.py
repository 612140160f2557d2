"""A channel at a fixed invariant mass M:  S = (2π)² ∫ dμ δ(M′ − M) / M."""

from collections.abc import Callable
from itertools import combinations
from math import asinh, ceil

import numpy as np
from numpy.polynomial import chebyshev

from symff.domains.domain import CHUNK, Array, Reals
from symff.evaluation.double import Order
from symff.observables.channels import Channel
from symff.observables.quadrature import Rule, jacobi_rule, tensor_grid


def on_shell(channel: Channel, excess: Reals, nodes: int) -> Array:
    """Return S, and the same with |integrand|, at M² = threshold² + excess.

    M grows along each ray gaps = t × direction, so the δ fixes t and the directions remain.
    """
    free, most = len(channel.state) - 2, max(CHUNK // channel.copies, 64)
    result = np.zeros((2, len(excess)), dtype=channel.dtype)
    for order, count in channel.orders.items():
        for cube, weights in tensor_grid(_direction_rules(channel, order, nodes), most):
            left = np.vstack([np.ones(len(weights)), np.cumprod(1 - cube, axis=0)])
            directions = left * np.vstack([cube, np.ones(len(weights))])
            weights = 8 * np.pi**2 * count * weights * left[:-1].prod(axis=0)
            size = most // len(weights)
            for start in range(0, len(excess), size):
                part = excess[start : start + size]
                length, slope = _solve_rays(channel, order, directions, part)
                gaps = (directions[:, None] * length).reshape(free + 1, -1)
                density = channel.density(order, gaps).reshape(length.shape)
                terms = density * length**free / slope * weights
                result[:, start : start + size] += terms.sum(axis=1), np.abs(terms).sum(axis=1)
    return result


def _direction_rules(channel: Channel, order: Order, nodes: int) -> list[Rule]:
    """Each gap takes a share of what the earlier ones left. At a share of 0 its two particles
    meet, and at 1 all the later ones do."""
    rules = []
    for k in range(len(order) - 2):
        later = order[k + 1 :]
        meeting = sum(channel.zero_order(a, b) for a, b in combinations(later, 2))
        rules.append(
            jacobi_rule(
                nodes,
                channel.zero_order(*order[k : k + 2]),
                meeting + len(later) - 2,
            )
        )
    return rules


def _solve_rays(
    channel: Channel, order: Order, directions: Reals, excess: Reals
) -> tuple[Reals, Reals]:
    """Return t[frequency, direction] and d(M²)/dt there.

    Newton's method is applied to the gap that one pair would need for the same excess, which is
    nearly linear in t.
    """
    masses = channel.masses(order)
    pairs = [
        (4 * masses[i] * masses[j], directions[i:j].sum(axis=0) / 2)
        for i, j in combinations(range(len(order)), 2)
    ]
    # Σ product × sinh²(share × t) has the same two lowest orders as scale × sinh²(rate × t).
    second, fourth = (sum(product * share**n for product, share in pairs) for n in (2, 4))
    scale, rate = second**2 / fourth, np.sqrt(fourth / second)
    wanted = np.arcsinh(np.sqrt(excess[:, None] / scale))
    length = wanted / rate
    while True:
        value, slope, bend = np.zeros((3, *length.shape))
        for product, share in pairs:
            rise = np.expm1(length * (2 * share))
            fall = rise / (1 + rise)
            square = rise * fall  # 4 sinh²
            value += product / 4 * square
            slope += product / 2 * share * (rise + fall)
            bend += product * share**2 * square
        miss = np.arcsinh(np.sqrt(value / scale)) - wanted
        step = 2 * miss * np.sqrt(value) * np.sqrt(value + scale) / slope
        length = length - step
        if np.all(np.abs(step) <= 1e-8 * np.minimum(length, 1)):  # the next would be its square
            return length, slope - step * (bend + 2 * second)


class Shell:
    """S as a Chebyshev series in u, for M = threshold × cosh s with s = distance × sinh u < `end`.

    The singularities below the threshold then lie at Im u = π/2, however near they were. The
    degree grows with the rule, so the error of a sum covers that of the series.
    """

    def __init__(self, channel: Channel, end: float, nodes: int) -> None:
        self._channel, self._nodes = channel, nodes
        self._distance = channel.pole_distance / 2
        self._top = asinh(end / self._distance)
        self.count = ceil(12 + nodes * (0.2 + 0.3 * self._top))
        self._u = (chebyshev.chebpts1(self.count) + 1) * self._top / 2
        self._s = self._distance * np.sinh(self._u)

    def edges(self, step: float) -> Reals:
        """Return values of s from 0 to the end, at most `step` apart in u."""
        return self._distance * np.sinh(np.linspace(0, self._top, ceil(self._top / step) + 1))

    def _direct(self, s: Reals) -> Array:
        excess = (self._channel.threshold * np.sinh(s)) ** 2
        return on_shell(self._channel, excess, self._nodes)

    def _series(self, values: Array, degree: int) -> Callable[[Reals], Array]:
        """Return the series through these values, cut at a degree, as a function of s."""
        basis = chebyshev.chebvander(2 * self._u / self._top - 1, degree)
        coefficients = np.einsum("n,nd->d", values, basis) * 2 / self.count
        coefficients[0] /= 2
        return lambda s: chebyshev.chebval(
            2 * np.arcsinh(s / self._distance) / self._top - 1, coefficients
        )

    def weighted(self, weight: Callable[[Reals], Reals]) -> Callable[[Reals], Array]:
        """Return S × weight(s), with an error that is small beside its largest value."""
        return self._series(self._direct(self._s)[0] * weight(self._s), self.count - 1)

    def at(self, s: Reals) -> Array:
        """Return `on_shell` at these s, with an error that is small beside each value.

        S starts as a whole power of s, which is divided out, and so is a smooth fit to its size.
        """
        values, sizes = self._direct(self._s)
        if not np.all(sizes.real > np.finfo(float).tiny):
            return self._direct(s)
        logarithms, start = np.log(sizes.real), np.log(np.tanh(self._s))
        power = np.rint((logarithms[1] - logarithms[0]) / (start[1] - start[0]))
        fit = self._series(logarithms - power * start, self.count // 2)

        def scale(s: Reals) -> Array:
            return np.asarray(np.exp(fit(s) + power * np.log(np.tanh(s))))

        value = self._series(values / scale(self._s), self.count - 1)(s)
        return np.array([value * scale(s), scale(s)])


def shell_points(channel: Channel, nodes: int) -> float:
    """Return about how many points a `Shell` takes in each order."""
    return float(nodes) ** (len(channel.state) - 1)
