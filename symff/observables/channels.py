"""The channels of a spectral sum, and the integrand that each contributes."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property, partial, singledispatch
from itertools import combinations, combinations_with_replacement
from math import ceil, factorial, pi, prod
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from symff.axioms.ansatz import Ansatz
from symff.axioms.sector import Sector
from symff.axioms.states import distinct_orders, states_up_to, tally
from symff.axioms.system import System
from symff.domains.domain import Array, Reals
from symff.errors import InputError, LimitError
from symff.evaluation.double import DoubleFormFactor, Order, over_pairs
from symff.observables.copies import is_continued, line_term, require_continuable
from symff.observables.reality import reality_of
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State

Gaps = Reals | tuple[Reals, ...]  # gaps[place, point], or an open grid with an axis for each place
MAX_CHANNELS = 600
MAX_CHANNEL_PARTICLES = 8
# Of unknowns × points of the coarsest acceptable grid, over all channels. At a fixed invariant mass
# the points form no product grid, and each costs far more.
MAX_SUM_WORK, MAX_SHELL_WORK = 3.5e11, 3e10
COARSEST_NODES = 7  # on each axis, of the third and earliest rule that can give an error


class NoChannelError(InputError):
    """The sum stops below its first channel."""


def find_channels(
    pairs: Sequence[tuple[LocalOperator, LocalOperator]], up_to: float, most_work: float
) -> list["Channel"]:
    """Every state that both operators of a pair reach. The form factors are solved here."""
    found = [channel for pair in pairs for channel in _channels_of(*pair, up_to, most_work)]
    smatrix = pairs[0][0].smatrix
    if found:
        return sorted(found, key=lambda c: (round(c.threshold, 10), len(c.state)))
    short = (s for n in (1, 2) for s in combinations_with_replacement(smatrix.species, n))
    shared = (s for s in short for a, b in pairs if is_shared(a.ansatz, b.ansatz, s))
    later = min(shared, key=smatrix.threshold, default=None)
    if later is None:
        raise InputError("the two operators share no state: their charges must be opposite")
    raise NoChannelError(
        f"up_to = {up_to:g} is below the first channel, {smatrix.describe(later)} at "
        f"{smatrix.threshold(later):.6g}"
    )


def is_shared(first: Ansatz, second: Ansatz, state: State) -> bool:
    return first.allows(state) and second.allows(first.smatrix.conjugate(state))


def _channels_of(
    first: LocalOperator, second: LocalOperator, up_to: float, most_work: float
) -> list["Channel"]:
    for source in (first, second):
        source.ansatz.field.require_numbers()
    _require_one_surface(first, second)
    states = _shared_states(first.ansatz, second.ansatz, up_to)
    special = second if first.seeds else first  # one that no solver stands behind, if there is one
    return channels_for(special, first, second, states, Reach(up_to, most_work))


class Reach(NamedTuple):
    """How far a sum is to go, and the most work that it may take."""

    up_to: float
    most_work: float

    def refusal(self, reason: str) -> LimitError:
        return LimitError(f"up_to = {self.up_to:g} is beyond reach: {reason}")


@singledispatch
def channels_for(
    kind: LocalOperator,
    first: LocalOperator,
    second: LocalOperator,
    states: list[State],
    reach: Reach,
) -> list["Channel"]:
    """Return the channels of these states. `kind` is one of the two operators."""
    smatrix = first.smatrix
    _require_work_within(first.solver.system, second.solver.system, states, reach)
    first.solver.solve(states)
    second.solver.solve(map(smatrix.conjugate, states))
    channels = []
    for state in states:
        incoming = DoubleFormFactor(first, state)
        conjugate = smatrix.conjugate(state)
        same = first is second and conjugate == state
        channels.append(
            Channel(incoming, incoming if same else DoubleFormFactor(second, conjugate))
        )
    return channels


def _require_one_surface(first: LocalOperator, second: LocalOperator) -> None:
    """The sum over the copies must be periodic."""
    twists = [operator.sector for operator in (first, second) if operator.sector.is_twist]
    if any(2 * sector.copies <= 1 for sector in twists):
        raise InputError("sums need n > 1/2: there a kinematic pole crosses the real rapidities")
    if len(twists) == 2:
        if twists[0].copies != twists[1].copies:
            raise InputError("the two twist fields have different numbers of replicas")
        if any((a + b) % 1 for a, b in zip(twists[0].locality, twists[1].locality, strict=True)):
            raise InputError("the two twist fields must have opposite locality phases")
        if is_continued(*twists):
            require_continuable(twists[0].copies)
    for other in (first, second):
        if twists and not other.sector.is_twist and any(other.sector.locality):
            raise InputError(f"a twist field has no correlator with the semi-local {other.name}")


def _terms_per_gap(first: Sector, second: Sector) -> int:
    """Of the sum over copies. An ordinary operator sits on one copy with all the particles."""
    return ceil(first.copies) if first.is_twist and second.is_twist else 1


def _shared_states(first: Ansatz, second: Ansatz, up_to: float) -> list[State]:
    """Refuses a threshold that is too high."""
    smatrix, refusal = first.smatrix, Reach(up_to, 0).refusal
    if up_to >= MAX_CHANNEL_PARTICLES + 1:
        raise refusal(f"a channel holds at most {MAX_CHANNEL_PARTICLES} particles")
    states = list(filter(partial(is_shared, first, second), states_up_to(smatrix, up_to)))
    if is_continued(first.sector, second.sector):
        states = [state for state in states if len(state) <= 2]
    if len(states) > MAX_CHANNELS:
        raise refusal(f"it has {len(states):,} channels; the limit is {MAX_CHANNELS}")
    return sorted(states, key=lambda state: (smatrix.threshold(state), len(state)))


def _require_work_within(first: System, second: System, states: list[State], reach: Reach) -> None:
    smatrix = first.smatrix
    points = COARSEST_NODES * _terms_per_gap(first.ansatz.sector, second.ansatz.sector)
    work = {
        state: max(first.unknowns(state), second.unknowns(smatrix.conjugate(state)))
        * _count_orders(state)
        * points ** (len(state) - 1)
        for state in states
    }
    if sum(work.values()) > reach.most_work:
        dearest = smatrix.describe(max(states, key=work.__getitem__))
        raise reach.refusal(
            f"unknowns × integration points come to {sum(work.values()):.1e} over its "
            f"{len(states)} channels, most of all {dearest}; the limit is {reach.most_work:.1e}"
        )


def _count_orders(state: State) -> int:
    return factorial(len(state)) // prod(map(factorial, tally(state)[1]))


def _counted_orders(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> dict[Order, int]:
    """The orders to integrate, and how often each counts. Under parity, one stands for two."""
    orders = distinct_orders(incoming.state)
    if len(orders) == 1 or (incoming.parity() or 0) * (outgoing.parity() or 0) != 1:
        return dict.fromkeys(orders, 1)
    return {order: 1 + (order < order[::-1]) for order in orders if order <= order[::-1]}


def _numerator(source: DoubleFormFactor, order: Order, gaps: Gaps, phases: Array) -> Any:
    """Return the scaled Q, with an axis for the phase of each ratio ahead of the points' axes."""
    replicas, count = float(source.ansatz.sector.copies), len(gaps)
    ratios = [np.outer(phases, np.exp(-gap / replicas)) for gap in gaps]
    if isinstance(gaps, tuple):
        values = source.scaled_numerator(order, list(np.ix_(*(r.ravel() for r in ratios))))
        values = values.reshape([size for ratio in ratios for size in ratio.shape])
        return values.transpose([*range(0, 2 * count, 2), *range(1, 2 * count, 2)])
    choices = np.ix_(*[range(len(phases))] * count)
    points = np.broadcast_arrays(*(r[own] for r, own in zip(ratios, choices, strict=True)))
    values = source.scaled_numerator(order, np.reshape(points, (count, -1 if count else 1)))
    return values.reshape(*[len(phases)] * count, -1)


class Channel:
    """F^A F^B† / (2π)^n, as a function of the gaps between the sorted rapidities.

    Summing over the distinct orders of the species replaces the factors 1/multiplicity!.
    F† is the crossed form factor, which is the complex conjugate only in a unitary model.
    With spin, it is taken in the rest frame of the state. With replicas, it is summed over the
    copies: a second twist field then stands for the conjugate one, and any other operator for its
    sum over the copies.
    """

    is_dear = False  # whether a spectrum had better interpolate it, however few its particles
    copies = 1  # the terms of the sum over copies, at each point

    def __init__(self, incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> None:
        self.incoming, self.outgoing = incoming, outgoing
        self.smatrix, self.state = incoming.smatrix, incoming.state
        self.float_masses = self.smatrix.float_masses
        self.vanishes = incoming.vanishes or outgoing.vanishes
        self.reality = "real" if self.vanishes else reality_of(incoming, outgoing)
        self.dtype = float if self.reality == "real" else complex
        self.mass_power = incoming.mass_power + outgoing.mass_power
        self.orders = _counted_orders(incoming, outgoing)
        sectors = incoming.ansatz.sector, outgoing.ansatz.sector
        self.spin = float(sectors[0].spin + sectors[1].spin)
        self.momentum = 0.0  # of the state, which only a spin feels
        self._replicas = float(sectors[0].copies), float(sectors[1].copies)
        self._is_continued = is_continued(*sectors)
        self._steps = range(_terms_per_gap(*sectors))  # from one particle's copy to the next
        if self._is_continued:
            self._steps = range(-int(sectors[0].copies / 2), int(sectors[0].copies / 2) + 1)
        self.copies = len(self._steps) ** (len(self.state) - 1)
        crossing = complex(1j ** (2 * sectors[1].spin % 4))  # the boost by iπ
        self._constant = incoming.constant * outgoing.constant * crossing
        self._constant *= (
            self.smatrix.crossing_sign(self.state)
            * float(sectors[0].copies if sectors[0].is_twist else sectors[1].copies)
            / (2 * pi) ** len(self.state)
        )

    @cached_property
    def threshold(self) -> float:
        return sum(self.float_masses[a] for a in self.state)

    def moving(self, momentum: float) -> "Channel":
        twin = copy(self)
        twin.momentum = momentum
        return twin

    def parts(self, count: int) -> list["Channel"]:
        """Up to this many channels that add up to it, each with some of its orders."""
        orders = list(self.orders.items())
        parts = []
        for start in range(min(count, len(orders))):
            parts.append(copy(self))
            parts[-1].orders = dict(orders[start::count])
        return parts

    def _conjugate(self, order: Order) -> Order:
        return tuple(self.smatrix.antiparticles[a] for a in order)

    @cached_property
    def work(self) -> int:
        """Roughly, the operations for one point in every order. A part has that of the whole."""
        pair_functions = 30 * len(self.state) ** 2
        return len(self.orders) * (self.copies * self.incoming.work + pair_functions)

    @cached_property
    def grid_work(self) -> int:
        """The same on a product grid, where most factors vary along a few axes alone."""
        return len(self.orders) * (30 * self.copies + 100)

    @cached_property
    def pole_distance(self) -> float:
        """From the real axis to the nearest singularity of the integrand, but at most 1."""
        angles = [self.incoming.singular_angle(*pair) for pair in combinations(self.state, 2)]
        if self._is_continued:
            angles.append(pi * (self._replicas[0] - 1))
        angles += [pi * (2 * n - 1) for n in self._replicas]  # the second kinematic pole
        return min([1.0, *angles])

    @cached_property
    def _fits_doubles(self) -> bool:
        return self.incoming.fits_doubles and self.outgoing.fits_doubles

    def zero_order(self, a: int, b: int) -> int:
        """Return the power with which the integrand surely vanishes where two rapidities meet."""
        return 2 * (self.copies == 1 and self.incoming.pair(a, b).product.order > 0)

    def slopes(self, order: Order) -> Reals:
        first = self.incoming.slopes(order)
        second = self.outgoing.slopes(self._conjugate(order))
        return first / self._replicas[0] + second / self._replicas[1] - self.spin / 2

    def masses(self, order: Order) -> Reals:
        return np.array([self.float_masses[a] for a in order])

    def density(self, order: Order, gaps: Gaps) -> Any:
        """The integrand. It is an array of floats if it is real."""
        if not self._fits_doubles:
            raise LimitError("sums need operators whose values lie between 1e-70 and 1e70 in size")
        values = self._over_copies(order, gaps)
        if self._is_continued and len(gaps):
            values = values + line_term(self.incoming, self.outgoing, order, gaps[0])
        values = self._constant * values
        if self.reality != "complex":
            values = values.real if self.reality == "real" else 1j * values.imag
        growth = np.exp(
            sum(slope * gap for slope, gap in zip(self.slopes(order), gaps, strict=True))
        )
        return values * growth * (self._boost(order, gaps) if self.spin else 1)

    def _over_copies(self, order: Order, gaps: Gaps) -> Any:
        """Without constants and growth. Each particle is some steps of copies on from the next."""
        (n, m), count = self._replicas, len(gaps)
        conjugate, steps = self._conjugate(order), np.array(self._steps)
        phases = np.exp(-2j * pi * steps / n) if steps.any() else np.ones(1)
        first = second = _numerator(self.incoming, order, gaps, phases)
        is_own = self.outgoing is self.incoming and conjugate == order
        if is_own and steps.any() and len(self.incoming.real_parts) == 1:
            square = complex(self.incoming.real_parts[0][0]) ** 2
            return square * self._with_pairs(first.real**2 + first.imag**2, order, gaps)
        if steps.any() or not is_own:
            second = _numerator(self.outgoing, conjugate, gaps, 1 / phases)
        if n != m:
            pairs = self.incoming.pair_product(order, lambda i, j: sum(gaps[i:j]) / n)
            crossed = self.outgoing.pair_product(order, lambda i, j: sum(gaps[i:j]) / m)
            both = np.real(pairs) * np.real(crossed) + np.imag(pairs) * np.imag(crossed)
            return (first * second)[(0,) * count] * both
        if steps.any():  # the two dominant monomials need not have opposite phases
            excess = self.incoming.slopes(order) - self.outgoing.slopes(conjugate)
            turns = np.asarray(sum(map(mul, excess, np.ix_(*[steps] * count)))) / n
            second = (second.T * np.exp(2j * pi * turns).T).T
        return self._with_pairs(first * second, order, gaps)

    def _with_pairs(self, numerators: Any, order: Order, gaps: Gaps) -> Any:
        """Multiply by ∏ |R|², and sum over the leading axes, which are those of the copies."""
        source, count = self.incoming, len(gaps)
        replicas = source.ansatz.sector.copies
        steps = np.ix_(*[self._steps] * count)

        def squared(i: int, j: int) -> Any:
            pair = source.pair(order[i], order[j])
            gap = np.asarray(sum(gaps[i:j]) / float(replicas))
            if self.copies == 1:
                return pair.squared_modulus(gap)
            apart: Array = np.abs(sum(steps[i:j])) % float(replicas)
            apart = np.minimum(apart, float(replicas) - apart).astype(int)
            shifts = (2 * self.smatrix.divisions * k for k in range(apart.max() + 1))
            return np.array([pair.shifted(k).squared_modulus(gap) for k in shifts])[apart]

        terms = numerators * over_pairs(len(order), squared)
        return terms[(0,) * count] if self.copies == 1 else terms.sum(axis=tuple(range(count)))

    def _boost(self, order: Order, gaps: Gaps) -> Reals:
        """From the frame of the last particle to that of the state, without its growth."""
        masses = list(enumerate(self.masses(order)))
        forward = sum(mass * np.exp(-sum(gaps[:k])) for k, mass in masses)
        backward = sum(mass * np.exp(-sum(gaps[k:])) for k, mass in masses)
        rapidity = np.log(backward / forward) / 2
        if self.momentum:
            mass = np.sqrt(self.threshold**2 + self.excess(order, gaps))
            rapidity = rapidity + np.arcsinh(self.momentum / mass)
        boost: Reals = np.exp(self.spin * rapidity)
        return boost

    def excess(self, order: Order, gaps: Gaps) -> Reals:
        """M² − threshold², without cancellation."""
        masses = self.masses(order)
        total = np.zeros(1)
        for j in range(len(order)):  # in the order of `over_pairs`, for the same reason
            earlier = (masses[i] * np.sinh(sum(gaps[i:j]) / 2) ** 2 for i in reversed(range(j)))
            total = total + 4 * masses[j] * sum(earlier)
        return total

    def one_particle_weight(self) -> float | complex:
        """The whole of ∫dμ, for a single particle."""
        weight: float | complex = self.density(self.state, np.zeros((0, 1)))[0].item()
        return weight
