"""SymPy's exact numbers as constants over a cyclotomic field, and as balls."""

from fractions import Fraction
from functools import reduce
from math import lcm
from operator import mul
from typing import Any

from symff.domains.cyclotomic import CyclotomicField
from symff.domains.field import Element, Field
from symff.errors import InputError
from symff.runtime.integers import shown
from symff.special.constants import Constant
from symff.special.identities import add_constants
from symff.special.products import SineProduct


def to_constant(field: Field, expression: Any) -> Constant:
    """Read a SymPy number that is cyclotomic, times a square root and a power of π."""
    base = field.base
    try:
        return _convert(base, expression).inside(field)
    except ArithmeticError:
        raise InputError(
            f"{shown(expression, 80)} is not an exact number of Q(ζ_{base.order}) or the square "
            f"root of one: angles must be multiples of π/{base.order // 2}, and floats are refused"
        ) from None


def has_infinity(expression: Any) -> bool:
    """Whether a SymPy expression holds an infinity of any kind, or NaN."""
    import sympy

    return bool(expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo))


def _is_kay(expression: Any) -> bool:
    return bool(getattr(expression, "is_kay", False))


def _convert(field: CyclotomicField, expression: Any) -> Constant:
    """Raises ArithmeticError for a number of any other form."""
    import sympy

    if expression.is_Rational:
        return Constant(field(Fraction(expression.p, expression.q)))
    if expression in (sympy.I, sympy.pi):
        return Constant(field.i) if expression == sympy.I else Constant(field.one, pi=1)
    if expression == sympy.GoldenRatio:
        return _convert(field, (1 + sympy.sqrt(5)) / 2)
    if _is_kay(expression):
        index = expression.args[0] * field.order / 2
        if not (index.is_Integer and abs(index) < field.order // 2):
            raise ArithmeticError
        return SineProduct.of(field, k_powers=[(int(index), 1)]).leading()
    if expression.is_Add:
        total: Constant = reduce(add_constants, (_convert(field, term) for term in expression.args))
        return total
    if expression.func in (sympy.sin, sympy.cos, sympy.tan, sympy.exp):
        return Constant(_circular(field, expression))
    if not (expression.is_Mul or expression.is_Pow):
        raise ArithmeticError
    whole, radicals = Constant(field.one), []
    for factor in sympy.Mul.make_args(expression):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if exponent.is_Integer:
            whole *= _convert(field, base) ** int(exponent)
        elif exponent.is_Rational and exponent.q == 2 and _is_kay(base):
            whole *= _convert(field, base).sqrt() ** exponent.p
        elif exponent.is_Rational and exponent.q in (2, 4, 8) and base.is_positive:
            radicals.append((_convert(field, base), exponent))
        else:
            raise ArithmeticError
    # SymPy splits roots of products, and the pieces may leave the field; join them again.
    degree = lcm(*(exponent.q for _, exponent in radicals))
    root = reduce(mul, (b ** int(e * degree) for b, e in radicals), Constant(field.one))
    for _ in range(degree.bit_length() - 1):
        root = Constant(root.to_field()).sqrt()
    return whole * root


def _circular(field: CyclotomicField, call: Any) -> Element:
    import sympy

    angle = call.args[0] / sympy.I if call.func == sympy.exp else call.args[0]
    power = angle / (2 * sympy.pi) * field.order
    if not power.is_Integer:
        raise ArithmeticError
    k = int(power)
    if call.func == sympy.exp:
        return field.root(k)
    if call.func == sympy.tan:
        return field.two_sin(k) / field.two_cos(k)
    return (field.two_sin(k) if call.func == sympy.sin else field.two_cos(k)) / 2
