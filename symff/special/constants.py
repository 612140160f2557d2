"""Exact constants: a field element times powers of π, of sines and of K.

K(w) = exp ∫₀^w πu cot(πu) du is the one special function of the theory. For the angle α with the
index k, the sine numbered k is 2 sin(πα/2) with 0 < α ≤ 1, and the K numbered k is K(α/2) with
0 < α < 1. A free angle that is continued out of that range can make a sine negative; its square
root is then i times a positive number. In a field with `replicas`, K is K(w, n), with −1 < w ≤ 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from math import prod
from operator import itemgetter
from typing import Any

from symff.domains.field import Element, Field, Scalar
from symff.domains.square_roots import square_root

Powers = tuple[tuple[int, int], ...]  # (index, nonzero exponent), sorted


_exponent = itemgetter(1)


def collect(pairs: Iterable[tuple[int, int]]) -> Powers:
    """Add up the exponents of each index."""
    totals: dict[int, int] = {}
    for index, power in pairs:
        totals[index] = totals.get(index, 0) + power
    return tuple(sorted(filter(_exponent, totals.items())))


def scaled(powers: Powers, factor: int) -> Powers:
    return tuple((index, power * factor) for index, power in powers if factor)


@lru_cache(maxsize=65536)
def sine_power(field: Field, k: int, power: int) -> Element:
    return field.two_sin(k) ** power


@dataclass(frozen=True)
class Constant:
    """value × π^pi × √radicand × ∏ sine^(n/2) × ∏ K^(n/2): the exponents n are doubled."""

    value: Element
    sines: Powers = ()
    k_powers: Powers = ()
    pi: int = 0
    radicand: Element | None = None  # positive

    def __bool__(self) -> bool:
        return bool(self.value)

    @classmethod
    def from_data(cls, field: Field, data: dict[str, Any]) -> Constant:
        """The inverse of `to_data`."""
        sines, k_powers = (tuple((int(k), int(n)) for k, n in data[key]) for key in ("sines", "K"))
        radicand = field.from_data(data["radicand"]) if data["radicand"] else None
        return cls(field.from_data(data["value"]), sines, k_powers, int(data["pi"]), radicand)

    def to_data(self) -> dict[str, Any]:
        """Write the constant as plain JSON values."""
        return {
            "value": self.value.to_data(),
            "sines": [list(entry) for entry in self.sines],
            "K": [list(entry) for entry in self.k_powers],
            "pi": self.pi,
            "radicand": self.radicand.to_data() if self.radicand else None,
        }

    @property
    def field(self) -> Field:
        return self.value.field

    def _negative_roots(self) -> int:
        """Count the square roots that are taken of negative sines."""
        field = self.field
        odd = (k for k, n in self.sines if n % 2) if field.free_angles else ()
        return sum(field.angle(k) % 4 > 2 for k in odd)

    def conjugate(self) -> Constant:
        return replace(self, value=self.value.conjugate() * (-1) ** self._negative_roots())

    def is_real(self) -> bool:
        return self.conjugate().value == self.value

    def fixed(self) -> Constant | None:
        """Return the number over the cyclotomic field, or None if it holds a variable."""
        field = self.field
        value, radicand = self.value.fixed(), self.radicand and self.radicand.fixed()
        if value is None or (self.radicand and radicand is None):
            return None
        if field.replicas and self.k_powers:
            return None
        if not all(field.is_fixed(k) for k, _ in self.sines + self.k_powers):
            return None
        sines, k_powers = (
            tuple((k // field.step, n) for k, n in powers) for powers in (self.sines, self.k_powers)
        )
        return Constant(value, sines, k_powers, self.pi, radicand)

    def __mul__(self, other: Constant | Scalar) -> Constant:
        if not isinstance(other, Constant):
            return replace(self, value=self.value * other)
        value = self.value * other.value
        radicand = self.radicand or other.radicand
        if self.radicand and other.radicand:
            radicand = self.radicand * other.radicand
            if self.radicand == other.radicand:
                value = value * self.radicand
                radicand = None
        sines = collect(self.sines + other.sines)
        k_powers = collect(self.k_powers + other.k_powers)
        return Constant(value, sines, k_powers, self.pi + other.pi, radicand)

    def __pow__(self, exponent: int) -> Constant:
        value = self.value**exponent
        if self.radicand:
            value *= self.radicand ** (exponent // 2)
        sines = scaled(self.sines, exponent)
        k_powers = scaled(self.k_powers, exponent)
        radicand = self.radicand if exponent % 2 else None
        return Constant(value, sines, k_powers, self.pi * exponent, radicand)

    def __truediv__(self, other: Constant) -> Constant:
        return self * other**-1

    def sqrt(self) -> Constant:
        """The root, positive or i times positive, of a real constant with whole exponents."""
        field = self.value.field
        sign = self.value.sign()
        odd = any(n % 2 for _, n in self.sines + self.k_powers)
        if odd or self.pi % 2 or self.radicand or not self.value.is_real():
            raise ArithmeticError("the square root has no closed form of this kind")
        size = self.value * sign
        return Constant(
            field.i if sign < 0 else field(sign),
            tuple((k, n // 2) for k, n in self.sines),
            tuple((k, n // 2) for k, n in self.k_powers),
            self.pi // 2,
            size if size and size != 1 else None,
        )

    def folded(self) -> Constant:
        """The same number with the whole powers of sines moved into `value`."""
        value = self.value
        for k, doubled in self.sines:
            value *= sine_power(value.field, k, doubled // 2)
        return replace(self, value=value, sines=tuple((k, 1) for k, n in self.sines if n % 2))

    def in_field(self) -> Element | None:
        """The number as an element of the field, or None if its form is not algebraic there."""
        if not self:
            return self.value
        if self.k_powers or self.pi:
            return None
        folded = self.folded()
        field = self.value.field
        square = folded.radicand or field.one
        for k, _ in folded.sines:
            square *= field.two_sin(k)
        negative = self._negative_roots()
        root = field.one if square == 1 else square_root(square * (-1) ** negative)
        return None if root is None else folded.value * root * field.i**negative

    def to_field(self) -> Element:
        """`in_field`, but ArithmeticError in place of None."""
        value = self.in_field()
        if value is None:
            raise ArithmeticError("the constant is not in the field")
        return value

    def inside(self, field: Field) -> Constant:
        """Return the same number over a larger field."""
        if field is self.field:
            return self
        if self.k_powers and field.replicas != self.field.replicas:
            raise ArithmeticError("K depends on the number of replicas")
        sines, k_powers = (
            collect((field.index_from(self.field, k), n) for k, n in powers)
            for powers in (self.sines, self.k_powers)
        )
        radicand = self.radicand and self.radicand.inside(field)
        return Constant(self.value.inside(field), sines, k_powers, self.pi, radicand)


def product_of(factors: Sequence[tuple[Constant, int]]) -> Constant:
    """∏ constant^power, at once, for constants that are a phase times sines and K."""
    phases = (c.value if n > 0 else _conjugate(c.value) for c, n in factors if c.value != 1)
    sines = collect((k, n * power) for c, power in factors for k, n in c.sines)
    k_powers = collect((k, n * power) for c, power in factors for k, n in c.k_powers)
    return Constant(prod(phases, start=factors[0][0].field.one), sines, k_powers)


@lru_cache(maxsize=1024, typed=True)
def _conjugate(phase: Element) -> Element:
    return phase.conjugate()
