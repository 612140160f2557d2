"""Between FLINT's balls and mpmath's numbers. Guard digits are handled here alone."""

from typing import Any

import mpmath
from flint import acb, arb

from symff.errors import LimitError

MAX_DIGITS = 10_000


def wanted_bits() -> int:
    if mpmath.mp.dps > MAX_DIGITS:
        raise LimitError(f"mp.dps = {mpmath.mp.dps:,} is past the limit of {MAX_DIGITS:,} digits")
    return int(mpmath.mp.prec)


def _real(ball: arb) -> Any:
    if ball.contains(0):
        return mpmath.mpf(0)
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mpf((int(mantissa), int(exponent)))


def to_mpmath(ball: acb, *, real_if_possible: bool = False) -> Any:
    """Rounded to mp.prec. A part that cannot be told from zero is zero."""
    real, imaginary = _real(ball.real), _real(ball.imag)
    return real if real_if_possible and not imaginary else mpmath.mpc(real, imaginary)
