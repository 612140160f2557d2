"""The special functions of the paper, on numbers as users give them."""

from fractions import Fraction
from math import isfinite
from typing import Any

from flint import acb

from symff.domains.domain import Array
from symff.domains.precision import real_ball, refine
from symff.errors import InputError
from symff.evaluation.normalised import MOST_DIVISIONS, block_product
from symff.io.rapidities import read_rapidity
from symff.runtime.integers import shown
from symff.special.kay import kay


def block_angle(name: str, alpha: Any, bits: int = 53) -> Fraction:
    """Read the α of h_α or g_α."""
    angle = _real("α", alpha, bits)
    limit = 3 if name == "h" else 2
    if not -1 < angle < limit:
        raise InputError(f"{name}_α needs −1 < α < {limit}, not α = {float(angle):g}")
    return angle


def block_ball(name: str, alpha: Any, theta: Any, bits: int) -> acb:
    """h_α(θ) or g_α(θ)."""
    angle = block_angle(name, alpha, bits)
    label = f"{name}_α with α = {float(angle):g}"
    value = block_product(name, angle).ball(read_rapidity(theta, bits), bits, label)
    assert value is not None  # only a derivative can be in doubt
    return value


def block_array(name: str, alpha: Any, theta: Array) -> Array:
    """The same in double precision, where a float such as 1/9 may stand for the fraction."""
    if isinstance(alpha, float) and isfinite(alpha):
        simple = Fraction(alpha).limit_denominator(MOST_DIVISIONS)
        alpha = simple if float(simple) == alpha else alpha
    return block_product(name, block_angle(name, alpha)).array(theta, read_rapidity, f"{name}_α")


def kay_ball(w: Any, bits: int) -> acb:
    """K(w)."""
    argument = _real("the argument of K", w, bits)
    if abs(argument) >= 1:
        raise InputError(f"K is provided between −1 and 1, not at {shown(w)}")
    return refine(lambda: kay(acb(real_ball(argument))), bits)


def _real(name: str, value: Any, bits: int) -> Fraction:
    number = read_rapidity(value, bits)
    if number.imag or number.turns:
        raise InputError(f"{name} must be real, not {shown(value)}")
    return number.real
