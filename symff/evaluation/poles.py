"""The poles that a form factor really has: those of its pair functions that Q does not cancel."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from symff.axioms.ansatz import Ansatz
from symff.axioms.cyclicity import outer_phase
from symff.axioms.relation import Placement
from symff.evaluation.point import Point
from symff.evaluation.precise import choose_route
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.singular import pole_order_at
from symff.operators.operator import LocalOperator
from symff.solvers.light import weighted_sum
from symff.special.constants import Constant


class PoleOf(NamedTuple):
    """At the angle with the index `steps` between the places i < j."""

    i: int
    j: int
    steps: int
    order: int


def physical_poles(operator: LocalOperator, particles: Sequence[int]) -> list[PoleOf]:
    """Those with 0 < Im(θ_i − θ_j) ≤ π."""
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    route = choose_route(operator.solver, state)
    if not operator.scale(state) or (
        route == "polynomial" and not len(operator.solver.polynomial(state))
    ):
        return []
    # Rationals with no simple relation among them stand for a general point.
    general = [Rapidity(Fraction(3 ** (40 + k) % 2**61, 2**61)) for k in range(len(particles))]
    orders: dict[tuple[int, int, int], int] = {}
    poles = []
    for i, j in combinations(range(len(particles)), 2):
        for steps in _candidates(ansatz, particles[i], particles[j]):
            key = particles[i], particles[j], steps
            if key not in orders:
                thetas = list(general)
                thetas[i] = thetas[j] + Rapidity(turns=ansatz.field.angle(steps))
                orders[key] = pole_order_at(Point(operator, particles, thetas, route))
            if orders.get(key):
                poles.append(PoleOf(i, j, steps, orders[key]))
    return poles


def _candidates(ansatz: Ansatz, a: int, b: int) -> list[int]:
    """List the poles of R_ab in the physical strip, by increasing angle."""
    product, angle = ansatz.pairs[a, b].merged, ansatz.smatrix.field.angle
    angles = (2 * ansatz.divisions * turns - k for k in product.indices for turns in (0, 1, 2))
    return sorted((k for k in angles if 0 < angle(k) <= 1 and product.order_at(k) < 0), key=angle)


def simple_residue(operator: LocalOperator, particles: Sequence[int], steps: int) -> Constant:
    """Of a scalar's form factor of two particles, where R has a simple pole."""
    a, b = particles
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    numerator = operator.solver.numerator(state)
    value = weighted_sum(
        particles, numerator, lambda exponents: ansatz.field.root(steps * exponents[0])
    )
    turns = outer_phase(operator.sector, [], [Placement(a, steps)], ansatz.field)[0]
    field = ansatz.field.refined((turns * ansatz.field.base.order).denominator)
    # F ≈ leading/ε, where θ − θ_pole = iε × replicas.
    leading = operator.prefactor(state) * ansatz.pairs[a, b].merged.shifted(steps).leading() * value
    return leading.inside(field) * (field.turn(turns) * field.i * operator.sector.replicas)
