"""Square roots of exact numbers, where their own field holds them."""

from typing import Any, cast

from flint import fmpz_mpoly

from symff.domains.field import Element, Monomial
from symff.domains.rational_functions import RationalFunction
from symff.domains.roots import roots


def square_root(number: Element) -> Element | None:
    """Return the principal square root, or None if the field does not contain it."""
    field = number.field
    root: Element | None
    if (fixed := number.fixed()) is not None:
        root = next(iter(roots([-fixed, field.base.zero, field.base.one])), None)
    else:
        root = _root_of_function(cast(RationalFunction, number))
    if root is None:
        return None
    root = root.inside(field)
    return root if (root.sign() or (-field.i * root).sign()) >= 0 else -root


def _root_of_function(number: RationalFunction) -> Any:
    """Term by term, from the leading one down, as for a decimal."""
    field = number.field

    def whole(polynomial: fmpz_mpoly) -> RationalFunction:
        return RationalFunction(field, polynomial, field.unit)

    square = whole(number.numerator * number.denominator)
    powers, scale = _leading_term(square)
    if any(n % 2 for n in powers):
        return None
    first = whole(field.monomial([n // 2 for n in powers]))
    found, rest = first, square / scale - first * first
    while rest:
        powers, coefficient = _leading_term(rest)
        term = coefficient * whole(field.monomial(powers)) / (2 * first)
        if not term.denominator.is_constant():
            return None
        found, rest = found + term, rest - term * (2 * found + term)
    factor = square_root(scale)
    return None if factor is None else found * factor / whole(number.denominator)


def _leading_term(polynomial: RationalFunction) -> tuple[Monomial, RationalFunction]:
    """In the phases and parameters, with its cyclotomic coefficient."""
    terms = dict(polynomial.monomials())
    top = max(powers[1:] for powers in terms)
    own = {(p[0], *[0] * len(top)): c for p, c in terms.items() if p[1:] == top}
    return (0, *top), polynomial.field.from_monomials(own)
