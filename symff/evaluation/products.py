"""Products of sines and K at one rapidity, in ball arithmetic."""

from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import NamedTuple

from flint import acb, arb, ctx

from symff.domains.field import Field
from symff.domains.precision import real_ball, refine
from symff.errors import PoleError
from symff.evaluation.rapidity import Rapidity
from symff.special.kay import kay_of
from symff.special.products import SineProduct


class LocalProduct(NamedTuple):
    """product(θ) = function(rest), with θ = i shift + rest. Only ⟨0⟩ can vanish nearby."""

    shift: int
    function: SineProduct
    rest: Rapidity

    @classmethod
    def of(cls, product: SineProduct, theta: Rapidity) -> "LocalProduct":
        height = theta.height if product.field.replicas else Fraction(0)
        shift, rest = theta.reduced(product.field, product.regular_at(height).indices)
        return cls(shift, product.about(shift, height), rest)

    @property
    def order(self) -> int:
        """The order of the zero on which θ lies exactly; negative at a pole."""
        return 0 if self.rest else self.function.order

    def argument(self, k: int = 0) -> acb:
        """Return w + k/2N for the rest."""
        field = self.function.field
        angle = field.angle_ball(k)
        if self.rest and not field.is_fixed(self.shift):  # undo the rounding of an irrational angle
            angle += real_ball(field.angle(self.shift)) - field.angle_ball(self.shift)
        return self.rest.ball() / acb(0, 2 * arb.pi()) + angle / 2

    def k_powers(self, offset: acb | int = 0) -> acb:
        """Return the product of the K, with w moved by `offset`."""
        field, k_powers = self.function.field, self.function.k_powers
        if offset != 0:
            powers = (kay_of(field, self.argument(k) + offset) ** n for k, n in k_powers)
        else:
            known = _kays(field, self.shift, self.rest, ctx.prec)
            known.update(
                {k: kay_of(field, self.argument(k)) for k, _ in k_powers if k not in known}
            )
            powers = (known[k] ** n for k, n in k_powers)
        return prod(powers, start=acb(1))

    def leading(self) -> acb:
        """Return the value; a sine that vanishes gives its slope in w."""

        def sine(k: int, power: int) -> acb:
            return (2 * self.argument(k).sin_pi() if k or self.rest else 2 * acb.pi()) ** power

        return self.function.sines_value(acb(1), sine) * self.k_powers()


@lru_cache(maxsize=1024)
def _kays(field: Field, shift: int, rest: Rapidity, bits: int) -> dict[int, acb]:
    """Keep the K at one rapidity, which the pairs of different species share."""
    return {}


def product_value(product: SineProduct, theta: Rapidity, bits: int, name: str) -> acb:
    """Return the value on any sheet. `name` is for the error at a pole."""
    local = LocalProduct.of(product, theta)
    if local.function.order < 0 and local.rest.is_rounded_zero():
        where = product.field.angle_text(local.shift)
        raise PoleError(f"{name} has a pole of order {-local.function.order} at θ = {where}")
    return acb(0) if local.order else refine(local.leading, bits, local.rest.smallness())
