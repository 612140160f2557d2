"""Which monomials a form factor may contain, and what singles out one operator."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import floor

from symff.axioms.pairs import PairFunctions, pair_functions_of
from symff.axioms.relations import Relations, relations_of
from symff.axioms.states import tally, without
from symff.domains.cyclotomic import Cyclotomic
from symff.errors import InconsistentError
from symff.scattering.smatrix import SMatrix, State
from symff.scattering.symmetry import Charge
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Rows, count_monomials, list_monomials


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
    def pairs(self) -> PairFunctions:
        return pair_functions_of(self.smatrix)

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
        return tuple(self.degree(state, a) for a in tally(state)[0])

    def size(self, state: State) -> int:
        return count_monomials(tally(state)[1], self.degrees(state))

    def rows(self, state: State) -> Rows:
        return list_monomials(tally(state)[1], self.degrees(state))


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
        return count_monomials(tally(state)[1], self.free_degrees(state))

    def cluster_constant(self, state: State, a: int) -> Cyclotomic:
        """`clustering[a]` as a relation between the polynomials with and without particle a."""
        scale, scale_of_rest = self.scale(state), self.scale(without(state, a))
        if scale is None or scale_of_rest is None:
            return self.smatrix.field.zero
        return _in_field(self.clustering[a] * scale_of_rest / scale)


@lru_cache(maxsize=256)
def _in_field(constant: Constant) -> Cyclotomic:
    return constant.to_field()
