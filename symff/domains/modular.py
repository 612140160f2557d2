"""Images of an exact field in F_p, for primes p at which its cyclotomic part splits.

Arrays of residues are int64, and their last axis runs over the embeddings.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat
from numpy.typing import NDArray

from symff.domains.domain import Domain
from symff.domains.field import Element, Field
from symff.domains.primes import root_of_unity
from symff.domains.table import NumberTable

Integers = NDArray[np.int64]
Place = tuple[int, ...]  # a unit, and then perhaps a residue for each phase and parameter
FEW_INVERSES = 8
LONG_ARRAY = 1000  # from here on, three fast passes beat one slow one
MAX_INNER_SIZE = 2**15  # of a matrix product, so that its sums neither overflow nor round
BLAS_FROM = 8  # the least of its three sizes, from which doubles pay


class UnluckyPointError(ArithmeticError):
    """A random point was special by chance; another will do."""


def reduce_mod(array: Integers, prime: int) -> Integers:
    """`array % prime`. NumPy vectorises the quotient by one number, but not the remainder."""
    if array.size < LONG_ARRAY:
        return array % prime
    multiples = array // prime
    multiples *= prime
    return np.subtract(array, multiples, out=multiples)


def power_mod(base: Integers, exponent: int, prime: int) -> Integers:
    """Elementwise powers; the exponent may be negative."""
    if exponent < 0:
        return power_mod(inverse_mod(base, prime), -exponent, prime)
    if exponent < 2:
        return base if exponent else np.ones_like(base)
    half = power_mod(base, exponent // 2, prime)
    square = reduce_mod(half * half, prime)
    return reduce_mod(square * base, prime) if exponent % 2 else square


def inverse_mod(residues: Integers, prime: int) -> Integers:
    """Elementwise. Since 1/a = b/(ab), each halving takes three products for two inverses."""
    flat = residues.ravel()
    if len(flat) <= FEW_INVERSES:
        if not flat.all():
            raise UnluckyPointError
        inverses = np.array([pow(residue, -1, prime) for residue in flat.tolist()], dtype=np.int64)
    else:
        halves = np.append(flat, np.ones(len(flat) % 2, dtype=np.int64)).reshape(2, -1)
        joint = inverse_mod(reduce_mod(halves[0] * halves[1], prime), prime)
        inverses = reduce_mod(halves[::-1] * joint, prime).ravel()[: len(flat)]
    return inverses.reshape(residues.shape)


def matmul_mod(left: Integers, right: Integers, prime: int) -> Integers:
    """Of residues. Against the 16-bit halves of `right`, 2¹⁵ products add up within an int64.

    Large products split `left` too, and are then exact in doubles, which BLAS multiplies.
    """
    if left.shape[1] > MAX_INNER_SIZE:
        first = matmul_mod(left[:, :MAX_INNER_SIZE], right[:MAX_INNER_SIZE], prime)
        return (first + matmul_mod(left[:, MAX_INNER_SIZE:], right[MAX_INNER_SIZE:], prime)) % prime
    b_high, b_low = right >> 16, right & 0xFFFF
    if min(len(left), *right.shape) < BLAS_FROM:
        parts = [left @ b_high, left @ b_low]
    else:
        a_high = (left >> 16).astype(float)
        a_low = (left & 0xFFFF).astype(float)
        parts = [a_high @ b_high, a_high @ b_low + a_low @ b_high, a_low @ b_low]
    total = reduce_mod(parts[0].astype(np.int64), prime)
    for part in parts[1:]:
        total = reduce_mod((total << 16) + part.astype(np.int64), prime)
    return total


def to_flint(matrix: Integers, prime: int) -> nmod_mat:
    return nmod_mat(fmpz_mat(len(matrix), matrix.shape[1], matrix.ravel().tolist()), prime)


def invert_mod(matrix: Integers, prime: int) -> Integers:
    entries = [int(entry) for entry in to_flint(matrix, prime).inv().entries()]
    return np.array(entries, dtype=np.int64).reshape(matrix.shape)


def independent_rows(matrix: Integers, prime: int) -> list[int]:
    """List the rows that the earlier ones do not span."""
    echelon, rank = to_flint(matrix.T, prime).rref()
    pivots, column = [], 0
    for row in range(rank):
        while not int(echelon[row, column]):
            column += 1
        pivots.append(column)
    return pivots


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
        return Residues(power_mod(self.values, exponent, self.prime), self.prime)

    def __truediv__(self, other: Residues) -> Residues:
        return self * other**-1


class Embeddings(Domain[Residues]):
    """The maps into F_p with ζ → w^unit, where w is a fixed primitive root of unity.

    Where a place does not say what becomes of the field's variables, they go to random residues.
    """

    def __init__(self, field: Field, prime: int, places: Sequence[int | Place]) -> None:
        super().__init__(field)
        self.prime = prime
        self.count = len(places)
        self.places = np.array(places, dtype=np.int64).reshape(self.count, -1)
        if self.places.shape[1] < field.width:
            drawn = np.random.default_rng(prime).integers(2, prime, field.width - 1)
            self.places = np.column_stack([self.places, np.tile(drawn, (self.count, 1))])
        self._order = order = field.base.order
        root = root_of_unity(order, prime)
        powers = np.array([pow(root, k, prime) for k in range(order)], dtype=np.int64)
        self._roots = powers[np.outer(np.arange(order), self.places[:, 0]) % order]
        self._variable_powers: dict[tuple[int, int], Integers] = {}

    def monomials(self, exponents: Integers) -> Integers:
        """Return the images of monomials, whose powers run along the last axis."""
        images: Integers = self._roots[exponents[..., 0] % self._order]
        for variable in range(1, exponents.shape[-1]):
            if exponents[..., variable].any():
                distinct, places = np.unique(exponents[..., variable], return_inverse=True)
                table = np.array([self._power(variable, n) for n in distinct.tolist()])
                images = self.reduced(images * table[places.reshape(exponents.shape[:-1])])
        return images

    def _power(self, variable: int, exponent: int) -> Integers:
        if (variable, exponent) not in self._variable_powers:
            if abs(exponent) < 2:
                value = power_mod(self.places[:, variable], exponent, self.prime)
            else:
                half = exponent // 2
                value = self._power(variable, half) * self._power(variable, exponent - half)
            self._variable_powers[variable, exponent] = value % self.prime
        return self._variable_powers[variable, exponent]

    def roots(self, index: int, exponents: Any) -> Integers:
        """The images of root(index)^exponent, for an array of exponents."""
        return self.monomials(np.multiply.outer(exponents, self.field.split(index)))

    def root(self, power: int) -> Residues:
        return Residues(self.roots(power, 1), self.prime)

    def root_images(self, powers: tuple[int, ...]) -> Integers:
        return self.monomials(np.array([self.field.split(power) for power in powers]))

    def unpack(self, array: Integers) -> list[Residues]:
        return [Residues(row, self.prime) for row in array]

    def inverses(self, array: Integers) -> Integers:
        return inverse_mod(array, self.prime)

    def image(self, number: Element) -> Residues:
        return Residues(self.images(NumberTable.of(self.field, [number]))[0], self.prime)

    def images(self, table: NumberTable) -> Integers:
        basis = self.reduced(
            self.monomials(table.exponents) * pow(table.denominator, -1, self.prime)
        )
        if table.divisor_table is not None:
            basis = self.reduced(basis * self.inverses(self.images(table.divisor_table)))
        return matmul_mod(table.residues(self.prime), basis, self.prime)

    def pack(self, numbers: Sequence[Residues]) -> Integers:
        return np.array(np.broadcast_arrays(*(number.values for number in numbers)))

    def reduced(self, array: Integers) -> Integers:
        return reduce_mod(array, self.prime)

    def combination(self, coefficients: Integers, rows: Integers) -> Residues:
        aligned = np.expand_dims(coefficients, tuple(range(1, rows.ndim - 1)))
        return Residues(self.reduced(self.reduced(aligned * rows).sum(axis=0)), self.prime)
