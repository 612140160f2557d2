"""The sum over the copies for a pair of particles, continued to a real number n > 1 of them.

With s(z) = F^A(θ + 2πiz) F^B(θ − 2πiz), the sum of s(j) over 0 ≤ j < n is

    Σ_{|j| < n/2} s(j) − ∫ dy s(n/2 + iy) sin πn / (cosh 2πy − cos πn).

No pole of s is crossed on the way to n = 1, where the two kinematic ones pinch the line.
"""

from fractions import Fraction
from math import log, pi, sin
from typing import Any

import numpy as np

from symff.axioms.sector import Sector
from symff.domains.domain import Reals
from symff.errors import InputError
from symff.evaluation.double import DoubleFormFactor, Order
from symff.evaluation.pair_double import pair_function
from symff.special.products import SineProduct

LEAST_EXCESS = 1e-6  # of n over 1, below which doubles do not resolve that pinch
REACH = 7.0  # in y, where the kernel has fallen below double precision
PANEL_RATIO = 3.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def is_continued(first: Sector, second: Sector) -> bool:
    """Whether a correlator of these sectors sums over a number of copies that is not whole."""
    return first.is_twist and second.is_twist and not first.has_whole_copies


def require_continuable(n: Fraction | int) -> None:
    if n < 1 + LEAST_EXCESS:
        raise InputError(
            f"the sum over copies between two twist fields is known for n > 1 + {LEAST_EXCESS:g}; "
            "below n = 1 the kinematic poles add terms that symff does not have"
        )


def line_term(
    incoming: DoubleFormFactor, outgoing: DoubleFormFactor, order: Order, gaps: Reals
) -> Any:
    """Return the integral over y at each gap, without the constants and the growth."""
    n = Fraction(incoming.ansatz.sector.copies)
    conjugate = tuple(incoming.smatrix.antiparticles[a] for a in order)
    product = incoming.ansatz.pairs[order[0], order[1]]  # crossing gives F^B its conjugate
    offset = float(n - 2 * round(n / 2))  # from the nearest even number
    values = []
    for chunk in np.array_split(gaps.ravel(), gaps.size // 64 + 1):
        y, weights = _panels(chunk / (2 * pi), min(abs(offset), float(n - 1), 1) / 2)
        kernel = -sin(pi * offset) / (2 * np.sinh(pi * y) ** 2 + 2 * sin(pi * offset / 2) ** 2)
        centre, move = chunk[:, None] / float(n), 2 * pi * y / float(n)
        first = _half_way(incoming, order, product, centre, -move)
        second = _half_way(outgoing, conjugate, product, centre, move, side=-1)
        values.append((weights * kernel * first * second).sum(axis=1))
    return np.concatenate(values).astype(complex).reshape(gaps.shape)


def _panels(peaks: Reals, width: float) -> tuple[Reals, Reals]:
    """Return nodes and weights [peak, node], on panels that widen away from y = 0 and ±peak."""
    steps = width * PANEL_RATIO ** np.arange(log(REACH / width, PANEL_RATIO) + 1)
    steps = np.concatenate([-steps, [0], steps])
    edges = np.concatenate([side * peaks[:, None] + steps for side in (-1, 0, 1)], axis=1)
    edges = np.sort(np.clip(edges, -REACH, REACH), axis=1)[:, :, None]
    halves = np.diff(edges, axis=1) / 2
    nodes = edges[:, :-1] + halves * (1 + _NODES)
    return nodes.reshape(len(peaks), -1), (halves * _WEIGHTS).reshape(len(peaks), -1)


def _half_way(
    source: DoubleFormFactor,
    order: Order,
    product: SineProduct,
    centre: Reals,
    move: Reals,
    side: int = 1,
) -> Any:
    """Return F at θ/n = centre + move + iπ side, over its constant and its growth at the centre."""
    x = centre + move

    pair = pair_function(product.shifted(product.divisions)).at_real(x)
    ratios = -np.exp(-x.reshape(1, -1).astype(np.longdouble))
    slope, growth = source.slopes(order)[0], float(product.growth)
    scale = np.exp((slope * move + growth * (np.abs(x) - x)).astype(np.longdouble))
    value = source.scaled_numerator(order, ratios).reshape(x.shape) * scale
    return value * np.exp(1j * pi * side * (slope - growth)) * (pair if side > 0 else pair.conj())
