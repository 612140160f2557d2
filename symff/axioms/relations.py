"""The form-factor equations, as relations between polynomials Q.

Each says, for any spectators s and any reference rapidity θ,

    Q(left, spectators) = Σ_t coefficients[t] ∏_s U_{t,s}(θ − θ_s) × Q(right, spectators),

where the particles of `left` and `right` sit at fixed imaginary shifts from θ.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from symff.axioms.pairs import pair_functions_of
from symff.domains.cyclotomic import Cyclotomic
from symff.errors import ModelError
from symff.scattering.smatrix import SMatrix, State
from symff.special.angles import angle_text
from symff.special.products import SineProduct

Placed = tuple[tuple[int, int], ...]  # (species, shift in divisions)
Kind = Literal["kinematic", "bound state", "higher pole", "splitting"]


@dataclass(frozen=True, eq=False)
class Relation:
    kind: Kind
    left: Placed
    right: Placed
    coefficients: tuple[Cyclotomic, ...]

    @property
    def pair(self) -> tuple[int, int]:
        return self.left[0][0], self.left[1][0]

    @property
    def angle(self) -> int:
        """θ_a − θ_b, in divisions, for the pair on the left."""
        return self.left[0][1] - self.left[1][1]

    def spectators(self, state: State) -> State:
        rest = list(state)
        for species, _ in self.left:
            rest.remove(species)
        return tuple(rest)

    def target(self, state: State) -> State:
        return tuple(sorted([*self.spectators(state), *(species for species, _ in self.right)]))


@lru_cache(maxsize=64)
def relations_of(smatrix: SMatrix, semi_local: frozenset[int]) -> "Relations":
    return Relations(smatrix, semi_local)


class Relations:
    """All the relations of one model, for operators of one locality."""

    def __init__(self, smatrix: SMatrix, semi_local: frozenset[int]) -> None:
        self.smatrix, self.semi_local = smatrix, semi_local
        self.pairs = pair_functions_of(smatrix)
        self._residues: dict[tuple[int, int], list[Relation]] = {}
        self._higher_poles: dict[tuple[int, int], list[Relation]] = {}
        self._dressings: dict[tuple[Placed, Placed, int, int], SineProduct] = {}

    def residues(self, a: int, b: int) -> list[Relation]:
        """The kinematic and bound-state equations, with b at θ and a on either side of it."""
        if (a, b) not in self._residues:
            found = [self._kinematic(b)] if self.smatrix.antiparticles[b] == a else []
            for fusion in self.smatrix.fusions_of(a, b):
                constant = (self.pairs.bound_constant(fusion),)
                for side in (1, -1):
                    left = ((a, side * fusion.angle), (b, 0))
                    right = ((fusion.c, side * fusion.fall),)
                    found.append(Relation("bound state", left, right, constant))
            self._residues[a, b] = found
        return self._residues[a, b]

    def _kinematic(self, a: int) -> Relation:
        """−i Res F(θ + iπ, θ, …) = (1 − γ ∏ S) F(…), with γ = −1 for a semi-local particle."""
        constant = self.pairs.kinematic_constant(a)
        left = ((self.smatrix.antiparticles[a], self.smatrix.divisions), (a, 0))
        second = constant if a in self.semi_local else -constant
        return Relation("kinematic", left, (), (constant, second))

    def dressing(self, relation: Relation, term: int, spectator: int) -> SineProduct:
        """U: the pair functions of a spectator with `right`, over those with `left`."""
        key = (relation.left, relation.right, term, spectator)
        if key not in self._dressings:
            product = SineProduct(self.smatrix.divisions)
            for placed, power in ((relation.right, 1), (relation.left, -1)):
                for species, shift in placed:
                    product *= self.pairs.functions[species][spectator].shifted(shift) ** power
            if term:
                product *= self.smatrix.amplitudes.table[relation.left[1][0]][spectator]
            if relation.kind != "higher pole" and not product.is_polynomial():
                name = self.smatrix.amplitudes.name
                raise ModelError(
                    f"cannot account for the poles that particle {self.smatrix.labels[spectator]} "
                    f"meets on the pole of {name(*relation.pair)} at "
                    f"θ = {angle_text(abs(relation.angle), self.smatrix.divisions)}"
                )
            self._dressings[key] = product
        return self._dressings[key]

    def factor_at(self, relation: Relation, spectator: int, shift: int) -> Cyclotomic:
        """U for a spectator that is itself at a fixed shift from θ."""
        there = self.dressing(relation, 0, spectator).shifted(-shift)
        return self.smatrix.field.zero if there.order else there.leading().to_field()

    def higher_poles(self, a: int, b: int) -> list[Relation]:
        """The paper's equations at double and triple poles.

        With b made of e and d, and a also on a pole with d, Q(a, e, d) has two expressions.
        """
        if (a, b) not in self._higher_poles:
            found: dict[tuple[int, Placed], Relation] = {}
            for e, d in dict.fromkeys((f.a, f.b) for f in self.smatrix.fusions if f.c == b):
                for makes_b in self.residues(e, d):
                    if makes_b.right and makes_b.right[0][0] == b:
                        for other in self.residues(a, d):
                            if relation := self._equate(makes_b, other):
                                key = (relation.angle, tuple(sorted(relation.right)))
                                found.setdefault(key, relation)
            self._higher_poles[a, b] = list(found.values())
        return self._higher_poles[a, b]

    def _equate(self, makes_b: Relation, other: Relation) -> Relation | None:
        if other is makes_b or not other.right or other.angle * makes_b.angle < 0:
            return None
        (a, a_shift), (e, e_shift) = other.left[0], makes_b.left[0]
        (b, origin), (c, c_shift) = makes_b.right[0], other.right[0]
        if not self.smatrix.pole_order(a, b, abs(a_shift - origin)):
            return None
        below = makes_b.coefficients[0] * self.factor_at(makes_b, a, a_shift)
        if not below:
            return None
        above = other.coefficients[0] * self.factor_at(other, e, e_shift)
        left = ((a, a_shift - origin), (b, 0))
        right = ((c, c_shift - origin), (e, e_shift - origin))
        return Relation("higher pole", left, right, (above / below,))
