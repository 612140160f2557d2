"""Polynomials in the σ_k as trees."""

from collections.abc import Iterable, Sequence

from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.product_form import Factors
from symff.closed_forms.tree import Node, Symbol, plus, power, times
from symff.domains.field import Element
from symff.runtime.progress import progress_bar
from symff.symmetric.sigma import Exponents, SigmaPolynomial


def monomial_tree(symbols: Sequence[Symbol], exponents: Exponents) -> Node:
    return times(*(power(symbol, n) for symbol, n in zip(symbols, exponents, strict=True)))


def polynomial_tree(
    symbols: Sequence[Symbol], polynomial: SigmaPolynomial, extra: Factors | None = None
) -> Node:
    values = set(polynomial.terms.values())
    coefficients = {}
    with progress_bar(len(values), "writing coefficients") as advance:
        for value in values:
            coefficients[value] = number_tree(value, extra)
            advance()
    return plus(
        times(coefficients[value], monomial_tree(symbols, exponents))
        for exponents, value in polynomial.terms.items()
    )


def product_tree(symbols: Sequence[Symbol], factors: Sequence[SigmaPolynomial]) -> Node:
    """A last factor of one term goes first, so that its coefficient leads."""
    ordered = [factors[-1], *factors[:-1]] if len(factors[-1].terms) == 1 else factors
    return times(*(polynomial_tree(symbols, factor) for factor in ordered))


def linear_tree(terms: Iterable[tuple[Element, Node]]) -> Node:
    return plus(times(number_tree(weight), node) for weight, node in terms)
