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

from symff.domains.distinct import ranks_of
from symff.domains.modular import Integers

Rows = NDArray[np.int16]
MANY_ROWS = 1000  # from here on, working on whole columns beats sorting each row


def block_slices(counts: Sequence[int]) -> list[slice]:
    """The columns of each block."""
    return [slice(start, stop) for start, stop in pairwise([0, *accumulate(counts)])]


def sort_blocks(rows: Rows, counts: Sequence[int]) -> Rows:
    """Bring each block into descending order. Columns past the blocks stay as they are."""
    result = rows.copy(order="F")
    for block in block_slices(counts):
        if len(rows) < MANY_ROWS:
            result[:, block] = np.sort(rows[:, block], axis=1)[:, ::-1]
        else:
            _sort_columns(result.T[block])
    return result


def _sort_columns(columns: Rows) -> None:
    """An insertion sort of all rows at once, which skips what is in order in every row."""
    for last in range(1, len(columns)):
        for left, right in zip(columns[last - 1 :: -1], columns[last::-1], strict=False):
            if (left >= right).all():
                break
            smaller = np.minimum(left, right)
            np.maximum(left, right, out=left)
            right[:] = smaller


def take_rows(rows: Rows, positions: Integers) -> Rows:
    """rows[positions], stored column by column, which is how long arrays are worked on."""
    return np.ascontiguousarray(rows.T).take(positions, axis=1).T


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
        """Return the rows, in ascending lexicographic order."""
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
    """The distinct rows of an array, in ascending order, with fast look-up.

    `positions` is `find` of the rows that it was made from.
    """

    def __init__(self, rows: Rows) -> None:
        rows = np.asfortranarray(rows)
        self._low = rows.min(axis=0, initial=np.iinfo(np.int16).max)
        self._high = rows.max(axis=0, initial=np.iinfo(np.int16).min)
        self._radices = np.maximum((self._high.astype(np.int64) - self._low) // 2 + 1, 1).tolist()
        # Long rows can have more combinations than int64 holds.
        self._key_type = np.int64 if prod(self._radices) < 2**62 else object
        keys = self._encode(rows)
        firsts, self.positions = ranks_of(keys)
        self._keys = keys[firsts]
        self.rows = take_rows(rows, firsts)

    def __len__(self) -> int:
        return len(self.rows)

    def _encode(self, rows: Rows) -> Integers:
        keys = np.zeros(len(rows), dtype=self._key_type)
        for digits, radix in zip(((rows - self._low) >> 1).T, self._radices, strict=True):
            keys *= radix
            keys += digits
        return keys

    def find(self, rows: Rows) -> Integers:
        """The position of each row; `len(self)` for one that is absent."""
        positions = np.full(len(rows), len(self))
        rows = np.asfortranarray(rows)
        # The keys drop the last bit, so a row of the wrong parity could pass for its neighbour.
        is_inside = (rows >= self._low) & (rows <= self._high) & ((rows ^ self._low) & 1 == 0)
        if len(self):
            inside = np.flatnonzero(is_inside.all(axis=1))
            keys = self._encode(rows)[inside]
            nearest = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
            positions[inside] = np.where(self._keys[nearest] == keys, nearest, len(self))
        return positions
