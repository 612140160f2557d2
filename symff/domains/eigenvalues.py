"""The eigenvalues of a matrix that lie in the field of its entries."""

from collections.abc import Sequence

from symff.domains.field import Element
from symff.domains.roots import roots
from symff.domains.square_roots import square_root
from symff.errors import LimitError

Matrix = Sequence[Sequence[Element]]


def eigenvalues(matrix: Matrix) -> list[Element]:
    """Each once."""
    field = matrix[0][0].field
    polynomial = _characteristic_polynomial(matrix)
    fixed = [coefficient.fixed() for coefficient in polynomial]
    if None not in fixed:
        return [root.inside(field) for root in roots(fixed)]
    found = []
    while len(polynomial) > 1 and not polynomial[0]:
        polynomial, found = polynomial[1:], [field.zero]
    if len(polynomial) == 2:
        return [*found, -polynomial[0]]
    if len(polynomial) > 3:
        raise LimitError("with a free parameter, clustering can tell at most three operators apart")
    middle = -polynomial[1] / 2
    root = square_root(middle * middle - polynomial[0])
    return found if root is None else list(dict.fromkeys([*found, middle + root, middle - root]))


def _characteristic_polynomial(matrix: Matrix) -> list[Element]:
    """With the constant term first, by Berkowitz's method.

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
