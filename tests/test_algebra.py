import cmath
import pickle
from fractions import Fraction
from itertools import combinations_with_replacement, islice, permutations, product
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.linear import CONSTANT, LinearSystem
from symff.domains.modular import Embeddings, matmul_mod
from symff.domains.primes import split_primes
from symff.domains.reconstruction import Reconstruction, probe_units
from symff.domains.roots import roots, square_root
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import block_slices
from symff.symmetric.sigma import elementary

FIELD = cyclotomic_field(36)
SHAPES = [((3,), (4,)), ((4,), (5,)), ((2, 1), (3, 4)), ((2, 2), (3, 3)), ((1, 3, 1), (2, 2, 4))]


def elements(field=FIELD, size=50):
    numerators = st.lists(st.integers(-size, size), min_size=1, max_size=field.order)
    return st.builds(field.from_coordinates, numerators, st.integers(1, size))


@pytest.mark.parametrize("order", [4, 20, 28, 60, 72, 120])
def test_the_generator_is_the_first_root_of_unity(order):
    assert complex(cyclotomic_field(order).root(1)) == pytest.approx(
        cmath.exp(2j * cmath.pi / order)
    )


@given(elements(), elements().filter(bool))
def test_arithmetic_agrees_with_complex_numbers(a, b):
    assert complex(a * b - a) == pytest.approx(complex(a) * complex(b) - complex(a))
    assert a / b * b == a
    assert complex(b.conjugate()) == pytest.approx(complex(b).conjugate())
    assert pickle.loads(pickle.dumps(a)) == a


def test_sign_is_decided_far_below_double_precision():
    tiny = (FIELD.two_cos(1) - 2) ** 41
    assert (tiny.sign(), (1 + tiny - 1).sign(), FIELD.i.sign()) == (-1, -1, 0)


@given(st.lists(elements(cyclotomic_field(12), 9), min_size=1, max_size=3))
def test_roots_finds_those_in_the_field_and_no_others(wanted):
    field = wanted[0].field
    polynomial = [field(-5), field.zero, field.one]  # √5 is not in this field
    for root in wanted + wanted[:1]:
        raised, kept = [field.zero, *polynomial], [*polynomial, field.zero]
        polynomial = [a - b * root for a, b in zip(raised, kept, strict=True)]
    assert sorted(map(repr, roots(polynomial))) == sorted(set(map(repr, wanted)))


def test_square_roots_are_principal():
    assert float(square_root(FIELD(3))) == pytest.approx(3**0.5)
    assert square_root(FIELD(-1)) == FIELD.i
    assert square_root(FIELD(2)) is None


def test_linear_system_solves_and_notices_contradictions():
    system, one, z = LinearSystem(), FIELD.one, FIELD.root(1)
    assert system.impose({1: z, 0: one, CONSTANT: -one})
    assert system.impose({1: one, 0: -one})
    assert system.reduce({1: one}) == {CONSTANT: 1 / (1 + z)}
    assert not system.impose({0: one})


@pytest.mark.parametrize(("counts", "degrees"), [*SHAPES, ((2,), (-1,)), ((3,), (3,))])
def test_monomials_match_brute_force(counts, degrees):
    blocks = [
        combinations_with_replacement(range(e, -e - 1, -2), m)
        for m, e in zip(counts, degrees, strict=True)
    ]
    expected = sorted(row for parts in product(*blocks) if sum(row := sum(parts, ())) == 0)
    assert list(map(tuple, list_monomials(counts, degrees).tolist())) == expected
    assert count_monomials(counts, degrees) == len(expected)


@given(st.sampled_from(SHAPES), st.data())
def test_both_bases_evaluate_to_the_sum_over_permutations(shape, data):
    counts, degrees = shape
    rows = list_monomials(counts, degrees)
    coefficients = [data.draw(st.just(FIELD.zero) | elements(size=5)) for _ in rows]
    z = [Fraction(data.draw(st.integers(1, 9)), data.draw(st.integers(1, 9))) for _ in rows[0]]
    slices, expected = block_slices(counts), FIELD.zero
    for row, coefficient in zip(rows.tolist(), coefficients, strict=True):
        for parts in product(*(set(permutations(row[block])) for block in slices)):
            expected += coefficient * prod(x**n for x, n in zip(z, sum(parts, ()), strict=True))
    polynomial = SymmetricLaurent.from_coefficients(FIELD, counts, rows, coefficients)
    assert polynomial.evaluator(lambda c: c)([FIELD(x) for x in z]) == expected

    sigmas = [s for block in slices for s in elementary([x * x for x in z[block]], 1)[1:]]
    terms = to_sigma_basis(polynomial, degrees).terms.items()
    value = sum(
        (c * prod(s**n for s, n in zip(sigmas, k, strict=True)) for k, c in terms), FIELD.zero
    )
    assert value == expected * prod(prod(z[b]) ** e for b, e in zip(slices, degrees, strict=True))


def test_modular_products_are_exact_at_the_largest_residues():
    prime = next(split_primes(FIELD))
    left = np.random.default_rng(1).integers(prime - 1000, prime, (3, 5000))
    expected = left.astype(object) @ left.T.astype(object) % prime
    assert (matmul_mod(left, left.T, prime) == expected).all()


@given(st.lists(elements(size=10**25), min_size=1, max_size=4), st.booleans())
def test_reconstruction_recovers_field_elements(numbers, real):
    numbers = [n.real() * FIELD.i if real else n for n in numbers]

    def images(prime, units):
        return np.array([Embeddings(FIELD, prime, units).image(n) for n in numbers])

    first, *others = islice(split_primes(FIELD), 30)
    lift = Reconstruction(FIELD, first, images(first, probe_units(FIELD)))
    assert len(lift.units) <= FIELD.degree // (2 if real else 1)
    for prime in [first, *others]:
        lift.add(prime, images(prime, lift.units))
    numerators, denominator = lift.result()
    for row, number in zip(numerators, numbers, strict=True):
        total = sum((FIELD.root(k) * n for k, n in zip(lift.powers, row, strict=True)), FIELD.zero)
        assert total / denominator == number
