"""Exact products and quotients by Σ w_i x_i or Σ w_i/x_i, with one weight w for each block."""

from dataclasses import dataclass, replace

import numpy as np

from symff.domains.field import Element
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, Support, block_slices, sort_blocks


@dataclass(frozen=True)
class LinearFactor:
    """Σ_i weight × x_i^sign."""

    weights: tuple[Element, ...]
    sign: int

    def times(self, polynomial: SymmetricLaurent) -> SymmetricLaurent:
        if not len(polynomial):
            return polynomial
        if self.sign < 0:
            return replace(self, sign=1).times(polynomial.reflected()).reflected()
        counts = polynomial.counts
        steps = _steps(polynomial)
        raised = (polynomial.rows[:, None] + steps).reshape(-1, len(steps))
        rows = RowIndex(sort_blocks(raised, counts)).rows
        total = np.full(len(rows), polynomial.field.zero, dtype=object)
        for weight, block in zip(self.weights, block_slices(counts), strict=True):
            total += sum(polynomial.coefficients_at(rows - step) for step in steps[block]) * weight
        return SymmetricLaurent.from_coefficients(polynomial.field, counts, rows, total)

    def quotient(self, polynomial: SymmetricLaurent, support: Support) -> SymmetricLaurent:
        """The polynomial over this factor, within `support`; ArithmeticError if there is none."""
        if self.sign < 0:
            negated = (tuple(-n for n in bound) for bound in (support.highest, support.lowest))
            mirror = Support(support.counts, next(negated), next(negated), -support.total)
            return replace(self, sign=1).quotient(polynomial.reflected(), mirror).reflected()
        field = polynomial.field
        counts = polynomial.counts
        steps = _steps(polynomial)
        rows = support.rows()
        weights = np.repeat(np.array(self.weights, dtype=object), counts)
        index = RowIndex(rows)
        inverse = self.weights[0].inverse()
        found = np.full(len(rows) + 1, field.zero, dtype=object)
        # x_1 × a monomial also comes from monomials with a higher power of x_1, found earlier.
        for leading in sorted(set(rows[:, 0].tolist()), reverse=True):
            level = np.flatnonzero(rows[:, 0] == leading)
            raised = rows[level] + steps[0]
            rest = polynomial.coefficients_at(raised)
            for weight, step in zip(weights[1:], steps[1:], strict=True):
                rest = rest - found[index.find(sort_blocks(raised - step, counts))] * weight
            found[level] = rest * inverse
        quotient = SymmetricLaurent.from_coefficients(field, counts, rows, found[:-1])
        if self.times(quotient) != polynomial:
            raise ArithmeticError("the division leaves a remainder")
        return quotient


def _steps(polynomial: SymmetricLaurent) -> Rows:
    """Row i raises the power of x_i by one."""
    return 2 * np.identity(sum(polynomial.counts), dtype=np.int16)
