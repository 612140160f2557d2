"""Between FLINT's balls and mpmath's numbers. Guard digits are handled here alone."""

from collections.abc import Callable
from typing import Any

import mpmath
from flint import acb, arb

from symff.algebra.balls import working_precision
from symff.errors import LimitError

MAX_DIGITS = 10_000
GUARD_BITS = 16


def wanted_bits() -> int:
    if mpmath.mp.dps > MAX_DIGITS:
        raise LimitError(f"mp.dps = {mpmath.mp.dps:,} is past the limit of {MAX_DIGITS:,} digits")
    return int(mpmath.mp.prec)


def refine(compute: Callable[[], acb], bits: int, expected_loss: int = 0) -> acb:
    """Raise the working precision until the ball has `bits` correct bits.

    A ball that still contains zero far past the expected loss is taken to be zero.
    """
    wanted = bits + GUARD_BITS
    working = wanted + expected_loss + 48
    ceiling = 64 * working
    while True:
        with working_precision(working):
            value = compute()
            accuracy = value.rel_accuracy_bits()
            if accuracy >= wanted or value.is_zero():
                return value
            if working > ceiling:
                return acb(0) if value.is_finite() else value
        working += wanted - accuracy + 32 if accuracy > 0 else working


def _real(ball: arb) -> Any:
    if ball.contains(0):
        return mpmath.mpf(0)
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mpf((int(mantissa), int(exponent)))


def to_mpmath(ball: acb, *, real_if_possible: bool = False) -> Any:
    """Rounded to mp.prec. A part that cannot be told from zero is zero."""
    real, imaginary = _real(ball.real), _real(ball.imag)
    return real if real_if_possible and not imaginary else mpmath.mpc(real, imaginary)
