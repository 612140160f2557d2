"""The channels of a spectral sum, and the integrand that each contributes."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from math import factorial, pi, prod

import numpy as np

from symff.axioms.ansatz import OperatorData
from symff.axioms.states import tally, without
from symff.errors import InputError, LimitError
from symff.evaluation.double import DoubleFormFactor, Order
from symff.evaluation.pair_double import Reals
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import SMatrix, State

MAX_CHANNELS = 600
MAX_CHANNEL_PARTICLES = 8
MAX_SUM_WORK = 2e9  # unknowns × points of the coarsest acceptable grid, over all channels
COARSEST_NODES = 7


def _states(smatrix: SMatrix, up_to: float, start: State = ()) -> Iterator[State]:
    for a in smatrix.species[start[-1] if start else 0 :]:
        if smatrix.threshold((*start, a)) <= up_to + 1e-9:
            yield (*start, a)
            yield from _states(smatrix, up_to, (*start, a))


def find_channels(first: LocalOperator, second: LocalOperator, up_to: float) -> list["Channel"]:
    """Every state that both operators reach, by threshold. The form factors are solved here."""
    smatrix = first.solver.smatrix
    states = _shared_states(first.solver.operator, second.solver.operator, up_to)
    first.solver.solve(states)
    second.solver.solve(map(smatrix.conjugate, states))
    channels = []
    for state in states:
        incoming, conjugate = first.lowered(state), smatrix.conjugate(state)
        same = first == second and conjugate == state
        channels.append(Channel(incoming, incoming if same else second.lowered(conjugate)))
    return channels


def _shared_states(first: OperatorData, second: OperatorData, up_to: float) -> list[State]:
    """Refuses a threshold that is too low or too high."""
    smatrix, beyond = first.smatrix, f"up_to = {up_to:g} is beyond reach"

    def shared(state: State) -> bool:
        return bool(first.scale(state) and second.scale(smatrix.conjugate(state)))

    if up_to >= MAX_CHANNEL_PARTICLES + 1:
        raise LimitError(f"{beyond}: a channel holds at most {MAX_CHANNEL_PARTICLES} particles")
    states = list(filter(shared, _states(smatrix, up_to)))
    states.sort(key=lambda state: (smatrix.threshold(state), len(state)))
    if not states:
        short = (s for n in (1, 2) for s in combinations_with_replacement(smatrix.species, n))
        later = min(filter(shared, short), key=smatrix.threshold, default=None)
        if later is None:
            raise InputError("the two operators share no state: their charges must be opposite")
        raise InputError(
            f"up_to = {up_to:g} is below the first channel, {smatrix.describe(later)} at "
            f"{smatrix.threshold(later):.6g}"
        )
    if len(states) > MAX_CHANNELS:
        raise LimitError(f"{beyond}: it has {len(states):,} channels; the limit is {MAX_CHANNELS}")
    work = {
        state: max(first.unknowns(state), second.unknowns(smatrix.conjugate(state)))
        * _count_orders(state)
        * COARSEST_NODES ** (len(state) - 1)
        for state in states
    }
    if sum(work.values()) > MAX_SUM_WORK:
        dearest = smatrix.describe(max(states, key=work.__getitem__))
        raise LimitError(
            f"{beyond}: unknowns × integration points come to {sum(work.values()):.1e} over its "
            f"{len(states)} channels, most of all {dearest}; the limit is {MAX_SUM_WORK:.0e}"
        )
    return states


def _count_orders(state: State) -> int:
    return factorial(len(state)) // prod(map(factorial, tally(state)[1]))


def _orders(state: State) -> list[Order]:
    if not state:
        return [()]
    return [(a, *rest) for a in tally(state)[0] for rest in _orders(without(state, a))]


class Channel:
    """F^A F^B† / (2π)^n, as a function of the gaps between the sorted rapidities.

    Summing over the distinct orders of the species replaces the factors 1/multiplicity!.
    F† is the crossed form factor, which is the complex conjugate only in a unitary model.
    """

    def __init__(self, incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> None:
        self.incoming, self.outgoing = incoming, outgoing
        self.smatrix, self.state = incoming.smatrix, incoming.state
        self.threshold = sum(self.smatrix.float_masses[a] for a in self.state)
        self.vanishes = not (len(incoming.polynomial) and len(outgoing.polynomial))
        self.orders = _orders(self.state)

    def _conjugate(self, order: Order) -> Order:
        return tuple(self.smatrix.antiparticles[a] for a in order)

    @cached_property
    def work(self) -> int:
        """Roughly, the operations for one point in every order."""
        pair_functions = 30 * len(self.state) ** 2
        return len(self.orders) * (self.incoming.work(self.state) + pair_functions)

    @cached_property
    def pole_distance(self) -> float:
        """From the real axis to the nearest singularity of the integrand, but at most 1."""
        exponents, divisions = self.smatrix.amplitudes.exponents, self.smatrix.divisions
        angles = [
            k
            for a, b in combinations(self.state, 2)
            for k in range(1, divisions)
            if self.smatrix.pole_order(a, b, k) or exponents[a][b][k] < 0
        ]
        return min(1.0, min(angles, default=divisions) * pi / divisions)

    def slopes(self, order: Order) -> Reals:
        return self.incoming.slopes(order) + self.outgoing.slopes(self._conjugate(order))

    def masses(self, order: Order) -> Reals:
        return np.array([self.smatrix.float_masses[a] for a in order])

    def density(self, order: Order, gaps: Reals) -> Reals:
        ratios = np.exp(-gaps)
        first = second = self.incoming.scaled_polynomial(order, ratios)
        if self.outgoing is not self.incoming or self._conjugate(order) != order:
            second = self.outgoing.scaled_polynomial(self._conjugate(order), ratios)
        constant = self.incoming.constant * self.outgoing.constant / (2 * pi) ** len(order)
        values: Reals = (constant * first * second).real
        values *= np.exp(np.einsum("i,ij->j", self.slopes(order), gaps))
        for i, j in combinations(range(len(order)), 2):
            pair = self.incoming.pair(order[i], order[j]).at_real(gaps[i:j].sum(axis=0))
            values *= pair.real**2 + pair.imag**2
        return values

    def excess(self, order: Order, gaps: Reals) -> Reals:
        """M² − threshold², without cancellation."""
        masses, total = self.masses(order), np.zeros(gaps.shape[1])
        for i, j in combinations(range(len(order)), 2):
            total += 4 * masses[i] * masses[j] * np.sinh(gaps[i:j].sum(axis=0) / 2) ** 2
        return total

    def one_particle_weight(self) -> float:
        return float(self.density(self.state, np.zeros((0, 1)))[0])
