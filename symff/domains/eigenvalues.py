"""The eigenvalues of a matrix that lie in the field of its entries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import lcm, prod
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.field import Element, Monomial
from symff.domains.roots import roots
from symff.domains.square_roots import square_root
from symff.errors import LimitError

SPARE_DIGIT_BITS = 8
MOST_BITS = 2_000_000  # of a coefficient, once its variables have their values

Matrix = Sequence[Sequence[Element]]


def eigenvalues(matrix: Matrix) -> list[Element]:
    """List the eigenvalues that lie in the field, each once."""
    field = matrix[0][0].field
    polynomial = _characteristic_polynomial(matrix)
    fixed = [coefficient.fixed() for coefficient in polynomial]
    if None not in fixed:
        return [root.inside(field) for root in roots(fixed)]
    if len(polynomial) == 2:
        return [-polynomial[0]]
    if len(polynomial) > 3:
        return _roots_by_substitution(polynomial)
    middle = -polynomial[1] / 2
    root = square_root(middle * middle - polynomial[0])
    return [] if root is None else list(dict.fromkeys([middle + root, middle - root]))


def _roots_by_substitution(polynomial: list[Any]) -> list[Element]:
    """Kronecker's method: with powers of two for the variables, a root's digits are its terms.

    Each root is then checked exactly.
    """
    field = polynomial[0].field
    divisor = field.common_divisor(polynomial) or field.one
    divisor *= lcm(*((c * divisor).whole_terms()[1] for c in polynomial))
    whole = [coefficient * divisor for coefficient in polynomial]
    sizes = [
        int(max(own)) + 1 for own in zip(*(c.numerator.degrees()[1:] for c in whole), strict=True)
    ]
    width = 2 * max(coefficient.height_bits() for coefficient in whole) + SPARE_DIGIT_BITS
    if prod(sizes) * width > MOST_BITS:
        raise LimitError("with these free parameters, clustering cannot tell the operators apart")
    places = [width * prod(sizes[:k]) for k in range(len(sizes))]

    def substituted(number: Element) -> Cyclotomic:
        terms: dict[Monomial, int] = defaultdict(int)
        for (power, *free), coefficient in number.whole_terms()[0].items():
            terms[power,] += coefficient << sum(map(mul, free, places))
        value: Cyclotomic = field.base.from_monomials({k: fmpq(c) for k, c in terms.items()})
        return value

    values = list(map(substituted, whole))
    found = []
    for root in roots([value / values[-1] for value in values]):
        terms = {
            (power, *map(int, np.unravel_index(place, sizes, order="F"))): fmpq(digit)
            for (power,), number in (root * values[-1]).whole_terms()[0].items()
            for place, digit in enumerate(_digits(number, width, prod(sizes)))
        }
        found.append(field.from_monomials(terms) / divisor)
        if field.dot((c, found[-1] ** k) for k, c in enumerate(polynomial)):
            raise LimitError("an eigenvalue of clustering is too long to be found")
    return found


def _digits(number: int, width: int, count: int) -> Iterator[int]:
    """Yield the digits of a number in the base 2^width. They have either sign."""
    half = 1 << width - 1
    for _ in range(count):
        number, digit = divmod(number + half, 2 * half)
        yield digit - half


def _characteristic_polynomial(matrix: Matrix) -> list[Element]:
    """Return det(x − matrix), with the constant term first, by Berkowitz's method.

    It borders the leading block A by a row R, a column C and a corner a, which multiplies A's
    polynomial by x − a − Σ_k R A^k C / x^{k+1}, less the negative powers.
    """
    field = matrix[0][0].field
    coefficients = [field.one]  # highest power first
    for size, row in enumerate(matrix):
        block = [upper[:size] for upper in matrix[:size]]
        column = [upper[size] for upper in matrix[:size]]
        series = [field.one, -row[size]]
        for _ in range(size):
            series.append(-field.dot(zip(row[:size], column, strict=True)))
            column = [field.dot(zip(upper, column, strict=True)) for upper in block]
        coefficients = [
            field.dot(zip(coefficients, series[k::-1], strict=False)) for k in range(size + 2)
        ]
    return coefficients[::-1]
