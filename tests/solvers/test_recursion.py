"""The unrolled interpolation against solved polynomials, where particles are tied together."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import operator, solver_of, with_one_wrong_coefficient

from symff.domains.modular import Embeddings
from symff.domains.primes import split_primes
from symff.solvers.points import Particle, Points
from symff.solvers.recursion import Recursion
from symff.solvers.verification import satisfies

CASES = [
    ("E7", "Theta", (0,) * 6),
    ("E7", "T", (0,) * 6),
    ("E7", "mu", (0, 0, 0, 0, 1)),
    ("E8", "epsilon", (0,) * 5),
    ("E6", "Theta", (0, 0, 0, 1, 1, 1)),
    ("E6", "mu", (0, 0, 1, 1)),
    ("lee-yang", "twist_2", (0,) * 4),
]


def agrees(solver, particles, corrupted=None):
    state, field = tuple(p.species for p in particles), solver.system.ansatz.field
    assert solver.prepare_interpolation(state)
    prime = next(split_primes(field.order, "test"))
    embeddings = Embeddings(field, prime, field.units[:2])
    points = Points(
        embeddings, embeddings.unpack(np.random.default_rng(0).integers(1, prime, (2, 3, 2)))
    )
    expected = solver.polynomial(state).evaluator(embeddings)(*points.coordinates(particles))
    known = dict(solver.known)
    if corrupted:
        known[corrupted] = with_one_wrong_coefficient(known[corrupted])
    found = Recursion(solver.routes, particles).value(known, points)
    return np.array_equal(found.values, expected.values)


@pytest.mark.parametrize(("name", "field", "state"), CASES)
@settings(max_examples=6)
@given(data=st.data())
def test_any_ties_give_the_value_of_the_polynomial(name, field, state, data):
    solver = solver_of(operator(name, field))
    # The angles of the poles, so that nodes meet each other and the moving particle.
    angles = [0, *(side * r.angle for r in solver.routes.residues(state) for side in (1, -1))]
    places = st.tuples(st.integers(0, 1), st.sampled_from(angles))
    assert agrees(solver, sorted(Particle(a, *data.draw(places)) for a in state))


def test_all_particles_at_one_point_need_a_long_series_and_a_wrong_leaf_shows():
    solver, particles = (
        solver_of(operator("E8", "epsilon")),
        [Particle(0, 0)] * 4 + [Particle(0, 1)],
    )
    assert agrees(solver, particles)
    assert not agrees(solver, particles, corrupted=(0, 0))


@pytest.mark.slow
def test_three_of_the_heaviest_particles_obey_their_residue_equations():
    solver, state = solver_of(operator("E7")), (6, 6, 6)
    polynomial, relations = solver.polynomial(state), solver.routes.residues(state)
    solver.solve(relation.target(state) for relation in relations)
    prime = next(split_primes(polynomial.field.order, "test"))
    holds = partial(satisfies, solver.routes, solver.known, state, relations=relations, prime=prime)
    assert holds(polynomial, against_interpolation=True)
    assert not holds(with_one_wrong_coefficient(polynomial), against_interpolation=False)
