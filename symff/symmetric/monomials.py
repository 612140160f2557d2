"""Monomials that are symmetric within blocks of variables, as rows of exponents.

A row holds the exponents of z = √x, so it is twice the exponents of x. It sums to zero, it
descends within each block, and all rows agree in the parity of each column.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from math import prod

import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

from symff.domains.modular import Integers

Rows = NDArray[np.int16]


def block_slices(counts: Sequence[int]) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise([0, *accumulate(counts)])]


def sort_blocks(rows: Rows, counts: Sequence[int]) -> Rows:
    """Bring each block into descending order. Columns past the blocks stay as they are."""
    result = rows.copy()
    for block in block_slices(counts):
        if block.stop - block.start > 1:
            result[:, block] = np.sort(rows[:, block], axis=1)[:, ::-1]
    return result


@lru_cache(maxsize=65536)
def count_monomials(counts: tuple[int, ...], degrees: tuple[int, ...]) -> int:
    """How many rows have |exponent| ≤ degree in each block: a coefficient of q-binomials."""
    weight, odd = divmod(sum(m * e for m, e in zip(counts, degrees, strict=True)), 2)
    if odd or min(degrees, default=0) < 0:
        return 0
    series = fmpz_poly([1])
    for count, degree in zip(counts, degrees, strict=True):
        for k in range(1, count + 1):
            series = (series - series.left_shift(degree + k)) // fmpz_poly([1, *[0] * (k - 1), -1])
    return int(series[weight])


def list_monomials(counts: tuple[int, ...], degrees: tuple[int, ...]) -> Rows:
    """The rows that `count_monomials` counts, in ascending lexicographic order."""
    if not count_monomials(counts, degrees):
        return np.zeros((0, sum(counts)), dtype=np.int16)
    rows = np.zeros((1, 0), dtype=np.int16)
    later = sum(m * e for m, e in zip(counts, degrees, strict=True))
    for count, degree in zip(counts, degrees, strict=True):
        later -= count * degree
        choices = np.arange(-degree, degree + 1, 2, dtype=np.int16)
        for left in reversed(range(count)):
            total = rows.sum(axis=1)[:, None] + choices
            fits = (total + left * choices + later >= 0) & (total - left * degree - later <= 0)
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
        inside = ((rows >= self._low) & (rows <= self._high)).all(axis=1)
        return np.where(inside & (self._keys[position] == keys), position, len(self))
