"""Ball arithmetic at a scoped precision."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import arb, ctx, fmpq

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
