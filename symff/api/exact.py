"""Exact numbers."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational
from typing import Any

import mpmath

from symff.domains.cyclotomic import CyclotomicField, cyclotomic_field
from symff.errors import InputError
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.numbers import read_formula
from symff.presentation.constant_form import constant_tree
from symff.presentation.printing import to_latex, to_text
from symff.special.constants import Constant
from symff.special.from_sympy import to_constant
from symff.special.kay import constant_value


def read_constant(field: CyclotomicField, value: Any) -> Constant:
    """From an `Exact`, an integer, a fraction, a SymPy number or a formula in text."""
    if isinstance(value, Exact) and field.order % value._constant.value.field.order == 0:
        return (
            value._constant
            if value._constant.value.field is field
            else value._constant.mapped(field)
        )
    if isinstance(value, Rational):
        return Constant(field(Fraction(int(value.numerator), int(value.denominator))))
    if isinstance(value, str | Exact) or hasattr(value, "free_symbols"):
        formula = read_formula(value) if isinstance(value, str) else value
        return to_constant(field, formula.as_expr())
    raise InputError(
        f"{value!r:.40} is not exact: give an integer, a Fraction, a SymPy number or text like "
        '"sqrt(3)/2"'
    )


def _arithmetic(function: Callable[[Any, Any], Any], *, reflected: bool = False) -> Any:
    def method(self: Exact, other: Any) -> Any:
        try:
            operands = self._operands(other)
            if operands is None:
                return NotImplemented
            result = function(*(operands[::-1] if reflected else operands))
        except ZeroDivisionError:
            raise
        except ArithmeticError:  # the two have different transcendental parts
            operands = self.as_expr(), other.as_expr() if isinstance(other, Exact) else other
            result = function(*(operands[::-1] if reflected else operands))
        return Exact(result) if isinstance(result, Constant) else result

    return method


class Exact:
    """An element of a cyclotomic field, perhaps times a square root, π and values of K.

    Arithmetic with integers, fractions and other `Exact` numbers stays exact, and ``==`` compares
    exactly, with SymPy numbers too. A sum that has no such form becomes a SymPy expression.
    Arithmetic with a float or an mpmath number gives one.

    >>> import symff
    >>> mass = symff.model("E8").masses["2"]
    >>> mass, mass**2 == mass + 1, round(float(mass), 6)
    ((1 + √5)/2, True, 1.618034)
    """

    __slots__ = ("_constant",)

    def __init__(self, constant: Constant) -> None:
        self._constant = constant

    def _operands(self, other: Any) -> tuple[Any, Any] | None:
        if isinstance(other, float | complex):
            value = complex(self)
            return (value if value.imag else value.real), other
        if isinstance(other, mpmath.mpf | mpmath.mpc):
            return self.to_mpmath(), other
        field = self._constant.value.field
        if isinstance(other, Exact):
            field = cyclotomic_field(lcm(field.order, other._constant.value.field.order))
        elif not isinstance(other, Rational):
            return (self.as_expr(), other) if hasattr(other, "free_symbols") else None
        return read_constant(field, self), read_constant(field, other)

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(lambda a, b: a + b * -1)
    __rsub__ = _arithmetic(lambda a, b: a + b * -1, reflected=True)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(operator.truediv, reflected=True)

    def __neg__(self) -> Exact:
        return Exact(self._constant * -1)

    def __abs__(self) -> Any:
        value = self._constant.value
        if value.is_real():
            return self * value.sign()
        return Exact(self._constant * value.inverse() * Constant(value * value.conjugate()).sqrt())

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, int):
            return Exact(self._constant**exponent)
        return (self * 1.0 if isinstance(exponent, float) else self.as_expr()) ** exponent

    def __eq__(self, other: Any) -> bool:
        if hasattr(other, "free_symbols") and not isinstance(other, Rational):
            try:
                other = Exact(read_constant(self._constant.value.field, other))
            except InputError:
                return bool(self.as_expr() == other)
        if isinstance(other, float) and isfinite(other):  # as a Fraction compares with one
            other = Fraction(other)
        if not isinstance(other, Exact | Rational):
            return NotImplemented
        difference = self - other
        return isinstance(difference, Exact) and not difference

    def __hash__(self) -> int:
        value = self._constant.in_field()
        fraction = None if value is None else value.as_fraction()
        return hash(complex(self) if fraction is None else fraction)

    def __lt__(self, other: Any) -> bool:
        return _sign(self - other) < 0

    def __gt__(self, other: Any) -> bool:
        return _sign(self - other) > 0

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __bool__(self) -> bool:
        return bool(self._constant)

    def __complex__(self) -> complex:
        with mpmath.workprec(53):
            return complex(self.to_mpmath())

    def __float__(self) -> float:
        if not self._constant.value.is_real():
            raise TypeError("this number is not real; use complex()")
        return complex(self).real

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, specification: str) -> str:
        return format(self * 1.0, specification) if specification else repr(self)

    def to_mpmath(self) -> Any:
        """The value, correct to ``mp.dps``."""
        return to_mpmath(constant_value(self._constant, wanted_bits()), real_if_possible=True)

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        return self.to_mpmath()

    def as_expr(self) -> Any:
        """The closed form in SymPy."""
        from symff.presentation.to_sympy import to_sympy

        return to_sympy(constant_tree(self._constant))

    _sympy_ = as_expr

    def latex(self) -> str:
        """The closed form, for mathematics mode."""
        return to_latex(constant_tree(self._constant))

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __repr__(self) -> str:
        return to_text(constant_tree(self._constant))


def _sign(value: Any) -> int:
    if not isinstance(value, Exact):
        return bool(value > 0) - bool(value < 0)
    if not value._constant.value.is_real():
        raise TypeError("complex numbers have no order")
    return value._constant.value.sign()


class ExactFloat(float):
    """A float that keeps its closed form as `exact`."""

    exact: Exact


class ExactComplex(complex):
    """The same for a value that is not real."""

    exact: Exact


def with_closed_form(constant: Constant) -> ExactFloat | ExactComplex:
    exact = Exact(constant)
    number = ExactFloat(exact) if constant.value.is_real() else ExactComplex(exact)
    number.exact = exact
    return number
