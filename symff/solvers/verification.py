"""Tests a reconstructed polynomial at a prime and at points that played no part in finding it."""

from collections.abc import Mapping, Sequence

import numpy as np

from symff.axioms.relations import Relation
from symff.axioms.states import tally
from symff.domains.modular import Embeddings
from symff.scattering.smatrix import State
from symff.solvers.routes import Routes
from symff.solvers.sampling import Sampler, evaluate
from symff.symmetric.ladder import climb_squares_mod
from symff.symmetric.laurent import SymmetricLaurent


def _sampler(
    routes: Routes, known: Mapping[State, SymmetricLaurent], state: State, prime: int
) -> Sampler:
    field = routes.smatrix.field
    return Sampler(routes, known, state, Embeddings(field, prime, field.units[-1:]))


def satisfies(
    routes: Routes,
    known: Mapping[State, SymmetricLaurent],
    state: State,
    candidate: SymmetricLaurent,
    relations: Sequence[Relation],
    prime: int,
    *,
    against_interpolation: bool,
) -> bool:
    sampler = _sampler(routes, known, state, prime)
    samples = sampler.persist(lambda: [sampler.on_pole(relation, 2) for relation in relations])
    if against_interpolation:
        samples.append(sampler.anywhere(1))
    for sample in samples:
        if not np.array_equal(evaluate(candidate, sampler.embeddings, sample.zs), sample.values):
            return False
    if routes.operator.has_momentum_factor(state) and len(candidate):
        for sign in (1, -1):
            squares = sampler.zero_momentum(sign, 1)[:, 0]
            monomials = climb_squares_mod(candidate.ladder(), squares, prime)
            if ((monomials * candidate.reduce(sampler.embeddings) % prime).sum(0) % prime).any():
                return False
    return True


def interpolation_is_symmetric(
    routes: Routes, known: Mapping[State, SymmetricLaurent], state: State, prime: int
) -> bool:
    """Interpolation always gives a value; only for consistent equations is the order immaterial."""
    sampler = _sampler(routes, known, state, prime)
    species, _ = tally(state)
    reverse = [k for a in species for k in reversed(range(len(state))) if state[k] == a]

    def attempt() -> bool:
        zs = sampler.random.integers(1, prime, (len(state), 1, sampler.embeddings.count))
        values = sampler.interpolate(np.concatenate([zs, zs[reverse]], axis=1))
        return bool(np.array_equal(values[0], values[1]))

    return sampler.persist(attempt)
