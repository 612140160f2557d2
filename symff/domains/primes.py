"""Primes p ≡ 1 mod the order of a cyclotomic field, at which it maps into F_p."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from flint import fmpz, fmpz_mpoly, nmod, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from symff.domains.domain import Domain
from symff.domains.field import Field

ARRAY_BITS = 31  # so that a product of two residues fits in an int64
WORD_BITS = 62  # so that a residue fits in one of FLINT's words


def split_primes(
    order: int, seed: str, avoid: Iterable[int] = (), bits: int = ARRAY_BITS
) -> Iterator[int]:
    """Primes just below 2^bits, except those that divide a number in `avoid`.

    They start at a place drawn from `seed`. So one problem always gets the same primes, and no
    input can be built from the primes that will test it.
    """
    offset = int.from_bytes(hashlib.sha256(seed.encode()).digest()) % 2 ** (bits - 2)
    start = (2**bits - 2 - offset) // order * order + 1
    avoided = [number for number in set(avoid) if number]
    for candidate in range(start, 2 ** (bits - 1), -order):
        if fmpz(candidate).is_prime() and all(number % candidate for number in avoided):
            yield candidate


@lru_cache(maxsize=256)
def root_of_unity(order: int, prime: int) -> int:
    """A residue of exactly this multiplicative order."""
    divisors = [int(factor) for factor, _ in fmpz(order).factor()]
    candidates = (pow(base, (prime - 1) // order, prime) for base in range(2, prime))
    return next(w for w in candidates if all(pow(w, order // d, prime) != 1 for d in divisors))


class PrimeField(Domain[nmod]):
    """F_p, with ζ and then each phase and parameter of the field sent to these residues."""

    def __init__(self, field: Field, prime: int, generators: Sequence[int | nmod]) -> None:
        super().__init__(field)
        self.prime = prime
        self.generators = [nmod(int(residue), prime) for residue in generators]

    def image(self, number: Any) -> nmod:
        if self.field.is_cyclotomic:
            polynomial = number.polynomial
            numerator: nmod = nmod_poly(polynomial.numer(), self.prime)(self.generators[0])
            return numerator / nmod(polynomial.denom(), self.prime)
        above, below = map(self._value, (number.numerator, number.denominator))
        if not below:
            above, below = map(self._value, number.at_its_values())
        return above / below

    def _value(self, polynomial: fmpz_mpoly) -> nmod:
        """FLINT reads its own text several times faster than Python can walk the terms."""
        context = nmod_mpoly_ctx.get(polynomial.context().names(), modulus=self.prime)
        return nmod(nmod_mpoly(str(polynomial), context)(*map(int, self.generators)), self.prime)
