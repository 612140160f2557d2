"""The one form that every residue equation takes. For any spectators s and reference rapidity θ,

    Q(left, spectators) = z^boost Σ_terms coefficient ∏_s U_s(θ − θ_s) × Q(right, spectators),

where the particles of `left` and `right` sit at fixed imaginary shifts from θ, and z = e^{θ/2}.
The dressing U_s is the pair functions of s with `right`, over those with `left`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from symff.axioms.pairs import PairFunctions
from symff.domains.field import Element
from symff.errors import ModelError
from symff.scattering.smatrix import State
from symff.special.constants import Constant
from symff.special.products import SineProduct

Kind = Literal["kinematic", "bound state", "higher pole", "splitting"]


class Placement(NamedTuple):
    """A particle at θ + i shift, where the angle is given by its index."""

    species: int
    shift: int


class Term:
    """With `scattered`, each U_s also holds the amplitude of that particle with s.

    Most equations at higher poles are never used, so their constant may come as a function.
    """

    def __init__(
        self, product: Constant | Callable[[], Constant], scattered: int | None = None
    ) -> None:
        self._product, self.scattered = product, scattered

    @cached_property
    def product(self) -> Constant:
        """Of sines, as the pair functions give it."""
        return self._product() if callable(self._product) else self._product

    @cached_property
    def coefficient(self) -> Element:
        return self.product.to_field()


@dataclass(frozen=True, eq=False)
class Relation:
    """A relation is one equation, for all spectators at once."""

    kind: Kind
    pairs: PairFunctions
    left: tuple[Placement, ...]
    right: tuple[Placement, ...]
    terms: tuple[Term, ...]
    boost: int = 0

    @property
    def pair(self) -> tuple[int, int]:
        return self.left[0].species, self.left[1].species

    @property
    def angle(self) -> int:
        """θ_a − θ_b, in steps, for the pair on the left."""
        return self.left[0].shift - self.left[1].shift

    @property
    def hyperplane(self) -> tuple[int, int, int]:
        """Names the set x_a = ω x_b on which the relation gives Q, whichever particle is first."""
        a, b = self.pair
        period = 2 * self.pairs.divisions
        return min((a, b, self.angle % period), (b, a, -self.angle % period))

    @property
    def has_mirror(self) -> bool:
        """Whether two like particles meet it from both sides: x = ωx′ and x′ = ωx differ."""
        return self.angle % self.pairs.divisions != 0

    @property
    def is_residue(self) -> bool:
        """Whether both sides are polynomials as they stand. At a higher pole U has denominators."""
        return self.kind != "higher pole"

    @property
    def coefficient(self) -> Element:
        """The right side's factor when there is no spectator."""
        return sum((term.coefficient for term in self.terms), self.pairs.field.zero)

    @property
    def product(self) -> Constant:
        """The constant of a relation that has one term."""
        [term] = self.terms
        return term.product

    def spectators(self, state: State) -> State:
        rest = list(state)
        for species, _ in self.left:
            rest.remove(species)
        return tuple(rest)

    def target(self, state: State) -> State:
        """The state on the right side."""
        return tuple(sorted([*self.spectators(state), *(species for species, _ in self.right)]))

    @cached_property
    def _dressings(self) -> dict[tuple[int | None, int], SineProduct]:
        return {}

    def dressing(self, term: Term, spectator: int) -> SineProduct:
        """U_s."""
        key = term.scattered, spectator
        if key not in self._dressings:
            product = self.pairs.dressing(self.left, self.right, spectator)
            if term.scattered is not None:
                product *= self.pairs.smatrix.amplitudes.table[term.scattered][spectator]
            if self.is_residue and not product.is_polynomial():
                raise self._unaccounted(spectator)
            self._dressings[key] = product
        return self._dressings[key]

    def _unaccounted(self, spectator: int) -> ModelError:
        smatrix = self.pairs.smatrix
        return ModelError(
            f"cannot account for the poles that particle {smatrix.labels[spectator]} "
            f"meets on the pole of {smatrix.amplitudes.name(*self.pair)} at "
            f"θ = {smatrix.field.angle_text(abs(self.angle))}"
        )

    def dressing_at(self, spectator: Placement) -> SineProduct:
        """U for a spectator that is itself at a fixed shift from θ, as a function of what is
        left of their difference. Its value is wanted at 0."""
        return self.dressing(self.terms[0], spectator.species).shifted(-spectator.shift)

    def order_at(self, spectator: Placement) -> int:
        """Return the order of the zero of `dressing_at`."""
        return sum(
            sign * self.pairs[a, b].order_at(angle)
            for sign, a, b, angle in self._factors_at(spectator)
        )

    def leading_at(self, spectator: Placement) -> list[tuple[Constant, int]]:
        """The first coefficient of `dressing_at`, as factors and their powers."""
        return [
            (self.pairs.leading(a, b, angle), sign)
            for sign, a, b, angle in self._factors_at(spectator)
        ]

    def _factors_at(self, spectator: Placement) -> list[tuple[int, int, int, int]]:
        sides = [(1, self.right), (-1, self.left)]
        return [
            (sign, a, spectator.species, shift - spectator.shift)
            for sign, side in sides
            for a, shift in side
        ]

    def describe(self) -> str:
        smatrix = self.pairs.smatrix
        return (
            f"{self.kind} equation of the pair {smatrix.describe(self.pair)} "
            f"at θ = {smatrix.field.angle_text(self.angle)}"
        )
