"""K(w, n), which takes the place of K(w) for any number n of replicas, in ball arithmetic.

    log K(w, n) = L(n − 1 − 2w),      L(y) = ∫₀^∞ dt/t [sinh yt / (2 sinh t sinh nt) − y/2nt]

It is the inverse of a double sine, with K(w, 1) = K(w), K(0, n) = 1/√n and two shift rules:

    K(w, n) = 2 sin(πw/n) K(w − 1, n)          K(w + n, n) = −2 sin(πw) K(w, n)

It has no pole or zero for −1 < Re w < n. Along the line Im t = π/(2 max(1, n)),

    L(y) = ∫ dt e^{yt} / (4t sinh t sinh nt) + iπ (y²/2 − (1 + n²)/6)/4n,

and there the trapezoid rule converges exponentially.
"""

from functools import lru_cache
from math import ceil, log, pi, sqrt
from typing import Any

from flint import acb, acb_mat, arb, ctx

from symff.domains.precision import working_precision
from symff.errors import LimitError

MOST_REPLICAS = 100  # and its inverse is the least
MOST_DIGITS = 300  # the number of nodes grows as the square of the digits
MOST_BITS = 1536  # which leaves those digits room for cancellation
MOST_SHIFTS = 20_000
SAFETY_BITS = 24  # cover ∫|integrand| along lines 0.9 of the way to its poles, for 1/100 ≤ n ≤ 100


def replica_kay(w: acb, n: arb) -> acb:
    """Return K(w, n) at any w, at FLINT's working precision."""
    short, long = (arb(1), n) if n.mid() >= 1 else (n, arb(1))
    shifts = round(float((w.real - (n - 1) / 2) / short))
    require_near(shifts)
    value = acb(1)
    for j in range(min(0, shifts), max(0, shifts)):
        sine = 2 * ((w + 1 - (j + 1) * short) / long).sin_pi()
        value = value * sine if shifts > 0 else value / sine
    return value * _logarithm(n - 1 - 2 * (w - shifts * short), n, long).exp()


def require_near(shifts: int) -> None:
    if abs(shifts) > MOST_SHIFTS:
        raise LimitError(f"with this n, a rapidity may lie at most {MOST_SHIFTS:,} sheets away")


def _logarithm(y: acb, n: arb, long: arb) -> acb:
    """Return L(y) for |Re y| ≤ min(1, n). The nodes form a square, so the sum is in FLINT."""
    if y.imag.mid() < 0:
        return _logarithm(y.conjugate(), n, long).conjugate()
    if ctx.prec > MOST_BITS:
        raise LimitError(f"with this number of replicas, values have at most {MOST_DIGITS} digits")
    bits = -(-ctx.prec // 64) * 64
    ratio = n / long**2
    first, step, weights = _rule(ratio.mid().man_exp(), bits)
    side = weights.nrows()
    rows = acb_mat([[(y / long * (first + step * side * j)).exp() for j in range(side)]])
    columns = acb_mat([[(y / long * step * j).exp()] for j in range(side)])
    error = arb(0, arb(2) ** -bits + ratio.rad() * 2**SAFETY_BITS)
    residue = acb(0, arb.pi()) * (y * y / 2 - (1 + n * n) / 6) / (4 * n)
    total: acb = (rows * weights * columns)[0, 0] + residue + acb(error, error)
    return total


@lru_cache(maxsize=16)
def _rule(ratio: tuple[Any, Any], bits: int) -> tuple[acb, arb, acb_mat]:
    """Return the first node, the step and the weights, in s = t max(1, n)."""
    depth = (bits + SAFETY_BITS) * log(2)
    step = arb(0.9 * pi**2 / depth)
    side = ceil(sqrt(2 * depth / float(step)))
    with working_precision(bits + SAFETY_BITS):
        slower = ratio[0] * arb(2) ** ratio[1]
        first = acb(-step * side**2 / 2, arb.pi() / 2)
        nodes = (first + step * j for j in range(side**2))
        weights = [step / (4 * s * s.sinh() * (slower * s).sinh()) for s in nodes]
    return first, step, acb_mat(side, side, weights)
