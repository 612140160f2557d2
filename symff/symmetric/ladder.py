"""Evaluation of symmetric monomials one variable at a time.

m_λ(z_1 … z_k) = Σ_{n ∈ λ} z_k^n m_{λ∖n}(z_1 … z_{k−1}). Written in the ratios z_k/z_{k+1},
every factor of a step depends only on the sum of the exponents used so far.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.domains.modular import Integers, power_mod
from symff.symmetric.monomials import RowIndex, Rows, block_slices

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class LadderLevel:
    """Adds one variable.

    Row j sums `sources[starts[j]:starts[j + 1]]` of the level below, and is then multiplied by
    (z_k/z_{k+1})^(top − 2 depths[j]).
    """

    starts: Integers
    sources: Integers
    depths: Integers
    top: int

    @cached_property
    def matrix(self) -> "csr_array[np.int8, tuple[int, int]]":
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(self.sources), dtype=np.int8), self.sources, self.starts))


def build_ladder(rows: Rows, counts: Sequence[int], order: Sequence[int]) -> list[LadderLevel]:
    """`order` gives the block of each variable; the last level lists the values of `rows`."""
    levels, left = [], list(counts)
    for block in reversed(order):
        columns = block_slices(left)[block]
        left[block] -= 1
        distinct = np.ones((len(rows), columns.stop - columns.start), dtype=bool)
        distinct[:, 1:] = np.diff(rows[:, columns], axis=1) != 0
        parent, removed = np.nonzero(distinct)
        kept = np.arange(rows.shape[1] - 1) < (removed + columns.start)[:, None]
        shorter = np.where(kept, rows[parent, :-1], rows[parent, 1:])
        index = RowIndex(shorter)
        weights = rows.sum(axis=1, dtype=np.int64)
        top = int(weights.max())
        starts = np.concatenate([[0], np.cumsum(distinct.sum(axis=1))])
        levels.append(LadderLevel(starts, index.find(shorter), (top - weights) // 2, top))
        rows = index.rows
    return levels[::-1]


def climb(ladder: Sequence[LadderLevel], zs: Sequence[Any], one: Any) -> Any:
    """The monomials at z = `zs`, as an array of objects of any field."""
    values = np.array([one], dtype=object)
    for k, level in enumerate(ladder):
        values = np.add.reduceat(values[level.sources], level.starts[:-1])
        if k + 1 < len(ladder):
            ratio = zs[k] / zs[k + 1]
            powers, step = [ratio**level.top], ratio**-2
            for _ in range(int(level.depths.max())):
                powers.append(powers[-1] * step)
            values = values * np.array(powers, dtype=object)[level.depths]
    return values


def climb_scaled(ladder: Sequence[LadderLevel], ratios: Any, prime: int | None = None) -> Any:
    """The monomials divided by ∏ (z_k/z_{k+1})^top, given ratios[k] = x_{k+1}/x_k at many points.

    In floating point nothing overflows if the |x_k| descend.
    """
    values = np.ones((1, ratios.shape[1]), dtype=ratios.dtype)
    for k, level in enumerate(ladder):
        values = level.matrix @ values
        if k + 1 < len(ladder):
            powers = np.ones((int(level.depths.max()) + 1, ratios.shape[1]), dtype=ratios.dtype)
            for depth in range(1, len(powers)):
                powers[depth] = powers[depth - 1] * ratios[k]
                if prime:
                    powers[depth] %= prime
            values = (
                values % prime * powers[level.depths] if prime else values * powers[level.depths]
            )
        if prime:
            values %= prime
    return values


def climb_mod(ladder: Sequence[LadderLevel], zs: Integers, prime: int) -> Integers:
    """The monomials modulo a prime, where zs[k] lists z_k at many points."""
    inverses = power_mod(zs, -1, prime)
    down = zs[1:] * inverses[:-1] % prime
    scale = np.ones(zs.shape[1], dtype=np.int64)
    for level, ratio in zip(ladder, zs[:-1] * inverses[1:] % prime, strict=False):
        scale = scale * power_mod(ratio, level.top, prime) % prime
    values: Integers = climb_scaled(ladder, down * down % prime, prime) * scale % prime
    return values


def climb_squares_mod(ladder: Sequence[LadderLevel], squares: Integers, prime: int) -> Integers:
    """The monomials up to a common factor at each point, given the x_k."""
    ratios = squares[1:] * power_mod(squares[:-1], -1, prime) % prime
    values: Integers = climb_scaled(ladder, ratios, prime)
    return values
