"""Rapidities held exactly, so that it is decidable whether one lies on a pole."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from math import pi
from numbers import Rational
from typing import Any

import mpmath
import numpy as np
from flint import acb, arb

from symff.algebra.balls import real_ball, working_precision
from symff.errors import InputError, LimitError
from symff.scattering.formulas import DECIMAL, read_decimal, read_formula

MAX_RAPIDITY = 100_000
SMALLEST_BITS = 40_000
ZERO = Fraction(0)


@dataclass(frozen=True)
class Rapidity:
    """real + i imag + iπ turns. The slacks bound the rounding of a floating-point input."""

    real: Fraction = ZERO
    imag: Fraction = ZERO
    turns: Fraction = ZERO
    real_slack: Fraction = ZERO
    imag_slack: Fraction = ZERO

    def __sub__(self, other: Rapidity) -> Rapidity:
        return Rapidity(
            self.real - other.real,
            self.imag - other.imag,
            self.turns - other.turns,
            self.real_slack + other.real_slack,
            self.imag_slack + other.imag_slack,
        )

    def __bool__(self) -> bool:
        return bool(self.real or self.imag or self.turns)

    def ball(self) -> acb:
        return acb(real_ball(self.real), real_ball(self.imag) + arb.pi() * real_ball(self.turns))

    def reduced(self, steps: int) -> tuple[int, Rapidity]:
        """The nearest multiple of iπ/steps, and what remains."""
        shift = round((float(self.imag) / pi + float(self.turns)) * steps)
        return shift, replace(self, turns=self.turns - Fraction(shift, steps))

    def _resolving_bits(self) -> int:
        return 128 + 2 * (self.imag.denominator * self.turns.denominator).bit_length()

    def smallness(self) -> int:
        """About −log₂|θ|, and 0 for θ = 0 or |θ| > 1."""
        if not self or abs(self.real) > 1:
            return 0
        if not self.imag:  # nothing can cancel
            size = abs(self.real) + abs(self.turns)
            return max(0, size.denominator.bit_length() - size.numerator.bit_length())
        with working_precision(self._resolving_bits()):
            mantissa, exponent = abs(self.ball()).mid().man_exp()
        return max(0, -int(exponent) - int(mantissa).bit_length())

    def is_rounded_zero(self) -> bool:
        if not self or abs(self.real) > self.real_slack:
            return not self
        with working_precision(self._resolving_bits()):
            far = abs(self.ball().imag) > real_ball(self.imag_slack)
        return not far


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
