"""The mass and the vacuum values of sine-Gordon, in the units of its Lagrangian.

They come from the Bethe ansatz and from reflection relations, not from the bootstrap, so they are
data. At p = −B/2 they are those of sinh-Gordon. The lightest mass is 1: the soliton's, or with
`by_breather` that of the first breather, 2 sin(πp/2) times as large.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import ceil, log, pi
from typing import Any

from flint import acb, arb, ctx

from symff.domains.precision import real_ball, working_precision
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError

SAFETY_BITS = 24


def mass_constant(p: Any, by_breather: bool) -> Any:
    """Return C of m = C g^{(1 + p)/2} in SymPy, for H − g √2 ∫cos βφ."""
    from sympy import Rational, evaluate, gamma, pi, sin, sqrt

    weight, half, power = p / (1 + p), p / 2, -(1 + p) / 2
    sign, raised, lowered, angle = (
        -1 if p.is_negative else 1,
        half + Rational(1, 2),
        1 - weight,
        pi * half,
    )
    with evaluate(False):  # to simplify it, SymPy would set mpmath's global precision
        unit = 2 * sin(angle) if by_breather else 1
        coupling = sign * sqrt(2) * gamma(weight) / (pi * gamma(lowered))
        return coupling**power * 2 * unit * gamma(half) / (sqrt(pi) * gamma(raised))


def vacuum_value(p: Fraction, by_breather: bool, k: Fraction, q: int = 0, square: int = 1) -> acb:
    """Return √square × ⟨e^{ikβφ}⟩, where ⟨O†(r) O(0)⟩ → r^{−2d}.

    For q > 0 it is that scale of the operator that annihilates q solitons, less a power of E/A.
    """
    rate = abs(p) + 2 + p + (1 + p) * q - 4 * abs(k * p)
    if rate <= 0:
        raise InputError(
            f"at k = {float(k):g} the conformal field has no finite form factors; the limit is "
            f"|k| < {float(rate / abs(4 * p) + abs(k)):.6g}"
        )
    dimension = 2 * p / (1 + p) * k * k + (1 + p) / (8 * p) * q * q
    logarithm = _logarithm(p, k, q, dimension, min(rate, abs(p), Fraction(1)))
    own = real_ball(p)
    scale = arb.pi().sqrt() * ((3 + own) / 2).gamma() * (own / 2).rgamma()
    scale /= 2 * (own / 2).sin_pi() if by_breather else 1
    factor = (arb(2) ** (2 * q * (q + 1)) / own ** (q * q)).root(8) * arb(square).sqrt()
    return acb(factor * scale ** real_ball(dimension) * logarithm.exp())


def _logarithm(p: Fraction, k: Fraction, q: int, dimension: Fraction, rate: Fraction) -> arb:
    """By the trapezoid rule in log t. The terms of the integrand cancel as t → 0."""
    bits = ctx.prec
    depth = (bits + SAFETY_BITS) * log(2)
    step, total = 2 * pi * 1.3 / depth, arb(0)
    with working_precision(3 * (bits + SAFETY_BITS)):
        own, wave, weight = map(real_ball, (p, 4 * k * p, dimension))
        for j in range(-ceil(depth / step), ceil(log(depth / rate) / step) + 1):
            t = (arb(step) * j).exp()
            above = (wave * t).cosh() * (-(1 + own) * q * t).exp() - 1
            value = (above / (((1 + own) * t).sinh() * t.cosh()) + q) / (4 * (own * t).sinh())
            total += step * (value - weight * (-2 * t).exp())
    return total + arb(0, arb(2) ** -bits)


class ExponentialScales(dict[str, Callable[[], acb]]):
    """A model's `conformal`, which also has "exp_k" for every fraction k."""

    def __init__(self, p: Fraction, by_breather: bool, **named: Callable[[], acb]) -> None:
        super().__init__(named)
        self.p, self.by_breather = p, by_breather

    def __contains__(self, name: Any) -> bool:
        return bool(re.fullmatch(r"exp_-?[0-9]+(/[1-9][0-9]*)?", name)) or name in self.keys()

    def __missing__(self, name: str) -> Callable[[], acb]:
        return partial(vacuum_value, self.p, self.by_breather, Fraction(name.removeprefix("exp_")))


def trace_scale(p: Any, by_breather: bool) -> acb:
    """Return N such that NΘ = √2 cos βφ, from Θ = −4π (1 − Δ) g √2 cos βφ."""
    one_plus_p = ball_of(1 + p)
    return -one_plus_p * ball_of(mass_constant(p, by_breather)) ** (2 / one_plus_p) / (4 * acb.pi())
