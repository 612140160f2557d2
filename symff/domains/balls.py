"""Complex balls: numbers that carry a bound on their error."""

import numpy as np
from flint import acb

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.domain import Array, Domain
from symff.domains.table import CyclotomicTable


class Balls(Domain[acb]):
    """At FLINT's working precision. It remembers numbers, so make a new one for each precision."""

    def image(self, number: Cyclotomic) -> acb:
        return number.ball()

    def images(self, table: CyclotomicTable) -> Array:
        roots = self.pack([self.root(power) for power in table.powers])
        images: Array = np.dot(table.numerators, roots) / acb(table.denominator)
        return images
