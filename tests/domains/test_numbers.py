import cmath
import pickle
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import FIELD, elements

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.eigenvalues import eigenvalues
from symff.domains.linear import CONSTANT, LinearSystem
from symff.domains.modular import Embeddings, matmul_mod
from symff.domains.primes import PrimeField, root_of_unity, split_primes
from symff.domains.reconstruction import Reconstruction, probe_units
from symff.domains.roots import roots
from symff.domains.series import TruncatedSeries, TruncationError
from symff.domains.square_roots import square_root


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


def test_a_sum_of_products_refuses_numbers_of_another_field():
    zeta, foreign = FIELD.root(1), cyclotomic_field(20).root(1)
    assert FIELD.dot([(zeta, zeta), (FIELD.i, FIELD.i)]) == FIELD.root(2) - 1
    for pair in ((zeta, foreign), (foreign, zeta)):
        with pytest.raises(ValueError, match="different fields"):
            FIELD.dot([pair])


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


@given(st.data(), st.integers(1, 5))
def test_eigenvalues_are_those_of_a_similar_triangular_matrix(data, size):
    numbers = elements(cyclotomic_field(12), 5)
    zero = cyclotomic_field(12).zero
    matrix = np.array(
        [[data.draw(numbers) if i <= j else zero for j in range(size)] for i in range(size)]
    )
    wanted = set(matrix.diagonal())
    for k in range(1, size):  # a row operation, and its inverse on the columns
        weight = data.draw(numbers)
        matrix[k] += matrix[k - 1] * weight
        matrix[:, k - 1] -= matrix[:, k] * weight
    assert set(eigenvalues(matrix.tolist())) == wanted
    matrix[0, 0] += 1  # this changes the trace
    assert set(eigenvalues(matrix.tolist())) != wanted or len(wanted) < size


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


def test_modular_products_are_exact_at_the_largest_residues():
    prime = next(split_primes(FIELD.order, "test"))
    left = np.random.default_rng(1).integers(prime - 1000, prime, (3, 5000))
    expected = left.astype(object) @ left.T.astype(object) % prime
    assert (matmul_mod(left, left.T, prime) == expected).all()


@given(st.lists(elements(size=10**25), min_size=1, max_size=4), st.booleans())
def test_reconstruction_recovers_field_elements(numbers, real):
    numbers = [n.real() * FIELD.i if real else n for n in numbers]

    def images(prime, units):
        return np.array([Embeddings(FIELD, prime, units).image(n).values for n in numbers])

    first, *others = islice(split_primes(FIELD.order, "test"), 30)
    lift = Reconstruction(FIELD, first, images(first, probe_units(FIELD)))
    assert len(lift.units) <= FIELD.degree // (2 if real else 1)
    for prime in [first, *others]:
        lift.add(prime, images(prime, lift.units))
    numerators, denominator = lift.result()
    for row, number in zip(numerators, numbers, strict=True):
        total = sum((FIELD.root(k) * n for k, n in zip(lift.powers, row, strict=True)), FIELD.zero)
        assert total / denominator == number


def test_long_modular_products_are_split(monkeypatch):
    monkeypatch.setattr("symff.domains.modular.MAX_INNER_SIZE", 7)
    left = np.random.default_rng(1).integers(0, 1009, (3, 30))
    assert (matmul_mod(left, left.T, 1009) == left @ left.T % 1009).all()


def test_roots_that_are_conjugate_or_long():
    field = cyclotomic_field(120)
    for root in (field.two_sin(7), field.two_cos(12) * 10**400 + field.i, field.root(1) / 7):
        assert square_root(root * root) in (root, -root)


def test_primes_avoid_the_inputs_and_depend_on_the_problem():
    first, second = islice(split_primes(72, "one problem"), 2)
    assert next(split_primes(72, "one problem", [3 * first])) == second
    assert next(split_primes(72, "another")) not in (first, second)


def test_series_know_their_order_and_how_far_they_are_known():
    prime = next(split_primes(FIELD.order, "test", bits=62))
    domain = TruncatedSeries(PrimeField(FIELD, prime, [root_of_unity(FIELD.order, prime)]), 4)
    one, x = domain.one, domain.series([1, 1])
    assert ((x**3 - one) / (x - one)).constant_term() == 3
    assert ((x - one) ** -2 * (x * x - one)).order == -1
    with pytest.raises(TruncationError):
        one / (x * x**-1 - one)
    with pytest.raises(TruncationError):
        ((x - x) / (x - one) ** 4).constant_term()
