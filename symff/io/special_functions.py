"""The special functions of the paper, on numbers as users give them."""

from fractions import Fraction
from typing import Any

from flint import acb

from symff.domains.precision import real_ball, refine
from symff.errors import InputError
from symff.evaluation.functions import minimal_blocks
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.rapidities import read_rapidity
from symff.runtime.integers import shown
from symff.special.kay import kay


def h(alpha: Any, theta: Any) -> Any:
    """h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t], continued to all θ.

    It solves h(θ) = −s_α(θ) h(−θ) and h(iπ + θ) = h(iπ − θ), with h(iπ) = 1. The real number α
    lies between −1 and 3. The result is correct to ``mp.dps``.

    >>> import mpmath, symff
    >>> print(mpmath.nstr(symff.h(0, "0.7"), 10), mpmath.nstr(-1j * mpmath.sinh(0.35), 10))
    (0.0 - 0.3571897294j) (0.0 - 0.3571897294j)
    """
    return to_mpmath(h_ball(alpha, theta, wanted_bits()))


def g(alpha: Any, theta: Any) -> Any:
    """g_α(θ) = h_α(θ) h_{1−α}(θ), which solves g(θ) = −f_α(θ) g(−θ), for −1 < α < 2.

    >>> import mpmath, symff
    >>> product = symff.h("1/9", 0.4) * symff.h("8/9", 0.4)
    >>> mpmath.almosteq(symff.g("1/9", 0.4), product)
    True
    """
    return to_mpmath(g_ball(alpha, theta, wanted_bits()))


def kay_value(w: Any) -> Any:
    """K(w) for real −1 < w < 1."""
    return to_mpmath(kay_ball(w, wanted_bits()), real_if_possible=True)


def h_ball(alpha: Any, theta: Any, bits: int) -> acb:
    return minimal_blocks("h", (_real(alpha, bits),), read_rapidity(theta, bits), bits)


def g_ball(alpha: Any, theta: Any, bits: int) -> acb:
    first = _real(alpha, bits)
    return minimal_blocks("g", (first, 1 - first), read_rapidity(theta, bits), bits)


def kay_ball(w: Any, bits: int) -> acb:
    argument = _real(w, bits)
    if abs(argument) >= 1:
        raise InputError(f"K is provided between −1 and 1, not at {shown(w)}")
    return refine(lambda: kay(acb(real_ball(argument))), bits)


def _real(value: Any, bits: int) -> Fraction:
    number = read_rapidity(value, bits)
    if number.imag or number.turns:
        raise InputError(f"α must be real, not {shown(value)}")
    return number.real
