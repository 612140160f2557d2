"""Long lists of cyclotomic numbers, held as one table of integers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat
from numpy.typing import NDArray

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField

BigIntegers = NDArray[np.object_]


class CyclotomicTable:
    """Number j is Σ_k numerators[j, k] ζ^powers[k] / denominator."""

    def __init__(
        self,
        field: CyclotomicField,
        numerators: BigIntegers,
        powers: tuple[int, ...],
        denominator: int,
    ) -> None:
        self.field, self.numerators = field, numerators
        self.powers, self.denominator = powers, denominator
        self._latest_residues: tuple[int, NDArray[np.int64]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return CyclotomicTable, (self.field, self.numerators, self.powers, self.denominator)

    @classmethod
    def of(cls, field: CyclotomicField, numbers: Iterable[Cyclotomic]) -> CyclotomicTable:
        coordinates = [number.coordinates() for number in numbers]
        common = lcm(*(denominator for _, denominator in coordinates))
        table = np.zeros((len(coordinates), field.degree), dtype=object)
        for row, (numerators, denominator) in zip(table, coordinates, strict=True):
            row[: len(numerators)] = [n * (common // denominator) for n in numerators]
        powers = np.flatnonzero((table != 0).any(axis=0))
        return cls(field, table[:, powers], tuple(powers.tolist()), common)

    def __len__(self) -> int:
        return len(self.numerators)

    def take(self, selection: NDArray[Any] | slice) -> CyclotomicTable:
        """The numbers at these positions, or under this mask."""
        return CyclotomicTable(
            self.field, self.numerators[selection], self.powers, self.denominator
        )

    def conjugate_ratio(self, other: CyclotomicTable) -> Cyclotomic | None:
        """The ω, if there is one, with conj(self[j]) = ω other[j] for all j. No number is zero."""
        field = self.field.joined(other.field)
        own, theirs = (table.take(np.arange(1)).numbers[0].inside(field) for table in (self, other))
        ratio = own.conjugate() / theirs
        return ratio if self._mapped(field.one, -1) == other._mapped(ratio, 1) else None

    def _mapped(self, factor: Cyclotomic, sign: int) -> fmpq_mat:
        """The coordinates of factor × each number, conjugated if the sign is negative."""
        field = factor.field
        step = sign * field.order // self.field.order
        images = [(factor * field.root(step * power)).polynomial for power in self.powers]
        basis = fmpq_mat([[image[k] for k in range(field.degree)] for image in images])
        return fmpq_mat(fmpz_mat(self.numerators.tolist())) * (basis / self.denominator)

    @cached_property
    def numbers(self) -> list[Cyclotomic]:
        table = np.zeros((len(self), self.field.degree), dtype=object)
        table[:, self.powers] = self.numerators
        return [self.field.from_coordinates(row, self.denominator) for row in table.tolist()]

    @cached_property
    def height(self) -> int:
        """A bound on the modulus of denominator × number, under any embedding."""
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


@lru_cache(maxsize=64)
def roots_of(field: CyclotomicField) -> CyclotomicTable:
    """ζ^0, ζ^1, … once round the circle."""
    return CyclotomicTable.of(field, map(field.root, range(field.order)))
