"""Rapidities as users give them: text, or Python, NumPy, mpmath and SymPy numbers."""

import re
from fractions import Fraction
from numbers import Rational
from typing import Any

import mpmath
import numpy as np

from symff.errors import InputError, LimitError
from symff.evaluation.rapidity import ZERO, Rapidity
from symff.io.numbers import DECIMAL, read_decimal, read_formula

MAX_RAPIDITY = 100_000


SMALLEST_BITS = 40_000


def read_rapidity(value: Any) -> Rapidity:
    """From a Python, NumPy, mpmath or SymPy number, or text such as "0.9" or "2i*pi/3"."""
    rapidity = _read(value)
    if max(abs(rapidity.real), abs(rapidity.imag), abs(rapidity.turns) * 3) > MAX_RAPIDITY:
        raise _too_large()
    return rapidity


def _too_large() -> LimitError:
    return LimitError(f"a rapidity must be zero, or from 1e-12000 to {MAX_RAPIDITY:,} in size")


def _read(value: Any) -> Rapidity:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str):
        if re.fullmatch(f"[-+]?{DECIMAL}", value):
            return Rapidity(read_decimal(value))
        return _symbolic(read_formula(value))
    if isinstance(value, Rational):
        return Rapidity(Fraction(int(value.numerator), int(value.denominator)))
    if hasattr(value, "free_symbols"):
        return _symbolic(value)
    if isinstance(value, float | complex | np.inexact):
        with mpmath.workprec(53):
            return _binary(mpmath.mpmathify(complex(value)), 53)
    try:
        return _binary(mpmath.mpmathify(value), mpmath.mp.prec)
    except (TypeError, AttributeError):
        hint = "; F.numpy takes arrays" if isinstance(value, list | tuple | np.ndarray) else ""
        raise InputError(f"a rapidity must be a number, not {value!r:.60}{hint}") from None


def _binary(number: Any, bits: int) -> Rapidity:
    if not mpmath.isfinite(number):
        raise InputError(f"a rapidity must be finite, not {number}")
    parts = []
    for part in (number.real, number.imag):
        sign, mantissa, exponent, length = part._mpf_
        if mantissa and not -SMALLEST_BITS < exponent + length < 64:
            raise _too_large()
        parts.append((-1) ** sign * int(mantissa) * Fraction(2) ** exponent)
    rounding = Fraction(8, 2**bits)
    return Rapidity(parts[0], parts[1], ZERO, abs(parts[0]) * rounding, abs(parts[1]) * rounding)


def _symbolic(expression: Any) -> Rapidity:
    import sympy

    if expression.free_symbols or not expression.is_finite:
        raise InputError(f"a rapidity must be a finite number, not {expression}")
    total = Rapidity()
    for term in sympy.Add.make_args(sympy.expand_mul(expression)):
        for unit, part in ((1, "real"), (sympy.I, "imag"), (sympy.I * sympy.pi, "turns")):
            ratio = -term / unit
            if ratio.is_Rational:
                total -= Rapidity(**{part: Fraction(ratio.p, ratio.q)})
                break
        else:
            bits = 4 * mpmath.mp.prec + 200
            with mpmath.workprec(bits):
                number = mpmath.mpmathify((-term).evalf(mpmath.mp.dps))
            total -= _binary(number, min((f._prec for f in term.atoms(sympy.Float)), default=bits))
    return total
