"""Roots and eigenvalues inside a cyclotomic field, by Trager's factoring of the norm."""

from collections.abc import Sequence
from itertools import count

from flint import fmpq_mat, fmpq_poly

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField

Matrix = Sequence[Sequence[Cyclotomic]]
Polynomial = list[Cyclotomic]  # constant term first


def eigenvalues(matrix: Matrix) -> list[Cyclotomic]:
    """The distinct eigenvalues that lie in the field of the entries."""
    return roots(_characteristic_polynomial(matrix))


def square_root(number: Cyclotomic) -> Cyclotomic | None:
    """The principal square root, if the field contains it."""
    field = number.field
    for root in roots([-number, field.zero, field.one]):
        if (root.sign() or (-field.i * root).sign()) >= 0:
            return root
    return None


def norm_polynomial(number: Cyclotomic) -> fmpq_poly:
    """∏ (x − conjugate) over all the embeddings: a rational polynomial that has this root."""
    field = number.field
    return _multiplication_matrix([-number, field.one], field.zero).charpoly()


def roots(polynomial: Polynomial) -> list[Cyclotomic]:
    """The distinct roots of a monic polynomial that lie in the field of its coefficients."""
    field = polynomial[0].field
    derivative = [k * c for k, c in enumerate(polynomial)][1:]
    squarefree = _divide(polynomial, _gcd(polynomial, derivative))[0]
    for multiple in count(1):
        offset = field.root(1) * multiple
        factors = _multiplication_matrix(squarefree, offset).charpoly().factor()[1]
        if all(power == 1 for _, power in factors):
            break
    found = []
    for factor, _ in factors:
        if factor.degree() == field.degree:
            shifted = [field.zero]
            for coefficient in reversed(factor.coeffs()):
                times_x, times_offset = [field.zero, *shifted], [*shifted, field.zero]
                shifted = [a + b * offset for a, b in zip(times_x, times_offset, strict=True)]
                shifted[0] += Cyclotomic(field, field.one.polynomial * coefficient)
                shifted = _divide(shifted, squarefree)[1] or [field.zero]
            found.append(-_gcd(squarefree, shifted)[0])
    return found


def _multiplication_matrix(modulus: Polynomial, offset: Cyclotomic) -> fmpq_mat:
    """Multiplication by x + offset on field[x]/modulus, as a linear map over Q."""
    field, size = offset.field, len(modulus) - 1
    rows = []
    for power in range(size):
        image = [field.zero] * power + [offset, field.one] + [field.zero] * (size - power - 1)
        image = [a - image[size] * b for a, b in zip(image[:size], modulus, strict=False)]
        for k in range(field.degree):
            parts = [(part * field.root(k)).polynomial for part in image]
            rows.append([part[j] for part in parts for j in range(field.degree)])
    return fmpq_mat(rows)


def _divide(dividend: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    quotient, rest = [], list(dividend)
    while len(rest) >= len(monic):
        lead = rest.pop()
        quotient.append(lead)
        for k in range(1, len(monic)):
            rest[-k] -= lead * monic[-k - 1]
    return quotient[::-1], _trimmed(rest)


def _trimmed(polynomial: Polynomial) -> Polynomial:
    while polynomial and not polynomial[-1]:
        polynomial = polynomial[:-1]
    return polynomial


def _gcd(monic: Polynomial, other: Polynomial) -> Polynomial:
    other = _trimmed(other)
    while other:
        scale = other[-1].inverse()
        other = [c * scale for c in other]
        monic, other = other, _divide(monic, other)[1]
    return monic


def _characteristic_polynomial(matrix: Matrix) -> Polynomial:
    """The Faddeev-LeVerrier recursion."""
    field: CyclotomicField = matrix[0][0].field
    indices = range(len(matrix))
    coefficients = [field.one]
    product = [[field.zero for _ in indices] for _ in indices]
    for step in indices:
        for i in indices:
            product[i][i] += coefficients[-1]
        product = [
            [sum((matrix[i][k] * product[k][j] for k in indices), field.zero) for j in indices]
            for i in indices
        ]
        coefficients.append(-sum((product[i][i] for i in indices), field.zero) / (step + 1))
    return coefficients[::-1]
