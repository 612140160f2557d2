"""FLINT's working precision: scoped, and raised until a ball is small enough."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from symff.errors import LimitError, SymffError

# FLINT keeps one precision for the whole process, so threads take turns.
_LOCK = threading.RLock()
SERIES_TERMS = 10  # FLINT silently cuts every series at `ctx.cap`, which a user may have lowered


def _new_lock() -> None:
    """A forked child would wait for ever on a lock that another thread held."""
    global _LOCK
    _LOCK = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_lock)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with balls of this many bits inside the block."""
    with _LOCK:
        saved = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, SERIES_TERMS
        try:
            yield
        finally:
            ctx.prec, ctx.cap = saved


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def real_ball(value: Fraction | int) -> arb:
    return arb(rational(value))


GUARD_BITS = 16
SPARE_BITS = 48  # what a few thousand operations lose, so that the first attempt usually does
MAX_WORKING_BITS = 2**22
MOST_BITS_LOST = 4096  # past this, a value that may be a hidden zero is left undecided


def attempt(compute: Callable[[], acb], bits: int, working: int, ceiling: int) -> acb | None:
    """Raise the precision from `working` until the ball has `bits` correct bits, or is exactly 0.

    None means that `ceiling` was not enough: the value is tiny, or a zero that balls cannot show.
    """
    wanted = bits + GUARD_BITS
    while True:
        with working_precision(working):
            value = compute()
            accuracy = value.rel_accuracy_bits()
        if value.is_finite() and (accuracy >= wanted or value.is_zero()):
            return value
        if working >= ceiling:
            return None
        working += wanted - accuracy + SPARE_BITS if 0 < accuracy < wanted else working


def refine(compute: Callable[[], acb], bits: int, expected_loss: int = 0) -> acb:
    """A ball with `bits` correct bits, for a value that is known not to be a hidden zero."""
    working = bits + GUARD_BITS + expected_loss + SPARE_BITS
    value = attempt(compute, bits, working, MAX_WORKING_BITS)
    if value is None:
        raise LimitError(f"this value loses more than {MAX_WORKING_BITS:,} bits to cancellation")
    return value


def decided(compute: Callable[[], acb], bits: int) -> acb:
    """`refine`, for a value that may be a hidden zero or pole."""
    value = attempt(compute, bits, bits + 64, 4 * bits + MOST_BITS_LOST)
    if value is None:
        raise SymffError("this value cannot be told from zero or from infinity")
    return value
