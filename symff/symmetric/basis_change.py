"""From symmetric monomials to products of the σ_k, one block of variables at a time.

Since σ_k(x_1 … x_m) = σ_k' + x_m σ_{k−1}', the part of f(σ) that has σ_m^r first shows in the
coefficient of x_m^r. So the variables can be peeled off one by one, smallest exponent first, and
no matrix is ever formed.
"""

from collections.abc import Iterator
from itertools import count, groupby, islice, repeat
from math import factorial

import numpy as np
from flint import fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx

from symff.domains.table import BigIntegers
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, Support, block_slices
from symff.symmetric.sigma import Exponents, SigmaPolynomial, SigmaRing

Entries = list[tuple[list[int], int]]  # ascending exponents of a monomial, and its coefficient


def sigma_monomials(support: Support) -> list[Exponents]:
    """The products of σ_k whose leading monomials are the support's."""
    powers = _sigma_powers(_in_x(support.rows(), support), support.counts)
    return sorted(map(tuple, powers.tolist()), reverse=True)


def _in_x(rows: Rows, support: Support) -> Rows:
    """The exponents of x, counted from the lowest."""
    return (rows - np.repeat(support.lowest, support.counts).astype(np.int16)) // 2


def _sigma_powers(leading: Rows, counts: tuple[int, ...]) -> Rows:
    powers = leading.copy()
    for block in block_slices(counts):
        powers[:, block] = -np.diff(leading[:, block], axis=1, append=0)
    return powers


def to_sigma_basis(polynomial: SymmetricLaurent, support: Support) -> SigmaPolynomial:
    """∏_blocks σ_m^(−lowest/2) × polynomial."""
    counts = polynomial.counts
    ring = SigmaRing(polynomial.field, counts)
    if not len(polynomial):
        return ring.zero
    rows = support.rows()
    table = np.zeros((len(rows), len(polynomial.table.powers)), dtype=object)
    table[RowIndex(rows).find(polynomial.rows)] = polynomial.table.numerators
    sigma_powers = columns_in_sigma_basis(table, rows, support)
    monomials, coordinates = np.nonzero(table)
    powers = np.array(polynomial.table.powers)[coordinates]
    keys = np.column_stack([sigma_powers[monomials], powers]).tolist()
    terms = dict(zip(map(tuple, keys), table[monomials, coordinates].tolist(), strict=True))
    whole = fmpz_mpoly_ctx.get(ring.context.names(), "lex").from_dict(terms)
    return SigmaPolynomial(ring, fmpq_mpoly(whole) / polynomial.table.denominator)


def columns_in_sigma_basis(table: BigIntegers, rows: Rows, support: Support) -> Rows:
    """Change each column in place. Returns the powers of the σ_k that the rows then stand for."""
    counts = support.counts
    leading = _in_x(rows, support)
    for block in block_slices(counts):
        if block.stop - block.start == 1:  # σ_1 is the variable itself
            continue
        weights = leading[:, block].sum(axis=1)
        for weight in set(weights.tolist()):
            members = np.flatnonzero(weights == weight)
            members = members[np.lexsort(rows[members, block].T[::-1])]
            partitions = RowIndex(2 * leading[members, block]).rows // 2
            columns = table[members].reshape(len(partitions), -1)
            table[members] = _convert(partitions, columns).reshape(len(members), -1)
    return _sigma_powers(leading, counts)


def _convert(partitions: Rows, columns: BigIntegers) -> BigIntegers:
    """Change the basis of every column at once, packed as the digits of one integer."""
    size, weight = partitions.shape[1], int(partitions[0].sum())
    # Where every |σ_k| = 1, every |x| ≤ 2; so by Cauchy's estimate no digit overflows.
    bound = int(np.abs(columns).sum(axis=0).max()) * factorial(size) << weight
    width = bound.bit_length() // 8 + 1
    half, length = 1 << 8 * width - 1, width * columns.shape[1]

    def pack(digits: list[int]) -> int:
        return int.from_bytes(b"".join(digit.to_bytes(width) for digit in digits))

    offset = pack([half] * columns.shape[1])
    packed = [pack(row) - offset for row in (columns + half).tolist()]
    entries = sorted(zip(partitions[:, ::-1].tolist(), packed, strict=True))
    converted = _Peeler(size).convert(entries)
    digits = []
    for powers in _sigma_powers(partitions, (size,)).tolist():
        raw = (int(converted[tuple(powers)]) + offset).to_bytes(length)
        digits.append([int.from_bytes(raw[k : k + width]) for k in range(0, length, width)])
    result: BigIntegers = np.array(digits, dtype=object) - half
    return result


class _Peeler:
    """Changes the basis of one symmetric polynomial with integer coefficients."""

    def __init__(self, size: int) -> None:
        context = fmpz_mpoly_ctx.get(("s", size), "lex")
        self.sigmas, self.zero = context.gens(), context.from_dict({})

    def convert(self, entries: Entries) -> fmpz_mpoly:
        """The entries list every monomial of the degree, those with coefficient zero too."""
        return self._complete(len(self.sigmas) - 1, entries, self.zero)

    def _expansion(self, polynomial: fmpz_mpoly, top: int) -> Iterator[fmpz_mpoly]:
        """The coefficients of 1, x, x² … after σ_k → σ_k + x σ_{k−1}, up to `sigmas[top]`.

        d/dx of that substitution is Σ_m σ_m w_m, with w_m = ∂_{m+1} − x w_{m+1}.
        """
        if polynomial.is_zero():
            yield from repeat(polynomial)
        carried = [self.zero] * (top + 2)
        for power in count(1):
            yield polynomial
            for m in range(top + 1):
                carried[m] = polynomial.derivative(m) - carried[m + 1]
            polynomial = carried[0]
            for m in range(top):
                polynomial = polynomial + carried[m + 1] * self.sigmas[m]
            polynomial = polynomial / power

    def _complete(self, top: int, entries: Entries, known: fmpz_mpoly) -> fmpz_mpoly:
        """What must be added to `known` to give these monomials their coefficients."""
        if not top:  # σ_1 is the one variable that is left
            [(exponents, coefficient)] = entries
            return coefficient * self.sigmas[0] ** exponents[-1] - known
        depth, reached, added = len(self.sigmas) - 1 - top, -1, self.zero
        inherited = self._expansion(known, top)
        pieces: list[tuple[fmpz_mpoly, Iterator[fmpz_mpoly]]] = []
        for power, group in groupby(entries, key=lambda entry: entry[0][depth]):
            skipped, reached = power - reached - 1, power
            seen = next(islice(inherited, skipped, None)) % self.sigmas[top]
            for shift, piece in pieces:
                seen = seen + shift * next(islice(piece, skipped, None))
            shift = self.sigmas[top - 1] ** power
            new = self._complete(top - 1, list(group), seen) / shift
            if not new.is_zero():
                pieces.append((shift, islice(self._expansion(new, top - 1), 1, None)))
                added = added + new * self.sigmas[top] ** power
        return added
