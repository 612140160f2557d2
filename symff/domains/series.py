"""Laurent series in one small quantity t, modulo a prime and truncated."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod, nmod_poly

from symff.domains.domain import Domain
from symff.domains.field import Element
from symff.domains.primes import PrimeField

EXACT_ZERO_ORDER = 10**9  # higher than any order that a computation can reach


class TruncationError(ArithmeticError):
    """A divisor vanishes as far as it is known; longer series may do."""


class LaurentSeries:
    """t^order × (terms + O(t^length)).

    The first term is never zero, so `order` is the true order unless `length` is 0.
    """

    __slots__ = ("length", "order", "terms")

    def __init__(self, order: int, terms: nmod_poly, length: int) -> None:
        self.order, self.terms, self.length = order, terms, length

    @classmethod
    def of(cls, order: int, terms: nmod_poly, length: int) -> LaurentSeries:
        """Build a series from terms whose first may be zero."""
        if terms.is_zero():
            return cls(order + length, terms, 0)
        skipped = 0
        while not terms[skipped]:
            skipped += 1
        return cls(order + skipped, terms.right_shift(skipped), length - skipped)

    def __add__(self, other: LaurentSeries) -> LaurentSeries:
        low, high = (self, other) if self.order <= other.order else (other, self)
        gap = high.order - low.order
        if gap >= low.length:
            return low
        length = min(low.length, gap + high.length)
        terms = (low.terms + high.terms.left_shift(gap)).truncate(length)
        return LaurentSeries.of(low.order, terms, length)

    def __neg__(self) -> LaurentSeries:
        return LaurentSeries(self.order, -self.terms, self.length)

    def __sub__(self, other: LaurentSeries) -> LaurentSeries:
        return self + -other

    def __mul__(self, other: LaurentSeries) -> LaurentSeries:
        length = min(self.length, other.length)
        terms = self.terms.mul_low(other.terms, length)
        return LaurentSeries(self.order + other.order, terms, length)

    def __pow__(self, exponent: int) -> LaurentSeries:
        if not self.length:
            if exponent <= 0:
                raise TruncationError
            return LaurentSeries(self.order * exponent, self.terms, 0)
        terms = self.terms.inverse_series_trunc(self.length) if exponent < 0 else self.terms
        if abs(exponent) != 1:
            terms = terms.pow_trunc(abs(exponent), self.length)
        return LaurentSeries(self.order * exponent, terms, self.length)

    def __truediv__(self, other: LaurentSeries) -> LaurentSeries:
        return self * other**-1

    def constant_term(self) -> int:
        """The limit t → 0 of a series with no pole."""
        if self.order + self.length <= 0:
            raise TruncationError
        return int(self.terms[-self.order]) if self.order <= 0 else 0


class TruncatedSeries(Domain[LaurentSeries]):
    """Series over a prime field, which start out with `length` known terms."""

    def __init__(self, residues: PrimeField, length: int) -> None:
        super().__init__(residues.field)
        self.residues, self.length = residues, length

    def series(self, coefficients: Sequence[int | nmod]) -> LaurentSeries:
        """The polynomial with these coefficients of 1, t, t², …"""
        terms = nmod_poly(list(coefficients[: self.length]), self.residues.prime)
        return LaurentSeries.of(0, terms, self.length)

    def image(self, number: Element) -> LaurentSeries:
        if not number:
            return LaurentSeries(EXACT_ZERO_ORDER, nmod_poly([], self.residues.prime), 0)
        return self.series([self.residues.image(number)])
