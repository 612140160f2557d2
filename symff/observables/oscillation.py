"""∫ dμ (1 − cos Mt)/M² and ∫ dμ sin Mt/M², for times at which they oscillate many times.

A channel's spectral density is smooth. So it is expanded in Legendre polynomials on panels that
grow in width, and each polynomial is integrated against the cosine exactly.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from math import ceil, floor, log, pi
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from symff.domains.domain import Array, Reals
from symff.observables.channels import Channel
from symff.observables.quadrature import Quadrature, unit_rule
from symff.observables.shell import Shell, shell_points
from symff.observables.spectral import beyond_doubles, highest_mass

PANEL_RATIO = 2.5
ORDER = 26  # of a panel's polynomial, which then reaches double precision


def response_integral(times: Reals, *, odd: bool) -> Quadrature:
    """Return the quadrature with 1 − cos Mt, or with the sine if `odd`."""
    return Quadrature(_Response(times, odd), shell_points, partial(_unseen, times))


def _wave(phases: Reals, odd: bool) -> Reals:
    return np.sin(phases) if odd else 2 * np.sin(phases / 2) ** 2


def _unseen(times: Reals, channel: Channel) -> Reals:
    """The cosine magnifies the rounding of the threshold by t."""
    return beyond_doubles(2, channel) + 4 * np.finfo(float).eps * channel.threshold * times


class _Response:
    """All channels have the same panels of M − threshold, so they share the Bessel functions."""

    def __init__(self, times: Reals, odd: bool) -> None:
        self._times, self._odd = times, odd
        self._panel = lru_cache(maxsize=64)(self._transforms)

    def __reduce__(self) -> tuple[type, tuple[Reals, bool]]:
        return _Response, (self._times, self._odd)

    def _transforms(self, panel: int) -> Array:
        """Return [time, degree]: each Legendre polynomial's mean of e^{it(M − threshold)}."""
        from scipy.special import spherical_jn

        low, high = PANEL_RATIO**panel, PANEL_RATIO ** (panel + 1)
        times, degrees = self._times[:, None], np.arange(ORDER)
        waves = np.exp(0.5j * times * (high + low)) * 1j**degrees
        return np.asarray(spherical_jn(degrees, times * (high - low) / 2) * waves)

    def __call__(self, channel: Channel, nodes: int) -> tuple[Array, Reals]:
        threshold, times, odd = channel.threshold, self._times, self._odd
        if len(channel.state) == 1:
            weight = channel.one_particle_weight() / threshold**2
            return weight * _wave(threshold * times, odd), np.full(len(times), abs(weight))
        # Below the panels lies less than one oscillation, and M − threshold = u² there.
        small = min(1 / max(times.max(), 1), channel.pole_distance**2 / 8)
        top = highest_mass(2, channel, nodes)
        panels = range(floor(log(small, PANEL_RATIO)), ceil(log(top, PANEL_RATIO)))
        edges = PANEL_RATIO ** np.arange(panels.start, panels.stop + 1.0)
        density = _density(channel, edges[-1], nodes)
        offsets, weights = unit_rule(ORDER)
        near = density(edges[0] * offsets**2) * 2 * edges[0] * offsets * weights
        phases = np.outer(times, threshold + edges[0] * offsets**2)
        value = np.einsum("tn,n->t", _wave(phases, odd), near)
        widths = np.diff(edges)
        terms = density(edges[:-1, None] + np.outer(widths, offsets)) * np.outer(widths, weights)
        basis = legendre.legvander(2 * offsets - 1, ORDER - 1) * (2 * np.arange(ORDER) + 1)
        series = np.einsum("pn,nd->pd", terms, basis)
        for unit, part in [(1, series.real), (1j, series.imag)][: 1 + np.iscomplexobj(series)]:
            each = (self._panel(k) @ own for k, own in zip(panels, part + 0j, strict=True))
            waves = np.exp(1j * threshold * times) * sum(each)
            value = value + unit * (waves.imag if odd else part[:, 0].sum() - waves.real)
        return value, np.full(len(times), np.abs(near).sum() + np.abs(terms).sum())


def _density(channel: Channel, highest: float, nodes: int) -> Callable[[Reals], Array]:
    """Return dμ/dM / M², as a function of M − threshold up to the `highest`."""
    threshold = channel.threshold

    def to_s(above: Any) -> Any:
        return 2 * np.arcsinh(np.sqrt(above / (2 * threshold)))

    per_s = Shell(channel, to_s(highest), nodes).weighted(np.tanh)
    return lambda above: per_s(to_s(above)) / ((2 * pi) ** 2 * threshold * np.sinh(to_s(above)))
