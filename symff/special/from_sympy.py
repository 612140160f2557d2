"""SymPy's exact numbers as constants over a cyclotomic field."""

from fractions import Fraction
from functools import reduce
from math import lcm
from operator import add, mul
from typing import Any

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.errors import InputError
from symff.special.constants import Constant


def to_constant(field: CyclotomicField, expression: Any) -> Constant:
    """A SymPy number that is an element of the field, times a square root and a power of π."""
    try:
        return _convert(field, expression)
    except ArithmeticError:
        raise InputError(
            f"{str(expression)[:80]} is not an exact number of Q(ζ_{field.order}) or the square "
            f"root of one: angles must be multiples of π/{field.order // 2}, and floats are refused"
        ) from None


def _convert(field: CyclotomicField, expression: Any) -> Constant:
    import sympy

    if expression.is_Rational:
        return Constant(field(Fraction(expression.p, expression.q)))
    if expression in (sympy.I, sympy.pi):
        return Constant(field.i) if expression == sympy.I else Constant(field.one, pi=1)
    if expression.is_Add:
        total: Constant = reduce(add, (_convert(field, term) for term in expression.args))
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


def _circular(field: CyclotomicField, call: Any) -> Cyclotomic:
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
