"""Symmetric polynomials against brute force."""

from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FIELD, elements, with_one_wrong_coefficient

from symff.domains.balls import Balls
from symff.domains.domain import ExactField
from symff.domains.modular import Embeddings
from symff.domains.primes import PrimeField, root_of_unity, split_primes
from symff.domains.series import TruncatedSeries
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.linear_factor import LinearFactor
from symff.symmetric.monomials import RowIndex, Support, block_slices

SHAPES = [
    Support((3,), (-4,), (4,), 0),
    Support((4,), (-5,), (5,), 0),
    Support((2, 1), (-3, -4), (3, 4), 0),
    Support((2, 2), (-3, -1), (3, 5), 4),
    Support((1, 3, 1), (-2, -3, 0), (2, 1, 4), -1),
]


def random_polynomial(support, data):
    rows = support.rows()
    coefficients = [data.draw(st.just(FIELD.zero) | elements(size=5)) for _ in rows]
    return SymmetricLaurent.from_coefficients(FIELD, support.counts, rows, coefficients)


def random_point(support, data):
    parts = st.integers(1, 9)
    return [FIELD(Fraction(data.draw(parts), data.draw(parts))) for _ in range(sum(support.counts))]


@pytest.mark.parametrize(
    "support", [*SHAPES, Support((2,), (1,), (-1,), 0), Support((3,), (-3,), (3,), 0)]
)
def test_monomials_match_brute_force(support):
    blocks = [
        combinations_with_replacement(range(high, low - 1, -2), count)
        for count, low, high in zip(*support[:3], strict=True)
    ]
    rows = (sum(parts, ()) for parts in product(*blocks))
    expected = sorted(row for row in rows if sum(row) == support.total)
    assert list(map(tuple, support.rows().tolist())) == expected
    assert support.size == len(expected) and support.holds(support.rows())


def test_a_row_of_the_wrong_parity_is_not_found():
    index = RowIndex(np.array([[0, 2], [2, 0], [2, 2]], dtype=np.int16))
    assert index.find(np.array([[2, 0], [1, 2], [2, 1]], dtype=np.int16)).tolist() == [1, 3, 3]


@given(st.sampled_from(SHAPES), st.data())
def test_both_bases_evaluate_to_the_sum_over_permutations(support, data):
    polynomial, z = random_polynomial(support, data), random_point(support, data)
    slices, expected, exactly = block_slices(support.counts), FIELD.zero, ExactField(FIELD)
    for row, coefficient in zip(polynomial.rows.tolist(), polynomial.coefficients, strict=True):
        for parts in product(*(set(permutations(row[block])) for block in slices)):
            expected += coefficient * prod(x**n for x, n in zip(z, sum(parts, ()), strict=True))
    assert polynomial.evaluator(exactly)(z) == expected

    value = to_sigma_basis(polynomial, support).value(
        exactly, [[x * x for x in z[b]] for b in slices]
    )
    lowest = prod(prod(z[b]) ** low for b, low in zip(slices, support.lowest, strict=True))
    assert value * lowest == expected


@given(st.sampled_from(SHAPES), st.data())
def test_every_domain_gives_the_image_of_the_exact_value(support, data):
    polynomial, z = random_polynomial(support, data), random_point(support, data)
    exact = polynomial.evaluator(ExactField(FIELD))(z)

    def both(domain):
        return polynomial.evaluator(domain)([domain.image(x) for x in z]), domain.image(exact)

    prime = next(split_primes(FIELD.order, "test"))
    residues = PrimeField(FIELD, prime, root_of_unity(FIELD.order, prime))
    assert len(set(map(int, both(residues)))) == 1
    assert len({x.constant_term() for x in both(TruncatedSeries(residues, 3))}) == 1
    assert np.array_equal(*(x.values for x in both(Embeddings(FIELD, prime, FIELD.units))))
    found, expected = both(Balls(FIELD))
    assert found.overlaps(expected)


@given(st.sampled_from(SHAPES), st.sampled_from([1, -1]), st.data())
def test_linear_factors_multiply_and_divide(support, sign, data):
    polynomial, z = random_polynomial(support, data), random_point(support, data)
    weights = tuple(data.draw(elements(size=5).filter(bool)) for _ in support.counts)
    factor, exactly = LinearFactor(weights, sign), ExactField(FIELD)
    each = np.repeat(np.array(weights), support.counts)
    value = sum(weight * x ** (2 * sign) for weight, x in zip(each, z, strict=True))
    multiple = factor.times(polynomial)
    assert multiple.evaluator(exactly)(z) == value * polynomial.evaluator(exactly)(z)
    assert factor.quotient(multiple, support) == polynomial
    if len(multiple) > 1:
        with pytest.raises(ArithmeticError):
            factor.quotient(with_one_wrong_coefficient(multiple, -1), support)
