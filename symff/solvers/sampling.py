"""Linear conditions on Q modulo a prime, from its values at random points."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from symff.axioms.relation import Relation
from symff.domains.modular import Embeddings, Integers, Residues, UnluckyPointError
from symff.errors import UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.interpolation import Known, interpolate, recursion_at, recursion_of
from symff.solvers.points import Particle, Points, at_origins
from symff.solvers.routes import Routes

BATCH = 8_000_000  # residues that one interpolation may hold
ATTEMPTS = 8  # each fails by chance far less than once in ten
Result = TypeVar("Result")
Values = Callable[[Integers], Integers]  # of a polynomial, at zs[particle, point, embedding]


@dataclass(frozen=True)
class Sample:
    """Q is `values[point, embedding]` at the z_i = `zs[i, point, embedding]`."""

    zs: Integers
    values: Integers

    def restricted(self, embeddings: slice) -> "Sample":
        return Sample(self.zs[..., embeddings], self.values[..., embeddings])


def join(samples: Sequence[Sample]) -> Sample:
    zs = np.concatenate([sample.zs for sample in samples], axis=1)
    return Sample(zs, np.concatenate([sample.values for sample in samples]))


class Sampler:
    """Draws points of one state, and finds its polynomial's value there from other states."""

    def __init__(self, routes: Routes, known: Known, state: State, embeddings: Embeddings) -> None:
        self.routes = routes
        self.system = routes.system
        self.known = known
        self.state = state
        self.embeddings, self.prime = embeddings, embeddings.prime
        self.random = np.random.default_rng([self.prime, *embeddings.places[:32].ravel()])

    def persist(self, attempt: Callable[[], Result]) -> Result:
        """Repeat an attempt, which draws new points each time, until they are not unlucky."""
        for _ in range(ATTEMPTS):
            with suppress(UnluckyPointError):
                return attempt()
        state = self.routes.smatrix.describe(self.state)
        raise UnderdeterminedError(f"the equations for the state {state} are degenerate")

    def draw(self, variables: int, count: int) -> Integers:
        """zs[variable, point, embedding]."""
        return self.random.integers(1, self.prime, (variables, count, self.embeddings.count))

    def _points(self, zs: Integers) -> Points[Residues]:
        return Points(self.embeddings, self.embeddings.unpack(zs))

    def on_pole(self, relation: Relation, count: int) -> Sample:
        """Sample Q on a pole, from the polynomial of the state that the relation leads to."""
        points, left, value = self._on_pole(relation, count, None)
        zs = self.embeddings.pack([points.z(particle) for particle in left])
        return Sample(zs, np.broadcast_to(value.values, zs.shape[1:]))

    def _on_pole(
        self, relation: Relation, count: int, target: Values | None
    ) -> tuple[Points[Residues], list[Particle], Residues]:
        """`target` gives the values of the other state; by default its polynomial does."""
        system = self.system
        other = relation.target(self.state)
        species = relation.spectators(self.state)
        points = self._points(self.draw(len(species) + 1, count))
        spectators = at_origins(species)
        left, right = (
            sorted(spectators + [Particle(a, len(species), shift) for a, shift in placed])
            for placed in (relation.left, relation.right)
        )
        if target is None:
            value = self.known[other].evaluator(self.embeddings)(*points.coordinates(right))
        else:
            zs = self.embeddings.pack([points.z(particle) for particle in right])
            value = Residues(target(zs), self.prime)
        value *= points.weight(relation, len(species), spectators)
        if not system.is_polynomial_identity(self.state, relation):
            value *= points.momentum(system.momentum_of(other), system.smatrix, right)
            value /= points.momentum(system.momentum_of(self.state), system.smatrix, left)
        return points, left, value

    def anywhere(self, count: int) -> Sample:
        """Sample Q at general points by interpolation, through the constituents if need be."""
        width = recursion_of(self.routes, self.state).width
        size = max(1, BATCH // (width * self.embeddings.count))
        sizes = [min(size, count - start) for start in range(0, count, size)]
        return join([self.persist(partial(self._anywhere, part)) for part in sizes])

    def _anywhere(self, count: int) -> Sample:
        zs = self.draw(len(self.state), count)
        return Sample(zs, self.interpolate(zs))

    def interpolate(self, zs: Integers) -> Integers:
        """The values at zs[particle, point, embedding]."""
        value = interpolate(self.routes, self.known, self.state, self._points(zs))
        return np.broadcast_to(value.values, zs.shape[1:])

    def interpolation_obeys(self, relation: Relation, target: Values | None) -> bool:
        """Test the interpolation at one point of a pole, for a state that needs no splitting."""
        points, left, expected = self._on_pole(relation, 1, target)
        found = recursion_at(self.routes, tuple(left)).value(self.known, points)
        return bool((found.values == expected.values).all())
