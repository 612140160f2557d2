"""A symmetric polynomial at many floating-point points, as a sum of matrix products.

Cut the variables into an earlier and a later half. Each monomial is a sum of products of one
monomial in either half, so

    Q / dominant monomial = Σ_d r^d  L_d · C_d R_d,

where r is the ratio across the cut, and L_d and R_d list the halves' monomials of one degree.
Only the two halves are climbed, and their ladders are far shorter than that of the whole.
"""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from symff.domains.distinct import Indices
from symff.domains.domain import Array
from symff.domains.modular import Integers
from symff.symmetric.ladder import LadderLevel, build_ladder, climb
from symff.symmetric.monomials import RowIndex, Rows, block_slices

ARRAY_SIZE = 600_000  # numbers in the monomials of both halves, for the points taken at a time
FEWEST_POINTS = 64  # at a time, below which a matrix product is slow
Order = tuple[int, ...]  # the block of each variable


class _Block(NamedTuple):
    """C_d holds the coefficients with these `positions`; one past the last stands for zero."""

    depth: int
    left: slice
    right: slice
    positions: Indices


class Halves:
    """For every order of the variables whose earlier half has `earlier[k]` of block k."""

    def __init__(self, rows: Rows, counts: Sequence[int], earlier: Sequence[int]) -> None:
        self._counts = earlier, [m - k for m, k in zip(counts, earlier, strict=True)]
        self._cut = sum(earlier)
        columns = range(sum(counts))
        choices = map(combinations, (columns[block] for block in block_slices(counts)), earlier)
        chosen = [sum(choice, ()) for choice in product(*choices)]
        others = [[k for k in columns if k not in own] for own in chosen]
        left, i, left_starts = _by_degree(rows, chosen, -1)
        right, j, right_starts = _by_degree(rows, others, 1)
        self._rows = left, right
        self._ladders: dict[tuple[int, Order], list[LadderLevel]] = {}
        heights, widths = np.diff(left_starts), np.diff(right_starts)
        starts = np.cumsum([0, *heights * widths])
        depths = np.repeat(np.arange(len(heights)), heights)[i]
        places = starts[depths] + (i - left_starts[depths]) * widths[depths]
        positions = np.full(starts[-1], len(rows), dtype=np.int32)
        positions[places + j - right_starts[depths]] = np.tile(np.arange(len(rows)), len(chosen))
        self.size = len(positions)
        self._blocks = [
            _Block(
                int(depth),
                slice(*left_starts[depth : depth + 2]),
                slice(*right_starts[depth : depth + 2]),
                positions[starts[depth] : starts[depth + 1]].reshape(heights[depth], -1),
            )
            for depth in np.flatnonzero(heights)
        ]

    @property
    def monomials(self) -> int:
        """The number of them in both halves."""
        return sum(map(len, self._rows))

    def matrices(self, coefficients: Array) -> list[Array]:
        """Return the C_d."""
        padded = np.append(coefficients, coefficients.dtype.type(0))
        return [padded[block.positions] for block in self._blocks]

    def _climb(self, side: int, order: Order, ratios: Array) -> Array:
        """The later half is climbed from its end, as a polynomial in the inverses."""
        if (side, order) not in self._ladders:
            rows, counts = self._rows[side], self._counts[side]
            if side:
                blocks = block_slices(counts)
                rows = -np.hstack([rows[:, block][:, ::-1] for block in blocks])
            self._ladders[side, order] = build_ladder(rows, counts, order[:: -1 if side else 1])
        one = np.ones((1, ratios.shape[1]), dtype=ratios.dtype)
        return climb(self._ladders[side, order], one, ratios[::-1] if side else ratios)

    def at_points(self, matrices: list[Array], order: Order, ratios: Array) -> Array:
        """Return the values at ratios[k, point] = x_{k+1}/x_k."""
        cut, size = self._cut, max(FEWEST_POINTS, ARRAY_SIZE // self.monomials)
        total = np.zeros(ratios.shape[1], dtype=ratios.dtype)
        for start in range(0, len(total), size):
            part, own = ratios[:, start : start + size], total[start : start + size]
            left = self._climb(0, order[:cut], part[: cut - 1])
            right = self._climb(1, order[cut:], part[cut:])
            depth = self._blocks[-1].depth
            for block, matrix in zip(self._blocks[::-1], matrices[::-1], strict=True):
                for _ in range(depth - block.depth):
                    own *= part[cut - 1]
                depth = block.depth
                own += np.einsum("ip,ip->p", left[block.left], _product(matrix, right[block.right]))
        return total

    def on_grid(self, matrices: list[Array], order: Order, ratios: Sequence[Array]) -> Array:
        """Return the values on the product grid of a list of values for each ratio."""
        cut, kind = self._cut, ratios[0].dtype
        left = self._climb(0, order[:cut], _all_points(ratios[: cut - 1], kind))
        right = self._climb(1, order[cut:], _all_points(ratios[cut:], kind))
        is_narrow = left.shape[1] < right.shape[1]  # the matrix goes with the fewer points
        terms = [
            _product(matrix.T, left[block.left]).T @ right[block.right]
            if is_narrow
            else left[block.left].T @ _product(matrix, right[block.right])
            for block, matrix in zip(self._blocks, matrices, strict=True)
        ]
        powers = ratios[cut - 1].reshape(-1, 1) ** np.array([b.depth for b in self._blocks])
        values: Array = powers @ np.stack(terms, axis=1)
        return values.reshape([ratio.size for ratio in ratios])


def _by_degree(
    rows: Rows, choices: Sequence[Sequence[int]], sign: int
) -> tuple[Rows, Integers, Integers]:
    """Return the distinct monomials in these columns, by ascending degree times `sign`; where
    each choice of each row is among them; and where each degree starts."""
    index = RowIndex(np.concatenate([rows[:, list(columns)] for columns in choices]))
    degrees = sign * index.rows.sum(axis=1, dtype=np.int64)
    depths = (degrees - degrees.min()) // 2
    ranking = np.argsort(depths, kind="stable")
    starts = np.cumsum([0, *np.bincount(depths)])
    return index.rows[ranking], np.argsort(ranking)[index.positions], starts


def _product(matrix: Array, values: Array) -> Array:
    """Multiply by a real matrix, which NumPy would first make complex if the values are."""
    result: Array = matrix @ np.ascontiguousarray(values).view(matrix.dtype)
    return result.view(values.dtype)


def _all_points(axes: Sequence[Array], kind: DTypeLike) -> Array:
    """Return [axis, point] for a product grid. With no axis it has one point."""
    points = np.meshgrid(*(axis.ravel() for axis in axes), indexing="ij")
    return np.reshape(points, (len(axes), -1 if len(axes) else 1)).astype(kind)


def degree_bounds(rows: Rows, counts: Sequence[int], order: Order) -> tuple[Integers, Integers]:
    """Return the least and the greatest degree in the first k variables, for k = 1 … n − 1."""
    blocks = block_slices(counts)
    taken = [order[:k].count(block) for k, block in enumerate(order[:-1])]
    largest = [blocks[block].start + k for block, k in zip(order, taken, strict=False)]
    smallest = [blocks[block].stop - 1 - k for block, k in zip(order, taken, strict=False)]
    least, most = (rows[:, own].cumsum(axis=1, dtype=np.int64) for own in (smallest, largest))
    return least.min(axis=0), most.max(axis=0)
