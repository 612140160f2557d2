"""The LeClair-Mussardo series:  ⟨O⟩_R − ⟨O⟩ = Σ ∫ ∏ dθ_i n_i(θ_i)/2π × F^c / ∏ multiplicity!"""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from math import pi, prod, sqrt

import numpy as np

from symff.axioms.states import distinct_orders
from symff.domains.domain import Array, Reals
from symff.evaluation.diagonal import DiagonalDouble
from symff.observables.channels import Channel
from symff.observables.phase_shifts import PhaseShifts
from symff.observables.quadrature import Quadrature, gap_rule, tensor_grid
from symff.observables.tba import Solution
from symff.operators.diagonal import diagonal_of, is_real
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State

BEND = 2.0  # an occupation falls off within a few units of rapidity


class ThermalChannel(Channel):
    """F^c of one state, where a spectral sum has a product of two form factors."""

    def __init__(self, operator: LocalOperator, state: State, shifts: PhaseShifts) -> None:
        diagonal = diagonal_of(operator, state, "connected")
        self.smatrix = operator.smatrix
        self.state = state
        self.function = DiagonalDouble(diagonal)
        self.spin = float(operator.sector.spin)
        self.vanishes = self.function.vanishes
        self.threshold = float(shifts.masses[list(state)].sum())
        self.dtype = float if is_real(diagonal) else complex
        self.orders = dict.fromkeys(distinct_orders(state), 1)
        self.work = len(self.orders) * (10 * len(diagonal.terms) + 3000 * len(state))
        self.pole_distance = min(
            [1.0, *(shifts.sharpest_angle(*pair) for pair in combinations(state, 2))]
        )


def thermal_integral(solutions: Sequence[Solution]) -> Quadrature:
    unseen = np.array([solution.error / solution.c_eff for solution in solutions])
    return Quadrature(
        partial(_at_each_radius, solutions),
        partial(_points, len(solutions)),
        partial(_unseen, unseen),
    )


def _points(radii: int, channel: Channel, nodes: int) -> float:
    return radii * float(nodes) ** (len(channel.state) - 1)


def _unseen(errors: Reals, channel: Channel) -> Reals:
    """The TBA's error, once for each occupation."""
    return len(channel.state) * errors


def _at_each_radius(
    solutions: Sequence[Solution], channel: Channel, nodes: int
) -> tuple[Array, Reals]:
    assert isinstance(channel, ThermalChannel)
    values, sizes = np.array([_integral(solution, channel, nodes) for solution in solutions]).T
    return (values.real if channel.dtype is float else values), sizes.real


def _integral(solution: Solution, channel: ThermalChannel, nodes: int) -> tuple[complex, float]:
    """Over the gaps between sorted rapidities by Gauss's rule, and their boost by trapezoids."""
    radius = solution.radius
    count = len(channel.state)
    nodes = nodes if count > 1 else 200  # a lone particle is integrated only once
    edge = solution.driving.edge(min(8 + 1.2 * nodes, 42))
    step = min(4 / nodes, 3 / sqrt(radius * channel.threshold * nodes))
    boosts = step * np.arange(-(edge // step), edge // step + 1)
    occupations = {a: solution.occupation(a) for a in set(channel.state)}
    rule = gap_rule(nodes, 2 * edge, channel.pole_distance, BEND)
    total = 0j
    size = 0.0
    for order in channel.orders:
        for gaps, weights in tensor_grid([rule] * (count - 1)):
            theta = np.concatenate([np.zeros((1, len(weights))), -np.cumsum(gaps, axis=0)])
            inside = theta[-1] > -2 * edge
            theta = theta[:, inside] - theta[-1, inside] / 2
            weights = weights[inside]
            filled = np.zeros(len(weights))
            for boost in boosts:
                factors = (occupations[a](own + boost) for a, own in zip(order, theta, strict=True))
                filled += prod(factors, start=np.exp(channel.spin * boost))
            if len(weights):
                terms = (
                    channel.function.values(theta[np.argsort(order, kind="stable")])[0]
                    * filled
                    * weights
                )
                total = total + terms.sum()
                size = size + np.abs(terms).sum()
    scale = step / (2 * pi) ** count
    return total * scale, size * scale
