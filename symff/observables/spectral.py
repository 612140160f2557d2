"""Integrals of a channel against a function of its invariant mass M."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from symff.domains.domain import Array, Reals
from symff.errors import InputError
from symff.evaluation.double import Order
from symff.observables.channels import Channel
from symff.observables.quadrature import Quadrature, gap_rule, grid_blocks, tensor_grid

MAX_SPREAD = 600.0  # of all the rapidities, so that e^spread is a double
LEAST_DEPTH = 20  # e-folds of decay within that spread, below which a sum is refused
TAIL_MARGIN = 100  # for an integrand that still rises at moderate gaps
NO_BEND = 1e3  # a power of M is smooth at large gaps, so nodes may spread out freely
BESSEL_BEND = 3.0  # K₀ falls off within a few units of gap, wherever that happens
PANEL_WIDTH = 0.5  # in log M
PANEL_NODES = 14  # which give K₀ to double precision on such a panel


def _grid_points(channel: Channel, nodes: int) -> float:
    """Counted as scattered points of the same cost."""
    return float(nodes) ** (len(channel.state) - 1) * channel.grid_work / channel.work


def _depth(nodes: int) -> float:
    """The tail is cut where it has fallen by e^−depth, in step with the error of the rule.

    The depth never stops growing, so that a tail that was underrated shows as a change.
    """
    return min(6 + 1.15 * nodes, 30 + 3 * nodes**0.5)


def _measure(
    channel: Channel, nodes: int, reaches: Callable[[Order], Reals], bend: float
) -> Iterator[tuple[Reals, Reals]]:
    """Chunks of M − threshold and the weights of dμ."""
    for order, count in channel.orders.items():
        limits = np.minimum(reaches(order), MAX_SPREAD / len(order))
        rules = [gap_rule(nodes, reach, channel.pole_distance, bend) for reach in limits]
        for gaps, weights in grid_blocks(rules, channel.copies) if rules else tensor_grid(rules):
            excess = channel.excess(order, gaps)
            above = excess / (channel.threshold + np.sqrt(channel.threshold**2 + excess))
            yield above.ravel(), (count * weights * channel.density(order, gaps)).ravel()


def require_decay(channels: Sequence[Channel], power: float) -> None:
    """Refuse a channel whose ∫ dμ / M^power does not converge within the range of doubles."""
    for channel in channels:
        if channel.vanishes or len(channel.state) < 2:
            continue
        for order in channel.orders:
            rate = power / 2 - channel.slopes(order).max()
            if rate * MAX_SPREAD / len(order) < LEAST_DEPTH:
                state = channel.smatrix.describe(channel.state)
                fault = "diverges" if rate <= 0 else "converges too slowly"
                raise InputError(f"this sum does not apply: the channel {state} {fault}")


def inverse_power(power: float) -> Quadrature:
    """∫ dμ / M^power."""
    return Quadrature(partial(_inverse_power, power), _grid_points, partial(beyond_doubles, power))


def _reaches(power: float, depth: float, channel: Channel, order: Order) -> Reals:
    """The gaps at which the integrand has fallen by e^−depth. M² nears left × right × e^gap."""
    left = np.cumsum(channel.masses(order))[:-1]
    delay = power / 2 * np.log(channel.threshold**2 / (left * (channel.threshold - left)))
    return (depth + delay) / (power / 2 - channel.slopes(order))


def highest_mass(power: float, channel: Channel, nodes: int) -> float:
    """Where ∫ dμ/M^power is cut off, in step with a rule of so many nodes."""
    reach = max(_reaches(power, _depth(nodes), channel, order).max() for order in channel.orders)
    return float(channel.threshold * np.exp(min(reach, MAX_SPREAD / len(channel.state)) / 2))


def beyond_doubles(power: float, channel: Channel) -> float:
    """The share of the integral that lies past the largest spread."""
    if len(channel.state) < 2:
        return 0.0
    shares = (
        np.exp(
            (power / 2 - channel.slopes(order))
            * (_reaches(power, 0, channel, order) - MAX_SPREAD / len(order))
        )
        for order in channel.orders
    )
    return TAIL_MARGIN * max(float(share.sum()) for share in shares)


def _inverse_power(power: float, channel: Channel, nodes: int) -> tuple[Array, Reals]:
    total = np.zeros(1, dtype=channel.dtype)
    size = np.zeros(1)
    reaches = partial(_reaches, power, _depth(nodes), channel)
    for above, weights in _measure(channel, nodes, reaches, bend=NO_BEND):
        terms = weights * (channel.threshold + above) ** -power
        total += terms.sum()
        size += np.abs(terms).sum()
    return total, size


def _bessel(spin: float, argument: Reals) -> Reals:
    """2 K_s."""
    from scipy.special import k0, kv  # slow to import, and most commands never need it

    values: Reals = np.asarray(kv(spin, argument) if spin else k0(argument), dtype=float)
    return 2 * values


def _bessel_slope(spin: float, argument: Reals) -> Reals:
    """x d/dx of 2 K_s(x)."""
    return -argument * (_bessel(spin - 1, argument) + _bessel(spin + 1, argument)) / 2


def bessel_kernel(distances: Reals, *, with_slopes: bool = False) -> Quadrature:
    """∫ dμ 2 K_s(M r), where s is the sum of the two spins; then r d/dr of it, if asked."""
    rounding = partial(_rounded_mass, np.tile(distances, 1 + with_slopes))
    return Quadrature(_BesselKernel(distances, with_slopes), _grid_points, rounding)


def _rounded_mass(distances: Reals, channel: Channel) -> Reals:
    """K₀(Mr) magnifies the rounding of M by Mr."""
    return 4 * np.finfo(float).eps * channel.threshold * distances


class _BesselKernel:
    """Projects the measure onto polynomials in log M, so that more distances cost little."""

    def __init__(self, distances: Reals, with_slopes: bool) -> None:
        self.distances, self._with_slopes = distances, with_slopes
        self._offset = min(1 / distances.max(), 1.0)
        self._panel = lru_cache(maxsize=128)(self._expand_kernel)

    def __reduce__(self) -> tuple[type, tuple[Reals, bool]]:
        return _BesselKernel, (self.distances, self._with_slopes)

    def _kernel(self, spin: float, masses: Any) -> Reals:
        """[mass, distance]."""
        functions = (_bessel, _bessel_slope) if self._with_slopes else (_bessel,)
        return np.hstack([f(spin, np.outer(masses, self.distances)) for f in functions])

    def __call__(self, channel: Channel, nodes: int) -> tuple[Array, Reals]:
        threshold = channel.threshold
        if len(channel.state) == 1:
            value = self._kernel(channel.spin, threshold)[0] * channel.one_particle_weight()
            return value, np.abs(value)
        highest = _depth(nodes) / self.distances.min()

        def reaches(order: Order) -> Reals:
            left = np.cumsum(channel.masses(order))[:-1]
            excess = highest * (highest + 2 * threshold)
            gaps: Reals = 2 * np.arcsinh(np.sqrt(excess / (4 * left * (threshold - left))))
            return gaps

        panels = int(np.log1p(highest / self._offset) / PANEL_WIDTH) + 1
        parts: list[Any] = (
            [np.abs, np.real] if channel.dtype is float else [np.abs, np.real, np.imag]
        )
        moments = np.zeros((len(parts), panels, PANEL_NODES))
        for above, weights in _measure(channel, nodes, reaches, bend=BESSEL_BEND):
            position = np.log1p(above / self._offset) / PANEL_WIDTH
            kept = position < panels
            panel = position[kept].astype(np.intp)
            basis = chebyshev.chebvander(2 * (position[kept] - panel) - 1, PANEL_NODES - 1)
            for row, part in zip(moments, parts, strict=True):
                signed = part(weights[kept])
                for degree in range(PANEL_NODES):
                    row[:, degree] += np.bincount(panel, signed * basis[:, degree], panels)
        totals = np.zeros((len(parts), len(self.distances) * (1 + self._with_slopes)))
        for k in range(panels):
            totals += np.einsum("ad,dr->ar", moments[:, k], self._panel(channel.spin, threshold, k))
        value = totals[1] if channel.dtype is float else totals[1] + 1j * totals[2]
        return value, np.abs(totals[0])

    def _expand_kernel(self, spin: float, threshold: float, panel: int) -> Reals:
        """The Chebyshev coefficients of 2 K_s(M r) on one panel."""
        nodes = chebyshev.chebpts1(PANEL_NODES)
        above = self._offset * np.expm1((panel + (nodes + 1) / 2) * PANEL_WIDTH)
        values = self._kernel(spin, threshold + above)
        transform = chebyshev.chebvander(nodes, PANEL_NODES - 1).T * 2 / PANEL_NODES
        transform[0] /= 2
        coefficients: Reals = np.einsum("dn,nr->dr", transform, values)
        return coefficients
