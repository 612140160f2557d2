"""Complex balls: numbers that carry a bound on their error."""

from functools import lru_cache

import numpy as np
from flint import acb, ctx, fmpq

from symff.domains.domain import Array, Domain
from symff.domains.field import Element, Field
from symff.domains.rational_functions import FunctionField, monomial_balls
from symff.domains.table import NumberTable


class Balls(Domain[acb]):
    """At FLINT's working precision. It remembers numbers, so make a new one for each precision."""

    def image(self, number: Element) -> acb:
        return number.ball()

    def root(self, power: int) -> acb:
        if not self.field.is_cyclotomic:
            return super().root(power)
        root: acb = _roots(self.field, ctx.prec)[power % self.field.order]
        return root

    def images(self, table: NumberTable) -> Array:
        return _kept_images(table, ctx.prec)


@lru_cache(maxsize=256)
def _kept_images(table: NumberTable, bits: int) -> Array:
    return table_balls(table)


def table_balls(table: NumberTable) -> Array:
    """Evaluate a table once. Unlike `Balls.images`, this does not keep it in memory."""
    field, bits = table.field, ctx.prec
    if isinstance(field, FunctionField):
        monomials = np.array(monomial_balls(field, table.powers), dtype=object)
    else:
        monomials = _roots(field, bits)[table.exponents[:, 0]]
    divisor = acb(1) if table.divisor is None else table.divisor.ball()
    if divisor.contains(0):  # each number then takes its own limit
        return np.array([number.ball() for number in table.numbers], dtype=object)
    images: Array = np.dot(table.numerators, monomials) / (divisor * table.denominator)
    return images


@lru_cache(maxsize=64)
def _roots(field: Field, bits: int) -> Array:
    turns = (acb(fmpq(2 * power, field.order)) for power in range(field.order))
    return np.array([turn.exp_pi_i() for turn in turns], dtype=object)
