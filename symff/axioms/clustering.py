"""Clustering: a scaling operator factorises when one particle is sent away from the others.

    F_{a …}(θ_a → ∞, θ_1, …) = λ_a Z_a F_…(θ_1, …),   where λ_a Z_a = F_a/⟨O⟩

The paper does not use it. It tells operators of one sector apart, and gives Q at x_a = ∞.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symff.axioms.ansatz import Ansatz
from symff.axioms.asymptotics import pair_growth
from symff.axioms.cyclicity import outer_power
from symff.axioms.states import without
from symff.domains.field import Element
from symff.scattering.smatrix import State
from symff.symmetric.monomials import Rows


class Limit(NamedTuple):
    """The coefficient of z_a^exponent in Q(a, rest) is factor × ∏_b z_b^powers[b] × Q(rest)."""

    species: int
    exponent: int
    factor: Element
    powers: dict[int, int]

    def top_rows(self, state: State, rows: Rows) -> tuple[NDArray[np.bool_], Rows]:
        """Mark the monomials that survive the limit, and give what they are in Q(rest)."""
        column = state.index(self.species)
        top = rows[:, column] == self.exponent
        powers = np.array([self.powers[b] for b in without(state, self.species)], dtype=np.int16)
        return top, np.delete(rows[top], column, axis=1) - powers


def finite_exponent(ansatz: Ansatz, a: int, rest: State) -> Fraction:
    """The power of z_a in Q with which F tends to a constant as θ_a → ∞."""
    return -2 * (pair_growth(ansatz.pairs, a, rest) + outer_power(ansatz.sector, a))


def limit_weight(ansatz: Ansatz, a: int, rest: State, exponents: Sequence[int]) -> Element:
    """What a monomial of Q adds to the limit of ∏R × Q, with a first and the others at θ = 0."""
    if exponents[0] != finite_exponent(ansatz, a, rest):
        return ansatz.field.zero
    return prod((ansatz.pairs[a, b].phase for b in rest), start=ansatz.field.one)


def cluster_limit(ansatz: Ansatz, state: State, a: int, constant: Element) -> Limit | None:
    """`constant` is λ_a in the units of Q. None unless this fixes the highest power of z_a."""
    rest = without(state, a)
    powers = {b: 2 * ansatz.pairs[a, b].growth for b in rest}
    exponent = ansatz.bounds(state, a)[1]
    if exponent != finite_exponent(ansatz, a, rest):
        return None
    if any(power.denominator != 1 for power in powers.values()):
        return None
    factor = constant / limit_weight(ansatz, a, rest, [exponent])
    return Limit(a, exponent, factor, {b: int(power) for b, power in powers.items()})
