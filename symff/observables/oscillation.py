"""∫ dμ (1 − cos Mt)/M² and ∫ dμ sin Mt/M², for times at which they oscillate many times.

The spectral density is smooth between thresholds. So it is expanded in Legendre polynomials on
panels that double in width, and each polynomial is integrated against the cosine exactly.
"""

from functools import partial
from math import pi

import numpy as np
from numpy.polynomial import legendre

from symff.domains.domain import Array
from symff.evaluation.pair_double import Reals
from symff.observables.channels import Channel
from symff.observables.quadrature import Quadrature, unit_rule
from symff.observables.spectral import beyond_doubles, highest_mass
from symff.observables.structure import on_shell

PANEL_RATIO = 2.5
MOST_ORDER = 26  # of a panel's polynomial, which then reaches double precision


def response_integral(times: Reals, *, odd: bool) -> Quadrature:
    """With the sine if `odd`."""
    return Quadrature(partial(_response, times, odd), _points, partial(_unseen, times))


def _wave(phases: Reals, odd: bool) -> Reals:
    return np.sin(phases) if odd else 2 * np.sin(phases / 2) ** 2


def _points(channel: Channel, nodes: int) -> float:
    return 2000 * float(nodes) ** (len(channel.state) - 2)


def _unseen(times: Reals, channel: Channel) -> Reals:
    """The cosine magnifies the rounding of the threshold by t."""
    return beyond_doubles(2, channel) + 4 * np.finfo(float).eps * channel.threshold * times


def _density(channel: Channel, above: Reals, nodes: int) -> Array:
    """dμ/dM / M², at M = threshold + above."""
    excess = above * (above + 2 * channel.threshold)
    values: Array = on_shell(channel, excess.ravel(), nodes)[0].reshape(above.shape)
    return values / ((2 * pi) ** 2 * (channel.threshold + above))


def _response(times: Reals, odd: bool, channel: Channel, nodes: int) -> tuple[Array, Reals]:
    """The integral, with the density as a Legendre series on each panel."""
    from scipy.special import spherical_jn

    threshold = channel.threshold
    order = min(5 + nodes // 2, MOST_ORDER)
    if len(channel.state) == 1:
        weight = channel.one_particle_weight() / threshold**2
        return weight * _wave(threshold * times, odd), np.full(len(times), abs(weight))
    # The first panel holds less than one oscillation, and M − threshold = u² there.
    first = min(1 / max(times.max(), 1), channel.pole_distance**2 / 8)
    (offsets, weights) = unit_rule(order)
    terms = _density(channel, first * offsets**2, nodes) * 2 * first * offsets * weights
    phases = np.outer(times, threshold + first * offsets**2)
    value = np.einsum("tn,n->t", _wave(phases, odd), terms)
    size = np.abs(terms).sum()
    count = int(np.log(highest_mass(2, channel, nodes) / first) / np.log(PANEL_RATIO)) + 1
    edges = first * PANEL_RATIO ** np.arange(count + 1)
    widths, degrees = np.diff(edges), np.arange(order)
    terms = _density(channel, edges[:-1, None] + np.outer(widths, offsets), nodes) * np.outer(
        widths, weights
    )
    series = np.einsum("pn,nd->pd", terms, legendre.legvander(2 * offsets - 1, order - 1)) * (
        2 * degrees + 1
    )
    for middle, width, coefficients in zip(
        threshold + edges[:-1] + widths / 2, widths, series, strict=True
    ):
        waves = spherical_jn(degrees, times[:, None] * width / 2) * np.cos(
            times[:, None] * middle + (degrees + odd) * pi / 2
        )
        value += (0 if odd else coefficients[0]) - np.einsum("td,d->t", waves, coefficients)
    return value, np.full(len(times), size + np.abs(terms).sum())
