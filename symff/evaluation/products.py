"""Products of sines and K at one rapidity, in ball arithmetic."""

from fractions import Fraction

from flint import acb, arb

from symff.domains.precision import real_ball, refine
from symff.errors import PoleError
from symff.evaluation.rapidity import Rapidity
from symff.special.angles import angle_text
from symff.special.kay import kay
from symff.special.products import SineProduct, shift_rule


def _argument(product: SineProduct, theta: acb, k: int) -> acb:
    """w + k/2N."""
    return theta / acb(0, 2 * arb.pi()) + real_ball(Fraction(k, 2 * product.divisions))


def k_powers_at(product: SineProduct, theta: acb) -> acb:
    """The powers of K of a product, for θ within half a step of the real axis."""
    value = acb(1)
    for k, power in product.k_powers:
        turns = 1 if k > product.divisions else 0  # to keep clear of the zero of K at 1
        flips, sine_power = shift_rule(turns, 0, power)
        w = _argument(product, theta, k - 2 * product.divisions * turns)
        value *= (-1) ** (flips % 2) * kay(w) ** power * (2 * w.sin_pi()) ** sine_power
    return value


def product_value(product: SineProduct, theta: Rapidity, bits: int, name: str) -> acb:
    """On any sheet. `name` is for the error at a pole."""
    shift, rest = theta.reduced(product.divisions)
    shifted = product.shifted(shift)
    if shifted.order < 0 and rest.is_rounded_zero():
        where = angle_text(shift, product.divisions)
        raise PoleError(f"{name} has a pole of order {-shifted.order} at θ = {where}")

    def compute() -> acb:
        ball = rest.ball()
        sines = shifted.sines_value(
            acb(1), lambda k, power: (2 * _argument(shifted, ball, k).sin_pi()) ** power
        )
        return sines * k_powers_at(shifted, ball)

    return refine(compute, bits, rest.smallness())
