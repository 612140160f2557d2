"""Tests at a prime and at points that played no part in finding a result. `proof` goes further."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from symff.axioms.relation import Relation
from symff.axioms.states import tally
from symff.domains.modular import Embeddings
from symff.scattering.smatrix import State
from symff.solvers.interpolation import Known
from symff.solvers.routes import Routes
from symff.solvers.sampling import Sampler, join
from symff.symmetric.laurent import SymmetricLaurent

POINTS_PER_POLE = 2
TERMS_AT_ONCE = 150_000  # evaluating takes some 10 kB for each term


def _sampler(routes: Routes, known: Known, state: State, prime: int) -> Sampler:
    field = routes.ansatz.field
    return Sampler(routes, known, state, Embeddings(field, prime, field.base.units[-1:]))


def satisfies(
    routes: Routes,
    known: Known,
    state: State,
    candidate: SymmetricLaurent,
    relations: Sequence[Relation],
    prime: int,
    *,
    against_interpolation: bool,
) -> bool:
    """Whether the candidate has the right values on these poles, and perhaps off them."""
    sampler = _sampler(routes, known, state, prime)
    samples = [sampler.persist(partial(sampler.on_pole, r, POINTS_PER_POLE)) for r in relations]
    if against_interpolation:
        samples.append(sampler.anywhere(1))
    if not samples:
        return True
    sample = join(samples)
    embeddings = sampler.embeddings
    zs = embeddings.unpack(sample.zs)
    values = (piece.evaluator(embeddings)(zs) for piece in candidate.pieces(TERMS_AT_ONCE))
    found = sum(values, embeddings.zero)
    return bool((found.values == sample.values).all())


def interpolation_tests(routes: Routes, state: State) -> list[Relation] | None:
    """Interpolation always gives a value, whether or not the equations are consistent.

    If the particle that it moves has a twin, exchanging the two is a test, and this list is empty.
    Otherwise it holds the residue equations that interpolation does not use and that can test it.
    None means that there is no test.
    """
    step = None if routes.is_given(state) else routes.step(state)
    if step is None or state.count(step.species) > 1:
        return []
    used = {relation.hyperplane for nodes in step.nodes.values() for relation in nodes}
    unused = [
        relation
        for relation in routes.residues(state)
        if relation.hyperplane not in used and routes.is_direct(relation.target(state))
    ]
    return unused or None


def interpolation_is_consistent(
    routes: Routes, known: Known, state: State, tests: Sequence[Relation], prime: int
) -> bool:
    """Run `interpolation_tests`. `known` must hold the leaves of the state and of their targets."""
    sampler = _sampler(routes, known, state, prime)
    places = range(len(state))
    exchanged = [k for a in tally(state)[0] for k in reversed(places) if state[k] == a]

    def is_symmetric() -> bool:
        zs = sampler.draw(len(state), 1)
        first, second = sampler.interpolate(np.concatenate([zs, zs[exchanged]], axis=1))
        return bool(np.array_equal(first, second))

    def holds(relation: Relation) -> bool:
        target = relation.target(state)
        values = None if target in known else _sampler(routes, known, target, prime).interpolate
        return sampler.interpolation_obeys(relation, values)

    if exchanged != list(places) and not sampler.persist(is_symmetric):
        return False
    return all(sampler.persist(partial(holds, relation)) for relation in tests)
