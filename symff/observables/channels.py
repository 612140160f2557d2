"""A channel of a spectral sum, and the integrand that it contributes."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import combinations
from math import ceil, pi
from operator import mul
from typing import Any

import numpy as np

from symff.axioms.sector import Sector
from symff.axioms.states import distinct_orders
from symff.domains.domain import Array, Reals
from symff.errors import LimitError
from symff.evaluation.double import DoubleFormFactor, Order, over_pairs
from symff.observables.copies import is_continued, line_term
from symff.observables.reality import reality_of

Gaps = Reals | tuple[Reals, ...]  # gaps[place, point], or an open grid with an axis for each place


def terms_per_gap(first: Sector, second: Sector) -> int:
    """Of the sum over copies. An ordinary operator sits on one copy with all the particles."""
    return ceil(first.copies) if first.is_twist and second.is_twist else 1


def _counted_orders(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> dict[Order, int]:
    """The orders to integrate, and how often each counts. Under parity, one stands for two."""
    orders = distinct_orders(incoming.state)
    if len(orders) == 1 or (incoming.parity() or 0) * (outgoing.parity() or 0) != 1:
        return dict.fromkeys(orders, 1)
    return {order: 1 + (order < order[::-1]) for order in orders if order <= order[::-1]}


def _numerator(
    source: DoubleFormFactor, order: Order, gaps: Gaps, steps: Sequence[Array], sign: int = 1
) -> Any:
    """Return the scaled Q. Each gap's steps of copies have an axis, ahead of the points' axes."""
    replicas, count = float(source.ansatz.sector.copies), len(gaps)
    phases = [np.exp(-2j * pi * sign * own / replicas) if own.any() else [1.0] for own in steps]
    ratios = [np.outer(own, np.exp(-g / replicas)) for own, g in zip(phases, gaps, strict=True)]
    if isinstance(gaps, tuple):
        values = source.scaled_numerator(order, list(np.ix_(*(r.ravel() for r in ratios))))
        values = values.reshape([size for ratio in ratios for size in ratio.shape])
        return values.transpose([*range(0, 2 * count, 2), *range(1, 2 * count, 2)])
    choices = np.ix_(*(range(len(own)) for own in steps))
    points = np.broadcast_arrays(*(r[own] for r, own in zip(ratios, choices, strict=True)))
    values = source.scaled_numerator(order, np.reshape(points, (count, -1 if count else 1)))
    return values.reshape(*map(len, steps), -1)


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
        self._steps = range(terms_per_gap(*sectors))  # from one particle's copy to the next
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
        conjugate, steps = self._conjugate(order), [np.array(self._steps)] * count
        is_own = self.outgoing is self.incoming and conjugate == order
        if is_own and self.copies > 1 and len(self.incoming.real_parts) == 1:
            return self._over_copies_of_a_square(order, gaps)
        first = second = _numerator(self.incoming, order, gaps, steps)
        if self.copies > 1 or not is_own:
            second = _numerator(self.outgoing, conjugate, gaps, steps, -1)
        if n != m:
            pairs = self.incoming.pair_product(order, lambda i, j: sum(gaps[i:j]) / n)
            crossed = self.outgoing.pair_product(order, lambda i, j: sum(gaps[i:j]) / m)
            both = np.real(pairs) * np.real(crossed) + np.imag(pairs) * np.imag(crossed)
            return (first * second)[(0,) * count] * both
        terms = np.multiply(first, second, order="C")
        terms *= self._squared_pairs(order, gaps, steps)
        if self.copies == 1:
            return terms[(0,) * count]
        # The two dominant monomials need not have opposite phases.
        excess = self.incoming.slopes(order) - self.outgoing.slopes(conjugate)
        turns = np.asarray(sum(map(mul, excess, np.ix_(*steps)))) / n
        return np.tensordot(np.exp(2j * pi * turns), terms, count)

    def _over_copies_of_a_square(self, order: Order, gaps: Gaps) -> Any:
        """With real coefficients each term is |Q|², and is the same if all steps are reversed."""
        n, every = self._replicas[0], np.array(self._steps)
        first = every[(every >= 0) & (2 * every <= n)]
        steps = [first, *[every] * (len(gaps) - 1)]
        values = _numerator(self.incoming, order, gaps, steps)
        terms = np.square(values.real, order="C")
        terms += np.square(values.imag, order="C")
        terms *= self._squared_pairs(order, gaps, steps)
        totals = terms.sum(axis=tuple(range(1, len(gaps))))
        total = np.tensordot(1.0 + (2 * first % n > 0), totals, 1)
        return complex(self.incoming.real_parts[0][0]) ** 2 * total

    def _squared_pairs(self, order: Order, gaps: Gaps, each: Sequence[Array]) -> Any:
        """Return ∏ |R|², with the axes of `_numerator`."""
        source, steps = self.incoming, np.ix_(*each)
        replicas = source.ansatz.sector.copies

        def squared(i: int, j: int) -> Any:
            pair = source.pair(order[i], order[j])
            gap = np.asarray(sum(gaps[i:j]) / float(replicas))
            if self.copies == 1:
                return pair.squared_modulus(gap)
            apart: Array = np.abs(sum(steps[i:j])) % float(replicas)
            apart = np.minimum(apart, float(replicas) - apart).astype(int)
            shifts = (2 * self.smatrix.divisions * k for k in range(apart.max() + 1))
            return np.array([pair.shifted(k).squared_modulus(gap) for k in shifts])[apart]

        return over_pairs(len(order), squared)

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
