"""Images of a cyclotomic field in F_p, for primes p at which it splits.

Arrays of residues are int64, and their last axis runs over the embeddings.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import fmpz, nmod_mat
from numpy.typing import NDArray

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField

Integers = NDArray[np.int64]
BigIntegers = NDArray[np.object_]


class UnluckyPointError(ArithmeticError):
    """A random point was special by chance; another will do."""


def split_primes(field: CyclotomicField) -> Iterator[int]:
    """Primes p ≡ 1 mod the order, downwards from 2³¹ so that products fit in int64."""
    for candidate in range((2**31 - 2) // field.order * field.order + 1, 2**30, -field.order):
        if fmpz(candidate).is_prime():
            yield candidate


def power_mod(base: Integers, exponent: int, prime: int) -> Integers:
    """Elementwise powers of nonzero residues; the exponent may be negative."""
    result = np.ones_like(base)
    exponent %= prime - 1
    while exponent:
        if exponent & 1:
            result = result * base % prime
        base = base * base % prime
        exponent >>= 1
    return result


def matmul_mod(left: Integers, right: Integers, prime: int) -> Integers:
    """Products of 16-bit zs, and their sums, are exact in doubles; BLAS does those."""
    a_high, a_low = (half.astype(float) for half in divmod(left, 1 << 16))
    b_high, b_low = (half.astype(float) for half in divmod(right, 1 << 16))
    total = np.zeros((left.shape[0], right.shape[1]), dtype=np.int64)
    for part in (a_high @ b_high, a_high @ b_low + a_low @ b_high, a_low @ b_low):
        total = ((total << 16) + part.astype(np.int64)) % prime
    return total


def to_flint(matrix: Integers, prime: int) -> nmod_mat:
    return nmod_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist(), prime)


def invert_mod(matrix: Integers, prime: int) -> Integers:
    entries = [int(entry) for entry in to_flint(matrix, prime).inv().entries()]
    return np.array(entries, dtype=np.int64).reshape(matrix.shape)


class Embeddings:
    """The maps ζ → w^unit into F_p, where w is a fixed primitive root of unity."""

    def __init__(self, field: CyclotomicField, prime: int, units: Sequence[int]) -> None:
        self.field, self.prime, self.units, self.count = field, prime, units, len(units)
        divisors = [int(factor) for factor, _ in fmpz(field.order).factor()]
        candidates = (pow(base, (prime - 1) // field.order, prime) for base in range(2, prime))
        root = next(
            w for w in candidates if all(pow(w, field.order // d, prime) != 1 for d in divisors)
        )
        powers = np.array([pow(root, k, prime) for k in range(field.order)], dtype=np.int64)
        self._roots = powers[np.outer(np.arange(field.order), units) % field.order]

    def roots(self, powers: int | Sequence[int] | NDArray[np.integer[Any]]) -> Integers:
        """The images of ζ^power."""
        images: Integers = self._roots[np.asarray(powers, dtype=np.int64) % self.field.order]
        return images

    def reduce(self, numerators: Integers, powers: Sequence[int], denominator: int) -> Integers:
        """The images of Σ_k numerators[row, k] ζ^powers[k] / denominator, given residues."""
        images = (numerators[:, :, None] * self.roots(powers) % self.prime).sum(axis=1) % self.prime
        scaled: Integers = images * pow(denominator, -1, self.prime) % self.prime
        return scaled

    def image(self, number: Cyclotomic) -> Integers:
        numerators, denominator = number.coordinates()
        row = np.array([[n % self.prime for n in numerators]], dtype=np.int64)
        image: Integers = self.reduce(row, range(len(numerators)), denominator)[0]
        return image

    def embed(self, number: Cyclotomic) -> Residues:
        return Residues(self.image(number), self.prime)


class Residues:
    """An array of residues with the operators of a field, for code written for any field."""

    __slots__ = ("prime", "values")

    def __init__(self, values: Integers, prime: int) -> None:
        self.values = values
        self.prime = prime

    def __add__(self, other: Residues) -> Residues:
        return Residues((self.values + other.values) % self.prime, self.prime)

    def __sub__(self, other: Residues) -> Residues:
        return Residues((self.values - other.values) % self.prime, self.prime)

    def __neg__(self) -> Residues:
        return Residues(-self.values % self.prime, self.prime)

    def __mul__(self, other: Residues) -> Residues:
        return Residues(self.values * other.values % self.prime, self.prime)

    def __pow__(self, exponent: int) -> Residues:
        if exponent < 0 and not self.values.all():
            raise UnluckyPointError if self.values.any() else ZeroDivisionError
        return Residues(power_mod(self.values, exponent, self.prime), self.prime)

    def __truediv__(self, other: Residues) -> Residues:
        return self * other**-1
