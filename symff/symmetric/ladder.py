"""Evaluation of symmetric monomials one variable at a time.

m_λ(z_1 … z_k) = Σ_{n ∈ λ} z_k^n m_{λ∖n}(z_1 … z_{k−1}). Written in the ratios z_k/z_{k+1},
every factor of a step depends only on the sum of the exponents used so far.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symff.domains.distinct import Indices
from symff.domains.domain import Array, Domain, T
from symff.domains.modular import Integers
from symff.symmetric.monomials import RowIndex, Rows, block_slices, take_rows

if TYPE_CHECKING:
    from scipy.sparse import csr_array


SPARSE_FROM = 20_000  # additions, from which SciPy's sparse product is faster
IMPORT_FROM = 1_000_000  # and from which it is worth importing


@dataclass(frozen=True, eq=False)
class LadderLevel:
    """Adds one variable.

    Row j sums `sources[starts[j]:starts[j + 1]]` of the level below, and is then multiplied by
    (z_k/z_{k+1})^(top − 2 depths[j]).
    """

    starts: Integers
    sources: Indices
    depths: Integers
    top: int

    @cached_property
    def matrix(self) -> "csr_array[np.int8, tuple[int, int]]":
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(self.sources), dtype=np.int8), self.sources, self.starts))

    @cached_property
    def deepest(self) -> int:
        return int(self.depths.max())

    def sums(self, values: Array) -> Array:
        """This level's sums of the rows of the level below."""
        # Rounding must not depend on what is imported, but residues come out the same either way.
        may_wait = values.dtype.kind in "iu" and "scipy.sparse" not in sys.modules
        least = IMPORT_FROM if may_wait else SPARSE_FROM
        if values.dtype == object or len(self.sources) * values[0].size < least:
            return np.add.reduceat(values[self.sources], self.starts[:-1])
        flat: Array = self.matrix @ values.reshape(len(values), -1)
        return flat.reshape(-1, *values.shape[1:])


def build_ladder(rows: Rows, counts: Sequence[int], order: Sequence[int]) -> list[LadderLevel]:
    """`order` gives the block of each variable; the last level lists the values of `rows`."""
    levels, left = [], list(counts)
    for block in reversed(order):
        columns = block_slices(left)[block]
        left[block] -= 1
        distinct = np.ones((len(rows), columns.stop - columns.start), dtype=bool)
        distinct[:, 1:] = np.diff(rows[:, columns], axis=1) != 0
        parent, removed = np.nonzero(distinct)
        longer = take_rows(rows, parent).T
        is_past = np.arange(len(longer) - 1)[:, None] >= removed + columns.start
        index = RowIndex((longer[:-1] + is_past * np.diff(longer, axis=0)).T)
        weights = rows.sum(axis=1, dtype=np.int64)
        top = int(weights.max())
        starts = np.searchsorted(parent, np.arange(len(rows) + 1))
        levels.append(LadderLevel(starts, index.positions, (top - weights) // 2, top))
        rows = index.rows
    return levels[::-1]


def climb(
    ladder: Sequence[LadderLevel],
    one: Array,
    ratios: Array,
    reduced: Callable[[Array], Array] = lambda array: array,
) -> Array:
    """Each monomial over the ladder's dominant one, given ratios[k] = x_{k+1}/x_k.

    The result has a row for each monomial. `one` is such an array with a single row of ones, and
    `reduced` follows each operation. In floating point nothing overflows if the |x_k| descend.
    """
    values = one
    for k, level in enumerate(ladder):
        values = reduced(level.sums(values))
        if k + 1 < len(ladder):
            powers = [one]
            for _ in range(level.deepest):
                powers.append(reduced(powers[-1] * ratios[k : k + 1]))
            values = reduced(values * np.concatenate(powers)[level.depths])
    return values


def monomials_at(
    ladder: Sequence[LadderLevel],
    domain: Domain[T],
    zs: Sequence[T],
    inverses: Sequence[T] | None = None,
) -> tuple[T, Array]:
    """The dominant monomial at these z_k, and what `climb` gives. Known `inverses` save time."""
    if inverses is None:
        inverses = [z**-1 for z in zs]
    dominant, below = domain.one, 0
    for level, z, inverse in zip(ladder, zs, inverses, strict=True):
        exponent = level.top - below
        below = level.top
        if exponent:
            dominant = dominant * (z**exponent if exponent > 0 else inverse**-exponent)
    ratios = [(z * inverse) ** 2 for z, inverse in zip(zs[1:], inverses, strict=False)]
    packed = domain.pack([domain.one, *ratios])
    return dominant, climb(ladder, packed[:1], packed[1:], domain.reduced)
