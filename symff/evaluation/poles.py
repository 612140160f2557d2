"""The poles that a form factor really has: those of its pair functions that Q does not cancel."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from symff.axioms.cyclicity import outer_phase
from symff.axioms.exchange import replica_field
from symff.axioms.pairs import PairFunctions
from symff.axioms.relation import Placement
from symff.domains.field import count_of
from symff.evaluation.point import Point
from symff.evaluation.precise import choose_route
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.singular import pole_order_at
from symff.operators.operator import LocalOperator
from symff.solvers.light import weighted_sum
from symff.special.constants import Constant


class PoleOf(NamedTuple):
    """This pole lies at the angle with the index `steps`, between the places i < j."""

    i: int
    j: int
    steps: int
    order: int


def physical_poles(operator: LocalOperator, particles: Sequence[int]) -> list[PoleOf]:
    """List the poles with 0 < Im(θ_i − θ_j) ≤ π."""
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
        for steps in candidate_poles(ansatz.pairs, particles[i], particles[j]):
            key = particles[i], particles[j], steps
            if key not in orders:
                thetas = list(general)
                thetas[i] = thetas[j] + Rapidity(turns=ansatz.field.angle(steps))
                orders[key] = pole_order_at(Point(operator, particles, thetas, route))
            if orders.get(key):
                poles.append(PoleOf(i, j, steps, orders[key]))
    return poles


def candidate_poles(pairs: PairFunctions, a: int, b: int) -> list[int]:
    """List the poles of R_ab in the physical strip, by increasing angle."""
    product, sheets = pairs[a, b].merged, range(3 + int(1 / count_of(pairs.replicas)))
    angles = (2 * pairs.divisions * turns - k for turns in sheets for k in product.indices)
    inside = {height: k for k in sorted(angles)[::-1] if 0 < (height := pairs.height(k)) <= 1}
    return [k for _, k in sorted(inside.items()) if product.about(k).order < 0]


def simple_residue(operator: LocalOperator, particles: Sequence[int], steps: int) -> Constant:
    """Of a scalar's form factor of two particles, where R has a simple pole."""
    a, b = particles
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    numerator = operator.solver.numerator(state)
    value = weighted_sum(
        particles, numerator, lambda exponents: ansatz.field.root(steps * exponents[0])
    )
    own = ansatz.smatrix.field
    angle, carried, _ = outer_phase(operator.sector, [], [Placement(a, steps)], own)
    finer = own.refined((angle * own.base.divisions).denominator)
    field = ansatz.field.joined(replica_field(ansatz.smatrix.over(finer), ansatz.sector.replicas))
    leading = operator.prefactor(state) * ansatz.pairs[a, b].about(steps).leading() * value
    if isinstance(replicas := ansatz.sector.replicas, int):  # F ≈ leading/ε, at θ_pole + iεn
        leading *= replicas
    else:
        leading *= Constant(ansatz.field.one, k_powers=((0, -4),))
    phase = field.root(finer.index(angle) + finer.index_from(own, carried))
    return leading.inside(field) * (phase * field.i)
