"""From images modulo primes back to exact elements of a cyclotomic field."""

import numpy as np

from symff.algebra.cyclotomic import CyclotomicField
from symff.algebra.modular import BigIntegers, Embeddings, Integers, invert_mod, matmul_mod

MARGIN_BITS = 20  # by which the modulus must exceed what a fraction needs


class Reconstruction:
    """Chinese remaindering of a vector of field elements.

    The first prime brings every embedding. It shows which Galois maps only change the signs of
    the entries, and later primes need one embedding of each coset of those: `units`.
    """

    def __init__(self, field: CyclotomicField, prime: int, images: Integers) -> None:
        self.field = field
        squares = images * images % prime
        flips = {
            unit: np.where(images[:, column] == images[:, 0], 1, -1).astype(np.int8)
            for column, unit in enumerate(field.units)
            if np.array_equal(squares[:, column], squares[:, 0])
        }
        self.units: list[int] = []
        self._source: dict[int, tuple[int, Integers]] = {}
        for unit in field.units:
            if unit not in self._source:
                for symmetry, signs in flips.items():
                    self._source[unit * symmetry % field.order] = (len(self.units), signs)
                self.units.append(unit)
        coordinates = self._coordinates(prime, images)
        self.powers = tuple(np.flatnonzero(coordinates.any(axis=0)).tolist())
        self._modulus = prime
        self._residues = coordinates[:, self.powers].astype(object)

    def _coordinates(self, prime: int, images: Integers) -> Integers:
        basis = Embeddings(self.field, prime, self.field.units).roots(range(self.field.degree))
        return matmul_mod(images, invert_mod(basis, prime), prime)

    def add(self, prime: int, images: Integers) -> None:
        """Take the images under `units` at one more prime."""
        sources = [self._source[unit] for unit in self.field.units]
        full = np.stack([images[:, column] * signs % prime for column, signs in sources], axis=1)
        coordinates = self._coordinates(prime, full)[:, self.powers]
        gap = (coordinates - (self._residues % prime).astype(np.int64)) % prime
        step = gap * pow(self._modulus, -1, prime) % prime
        self._residues = self._residues + step.astype(object) * self._modulus
        self._modulus *= prime

    def result(self) -> tuple[BigIntegers, int] | None:
        """Numerators of ζ^powers and their denominator, once the modulus is large enough."""
        modulus, denominator = self._modulus, 1
        while denominator < modulus >> MARGIN_BITS:
            numerators = (self._residues * denominator + modulus // 2) % modulus - modulus // 2
            large = numerators[np.abs(numerators) > modulus >> MARGIN_BITS]
            if not large.size:
                return numerators, denominator
            factor = _denominator(int(large[0]) % modulus, modulus)
            if factor == 1:
                break
            denominator *= factor
        return None


def _denominator(residue: int, modulus: int) -> int:
    """The denominator of the convergent with the largest quotient; 1 if none stands out."""
    best, best_quotient = 1, 1 << MARGIN_BITS
    previous, current, previous_cofactor, cofactor = modulus, residue, 0, 1
    while current:
        quotient, rest = divmod(previous, current)
        if quotient > best_quotient:
            best, best_quotient = abs(cofactor), quotient
        previous, current = current, rest
        previous_cofactor, cofactor = cofactor, previous_cofactor - quotient * cofactor
    return best
