"""Polynomials in the elementary symmetric polynomials σ_k of several blocks of variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.domain import Domain, T

Exponents = tuple[int, ...]  # of σ_1 … σ_m, block after block


class SigmaRing(Domain["SigmaPolynomial"]):
    """field[σ], held by FLINT as Q[σ, ζ] modulo the cyclotomic polynomial."""

    def __init__(self, field: CyclotomicField, counts: tuple[int, ...]) -> None:
        super().__init__(field)
        self.counts = counts
        self.size = sum(counts)
        self.context = fmpq_mpoly_ctx.get(("s", self.size + 1), "lex")
        self.modulus = self._in_zeta((0,) * self.size, field.modulus)

    def __reduce__(self) -> tuple[Any, ...]:
        return SigmaRing, (self.field, self.counts)

    def _in_zeta(self, exponents: Exponents, polynomial: fmpq_poly) -> fmpq_mpoly:
        terms = {(*exponents, k): c for k, c in enumerate(polynomial.coeffs()) if c}
        return self.context.from_dict(terms)

    def from_terms(self, terms: Mapping[Exponents, Cyclotomic]) -> SigmaPolynomial:
        raw = {
            (*exponents, k): c
            for exponents, coefficient in terms.items()
            for k, c in enumerate(coefficient.polynomial.coeffs())
            if c
        }
        return SigmaPolynomial(self, self.context.from_dict(raw))

    def image(self, number: Cyclotomic) -> SigmaPolynomial:
        return self.from_terms({(0,) * self.size: number})

    def sigma(self, block: int, k: int) -> SigmaPolynomial:
        """σ_k of one block."""
        if not 0 < k <= self.counts[block]:
            return self.zero if k else self.one
        return SigmaPolynomial(self, self.context.gen(sum(self.counts[:block]) + k - 1))


class SigmaPolynomial:
    """An immutable element of a `SigmaRing`."""

    def __init__(self, ring: SigmaRing, raw: fmpq_mpoly) -> None:
        self.ring, self.raw = ring, raw

    def __reduce__(self) -> tuple[Any, ...]:
        return self.ring.from_terms, (self.terms,)

    def __bool__(self) -> bool:
        return not self.raw.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SigmaPolynomial) and self.raw == other.raw

    __hash__ = object.__hash__

    def __add__(self, other: SigmaPolynomial) -> SigmaPolynomial:
        return SigmaPolynomial(self.ring, self.raw + other.raw)

    def __sub__(self, other: SigmaPolynomial) -> SigmaPolynomial:
        return SigmaPolynomial(self.ring, self.raw - other.raw)

    def __mul__(self, other: SigmaPolynomial | Cyclotomic) -> SigmaPolynomial:
        factor = self.ring.image(other) if isinstance(other, Cyclotomic) else other
        return SigmaPolynomial(self.ring, self.raw * factor.raw % self.ring.modulus)

    def __pow__(self, exponent: int) -> SigmaPolynomial:
        return SigmaPolynomial(self.ring, self.raw**exponent % self.ring.modulus)

    def __neg__(self) -> SigmaPolynomial:
        return SigmaPolynomial(self.ring, -self.raw)

    def __truediv__(self, divisor: SigmaPolynomial) -> SigmaPolynomial:
        """The exact quotient; ArithmeticError if there is none."""
        scale = divisor.terms[max(divisor.terms)].inverse()
        quotient, rest = divmod(self.raw, (divisor * scale).raw)
        if not (rest % self.ring.modulus).is_zero():
            raise ArithmeticError("the division leaves a remainder")
        return SigmaPolynomial(self.ring, quotient) * scale

    def value(self, domain: Domain[T], variables: Sequence[Sequence[T]]) -> T:
        """At these values of the variables of each block."""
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
        zeta = ring.context.gen(ring.size)
        raw = self.raw.compose(*(image.raw for image in images), zeta, ctx=ring.context)
        return SigmaPolynomial(ring, raw % ring.modulus)

    @cached_property
    def terms(self) -> dict[Exponents, Cyclotomic]:
        """The coefficient of each monomial, in descending lexicographic order."""
        field = self.ring.field
        grouped: dict[Exponents, list[Any]] = defaultdict(lambda: [0] * field.degree)
        for monomial, coefficient in zip(self.raw.monoms(), self.raw.coeffs(), strict=True):
            grouped[monomial[:-1]][monomial[-1]] = coefficient
        return {
            tuple(map(int, exponents)): Cyclotomic(field, fmpq_poly(coordinates))
            for exponents, coordinates in grouped.items()
        }


def elementary(values: Sequence[T], one: T) -> list[T]:
    """σ_0 … σ_m of the values."""
    sigmas = [one]
    for value in values:
        inner = [a + b * value for a, b in zip(sigmas[1:], sigmas, strict=False)]
        sigmas = [one, *inner, sigmas[-1] * value]
    return sigmas
