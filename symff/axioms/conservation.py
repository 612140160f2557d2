"""Conservation of the stress-energy tensor, equations (2.29) and (2.31).

    Q of Θ holds the factor P² = P₊P₋, with P± = Σ m e^{±θ}        F^Θ_āa(iπ) = 2π m_a²

T has P₊² in its place and T̄ has P₋². The total momentum is the same on both sides of a residue,
so Q without this factor obeys the same equations. It is the paper's P, and has fewer monomials.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from typing import NamedTuple

import numpy as np

from symff.axioms.kinematic_pole import diagonal_weight
from symff.axioms.pairs import PairFunctions
from symff.axioms.particle_factors import ParticleFactors
from symff.axioms.states import tally
from symff.domains.domain import T
from symff.domains.field import Element
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.special.products import SineProduct
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.linear_factor import LinearFactor
from symff.symmetric.monomials import Rows, Support
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing


class ShortInverse(NamedTuple):
    """constant × ∏ z^power, and for a pair × `sines` of its rapidity difference."""

    constant: Element
    power: int
    sines: SineProduct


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

    def in_sigmas(self, smatrix: SMatrix, state: State, ring: SigmaRing) -> list[SigmaPolynomial]:
        """Σ m x for each P₊, and ∏ x × Σ m/x for each P₋."""
        counts = ring.counts

        def term(block: int, sign: int) -> SigmaPolynomial:
            if sign > 0:
                return ring.sigma(block, 1)
            others = (ring.sigma(k, count) for k, count in enumerate(counts) if k != block)
            return prod(others, start=ring.sigma(block, counts[block] - 1))

        return [
            sum((term(k, factor.sign) * mass for k, mass in enumerate(factor.weights)), ring.zero)
            for factor in self.linear_factors(smatrix, state)
        ]

    def inverse_when_short(self, pairs: PairFunctions, state: State) -> ShortInverse:
        """Invert the factor of one particle, or of two antiparticles.

        For the latter, P± = m (z z′)^{±1} × 2 cosh(θ/2).
        """
        degree, spin = self.forward + self.backward, self.forward - self.backward
        constant = pairs.smatrix.masses[state[0]] ** -degree
        return ShortInverse(constant, -2 * spin // len(state), pairs.kinematic_poles() ** -degree)

    def value(self, one: T, masses: Sequence[T], zs: Sequence[T], inverses: Sequence[T]) -> T:
        """Evaluate it at the points z_i, given the mass of each particle and 1/z_i."""
        value = one
        for power, points in ((self.forward, zs), (self.backward, inverses)):
            if power:
                terms = [mass * z * z for mass, z in zip(masses, points, strict=True)]
                value = value * sum(terms[1:], terms[0]) ** power
        return value


NO_MOMENTUM = MomentumFactor()
P_SQUARED = MomentumFactor(1, 1)


def vanishing_weights(smatrix: SMatrix, a: int, b: int) -> list[Callable[[Sequence[int]], Element]]:
    """Two conditions for P² to divide the Q of a pair, each as a weight for every monomial.

    Q vanishes at x_a/x_b = −m_a/m_b and at its inverse; for equal masses that is a double zero.
    """
    root = -smatrix.masses[a] / smatrix.masses[b]
    inverse = root.inverse()

    def at_root(exponents: Sequence[int], side: int = 1) -> Element:
        power = side * (exponents[0] // 2)
        return root**power if power >= 0 else inverse**-power

    if root == -1:
        return [at_root, lambda exponents: at_root(exponents) * exponents[0]]
    return [at_root, partial(at_root, side=-1)]


def trace_scale(smatrix: SMatrix) -> Constant:
    """2π, the factor that every form factor of Θ has."""
    return Constant(smatrix.field(2), pi=1)


def trace_normalisation(
    factors: ParticleFactors, a: int
) -> tuple[Callable[[Sequence[int]], Element], Element]:
    """State F^Θ_āa(iπ) = 2πm² as a weight for each monomial of Q, and the weighted sum."""
    return partial(diagonal_weight, factors, a), factors.pairs.smatrix.masses[a] ** 2


def conjugation_weights(
    smatrix: SMatrix, a: int, rows: Rows
) -> list[Callable[[Sequence[int]], Element]]:
    """Θ is even under charge conjugation: F_āa(θ) = F_aā(θ). One condition for each monomial."""
    anti = smatrix.antiparticles[a]
    field = smatrix.field
    sign = smatrix.ordering_sign((a, anti)) * smatrix.ordering_sign((anti, a))

    def weight(power: int, exponents: Sequence[int]) -> Element:
        return field((exponents[0] == power) - sign * (exponents[1] == power))

    return [partial(weight, int(power)) for power in sorted(set(np.abs(rows).flat)) if a != anti]
