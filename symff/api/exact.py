"""Exact numbers."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, floor, lcm
from numbers import Integral, Rational
from typing import Any

import mpmath
import numpy as np
from mpmath.libmp import to_rational

from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import Node
from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Field, missing_values
from symff.errors import LimitError
from symff.evaluation.precision import to_complex, to_mpmath, wanted_bits
from symff.io.numbers import read_constant
from symff.io.parameters import read_value
from symff.operators.operator import LocalOperator
from symff.presentation.glossary import Glossary, Named, named_tree
from symff.presentation.printing import to_latex, to_text
from symff.presentation.sheet import Sheet
from symff.presentation.streams import for_stdout
from symff.scattering.smatrix import State
from symff.special.comparison import equals, order_against
from symff.special.constants import Constant
from symff.special.identities import add_constants, as_field_element
from symff.special.kay import constant_value

MAX_PARAMETER_BITS = 40_000
_EXACT_UFUNCS = {
    *("add", "subtract", "multiply", "divide", "power", "negative", "absolute", "conjugate"),
    *("equal", "not_equal", "less", "less_equal", "greater", "greater_equal"),
}


def constant_of(number: Exact) -> Constant:
    return number._constant


def read_exact(field: Field, value: Any) -> Constant:
    """From an `Exact`, an integer, a fraction, a SymPy number or a formula in text."""
    if isinstance(value, Exact):
        fits = field.base.order % constant_of(value).field.order == 0
        value = constant_of(value) if fits else value.as_expr()
    return read_constant(field, value)


def read_parameter(field: Field, value: Any) -> Constant:
    """`read_exact`, for a value that equations will be solved with."""
    constant = read_exact(field, value)
    if constant.value.height_bits() > MAX_PARAMETER_BITS:
        raise LimitError("an exact value may have at most 12,000 digits")
    return constant


def as_value(number: Any) -> Any:
    """Return a user's number in a form that an origin can keep: `Exact`, or in SymPy."""
    if isinstance(number, Exact):
        return number
    return read_value("a value", number, real=False, formulas=True)


def public_number(constant: Constant) -> Any:
    """Return an `Exact` number in a cyclotomic field, and a SymPy expression in any other."""
    if constant.field.is_cyclotomic:
        return Exact(constant)
    from symff.symbolic.to_sympy import constant_expression

    return constant_expression(constant)


def _add(first: Any, second: Any) -> Any:
    return add_constants(first, second) if isinstance(first, Constant) else first + second


def _subtract(first: Any, second: Any) -> Any:
    return _add(first, second * -1)


def _arithmetic(function: Callable[[Any, Any], Any], *, reflected: bool = False) -> Any:
    """A method of `Exact` for one binary operation."""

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
        if not isinstance(result, Constant):
            return result
        return self._like(result, other, function, reflected)

    return method


class Exact:
    """An exact number lies in a cyclotomic field, up to a square root, π and values of K.

    Arithmetic with integers, fractions and other `Exact` numbers stays exact, and ``==`` compares
    exactly, with SymPy numbers too. A sum that has no such form becomes a SymPy expression.
    Arithmetic with a float, a NumPy array or an mpmath number gives one.

    Its hash is that of the equal Python number. SymPy hashes by form, so an equal SymPy number has
    another hash: do not mix the two kinds in one set, or as the keys of one dictionary.

    >>> import symff
    >>> mass = symff.model("E8").masses["2"]
    >>> mass, mass**2 == mass + 1, round(float(mass), 6)
    ((1 + √5)/2, True, 1.618034)
    """

    __slots__ = ("_constant", "_named")

    def __init__(self, constant: Constant, named: Callable[[], Named] = dict) -> None:
        self._constant, self._named = constant, named

    def _tree(self) -> Node:
        """A form factor's constant prints in the N_ab, and so does what is computed from it."""
        constant, named = self._constant, self._named()
        if constant.k_powers and (plain := as_field_element(constant)) is not None:
            return named_tree(Constant(plain), {})
        if len({symbol for symbol, _ in named}) < len(named):  # those of two models
            named = {}
        inside = {(s, value.inside(constant.field)): n for (s, value), n in named.items()}
        return named_tree(constant, inside)

    def _like(self, constant: Constant, other: Any, function: Any, reflected: bool) -> Exact:
        """Return the result of a binary operation, with the N_ab that it holds."""
        if not constant.k_powers:
            return Exact(constant)
        sides = [self._named(), other._named() if isinstance(other, Exact) else {}]
        first, second = sides[::-1] if reflected else sides
        if function not in (operator.mul, operator.truediv):
            return Exact(constant, (first or second).copy)
        total, sign = Counter(first), 1 if function is operator.mul else -1
        total.update({key: sign * n for key, n in second.items()})
        return Exact(constant, {key: n for key, n in total.items() if n}.copy)

    def _operands(self, other: Any) -> tuple[Any, Any] | None:
        """Both numbers, in the kind that the result will have."""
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
        return read_exact(field, self), read_exact(field, other)

    __add__ = __radd__ = _arithmetic(_add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(_subtract)
    __rsub__ = _arithmetic(_subtract, reflected=True)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(operator.truediv, reflected=True)

    def __neg__(self) -> Exact:
        return Exact(self._constant * -1, self._named)

    def __abs__(self) -> Any:
        value = self._constant.value
        if value.is_real():
            return self * value.sign()
        modulus = Constant(value * value.conjugate()).sqrt()
        return Exact(self._constant * value.inverse() * modulus, self._named)

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, Integral):
            named = {key: n * int(exponent) for key, n in self._named().items() if exponent}
            return Exact(self._constant ** int(exponent), named.copy)
        if isinstance(exponent, float | complex | np.ndarray):
            return (self * 1.0) ** exponent
        if isinstance(exponent, mpmath.mpf | mpmath.mpc):
            return self.to_mpmath() ** exponent
        return self.as_expr() ** exponent

    def __rpow__(self, base: Any) -> Any:
        if isinstance(base, float | complex):
            return base ** (self * 1.0)
        if isinstance(base, mpmath.mpf | mpmath.mpc):
            return base ** self.to_mpmath()
        return base ** self.as_expr()

    def __pos__(self) -> Exact:
        return self

    def conjugate(self) -> Exact:
        """Return the complex conjugate."""
        return Exact(self._constant.conjugate(), self._named)

    @property
    def real(self) -> Exact:
        """Give the real part."""
        return Exact(replace(self._constant, value=self._constant.value.real()), self._named)

    @property
    def imag(self) -> Exact:
        """Give the imaginary part."""
        return Exact(self._constant * -self._constant.field.i, self._named).real

    def __floor__(self) -> int:
        """Exactly, however close the number is to a whole one."""
        mantissa, exponent = constant_value(self._constant, 64).real.mid().man_exp()
        bits = 64 + max(0, int(exponent) + mantissa.bit_length())
        mantissa, exponent = constant_value(self._constant, bits).real.mid().man_exp()
        nearest = round(int(mantissa) * Fraction(2) ** int(exponent))
        return nearest if self >= nearest else nearest - 1

    def __ceil__(self) -> int:
        return -floor(-self)

    def __int__(self) -> int:
        return floor(self) if self >= 0 else ceil(self)

    __trunc__ = __int__

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        """A double, unless objects are asked for."""
        if dtype is not None and np.dtype(dtype) == object:
            holder = np.empty((), dtype=object)
            holder[()] = self
            return holder
        return np.array(self * 1.0, dtype=dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's functions see a double, but its integers and object arrays stay exact."""
        others = [np.asarray(x) for x in inputs if not isinstance(x, Exact)]
        is_exact = all(x.dtype == object or (x.ndim == 0 and x.dtype.kind in "iu") for x in others)
        kind = object if is_exact and ufunc.__name__ in _EXACT_UFUNCS else None
        arrays = [x.__array__(kind) if isinstance(x, Exact) else x for x in inputs]
        return getattr(ufunc, method)(*arrays, **options)

    def _comparable(self, other: Any) -> Any:
        """The other number as a constant or in SymPy. A float stands for its binary value."""
        if isinstance(other, Exact):
            return other._constant
        if isinstance(other, complex | np.complexfloating | mpmath.mpc):
            real = self._comparable(other.real)
            imaginary = self._comparable(other.imag)
            if real is None or imaginary is None:
                return None
            return add_constants(real, imaginary * real.field.i)
        if isinstance(other, float | np.floating | mpmath.mpf):
            if not mpmath.isfinite(other):
                return None
            ratio = (
                to_rational(other._mpf_) if hasattr(other, "_mpf_") else other.as_integer_ratio()
            )
            other = Fraction(*map(int, ratio))
        if isinstance(other, Rational):
            return read_constant(self._constant.field, other)
        is_number = getattr(other, "is_number", False) and other.is_finite is not False
        return other if is_number and not _is_nan(other) else None

    def __eq__(self, other: Any) -> bool:
        number = self._comparable(other)
        return NotImplemented if number is None else equals(self._constant, number)

    def _order(self, other: Any) -> Any:
        """A number whose sign is that of self − other."""
        number = self._comparable(other)
        if not self._constant.value.is_real():
            raise TypeError("complex numbers have no order")
        return self - other if number is None else order_against(self._constant, number)

    def __hash__(self) -> int:
        value = as_field_element(self._constant)
        fraction = None if value is None else value.as_fraction()
        return hash(complex(self) if fraction is None else fraction)

    def __lt__(self, other: Any) -> bool:
        return bool(self._order(other) < 0)

    def __gt__(self, other: Any) -> bool:
        return bool(self._order(other) > 0)

    def __le__(self, other: Any) -> bool:
        return bool(self._order(other) <= 0)

    def __ge__(self, other: Any) -> bool:
        return bool(self._order(other) >= 0)

    def __bool__(self) -> bool:
        return bool(self._constant)

    def __complex__(self) -> complex:
        # With bits to spare, so that equal numbers round alike and have one hash.
        return to_complex(constant_value(self._constant, 128))

    def __float__(self) -> float:
        if not self._constant.value.is_real():
            raise TypeError("this number is not real; use complex()")
        return complex(self).real

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, specification: str) -> str:
        return format(self * 1.0, specification) if specification else repr(self)

    def to_mpmath(self) -> Any:
        """Return the value, correct to ``mp.dps``."""
        return to_mpmath(constant_value(self._constant, wanted_bits()), real_if_possible=True)

    def _mpmath_(self, prec: int, rounding: str) -> Any:
        return self.to_mpmath()

    def as_expr(self) -> Any:
        """Return the closed form in SymPy."""
        from symff.symbolic.to_sympy import to_sympy

        return to_sympy(constant_tree(self._constant))

    _sympy_ = as_expr

    def latex(self) -> str:
        """Return the closed form in LaTeX, for mathematics mode."""
        return to_latex(self._tree())

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __repr__(self) -> str:
        return for_stdout(to_text(self._tree()))


def _is_nan(expression: Any) -> bool:
    import sympy

    return expression is sympy.nan


class ExactFloat(float):
    """A float that keeps its closed form as `exact`."""

    exact: Exact


class ExactComplex(complex):
    """The same for a value that is not real."""

    exact: Exact


def with_closed_form(exact: Any) -> ExactFloat | ExactComplex:
    """The float or complex number nearest to an `Exact` or a SymPy number."""
    if names := sorted(symbol.name for symbol in getattr(exact, "free_symbols", ())):
        raise missing_values(names)
    value = complex(exact)
    number = ExactComplex(value) if value.imag else ExactFloat(value.real)
    number.exact = exact
    return number


def named_exact(operator: LocalOperator, state: State, constant: Constant) -> Any:
    """Return a constant of one state, which if it is `Exact` prints in the constants N_ab."""
    if not constant.field.is_cyclotomic:
        return public_number(constant)
    return Exact(constant, partial(_in_asymptotic_constants, operator, state, constant))


def _in_asymptotic_constants(operator: LocalOperator, state: State, constant: Constant) -> Named:
    return Glossary(operator, Sheet()).asymptotic_factors(constant, state)


def exact_sum(constants: Iterable[Constant]) -> Any:
    """An `Exact` number if the sum has that form, and otherwise a SymPy number."""
    return sum(map(public_number, constants))
