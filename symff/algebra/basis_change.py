"""From symmetric monomials to products of the σ_k.

With σ_k(x_1 … x_m) = σ_k' + x_m σ_{k−1}', the coefficient of x_m^r in f(σ) is D^r f / r! at
σ_m = 0, where D = Σ σ_{k−1} ∂/∂σ_k. The part of f that has σ_m^r first shows at x_m^r, so the
variables can be peeled off one by one, smallest exponent first. No matrix is ever formed.
"""

from itertools import groupby

import numpy as np
from flint import fmpq_mpoly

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
    raw = _Peeler(ring, polynomial, degrees).run()
    return SigmaPolynomial(ring, raw / polynomial.denominator)


class _Peeler:
    def __init__(
        self, ring: SigmaRing, polynomial: SymmetricLaurent, degrees: tuple[int, ...]
    ) -> None:
        self.context, self.size = ring.context, ring.size
        self.gens = ring.context.gens()
        self.zero = ring.context.from_dict({})
        self.first = [b.start for b in block_slices(ring.counts) for _ in range(b.start, b.stop)]
        rows = list_monomials(ring.counts, degrees)
        self.numerators = [*polynomial.numerators.tolist(), [0] * len(polynomial.powers)]
        self.zeta_powers = [(0,) * ring.size + (power,) for power in polynomial.powers]
        positions = polynomial.index.find(rows).tolist()
        peeling_order = _digits(rows, ring.counts, degrees)[:, ::-1].tolist()
        self.entries = sorted(zip(peeling_order, positions, strict=True))

    def run(self) -> fmpq_mpoly:
        return self._complete(self.size - 1, self.entries, self.zero)

    def _lower(self, polynomial: fmpq_mpoly, top: int) -> fmpq_mpoly:
        """D, on the σ of the block that holds `top`, up to that one."""
        first = self.first[top]
        total = polynomial.derivative(first)
        for k in range(first + 1, top + 1):
            total += polynomial.derivative(k) * self.gens[k - 1]
        return total

    def _complete(
        self, top: int, entries: list[tuple[list[int], int]], known: fmpq_mpoly
    ) -> fmpq_mpoly:
        """What must be added to `known` to give these monomials their coefficients."""
        if top < 0:
            coordinates = zip(self.zeta_powers, self.numerators[entries[0][1]], strict=True)
            return self.context.from_dict(dict(coordinates)) - known
        alone = top == self.first[top]
        depth, reached, added = self.size - 1 - top, 0, self.zero
        pieces: list[tuple[int, fmpq_mpoly]] = []
        for power, group in groupby(entries, key=lambda entry: entry[0][depth]):
            for step in range(reached + 1, power + 1):
                if not known.is_zero():
                    known = self._lower(known, top) / step
                pieces = [(r, self._lower(g, top - 1) / (step - r)) for r, g in pieces]
            reached = power
            seen = known % self.gens[top]
            for r, piece in pieces:
                seen += piece * self.gens[top - 1] ** r
            new = self._complete(top - 1, list(group), seen)
            if not new.is_zero():
                if not alone:
                    new = new / self.gens[top - 1] ** power
                    pieces.append((power, new))
                added += new * self.gens[top] ** power
        return added
