"""The field Q(ζ), embedded in the complex numbers by ζ = exp(2πi/order)."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_poly, fmpz_poly

from symff.domains.precision import rational, working_precision

HASH_POINT = 65537  # a number's hash comes from its polynomial's value here
EUCLID_DEGREE = 20  # below this, halving the degree of an inversion gains nothing


class CyclotomicField:
    """Built by `cyclotomic_field`, so that each order has one instance."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.modulus = fmpq_poly(fmpz_poly.cyclotomic(order))
        self.degree = self.modulus.degree()
        self.units = tuple(k for k in range(1, order) if gcd(k, order) == 1)
        self._roots: dict[int, Cyclotomic] = {}
        self.zero, self.one = self(0), self(1)
        self.i = self.root(order // 4)

    def __reduce__(self) -> tuple[Any, ...]:
        return cyclotomic_field, (self.order,)

    def __call__(self, value: int | Fraction) -> Cyclotomic:
        return Cyclotomic(self, fmpq_poly([rational(value)]))

    def from_polynomial(self, polynomial: fmpq_poly) -> Cyclotomic:
        return Cyclotomic(self, polynomial % self.modulus)

    def from_coordinates(self, numerators: Iterable[int], denominator: int) -> Cyclotomic:
        """Σ numerators[k] ζ^k / denominator."""
        return self.from_polynomial(fmpq_poly(list(numerators), denominator))

    def from_data(self, data: dict[str, Any]) -> Cyclotomic:
        """The inverse of `Cyclotomic.to_data`."""
        return self.from_coordinates(data["numerators"], data["denominator"])

    def dot(self, pairs: Iterable[tuple[Cyclotomic, Cyclotomic]]) -> Cyclotomic:
        """Σ a b over numbers of this field. It is reduced once, which is the dear step."""
        lift = self.zero._lift  # it refuses a number of another field
        products = (lift(a) * lift(b) for a, b in pairs)
        return self.from_polynomial(sum(products, self.zero.polynomial))

    def joined(self, other: CyclotomicField) -> CyclotomicField:
        """The smallest field that holds both."""
        return cyclotomic_field(lcm(self.order, other.order))

    def turn(self, fraction: Fraction) -> Cyclotomic:
        """exp(2πi × fraction), which must lie in the field."""
        power = fraction * self.order
        if power.denominator != 1:
            raise ArithmeticError(f"a phase of {fraction} turns is not in Q(ζ_{self.order})")
        return self.root(int(power))

    def root(self, power: int) -> Cyclotomic:
        """ζ^power."""
        power %= self.order
        if power not in self._roots:
            self._roots[power] = self.from_polynomial(fmpq_poly([1]).left_shift(power))
        return self._roots[power]

    def two_sin(self, k: int) -> Cyclotomic:
        """2 sin(2πk/order)."""
        return self.root(k - self.order // 4) + self.root(self.order // 4 - k)

    def two_cos(self, k: int) -> Cyclotomic:
        """2 cos(2πk/order)."""
        return self.root(k) + self.root(-k)


_FIELDS: dict[int, CyclotomicField] = {}


def cyclotomic_field(order: int) -> CyclotomicField:
    """The one field of this order, even if several threads ask for it at once."""
    if order % 4:
        raise ValueError("the field must contain i")
    return _FIELDS.get(order) or _FIELDS.setdefault(order, CyclotomicField(order))


class Cyclotomic:
    """An immutable element of a `CyclotomicField`."""

    __slots__ = ("field", "polynomial")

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
        """As plain JSON values."""
        numerators, denominator = self.coordinates()
        return {"numerators": list(numerators), "denominator": denominator}

    def _lift(self, other: Scalar) -> fmpq_poly:
        if isinstance(other, Cyclotomic):
            if other.field is not self.field:
                raise ValueError("the numbers lie in different fields")
            return other.polynomial
        return fmpq_poly([rational(other)])

    def __add__(self, other: Scalar) -> Cyclotomic:
        return Cyclotomic(self.field, self.polynomial + self._lift(other))

    def __sub__(self, other: Scalar) -> Cyclotomic:
        return Cyclotomic(self.field, self.polynomial - self._lift(other))

    def __rsub__(self, other: Scalar) -> Cyclotomic:
        return Cyclotomic(self.field, self._lift(other) - self.polynomial)

    def __neg__(self) -> Cyclotomic:
        return Cyclotomic(self.field, -self.polynomial)

    def __mul__(self, other: Scalar) -> Cyclotomic:
        return self.field.from_polynomial(self.polynomial * self._lift(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def inverse(self) -> Cyclotomic:
        if not self:
            raise ZeroDivisionError("division by zero in a cyclotomic field")
        return Cyclotomic(self.field, _inverse(self.polynomial, self.field.modulus))

    def __truediv__(self, other: Scalar) -> Cyclotomic:
        return self * Cyclotomic(self.field, self._lift(other)).inverse()

    def __rtruediv__(self, other: Scalar) -> Cyclotomic:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Cyclotomic:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.field.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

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
        """The number, if it is rational."""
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

    def inside(self, field: CyclotomicField) -> Cyclotomic:
        """The same number in a larger field."""
        return self if field is self.field else self.mapped(field, field.order // self.field.order)

    def conjugate(self) -> Cyclotomic:
        return self if self.polynomial.degree() <= 0 else self.mapped(self.field, -1)

    def real(self) -> Cyclotomic:
        return (self + self.conjugate()) * Fraction(1, 2)

    def is_real(self) -> bool:
        return self == self.conjugate()

    def ball(self) -> acb:
        """The complex value at FLINT's working precision."""
        return acb_poly(self.polynomial)(acb(fmpq(2, self.field.order)).exp_pi_i())

    def sign(self) -> int:
        """The sign of the real part, proved with balls that exclude zero."""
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

    def __complex__(self) -> complex:
        with working_precision(128 + 2 * self.polynomial.numer().height_bits()):
            return complex(self.ball())

    def __float__(self) -> float:
        return complex(self).real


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


Scalar = Cyclotomic | int | Fraction
