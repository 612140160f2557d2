"""Arrays of power series in a small quantity t, cut off after a few terms, over any domain."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from symff.domains.domain import Array, Domain
from symff.domains.field import Element
from symff.domains.table import NumberTable


class Jets:
    """Row r is Σ_m terms[m][r] t^m. With one term it is a plain array of the domain's numbers.

    A result is as long as the shorter of its operands.
    """

    __slots__ = ("domain", "terms")

    def __init__(self, domain: Domain[Any], terms: Sequence[Array]) -> None:
        self.domain, self.terms = domain, terms

    def take(self, rows: Array) -> Jets:
        return Jets(self.domain, [term.take(rows, axis=0) for term in self.terms])

    def truncated(self, length: int) -> Jets:
        return Jets(self.domain, self.terms[:length])

    def put(self, rows: Array | slice, values: Jets) -> None:
        """Overwrite these rows, as far as `values` is known."""
        for term, value in zip(self.terms, values.terms, strict=False):
            term[rows] = value

    def __add__(self, other: Jets) -> Jets:
        sums = [self.domain.reduced(a + b) for a, b in zip(self.terms, other.terms, strict=False)]
        return Jets(self.domain, sums)

    def __neg__(self) -> Jets:
        return Jets(self.domain, [self.domain.reduced(-term) for term in self.terms])

    def __sub__(self, other: Jets) -> Jets:
        return self + -other

    def __mul__(self, other: Jets) -> Jets:
        length = min(len(self.terms), len(other.terms))
        terms = [self._convolution(self.terms[: m + 1], other.terms) for m in range(length)]
        return Jets(self.domain, terms)

    def _convolution(self, first: Sequence[Array], second: Sequence[Array]) -> Array:
        """Σ_k first[−1 − k] second[k]."""
        reduced = self.domain.reduced
        total = reduced(first[-1] * second[0])
        for k in range(1, len(first)):
            total = reduced(total + first[-1 - k] * second[k])
        return total

    def inverse(self) -> Jets:
        reduced = self.domain.reduced
        terms = [self.domain.inverses(self.terms[0])]
        for _ in self.terms[1:]:
            terms.append(reduced(-terms[0] * self._convolution(terms, self.terms[1:])))
        return Jets(self.domain, terms)

    def __truediv__(self, other: Jets) -> Jets:
        return self * other.inverse()

    def __pow__(self, exponent: int) -> Jets:
        """The exponent is not zero."""
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half


class JetDomain(Domain[Jets]):
    """Series of `length` terms. `template` is one row of the arrays that they will meet."""

    def __init__(self, base: Domain[Any], template: Array, length: int) -> None:
        super().__init__(base.field)
        self.base, self.length = base, length
        self._dimensions = template.ndim
        self._zero = base.reduced(template * self._aligned(base.pack([base.zero])))

    def _aligned(self, constants: Array) -> Array:
        """Constants lack the axes that run over points."""
        return np.expand_dims(constants, tuple(range(1, 1 + self._dimensions - constants.ndim)))

    def rows(self, table: NumberTable) -> Array:
        """Return the numbers of a table, in the layout of one term."""
        rows: Array = self._aligned(self.base.images(table)) + self._zero
        return rows

    def root_rows(self, powers: tuple[int, ...]) -> Array:
        """Return these roots, in the layout of one term."""
        rows: Array = self._aligned(self.base.root_images(powers)) + self._zero
        return rows

    def zeros(self, count: int) -> Jets:
        return Jets(self.base, [np.repeat(self._zero, count, axis=0) for _ in range(self.length)])

    def _constant(self, row: Array) -> Jets:
        return Jets(self.base, [row, *[self._zero] * (self.length - 1)])

    def image(self, number: Element) -> Jets:
        return self._constant(
            self._aligned(self.base.pack([self.base.convert(number)])) + self._zero
        )

    def images(self, table: NumberTable) -> Array:
        return np.array([self._constant(row) for row in self.rows(table)[:, None]], dtype=object)
