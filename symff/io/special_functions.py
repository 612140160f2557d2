"""The paper's special functions, on mpmath numbers."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import pi
from typing import Any

from flint import acb, arb, ctx

from symff.domains.balls import real_ball, refine
from symff.errors import InputError, PoleError
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.evaluation.rapidity import Rapidity
from symff.io.rapidities import read_rapidity
from symff.special import kay as special

NEAR_THE_AXIS = Fraction(1, 1024)


def h(alpha: Any, theta: Any) -> Any:
    """h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t], continued to all θ.

    It solves h(θ) = −s_α(θ) h(−θ) and h(iπ + θ) = h(iπ − θ), with h(iπ) = 1. The real number α
    lies between −1 and 3. The result is correct to ``mp.dps``.

    >>> import mpmath, symff
    >>> print(mpmath.nstr(symff.h(0, "0.7"), 10), mpmath.nstr(-1j * mpmath.sinh(0.35), 10))
    (0.0 - 0.3571897294j) (0.0 - 0.3571897294j)
    """
    return _product("h", (_real(alpha),), theta)


def g(alpha: Any, theta: Any) -> Any:
    """g_α(θ) = h_α(θ) h_{1−α}(θ), which solves g(θ) = −f_α(θ) g(−θ), for −1 < α < 2.

    >>> import mpmath, symff
    >>> product = symff.h("1/9", 0.4) * symff.h("8/9", 0.4)
    >>> mpmath.almosteq(symff.g("1/9", 0.4), product)
    True
    """
    first = _real(alpha)
    return _product("g", (first, 1 - first), theta)


def kay(w: Any) -> Any:
    """K(w) for real −1 < w < 1."""
    argument = _real(w)
    if abs(argument) >= 1:
        raise InputError(f"K is provided between −1 and 1, not at {w}")
    value = refine(lambda: special.kay(acb(real_ball(argument))), wanted_bits())
    return to_mpmath(value, real_if_possible=True)


def _real(value: Any) -> Fraction:
    number = read_rapidity(value)
    if number.imag or number.turns:
        raise InputError(f"α must be real, not {value}")
    return number.real


def _product(name: str, alphas: tuple[Fraction, ...], theta: Any) -> Any:
    if not all(-1 < alpha < 3 for alpha in alphas):
        limit = 1 + 2 // len(alphas)
        raise InputError(f"{name}_α needs −1 < α < {limit}, not α = {float(alphas[0]):g}")
    rapidity = read_rapidity(theta)
    sign, factors = _factors(alphas, rapidity)
    closeness = order = 0
    if abs(rapidity.real) < NEAR_THE_AXIS:  # where all the poles and zeros are
        for turns, sine, _ in factors:
            rest = replace(rapidity, turns=turns)
            closeness, order = (
                max(closeness, rest.smallness()),
                order - sine * rest.is_rounded_zero(),
            )
    if order > 0:
        raise PoleError(
            f"{name}_α with α = {float(alphas[0]):g} has a pole of order {order} at θ = {theta}"
        )

    def compute() -> acb:
        return sign * _unnormalised(factors, rapidity) / _at_i_pi(alphas, ctx.prec)

    return to_mpmath(refine(compute, wanted_bits(), closeness))


# For w = θ/2πi, moved by a real amount into |Re w| ≤ 1/2: the multiple of iπ that θ then holds,
# and the powers of 2 sin πw and of K(w).
Factor = tuple[Fraction, int, int]


def _factors(alphas: tuple[Fraction, ...], theta: Rapidity) -> tuple[int, list[Factor]]:
    """ĥ_α = 2 sin π(w + α/2) K(w − α/2) / K(w + α/2), by K(w + 1) = −2 sin(πw) K(w)."""
    powers: dict[Fraction, tuple[int, int]] = {}
    flips, height = 0, float(theta.imag) / pi
    for alpha in alphas:
        for moved, sine, kay_power in ((theta.turns - alpha, 0, 1), (theta.turns + alpha, 1, -1)):
            sheets = round((height + float(moved)) / 2)
            turns = moved - 2 * sheets
            old = powers.get(turns, (0, 0))
            powers[turns] = (old[0] + sine + kay_power * sheets, old[1] + kay_power)
            flips += sheets * sine + sheets * (sheets + 1) // 2
    return -1 if flips % 2 else 1, [(turns, *both) for turns, both in powers.items()]


def _unnormalised(factors: list[Factor], theta: Rapidity) -> acb:
    value = acb(1)
    start = acb(real_ball(theta.imag), -real_ball(theta.real)) / arb.pi()
    for turns, sine, kay_power in factors:
        w = (start + real_ball(turns)) / 2
        if sine:
            value *= (2 * w.sin_pi()) ** sine
        if kay_power:
            value *= special.kay(w) ** kay_power
    return value


@lru_cache(maxsize=1024)
def _at_i_pi(alphas: tuple[Fraction, ...], bits: int) -> acb:
    sign, factors = _factors(alphas, Rapidity(turns=Fraction(1)))
    return sign * _unnormalised(factors, Rapidity())
