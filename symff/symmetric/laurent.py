"""Laurent polynomials of degree zero, symmetric within blocks, in the monomial basis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from math import lcm
from typing import Any

import numpy as np

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.modular import BigIntegers, Embeddings, Integers
from symff.symmetric.ladder import LadderLevel, build_ladder, climb
from symff.symmetric.monomials import RowIndex, Rows


class SymmetricLaurent:
    """Row j of `rows`, which ascend, has the coefficient Σ_k numerators[j, k] ζ^powers[k] / d."""

    def __init__(
        self,
        field: CyclotomicField,
        counts: tuple[int, ...],
        rows: Rows,
        numerators: BigIntegers,
        powers: tuple[int, ...],
        denominator: int,
    ) -> None:
        nonzero = (numerators != 0).any(axis=1)
        self.field, self.counts = field, counts
        self.rows: Rows = rows[nonzero]
        self.numerators: BigIntegers = numerators[nonzero]
        self.powers, self.denominator = powers, denominator
        self._latest_residues: tuple[int, Integers] | None = None
        self._ladders: dict[tuple[int, ...], list[LadderLevel]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        parts = (self.field, self.counts, self.rows, self.numerators, self.powers, self.denominator)
        return SymmetricLaurent, parts

    @classmethod
    def from_coefficients(
        cls,
        field: CyclotomicField,
        counts: tuple[int, ...],
        rows: Rows,
        coefficients: Sequence[Cyclotomic],
    ) -> SymmetricLaurent:
        coordinates = [coefficient.coordinates() for coefficient in coefficients]
        common = lcm(*(denominator for _, denominator in coordinates))
        table = np.zeros((len(rows), field.degree), dtype=object)
        for row, (numerators, denominator) in zip(table, coordinates, strict=True):
            row[: len(numerators)] = [n * (common // denominator) for n in numerators]
        powers = np.flatnonzero((table != 0).any(axis=0))
        return cls(field, counts, rows, table[:, powers], tuple(powers.tolist()), common)

    @classmethod
    def zero(cls, field: CyclotomicField, counts: tuple[int, ...]) -> SymmetricLaurent:
        return cls.from_coefficients(field, counts, np.zeros((0, sum(counts)), np.int16), [])

    def __len__(self) -> int:
        return len(self.rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SymmetricLaurent):
            return NotImplemented
        return np.array_equal(self.rows, other.rows) and self.coefficients == other.coefficients

    __hash__ = object.__hash__

    @cached_property
    def coefficients(self) -> list[Cyclotomic]:
        table = np.zeros((len(self), self.field.degree), dtype=object)
        table[:, self.powers] = self.numerators
        return [self.field.from_coordinates(row, self.denominator) for row in table.tolist()]

    @cached_property
    def index(self) -> RowIndex:
        return RowIndex(self.rows)

    def reduce(self, embeddings: Embeddings) -> Integers:
        latest = self._latest_residues
        if latest is None or latest[0] != embeddings.prime:
            residues = (self.numerators % embeddings.prime).astype(np.int64)
            latest = self._latest_residues = embeddings.prime, residues
        return embeddings.reduce(latest[1], self.powers, self.denominator)

    def ladder(self, order: tuple[int, ...] | None = None) -> list[LadderLevel]:
        """For variables whose blocks come in `order`; by default block after block."""
        if order is None:
            order = tuple(block for block, count in enumerate(self.counts) for _ in range(count))
        if order not in self._ladders:
            self._ladders[order] = build_ladder(self.rows, self.counts, order)
        return self._ladders[order]

    def evaluator(self, embed: Callable[[Cyclotomic], Any]) -> Callable[[Sequence[Any]], Any]:
        """The polynomial as a function of the z_i, over the field that `embed` maps into."""
        zero, one = embed(self.field.zero), embed(self.field.one)
        if not len(self):
            return lambda _: zero
        coefficients = np.array([embed(c) for c in self.coefficients], dtype=object)
        return lambda zs: np.add.reduce(coefficients * climb(self.ladder(), zs, one))
