"""The poles that a form factor really has: those of its pair functions that Q does not cancel."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import lcm
from typing import NamedTuple

from symff.axioms.cyclicity import outer_power
from symff.domains.cyclotomic import cyclotomic_field
from symff.evaluation.point import Point
from symff.evaluation.precise import choose_route
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.singular import pole_order_at
from symff.operators.operator import LocalOperator
from symff.solvers.light import weighted_sum
from symff.special.constants import Constant


class PoleOf(NamedTuple):
    """At θ_i − θ_j = iπ steps/N, for the places i < j."""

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
        for steps in range(1, operator.smatrix.divisions + 1):
            key = particles[i], particles[j], steps
            if ansatz.pairs[key[:2]].shifted(steps).order < 0 and key not in orders:
                thetas = list(general)
                thetas[i] = thetas[j] + Rapidity(turns=Fraction(steps, ansatz.divisions))
                orders[key] = pole_order_at(Point(operator, particles, thetas, route))
            if orders.get(key):
                poles.append(PoleOf(i, j, steps, orders[key]))
    return poles


def simple_residue(operator: LocalOperator, particles: Sequence[int], steps: int) -> Constant:
    """Of a scalar's form factor of two particles, where R has a simple pole."""
    a, b = particles
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    numerator = operator.solver.numerator(state)
    value = weighted_sum(
        particles, numerator, lambda exponents: ansatz.field.root(steps * exponents[0])
    )
    turns = outer_power(operator.sector, a) * steps / (2 * ansatz.divisions)
    field = cyclotomic_field(lcm(ansatz.field.order, turns.denominator))
    # F ≈ leading/ε, where θ − θ_pole = iε × replicas.
    leading = operator.prefactor(state) * ansatz.pairs.leading(a, b, steps) * value
    return leading.inside(field) * (field.turn(turns) * field.i * operator.sector.replicas)
