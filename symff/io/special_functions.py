"""The special functions of the paper, on numbers as users give them."""

from fractions import Fraction
from math import isfinite
from typing import Any

import numpy as np
from flint import acb

from symff.domains.domain import Array
from symff.domains.precision import real_ball, refine
from symff.errors import InputError
from symff.evaluation.functions import minimal_blocks
from symff.evaluation.normalised import MOST_DIVISIONS, block_product
from symff.evaluation.precision import to_complex
from symff.io.rapidities import read_rapidity
from symff.runtime.integers import shown
from symff.special.kay import kay


def block_angles(name: str, alpha: Any, bits: int = 53) -> tuple[Fraction, ...]:
    """The α of each h that h_α or g_α holds."""
    first = _real("α", alpha, bits)
    limit = 3 if name == "h" else 2
    if not -1 < first < limit:
        raise InputError(f"{name}_α needs −1 < α < {limit}, not α = {float(first):g}")
    return (first,) if name == "h" else (first, 1 - first)


def block_ball(name: str, alpha: Any, theta: Any, bits: int) -> acb:
    """h_α(θ) or g_α(θ)."""
    return minimal_blocks(name, block_angles(name, alpha, bits), read_rapidity(theta, bits), bits)


def block_array(name: str, alpha: Any, theta: Array) -> Array:
    """The same in double precision, where a float such as 1/9 may stand for the fraction."""
    if isinstance(alpha, float) and isfinite(alpha):
        simple = Fraction(alpha).limit_denominator(MOST_DIVISIONS)
        alpha = simple if float(simple) == alpha else alpha
    function = block_product(block_angles(name, alpha))
    if function is not None:
        return function.array(theta, read_rapidity, f"{name}_α")
    values = [to_complex(block_ball(name, alpha, point, 53)) for point in theta.ravel().tolist()]
    return np.array(values, dtype=complex).reshape(theta.shape)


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
