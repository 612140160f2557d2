"""K(w), and what is built from it, in ball arithmetic at the working precision."""

from fractions import Fraction
from functools import lru_cache

from flint import acb, arb, ctx

from symff.algebra.balls import real_ball
from symff.errors import PoleError
from symff.numerics.precision import refine
from symff.numerics.rapidity import Rapidity
from symff.scattering.amplitudes import angle_text
from symff.scattering.constants import Constant
from symff.scattering.products import Product


def kay(w: acb) -> acb:
    """K(w) = exp ∫₀^w πu cot(πu) du = (2π)^w G(1 − w)/G(1 + w), for |Re w| < 1."""
    pi = arb.pi()
    if abs(w) < 0.002:  # the dilogarithm's argument would touch its branch point
        return (w * (2 * pi).log()).exp() * (1 - w).barnes_g() / (1 + w).barnes_g()
    if w.imag.mid() < 0:
        return kay(w.conjugate()).conjugate()
    q, i_pi = (2 * w).exp_pi_i(), acb(0, pi)
    return (w * (1 - q).log() - i_pi * w * w / 2 + (q.polylog(2) - pi * pi / 6) / (2 * i_pi)).exp()


@lru_cache(maxsize=4096)
def _kay_at_fraction(w: Fraction, bits: int) -> arb:
    return kay(acb(real_ball(w))).real


def constant_ball(constant: Constant) -> acb:
    period = constant.value.field.order // 2
    size = arb.pi() ** constant.pi
    if constant.radicand:
        size *= constant.radicand.ball().real.sqrt()
    for k, doubled in constant.sines:
        size *= (2 * real_ball(Fraction(k, period)).sin_pi()).sqrt() ** doubled
    for k, doubled in constant.kays:
        size *= _kay_at_fraction(Fraction(k, period), ctx.prec).sqrt() ** doubled
    return constant.value.ball() * size


def constant_value(constant: Constant, bits: int) -> acb:
    return refine(lambda: constant_ball(constant), bits)


def _in_turns(theta: acb) -> acb:
    return theta / acb(0, 2 * arb.pi())


def sines_at(product: Product, theta: acb) -> acb:
    """The sign and the sines of a product."""
    w, value = _in_turns(theta), acb(product.sign)
    for k, power in product.sines:
        value *= (2 * (w + real_ball(Fraction(k, 2 * product.steps))).sin_pi()) ** power
    return value


def kays_at(product: Product, theta: acb) -> acb:
    """The powers of K of a product, for θ within half a step of the real axis."""
    w, value = _in_turns(theta), acb(1)
    for k, power in product.kays:
        argument = w + real_ball(Fraction(k, 2 * product.steps))
        if k > product.steps:  # keep clear of the zero at 1
            value *= (2 * argument.sin_pi() * kay(argument - 1)) ** power
        else:
            value *= kay(argument) ** power
    return value


def product_value(product: Product, theta: Rapidity, bits: int, name: str) -> acb:
    shift, rest = theta.reduced(product.steps)
    shifted = product.shifted(shift)
    if shifted.order < 0 and rest.is_rounded_zero():
        where = angle_text(shift, product.steps)
        raise PoleError(f"{name} has a pole of order {-shifted.order} at θ = {where}")

    def compute() -> acb:
        ball = rest.ball()
        return sines_at(shifted, ball) * kays_at(shifted, ball)

    return refine(compute, bits, rest.smallness())
