"""What every kind of number offers, so that each formula is written once.

| domain | its numbers | what it is for |
|---|---|---|
| `ExactField` | `Element` | light states, and exact values |
| `Embeddings` | arrays of residues | solving and verifying at many points at once |
| `PrimeField` | residues | the same at one point |
| `TruncatedSeries` | Laurent series of residues | orders of poles and zeros |
| `Balls` | complex intervals | values to any precision |
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Generic, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from symff.domains.field import Element, Field
from symff.domains.table import NumberTable


class Number(Protocol):
    """An element of a field."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


T = TypeVar("T", bound=Number)
Array = NDArray[Any]
Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
CHUNK = 32_768  # numbers in each array of a long sum, so that it stays in the processor's cache


class Domain(ABC, Generic[T]):
    """A kind of number, with a map into it from a field of exact numbers.

    Long sums work on NumPy arrays with a row for each number. By default these hold the numbers
    themselves; a domain with a faster layout overrides the methods from `images` on.
    """

    def __init__(self, field: Field) -> None:
        self.field = field
        self._converted: dict[Element, T] = {}
        self._powers: dict[int, T] = {}

    @abstractmethod
    def image(self, number: Element) -> T:
        """The image of an exact number."""

    def convert(self, number: Element) -> T:
        """`image`, remembered."""
        if number not in self._converted:
            self._converted[number] = self.image(number)
        return self._converted[number]

    def root(self, power: int) -> T:
        """The image of `Field.root`."""
        power %= self.field.order
        if power not in self._powers:
            self._powers[power] = self.image(self.field.root(power))
        return self._powers[power]

    def root_images(self, powers: tuple[int, ...]) -> Array:
        """Return the images of many roots, in the layout of `images`."""
        return self.pack([self.root(power) for power in powers])

    @cached_property
    def zero(self) -> T:
        return self.image(self.field.zero)

    @cached_property
    def one(self) -> T:
        return self.image(self.field.one)

    def images(self, table: NumberTable) -> Array:
        """The images of many exact numbers, for `combination`."""
        return np.array([self.image(number) for number in table.numbers], dtype=object)

    def pack(self, numbers: Sequence[T]) -> Array:
        """An array with a row for each number."""
        return np.array(numbers, dtype=object)

    def unpack(self, array: Array) -> list[T]:
        """Return one number for each row."""
        return list(array)

    def inverses(self, array: Array) -> Array:
        """Invert every number in an array."""
        inverses: Array = np.power(array, -1)
        return inverses

    def reduced(self, array: Array) -> Array:
        """An array after a sum or a product, brought back into range."""
        return array

    def combination(self, coefficients: Array, rows: Array) -> T:
        """Σ coefficient × row."""
        total: T = np.add.reduce(coefficients * rows)
        return total


class ExactField(Domain[Element]):
    """The field itself."""

    def image(self, number: Element) -> Element:
        return number
