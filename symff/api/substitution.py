"""Applying exact formulas to whatever kind of values a user gives."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Number, Rational
from typing import Any

from symff.api.exact import Exact, read_constant
from symff.domains.cyclotomic import CyclotomicField
from symff.errors import InputError
from symff.io.numbers import read_formula
from symff.presentation.formulas import polynomial_tree
from symff.presentation.tree import Symbol
from symff.solvers.points import Embed
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaRing

Function = Callable[[Embed, list[Any]], Any]  # a polynomial, given a way to embed its coefficients


def evaluate_over(field: CyclotomicField, values: Sequence[Any], function: Function) -> Any:
    """Exact for field elements; expanded for polynomials in symbols; else in the values' kind."""
    values = [read_formula(value) if isinstance(value, str) else value for value in values]
    for value in values:
        if not (isinstance(value, Exact | Number) or hasattr(value, "free_symbols")):
            raise InputError(f"expected a number or a SymPy expression, not {value!r:.40}")
    symbols = sorted({s for v in values for s in getattr(v, "free_symbols", ())}, key=str)
    with suppress(InputError, ArithmeticError):
        if symbols:
            return _in_symbols(field, values, function, symbols)
        numbers = [read_constant(field, value).to_field() for value in values]
        return Exact(Constant(function(lambda c: c, numbers)))
    symbolic = any(hasattr(v, "free_symbols") and not isinstance(v, Rational) for v in values)
    lower = Exact.as_expr if symbolic else Exact.to_mpmath
    lowered = [lower(value) if isinstance(value, Exact) else value for value in values]
    return function(lambda c: lower(Exact(Constant(c))), lowered)


def _in_symbols(
    field: CyclotomicField, values: Sequence[Any], function: Function, symbols: list[Any]
) -> Any:
    """Collecting terms in the field gives equal polynomials one form, which SymPy cannot do."""
    import sympy

    from symff.presentation.to_sympy import to_sympy

    ring, arguments = SigmaRing(field, (1,) * len(symbols)), []
    for value in values:
        expression = value.as_expr() if isinstance(value, Exact) else sympy.S.One * value
        if not expression.is_polynomial(*symbols):
            raise ArithmeticError
        terms = sympy.Poly(expression, *symbols).as_dict().items()
        arguments.append(ring.from_terms({k: read_constant(field, c).to_field() for k, c in terms}))
    names = [Symbol(f"v{k}", "", "") for k in range(len(symbols))]
    tree = polynomial_tree(names, function(ring.constant, arguments))
    return to_sympy(tree, dict(zip(names, symbols, strict=True)))
