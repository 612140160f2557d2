"""Exact functions of a coupling: polynomials in q = e^{iπt/2} and some parameters, over sines."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from math import prod
from typing import Any

from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField

Divisor = tuple[int, int]  # (k, j) stands for q^{2j} − ζ^{−2k}, which vanishes with that sine
Q: Divisor = (0, 0)  # and this for q itself


@lru_cache(maxsize=64)
def trigonometric_ring(field: CyclotomicField, parameters: int) -> TrigonometricRing:
    return TrigonometricRing(field, parameters)


class TrigonometricRing:
    """FLINT holds a numerator in (q, parameters…, ζ), modulo the cyclotomic polynomial."""

    def __init__(self, field: CyclotomicField, parameters: int) -> None:
        self.field = field
        self.size = parameters + 2
        self.context = fmpq_mpoly_ctx.get(("t", self.size), "lex")
        self.modulus = self._in_zeta(field.modulus)
        self._embedded: dict[Cyclotomic, fmpq_mpoly] = {}
        self._powers: dict[tuple[Divisor, int], fmpq_mpoly] = {}
        self.zero, self.one = self(field.zero), self(field.one)

    def _in_zeta(self, polynomial: fmpq_poly) -> fmpq_mpoly:
        zeros = (0,) * (self.size - 1)
        return self.context.from_dict(
            {(*zeros, k): c for k, c in enumerate(polynomial.coeffs()) if c}
        )

    def embedded(self, number: Cyclotomic) -> fmpq_mpoly:
        if number not in self._embedded:
            self._embedded[number] = self._in_zeta(number.polynomial)
        return self._embedded[number]

    def __call__(self, number: Cyclotomic) -> Trigonometric:
        return Trigonometric(self, self.embedded(number), Counter())

    def parameter(self, index: int) -> Trigonometric:
        return Trigonometric(self, self.context.gen(index + 1), Counter())

    def power(self, divisor: Divisor, exponent: int) -> fmpq_mpoly:
        if (divisor, exponent) not in self._powers:
            (k, j), q = divisor, self.context.gen(0)
            base = q ** (2 * j) - self.embedded(self.field.root(-2 * k)) if j else q
            self._powers[divisor, exponent] = base**exponent % self.modulus
        return self._powers[divisor, exponent]

    def _raised(self, divisor: Divisor, exponent: int) -> Trigonometric:
        if exponent < 0:
            return Trigonometric(self, self.one.numerator, Counter({divisor: -exponent}))
        return Trigonometric(self, self.power(divisor, exponent), Counter())

    def phase(self, k: int, j: int) -> Trigonometric:
        """ζ^k q^j."""
        return self._raised(Q, j) * self.field.root(k)

    def sine(self, k: int, j: int, exponent: int = 1) -> Trigonometric:
        """A power of −i(ζ^k q^j − ζ^−k q^−j), which is 2 sin(πk/2N + πjt/2)."""
        if not j:
            return self(self.field.two_sin(k) ** exponent)
        if j < 0:
            return self.sine(-k, -j, exponent) * self.field((-1) ** (exponent % 2))
        unit = self.phase(exponent * (k - self.field.order // 4), -exponent * j)
        return unit * self._raised((k % (self.field.order // 2), j), exponent)

    def total(self, terms: Iterable[Trigonometric]) -> Trigonometric:
        """Terms over one denominator are added first."""
        alike: dict[frozenset[tuple[Divisor, int]], fmpq_mpoly] = {}
        for term in filter(None, terms):
            key = frozenset(term.denominator.items())
            alike[key] = alike[key] + term.numerator if key in alike else term.numerator
        sums = [Trigonometric(self, top, Counter(dict(key))) for key, top in alike.items()]
        if len(sums) == 1:
            return sums[0]
        common = common_denominator(sums)
        return Trigonometric(self, sum((s.over(common) for s in sums), self.zero.numerator), common)

    def from_data(self, data: Mapping[str, Any]) -> Trigonometric:
        """The inverse of `Trigonometric.to_data`."""
        terms = {tuple(term[:-2]): fmpq(*term[-2:]) for term in data["terms"]}
        return Trigonometric(
            self, self.context.from_dict(terms), Counter({(k, j): n for k, j, n in data["over"]})
        )


def common_denominator(numbers: Iterable[Trigonometric]) -> Counter[Divisor]:
    common = Counter[Divisor]()
    for number in numbers:
        common |= number.denominator
    return common


class Trigonometric:
    """An immutable element of a `TrigonometricRing`."""

    def __init__(
        self, ring: TrigonometricRing, numerator: fmpq_mpoly, denominator: Counter[Divisor]
    ) -> None:
        self.ring = ring
        self.numerator = numerator
        self.denominator = denominator

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __add__(self, other: Trigonometric) -> Trigonometric:
        return self.ring.total([self, other])

    def __neg__(self) -> Trigonometric:
        return Trigonometric(self.ring, -self.numerator, self.denominator)

    def __sub__(self, other: Trigonometric) -> Trigonometric:
        return self + -other

    def __mul__(self, other: Trigonometric | Cyclotomic) -> Trigonometric:
        if isinstance(other, Cyclotomic):
            factor = self.ring.embedded(other)
            denominator = self.denominator
        else:
            factor = other.numerator
            denominator = self.denominator + other.denominator
        return Trigonometric(self.ring, self.numerator * factor % self.ring.modulus, denominator)

    def over(self, denominator: Counter[Divisor]) -> fmpq_mpoly:
        """The numerator over a multiple of its denominator."""
        missing = (self.ring.power(*item) for item in (denominator - self.denominator).items())
        return prod(missing, start=self.numerator) % self.ring.modulus

    def reduced(self) -> Trigonometric:
        """With every common factor cancelled."""
        ring = self.ring
        numerator = self.numerator
        denominator = self.denominator.copy()
        for divisor in denominator:
            while denominator[divisor]:
                quotient, rest = divmod(numerator, ring.power(divisor, 1))
                if not (rest % ring.modulus).is_zero():
                    break
                numerator = quotient % ring.modulus
                denominator[divisor] -= 1
        return Trigonometric(ring, numerator, +denominator)

    def by_parameters(self) -> dict[tuple[int, ...], Trigonometric]:
        """The coefficient of each monomial in the parameters."""
        groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
        for (q, *powers, zeta), value in self.numerator.to_dict().items():
            groups.setdefault(tuple(map(int, powers)), {})[q, *[0] * len(powers), zeta] = value
        return {
            powers: Trigonometric(
                self.ring, self.ring.context.from_dict(terms), self.denominator
            ).reduced()
            for powers, terms in groups.items()
        }

    def fourier_series(self) -> dict[int, Cyclotomic]:
        """The coefficient of each power of q, for a number with no parameter and no sine below."""
        field = self.ring.field
        series = dict[int, Cyclotomic]()
        for (q, *_, zeta), value in self.numerator.to_dict().items():
            power = int(q) - self.denominator[Q]
            term = field.from_polynomial(fmpq_poly([0] * zeta + [value]))
            series[power] = series.get(power, field.zero) + term
        return series

    def conjugate(self) -> Trigonometric:
        """For a real coupling and real parameters."""
        ring = self.ring
        top = max(self.numerator.degrees()[0], 0)
        terms = {
            (top - q, *powers, -zeta % ring.field.order): value
            for (q, *powers, zeta), value in self.numerator.to_dict().items()
        }
        mirrored = Trigonometric(ring, ring.context.from_dict(terms), +Counter({Q: int(top)}))
        for (k, j), n in self.denominator.items():  # conj(q^2j − ω) = −(q^2j − ω)/(ω q^2j)
            inverse = Trigonometric(ring, ring.one.numerator, Counter({(k, j): n}))
            turn = ring.phase(n * (ring.field.order // 2 - 2 * k), 2 * j * n)
            mirrored *= inverse * turn if j else ring.phase(0, n)
        return mirrored * ring.field.one

    def ball(self, values: PointOfRing) -> acb:
        below = (values.of(self.ring.power(d, 1)) ** n for d, n in self.denominator.items())
        return values.of(self.numerator) / prod(below, start=acb(1))

    def to_data(self) -> dict[str, Any]:
        """As plain JSON values."""
        terms = [
            [*map(int, powers), int(c.p), int(c.q)]
            for powers, c in self.numerator.to_dict().items()
        ]
        return {
            "terms": terms,
            "over": [[*divisor, n] for divisor, n in sorted(self.denominator.items())],
        }


class PointOfRing:
    """Balls for q and the parameters, with the powers that have been needed."""

    def __init__(self, field: CyclotomicField, q: acb, parameters: Sequence[acb]) -> None:
        self._values = [q, *parameters, field.root(1).ball()]
        self._monomials: dict[tuple[int, ...], acb] = {}

    def of(self, polynomial: fmpq_mpoly) -> acb:
        total, known = acb(0), self._monomials
        for powers, coefficient in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
            if powers not in known:
                factors = (x**n for x, n in zip(self._values, powers, strict=True) if n)
                known[powers] = prod(factors, start=acb(1))
            total += known[powers] * coefficient
        return total
