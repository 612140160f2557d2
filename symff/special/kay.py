"""K(w), and constants built from it, in ball arithmetic at the working precision."""

from functools import lru_cache, partial

from flint import acb, arb, ctx

from symff.domains.field import Field
from symff.domains.precision import decided, refine
from symff.domains.sympy_numbers import ball_of
from symff.special.constants import Constant
from symff.special.double_sine import replica_kay
from symff.special.products import shift_rule


def kay(w: acb) -> acb:
    """K(w) = exp ∫₀^w πu cot(πu) du = (2π)^w G(1 − w)/G(1 + w), for |Re w| < 1."""
    pi = arb.pi()
    if abs(w) < 0.002:  # the dilogarithm's argument would touch its branch point
        return (w * (2 * pi).log()).exp() * (1 - w).barnes_g() / (1 + w).barnes_g()
    if w.imag.mid() < 0:
        return kay(w.conjugate()).conjugate()
    q, i_pi = (2 * w).exp_pi_i(), acb(0, pi)
    return (w * (1 - q).log() - i_pi * w * w / 2 + (q.polylog(2) - pi * pi / 6) / (2 * i_pi)).exp()


def continued_kay(w: acb) -> acb:
    """Return K at any w, by the shift rule."""
    turns = round(float(w.real.mid()))
    if not turns:
        return kay(w)
    flips, sine_power = shift_rule(turns, 0, 1)
    value: acb = (-1) ** (flips % 2) * (2 * (w - turns).sin_pi()) ** sine_power * kay(w - turns)
    return value


def kay_of(field: Field, w: acb) -> acb:
    """Return the K of this field. With replicas, w is in their variable θ/2πin."""
    if field.replicas is None:
        return continued_kay(w)
    field.require_numbers([field.replicas])
    n = ball_of(field.replicas.value).real
    return replica_kay(w * n, n)


@lru_cache(maxsize=4096)
def _root_of_kay(field: Field, index: int, bits: int) -> acb:
    return acb(kay_of(field, acb(field.angle_ball(index) / 2)).real).sqrt()


def constant_ball(constant: Constant) -> acb:
    field = constant.field
    if any(field.angle(k) % 2 == 0 for k, _ in constant.sines if field.free_angles):
        constant = constant.folded()  # a sine vanishes, and the value then takes the limit
    size = acb.pi() ** constant.pi
    if constant.radicand:
        size *= constant.radicand.ball().real.sqrt()
    for k, doubled in constant.sines:
        size *= acb(2 * (field.angle_ball(k) / 2).sin_pi()).sqrt() ** doubled
        if field.replicas and doubled % 2 and field.angle(k) % 8 > 4:
            size = -size  # as n falls, the root is continued round each zero of the sine
    for k, doubled in constant.k_powers:
        size *= _root_of_kay(field, k, ctx.prec) ** doubled
    return constant.value.ball() * size


def constant_value(constant: Constant, bits: int) -> acb:
    """Return a constant's ball. Only one with a variable in it can be a hidden zero."""
    return (refine if constant.field.is_cyclotomic else decided)(
        partial(constant_ball, constant), bits
    )
