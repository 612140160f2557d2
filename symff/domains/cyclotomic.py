"""The field Q(ζ), embedded in the complex numbers by ζ = exp(2πi/order)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import Any, cast

from flint import acb, acb_poly, fmpq, fmpq_poly, fmpz, fmpz_poly

from symff.domains.field import Element, Field, Monomial, Scalar
from symff.domains.precision import rational, working_precision

HASH_POINT = 65537  # a number's hash comes from its polynomial's value here
EUCLID_DEGREE = 20  # below this, halving the degree of an inversion gains nothing


class CyclotomicField(Field):
    """Built by `cyclotomic_field`, so that each order has one instance."""

    zero: Cyclotomic
    one: Cyclotomic
    i: Cyclotomic

    def __init__(self, order: int) -> None:
        self.order, self.base = order, self
        self.modulus = fmpq_poly(fmpz_poly.cyclotomic(order))
        self.degree = self.modulus.degree()
        self.units = tuple(k for k in range(1, order) if gcd(k, order) == 1)
        self._roots: dict[int, Cyclotomic] = {}
        self.zero, self.one = self(0), self(1)
        self.i = self.root(order // 4)

    def __reduce__(self) -> tuple[Any, ...]:
        return cyclotomic_field, (self.order,)

    def __repr__(self) -> str:
        return f"cyclotomic_field({self.order})"

    def __call__(self, value: int | Fraction) -> Cyclotomic:
        return Cyclotomic(self, fmpq_poly([rational(value)]))

    def from_polynomial(self, polynomial: fmpq_poly) -> Cyclotomic:
        return Cyclotomic(self, polynomial % self.modulus)

    def from_coordinates(self, numerators: Iterable[int], denominator: int) -> Cyclotomic:
        """Σ numerators[k] ζ^k / denominator."""
        return self.from_polynomial(fmpq_poly(list(numerators), denominator))

    def from_monomials(self, terms: Mapping[Monomial, Any]) -> Cyclotomic:
        coordinates = [0] * self.degree
        for (power,), coefficient in terms.items():
            coordinates[power] = coefficient
        return Cyclotomic(self, fmpq_poly(coordinates))

    def from_data(self, data: dict[str, Any]) -> Cyclotomic:
        return self.from_coordinates(data["numerators"], data["denominator"])

    def dot(self, pairs: Iterable[tuple[Element, Element]]) -> Cyclotomic:
        """It is reduced once, which is the dear step."""
        lift = self.zero._lift  # it refuses a number of another field
        products = (lift(a) * lift(b) for a, b in pairs)
        return self.from_polynomial(sum(products, self.zero.polynomial))

    def common_divisor(self, numbers: Iterable[Element]) -> None:
        return None

    def refined(self, factor: int) -> CyclotomicField:
        return cyclotomic_field(self.order * factor)

    def over_replicas(self, count: int) -> CyclotomicField:
        return self.refined(count)

    def holding(self, field: Field) -> CyclotomicField:
        return cyclotomic_field(lcm(self.order, field.order))

    def split(self, index: int) -> tuple[int, ...]:
        return (index,)

    def root(self, power: int) -> Cyclotomic:
        """ζ^power."""
        power %= self.order
        if power not in self._roots:
            self._roots[power] = self.from_polynomial(fmpq_poly([1]).left_shift(power))
        return self._roots[power]

    def two_sin(self, k: int) -> Cyclotomic:
        return cast(Cyclotomic, super().two_sin(k))

    def two_cos(self, k: int) -> Cyclotomic:
        return cast(Cyclotomic, super().two_cos(k))


_FIELDS: dict[int, CyclotomicField] = {}


def cyclotomic_field(order: int) -> CyclotomicField:
    """The one field of this order, even if several threads ask for it at once."""
    if order % 4:
        raise ValueError("the field must contain i")
    return _FIELDS.get(order) or _FIELDS.setdefault(order, CyclotomicField(order))


class Cyclotomic(Element):
    """An immutable element of a `CyclotomicField`."""

    __slots__ = ("field", "polynomial")
    field: CyclotomicField

    def __init__(self, field: CyclotomicField, polynomial: fmpq_poly) -> None:
        self.field = field
        self.polynomial = polynomial

    def __reduce__(self) -> tuple[Any, ...]:
        return self.field.from_coordinates, self.coordinates()

    def coordinates(self) -> tuple[tuple[int, ...], int]:
        """Numerators of 1, ζ, ζ², … without trailing zeros, and their denominator."""
        numerators = tuple(map(int, self.polynomial.numer().coeffs()))
        return numerators, int(self.polynomial.denom())

    def to_data(self) -> dict[str, Any]:
        numerators, denominator = self.coordinates()
        return {"numerators": list(numerators), "denominator": denominator}

    def whole_terms(self) -> tuple[dict[Monomial, int], int]:
        terms = enumerate(self.polynomial.numer().coeffs())
        return {(k,): int(n) for k, n in terms if n}, int(self.polynomial.denom())

    def height_bits(self) -> int:
        return int(max(self.polynomial.numer().height_bits(), self.polynomial.denom().bit_length()))

    def _lift(self, other: Any) -> fmpq_poly:
        field = getattr(other, "field", None)
        if field is None:
            return fmpq_poly([rational(other)])
        if field is not self.field:
            raise ValueError("the numbers lie in different fields")
        polynomial: fmpq_poly = other.polynomial
        return polynomial

    def __add__(self, other: Scalar) -> Cyclotomic:
        return Cyclotomic(self.field, self.polynomial + self._lift(other))

    def __sub__(self, other: Scalar) -> Cyclotomic:
        return Cyclotomic(self.field, self.polynomial - self._lift(other))

    def __neg__(self) -> Cyclotomic:
        return Cyclotomic(self.field, -self.polynomial)

    def __mul__(self, other: Scalar) -> Cyclotomic:
        return self.field.from_polynomial(self.polynomial * self._lift(other))

    def inverse(self) -> Cyclotomic:
        if not self:
            raise ZeroDivisionError("division by zero in a cyclotomic field")
        return Cyclotomic(self.field, _inverse(self.polynomial, self.field.modulus))

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Cyclotomic):
            return self.field is other.field and self.polynomial == other.polynomial
        if isinstance(other, int | Fraction):
            return self.polynomial.degree() <= 0 and self.polynomial[0] == rational(other)
        return NotImplemented

    def __hash__(self) -> int:
        value = self.as_fraction()
        return hash(int(self.polynomial.numer()(HASH_POINT)) if value is None else value)

    def __repr__(self) -> str:
        return f"Cyclotomic({self.field.order}, {self.polynomial.str(var='z')})"

    def as_fraction(self) -> Fraction | None:
        if self.polynomial.degree() > 0:
            return None
        return Fraction(int(self.polynomial[0].p), int(self.polynomial[0].q))

    def mapped(self, field: CyclotomicField, power: int) -> Cyclotomic:
        """The image under ζ → (the root of `field`)^power."""
        numerators, denominator = self.coordinates()
        image = [0] * field.order
        for k, numerator in enumerate(numerators):
            image[k * power % field.order] += numerator
        return field.from_coordinates(image, denominator)

    def lowered(self) -> Cyclotomic:
        """Return the number in the smallest field that holds it. The mean of its conjugates over
        a subfield lies there, and equals it if it does too."""
        numerators, denominator = self.coordinates()
        for prime in (int(factor) for factor, _ in fmpz(self.field.order // 4).factor()):
            order = self.field.order // prime
            mean = [0] * order
            for k, numerator in enumerate(numerators):
                if k % prime == 0:
                    mean[k // prime] += numerator * (prime - 1)
                elif order % prime:
                    mean[k * pow(prime, -1, order) % order] -= numerator
            lower = cyclotomic_field(order).from_coordinates(mean, denominator * (prime - 1))
            if lower.inside(self.field) == self:
                return lower.lowered()
        return self

    def fixed(self) -> Cyclotomic:
        return self

    def inside(self, field: Field) -> Element:
        if field is self.field:
            return self
        image = self.mapped(field.base, field.base.order // self.field.order)
        others = (0,) * (field.width - 1)
        return field.from_monomials({(*power, *others): c for power, c in image.monomials()})

    def conjugate(self) -> Cyclotomic:
        return self if self.polynomial.degree() <= 0 else self.mapped(self.field, -1)

    def ball(self) -> acb:
        return acb_poly(self.polynomial)(acb(fmpq(2, self.field.order)).exp_pi_i())

    def sign(self) -> int:
        if (value := self.as_fraction()) is not None:
            return (value > 0) - (value < 0)
        part, bits = self.real(), 64
        while part:
            with working_precision(bits):
                ball = part.ball().real
                if not ball.contains(0):
                    return 1 if ball > 0 else -1
            bits *= 2
        return 0


def _inverse(polynomial: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """Euclid's algorithm is slow in a large field. While the modulus is even, 1/a(ζ) is
    a(−ζ) / (a(ζ) a(−ζ)), whose denominator lies in the field of ζ², of half the degree."""
    if polynomial.degree() == 0:
        return fmpq_poly([1 / polynomial[0]])
    if modulus.degree() < EUCLID_DEGREE or any(modulus.coeffs()[1::2]):
        inverse: fmpq_poly = polynomial.xgcd(modulus)[1]
        return inverse
    mirrored = fmpq_poly([1])
    if any(polynomial.coeffs()[1::2]):
        mirrored = polynomial(fmpq_poly([0, -1]))
    halved = (fmpq_poly(p.coeffs()[::2]) for p in (polynomial * mirrored % modulus, modulus))
    return _inverse(*halved)(fmpq_poly([0, 0, 1])) * mirrored % modulus
