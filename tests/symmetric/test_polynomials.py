"""Symmetric polynomials against brute force."""

import random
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
from symff.symmetric import sigma_products
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.linear_factor import LinearFactor
from symff.symmetric.monomials import RowIndex, Support, block_slices, sort_blocks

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
    residues = PrimeField(FIELD, prime, [root_of_unity(FIELD.order, prime)])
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


@pytest.mark.parametrize(
    "support", [Support((6,), (0,), (18,), 54), Support((5, 2), (0, 0), (10, 6), 30)]
)
def test_the_change_of_basis_in_machine_words(support, monkeypatch):
    source, rows = random.Random(1), support.rows()
    numbers = [
        FIELD.from_coordinates([source.randrange(-(2**90), 2**90) for _ in range(3)], 1)
        for _ in rows
    ]
    polynomial = SymmetricLaurent.from_coefficients(FIELD, support.counts, rows, numbers)
    plain = to_sigma_basis(polynomial, support)
    for name, value in (("WORDS_FROM", 0), ("MOST_ROWS", 50), ("MOST_WORDS", 2000)):
        monkeypatch.setattr(sigma_products, name, value)
    assert to_sigma_basis(polynomial, support) == plain
    z, exactly = [FIELD(k + 2) for k in range(sum(support.counts))], ExactField(FIELD)
    variables = [[x * x for x in z[block]] for block in block_slices(support.counts)]
    assert plain.value(exactly, variables) == polynomial.evaluator(exactly)(z)
    assert to_sigma_basis(with_one_wrong_coefficient(polynomial, 7), support) != plain


def test_long_arrays_are_sorted_and_indexed_like_short_ones():
    rows = 2 * np.random.default_rng(0).integers(-9, 9, (3000, 7), dtype=np.int16)
    ordered = sort_blocks(rows, (4, 2))
    expected = [
        sorted(r[:4], reverse=True) + sorted(r[4:6], reverse=True) + r[6:] for r in rows.tolist()
    ]
    assert ordered.tolist() == expected
    index = RowIndex(ordered)
    assert np.array_equal(index.rows[index.positions], ordered)
    assert np.array_equal(index.find(ordered), index.positions)
