"""A product of sines and K as a function of its own: at one point, or on an array."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from math import lcm, prod

import numpy as np
from flint import acb

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.domain import Array
from symff.domains.precision import GUARD_BITS, SPARE_BITS, attempt, working_precision
from symff.evaluation.double import ERROR_ALLOWED
from symff.evaluation.pair_double import Complexes, pair_function
from symff.evaluation.precision import to_complex
from symff.evaluation.products import product_value
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.taylor import derivative_ball
from symff.special.constants import Constant
from symff.special.kay import constant_value
from symff.special.products import SineProduct, h_block

MOST_DIVISIONS = 720  # past this, the tables of the double-precision form grow too long


@dataclass(frozen=True)
class NormalisedProduct:
    """The `derivative` in θ of product(θ), over the product's leading coefficient at `anchor`
    steps. With no anchor it is the product itself."""

    product: SineProduct
    anchor: int | None
    derivative: int = 0

    @cached_property
    def divisor(self) -> Constant:
        if self.anchor is None:
            return Constant(cyclotomic_field(4).one)
        return self.product.shifted(self.anchor).leading()

    def ball(self, theta: Rapidity, bits: int, name: str) -> acb | None:
        """None for a derivative that balls cannot tell from zero. `name` is for errors."""
        value: acb | None = product_value(self.product, theta, bits, name)
        if self.derivative:
            loss = (self.derivative + 1) * theta.reduced(self.product.divisions)[1].smallness()
            working = bits + loss + GUARD_BITS + SPARE_BITS
            compute = partial(derivative_ball, self.product, theta, self.derivative)
            value = attempt(compute, bits, working, 8 * working)
        with working_precision(bits + 2 * GUARD_BITS):
            return None if value is None else value / constant_value(self.divisor, bits)

    def array(self, theta: Array, read: Callable[[complex], Rapidity], name: str) -> Complexes:
        """In double precision. `read` turns the few hard points into exact rapidities."""
        flat = np.asarray(theta, dtype=np.result_type(theta, complex)).ravel()
        values = np.full(len(flat), np.nan, dtype=complex)
        if not self.derivative and self.product.divisions <= MOST_DIVISIONS:
            with np.errstate(all="ignore"):
                logarithm, errors = pair_function(self.product).logarithm(flat)
                logarithm += float(self.product.growth) * np.where(flat.real < 0, -flat, flat)
                found = np.exp(logarithm) / to_complex(constant_value(self.divisor, 53))
                is_good = (errors + np.abs(logarithm)) * np.finfo(float).eps <= ERROR_ALLOWED
                values[is_good] = found[is_good]
        for k in np.flatnonzero(~np.isfinite(values)):
            ball = self.ball(read(flat[k]), 53, name)
            values[k] = 0 if ball is None else to_complex(ball)
        return values.reshape(np.shape(theta))


def block_product(alphas: Sequence[Fraction]) -> NormalisedProduct | None:
    """∏ h_α, if the α are simple enough fractions."""
    divisions = lcm(*(alpha.denominator for alpha in alphas))
    if divisions > MOST_DIVISIONS:
        return None
    blocks = (h_block(divisions, int(alpha * divisions)) for alpha in alphas)
    return NormalisedProduct(prod(blocks, start=SineProduct(divisions)), divisions)
