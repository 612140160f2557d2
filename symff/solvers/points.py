"""A set of rapidities in any domain, and the pieces of the equations at them."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

from symff.axioms.conservation import MomentumFactor
from symff.axioms.relation import Relation
from symff.domains.domain import Domain, T
from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct


class Particle(NamedTuple):
    """A particle sits at z = zs[origin] × ζ^shift."""

    species: int
    origin: int
    shift: int = 0


class Points(Generic[T]):
    """Remembers the sines of its rapidity differences, which recursions ask for many times."""

    def __init__(self, domain: Domain[T], zs: Sequence[T]) -> None:
        self.domain, self.zs = domain, zs
        self.inverses = [z**-1 for z in zs]
        self._quarter = domain.field.order // 4
        self._ratios: dict[tuple[int, int], T] = {}
        self._sines: dict[tuple[int, int, int, int], T] = {}

    def z(self, particle: Particle) -> T:
        return self.zs[particle.origin] * self.domain.root(particle.shift)

    def coordinates(self, particles: Sequence[Particle]) -> tuple[list[T], list[T]]:
        """The z of each particle, and its inverse."""
        inverses = [self.inverses[p.origin] * self.domain.root(-p.shift) for p in particles]
        return [self.z(particle) for particle in particles], inverses

    def ratio(self, i: int, j: int, shift: int) -> T:
        """z_i ζ^shift / z_j."""
        if (i, j) not in self._ratios:
            self._ratios[i, j] = self.zs[i] * self.inverses[j]
        return self._ratios[i, j] * self.domain.root(shift)

    def sine(self, i: int, j: int, k: int, power: int = 1) -> T:
        """⟨k⟩^power at θ_i − θ_j."""
        key = (i, j, k, power)
        if key not in self._sines:
            if power == 1:
                value = self.ratio(i, j, k - self._quarter) + self.ratio(j, i, self._quarter - k)
            else:
                value = self.sine(i, j, k) ** power
            self._sines[key] = value
        return self._sines[key]

    def sines(self, product: SineProduct, i: int, j: int, shift: int = 0) -> T:
        """The sign and sines of a product, at θ_i − θ_j + shift."""
        return product.sines_value(self.domain.one, lambda k, n: self.sine(i, j, k + shift, n))

    def weight(self, relation: Relation, origin: int, spectators: Sequence[Particle]) -> T:
        """Q(left, spectators) / Q(right, spectators), with the reference θ at `origin`."""
        total = self.domain.zero
        for term in relation.terms:
            value = self.domain.convert(term.coefficient)
            for species, other, shift in spectators:
                value = value * self.sines(relation.dressing(term, species), origin, other, -shift)
            total = total + value
        return total * self.zs[origin] ** relation.boost if relation.boost else total

    def momentum(
        self, factor: MomentumFactor, smatrix: SMatrix, particles: Sequence[Particle]
    ) -> T:
        """The value of a momentum factor."""
        if factor.is_trivial:
            return self.domain.one
        masses = [self.domain.convert(smatrix.masses[p.species]) for p in particles]
        return factor.value(self.domain.one, masses, *self.coordinates(particles))


def at_origins(state: Sequence[int]) -> list[Particle]:
    """Particle k at the point k."""
    return [Particle(species, origin) for origin, species in enumerate(state)]
