"""Applying exact formulas to whatever kind of values a user gives."""

import numbers
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Rational
from typing import Any

from symff.algebra.polynomials import polynomial_tree
from symff.api.exact import Exact, constant_of, public_number, read_exact
from symff.closed_forms.tree import Symbol
from symff.domains.domain import Domain, ExactField
from symff.domains.field import Element, Field
from symff.errors import InputError
from symff.io.numbers import read_formula
from symff.runtime.integers import shown
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaRing

Expression = Callable[[Domain[Any], list[Any]], Any]  # a polynomial, written for any domain


class _Lowered(Domain[Any]):
    """SymPy's or mpmath's numbers."""

    def __init__(self, field: Field, lower: Callable[[Constant], Any]) -> None:
        super().__init__(field)
        self.lower = lower

    def image(self, number: Element) -> Any:
        return self.lower(Constant(number))


def evaluate_over(field: Field, values: Sequence[Any], formula: Expression) -> Any:
    """Exact for field elements; expanded for polynomials in symbols; else in the values' kind."""
    values = [read_formula(value) if isinstance(value, str) else value for value in values]
    for value in values:
        if not (isinstance(value, Exact | numbers.Number) or hasattr(value, "free_symbols")):
            raise InputError(f"expected a number or a SymPy expression, not {shown(value, 40)}")
    symbols = sorted({s for v in values for s in getattr(v, "free_symbols", ())}, key=str)
    with suppress(InputError, ArithmeticError):
        if symbols:
            return _in_symbols(field, values, formula, symbols)
        elements = [read_exact(field, value).to_field() for value in values]
        return public_number(Constant(formula(ExactField(field), elements)))
    symbolic = any(hasattr(v, "free_symbols") and not isinstance(v, Rational) for v in values)
    domain = _Lowered(field, _in_sympy if symbolic or not field.is_cyclotomic else _in_mpmath)
    lowered = [domain.lower(constant_of(v)) if isinstance(v, Exact) else v for v in values]
    return formula(domain, lowered)


def _in_sympy(constant: Constant) -> Any:
    return public_number(constant).as_expr()


def _in_mpmath(constant: Constant) -> Any:
    return Exact(constant).to_mpmath()


def _in_symbols(
    field: Field, values: Sequence[Any], formula: Expression, symbols: list[Any]
) -> Any:
    """Collecting terms in the field gives equal polynomials one form, which SymPy cannot do."""
    import sympy

    from symff.symbolic.to_sympy import to_sympy

    ring = SigmaRing(field, (1,) * len(symbols))
    arguments = []
    for value in values:
        expression = value.as_expr() if isinstance(value, Exact) else sympy.S.One * value
        if not expression.is_polynomial(*symbols):
            raise ArithmeticError
        terms = sympy.Poly(expression, *symbols).as_dict().items()
        arguments.append(ring.from_terms({k: read_exact(field, c).to_field() for k, c in terms}))
    names = [Symbol(f"v{k}", "", "") for k in range(len(symbols))]
    tree = polynomial_tree(names, formula(ring, arguments))
    return to_sympy(tree, dict(zip(names, symbols, strict=True)))
