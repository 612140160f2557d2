"""Conservation of the stress-energy tensor, equations (2.29) and (2.31).

    Q of Θ holds the factor P² = P₊P₋, with P± = Σ m e^{±θ}        F^Θ_āa(iπ) = 2π m_a²

T has P₊² in its place and T̄ has P₋². The total momentum is the same on both sides of a residue,
so Q without this factor obeys the same equations. It is the paper's P, and has fewer monomials.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from symff.axioms.states import tally
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.domain import T
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.linear_factor import LinearFactor
from symff.symmetric.monomials import Rows, Support


class MomentumFactor(NamedTuple):
    """P₊^forward P₋^backward."""

    forward: int = 0
    backward: int = 0

    @property
    def is_trivial(self) -> bool:
        return not self.forward and not self.backward

    def of_state(self, smatrix: SMatrix, state: State) -> "MomentumFactor":
        """The factor of one state. A lone particle has none, and in a pair of antiparticles the
        kinematic pole cancels it."""
        conjugates = len(state) == 2 and smatrix.antiparticles[state[0]] == state[1]
        return MomentumFactor() if len(state) < 2 or conjugates else self

    def leaves(self, support: Support) -> Support:
        """The monomials of Q over this factor."""
        below, above = ([2 * n] * len(support.counts) for n in (self.backward, self.forward))
        return support.narrowed(below, above, 2 * (self.forward - self.backward))

    def linear_factors(self, smatrix: SMatrix, state: State) -> list[LinearFactor]:
        masses = tuple(smatrix.masses[a] for a in tally(state)[0])
        forward = LinearFactor(masses, 1)
        backward = LinearFactor(masses, -1)
        return [forward] * self.forward + [backward] * self.backward

    def times(self, smatrix: SMatrix, state: State, reduced: SymmetricLaurent) -> SymmetricLaurent:
        """Q from P."""
        for factor in self.linear_factors(smatrix, state):
            reduced = factor.times(reduced)
        return reduced

    def quotient(
        self, smatrix: SMatrix, state: State, numerator: SymmetricLaurent, support: Support
    ) -> SymmetricLaurent:
        """P from Q, which has this support; ArithmeticError if the factor does not divide it."""
        for factor in self.linear_factors(smatrix, state):
            single = MomentumFactor(forward=1) if factor.sign > 0 else MomentumFactor(backward=1)
            support = single.leaves(support)
            numerator = factor.quotient(numerator, support)
        return numerator

    def value(self, one: T, masses: Sequence[T], zs: Sequence[T], inverses: Sequence[T]) -> T:
        """At the points z_i, given the mass of each particle and 1/z_i."""
        value = one
        for power, points in ((self.forward, zs), (self.backward, inverses)):
            if power:
                terms = [mass * z * z for mass, z in zip(masses, points, strict=True)]
                value = value * sum(terms[1:], terms[0]) ** power
        return value


NO_MOMENTUM = MomentumFactor()
P_SQUARED = MomentumFactor(1, 1)


def vanishing_weights(
    smatrix: SMatrix, a: int, b: int
) -> list[Callable[[Sequence[int]], Cyclotomic]]:
    """Two conditions for P² to divide the Q of a pair, each as a weight for every monomial.

    Q vanishes at x_a/x_b = −m_a/m_b and at its inverse; for equal masses that is a double zero.
    """
    root = -smatrix.masses[a] / smatrix.masses[b]
    inverse = root.inverse()

    def at_root(exponents: Sequence[int], side: int = 1) -> Cyclotomic:
        power = side * (exponents[0] // 2)
        return root**power if power >= 0 else inverse**-power

    if root == -1:
        return [at_root, lambda exponents: at_root(exponents) * exponents[0]]
    return [at_root, partial(at_root, side=-1)]


def trace_scale(smatrix: SMatrix) -> Constant:
    """2π, the factor that every form factor of Θ has."""
    return Constant(smatrix.field(2), pi=1)


def trace_diagonal(smatrix: SMatrix, a: int) -> Cyclotomic:
    """F^Θ_āa(iπ) / 2π."""
    return smatrix.masses[a] ** 2


def conjugation_weights(
    smatrix: SMatrix, a: int, rows: Rows
) -> list[Callable[[Sequence[int]], Cyclotomic]]:
    """Θ is even under charge conjugation: F_āa(θ) = F_aā(θ). One condition for each monomial."""
    anti = smatrix.antiparticles[a]
    field = smatrix.field
    sign = smatrix.ordering_sign((a, anti)) * smatrix.ordering_sign((anti, a))

    def weight(power: int, exponents: Sequence[int]) -> Cyclotomic:
        return field((exponents[0] == power) - sign * (exponents[1] == power))

    return [partial(weight, int(power)) for power in sorted(set(np.abs(rows).flat)) if a != anti]
