"""From images modulo primes back to exact elements of a cyclotomic field."""

import numpy as np

from symff.domains.cyclotomic import CyclotomicField
from symff.domains.distinct import distinct_rows
from symff.domains.modular import Embeddings, Integers, inverse_mod, matmul_mod
from symff.domains.table import BigIntegers

SAMPLE_ROWS = 200  # tried first, so that a modulus that is still too small costs little
MARGIN_BITS = 20  # by which the modulus must exceed what a fraction needs


def probe_units(field: CyclotomicField) -> list[int]:
    """The identity, and generators of the Galois maps that fix cos(8π/order)."""
    quarter = field.order // 4
    candidates = (1, field.order - 1, 2 * quarter + 1, quarter + 1)
    return [unit for unit in dict.fromkeys(candidates) if unit in field.units]


def likely_units(field: CyclotomicField) -> list[int]:
    """What `Reconstruction.units` will be if every probe is a symmetry, as is usual."""
    group = {1: np.ones(0, dtype=np.int64)}
    for unit in probe_units(field):
        _close_under(group, unit, group[1], field.order)
    return coset_leaders(field, list(group))


def coset_leaders(field: CyclotomicField, group: list[int]) -> list[int]:
    """Return the least unit of each coset of a group of Galois maps."""
    return [unit for unit in field.units if unit == min(unit * g % field.order for g in group)]


class Reconstruction:
    """Chinese remaindering of a vector of field elements.

    The images under `probe_units` at one prime show which of those maps only change the signs of
    the entries. After that, one embedding from each coset of such maps is enough: `units`.
    """

    def __init__(self, field: CyclotomicField, prime: int, probes: Integers) -> None:
        self.field = field
        squares = probes * probes % prime
        flips = {1: np.ones(len(probes), dtype=np.int64)}
        for column, unit in enumerate(probe_units(field)):
            if np.array_equal(squares[:, column], squares[:, 0]):
                signs = np.where(probes[:, column] == probes[:, 0], 1, -1)
                _close_under(flips, unit, signs, field.order)
        symmetries = list(flips)
        self.units = coset_leaders(field, symmetries)
        # [symmetry, unit]: where their product stands among all the units
        self._cosets = np.searchsorted(field.units, np.outer(symmetries, self.units) % field.order)
        flipped, self._kinds = distinct_rows(
            (np.transpose(list(flips.values())) < 0).astype(np.int32)
        )
        self._signs = 1 - 2 * flipped  # [kind of entry, symmetry]
        self.powers: tuple[int, ...] = ()
        self._modulus = 1
        self._residues = np.zeros((len(probes), 0), dtype=object)

    def _coordinates(self, prime: int, images: Integers) -> Integers:
        """Return the coefficients of 1, ζ, ζ², … modulo the prime."""
        field = self.field
        inverse = _lagrange_basis(field, prime)[self._cosets]
        coordinates = np.zeros((len(images), field.degree), dtype=np.int64)
        for kind, signs in enumerate(self._signs):
            folded = np.tensordot(signs, inverse, 1) % prime
            rows = np.flatnonzero(self._kinds == kind)
            used = np.flatnonzero(folded.any(axis=0))
            coordinates[np.ix_(rows, used)] = matmul_mod(images[rows], folded[:, used], prime)
        return coordinates

    def add(self, prime: int, images: Integers) -> None:
        """Take the images under `units` at one more prime."""
        coordinates = self._coordinates(prime, images)
        powers = sorted({*self.powers, *np.flatnonzero(coordinates.any(axis=0)).tolist()})
        residues = np.zeros((len(images), len(powers)), dtype=object)
        residues[:, [powers.index(power) for power in self.powers]] = self._residues
        gap = (coordinates[:, powers] - (residues % prime).astype(np.int64)) % prime
        step = gap * pow(self._modulus, -1, prime) % prime
        self.powers = tuple(powers)
        self._residues = residues + step.astype(object) * self._modulus
        self._modulus *= prime

    def result(self) -> tuple[BigIntegers, int] | None:
        """Numerators of ζ^powers and their denominator, once the modulus is large enough."""
        sample = self._residues[:: max(1, len(self._residues) // SAMPLE_ROWS)]
        # The sample fails cheaply, and otherwise finds most of the denominator.
        found = _common_fraction(sample, self._modulus, 1)
        if found is None:
            return None
        return _common_fraction(self._residues, self._modulus, found[1])


def _lagrange_basis(field: CyclotomicField, prime: int) -> Integers:
    """Return [embedding, power] of Φ(x)/((x − ζ)Φ′(ζ)), which is 1 at one root ζ of Φ alone."""
    roots = Embeddings(field, prime, field.units).roots(1, np.arange(2))[1]
    quotient, slope = [np.ones_like(roots)], np.ones_like(roots)
    for coefficient in field.modulus.numer().coeffs()[-2:0:-1]:
        quotient.append((quotient[-1] * roots + int(coefficient)) % prime)
        slope = (slope * roots + quotient[-1]) % prime
    basis: Integers = (np.array(quotient[::-1]) * inverse_mod(slope, prime) % prime).T
    return basis


def _close_under(flips: dict[int, Integers], unit: int, signs: Integers, order: int) -> None:
    """Extend a group of Galois maps, each with its signs, by one more generator."""
    waiting = list(flips)
    while waiting:
        known = waiting.pop()
        product = known * unit % order
        if product not in flips:
            flips[product] = flips[known] * signs
            waiting.append(product)


def _common_fraction(
    residues: BigIntegers, modulus: int, denominator: int
) -> tuple[BigIntegers, int] | None:
    """Grow the denominator until every numerator is far smaller than the modulus."""
    while denominator < modulus >> MARGIN_BITS:
        numerators = (residues * denominator + modulus // 2) % modulus - modulus // 2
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
    previous = modulus
    current = residue
    previous_cofactor = 0
    cofactor = 1
    while current:
        quotient, rest = divmod(previous, current)
        if quotient > best_quotient:
            best = abs(cofactor)
            best_quotient = quotient
        previous, current = current, rest
        previous_cofactor, cofactor = cofactor, previous_cofactor - quotient * cofactor
    return best
