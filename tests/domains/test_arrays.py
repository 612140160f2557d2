"""The array kernels against Python's own integers."""

from math import prod

import numpy as np
import pytest
from support import FIELD

from symff.domains.distinct import distinct_rows
from symff.domains.jets import Jets
from symff.domains.limbs import Limbs
from symff.domains.modular import (
    Embeddings,
    UnluckyPointError,
    independent_rows,
    inverse_mod,
    matmul_mod,
    reduce_mod,
)
from symff.domains.primes import split_primes
from symff.domains.shared_products import SharedProducts

PRIME = next(split_primes(FIELD.order, "test"))
DOMAIN = Embeddings(FIELD, PRIME, [1])


def residues(*shape):
    return np.random.default_rng(shape).integers(1, PRIME, shape)


@pytest.mark.parametrize("size", [0, 1, 9, 1001])
def test_inverses_and_remainders(size):
    values = residues(size, 3)
    assert (reduce_mod(-values * inverse_mod(values, PRIME), PRIME) == PRIME - 1).all()
    with pytest.raises(UnluckyPointError):
        inverse_mod(np.append(values, 0), PRIME)


@pytest.mark.parametrize("shape", [(2, 40_000, 2), (9, 40_000, 9), (30, 5, 1)])
def test_matrix_products_of_the_largest_residues(shape):
    rows, inner, columns = shape
    left, right = np.full((rows, inner), PRIME - 1), np.full((inner, columns), PRIME - 1)
    assert (matmul_mod(left, right, PRIME) == inner).all()


def test_independent_rows():
    a, b = residues(2, 5)
    assert independent_rows(np.array([0 * a, a, 3 * a % PRIME, b, (a + b) % PRIME]), PRIME) == [
        1,
        3,
    ]


def test_distinct_rows_of_more_columns_than_a_key_holds():
    rows = np.random.default_rng(0).choice(np.array([-900, 0, 900], np.int32), (40, 30))[
        [*range(40)] * 2
    ]
    distinct, places = distinct_rows(rows)
    assert len(distinct) == 40 and np.array_equal(distinct[places], rows)


def test_shared_products():
    table, factors = (
        residues(6, 1),
        np.random.default_rng(0).integers(0, 6, (200, 9), dtype=np.int32),
    )
    [found] = SharedProducts(factors).values(Jets(DOMAIN, [table])).terms
    assert found[:, 0].tolist() == [prod(table[row, 0].tolist()) % PRIME for row in factors]


def test_series_multiply_and_divide():
    one_plus_t = Jets(DOMAIN, [np.array([[c]]) for c in (1, 1, 0, 0)])
    assert np.ravel((one_plus_t**5).terms).tolist() == [1, 5, 10, 10]
    assert np.ravel((one_plus_t**-2).terms).tolist() == [1, PRIME - 2, 3, PRIME - 4]


def test_limbs_carry_sums_of_either_sign():
    limbs, numbers = Limbs(20, 6), np.array([3**60, -(5**40), 0, -1], dtype=object)
    words = -1000 * limbs.split(numbers)
    limbs.carry(words)
    assert limbs.join(words).tolist() == (-1000 * numbers).tolist()
