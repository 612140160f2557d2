"""K(w), and constants built from it, in ball arithmetic at the working precision."""

from fractions import Fraction
from functools import lru_cache

from flint import acb, arb, ctx

from symff.domains.precision import real_ball, refine
from symff.special.constants import Constant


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
    for k, doubled in constant.k_powers:
        size *= _kay_at_fraction(Fraction(k, period), ctx.prec).sqrt() ** doubled
    return constant.value.ball() * size


def constant_value(constant: Constant, bits: int) -> acb:
    return refine(lambda: constant_ball(constant), bits)
