"""Exact polynomials in the elementary symmetric polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from math import prod
from typing import Any

from symff.algebra.polynomials import product_tree
from symff.api.display import MAX_DISPLAYED_TERMS, Typeset
from symff.api.exact import public_number
from symff.api.substitution import evaluate_over
from symff.axioms.states import by_species
from symff.closed_forms.tree import Node, letter
from symff.domains.domain import Domain, T
from symff.errors import InputError
from symff.presentation.names import Names
from symff.presentation.sheet import Equation, Sheet
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaPolynomial


class Polynomial(Typeset):
    """This is an exact polynomial in the σ_k of each species of a state.

    Calling it with one x_i = e^θ_i for each particle gives its value: exact for exact arguments,
    a SymPy expression for symbols.

    >>> import symff
    >>> symff.model("E6").operator("Theta").form_factor("l", "l", "l").polynomial
    Q = σ1 σ2
    """

    def __init__(
        self, name: str, names: Names, particles: Sequence[int], factors: Sequence[SigmaPolynomial]
    ) -> None:
        self._name = name
        self._particles = particles
        self._factors = factors
        self._sigmas = names.variables(particles)

    @cached_property
    def _expanded(self) -> SigmaPolynomial:
        return prod(self._factors[1:], start=self._factors[0])

    def _tree(self) -> Node:
        return product_tree(self._sigmas, self._factors)

    def _sheet(self) -> Sheet:
        return Sheet([Equation(letter(self._name), self._tree())])

    def _summary(self) -> str | None:
        size = len(self._factors[-1].terms)
        if size > MAX_DISPLAYED_TERMS:
            return f"<{self._name}, with {size:,} terms; .text() writes them all>"
        return None

    @property
    def symbols(self) -> tuple[Any, ...]:
        """Give the SymPy symbols of σ_1 … σ_m, species after species in the model's order."""
        import sympy

        return tuple(sympy.Symbol(sigma.name) for sigma in self._sigmas)

    @property
    def terms(self) -> dict[tuple[int, ...], Any]:
        """Give the coefficient of each monomial, by its powers of the `symbols`."""
        return {key: public_number(Constant(value)) for key, value in self._expanded.terms.items()}

    def as_expr(self) -> Any:
        """Return the polynomial in SymPy, in `symbols`, with known factors kept apart."""
        from symff.symbolic.to_sympy import to_sympy

        return to_sympy(self._tree())

    _sympy_ = as_expr

    def __len__(self) -> int:
        return len(self._expanded.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial):
            mine, theirs = self._expanded.terms, other._expanded.terms
            try:
                field = self._expanded.ring.field.joined(other._expanded.ring.field)
            except ArithmeticError:  # their couplings differ
                return False
            is_alike = mine.keys() == theirs.keys()
            return is_alike and all(mine[k].inside(field) == theirs[k].inside(field) for k in mine)
        return not len(self) if isinstance(other, int) and other == 0 else NotImplemented

    def __hash__(self) -> int:
        return len(self)

    def __call__(self, *xs: Any) -> Any:
        """Return the value at these x_i = e^{θ_i}, one for each particle."""
        if len(xs) != len(self._particles):
            raise InputError(f"{self._name} takes {len(self._particles)} values, not {len(xs)}")
        return evaluate_over(
            self._factors[0].ring.field,
            xs,
            partial(product_value_at, self._factors, self._particles),
        )


def product_value_at(
    factors: Sequence[SigmaPolynomial], particles: Sequence[int], domain: Domain[T], xs: list[T]
) -> T:
    """The product of some polynomials, given one x for each particle."""
    value = domain.one
    variables = by_species(particles, xs)
    for factor in factors:
        value = value * factor.value(domain, variables)
    return value
