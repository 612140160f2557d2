"""The product of two halves against a sum over every arrangement of the exponents."""

from itertools import permutations, product

import numpy as np
import pytest

from symff.symmetric.halves import Halves, degree_bounds
from symff.symmetric.monomials import Support, block_slices

CASES = [
    (Support((2,), (-3,), (3,), 0), (0, 0)),
    (Support((2, 1), (-2, -3), (4, 3), 1), (0, 1, 0)),
    (Support((1, 3), (-4, -2), (4, 2), 0), (1, 1, 0, 1)),
    (Support((2, 2, 1), (0, -1, -2), (4, 3, 2), 4), (2, 1, 0, 0, 1)),
]


def by_hand(rows, counts, order, coefficients, ratios):
    zs = np.sqrt(np.cumprod([1, *ratios]))[np.argsort(order, kind="stable")]
    total = 0
    for row, coefficient in zip(rows, coefficients, strict=True):
        arrangements = (set(permutations(row[block])) for block in block_slices(counts))
        total += coefficient * sum(np.prod(zs ** sum(own, ())) for own in product(*arrangements))
    degrees = rows[0].sum() - degree_bounds(rows, counts, order)[1]
    return total / np.prod(np.sqrt(ratios) ** degrees)


@pytest.mark.parametrize(("support", "order"), CASES)
def test_points_and_grids_give_the_polynomial(support, order):
    random = np.random.default_rng(1)
    rows = np.delete(support.rows(), 1, axis=0) if support.size > 2 else support.rows()
    coefficients, counts = random.normal(size=len(rows)), support.counts
    earlier = [order[: (len(order) + 1) // 2].count(block) for block in range(len(counts))]
    halves, axes = Halves(rows, counts, earlier), random.uniform(0.3, 1, (len(order) - 1, 2))
    points = np.array(list(product(*axes)))
    expected = [by_hand(rows, counts, order, coefficients, point) for point in points]
    matrices = halves.matrices(coefficients)
    assert halves.at_points(matrices, order, points.T) == pytest.approx(expected, rel=1e-11)
    assert halves.on_grid(matrices, order, axes).ravel() == pytest.approx(expected, rel=1e-11)
    wrong = halves.matrices(coefficients + 1e-3 * (np.arange(len(rows)) == 0))
    assert halves.at_points(wrong, order, points.T) != pytest.approx(expected, rel=1e-11)
