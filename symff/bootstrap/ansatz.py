"""Which monomials a form factor may contain, and what singles out one operator."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import floor
from typing import TypeVar

from symff.algebra.cyclotomic import Cyclotomic
from symff.algebra.monomials import Rows, count_monomials, list_monomials
from symff.algebra.symmetric import SymmetricLaurent
from symff.bootstrap.pairs import Pairs, pairs_of
from symff.bootstrap.relations import Relations, relations_of
from symff.errors import InconsistentError
from symff.scattering.charges import Charge
from symff.scattering.constants import Constant
from symff.scattering.smatrix import SMatrix, State

T = TypeVar("T")


@lru_cache(maxsize=65536)
def blocks(state: State) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The species of a sorted state, and how many there are of each."""
    tally = Counter(state)
    return tuple(tally), tuple(tally.values())


def by_species(particles: Sequence[int], values: Sequence[T]) -> list[list[T]]:
    """One value for each particle, grouped in the order of `blocks`."""
    pairs = list(zip(particles, values, strict=True))
    return [[value for b, value in pairs if b == a] for a in sorted(set(particles))]


def conjugate_places(smatrix: SMatrix, particles: Sequence[int]) -> list[tuple[int, int]]:
    """The places i < j of a particle and its antiparticle, where the kinematic poles are."""
    places, anti = range(len(particles)), smatrix.antiparticles
    return [(i, j) for i, j in combinations(places, 2) if anti[particles[i]] == particles[j]]


def without(state: State, species: int) -> State:
    position = state.index(species)
    return state[:position] + state[position + 1 :]


def no_solution(smatrix: SMatrix, state: State) -> InconsistentError:
    return InconsistentError(
        f"the equations for the state {smatrix.describe(state)} contradict each other: "
        "no operator with these properties exists"
    )


@dataclass(frozen=True)
class Ansatz:
    """Scalar operators of one locality whose form factors stay within e^{growth × θ_i}."""

    smatrix: SMatrix
    semi_local: frozenset[int] = frozenset()
    growth: Fraction = Fraction(0)

    @property
    def pairs(self) -> Pairs:
        return pairs_of(self.smatrix)

    @property
    def relations(self) -> Relations:
        return relations_of(self.smatrix, self.semi_local)

    def pair_growth(self, state: State, a: int) -> Fraction:
        """The growth of ∏ R as the rapidity of one particle a goes to infinity."""
        growth = self.pairs.growth[a]
        return sum((growth[b] for b in without(state, a)), Fraction(0))

    def degree(self, state: State, a: int) -> int:
        """The largest power of z_a in Q. Cyclicity fixes its parity."""
        bound = floor(2 * (self.growth - self.pair_growth(state, a)))
        parity = without(state, a).count(self.smatrix.antiparticles[a]) + (a in self.semi_local)
        return bound - (bound - parity) % 2

    def degrees(self, state: State) -> tuple[int, ...]:
        return tuple(self.degree(state, a) for a in blocks(state)[0])

    def size(self, state: State) -> int:
        return count_monomials(blocks(state)[1], self.degrees(state))

    def rows(self, state: State) -> Rows:
        return list_monomials(blocks(state)[1], self.degrees(state))


@dataclass(frozen=True, eq=False)
class OperatorData:
    """Everything the solver needs in order to continue one operator to all states."""

    ansatz: Ansatz
    scales: Mapping[Charge, Constant]  # the form factors vanish for any other charge
    seeds: Mapping[State, SymmetricLaurent]
    clustering: Mapping[int, Constant]  # F_{a…}(θ_a → ∞) = Z_a × clustering[a] × F_…
    conserved: bool = False  # true of Θ, whose form factors hold a factor P²

    @property
    def smatrix(self) -> SMatrix:
        return self.ansatz.smatrix

    def scale(self, state: State) -> Constant | None:
        return self.scales.get(self.smatrix.symmetry.charge(state))

    def prefactor(self, state: State) -> Constant:
        """scale × ∏ Z."""
        product = self.scale(state) or Constant(self.smatrix.field.zero)
        for a in state:
            product *= self.ansatz.pairs.factors[a]
        return product

    def has_momentum_factor(self, state: State) -> bool:
        """Whether P² divides Q. For a particle and its conjugate the kinematic pole cancels it."""
        if not self.conserved or len(state) < 2:
            return False
        return len(state) > 2 or self.smatrix.antiparticles[state[0]] != state[1]

    def free_degrees(self, state: State) -> tuple[int, ...]:
        """The degrees of Q without its factor P²."""
        known = 2 * self.has_momentum_factor(state)
        return tuple(degree - known for degree in self.ansatz.degrees(state))

    def unknowns(self, state: State) -> int:
        if self.scale(state) is None:
            return 0
        return count_monomials(blocks(state)[1], self.free_degrees(state))

    def cluster_constant(self, state: State, a: int) -> Cyclotomic:
        """`clustering[a]` as a relation between the polynomials with and without particle a."""
        scale, scale_of_rest = self.scale(state), self.scale(without(state, a))
        if scale is None or scale_of_rest is None:
            return self.smatrix.field.zero
        return _in_field(self.clustering[a] * scale_of_rest / scale)


@lru_cache(maxsize=256)
def _in_field(constant: Constant) -> Cyclotomic:
    return constant.to_field()
