"""Ball arithmetic at a scoped precision."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

# FLINT keeps one precision for the whole process, so threads take turns.
_LOCK = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    with _LOCK:
        saved = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = saved


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def real_ball(value: Fraction | int) -> arb:
    return arb(rational(value))


GUARD_BITS = 16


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
