"""Values with no ansatz: Lagrange interpolation in one rapidity after another.

As a function of one z, Q is known at each of its poles, and perhaps at infinity. The values here
are those of Q over the operator's momentum factor, which needs fewer nodes.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, partial
from typing import Generic, NamedTuple

from symff.axioms.clustering import Limit
from symff.axioms.relation import Relation
from symff.domains.domain import T
from symff.scattering.smatrix import State
from symff.solvers.points import Particle, Points, at_origins
from symff.solvers.routes import InterpolationStep, Routes
from symff.special.products import SineProduct
from symff.symmetric.laurent import SymmetricLaurent

Particles = tuple[Particle, ...]  # sorted, with distinct origins
Known = Mapping[State, SymmetricLaurent]


class Split(NamedTuple, Generic[T]):
    """A state that can be interpolated, at whose points `zs` a heavier state has its value."""

    state: State
    zs: list[T]
    ratio: T  # of the interpolated value to the heavier state's polynomial


def split_particles(routes: Routes, state: State, points: Points[T]) -> Split[T]:
    """Replace each particle by its string of elementary ones, unless that is needless."""
    system, particles, ratio = routes.system, at_origins(state), points.domain.one
    if system.momentum_of(state) != system.momentum:
        ratio = ratio / points.momentum(system.momentum, system.smatrix, particles)
    if routes.constituents(state) != state:
        for whole in at_origins(state):
            string = system.ansatz.splitting(whole.species)
            assert string is not None  # or there would be no constituents
            particles.remove(whole)
            ratio = ratio * points.weight(string, whole.origin, particles)
            particles += [Particle(part, whole.origin, shift) for part, shift in string.left]
    particles.sort()
    return Split(tuple(p.species for p in particles), [points.z(p) for p in particles], ratio)


def interpolate(routes: Routes, known: Known, state: State, points: Points[T]) -> T:
    """The value for a direct state, given the polynomials of `routes.leaves(state)`.

    Where two nodes coincide this divides by zero; the caller then moves the point.
    """
    return _Recursion(routes, known, points).value(tuple(at_origins(state)))


class _Recursion(Generic[T]):
    """Remembers each value, since many orders of residues lead to the same particles."""

    def __init__(self, routes: Routes, known: Known, points: Points[T]) -> None:
        self.routes, self.known, self.points = routes, known, points
        self.system, self.domain = routes.system, points.domain
        self._values: dict[Particles, T] = {}
        self._factors: dict[tuple[Hashable, ...], T] = {}
        self._methods: dict[State, Callable[[Particles], T]] = {}

    def value(self, particles: Particles) -> T:
        if (value := self._values.get(particles)) is None:
            state = tuple(particle.species for particle in particles)
            if state not in self._methods:
                self._methods[state] = self._method(state)
            value = self._values[particles] = self._methods[state](particles)
        return value

    def _method(self, state: State) -> Callable[[Particles], T]:
        points, system = self.points, self.system
        step = None if self.routes.is_given(state) else self.routes.step(state)
        if step is not None:
            return partial(self._lagrange, step, state.index(step.species))
        polynomial = self.known[state].evaluator(self.domain)
        lacks_factor = system.momentum_of(state) != system.momentum

        def leaf(particles: Particles) -> T:
            value = polynomial(*points.coordinates(particles))
            if lacks_factor:
                return value / points.momentum(system.momentum, system.smatrix, particles)
            return value

        return leaf

    def _lagrange(self, step: InterpolationStep, position: int, particles: Particles) -> T:
        """∏ sines × Σ_nodes value at the node / (its sine × the other sines at the node)."""
        points, moving = self.points, particles[position]
        rest = particles[:position] + particles[position + 1 :]
        total = self.domain.zero
        if step.limit is not None:
            total = self._at_infinity(step, step.limit, moving, rest)
        vanishing = self.domain.one
        for index, partner in enumerate(rest):
            spectators = rest[:index] + rest[index + 1 :]
            for node in step.nodes.get(partner.species, ()):
                distance = moving.shift - partner.shift - node.angle
                vanishing = vanishing * points.sine(moving.origin, partner.origin, distance)
                term = self._node_weight(step, node, partner, spectators)
                term = term * self._from_node(moving.origin, partner.origin, distance, step.offset)
                total = total + term * self._after(node, partner, spectators)
        return total * vanishing

    def _from_node(self, i: int, j: int, distance: int, offset: int) -> T:
        """(z/z_node)^offset over the sine that vanishes at the node."""
        key = (i, j, distance, offset)
        if key not in self._factors:
            factor = self.points.sine(i, j, distance, -1)
            if offset:
                factor = factor * self.points.ratio(j, i, -distance) ** -offset
            self._factors[key] = factor
        return self._factors[key]

    def _after(self, node: Relation, partner: Particle, spectators: Particles) -> T:
        """The value of the state that the residue leaves."""
        if not node.right:
            return self.value(spectators)
        [(species, offset)] = node.right
        # A whole turn sends z to −z; taking it out lets more values be shared.
        turns, shift = divmod(partner.shift + offset, 2 * self.system.ansatz.divisions)
        particles = tuple(sorted([*spectators, Particle(species, partner.origin, shift)]))
        value = self.value(particles)
        if turns % 2:
            state = tuple(particle.species for particle in particles)
            if self.system.ansatz.bounds(state, species)[0] % 2:
                return -value
        return value

    def _node_weight(
        self, step: InterpolationStep, node: Relation, partner: Particle, spectators: Particles
    ) -> T:
        """The residue's factor, over the sines from this node to all the others."""
        factors, weights = self._factors, []
        species, origin, shift = partner
        for term in range(len(node.terms)):
            own = (node, term, step.nodes[species])
            if own not in factors:
                factors[own] = self._own_factor(*own)
            weight = factors[own]
            for other, other_origin, other_shift in spectators:
                nodes = step.nodes.get(other, ())
                key = (node, term, nodes, other, origin, other_origin, shift - other_shift)
                if (factor := factors.get(key)) is None:
                    product = _dressing_over_sines(node, term, nodes, other)
                    factor = factors[key] = self.points.sines(product, *key[-3:])
                weight = weight * factor
            weights.append(weight)
        total = sum(weights[1:], weights[0])
        return total * self.points.z(partner) ** node.boost if node.boost else total

    def _own_factor(self, node: Relation, term: int, nodes: tuple[Relation, ...]) -> T:
        """The coefficient, over the sines to the other nodes of the same partner."""
        value = self.domain.convert(node.terms[term].coefficient)
        for other in nodes:
            if other is not node:
                sine = self.domain.field.two_sin(node.angle - other.angle)
                value = value / self.domain.convert(sine)
        return value

    def _at_infinity(
        self, step: InterpolationStep, limit: Limit, moving: Particle, rest: Particles
    ) -> T:
        """The highest power of Q, over that of the product of sines."""
        value, phase = self.domain.convert(limit.factor) * self.value(rest), 0
        for particle in rest:
            nodes = step.nodes.get(particle.species, ())
            phase += sum(node.angle + self.system.ansatz.divisions for node in nodes)
            value = value * self._power(particle, limit.powers[particle.species] + len(nodes))
        return value * self.domain.root(phase) * self._power(moving, step.offset + 1)

    def _power(self, particle: Particle, exponent: int) -> T:
        key = (particle, exponent)
        if key not in self._factors:
            self._factors[key] = self.points.z(particle) ** exponent
        return self._factors[key]


@lru_cache(maxsize=16384)
def _dressing_over_sines(
    node: Relation, term: int, nodes: tuple[Relation, ...], species: int
) -> SineProduct:
    """Cancelling sines before dividing keeps many nearby nodes from being singular."""
    dressing = node.dressing(node.terms[term], species)
    between = [(node.angle - other.angle, -1) for other in nodes]
    return dressing * SineProduct.of(dressing.divisions, between)
