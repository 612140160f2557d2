"""A set of rapidities over any field: residues modulo a prime, or complex balls."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from symff.axioms.relations import Relation, Relations
from symff.domains.cyclotomic import Cyclotomic
from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct

Number = Any  # anything with + − × ÷ and integer powers
Embed = Callable[[Cyclotomic], Number]
Particle = tuple[int, int, int]  # (species, origin, shift): z = zs[origin] × ζ^shift


class Points:
    """Remembers the sines of its rapidity differences, which recursions ask for many times."""

    def __init__(self, smatrix: SMatrix, embed: Embed, zs: Sequence[Number]) -> None:
        self.smatrix, self.zs, self._embed = smatrix, zs, embed
        self._inverses = [z**-1 for z in zs]
        self._numbers: dict[Cyclotomic, Number] = {}
        self._roots: dict[int, Number] = {}
        self._sines: dict[tuple[int, int, int, int], Number] = {}
        self.zero, self.one = embed(smatrix.field.zero), embed(smatrix.field.one)

    def number(self, value: Cyclotomic) -> Number:
        if value not in self._numbers:
            self._numbers[value] = self._embed(value)
        return self._numbers[value]

    def root(self, power: int) -> Number:
        power %= self.smatrix.field.order
        if power not in self._roots:
            self._roots[power] = self._embed(self.smatrix.field.root(power))
        return self._roots[power]

    def half(self, origin: int, shift: int) -> Number:
        return self.zs[origin] * self.root(shift)

    def ratio(self, i: int, j: int, shift: int) -> Number:
        """z_i ζ^shift / z_j."""
        return self.zs[i] * self._inverses[j] * self.root(shift)

    def sine(self, i: int, j: int, k: int, power: int = 1) -> Number:
        """⟨k⟩ at θ_i − θ_j."""
        key = (i, j, k, power)
        if key not in self._sines:
            if power == 1:
                quarter = self.smatrix.divisions
                self._sines[key] = self.ratio(i, j, k - quarter) + self.ratio(j, i, quarter - k)
            else:
                self._sines[key] = self.sine(i, j, k) ** power
        return self._sines[key]

    def sines(self, product: SineProduct, i: int, j: int, shift: int = 0) -> Number:
        """The sign and sines of a product, at θ_i − θ_j + shift."""
        value = self.one if product.sign > 0 else -self.one
        for k, power in product.sines:
            value = value * self.sine(i, j, k + shift, power)
        return value

    def weight(
        self, relations: Relations, relation: Relation, origin: int, spectators: Sequence[Particle]
    ) -> Number:
        """Q(left, spectators) / Q(right, spectators)."""
        total = self.zero
        for term, coefficient in enumerate(relation.coefficients):
            value = self.number(coefficient)
            for species, other, shift in spectators:
                dressing = relations.dressing(relation, term, species)
                value = value * self.sines(dressing, origin, other, -shift)
            total = total + value
        return total

    def momentum_squared(self, particles: Iterable[Particle]) -> Number:
        forward = backward = self.zero
        for species, origin, shift in particles:
            mass = self.number(self.smatrix.masses[species])
            z, inverse = self.zs[origin], self._inverses[origin]
            forward = forward + mass * z * z * self.root(2 * shift)
            backward = backward + mass * inverse * inverse * self.root(-2 * shift)
        return forward * backward
