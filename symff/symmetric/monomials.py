"""Monomials that are symmetric within blocks of variables, as rows of exponents.

A row holds the exponents of z = √x, so it is twice the exponents of x. It descends within
each block. The rows of one polynomial agree in their sum, and in the parity of each column.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from symff.domains.modular import Integers

Rows = NDArray[np.int16]


def block_slices(counts: Sequence[int]) -> list[slice]:
    """The columns of each block."""
    return [slice(start, stop) for start, stop in pairwise([0, *accumulate(counts)])]


def sort_blocks(rows: Rows, counts: Sequence[int]) -> Rows:
    """Bring each block into descending order. Columns past the blocks stay as they are."""
    result = rows.copy()
    for block in block_slices(counts):
        if block.stop - block.start > 1:
            result[:, block] = np.sort(rows[:, block], axis=1)[:, ::-1]
    return result


class Support(NamedTuple):
    """All rows with this `total` whose exponents go in twos from `lowest` to `highest`.

    Block k has `counts[k]` variables, and its own bounds.
    """

    counts: tuple[int, ...]
    lowest: tuple[int, ...]
    highest: tuple[int, ...]
    total: int

    @property
    def size(self) -> int:
        return _count_rows(self)

    def narrowed(self, below: Sequence[int], above: Sequence[int], total: int = 0) -> Support:
        """What is left after dividing by a polynomial whose exponents run from −below to above."""
        lowest = tuple(low + step for low, step in zip(self.lowest, below, strict=True))
        highest = tuple(high - step for high, step in zip(self.highest, above, strict=True))
        return Support(self.counts, lowest, highest, self.total - total)

    def rows(self) -> Rows:
        """In ascending lexicographic order."""
        if not self.size:
            return np.zeros((0, sum(self.counts)), dtype=np.int16)
        return rows_between(self, self.total, self.total)

    def holds(self, rows: Rows) -> bool:
        """Whether each of these rows is one of the support's."""
        lowest, highest = (np.repeat(bound, self.counts) for bound in (self.lowest, self.highest))
        inside = (rows >= lowest) & (rows <= highest) & ((rows - lowest) % 2 == 0)
        ordered = np.array_equal(rows, sort_blocks(rows, self.counts))
        return ordered and bool(inside.all() and (rows.sum(axis=1) == self.total).all())


@lru_cache(maxsize=65536)
def _count_rows(support: Support) -> int:
    """A coefficient of a product of q-binomials, one for each block."""
    counts, lowest, highest, total = support
    weight, odd = divmod(total - sum(m * low for m, low in zip(counts, lowest, strict=True)), 2)
    widths = [(high - low) // 2 for low, high in zip(lowest, highest, strict=True)]
    if odd or weight < 0 or min(widths, default=0) < 0:
        return 0
    series = fmpz_poly([1])
    for count, width in zip(counts, widths, strict=True):
        for k in range(1, count + 1):
            series = (series - series.left_shift(width + k)) // fmpz_poly([1, *[0] * (k - 1), -1])
    return int(series[weight])


def rows_between(support: Support, least: int, most: int) -> Rows:
    """The rows within the support's bounds whose sum is from `least` to `most`."""
    rows = np.zeros((1, 0), dtype=np.int16)
    bounds = list(zip(support.counts, support.lowest, support.highest, strict=True))
    for block, (count, lowest, highest) in enumerate(bounds):
        later_low = sum(m * low for m, low, _ in bounds[block + 1 :])
        later_high = sum(m * high for m, _, high in bounds[block + 1 :])
        choices = np.arange(lowest, highest + 1, 2, dtype=np.int16)
        for left in reversed(range(count)):
            total = rows.sum(axis=1)[:, None] + choices
            fits = total + left * choices + later_high >= least
            fits &= total + left * lowest + later_low <= most
            if left < count - 1:
                fits &= choices <= rows[:, -1:]
            parent, choice = np.nonzero(fits)
            rows = np.column_stack([rows[parent], choices[choice]])
    return rows


class RowIndex:
    """The distinct rows of an array, in ascending order, with fast look-up."""

    def __init__(self, rows: Rows) -> None:
        self._low = rows.min(axis=0, initial=np.iinfo(np.int16).max)
        self._high = rows.max(axis=0, initial=np.iinfo(np.int16).min)
        self._radices = np.maximum((self._high.astype(np.int64) - self._low) // 2 + 1, 1).tolist()
        # Long rows can have more combinations than int64 holds.
        self._key_type = np.int64 if prod(self._radices) < 2**62 else object
        self._keys, first = np.unique(self._encode(rows), return_index=True)
        self.rows: Rows = rows[first]

    def __len__(self) -> int:
        return len(self.rows)

    def _encode(self, rows: Rows) -> Integers:
        keys = np.zeros(len(rows), dtype=self._key_type)
        for column, radix in enumerate(self._radices):
            keys = keys * radix + ((rows[:, column] - self._low[column]) >> 1)
        return keys

    def find(self, rows: Rows) -> Integers:
        """The position of each row; `len(self)` for one that is absent."""
        if not len(self):
            return np.zeros(len(rows), dtype=np.int64)
        keys = self._encode(rows)
        position = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
        # The keys drop the last bit, so a row of the wrong parity could pass for its neighbour.
        inside = (rows >= self._low) & (rows <= self._high) & ((rows ^ self._low) & 1 == 0)
        return np.where(inside.all(axis=1) & (self._keys[position] == keys), position, len(self))
