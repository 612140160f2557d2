"""The paper's special functions, for numbers, arrays and SymPy symbols."""

from typing import Any

from symff.api.arguments import is_array, is_symbolic, keeping_masks, rapidity_array
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.special_functions import block_array, block_ball


def h(alpha: Any, theta: Any) -> Any:
    """Return h_α(θ) = exp[2 ∫₀^∞ dt/t sinh((1 − α)t) sin²((iπ − θ)t/2π) / sinh²t], for any θ.

    It solves h(θ) = −s_α(θ) h(−θ) and h(iπ + θ) = h(iπ − θ), with h(iπ) = 1. The real number α
    lies between −1 and 3. The result is correct to ``mp.dps``. An array of θ gives an array of
    doubles, and a SymPy symbol gives an expression.

    >>> import mpmath, symff
    >>> print(mpmath.nstr(symff.h(0, "0.7"), 10), mpmath.nstr(-1j * mpmath.sinh(0.35), 10))
    (0.0 - 0.3571897294j) (0.0 - 0.3571897294j)
    """
    return _blocks("h", alpha, theta)


def g(alpha: Any, theta: Any) -> Any:
    """Return g_α(θ) = h_α(θ) h_{1−α}(θ), which solves g(θ) = −f_α(θ) g(−θ), for −1 < α < 2.

    >>> import mpmath, symff
    >>> product = symff.h("1/9", 0.4) * symff.h("8/9", 0.4)
    >>> mpmath.almosteq(symff.g("1/9", 0.4), product)
    True
    """
    return _blocks("g", alpha, theta)


def _blocks(name: str, alpha: Any, theta: Any) -> Any:
    if is_symbolic(theta) or is_symbolic(alpha):
        from symff.symbolic.blocks import block_function

        return block_function(name, alpha, theta)
    if is_array(theta):
        return keeping_masks(lambda points: block_array(name, alpha, rapidity_array(points)), theta)
    return to_mpmath(block_ball(name, alpha, theta, wanted_bits()))
