"""From symmetric monomials to products of the σ_k.

Since σ_k(x_1 … x_m) = σ_k' + x_m σ_{k−1}', the part of f(σ) that has σ_m^r first shows in the
coefficient of x_m^r. So the variables can be peeled off one by one, smallest exponent first, and
no matrix is ever formed.
"""

from collections.abc import Iterator
from itertools import count, groupby, islice, repeat
from math import factorial

import numpy as np
from flint import fmpz_mpoly, fmpz_mpoly_ctx

from symff.algebra.modular import BigIntegers
from symff.algebra.monomials import Rows, block_slices, list_monomials
from symff.algebra.sigma import Exponents, SigmaPolynomial, SigmaRing
from symff.algebra.symmetric import SymmetricLaurent


def sigma_monomials(counts: tuple[int, ...], degrees: tuple[int, ...]) -> list[Exponents]:
    """The products of σ_k whose leading monomials are those of `list_monomials`."""
    exponents = _digits(list_monomials(counts, degrees), counts, degrees)
    for block in block_slices(counts):
        exponents[:, block] = -np.diff(exponents[:, block], axis=1, append=0)
    return sorted(map(tuple, exponents.tolist()), reverse=True)


def _digits(rows: Rows, counts: tuple[int, ...], degrees: tuple[int, ...]) -> Rows:
    return (rows + np.repeat(degrees, counts).astype(np.int16)) // 2


def to_sigma_basis(polynomial: SymmetricLaurent, degrees: tuple[int, ...]) -> SigmaPolynomial:
    """∏_blocks σ_m^(degree/2) × polynomial."""
    ring = SigmaRing(polynomial.field, polynomial.counts)
    if not len(polynomial):
        return ring.zero
    # The coordinates of each coefficient travel together, as the digits of one integer. Where
    # every |σ_k| = 1, every |x| ≤ 2; so by Cauchy's estimate no digit of the result overflows.
    weight = sum(m * e for m, e in zip(ring.counts, degrees, strict=True)) // 2
    bound = int(np.abs(polynomial.numerators).sum()) * factorial(ring.size) << weight
    width = bound.bit_length() + 1
    places = np.array([1 << width * k for k in range(len(polynomial.powers))], dtype=object)
    packed = _Peeler(polynomial, (polynomial.numerators * places).sum(axis=1), degrees).run()
    terms, half = {}, 1 << width - 1
    for monomial, coefficient in zip(packed.monoms(), packed.coeffs(), strict=True):
        digits = int(coefficient)
        for power in polynomial.powers:
            digits, digit = divmod(digits + half, 2 * half)
            if digit != half:
                terms[*monomial, power] = digit - half
    return SigmaPolynomial(ring, ring.context.from_dict(terms) / polynomial.denominator)


class _Peeler:
    """Changes the basis of the polynomial that has these integer coefficients on those rows."""

    def __init__(
        self, polynomial: SymmetricLaurent, coefficients: BigIntegers, degrees: tuple[int, ...]
    ) -> None:
        counts = polynomial.counts
        self.size = sum(counts)
        self.context = fmpz_mpoly_ctx.get(("s", self.size), "lex")
        self.gens, self.zero = self.context.gens(), self.context.from_dict({})
        self.first = [b.start for b in block_slices(counts) for _ in range(b.start, b.stop)]
        rows = list_monomials(counts, degrees)
        values = np.append(coefficients, 0)[polynomial.index.find(rows)].tolist()
        peeling_order = _digits(rows, counts, degrees)[:, ::-1].tolist()
        self.entries = sorted(zip(peeling_order, values, strict=True))

    def run(self) -> fmpz_mpoly:
        return self._complete(self.size - 1, self.entries, self.zero)

    def _expansion(self, polynomial: fmpz_mpoly, top: int) -> Iterator[fmpz_mpoly]:
        """The coefficients of 1, x, x² … after σ_k → σ_k + x σ_{k−1}, in the block up to `top`.

        d/dx of that substitution is Σ_m σ_m w_m, with w_m = ∂_{m+1} − x w_{m+1}.
        """
        if polynomial.is_zero():
            yield from repeat(polynomial)
        first = self.first[top]
        carried = [self.zero] * (top - first + 2)
        for power in count(1):
            yield polynomial
            for m in range(top - first + 1):
                carried[m] = polynomial.derivative(first + m) - carried[m + 1]
            polynomial = carried[0]
            for m in range(1, top - first + 1):
                polynomial = polynomial + carried[m] * self.gens[first + m - 1]
            polynomial = polynomial / power

    def _complete(
        self, top: int, entries: list[tuple[list[int], int]], known: fmpz_mpoly
    ) -> fmpz_mpoly:
        """What must be added to `known` to give these monomials their coefficients."""
        if top < 0:
            return entries[0][1] - known
        alone = top == self.first[top]
        depth, reached, added = self.size - 1 - top, -1, self.zero
        inherited = self._expansion(known, top)
        pieces: list[tuple[fmpz_mpoly, Iterator[fmpz_mpoly]]] = []
        for power, group in groupby(entries, key=lambda entry: entry[0][depth]):
            skipped, reached = power - reached - 1, power
            if alone:  # σ_1 is the variable itself
                seen = known // self.gens[top] ** power % self.gens[top]
            else:
                seen = next(islice(inherited, skipped, None)) % self.gens[top]
            for shift, piece in pieces:
                seen = seen + shift * next(islice(piece, skipped, None))
            new = self._complete(top - 1, list(group), seen)
            if not new.is_zero():
                if not alone:
                    shift = self.gens[top - 1] ** power
                    new = new / shift
                    pieces.append((shift, islice(self._expansion(new, top - 1), 1, None)))
                added = added + new * self.gens[top] ** power
        return added
