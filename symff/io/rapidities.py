"""Rapidities as users give them: text, or Python, NumPy, mpmath and SymPy numbers."""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from numbers import Rational
from typing import Any

import mpmath
import numpy as np

from symff.domains.precision import attempt
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError, LimitError
from symff.evaluation.rapidity import ZERO, Rapidity
from symff.io.numbers import DECIMAL, read_decimal, read_formula
from symff.runtime.integers import shown
from symff.special.from_sympy import has_infinity

MAX_RAPIDITY = 100_000
SMALLEST_BITS = 40_000  # 2^−40000 is about 1e-12000
LARGEST_BITS = 64
DOUBLE_BITS = 53
ROUNDINGS = 8
IRRATIONAL_BITS = 200  # added in whole steps, so that √2 is rounded alike in 1 + √2 and in √2


def read_rapidity(value: Any, bits: int | None = None) -> Rapidity:
    """From a Python, NumPy, mpmath or SymPy number, or text such as "0.9" or "2i*pi/3".

    An irrational number is rounded far beyond `bits`, which is by default mpmath's precision.
    """
    rapidity = _read(value, bits or mpmath.mp.prec)
    if max(abs(rapidity.real), abs(rapidity.imag), abs(rapidity.turns) * 3) > MAX_RAPIDITY:
        raise _too_large()
    return rapidity


def _too_large() -> LimitError:
    return LimitError(f"a rapidity must be zero, or from 1e-12000 to {MAX_RAPIDITY:,} in size")


def _read(value: Any, bits: int) -> Rapidity:
    """Decimals and fractions are exact; a floating-point number also keeps its rounding."""
    if np.ma.is_masked(value):
        raise InputError("a rapidity is masked; F.numpy takes masked arrays")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, str):
        if re.fullmatch(f"[-+]?{DECIMAL}", value):
            return Rapidity(read_decimal(value))
        stand_ins: dict[Any, Any] = {}
        return _symbolic(read_formula(value, stand_ins), bits, stand_ins)
    if isinstance(value, Rational):
        return Rapidity(Fraction(int(value.numerator), int(value.denominator)))
    if hasattr(value, "free_symbols"):
        return _symbolic(value, bits, {})
    if hasattr(value, "_sympy_"):
        return _symbolic(value._sympy_(), bits, {})
    if isinstance(value, float | complex | np.inexact):
        if not np.isfinite(value):
            raise InputError(f"a rapidity must be finite, not {value}")
        real, imaginary = (Fraction(*part.as_integer_ratio()) for part in (value.real, value.imag))
        return _rounded(real, imaginary, max(DOUBLE_BITS, np.finfo(type(value.real)).nmant + 1))
    try:
        number = mpmath.mpmathify(value)
    except (TypeError, AttributeError):
        hint = "; F.numpy takes arrays" if isinstance(value, list | tuple | np.ndarray) else ""
        raise InputError(f"a rapidity must be a number, not {shown(value)}{hint}") from None
    if not mpmath.isfinite(number):
        raise InputError(f"a rapidity must be finite, not {number}")
    real, imaginary = (
        _dyadic((-1) ** sign * int(mantissa), exponent)
        for sign, mantissa, exponent, _ in (number.real._mpf_, number.imag._mpf_)
    )
    return _rounded(real, imaginary, mpmath.mp.prec)


def _dyadic(mantissa: int, exponent: int) -> Fraction:
    if mantissa and not -SMALLEST_BITS < exponent + mantissa.bit_length() < LARGEST_BITS:
        raise _too_large()
    return mantissa * Fraction(2) ** exponent


def _rounded(real: Fraction, imaginary: Fraction, bits: int) -> Rapidity:
    """A floating-point number, which a few roundings may have moved off what it stands for."""
    rounding = Fraction(ROUNDINGS, 2**bits)
    return Rapidity(real, imaginary, ZERO, abs(real) * rounding, abs(imaginary) * rounding)


def _symbolic(expression: Any, bits: int, stand_ins: Mapping[Any, Any]) -> Rapidity:
    """Rational multiples of 1, i and iπ stay exact."""
    import sympy

    if expression.free_symbols - set(stand_ins) or has_infinity(expression):
        raise InputError(f"a rapidity must be a finite number, not {shown(expression)}")
    # Terms can cancel to about as many bits as it takes to write the numbers in them.
    written = sum(n.p.bit_length() + n.q.bit_length() for n in expression.atoms(sympy.Rational))
    working_bits = 4 * bits + IRRATIONAL_BITS * (1 + written // IRRATIONAL_BITS)
    total = Rapidity()
    for term in sympy.Add.make_args(sympy.expand_mul(expression)):
        for unit, part in ((1, "real"), (sympy.I, "imag"), (sympy.I * sympy.pi, "turns")):
            ratio = term / unit
            if ratio.is_Rational:
                total += Rapidity(**{part: Fraction(ratio.p, ratio.q)})
                break
        else:
            total += _irrational(term, working_bits, stand_ins)
    return total


def _irrational(term: Any, bits: int, stand_ins: Mapping[Any, Any]) -> Rapidity:
    """Rounded to this many bits, which the rapidity remembers as its slack."""
    import sympy

    ball = attempt(partial(ball_of, term, stand_ins), bits, bits + 64, 16 * bits)
    if ball is None:
        raise InputError(
            f"{shown(term.xreplace(stand_ins))} cannot be told from zero or from infinity"
        )
    real, imaginary = (
        ZERO if part.contains(0) else _dyadic(*map(int, part.mid().man_exp()))
        for part in (ball.real, ball.imag)
    )
    return _rounded(real, imaginary, min((f._prec for f in term.atoms(sympy.Float)), default=bits))
