"""Polynomials in the elementary symmetric polynomials σ_k of several blocks of variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from math import prod
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from symff.domains.domain import Domain, T
from symff.domains.field import Element, Field, Monomial

Exponents = tuple[int, ...]  # of σ_1 … σ_m, block after block


class SigmaRing(Domain["SigmaPolynomial"]):
    """field[σ], held by FLINT as Q[σ, ζ, variables] modulo the cyclotomic polynomial."""

    def __init__(self, field: Field, counts: tuple[int, ...]) -> None:
        super().__init__(field)
        self.counts = counts
        self.size = sum(counts)
        self.context = fmpq_mpoly_ctx.get(("s", self.size + field.width), "lex")
        before, after = (0,) * self.size, (0,) * (field.width - 1)
        terms = enumerate(field.base.modulus.coeffs())
        self.modulus = self.context.from_dict({(*before, k, *after): c for k, c in terms if c})

    def __reduce__(self) -> tuple[Any, ...]:
        return SigmaRing, (self.field, self.counts)

    def from_terms(self, terms: Mapping[Exponents, Element]) -> SigmaPolynomial:
        divisor = self.field.common_divisor(terms.values())
        raw = {
            (*exponents, *powers): c
            for exponents, value in terms.items()
            for powers, c in (value if divisor is None else value * divisor).monomials()
        }
        return SigmaPolynomial(self, self.context.from_dict(raw), divisor)

    def image(self, number: Element) -> SigmaPolynomial:
        return self.from_terms({(0,) * self.size: number})

    def sigma(self, block: int, k: int) -> SigmaPolynomial:
        """σ_k of one block."""
        if not 0 < k <= self.counts[block]:
            return self.zero if k else self.one
        return SigmaPolynomial(self, self.context.gen(sum(self.counts[:block]) + k - 1))


class SigmaPolynomial:
    """An immutable element of a `SigmaRing`: `raw` over a `divisor`, which is free of the σ."""

    def __init__(self, ring: SigmaRing, raw: fmpq_mpoly, divisor: Element | None = None) -> None:
        self.ring, self.raw, self.divisor = ring, raw, divisor

    def __reduce__(self) -> tuple[Any, ...]:
        return self.ring.from_terms, (self.terms,)

    def __bool__(self) -> bool:
        return not self.raw.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SigmaPolynomial):
            return False
        return self.raw == other.raw if self.divisor == other.divisor else self.terms == other.terms

    __hash__ = object.__hash__

    def __add__(self, other: SigmaPolynomial) -> SigmaPolynomial:
        if self.divisor == other.divisor:
            return SigmaPolynomial(self.ring, self.raw + other.raw, self.divisor)
        one = self.ring.field.one
        ratio = (self.divisor or one) / (other.divisor or one)
        scaled = self.ring.image(ratio)
        mine = self.ring.image(scaled.divisor or one).raw * self.raw
        total = (mine + scaled.raw * other.raw) % self.ring.modulus
        return SigmaPolynomial(self.ring, total, _product(self.divisor, scaled.divisor))

    def __sub__(self, other: SigmaPolynomial) -> SigmaPolynomial:
        return self + -other

    def __mul__(self, other: SigmaPolynomial | Element) -> SigmaPolynomial:
        factor = self.ring.image(other) if isinstance(other, Element) else other
        raw = self.raw * factor.raw % self.ring.modulus
        return SigmaPolynomial(self.ring, raw, _product(self.divisor, factor.divisor))

    def __pow__(self, exponent: int) -> SigmaPolynomial:
        raw = self.raw**exponent % self.ring.modulus
        return SigmaPolynomial(self.ring, raw, self.divisor and self.divisor**exponent)

    def __neg__(self) -> SigmaPolynomial:
        return SigmaPolynomial(self.ring, -self.raw, self.divisor)

    def __truediv__(self, other: SigmaPolynomial) -> SigmaPolynomial:
        """The exact quotient; ArithmeticError if there is none."""
        ring, scale = self.ring, other.terms[max(other.terms)].inverse()
        monic = ring.from_terms({key: value * scale for key, value in other.terms.items()})
        raw, divisor = self.raw, self.divisor
        if monic.divisor is not None:  # each step of the division takes out one such factor
            steps = max(map(sum, self.terms), default=0)
            raw = raw * ring.image(monic.divisor ** (steps + 1)).raw
            divisor = _product(divisor, monic.divisor**steps)
        quotient, rest = divmod(raw, monic.raw)
        if not (rest % ring.modulus).is_zero():
            raise ArithmeticError("the division leaves a remainder")
        return SigmaPolynomial(ring, quotient, divisor) * scale

    def value(self, domain: Domain[T], variables: Sequence[Sequence[T]]) -> T:
        """Evaluate it at these values of the variables of each block."""
        sigmas = [sigma for xs in variables for sigma in elementary(xs, domain.one)[1:]]
        total = domain.zero
        for exponents, coefficient in self.terms.items():
            term = domain.convert(coefficient)
            for sigma, exponent in zip(sigmas, exponents, strict=True):
                if exponent:
                    term = term * sigma**exponent
            total = total + term
        return total

    def composed(self, images: Sequence[SigmaPolynomial], ring: SigmaRing) -> SigmaPolynomial:
        """With each σ, block after block, replaced by an element of another ring."""
        if any(image.divisor is not None for image in images):
            terms = (
                prod(map(pow, images, key), start=ring.image(c)) for key, c in self.terms.items()
            )
            return sum(terms, ring.zero)
        own = ring.context.gens()[ring.size :]
        raw = self.raw.compose(*(image.raw for image in images), *own, ctx=ring.context)
        return SigmaPolynomial(ring, raw % ring.modulus, self.divisor)

    @cached_property
    def terms(self) -> dict[Exponents, Element]:
        """The coefficient of each monomial, in descending lexicographic order."""
        field, size = self.ring.field, self.ring.size
        grouped: dict[Exponents, dict[Monomial, Any]] = defaultdict(dict)
        for monomial, coefficient in zip(self.raw.monoms(), self.raw.coeffs(), strict=True):
            grouped[monomial[:size]][monomial[size:]] = coefficient
        terms = {tuple(map(int, key)): field.from_monomials(own) for key, own in grouped.items()}
        if self.divisor is None:
            return terms
        scale = self.divisor.inverse()
        return {key: value * scale for key, value in terms.items()}


def _product(first: Element | None, second: Element | None) -> Element | None:
    return first * second if first and second else first or second


def elementary(values: Sequence[T], one: T) -> list[T]:
    """σ_0 … σ_m of the values."""
    sigmas = [one]
    for value in values:
        inner = [a + b * value for a, b in zip(sigmas[1:], sigmas, strict=False)]
        sigmas = [one, *inner, sigmas[-1] * value]
    return sigmas
