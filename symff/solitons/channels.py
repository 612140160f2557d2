"""The channels of sine-Gordon's spectral sums.

A channel is named by its content. Its solitons are summed over their arrangements, s or sb, at
fixed rapidities; that sum is the same in any order of the rapidities, since S is unitary.
"""

from collections.abc import Sequence
from math import ceil, pi, prod
from typing import Any

import numpy as np

from symff.axioms.states import distinct_orders
from symff.domains.domain import Array, Reals
from symff.domains.sympy_numbers import nearby_fraction
from symff.evaluation.double import Order, doubles_of
from symff.observables.channels import Channel, Gaps
from symff.observables.reach import Reach, channels_for
from symff.operators.conjugation import conjugate_operator
from symff.operators.operator import LocalOperator
from symff.scattering.reflecting import ANTISOLITON
from symff.scattering.smatrix import State
from symff.solitons.breathers import MOST_WEIGHT, in_tower
from symff.solitons.integral import Arrangement
from symff.solitons.operator import SolitonDouble, SolitonOperator, require_within_reach

WORK_PER_NODE = 8_000  # of the integral, in the operations that the engine's channels count
MOST_PARTICLES = 5  # in a channel with solitons: each more makes it a hundred times as dear
NEGLIGIBLE = 1e-2  # a value with a larger relative error has cancelled to nothing


class SolitonChannel(Channel):
    """Σ F^A conj F^{B†} / (2π)^n over the arrangements, in the frame of the state."""

    is_dear = True

    def __init__(self, first: LocalOperator, second: LocalOperator, state: State) -> None:
        self.smatrix, self.state, self.momentum = first.smatrix, state, 0.0
        self.float_masses = self.smatrix.float_masses
        self._sides = [doubles_of(side, state) for side in (first, conjugate_operator(second))]
        self.vanishes = any(side.vanishes for side in self._sides)
        self.mass_power = first.mass_power + second.mass_power
        self.spin = float(first.sector.spin + second.sector.spin)
        self.dtype = float if _is_real(*self._sides) else complex
        self.orders = dict.fromkeys(distinct_orders(tuple(a * (a > ANTISOLITON) for a in state)), 1)
        self.work = self.grid_work = WORK_PER_NODE * len(self.orders) * len(state) ** 3
        p = float(nearby_fraction(first.model.coupling))
        # Poles lie at the multiples of πp/2 below π, and for a repulsive p none is nearer than π.
        angles = [
            self.smatrix.field.angle(f.angle)
            for f in self.smatrix.fusions
            if {f.a, f.b} <= {*state}
        ]
        virtual = abs(1 - p * ceil(1 / p)) or 1
        self.pole_distance = min(1.0, pi * p, pi * float(min([virtual, *angles])))

    def _arrangements(self, order: Order) -> list[Arrangement]:
        solitons = distinct_orders(tuple(a for a in self.state if a <= ANTISOLITON))
        return [tuple(a or next(own) for a in order) for own in map(iter, solitons)]

    def zero_order(self, a: int, b: int) -> int:
        return 0

    def slopes(self, order: Order) -> Reals:
        each = [sum(side.slopes(own) for side in self._sides) for own in self._arrangements(order)]
        return np.asarray(np.max(each, axis=0) - self.spin / 2)

    def density(self, order: Order, gaps: Gaps) -> Any:
        shape = np.broadcast_shapes(*(np.shape(gap) for gap in gaps)) if len(gaps) else (1,)
        steps = [np.broadcast_to(gap, shape).ravel() for gap in gaps]
        theta = -np.cumsum([np.zeros(prod(shape)), *steps], axis=0)
        masses = self.masses(order)
        forward, backward = masses @ np.exp(theta), masses @ np.exp(theta[-1] - theta)
        theta += (np.log(backward / forward) - theta[-1]) / 2
        if self.momentum:
            theta += np.arcsinh(self.momentum / (masses @ np.cosh(theta)))
        first, second = self._sides
        values = others = _arranged(first, self._arrangements(order), theta)
        if getattr(first, "insertion", 0) == getattr(second, "insertion", 1):
            others = values * (second.constant / first.constant)
        else:
            others = _arranged(second, self._arrangements(order), theta)
        total = (values * others.conjugate()).sum(axis=0) / (2 * pi) ** len(order)
        return (total.real if self.dtype is float else total).astype(self.dtype).reshape(shape)


def _arranged(side: Any, arrangements: Sequence[Arrangement], theta: Reals) -> Array:
    if not isinstance(side, SolitonDouble):  # one of the engine's, at p = 1/n
        return np.nan_to_num([side.values(own, theta) for own in arrangements])
    values, errors = side.arranged(arrangements, theta)
    return np.where(errors < NEGLIGIBLE, values, 0)


def _is_real(first: Any, second: Any) -> bool:
    """Charge conjugation and parity make a channel real between operators of one kind."""
    if not (isinstance(first, SolitonDouble) and isinstance(second, SolitonDouble)):
        return False
    one, other = first.insertion, second.insertion
    kinds = {(own.kind in ("sine", "field"), own.momentum % 2) for own in (one, other)}
    is_alike = one == other or (len(kinds) == 1 and not one.solitons)
    return is_alike and not (first.constant * second.constant.conjugate()).imag


@channels_for.register
def _channels_for(
    kind: SolitonOperator,
    first: LocalOperator,
    second: LocalOperator,
    states: list[State],
    reach: Reach,
) -> list[Channel]:
    """States of breathers alone are the engine's."""
    pair, smatrix = (first, second), first.smatrix
    own = [side for side in pair if isinstance(side, SolitonOperator)]
    neutral = [side for side in own if not side.insertion.solitons]
    states = [s for s in states if not any(side.vanishes_on(s) for side in neutral)] or states
    weights = {s: sum(a - 1 for a in s) for s in states if min(s) > ANTISOLITON and len(own) == 2}
    weights = {state: weight for state, weight in weights.items() if weight <= MOST_WEIGHT}
    for state in set(states) - set(weights):
        require_within_reach(smatrix, state)
        if len(state) > MOST_PARTICLES:
            raise reach.refusal(
                f"the soliton integral takes channels of {MOST_PARTICLES} particles"
            )
    channels: list[Channel] = [SolitonChannel(*pair, s) for s in states if s not in weights]
    for is_odd in (False, True):
        if chosen := [tuple(a - 2 for a in s) for s, n in weights.items() if n % 2 == is_odd]:
            one, other = (in_tower(side, max(weights.values()), is_odd=is_odd) for side in own)
            for channel in channels_for(one, one, other, chosen, reach):
                channel.float_masses = smatrix.float_masses[2:]
                channel.mass_power = first.mass_power + second.mass_power
                channels.append(channel)
    return channels
