"""From symmetric monomials to products of the σ_k, one block of variables at a time."""

import numpy as np
from flint import fmpq_mpoly, fmpz_mpoly_ctx

from symff.domains.table import BigIntegers
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, Support, block_slices
from symff.symmetric.sigma import Exponents, SigmaPolynomial, SigmaRing
from symff.symmetric.sigma_products import to_sigma_products


def sigma_monomials(support: Support) -> list[Exponents]:
    """The products of σ_k whose leading monomials are the support's."""
    powers = _sigma_powers(_in_x(support.rows(), support), support.counts)
    return sorted(map(tuple, powers.tolist()), reverse=True)


def _in_x(rows: Rows, support: Support) -> Rows:
    """The exponents of x, counted from the lowest."""
    return (rows - np.repeat(support.lowest, support.counts).astype(np.int16)) // 2


def to_sigma_basis(polynomial: SymmetricLaurent, support: Support) -> SigmaPolynomial:
    """∏_blocks σ_m^(−lowest/2) × polynomial."""
    return from_sigma_table(sigma_table(polynomial, support), support)


def sigma_table(polynomial: SymmetricLaurent, support: Support) -> SymmetricLaurent:
    """The coefficient of each product of σ_k, in the row of its leading monomial."""
    if not len(polynomial):
        return polynomial
    rows = support.rows()
    given = polynomial.table
    numerators = np.zeros((len(rows), len(given.powers)), dtype=object)
    numerators[RowIndex(rows).find(polynomial.rows)] = given.numerators
    columns_in_sigma_basis(numerators, rows, support)
    return SymmetricLaurent(polynomial.counts, rows, given.with_numerators(numerators))


def from_sigma_table(coefficients: SymmetricLaurent, support: Support) -> SigmaPolynomial:
    """The polynomial that a `sigma_table` stands for."""
    ring = SigmaRing(coefficients.field, coefficients.counts)
    table = coefficients.table
    if not len(coefficients):
        return ring.zero
    sigma_powers = _sigma_powers(_in_x(coefficients.rows, support), support.counts)
    monomials, coordinates = np.nonzero(table.numerators)
    keys = np.column_stack([sigma_powers[monomials], table.exponents[coordinates]]).tolist()
    values = table.numerators[monomials, coordinates].tolist()
    context = fmpz_mpoly_ctx.get(ring.context.names(), "lex")
    whole = context.from_dict(dict(zip(map(tuple, keys), values, strict=True)))
    return SigmaPolynomial(ring, fmpq_mpoly(whole) / table.denominator, table.divisor)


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
            table[members] = to_sigma_products(partitions, columns).reshape(len(members), -1)
    return _sigma_powers(leading, counts)


def _sigma_powers(leading: Rows, counts: tuple[int, ...]) -> Rows:
    """The products of σ_k that have these leading monomials, given by their exponents of x."""
    powers = leading.copy()
    for block in block_slices(counts):
        powers[:, block] = -np.diff(leading[:, block], axis=1, append=0)
    return powers
