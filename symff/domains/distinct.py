"""Finding the repeats in long arrays of whole numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]


def distinct_rows(rows: Indices) -> tuple[Indices, Indices]:
    """The distinct rows of an array, and which of them each row is."""
    least = int(rows.min(initial=0))
    radix = int(rows.max(initial=0)) - least + 1
    keys = np.zeros(len(rows), dtype=np.int64)
    size = 1
    for column in rows.T:
        if size * radix >= 2**63:
            firsts, ranks = ranks_of(keys)
            keys = ranks.astype(np.int64)
            size = len(firsts)
        keys = keys * radix + (column - least)
        size = size * radix
    firsts, ranks = ranks_of(keys)
    return rows[firsts], ranks


def ranks_of(keys: NDArray[np.int64]) -> tuple[NDArray[np.intp], Indices]:
    """Where each distinct key is found, and the rank of every key among them."""
    order = np.argsort(keys)
    ordered = keys[order]
    is_new = np.ones(len(keys), dtype=bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    ranks = np.empty(len(keys), dtype=np.int32)
    ranks[order] = np.cumsum(is_new) - 1
    return order[is_new], ranks


def ragged(counts: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For lists of these lengths, laid end to end, return each entry's list and its place in it."""
    counts = counts.astype(np.int64)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
