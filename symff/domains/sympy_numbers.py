"""SymPy's numbers as balls and as fractions."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial, reduce
from operator import add, mul
from typing import Any

from flint import acb, arb, ctx, fmpq

from symff.domains.precision import refine, working_precision
from symff.errors import InputError
from symff.runtime.integers import shown

NEARBY_BITS = 1024
_BALL_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "gamma")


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
    if hasattr(expression, "ball_at"):  # one of symff's own functions
        own: acb = expression.ball_at(*map(part, expression.args))
        return own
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


def nearby_fraction(number: Any) -> Fraction:
    """A real SymPy number itself if it is rational, and otherwise rounded to many bits."""
    if number.is_Rational:
        return Fraction(number.p, number.q)
    with working_precision(NEARBY_BITS):
        mantissa, exponent = ball_of(number).real.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def as_typed(number: Any) -> Any:
    """Return the simple fraction that a float stands for, and any other SymPy number as it is."""
    if number.is_Rational and number.q > 2**40 and number.q.bit_count() == 1:
        simple = number.limit_denominator(10**7)
        return simple if simple.p / simple.q == number.p / number.q else number
    return number
