"""Homogeneous Laurent polynomials, symmetric within blocks, in the monomial basis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Generic

import numpy as np
from numpy.typing import NDArray

from symff.domains.domain import Domain, T
from symff.domains.field import Element, Field
from symff.domains.table import NumberTable
from symff.symmetric.ladder import LadderLevel, build_ladder, monomials_at
from symff.symmetric.monomials import RowIndex, Rows, sort_blocks


class SymmetricLaurent:
    """Σ coefficient × monomial, with a row of exponents for each monomial. The rows ascend."""

    def __init__(self, counts: tuple[int, ...], rows: Rows, table: NumberTable) -> None:
        nonzero = (table.numerators != 0).any(axis=1)
        self.field, self.counts = table.field, counts
        self.rows: Rows = rows[nonzero]
        self.table = table.take(nonzero)

    def __reduce__(self) -> tuple[Any, ...]:
        return SymmetricLaurent, (self.counts, self.rows, self.table)

    @classmethod
    def from_coefficients(
        cls,
        field: Field,
        counts: tuple[int, ...],
        rows: Rows,
        coefficients: Iterable[Element],
    ) -> SymmetricLaurent:
        return cls(counts, rows, NumberTable.of(field, coefficients))

    @classmethod
    def zero(cls, field: Field, counts: tuple[int, ...]) -> SymmetricLaurent:
        return cls.from_coefficients(field, counts, np.zeros((0, sum(counts)), np.int16), [])

    @classmethod
    def from_data(
        cls, field: Field, counts: tuple[int, ...], data: dict[str, Any]
    ) -> SymmetricLaurent:
        """The inverse of `to_data`."""
        size = len(data["exponents"])
        powers = tuple(tuple(key) if isinstance(key, list) else (key,) for key in data["powers"])
        if any(len(key) != field.width or key[0] >= field.base.degree for key in powers):
            raise ArithmeticError("the coefficients belong to a larger field")
        rows = np.array(data["exponents"], dtype=np.int16).reshape(size, sum(counts))
        numerators = np.array(data["numerators"], dtype=object).reshape(size, len(powers))
        divisor = field.from_data(data["divisor"]) if "divisor" in data else None
        return cls(
            counts, rows, NumberTable(field, numerators, powers, data["denominator"], divisor)
        )

    def to_data(self) -> dict[str, Any]:
        """Write the polynomial as plain JSON values."""
        return {
            "exponents": self.rows.tolist(),
            "powers": [list(key) if len(key) > 1 else key[0] for key in self.table.powers],
            "numerators": self.table.numerators.tolist(),
            "denominator": self.table.denominator,
            **({"divisor": self.table.divisor.to_data()} if self.table.divisor else {}),
        }

    def __len__(self) -> int:
        return len(self.rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SymmetricLaurent):
            return NotImplemented
        return np.array_equal(self.rows, other.rows) and self.coefficients == other.coefficients

    __hash__ = object.__hash__

    @property
    def coefficients(self) -> list[Element]:
        return self.table.numbers

    @cached_property
    def index(self) -> RowIndex:
        return RowIndex(self.rows)

    def coefficients_at(self, rows: Rows) -> NDArray[np.object_]:
        """The coefficients of these monomials, whose blocks need not be in order."""
        padded = np.array([*self.coefficients, self.field.zero], dtype=object)
        return padded[self.index.find(sort_blocks(rows, self.counts))]

    def rearranged(self, counts: tuple[int, ...], rows: Rows) -> SymmetricLaurent:
        """Put the same coefficients on other monomials."""
        if not len(self):
            return SymmetricLaurent.zero(self.field, counts)
        rows = sort_blocks(rows, counts)
        order = np.argsort(RowIndex(rows).positions)
        return SymmetricLaurent(counts, rows[order], self.table.take(order))

    def inside(self, field: Field) -> SymmetricLaurent:
        """Return the same polynomial over a larger field."""
        if field is self.field:
            return self
        values = (value.inside(field) for value in self.coefficients)
        return SymmetricLaurent.from_coefficients(field, self.counts, self.rows, values)

    def reflected(self) -> SymmetricLaurent:
        """Replace each variable by its inverse."""
        return self.rearranged(self.counts, -self.rows)

    def pieces(self, size: int) -> Iterator[SymmetricLaurent]:
        """Polynomials of up to this many terms that add up to it."""
        if len(self) <= size:
            yield self
            return
        for start in range(0, len(self), size):
            part = slice(start, start + size)
            yield SymmetricLaurent(self.counts, self.rows[part], self.table.take(part))

    @cached_property
    def ladder(self) -> list[LadderLevel]:
        """Give the ladder for variables that come block after block."""
        order = [block for block, count in enumerate(self.counts) for _ in range(count)]
        return build_ladder(self.rows, self.counts, order)

    def evaluator(self, domain: Domain[T]) -> Evaluator[T]:
        """The polynomial as a function of the z_i."""
        return Evaluator(self, domain)


class Evaluator(Generic[T]):
    """A polynomial with its coefficients brought into a domain once, for many points."""

    def __init__(self, polynomial: SymmetricLaurent, domain: Domain[T]) -> None:
        self.polynomial, self.domain = polynomial, domain
        self._coefficients = domain.images(polynomial.table)

    def __call__(self, zs: Sequence[T], inverses: Sequence[T] | None = None) -> T:
        if not len(self.polynomial):
            return self.domain.zero
        dominant, monomials = monomials_at(self.polynomial.ladder, self.domain, zs, inverses)
        return dominant * self.domain.combination(self._coefficients, monomials)


def linear_combination(terms: Sequence[tuple[Element, SymmetricLaurent]]) -> SymmetricLaurent:
    """Σ weight × polynomial."""
    first = terms[0][1]
    rows = RowIndex(np.concatenate([polynomial.rows for _, polynomial in terms])).rows
    total = np.sum(
        [polynomial.coefficients_at(rows) * weight for weight, polynomial in terms], axis=0
    )
    return SymmetricLaurent.from_coefficients(first.field, first.counts, rows, total)
