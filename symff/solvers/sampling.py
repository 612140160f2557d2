"""Linear conditions on Q modulo a prime, from its values at random points."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import prod
from typing import TypeVar

import numpy as np
from flint import nmod

from symff.axioms.relations import Relation
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.modular import Embeddings, Integers, Residues, UnluckyPointError, power_mod
from symff.errors import UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.interpolation import interpolate, split_particles
from symff.solvers.points import Particle, Points
from symff.solvers.routes import Routes
from symff.symmetric.ladder import climb_mod
from symff.symmetric.laurent import SymmetricLaurent

BATCH = 1536  # residues in each number of an interpolation, which remembers thousands of them
FEW = 4  # points, up to which FLINT's scalars are faster than NumPy's arrays
ATTEMPTS = 8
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


def evaluate(polynomial: SymmetricLaurent, embeddings: Embeddings, zs: Integers) -> Integers:
    prime, shape = embeddings.prime, zs.shape[1:]
    if not len(polynomial):
        return np.zeros(shape, dtype=np.int64)
    flat = zs.reshape(len(zs), prod(shape))
    monomials = climb_mod(polynomial.ladder(), flat, prime).reshape(-1, *shape)
    values: Integers = (monomials * polynomial.reduce(embeddings)[:, None] % prime).sum(0) % prime
    return values


class Sampler:
    def __init__(
        self,
        routes: Routes,
        known: Mapping[State, SymmetricLaurent],
        state: State,
        embeddings: Embeddings,
    ) -> None:
        self.routes, self.known, self.state = routes, known, state
        self.embeddings, self.prime = embeddings, embeddings.prime
        self.random = np.random.default_rng([self.prime, *embeddings.units])

    def persist(self, attempt: Callable[[], Result]) -> Result:
        """Repeat an attempt, which draws new points each time, until they are not unlucky."""
        for _ in range(ATTEMPTS):
            with suppress(UnluckyPointError):
                return attempt()
        state = self.routes.smatrix.describe(self.state)
        raise UnderdeterminedError(f"the equations for the state {state} are degenerate")

    def _random(self, variables: int, count: int) -> Integers:
        return self.random.integers(1, self.prime, (variables, count, self.embeddings.count))

    def _residues(self, zs: Integers) -> list[Residues]:
        return [Residues(z, self.prime) for z in zs]

    def on_pole(self, relation: Relation, count: int) -> Sample:
        species = relation.spectators(self.state)
        free = self._random(len(species) + 1, count)
        points = Points(self.routes.smatrix, self.embeddings.embed, self._residues(free))
        spectators: list[Particle] = [(a, k + 1, 0) for k, a in enumerate(species)]

        def zs(placed: Sequence[tuple[int, int]]) -> Integers:
            particles = sorted(spectators + [(a, 0, shift) for a, shift in placed])
            values = [points.half(origin, shift).values for _, origin, shift in particles]
            return np.array(values, dtype=np.int64).reshape(-1, *free.shape[1:])

        target = self.known[relation.target(self.state)]
        weight = points.weight(self.routes.relations, relation, 0, spectators).values
        values = evaluate(target, self.embeddings, zs(relation.right)) * weight % self.prime
        return Sample(zs(relation.left), values)

    def zero_momentum(self, sign: int, count: int) -> Integers:
        """The x_i, not the z_i, of points where Σ m_i x_i^sign = 0."""
        prime, smatrix = self.prime, self.routes.smatrix
        masses = np.array([self.embeddings.image(smatrix.masses[a]) for a in self.state])[:, None]
        squares = self._random(len(self.state), count)
        others = (masses[1:] * squares[1:] % prime).sum(axis=0) % prime
        squares[0] = -others * power_mod(masses[0], -1, prime) % prime
        return power_mod(squares, sign, prime)

    def anywhere(self, count: int) -> Sample:
        """By interpolation, through the constituents if need be."""
        size = max(1, BATCH // self.embeddings.count)
        sizes = [min(size, count - start) for start in range(0, count, size)]
        return join([self.persist(partial(self._anywhere, part)) for part in sizes])

    def _anywhere(self, count: int) -> Sample:
        zs = self._random(len(self.state), count)
        return Sample(zs, self.interpolate(zs))

    def interpolate(self, zs: Integers) -> Integers:
        if zs[0].size <= FEW and self.embeddings.count == 1:
            with suppress(ZeroDivisionError):
                return np.array([[self._interpolate_one(point)] for point in zs[:, :, 0].T])
        embed = self.embeddings.embed
        state, fused, ratio = split_particles(self.routes, self.state, embed, self._residues(zs))
        try:
            value = interpolate(self.routes, self.known, state, embed, fused)
        except ZeroDivisionError:
            value = self._along_a_line(state, np.array([z.values for z in fused]))
        values: Integers = np.broadcast_to((value / ratio).values, zs.shape[1:])
        return values

    def _interpolate_one(self, zs: Integers) -> int:
        def embed(number: Cyclotomic) -> nmod:
            return nmod(int(self.embeddings.image(number)[0]), self.prime)

        point = [nmod(z, self.prime) for z in zs.tolist()]
        state, fused, ratio = split_particles(self.routes, self.state, embed, point)
        return int(interpolate(self.routes, self.known, state, embed, fused) / ratio)

    def _along_a_line(self, state: State, zs: Integers) -> Residues:
        """Where nodes coincide: on z_i (1 + c_i t), Q ∏ (1 + c_i t)^degree is a polynomial in t."""
        prime, ansatz = self.prime, self.routes.operator.ansatz
        degrees = [ansatz.degree(state, a) for a in state]
        slopes = self.random.integers(1, prime, len(state))
        needed, size = sum(degrees) + 1, max(1, BATCH // zs[0].size)
        found: dict[int, Integers] = {}
        failures = 0
        while len(found) < needed:
            times = self.random.integers(1, prime, min(size, needed - len(found)))
            stretches = ((1 + np.outer(slopes, times)) % prime)[:, :, None, None]
            moved = self._residues(zs[:, None] * stretches % prime)
            try:
                value = interpolate(self.routes, self.known, state, self.embeddings.embed, moved)
            except (UnluckyPointError, ZeroDivisionError):
                failures += 1
                if failures > ATTEMPTS + len(found):
                    raise UnluckyPointError from None
                continue
            for stretch, degree in zip(self._residues(stretches), degrees, strict=True):
                value = value * stretch**degree
            found.update(zip(times.tolist(), value.values, strict=True))
        total = np.zeros(zs.shape[1:], dtype=np.int64)
        for t, values in found.items():
            above = below = 1
            for other in found.keys() - {t}:
                above, below = above * other % prime, below * (other - t) % prime
            total = (total + values * (above * pow(below, -1, prime) % prime)) % prime
        return Residues(total, prime)
