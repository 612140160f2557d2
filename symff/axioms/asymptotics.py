"""Lorentz covariance, and the bound (2.28) on growth. They leave Q finitely many monomials.

F(θ + λ) = e^{sλ} F(θ)        F(θ_i → ±∞) grows no faster than e^{y|θ_i|}
"""

from fractions import Fraction
from math import ceil, floor

from symff.axioms.cyclicity import outer_power, power_parity
from symff.axioms.pairs import PairFunctions
from symff.axioms.sector import Sector
from symff.axioms.states import tally, without
from symff.scattering.smatrix import State
from symff.symmetric.monomials import Support


def pair_growth(pairs: PairFunctions, a: int, others: State) -> Fraction:
    """The growth of ∏ R as the rapidity of particle a goes to infinity, on either side."""
    return sum((pairs[a, b].growth for b in others), Fraction(0))


def total_degree(sector: Sector, state: State) -> Fraction:
    """Return the degree of Q in the z_i. The pair functions do not feel a boost."""
    return 2 * (sector.spin * sector.copies - sum(outer_power(sector, a) for a in state))


def degree_bounds(pairs: PairFunctions, sector: Sector, a: int, others: State) -> tuple[int, int]:
    """The lowest and the highest power of z_a in Q."""
    right, left = sector.growth
    if not others:  # a lone particle is merely boosted
        right = max(right, sector.spin)
        left = max(left, -sector.spin)
    used = pair_growth(pairs, a, others)
    outer = outer_power(sector, a)
    lowest = ceil(2 * (used - outer - left))
    highest = floor(2 * (right - used - outer))
    parity = power_parity(pairs, sector, a, others)
    return lowest + (lowest - parity) % 2, highest - (highest - parity) % 2


def allowed_monomials(pairs: PairFunctions, sector: Sector, state: State) -> Support:
    """The monomials of Q."""
    species, counts = tally(state)
    bounds = [degree_bounds(pairs, sector, a, without(state, a)) for a in species]
    lowest = tuple(low for low, _ in bounds)
    highest = tuple(high for _, high in bounds)
    total = total_degree(sector, state)
    if total.denominator != 1:  # no monomial has this spin
        return Support(counts, lowest, tuple(low - 2 for low in lowest), 1)
    return Support(counts, lowest, highest, int(total))
