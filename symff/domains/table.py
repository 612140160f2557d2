"""Long lists of exact numbers, held as one table of integers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from math import gcd, lcm
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from symff.domains.field import Element, Field, Monomial

BigIntegers = NDArray[np.object_]


class NumberTable:
    """Number j is Σ_k numerators[j, k] × the monomial powers[k] / (denominator × divisor)."""

    def __init__(
        self,
        field: Field,
        numerators: BigIntegers,
        powers: tuple[Monomial, ...],
        denominator: int,
        divisor: Element | None = None,
    ) -> None:
        self.field, self.numerators, self.powers = field, numerators, powers
        self.denominator, self.divisor = denominator, divisor
        self._latest_residues: tuple[int, NDArray[np.int64]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return NumberTable, (
            self.field,
            self.numerators,
            self.powers,
            self.denominator,
            self.divisor,
        )

    @classmethod
    def of(cls, field: Field, numbers: Iterable[Element]) -> NumberTable:
        numbers = list(numbers)
        divisor = field.common_divisor(numbers)
        coordinates = [(n if divisor is None else n * divisor).whole_terms() for n in numbers]
        common = lcm(*(denominator for _, denominator in coordinates))
        powers = tuple(sorted({key for terms, _ in coordinates for key in terms}))
        rows = [
            [terms.get(key, 0) * scale for key in powers]
            for terms, denominator in coordinates
            for scale in [common // denominator]
        ]
        table = np.array(rows, dtype=object).reshape(len(rows), len(powers))
        return cls(field, table, powers, common, divisor)

    def with_numerators(self, numerators: BigIntegers) -> NumberTable:
        """Other numbers, over the same monomials and denominators."""
        return NumberTable(self.field, numerators, self.powers, self.denominator, self.divisor)

    @cached_property
    def exponents(self) -> NDArray[np.int64]:
        """The powers, with a row for each monomial."""
        return np.array(self.powers, dtype=np.int64).reshape(-1, self.field.width)

    @cached_property
    def divisor_table(self) -> NumberTable | None:
        return None if self.divisor is None else NumberTable.of(self.field, [self.divisor])

    def __len__(self) -> int:
        return len(self.numerators)

    def take(self, selection: NDArray[Any] | slice) -> NumberTable:
        """The numbers at these positions, or under this mask."""
        return self.with_numerators(self.numerators[selection])

    def conjugate_ratio(self, other: NumberTable) -> Element | None:
        """The ω, if there is one, with conj(self[j]) = ω other[j] for all j. No number is zero."""
        field = self.field.joined(other.field)
        own, theirs = (table.take(np.arange(1)).numbers[0].inside(field) for table in (self, other))
        ratio = own.conjugate() / theirs
        if field.is_cyclotomic:
            return ratio if self._mapped(field.one, -1) == other._mapped(ratio, 1) else None
        pairs = zip(self.numbers, other.numbers, strict=True)
        is_alike = all(a.inside(field).conjugate() == ratio * b.inside(field) for a, b in pairs)
        return ratio if is_alike else None

    def _mapped(self, factor: Any, sign: int) -> fmpq_mat:
        """The coordinates of factor × each number, conjugated if the sign is negative."""
        field = factor.field
        step = sign * field.order // self.field.order
        images = [(factor * field.root(step * power)).polynomial for (power,) in self.powers]
        common = lcm(*(int(image.denom()) for image in images))
        rows = ((image * common).numer().coeffs() for image in images)
        basis = fmpz_mat([row + [0] * (field.degree - len(row)) for row in rows])
        return fmpq_mat(fmpz_mat(self.numerators.tolist()) * basis) / (common * self.denominator)

    @cached_property
    def numbers(self) -> list[Element]:
        field = self.field
        if field.is_cyclotomic:
            table = np.zeros((len(self), field.base.degree), dtype=object)
            table[:, self.exponents[:, 0]] = self.numerators
            return [field.base.from_coordinates(row, self.denominator) for row in table.tolist()]
        scale = 1 / ((self.divisor or field.one) * self.denominator)
        rows = (dict(zip(self.powers, row, strict=True)) for row in self.numerators.tolist())
        return [field.from_monomials(row) * scale for row in rows]

    @cached_property
    def height(self) -> int:
        """A bound on the modulus of a numerator, or of its coefficients, under any embedding."""
        return int(np.abs(self.numerators).sum(axis=1).max(initial=0))

    @cached_property
    def content(self) -> int:
        """The greatest common divisor of the numerators."""
        return gcd(*self.numerators.ravel().tolist())

    def residues(self, prime: int) -> NDArray[np.int64]:
        """The numerators modulo a prime. One prime is usually asked for many times in a row."""
        latest = self._latest_residues
        if latest is None or latest[0] != prime:
            latest = self._latest_residues = prime, (self.numerators % prime).astype(np.int64)
        return latest[1]
