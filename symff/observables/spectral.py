"""Integrals of a channel against a function of its invariant mass M."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

import numpy as np
from numpy.polynomial import chebyshev

from symff.errors import InputError
from symff.evaluation.double import Order
from symff.evaluation.pair_double import Reals
from symff.observables.channels import Channel
from symff.observables.quadrature import Integral, gap_rule, tensor_grid

MAX_SPREAD = 600.0  # of all the rapidities, so that e^spread is a double
PANEL_WIDTH = 0.5
PANEL_NODES = 14


def _grid_points(channel: Channel, nodes: int) -> float:
    return float(nodes) ** (len(channel.state) - 1)


def _depth(nodes: int) -> float:
    """The tail is cut where it has fallen by e^−depth, in step with the error of the rule."""
    return min(6 + 1.15 * nodes, 42)


def _measure(
    channel: Channel, nodes: int, reaches: Callable[[Order], Reals], bend: float
) -> Iterator[tuple[Reals, Reals]]:
    """Chunks of M − threshold and the weights of dμ."""
    for order in channel.orders:
        limits = np.minimum(reaches(order), MAX_SPREAD / len(order))
        rules = [gap_rule(nodes, reach, channel.pole_distance, bend) for reach in limits]
        for gaps, weights in tensor_grid(rules):
            excess = channel.excess(order, gaps)
            above = excess / (channel.threshold + np.sqrt(channel.threshold**2 + excess))
            yield above, weights * channel.density(order, gaps)


def inverse_power(channels: Sequence[Channel], power: float) -> Integral:
    """∫ dμ / M^power."""
    for channel in channels:
        for order in () if channel.vanishes or len(channel.state) < 2 else channel.orders:
            rate = power / 2 - channel.slopes(order).max()
            if rate * MAX_SPREAD / len(order) < 20:
                state = channel.smatrix.describe(channel.state)
                fault = "diverges" if rate <= 0 else "converges too slowly"
                raise InputError(f"this sum does not apply: the channel {state} {fault}")
    return Integral(partial(_inverse_power, power), _grid_points)


def _inverse_power(power: float, channel: Channel, nodes: int) -> tuple[Reals, Reals]:
    def reaches(order: Order) -> Reals:
        return _depth(nodes) / (power / 2 - channel.slopes(order))

    total = np.zeros(2)
    for above, weights in _measure(channel, nodes, reaches, bend=1e3):
        terms = weights * (channel.threshold + above) ** -power
        total += terms.sum(), np.abs(terms).sum()
    return total[:1], total[1:]


def _two_k0(argument: Reals) -> Reals:
    from scipy.special import k0  # slow to import, and most commands never need it

    return 2 * k0(argument)


def bessel_kernel(distances: Reals) -> Integral:
    """∫ dμ 2 K₀(M r)."""
    return Integral(_BesselKernel(distances), _grid_points)


class _BesselKernel:
    """Projects the measure onto polynomials in log M, so that more distances cost little."""

    def __init__(self, distances: Reals) -> None:
        self.distances = distances
        self._offset = min(1 / distances.max(), 1.0)
        self._panel = lru_cache(maxsize=128)(self._expand_kernel)

    def __reduce__(self) -> tuple[type, tuple[Reals]]:
        return _BesselKernel, (self.distances,)

    def __call__(self, channel: Channel, nodes: int) -> tuple[Reals, Reals]:
        threshold = channel.threshold
        if len(channel.state) == 1:
            value = _two_k0(threshold * self.distances) * channel.one_particle_weight()
            return value, np.abs(value)
        highest = _depth(nodes) / self.distances.min()

        def reaches(order: Order) -> Reals:
            left = np.cumsum(channel.masses(order))[:-1]
            excess = highest * (highest + 2 * threshold)
            gaps: Reals = 2 * np.arcsinh(np.sqrt(excess / (4 * left * (threshold - left))))
            return gaps

        panels = int(np.log1p(highest / self._offset) / PANEL_WIDTH) + 1
        moments = np.zeros((2, panels, PANEL_NODES))
        for above, weights in _measure(channel, nodes, reaches, bend=3.0):
            position = np.log1p(above / self._offset) / PANEL_WIDTH
            kept = position < panels
            panel = position[kept].astype(np.intp)
            basis = chebyshev.chebvander(2 * (position[kept] - panel) - 1, PANEL_NODES - 1)
            for row, signed in zip(moments, (weights[kept], np.abs(weights[kept])), strict=True):
                for degree in range(PANEL_NODES):
                    row[:, degree] += np.bincount(panel, signed * basis[:, degree], panels)
        value, size = sum(
            (
                np.einsum("ad,dr->ar", moments[:, k], self._panel(threshold, k))
                for k in range(panels)
            ),
            np.zeros((2, len(self.distances))),
        )
        return value, np.abs(size)

    def _expand_kernel(self, threshold: float, panel: int) -> Reals:
        """The Chebyshev coefficients of 2 K₀(M r) on one panel."""
        nodes = chebyshev.chebpts1(PANEL_NODES)
        above = self._offset * np.expm1((panel + (nodes + 1) / 2) * PANEL_WIDTH)
        values = _two_k0(np.outer(threshold + above, self.distances))
        transform = chebyshev.chebvander(nodes, PANEL_NODES - 1).T * 2 / PANEL_NODES
        transform[0] /= 2
        coefficients: Reals = np.einsum("dn,nr->dr", transform, values)
        return coefficients
