"""The values of an interpolation's factors, as series in the nudge t.

A factor is a product of *atoms*, each a row (constant, i, j, exponent, form). With
x = constant × (z_i/z_j)^exponent for two members i and j, the forms are x, x + 1/x, and the
inverse of that. Only a constant that is a root occurs in the last two.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import factorial

import numpy as np

from symff.domains.distinct import Indices, distinct_rows
from symff.domains.domain import Array, T
from symff.domains.field import Element
from symff.domains.jets import JetDomain, Jets
from symff.domains.shared_products import SharedProducts
from symff.domains.table import NumberTable
from symff.solvers.points import Points

PLAIN, SINE, INVERSE_SINE = range(3)


class FactorValues:
    """Evaluates a finished table at any points."""

    def __init__(
        self,
        constants: Sequence[Element],
        roots: tuple[int, ...],
        origins: Array,
        atoms: Indices,
        factors: Indices,
        length: int,
    ) -> None:
        field = constants[0].field
        self._constants = NumberTable.of(field, constants)
        self._roots, self._opposite_roots = roots, tuple(-index for index in roots)
        self._products = SharedProducts(factors)
        self._constant, i, j, exponents, forms = atoms.T
        self._ratios, self._ratio = distinct_rows(
            np.column_stack([origins[i], origins[j], exponents])
        )
        self._sines = np.flatnonzero(forms)
        self._inverted = np.flatnonzero(forms == INVERSE_SINE)
        imaginary = [index % (field.order // 2) == field.divisions for index in roots]
        is_imaginary = np.array([False] * len(constants) + imaginary)[self._constant]  # i + 1/i = 0
        self._vanishing = np.flatnonzero(
            (forms != PLAIN) & (origins[i] == origins[j]) & is_imaginary
        )
        nudges = np.array([*range(len(origins) - 1), 0])  # the last member stands for z = 1
        rates, self._rate = np.unique(exponents * (nudges[i] - nudges[j]), return_inverse=True)
        self._exponential = [  # the terms of e^{rate t} after the first
            NumberTable.of(field, [field(Fraction(r**m, factorial(m))) for r in rates.tolist()])
            for m in range(1, length + 1 if len(self._vanishing) else length)
        ]

    def _ratios_at(self, points: Points[T]) -> tuple[Array, Array]:
        """Return each (z_i/z_j)^exponent, and z_j/z_i."""
        domain, (i, j, exponents) = points.domain, self._ratios.T
        above, below = (domain.pack([*side, domain.one]) for side in (points.zs, points.inverses))
        ratios = domain.reduced(above[i] * below[j])
        inverses = domain.reduced(below[i] * above[j])
        for exponent in set(exponents.tolist()) - {0, 1}:
            rows = np.flatnonzero(exponents == exponent)
            base = Jets(domain, [ratios if exponent > 0 else inverses]).take(rows)
            [ratios[rows]] = (base ** abs(exponent)).terms
        return ratios, inverses

    def at(self, points: Points[T], jets: JetDomain) -> Jets:
        """A row for each factor, without its power of t.

        The terms of x e^{rt} + e^{−rt}/x are r^m/m! times x + 1/x for even m, and x − 1/x for odd.
        """
        domain = points.domain
        sines = self._sines
        reduced = points.domain.reduced
        constants = np.concatenate([jets.rows(self._constants), jets.root_rows(self._roots)])
        opposite = jets.root_rows(self._opposite_roots)[
            self._constant[sines] - len(self._constants)
        ]
        ratios, inverses = self._ratios_at(points)
        odd = reduced(constants[self._constant] * ratios[self._ratio])
        even = odd.copy()
        mirrored = opposite * inverses[self._ratio[sines]]
        even[sines] = reduced(odd[sines] + mirrored)
        if self._exponential:
            odd[sines] = reduced(odd[sines] - mirrored)
        terms = [even]
        for m, table in enumerate(self._exponential, 1):
            terms.append(reduced((odd if m % 2 else even) * jets.rows(table)[self._rate]))
        atoms = Jets(domain, terms).truncated(jets.length)
        atoms.put(self._vanishing, Jets(domain, terms[1:]).take(self._vanishing))
        atoms.put(self._inverted, atoms.take(self._inverted).inverse())
        return self._products.values(atoms)
