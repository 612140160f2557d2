"""SymPy's exact numbers as constants over a cyclotomic field, and as balls."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial, reduce
from math import lcm
from operator import add, mul
from typing import Any

from flint import acb, arb, ctx, fmpq

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.precision import refine
from symff.errors import InputError
from symff.runtime.integers import shown
from symff.special.constants import Constant
from symff.special.identities import add_constants
from symff.special.kay import kay
from symff.special.products import SineProduct

_BALL_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "gamma")


def to_constant(field: CyclotomicField, expression: Any) -> Constant:
    """A SymPy number that is an element of the field, times a square root and a power of π."""
    try:
        return _convert(field, expression)
    except ArithmeticError:
        raise InputError(
            f"{shown(expression, 80)} is not an exact number of Q(ζ_{field.order}) or the square "
            f"root of one: angles must be multiples of π/{field.order // 2}, and floats are refused"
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
        return SineProduct.of(field.order // 4, k_powers=[(int(index), 1)]).leading()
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


def ball_of(expression: Any, stand_ins: Mapping[Any, Any] | None = None) -> acb:
    """A SymPy number at FLINT's working precision. SymPy's own `evalf` changes mpmath's precision
    for a moment, which other threads would see, so it is the last resort.

    `stand_ins` gives the numbers that some symbols stand for.
    """
    import sympy

    if stand_ins and expression in stand_ins:
        return ball_of(stand_ins[expression], stand_ins)
    part = partial(ball_of, stand_ins=stand_ins)
    if expression.is_Rational or expression.is_Float:
        exact = sympy.Rational(expression)
        return acb(fmpq(exact.p, exact.q))
    if expression.is_Add or expression.is_Mul:
        return reduce(add if expression.is_Add else mul, map(part, expression.args))
    if expression.is_Pow:
        base, exponent = expression.args
        return part(base) ** (int(exponent) if exponent.is_Integer else part(exponent))
    if expression == sympy.pi:
        return acb.pi()
    if expression == sympy.I:
        return acb(0, 1)
    if expression == sympy.E:
        return acb(1).exp()
    if expression == sympy.GoldenRatio:
        return (1 + acb(5).sqrt()) / 2
    if _is_kay(expression):
        return kay(part(expression.args[0]))
    name = expression.func.__name__
    if name in _BALL_FUNCTIONS:
        value: acb = getattr(part(expression.args[0]), name)()
        return value
    return _by_evalf(expression)


def _by_evalf(expression: Any) -> acb:
    try:
        parts = expression.evalf(ctx.dps + 10, strict=True).as_real_imag()
    except ArithmeticError:
        return acb("nan")
    if not all(part.is_Rational or part.is_Float for part in parts):
        raise InputError(f"{shown(expression)} has no numerical value")
    value = ball_of(parts[0]) + acb(0, 1) * ball_of(parts[1])
    error = arb(0, abs(value).upper() * arb(2) ** -ctx.prec)
    return value + acb(error, error)


def sympy_float(expression: Any) -> float:
    """A real SymPy number that is not zero."""
    return float(refine(partial(ball_of, expression), 53).real)
