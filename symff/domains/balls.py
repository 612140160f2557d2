"""Complex balls: numbers that carry a bound on their error."""

from functools import lru_cache

import numpy as np
from flint import acb, ctx

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.domain import Array, Domain
from symff.domains.table import CyclotomicTable


class Balls(Domain[acb]):
    """At FLINT's working precision. It remembers numbers, so make a new one for each precision."""

    def image(self, number: Cyclotomic) -> acb:
        return number.ball()

    def images(self, table: CyclotomicTable) -> Array:
        return _images(table, ctx.prec)


@lru_cache(maxsize=256)
def _images(table: CyclotomicTable, bits: int) -> Array:
    roots = np.array([table.field.root(power).ball() for power in table.powers], dtype=object)
    images: Array = np.dot(table.numerators, roots) / acb(table.denominator)
    return images
