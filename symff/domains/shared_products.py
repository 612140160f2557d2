"""Many products of entries of one table, in which no partial product is computed twice."""

import numpy as np

from symff.domains.distinct import Indices, distinct_rows
from symff.domains.jets import Jets

FEW_ROWS = 24  # up to which looking for repeats costs more than it saves


class SharedProducts:
    """Row r is the product of the table's entries `factors[r]`.

    It is the product of its two halves, and each distinct half is itself such a row.
    """

    def __init__(self, factors: Indices) -> None:
        self._parts: list[tuple[SharedProducts | None, Indices]] = []
        if factors.shape[1] <= 2 or len(factors) <= FEW_ROWS:
            self._parts = [(None, column) for column in factors.T]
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
