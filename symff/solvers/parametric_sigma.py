"""Polynomials with a coupling in them, in the basis of the σ_k."""

from math import lcm

import numpy as np
from flint import fmpq

from symff.domains.trigonometric import Trigonometric, TrigonometricRing, common_denominator
from symff.solvers.parametric_equations import Coefficients
from symff.symmetric.basis_change import columns_in_sigma_basis
from symff.symmetric.monomials import Support
from symff.symmetric.sigma import Exponents


def sigma_coefficients(
    ring: TrigonometricRing, solved: Coefficients, support: Support
) -> dict[Exponents, Trigonometric]:
    """Over the lowest power of each σ_m that the support allows, in descending order."""
    if not solved:
        return {}
    below = common_denominator(solved.values())
    rows = support.rows()
    numerators = [solved.get(tuple(row), ring.zero).over(below).to_dict() for row in rows.tolist()]
    columns = sorted({key for terms in numerators for key in terms})
    scale = lcm(*(int(c.q) for terms in numerators for c in terms.values()))
    table = np.array(
        [[int(terms.get(key, 0) * scale) for key in columns] for terms in numerators], dtype=object
    )
    powers = columns_in_sigma_basis(table, rows, support)
    found = {
        tuple(exponents): Trigonometric(
            ring,
            ring.context.from_dict(
                {key: fmpq(n, scale) for key, n in zip(columns, row, strict=True)}
            ),
            below,
        )
        for exponents, row in zip(powers.tolist(), table.tolist(), strict=True)
    }
    return {key: found[key].reduced() for key in sorted(found, reverse=True) if found[key]}
