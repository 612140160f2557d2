"""Residues of a form factor, and its limits at infinity, written in SymPy."""

from math import factorial
from typing import Any

import sympy

from symff.algebra.limits import Remainder
from symff.operators.operator import LocalOperator
from symff.symbolic.expressions import assembled, rapidities
from symff.symbolic.products import ProductFunction


def residue_expression(expression: Any, theta: Any, point: Any) -> Any:
    """The residue in `theta`. Each pole is first written as a power of sinh, so that the rest is
    regular and needs only derivatives."""
    t = sympy.Dummy()
    moved = expression.xreplace({theta: point + t})
    moved = moved.replace(
        lambda e: isinstance(e, ProductFunction) and e.has(t),
        lambda function: function.without_pole_at(function.args[0].xreplace({t: 0})),
    )
    return sympy.expand_func(_residue_at_zero(moved, t))


def _residue_at_zero(expression: Any, t: Any) -> Any:
    """The principal part of the singular factors, against the derivatives of the others."""
    factors = sympy.Mul.make_args(expression)
    for k, factor in enumerate(factors):
        if factor.is_Add and _is_singular(factor, t):
            others = sympy.Mul(*factors[:k], *factors[k + 1 :])
            return sympy.Add(*(_residue_at_zero(term * others, t) for term in factor.args))
    singular = sympy.Mul(*(factor for factor in factors if _is_singular(factor, t)))
    regular = sympy.Mul(*(factor for factor in factors if not _is_singular(factor, t)))
    principal = sympy.expand_mul(singular.series(t, 0, 0).removeO())
    order = 0 if principal == 0 else -principal.leadterm(t)[1]
    return sympy.Add(
        *(
            principal.coeff(t, -1 - k) * regular.diff(t, k).xreplace({t: 0}) / factorial(k)
            for k in range(order)
        )
    )


def _is_singular(factor: Any, t: Any) -> bool:
    return bool(factor.xreplace({t: 0}).has(sympy.zoo, sympy.nan))


def limit_expression(operator: LocalOperator, limit: Remainder, count: int, place: int) -> Any:
    """Write what is left of `count` particles once one has gone to infinity."""
    thetas = [theta for k, theta in enumerate(rapidities(count)) if k != place]
    return assembled(operator, limit.particles, limit.parts, thetas)
