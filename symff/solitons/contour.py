"""The single integrals that a form factor of solitons is made of:

    ∫ dγ e^{μγ} ∏_solitons ω(γ − θ_j) ∏_breathers b_n(γ − λ)

Here b_n(z) = ∏_{0<l<n} cosh((z − z_l)/2) / ∏_{0≤l≤n} sinh((z − z_l)/2), with z_l = iπp(l − n/2).
The contour passes under the poles that start at θ_j − iπ/2 or at λ + z_l and go up, and over the
others. It is replaced by the trapezoid rule on a straight line, plus a term for each pole that is
near the line or on the wrong side of it.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from math import asinh, ceil, floor, pi
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from symff.domains.domain import Array
from symff.solitons.functions import (
    HALF,
    Atom,
    Functions,
    OnLine,
    Product,
    leading,
    multiplied,
    sinh,
    weight,
)
from symff.solitons.numbers import POLE_DISTANCE, Numbers

MANY_POINTS = 32  # from here on, ω comes from a table


class Placed(NamedTuple):
    """At x + iπ height, for an array x. `breather` is its number, or 0 for a soliton."""

    breather: int
    x: Array
    height: Fraction


def pinned_heights(p: Fraction, n: int) -> list[Fraction]:
    """Return those of the z_l."""
    return [p * (2 * j - n) / 2 for j in range(n + 1)]


def decay_rate(p: Fraction, breathers: Sequence[int]) -> Fraction:
    """Return that of the integrand without e^{μγ}, given each particle's `breather`."""
    return sum((Fraction(1) if n else (1 + 3 / p) / 2 for n in breathers), Fraction(0))


class Layout:
    """What the heights of the particles decide: the line, and the poles to correct for.

    `kinds` has each particle's `breather` and height.
    """

    def __init__(self, p: Fraction, kinds: tuple[tuple[int, Fraction], ...]) -> None:
        self.p, self._kinds = p, kinds
        middle = sum(height for _, height in kinds) / Fraction(len(kinds))
        heights = [height for _, height, _ in self._poles(middle - 1, middle + 1)]
        steps = sorted(range(-8, 9), key=abs)
        tried = (middle + min(p, Fraction(1)) * Fraction(j, 24) for j in steps)
        gaps = {line: min([HALF, *(abs(line - height) for height in heights)]) for line in tried}
        self.line, self.gap = max(gaps.items(), key=lambda item: item[1])  # to the nearest pole
        self.poles = list(self._poles(self.line - POLE_DISTANCE, self.line + POLE_DISTANCE))
        self.factors = cache(self._factors)

    def _factors(self, height: Fraction) -> list[Product]:
        """What each particle gives the integrand, where γ has this height."""
        found = []
        for n, origin in self._kinds:
            heights = [height - origin - own for own in pinned_heights(self.p, n)]
            cosines = (multiplied(sinh(own + 1, 2), {Atom("i"): -1}) for own in heights[1:-1])
            breather = multiplied(*cosines, over=[sinh(own, 2) for own in heights])
            found.append(breather if n else weight(self.p, height - origin))
        return found

    def _poles(self, low: Fraction, high: Fraction) -> Iterator[tuple[int, Fraction, int]]:
        """(particle, height, side) of those that belong above up to `high`, or below from `low`."""
        for place, (n, origin) in enumerate(self._kinds):
            for side, end in ((1, high - origin), (-1, origin - low)):
                firsts = [z + 1 - side for z in pinned_heights(self.p, n)]
                if not n:
                    firsts = [m * self.p - HALF for m in range(int((end + HALF) / self.p) + 1)]
                for first in firsts:
                    for turns in range(floor((end - first) / 2) + 1):
                        yield place, origin + side * (first + 2 * turns), side


_layout = lru_cache(maxsize=64)(Layout)


class Contour:
    """For some particles at many points. `spare` is the least rate at which an integrand decays."""

    def __init__(
        self, numbers: Numbers, p: Fraction, particles: Sequence[Placed], spare: Fraction
    ) -> None:
        self.numbers, self.p, self.particles = numbers, p, particles
        self._tail = tail_length(numbers, p, spare)
        self._between: dict[tuple[int, int], Functions] = {}

    def between(self, i: int, j: int, product: Product) -> Any:
        """Return a product at the difference of two real parts."""
        if (i, j) not in self._between:
            x = self.particles[i].x - self.particles[j].x
            self._between[i, j] = Functions(self.numbers, self.p, x)
        return self._between[i, j].value(product)

    @cached_property
    def _layout(self) -> Layout:
        return _layout(self.p, tuple((n, height) for n, _, height in self.particles))

    @cached_property
    def _rule(self) -> tuple[Array, Array]:
        """The nodes γ, and the integrand × step at [point, node]."""
        numbers, height, gap = self.numbers, self._layout.line, self._layout.gap
        step = complex(numbers.step).real
        reals = np.array([particle.x for particle in self.particles]).astype(complex).real
        first = floor((reals.min() - self._tail) / step)
        count = ceil((reals.max() + self._tail) / step) - first + 1
        values = numbers.step
        for particle, product in zip(self.particles, self._layout.factors(height), strict=True):
            starts = first * numbers.step - particle.x
            if len(starts) < MANY_POINTS:
                values = values * OnLine(numbers, self.p, starts, count).value(product)
            else:
                values = values * _from_table(numbers, self.p, product, gap, starts, count)
        nodes = (first + numbers.whole(count)) * numbers.step
        return nodes + numbers.i * numbers.pi * numbers.of(height), values

    @cached_property
    def _corrections(self) -> list[tuple[Array, Array]]:
        """γ at each pole, and 2πiσ × residue / (1 − e^{−2πiσ(γ − node)/step}) for its side σ."""
        numbers, line, found = self.numbers, self._layout.line, []
        i_pi = numbers.i * numbers.pi
        for place, height, side in self._layout.poles:
            x, factors = self.particles[place].x, self._layout.factors(height)
            value = 2 * i_pi * side * leading(numbers, self.p, factors[place], -1)
            for other, factor in enumerate(factors):
                value = value if other == place else value * self.between(place, other, factor)
            offset = (x + i_pi * numbers.of(height - line)) / numbers.step
            found.append(
                (x + i_pi * numbers.of(height), value / (1 - np.exp(-2 * i_pi * side * offset)))
            )
        return found

    def moments(
        self, exponents: Sequence[Fraction], *, linear: bool = False
    ) -> tuple[Array, Array]:
        """Return the integrals [point, μ], with a factor γ if `linear`, and their terms' sizes."""
        numbers, (nodes, values) = self.numbers, self._rule
        rates = np.array([numbers.of(exponent) for exponent in exponents])
        plain = np.exp(np.outer(nodes, rates))
        columns = plain * nodes[:, None] if linear else plain
        decay = numbers.of(decay_rate(self.p, [particle.breather for particle in self.particles]))
        for end, side in ((0, -1), (-1, 1)):  # what lies past each end is a geometric series
            rest = 1 / (1 - np.exp(numbers.step * (side * rates - decay)))
            slope = side * numbers.step * plain[end] * rest * (rest - 1) if linear else 0
            columns[end] = columns[end] * rest + slope
        total = values @ columns
        size = total if total.dtype == object else np.abs(values) @ np.abs(columns)
        for pole, value in self._corrections:
            term = np.exp(np.outer(pole, rates)) * (value * pole if linear else value)[:, None]
            total, size = total + term, size + np.abs(term)
        return total, size


def tail_length(numbers: Numbers, p: Fraction, spare: Fraction) -> float:
    """Return the distance from the particles at which every integrand is one exponential."""
    return numbers.depth / float(spare + min(Fraction(1), 2 / p)) + 2


def _from_table(
    numbers: Numbers, p: Fraction, product: Product, gap: Fraction, starts: Array, count: int
) -> Array:
    """Return `OnLine` values. Each node has a polynomial in the offset that all of a row share."""
    whole = np.rint(starts / numbers.step).astype(np.intp)
    reach = 1 << int(max(-whole.min(), whole.max() + count)).bit_length()
    table = _table(numbers, p, tuple(product.items()), gap, reach)
    table = table[:, reach + whole.min() : reach + whole.max() + count]
    basis = chebyshev.chebvander(2 * (starts / numbers.step - whole), len(table) - 1)
    rows = basis @ table.real + numbers.i * (basis @ table.imag)
    windows = np.lib.stride_tricks.sliding_window_view(rows, count, axis=1)
    values: Array = windows[np.arange(len(rows)), whole - whole.min()]
    return values


@lru_cache(maxsize=64)
def _table(
    numbers: Numbers, p: Fraction, product: tuple[tuple[Atom, int], ...], gap: Fraction, reach: int
) -> Array:
    """Return Chebyshev coefficients [degree, node], for a function with poles `gap` away."""
    size = 6 + int(numbers.depth / asinh(2 * pi * gap / float(numbers.step)))
    offsets = np.cos(numbers.pi * (numbers.whole(size) + 0.5) / size)
    values = OnLine(numbers, p, (offsets / 2 - reach) * numbers.step, 2 * reach).value(
        dict(product)
    )
    table: Array = chebyshev.chebvander(offsets, size - 1).T @ np.nan_to_num(values) * 2 / size
    table[0] /= 2
    return table
