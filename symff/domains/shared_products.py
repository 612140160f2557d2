"""Many products of entries of one table, in which no partial product is computed twice."""

import numpy as np
from numpy.typing import NDArray

from symff.domains.jets import Jets

Indices = NDArray[np.int32]
FEW_ROWS = 24  # up to which looking for repeats costs more than it saves


def distinct_rows(rows: Indices) -> tuple[Indices, Indices]:
    """The distinct rows of an array without negative entries, and which of them each row is."""
    radix = int(rows.max(initial=0)) + 1
    keys, size = np.zeros(len(rows), dtype=np.int64), 1
    for column in rows.T:
        if size * radix >= 2**63:
            firsts, ranks = _ranks(keys)
            keys, size = ranks.astype(np.int64), len(firsts)
        keys, size = keys * radix + column, size * radix
    firsts, ranks = _ranks(keys)
    return rows[firsts], ranks


def _ranks(keys: NDArray[np.int64]) -> tuple[NDArray[np.intp], Indices]:
    """Where each distinct key is found, and the rank of every key among them."""
    order = np.argsort(keys)
    is_new = np.diff(keys[order], prepend=-1) != 0
    ranks = np.empty(len(keys), dtype=np.int32)
    ranks[order] = np.cumsum(is_new) - 1
    return order[is_new], ranks


class SharedProducts:
    """Row r is the product of the table's entries `factors[r]`.

    It is the product of its two halves, and each distinct half is itself such a row.
    """

    def __init__(self, factors: Indices) -> None:
        self._parts: list[tuple[SharedProducts | None, Indices]] = []
        if factors.shape[1] <= 2 or len(factors) <= FEW_ROWS:
            used = factors.any(axis=0)  # entry 0 is the number 1
            used[0] = True
            self._parts = [(None, column) for column in factors.T[used]]
        else:
            for half in np.array_split(factors, 2, axis=1):
                distinct, places = distinct_rows(half)
                self._parts.append((SharedProducts(distinct), places))

    def parts(self, table: Jets) -> list[tuple[Jets, Indices]]:
        """Row r is ∏ values[places[r]] over these (values, places)."""
        return [(half.values(table) if half else table, places) for half, places in self._parts]

    def values(self, table: Jets) -> Jets:
        return product_of_rows(self.parts(table), slice(None))


def product_of_rows(parts: list[tuple[Jets, Indices]], rows: slice) -> Jets:
    """∏ values[places[rows]]."""
    first, *others = (values.take(places[rows]) for values, places in parts)
    for other in others:
        first = first * other
    return first
