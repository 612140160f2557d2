"""One symmetric polynomial from monomials to products of the σ_k, a variable at a time.

Let f have m variables, x being the last, and let σ′ be the σ of the others. Then
σ_j = σ′_j + x σ′_{j−1}, so the part of f that holds σ_m^r first shows in the coefficient of x^r.
Given those coefficients in the σ′, the result follows from a sparse triangular system, and only
r ≤ degree/m is needed. A product of σ is named by its leading monomial, a partition.
"""

from collections import defaultdict
from itertools import pairwise
from math import comb, factorial
from typing import NamedTuple

import numpy as np

from symff.domains.domain import Array
from symff.domains.limbs import Limbs
from symff.domains.modular import Integers
from symff.domains.table import BigIntegers
from symff.symmetric.monomials import Rows

WORDS_FROM = 900  # partitions, from which machine words repay the import of SciPy
LEAST_LIMB_BITS = 16
MOST_WORDS = 20_000_000  # converted at once; the work holds about twenty times as many
MOST_ROWS = 100_000  # expanded at once

# The powers of the variables that are not yet in σ form, as Σ (size + 1)^power, with their columns.
Tails = dict[int, int]


class _Polynomials(NamedTuple):
    """values[partition, tail]. The partitions ascend in their last part, then the one before, …"""

    partitions: Rows
    values: Array


def to_sigma_products(partitions: Rows, columns: BigIntegers) -> BigIntegers:
    """`partitions` lists all of one weight whose parts are up to some bound.

    Row λ holds the coefficients of m_λ, and in the result those of the product of σ that it leads.
    """
    size = partitions.shape[1]
    largest = int(partitions.max())
    weight = int(partitions[0].sum())
    # The binomials of one equation add up to less than 2^(largest + size).
    bits = 62 - largest - size
    if len(partitions) < WORDS_FROM or bits < LEAST_LIMB_BITS:
        return _Conversion(size, largest, None).run(partitions, columns)
    # Where every |σ_k| = 1, every |x| ≤ 2; so Cauchy's estimate bounds the result.
    bound = int(np.abs(columns).sum(axis=0).max()) * factorial(size) << weight
    limbs = Limbs(bits, bound.bit_length() // bits + 1)
    conversion = _Conversion(size, largest, limbs)
    width = max(1, MOST_WORDS // (len(columns) * limbs.count))
    groups = (columns[:, start : start + width] for start in range(0, columns.shape[1], width))
    return np.hstack([limbs.join(conversion.run(partitions, limbs.split(g))) for g in groups])


class _Conversion:
    """Changes the basis for `size` variables, with powers up to `largest`."""

    def __init__(self, size: int, largest: int, limbs: Limbs | None) -> None:
        self.size, self.largest, self.limbs = size, largest, limbs
        self._in_tail = [(size + 1) ** power for power in range(largest + 1)]
        places = [(largest + 1) ** k for k in range(size + 1)]
        self._places = np.array(places, dtype=np.int64 if places[-1] < 2**62 else object)
        self._binomials = np.array(
            [[comb(n, k) for k in range(largest + 1)] for n in range(largest + 1)],
            dtype=np.int64 if largest < 62 else object,
        )

    def run(self, partitions: Rows, columns: Array) -> Array:
        """Start with one variable, which is its own σ_1, and take in the others one by one."""
        tails = self._tails(int(partitions[0].sum()))
        rows = {
            sum(map(self._in_tail.__getitem__, p)): k for k, p in enumerate(partitions.tolist())
        }
        level = {
            weight: _Polynomials(
                np.array([[weight]], dtype=np.int16),
                columns[None, [rows[tail + self._in_tail[weight]] for tail in wanted]],
            )
            for weight, wanted in tails[1].items()
        }
        for variables in range(2, self.size + 1):
            level = {
                weight: self._solved(self._coefficients(variables, weight, tails, level))
                for weight in tails[variables]
            }
        [(found, values)] = level.values()
        result: Array = values[np.searchsorted(self._keys(found), self._keys(partitions)), 0]
        return result

    def _keys(self, partitions: Rows) -> Array:
        keys: Array = partitions @ self._places[: partitions.shape[1]]
        return keys

    def _last_powers(self, variables: int, weight: int) -> range:
        return range(max(0, weight - (variables - 1) * self.largest), weight // variables + 1)

    def _tails(self, weight: int) -> dict[int, dict[int, Tails]]:
        """[variables in σ form][their weight]: the tails whose coefficients are needed."""
        tails: dict[int, dict[int, Tails]] = {self.size: {weight: {0: 0}}}
        for variables in range(self.size, 1, -1):
            below = tails[variables - 1] = defaultdict(dict)
            for own, wanted in tails[variables].items():
                for power in self._last_powers(variables, own):
                    longer = below[own - power]
                    for tail in wanted:
                        longer.setdefault(tail + self._in_tail[power], len(longer))
        return tails

    def _coefficients(
        self,
        variables: int,
        weight: int,
        tails: dict[int, dict[int, Tails]],
        below: dict[int, _Polynomials],
    ) -> _Polynomials:
        """The right sides: for each r, the terms of the coefficient of x^r that hold σ′_last^r."""
        partitions, values = [], []
        for power in self._last_powers(variables, weight):
            shorter, known = below[weight - power]
            start = np.searchsorted(shorter[:, -1], power)
            longer = tails[variables - 1][weight - power]
            columns = [longer[tail + self._in_tail[power]] for tail in tails[variables][weight]]
            partitions.append(
                np.column_stack([shorter[start:], np.full_like(shorter[start:, 0], power)])
            )
            values.append(known[start:].take(columns, axis=1))
        return _Polynomials(np.concatenate(partitions), np.concatenate(values))

    def _solved(self, equations: _Polynomials) -> _Polynomials:
        """In place. The rows of each r are final once the lower r have been subtracted."""
        partitions, values = equations
        keys = self._keys(partitions)
        edges = np.flatnonzero(np.diff(partitions[:, -1])) + 1
        for start, stop in pairwise(sorted({*edges, *range(0, len(keys), MOST_ROWS), len(keys)})):
            done = values[start:stop]
            later = values[stop:]
            if self.limbs:
                self.limbs.carry(done)
            if len(later):
                sources, moves, weights = self._expansions(partitions[start:stop])
                targets = np.searchsorted(keys[stop:], keys[start:stop][sources] + moves)
                _subtract(later, targets, weights, sources, done)
        return equations

    def _expansions(self, partitions: Rows) -> tuple[Integers, Array, Array]:
        """(row, change of key, binomial) of the other terms of each ∏ (σ′_j + x σ′_{j−1})^n_j.

        Only those count whose power of σ′_last is still at least that of x.
        """
        powers = -np.diff(partitions, axis=1)
        last = partitions.shape[1] - 2
        rows = np.arange(len(partitions))
        room = powers[:, last]
        moves = np.zeros(len(rows), dtype=self._places.dtype)
        weights = np.ones(len(rows), dtype=self._binomials.dtype)
        for j in reversed(range(last + 1)):
            cost = 2 if j == last else 1
            power = powers[:, j][rows]
            choices = np.minimum(power, room // cost) + 1
            parent = np.repeat(np.arange(len(rows)), choices)
            taken = np.arange(len(parent)) - (np.cumsum(choices) - choices)[parent]
            rows = rows[parent]
            room = room[parent] - cost * taken
            moves = moves[parent] + taken * (self._places[[last + 1]] - self._places[j])
            weights = weights[parent] * self._binomials[power[parent], taken]
        others = np.flatnonzero(moves)
        return rows[others], moves[others], weights[others]


def _subtract(
    total: Array, targets: Integers, weights: Array, sources: Integers, values: Array
) -> None:
    """total[target] −= weight × values[source], for ascending sources."""
    if total.dtype == object:
        np.subtract.at(total, targets, weights[:, None, None] * values[sources])
        return
    from scipy.sparse import csc_array  # slow to import

    starts = np.searchsorted(sources, np.arange(len(values) + 1))
    matrix = csc_array((weights, targets, starts), shape=(len(total), len(values)))
    total -= (matrix @ values.reshape(len(values), -1)).reshape(total.shape)
