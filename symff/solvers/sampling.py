"""Linear conditions on Q modulo a prime, from its values at random points."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from flint import nmod

from symff.axioms.relation import Relation
from symff.domains.modular import Embeddings, Integers, Residues, UnluckyPointError
from symff.domains.primes import PrimeField
from symff.errors import UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.interpolation import Known, interpolate, split_particles
from symff.solvers.points import Particle, Points, at_origins
from symff.solvers.routes import Routes

BATCH = 1536  # residues in each number of an interpolation, which remembers thousands of them
FEW = 4  # points, up to which FLINT's scalars are faster than NumPy's arrays
ATTEMPTS = 8  # each fails by chance far less than once in ten
Result = TypeVar("Result")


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
        self.routes, self.system, self.known, self.state = routes, routes.system, known, state
        self.embeddings, self.prime = embeddings, embeddings.prime
        self.random = np.random.default_rng([self.prime, *embeddings.units])

    def persist(self, attempt: Callable[[], Result]) -> Result:
        """Repeat an attempt, which draws new points each time, until they are not unlucky."""
        for _ in range(ATTEMPTS):
            with suppress(UnluckyPointError, ZeroDivisionError):
                return attempt()
        state = self.routes.smatrix.describe(self.state)
        raise UnderdeterminedError(f"the equations for the state {state} are degenerate")

    def draw(self, variables: int, count: int) -> Integers:
        """zs[variable, point, embedding]."""
        return self.random.integers(1, self.prime, (variables, count, self.embeddings.count))

    def _points(self, zs: Integers) -> Points[Residues]:
        return Points(self.embeddings, self.embeddings.wrap(zs))

    def on_pole(
        self, relation: Relation, count: int, target: Callable[[Integers], Integers] | None = None
    ) -> Sample:
        """`target` gives the values of the other state; by default its polynomial does."""
        system, other = self.system, relation.target(self.state)
        species = relation.spectators(self.state)
        points, spectators = self._points(self.draw(len(species) + 1, count)), at_origins(species)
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
        zs = self.embeddings.pack([points.z(particle) for particle in left])
        return Sample(zs, np.broadcast_to(value.values, zs.shape[1:]))

    def anywhere(self, count: int) -> Sample:
        """By interpolation, through the constituents if need be."""
        size = max(1, BATCH // self.embeddings.count)
        sizes = [min(size, count - start) for start in range(0, count, size)]
        return join([self.persist(partial(self._anywhere, part)) for part in sizes])

    def _anywhere(self, count: int) -> Sample:
        zs = self.draw(len(self.state), count)
        return Sample(zs, self.interpolate(zs))

    def interpolate(self, zs: Integers) -> Integers:
        """The values at zs[particle, point, embedding]."""
        if zs[0].size <= FEW and self.embeddings.count == 1:
            with suppress(ZeroDivisionError):
                return np.array([[self._interpolate_one(point)] for point in zs[:, :, 0].T])
        split = split_particles(self.routes, self.state, self._points(zs))
        long_zs = self.embeddings.pack(split.zs)
        try:
            value = interpolate(self.routes, self.known, split.state, self._points(long_zs))
        except ZeroDivisionError:
            value = self._along_a_line(split.state, long_zs)
        values: Integers = np.broadcast_to((value / split.ratio).values, zs.shape[1:])
        return values

    def _interpolate_one(self, zs: Integers) -> int:
        domain = PrimeField(self.embeddings.field, self.prime, int(self.embeddings.roots(1)[0]))
        points = Points(domain, [nmod(z, self.prime) for z in zs.tolist()])
        split = split_particles(self.routes, self.state, points)
        value = interpolate(self.routes, self.known, split.state, Points(domain, split.zs))
        return int(value / split.ratio)

    def _along_a_line(self, state: State, zs: Integers) -> Residues:
        """Where nodes coincide: on z_i (1 + c_i t), Q / ∏ (1 + c_i t)^lowest is a polynomial."""
        embeddings, support = self.embeddings, self.system.support(state)
        lowest = np.repeat(support.lowest, support.counts).tolist()
        slopes = self.random.integers(1, self.prime, len(state))
        needed, size = support.total - sum(lowest) + 1, max(1, BATCH // zs[0].size)
        found: dict[int, Integers] = {}
        failures = 0
        while len(found) < needed:
            times = self.random.integers(1, self.prime, min(size, needed - len(found)))
            stretches = embeddings.reduced(1 + np.outer(slopes, times))[:, :, None, None]
            try:
                moved = self._points(embeddings.reduced(zs[:, None] * stretches))
                value = interpolate(self.routes, self.known, state, moved)
            except (UnluckyPointError, ZeroDivisionError):
                failures += 1
                if failures > ATTEMPTS + len(found):
                    raise UnluckyPointError from None
                continue
            for stretch, exponent in zip(embeddings.wrap(stretches), lowest, strict=True):
                value = value * stretch**-exponent
            found.update(zip(times.tolist(), value.values, strict=True))
        return Residues(_at_zero(found, self.prime), self.prime)


def _at_zero(values: Mapping[int, Integers], prime: int) -> Integers:
    """Lagrange's formula for a polynomial with these values."""
    terms = []
    for t, value in values.items():
        above = below = 1
        for other in values.keys() - {t}:
            above, below = above * other % prime, below * (other - t) % prime
        terms.append(value * (above * pow(below, -1, prime) % prime) % prime)
    total: Integers = np.sum(terms, axis=0) % prime
    return total
