"""From FLINT's balls to mpmath's numbers. mpmath's precision is read here, and never set."""

from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb
from mpmath import libmp

from symff.errors import LimitError

MAX_DIGITS = 10_000


def wanted_bits() -> int:
    """mpmath's precision, if it is within the limit."""
    if mpmath.mp.dps > MAX_DIGITS:
        raise LimitError(f"mp.dps = {mpmath.mp.dps:,} is past the limit of {MAX_DIGITS:,} digits")
    return int(mpmath.mp.prec)


def bits_for(digits: int) -> int:
    return int(libmp.dps_to_prec(digits))


def _rounded(ball: arb, bits: int) -> Any:
    """mpmath's raw form. A ball that cannot be told from zero is zero."""
    if ball.contains(0):
        return libmp.fzero
    mantissa, exponent = ball.mid().man_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent), bits, libmp.round_nearest)


def to_mpmath(ball: acb, *, real_if_possible: bool = False, bits: int | None = None) -> Any:
    """Rounded to `bits`, or to mp.prec."""
    real, imaginary = (_rounded(part, bits or mpmath.mp.prec) for part in (ball.real, ball.imag))
    if real_if_possible and imaginary == libmp.fzero:
        return mpmath.mp.make_mpf(real)
    return mpmath.mp.make_mpc((real, imaginary))


def to_complex(ball: acb) -> complex:
    """Rounded to doubles."""
    return complex(*(0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag)))


def decimal_parts(ball: acb, digits: int) -> tuple[str, str]:
    """The real and imaginary parts as text; a zero is "0.0"."""
    bits = bits_for(digits + 5)
    return (
        libmp.to_str(_rounded(ball.real, bits), digits),
        libmp.to_str(_rounded(ball.imag, bits), digits),
    )


def to_extended(ball: acb) -> Any:
    """Rounded to NumPy's extended precision."""
    high = to_complex(ball)
    return np.clongdouble(high) + to_complex(ball - high)


def extended(value: Fraction) -> Any:
    """Round a fraction to NumPy's extended precision."""
    high = float(value)
    return np.longdouble(high) + float(value - Fraction(high))
