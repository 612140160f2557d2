"""Evaluation of symmetric monomials one variable at a time.

m_λ(z_1 … z_k) = Σ_{n ∈ λ} z_k^n m_{λ∖n}(z_1 … z_{k−1}). Written in the ratios z_k/z_{k+1},
every factor of a step depends only on the sum of the exponents used so far.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.algebra.modular import Integers, power_mod
from symff.algebra.monomials import RowIndex, Rows, block_slices

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Rung:
    """Adds one variable.

    Row j sums `sources[starts[j]:starts[j + 1]]` of the rung below, and is then multiplied by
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


def build_ladder(rows: Rows, counts: Sequence[int], order: Sequence[int]) -> list[Rung]:
    """`order` gives the block of each variable; the last rung lists the values of `rows`."""
    rungs, left = [], list(counts)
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
        rungs.append(Rung(starts, index.find(shorter), (top - weights) // 2, top))
        rows = index.rows
    return rungs[::-1]


def climb(ladder: Sequence[Rung], halves: Sequence[Any], one: Any) -> Any:
    """The monomials at z = `halves`, as an array of objects of any field."""
    values = np.array([one], dtype=object)
    for k, rung in enumerate(ladder):
        values = np.add.reduceat(values[rung.sources], rung.starts[:-1])
        if k + 1 < len(ladder):
            ratio = halves[k] / halves[k + 1]
            powers, step = [ratio**rung.top], ratio**-2
            for _ in range(int(rung.depths.max())):
                powers.append(powers[-1] * step)
            values = values * np.array(powers, dtype=object)[rung.depths]
    return values


def climb_scaled(ladder: Sequence[Rung], steps: Any, prime: int | None = None) -> Any:
    """The monomials divided by ∏ (z_k/z_{k+1})^top, given steps[k] = x_{k+1}/x_k at many points.

    In floating point nothing overflows if the |x_k| descend.
    """
    values = np.ones((1, steps.shape[1]), dtype=steps.dtype)
    for k, rung in enumerate(ladder):
        values = rung.matrix @ values
        if k + 1 < len(ladder):
            powers = np.ones((int(rung.depths.max()) + 1, steps.shape[1]), dtype=steps.dtype)
            for depth in range(1, len(powers)):
                powers[depth] = powers[depth - 1] * steps[k]
                if prime:
                    powers[depth] %= prime
            values = values % prime * powers[rung.depths] if prime else values * powers[rung.depths]
        if prime:
            values %= prime
    return values


def climb_mod(ladder: Sequence[Rung], halves: Integers, prime: int) -> Integers:
    """The monomials modulo a prime, where halves[k] lists z_k at many points."""
    inverses = power_mod(halves, -1, prime)
    down = halves[1:] * inverses[:-1] % prime
    scale = np.ones(halves.shape[1], dtype=np.int64)
    for rung, ratio in zip(ladder, halves[:-1] * inverses[1:] % prime, strict=False):
        scale = scale * power_mod(ratio, rung.top, prime) % prime
    values: Integers = climb_scaled(ladder, down * down % prime, prime) * scale % prime
    return values


def climb_squares_mod(ladder: Sequence[Rung], squares: Integers, prime: int) -> Integers:
    """The monomials up to a common factor at each point, given the x_k."""
    steps = squares[1:] * power_mod(squares[:-1], -1, prime) % prime
    values: Integers = climb_scaled(ladder, steps, prime)
    return values
