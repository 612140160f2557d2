"""Values of Q with no ansatz: Lagrange interpolation in one rapidity after another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symff.axioms.relations import Relation
from symff.axioms.splitting import splitting
from symff.scattering.smatrix import State
from symff.solvers.points import Embed, Number, Particle, Points
from symff.solvers.routes import InterpolationStep, Routes
from symff.symmetric.laurent import SymmetricLaurent

Particles = tuple[Particle, ...]  # sorted, with distinct origins
Known = Mapping[State, SymmetricLaurent]


def split_particles(
    routes: Routes, state: State, embed: Embed, zs: Sequence[Number]
) -> tuple[State, list[Number], Number]:
    """A direct state, its z_i, and the ratio of its Q there to the Q of `state` at `zs`."""
    points = Points(routes.smatrix, embed, zs)
    particles = [(species, origin, 0) for origin, species in enumerate(state)]
    ratio = points.one
    if routes.constituents(state) != state:
        for origin, species in enumerate(state):
            string = splitting(routes.smatrix, species)
            assert string is not None
            particles.remove((species, origin, 0))
            ratio = ratio * points.weight(routes.relations, string, origin, particles)
            particles += [(part, origin, shift) for part, shift in string.left]
    particles.sort()
    return tuple(p[0] for p in particles), [points.half(*p[1:]) for p in particles], ratio


def interpolate(
    routes: Routes, known: Known, state: State, embed: Embed, zs: Sequence[Number]
) -> Number:
    """Q of a direct state, given the polynomials of `routes.leaves(state)`.

    Where two nodes coincide this divides by zero; the caller then moves the point.
    """
    points = Points(routes.smatrix, embed, zs)
    particles = tuple((species, origin, 0) for origin, species in enumerate(state))
    value = _Recursion(routes, known, points).value(particles)
    return value * points.momentum_squared(particles) if routes.operator.conserved else value


class _Recursion:
    """For Θ the values are those of Q/P², which needs two nodes fewer."""

    def __init__(self, routes: Routes, known: Known, points: Points) -> None:
        self.routes, self.known, self.points = routes, known, points
        self.operator, self.period = routes.operator, 2 * routes.smatrix.divisions
        self._values: dict[Particles, Number] = {}
        self._factors: dict[tuple[Any, ...], Number] = {}
        self._methods: dict[State, Callable[[Particles], Number]] = {}

    def value(self, particles: Particles) -> Number:
        if particles not in self._values:
            state = tuple(particle[0] for particle in particles)
            if state not in self._methods:
                self._methods[state] = self._method(state)
            self._values[particles] = self._methods[state](particles)
        return self._values[particles]

    def _method(self, state: State) -> Callable[[Particles], Number]:
        points = self.points
        step = None if self.routes.is_given(state) else self.routes.step(state)
        if step is not None:
            return lambda particles: self._lagrange(state, step, particles)
        polynomial = self.known[state].evaluator(points.number)

        def leaf(particles: Particles) -> Number:
            value = polynomial([points.half(origin, shift) for _, origin, shift in particles])
            return value / points.momentum_squared(particles) if self.operator.conserved else value

        return leaf

    def _lagrange(self, state: State, step: InterpolationStep, particles: Particles) -> Number:
        points, position = self.points, state.index(step.species)
        _, origin, shift = particles[position]
        rest = particles[:position] + particles[position + 1 :]
        total = self._at_infinity(state, step, rest) if step.surplus < 0 else points.zero
        vanishing = points.one
        for index, partner in enumerate(rest):
            spectators = rest[:index] + rest[index + 1 :]
            for node in step.nodes.get(partner[0], ()):
                distance = shift - partner[2] - node.angle
                vanishing = vanishing * points.sine(origin, partner[1], distance)
                term = self._node_weight(step, node, partner, spectators)
                term = term * points.sine(origin, partner[1], distance, -1)
                if step.surplus % 2:  # the exponents of the sines are half a unit off those of Q
                    term = term * points.ratio(partner[1], origin, -distance)
                total = total + term * self._after(node, partner, spectators)
        return total * vanishing

    def _after(self, node: Relation, partner: Particle, spectators: Particles) -> Number:
        """Q of the state that the residue leaves."""
        if not node.right:
            return self.value(spectators)
        species, offset = node.right[0]
        turns, shift = divmod(partner[2] + offset, self.period)
        value = self.value(tuple(sorted([*spectators, (species, partner[1], shift)])))
        if turns % 2:
            anti = self.routes.smatrix.antiparticles[species]
            flips = sum(other[0] == anti for other in spectators)
            if (flips + (species in self.operator.ansatz.semi_local)) % 2:
                return -value
        return value

    def _node_weight(
        self, step: InterpolationStep, node: Relation, partner: Particle, spectators: Particles
    ) -> Number:
        """The residue's factor, over the sines from this node to all the others."""
        factors, total = self._factors, None
        species, origin, shift = partner
        for term in range(len(node.coefficients)):
            own = (node, term, step.nodes[species])
            if own not in factors:
                factors[own] = self._own_factor(*own)
            weight = factors[own]
            for other, other_origin, other_shift in spectators:
                nodes = step.nodes.get(other, ())
                key = (node, term, nodes, other, origin, other_origin, shift - other_shift)
                if key not in factors:
                    factors[key] = self._pair_factor(*key)
                weight = weight * factors[key]
            total = weight if total is None else total + weight
        return total

    def _own_factor(self, node: Relation, term: int, nodes: tuple[Relation, ...]) -> Number:
        value = node.coefficients[term]
        for other in nodes:
            if other is not node:
                value /= value.field.two_sin(node.angle - other.angle)
        return self.points.number(value)

    def _pair_factor(
        self,
        node: Relation,
        term: int,
        nodes: tuple[Relation, ...],
        species: int,
        i: int,
        j: int,
        shift: int,
    ) -> Number:
        # Cancelling sines before dividing keeps many nearby nodes from being singular.
        dressing = self.routes.relations.dressing(node, term, species)
        between = [(node.angle - other.angle, -1) for other in nodes]
        return self.points.sines(dressing * dressing.of(dressing.divisions, between), i, j, shift)

    def _at_infinity(self, state: State, step: InterpolationStep, rest: Particles) -> Number:
        """The leading coefficient of Q, from clustering, over that of the product of sines."""
        points, functions = self.points, self.operator.ansatz.pairs.functions[step.species]
        constant = (step, "cluster")
        if constant not in self._factors:
            value = self.operator.cluster_constant(state, step.species)
            for species, _, _ in rest:
                value /= functions[species].phase
                for node in step.nodes.get(species, ()):
                    value *= value.field.root(node.angle + self.period // 2)
            self._factors[constant] = points.number(value)
        limit = self._factors[constant] * self.value(rest)
        for species, origin, shift in rest:
            key = (step, species, origin, shift)
            if key not in self._factors:
                power = int(2 * functions[species].growth) + len(step.nodes.get(species, ()))
                self._factors[key] = points.half(origin, shift) ** power
            limit = limit * self._factors[key]
        return limit
