"""Complex balls: numbers that carry a bound on their error."""

from functools import lru_cache

import numpy as np
from flint import acb, ctx, fmpq

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.domain import Array, Domain
from symff.domains.table import CyclotomicTable


class Balls(Domain[acb]):
    """At FLINT's working precision. It remembers numbers, so make a new one for each precision."""

    def image(self, number: Cyclotomic) -> acb:
        return number.ball()

    def root(self, power: int) -> acb:
        root: acb = _roots(self.field, ctx.prec)[power % self.field.order]
        return root

    def images(self, table: CyclotomicTable) -> Array:
        return _images(table, ctx.prec)


@lru_cache(maxsize=256)
def _images(table: CyclotomicTable, bits: int) -> Array:
    roots = _roots(table.field, bits)[list(table.powers)]
    images: Array = np.dot(table.numerators, roots) / acb(table.denominator)
    return images


@lru_cache(maxsize=64)
def _roots(field: CyclotomicField, bits: int) -> Array:
    turns = (acb(fmpq(2 * power, field.order)) for power in range(field.order))
    return np.array([turn.exp_pi_i() for turn in turns], dtype=object)
