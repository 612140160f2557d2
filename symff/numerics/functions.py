"""The paper's special functions, on mpmath numbers."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx

from symff.algebra.balls import real_ball
from symff.errors import InputError, PoleError
from symff.numerics import special
from symff.numerics.precision import refine, to_mpmath, wanted_bits
from symff.numerics.rapidity import Rapidity, read_rapidity


def h(alpha: Any, theta: Any) -> Any:
    """h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t], continued to all θ.

    It solves h(θ) = −s_α(θ) h(−θ) and h(iπ + θ) = h(iπ − θ), with h(iπ) = 1. The real number α
    lies between −1 and 3. The result is correct to ``mp.dps``.

    >>> import mpmath, symff
    >>> print(mpmath.nstr(symff.h(0, "0.7"), 10), mpmath.nstr(-1j * mpmath.sinh(0.35), 10))
    (0.0 - 0.3571897294j) (0.0 - 0.3571897294j)
    """
    return _product("h", [_real(alpha)], theta)


def g(alpha: Any, theta: Any) -> Any:
    """g_α(θ) = h_α(θ) h_{1−α}(θ), which solves g(θ) = −f_α(θ) g(−θ), for −1 < α < 2.

    >>> import mpmath, symff
    >>> product = symff.h("1/9", 0.4) * symff.h("8/9", 0.4)
    >>> mpmath.almosteq(symff.g("1/9", 0.4), product)
    True
    """
    return _product("g", [_real(alpha), 1 - _real(alpha)], theta)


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


def _product(name: str, alphas: list[Fraction], theta: Any) -> Any:
    if not all(-1 < alpha < 3 for alpha in alphas):
        limit = 1 + 2 // len(alphas)
        raise InputError(f"{name}_α needs −1 < α < {limit}, not α = {float(alphas[0]):g}")
    rapidity = read_rapidity(theta)
    factors = _factors(alphas, rapidity)
    near = [(power, rest) for rest, power, _ in factors if rest.is_rounded_zero()]
    if (order := -sum(power for power, _ in near)) > 0:
        raise PoleError(
            f"{name}_α with α = {float(alphas[0]):g} has a pole of order {order} at θ = {theta}"
        )

    def compute() -> acb:
        value = _unnormalised(factors)
        for alpha in alphas:
            value /= _at_i_pi(alpha, ctx.prec)
        return value

    return to_mpmath(refine(compute, wanted_bits(), max(rest.smallness() for rest, *_ in factors)))


Factor = tuple[Rapidity, int, int]  # 2πi w with |Re w| ≤ 1/2, and the powers of 2 sin πw and K(w)


def _factors(alphas: list[Fraction], theta: Rapidity) -> list[Factor]:
    """ĥ_α = 2 sin π(w + α/2) K(w − α/2) / K(w + α/2), by K(w + 1) = −2 sin(πw) K(w)."""
    powers: dict[Rapidity, tuple[int, int]] = {}
    flips = 0
    for alpha in alphas:
        for side, sine in ((-1, 0), (1, 1)):
            moved = theta - Rapidity(turns=-side * alpha)
            turns = round(moved.reduced(2)[0] / 4)
            rest = moved - Rapidity(turns=Fraction(2 * turns))
            old = powers.get(rest, (0, 0))
            powers[rest] = (old[0] + sine - side * turns, old[1] - side)
            flips += turns * sine + turns * (turns + 1) // 2
    # 2 sin(−π/6) = −1 carries the sign.
    sign = [(Rapidity(turns=Fraction(-1, 3)), 1, 0)] * (flips % 2)
    return [(rest, *both) for rest, both in powers.items()] + sign


def _unnormalised(factors: list[Factor]) -> acb:
    value = acb(1)
    for rest, sine, kay_power in factors:
        w = rest.ball() / acb(0, 2 * arb.pi())
        value *= (2 * w.sin_pi()) ** sine * (special.kay(w) ** kay_power if kay_power else 1)
    return value


@lru_cache(maxsize=1024)
def _at_i_pi(alpha: Fraction, bits: int) -> acb:
    return _unnormalised(_factors([alpha], Rapidity(turns=Fraction(1))))
