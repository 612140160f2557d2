"""A product of sines and K as a function of its own: at one point, or on an array."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import acb

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.domain import Array, Complexes
from symff.domains.field import Field, Variable
from symff.domains.precision import GUARD_BITS, SPARE_BITS, attempt, working_precision
from symff.domains.rational_functions import with_free_angle
from symff.evaluation.double import ERROR_ALLOWED
from symff.evaluation.pair_double import pair_function
from symff.evaluation.precision import to_complex
from symff.evaluation.products import LocalProduct, product_value
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.taylor import derivative_ball
from symff.special.constants import Constant
from symff.special.kay import constant_value
from symff.special.products import SineProduct, h_blocks

MOST_DIVISIONS = 720  # past this, the angle of a block is a free one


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
            return Constant(self.product.field.one)
        return self.product.about(self.anchor).leading()

    def ball(self, theta: Rapidity, bits: int, name: str) -> acb | None:
        """None for a derivative that balls cannot tell from zero. `name` is for errors."""
        self.product.field.require_numbers()
        value: acb | None = product_value(self.product, theta, bits, name)
        if self.derivative:
            local = LocalProduct.of(self.product, theta)
            loss = (self.derivative + 1) * local.rest.smallness()
            working = bits + loss + GUARD_BITS + SPARE_BITS
            compute = partial(derivative_ball, local, self.derivative)
            value = attempt(compute, bits, working, 8 * working)
        with working_precision(bits + 2 * GUARD_BITS):
            return None if value is None else value / constant_value(self.divisor, bits)

    def array(self, theta: Array, read: Callable[[complex], Rapidity], name: str) -> Complexes:
        """In double precision. `read` turns the few hard points into exact rapidities."""
        flat = np.asarray(theta, dtype=np.result_type(theta, complex)).ravel()
        values = np.full(len(flat), np.nan, dtype=complex)
        if not self.derivative:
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


def block_product(name: str, alpha: Any) -> NormalisedProduct:
    """Return h_α or g_α, for a fraction or any real SymPy value."""
    if getattr(alpha, "denominator", None) in range(MOST_DIVISIONS + 1):
        field: Field = cyclotomic_field(4 * int(alpha.denominator))
        k = int(alpha.numerator)
    else:
        from sympy import S

        variable = Variable("α", S.One * alpha)
        field = with_free_angle(cyclotomic_field(4), variable, Fraction(1), Fraction(3, 8))
        k = field.free_angles[0].steps
    angles = [k] if name == "h" else [k, field.divisions - k]
    return NormalisedProduct(h_blocks(field, [(angle, 1) for angle in angles]), field.divisions)
