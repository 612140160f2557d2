"""The form factors of sine-Gordon as an integral over one γ for each antisoliton.

For N particles of which r ≤ N/2 are antisolitons, e^{ikβφ} has

    F = (−p/E²)^{r(r−1)/2} A^{−r(N−r−1)} ∏_{i<j} f(θ_i − θ_j) ∫ ∏_a dγ_a/(2πiE²) e^{k(Σθ − 2Σγ)}
        × ∏_{a,j} w(γ_a − θ_j) ∏_{a<b} sinh(γ_b − γ_a) sinh((γ_b − γ_a + iπ)/p).

Left of the antisoliton that owns γ, w(x) is χ(x + iπ); right of it χ(x − iπ); and on it
sin(π/p) ω(x). The residue of χ at iπ/2 is −iE. A breather is a soliton and an antisoliton, whose
γ is pinned to a few points. Each sinh is two exponentials, so single integrals are enough.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from itertools import combinations, product
from math import prod
from typing import Any, Literal, NamedTuple

import numpy as np

from symff.domains.domain import Array
from symff.solitons.contour import Contour, Placed, pinned_heights
from symff.solitons.functions import (
    HALF,
    Atom,
    breather_amplitude,
    chi,
    leading,
    minimal,
    multiplied,
    sinh,
)
from symff.solitons.numbers import Numbers

Arrangement = tuple[int, ...]  # the species, in the order of the rapidities
Lift = Callable[[Any], Any]  # the number itself, or its size


class Insertion(NamedTuple):
    """What tells the operators apart under the integral.

    "trace" is Θ, or with a `momentum` of ±2 T and T̄. "field" is βφ, or with ±1 a current.
    """

    kind: Literal["exponential", "cosine", "sine", "trace", "field"]
    k: Fraction = Fraction(0)
    solitons: int = 0  # that it annihilates
    momentum: int = 0
    phase: Fraction = Fraction(0)  # it is multiplied by e^{iπ phase}

    @property
    def spin(self) -> Fraction:
        return self.k * self.solitons + self.momentum

    def spare_rate(self, p: Fraction) -> Fraction:
        """Return the rate at which its integrand decays, which must be positive."""
        growth = 1 if self.kind == "trace" else 2 * abs(self.k)
        return 1 + 2 / p + abs(self.solitons) * (1 + 1 / p) / 2 - growth


class SolitonIntegral:
    """At fixed rapidities, for every way of making the solitons among them s and sb."""

    def __init__(
        self, numbers: Numbers, p: Fraction, insertion: Insertion, particles: Sequence[Placed]
    ) -> None:
        self.numbers, self.p, self.insertion, self.particles = numbers, p, insertion, particles
        self._contour = Contour(numbers, p, particles, insertion.spare_rate(p))
        self._solitons = [j for j, particle in enumerate(particles) if not particle.breather]
        self._breathers = [j for j, particle in enumerate(particles) if particle.breather]
        self._count = (len(self._solitons) - abs(insertion.solitons)) // 2  # of integrals
        self._e_squared = -(leading(numbers, p, chi(p, HALF), -1) ** 2)
        self._moments, self._owned = cache(self._find_moments), cache(self._find_owned)

    def _at(self, place: int, shift: Fraction | int = 0) -> Any:
        """Return the rapidity of a particle, plus iπ shift."""
        particle = self.particles[place]
        return particle.x + self._turned(particle.height + shift)

    def _turned(self, height: Fraction) -> Any:
        return self.numbers.i * self.numbers.pi * self.numbers.of(height)

    def _parts(self, place: int) -> list[Fraction]:
        """Return the heights of a particle's solitons."""
        n, _, height = self.particles[place]
        return [height + side * (1 - n * self.p) / 2 for side in (1, -1)] if n else [height]

    def _momentum(self, side: int) -> Any:
        thetas = (
            p.x + self._turned(h) for j, p in enumerate(self.particles) for h in self._parts(j)
        )
        return sum(np.exp(side * theta) for theta in thetas)

    def value(self, arrangement: Arrangement) -> tuple[Any, Any]:
        """Return F, and for floats the size that its terms would have if none cancelled."""
        insertion, numbers = self.insertion, self.numbers
        is_mirrored = insertion.solitons < 0  # charge conjugation makes the charge positive
        owners = [j for j in self._solitons if arrangement[j] == (not is_mirrored)]
        k = -insertion.k if is_mirrored else insertion.k
        terms = {
            "cosine": [(k, numbers.of(HALF)), (-k, numbers.of(HALF))],
            "sine": [(k, -numbers.i / 2), (-k, numbers.i / 2)],
        }.get(insertion.kind, [(k, 1)])

        def total(lift: Lift) -> Any:
            own = sum(lift(weight) * self._sum(own, owners, lift) for own, weight in terms)
            return lift(self._prefactor) * own

        value = total(np.positive)
        return value, None if value.dtype == object else total(np.abs)

    @cached_property
    def _prefactor(self) -> Any:
        """With the amplitudes that bring the breathers to the left, where the sum has them."""
        numbers, p, momentum = self.numbers, self.p, self.insertion.momentum
        order = self._breathers + self._solitons
        count, whole = self._count + len(self._breathers), len(order) + len(self._breathers)
        value = (-numbers.of(p) / self._e_squared) ** (count * (count - 1) // 2)
        value /= (2 * self._turned(Fraction(1)) * self._e_squared) ** self._count
        value *= leading(numbers, p, {Atom("A"): -count * (whole - count - 1)}, 0)
        value *= np.exp(self._turned(self.insertion.phase))
        for i, j in combinations(order, 2):
            factors = [minimal(p, a - b) for a in self._parts(i) for b in self._parts(j)]
            if i > j:  # 1/S(θ_i − θ_j) = S(θ_j − θ_i)
                gap = self.particles[i].height - self.particles[j].height
                factors.append(
                    multiplied(over=[breather_amplitude(p, self.particles[i].breather, gap)])
                )
            value = value * self._contour.between(i, j, multiplied(*factors))
        for n in (self.particles[b].breather for b in self._breathers):
            merged = -(numbers.i ** (n % 4)) * self._e_squared / numbers.of(2 * p)
            own = leading(numbers, p, minimal(p, 1 - n * p), 0) / _coupling(numbers, p, n)
            value = value * merged**self._count * own * (-1) ** (n * (self.insertion.solitons < 0))
        if abs(momentum) == 2:
            return value * self._momentum(momentum // 2) / (4 * self._momentum(-momentum // 2))
        if momentum:
            return value * momentum * numbers.i * self._momentum(momentum) / (2 * numbers.pi)
        return value

    @cached_property
    def _pinned(self) -> list[tuple[dict[int, Fraction], Any]]:
        """Each choice of the breathers' γ, as heights above their own, with its weight."""
        p, particles, between = self.p, self.particles, self._contour.between
        choices: list[tuple[dict[int, Fraction], Any]] = [({}, 1)]
        for b in self._breathers:
            n, longer = particles[b].breather, []
            for m, z in enumerate(pinned_heights(p, n)):
                height = particles[b].height + z
                own = _residue_ratio(self.numbers, p, m) * _residue_ratio(self.numbers, p, n - m)
                own *= (-1) ** (m * (1 + self._count))
                for j in set(range(len(particles))) - {b}:
                    side = 1 if j < b and particles[j].breather else -1
                    factors = (chi(p, height - part + side) for part in self._parts(j))
                    own = own * between(b, j, multiplied(*factors))
                for shifts, value in choices:
                    for a, shift in shifts.items():
                        gap = height - particles[a].height - shift
                        value = value * between(b, a, multiplied(sinh(gap), sinh(gap + 1, p)))
                    longer.append(({**shifts, b: z}, value * own))
            choices = longer
        return choices

    def _find_moments(self, rate: Fraction, linear: bool) -> tuple[Array, Array]:
        """Return ∫ e^{(rate + m + n/p)γ} as [point, m, n], with m and n in steps of two."""
        tops = len(self._breathers) + self._count - 1, len(self._solitons) + self._count - 2
        wholes, fractions = (range(-top, top + 1, 2) for top in tops)
        exponents = [rate + m + n / self.p for m in wholes for n in fractions]
        value, size = self._contour.moments(exponents, linear=linear)
        return value.reshape(-1, len(wholes), len(fractions)), size.reshape(
            -1, len(wholes), len(fractions)
        )

    def _find_owned(self, k: Fraction, owner: int, is_marked: bool, lift: Lift) -> Array:
        """Return the moments with an antisoliton's w, and with the `_mark` of its γ if asked."""
        numbers, p, side = self.numbers, self.p, int(lift is np.abs)
        table: Any = self._moments(-2 * k, False)[side]
        if is_marked and self.insertion.kind == "field":
            table = lift(2 * numbers.i) * self._moments(Fraction(0), True)[side]
        elif is_marked:
            weights = (lift(-numbers.pi / 2 * self._momentum(s))[:, None, None] for s in (1, -1))
            table = sum(
                w * self._moments(Fraction(s), False)[side]
                for w, s in zip(weights, (-1, 1), strict=True)
            )
        for j in self._solitons:
            if j != owner:
                sign = 1 if j < owner else -1
                table = _times_sinh(table, self._at(j, sign * HALF) / numbers.of(p), sign, lift)
        owned: Array = table * lift(-numbers.i * leading(numbers, p, {Atom("sine"): 1}, 0))
        return owned.transpose(0, 2, 1)

    def _mark(self, gamma: Any) -> Any:
        """Return what Θ or βφ inserts for one γ."""
        if self.insertion.kind == "field":
            return 2 * self.numbers.i * gamma
        waves = self._momentum(1) * np.exp(-gamma) + self._momentum(-1) * np.exp(gamma)
        return -self.numbers.pi / 2 * waves

    def _sum(self, k: Fraction, owners: Sequence[int], lift: Lift) -> Any:
        """Return the integral for one k, over the pinned choices."""
        kind, total = self.insertion.kind, 0
        thetas = sum(self._at(j) * len(self._parts(j)) for j in range(len(self.particles)))
        for shifts, weight in self._pinned:
            gammas = [self._at(b, shift) for b, shift in shifts.items()]
            value = self._crossed(k, owners, None, gammas, lift)
            if kind in ("trace", "field"):
                marks = [*map(self._mark, gammas), -self.numbers.i * thetas * int(kind == "field")]
                value = value * sum(map(lift, marks))
                value = value + sum(self._crossed(k, owners, a, gammas, lift) for a in owners)
            total += value * lift(weight * np.exp(self.numbers.of(k) * (thetas - 2 * sum(gammas))))
        return total

    def _crossed(
        self, k: Fraction, owners: Sequence[int], marked: int | None, pinned: list[Any], lift: Lift
    ) -> Any:
        """Return the integral over the owners' γ, with the sinh that tie each to the other γ."""
        tables = [self._owned(k, owner, owner == marked, lift) for owner in owners]
        for gamma in pinned:
            tables = [_times_sinh(table, gamma, 1, lift) for table in tables]
        total: Any = 0
        for places, weight in _cross_terms(self.numbers, self.p, len(owners)).items():
            factors = (table[:, n, m] for table, (m, n) in zip(tables, places, strict=True))
            total += prod(factors, start=lift(weight))
        return total


def _times_sinh(table: Array, angle: Array, sign: int, lift: Lift) -> Array:
    """Return the moments with sign × sinh(y − angle), from those of e^{my} along the last axis."""
    factor = np.exp(angle)[:, None, None]
    result: Array = table[..., 1:] * lift(sign / factor / 2) + table[..., :-1] * lift(
        -sign * factor / 2
    )
    return result


@lru_cache(maxsize=32)
def _cross_terms(numbers: Numbers, p: Fraction, count: int) -> dict[tuple[Any, ...], Any]:
    """Expand ∏_{a<b} sinh(γ_b − γ_a) sinh((γ_b − γ_a + iπ)/p), by the places of the moments."""
    terms = {((0, 0),) * count: numbers.i**0}
    phase = np.exp(numbers.i * numbers.pi * numbers.of(1 / p % 2))
    for a, b in combinations(range(count), 2):
        longer: dict[tuple[Any, ...], Any] = defaultdict(int)
        for (places, weight), m, n in product(terms.items(), (0, 1), (0, 1)):
            own = list(places)
            own[a], own[b] = (own[a][0] + 1 - m, own[a][1] + 1 - n), (own[b][0] + m, own[b][1] + n)
            longer[*own,] += weight * (-1) ** (m + n) * phase ** (2 * n - 1) / 4
        terms = longer
    return terms


def _residue_ratio(numbers: Numbers, p: Fraction, m: int) -> Any:
    """Return b_m: the residue of χ at iπ(1/2 + pm) is (−1)^m b_m times that at iπ/2."""
    angle = numbers.pi * numbers.of(p) / 2
    return prod(np.cos(angle * (j - 1)) / np.sin(angle * j) for j in range(1, m + 1))


def _coupling(numbers: Numbers, p: Fraction, n: int) -> Any:
    """Return Γ of s sb → n."""
    angle = numbers.pi * numbers.of(p) / 2
    return np.sqrt(2 / np.tan(angle * n)) / prod(np.tan(angle * j) for j in range(1, n))
