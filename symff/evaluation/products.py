"""K(w), and what is built from it, in ball arithmetic at the working precision."""

from fractions import Fraction

from flint import acb, arb

from symff.domains.balls import real_ball, refine
from symff.errors import PoleError
from symff.evaluation.rapidity import Rapidity
from symff.special.angles import angle_text
from symff.special.kay import kay
from symff.special.products import SineProduct


def _in_turns(theta: acb) -> acb:
    return theta / acb(0, 2 * arb.pi())


def sines_at(product: SineProduct, theta: acb) -> acb:
    """The sign and the sines of a product."""
    w, value = _in_turns(theta), acb(product.sign)
    for k, power in product.sines:
        value *= (2 * (w + real_ball(Fraction(k, 2 * product.divisions))).sin_pi()) ** power
    return value


def kays_at(product: SineProduct, theta: acb) -> acb:
    """The powers of K of a product, for θ within half a step of the real axis."""
    w, value = _in_turns(theta), acb(1)
    for k, power in product.k_powers:
        argument = w + real_ball(Fraction(k, 2 * product.divisions))
        if k > product.divisions:  # keep clear of the zero at 1
            value *= (2 * argument.sin_pi() * kay(argument - 1)) ** power
        else:
            value *= kay(argument) ** power
    return value


def product_value(product: SineProduct, theta: Rapidity, bits: int, name: str) -> acb:
    shift, rest = theta.reduced(product.divisions)
    shifted = product.shifted(shift)
    if shifted.order < 0 and rest.is_rounded_zero():
        where = angle_text(shift, product.divisions)
        raise PoleError(f"{name} has a pole of order {-shifted.order} at θ = {where}")

    def compute() -> acb:
        ball = rest.ball()
        return sines_at(shifted, ball) * kays_at(shifted, ball)

    return refine(compute, bits, rest.smallness())
