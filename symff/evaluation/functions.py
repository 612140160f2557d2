"""The paper's special functions h_α and g_α for any real α, in ball arithmetic."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import pi
from typing import NamedTuple

from flint import acb, arb, ctx

from symff.domains.precision import real_ball, refine
from symff.errors import PoleError
from symff.evaluation.rapidity import Rapidity
from symff.special.kay import kay
from symff.special.products import shift_rule

NEAR_THE_AXIS = Fraction(1, 1024)


def minimal_blocks(name: str, alphas: tuple[Fraction, ...], theta: Rapidity, bits: int) -> acb:
    """∏ h_α(θ) over these α. `name` is for errors."""
    sign, factors = _factors(alphas, theta)
    closeness = order = 0
    if abs(theta.real) < NEAR_THE_AXIS:  # where all the poles and zeros are
        for factor in factors:
            rest = replace(theta, turns=factor.turns)
            closeness = max(closeness, rest.smallness())
            if rest.is_rounded_zero():
                order -= factor.sine_power
    if order > 0:
        height = float(theta.imag) / pi + float(theta.turns)
        raise PoleError(
            f"{name}_α with α = {float(alphas[0]):g} has a pole of order {order} "
            f"at θ = {height:g} iπ"
        )

    def compute() -> acb:
        return sign * _unnormalised(factors, theta) / _at_i_pi(alphas, ctx.prec)

    return refine(compute, bits, closeness)


class _Factor(NamedTuple):
    """Powers of 2 sin πw and K(w), where w = θ/2πi is moved into |Re w| ≤ 1/2."""

    turns: Fraction  # the multiple of iπ that θ then holds
    sine_power: int
    k_power: int


def _factors(alphas: tuple[Fraction, ...], theta: Rapidity) -> tuple[int, list[_Factor]]:
    """ĥ_α = 2 sin π(w + α/2) K(w − α/2) / K(w + α/2), as a sign and factors."""
    powers: dict[Fraction, tuple[int, int]] = {}
    flips, height = 0, float(theta.imag) / pi
    for alpha in alphas:
        for moved, sine, k_power in ((theta.turns - alpha, 0, 1), (theta.turns + alpha, 1, -1)):
            sheets = round((height + float(moved)) / 2)
            turns = moved - 2 * sheets
            more_flips, sine_power = shift_rule(sheets, sine, k_power)
            old = powers.get(turns, (0, 0))
            powers[turns] = (old[0] + sine_power, old[1] + k_power)
            flips += more_flips
    return -1 if flips % 2 else 1, [_Factor(turns, *both) for turns, both in powers.items()]


def _unnormalised(factors: list[_Factor], theta: Rapidity) -> acb:
    value = acb(1)
    start = acb(real_ball(theta.imag), -real_ball(theta.real)) / arb.pi()
    for turns, sine, k_power in factors:
        w = (start + real_ball(turns)) / 2
        if sine:
            value *= (2 * w.sin_pi()) ** sine
        if k_power:
            value *= kay(w) ** k_power
    return value


@lru_cache(maxsize=1024)
def _at_i_pi(alphas: tuple[Fraction, ...], bits: int) -> acb:
    sign, factors = _factors(alphas, Rapidity(turns=Fraction(1)))
    return sign * _unnormalised(factors, Rapidity())
