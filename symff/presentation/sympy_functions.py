"""K, h and g in SymPy."""

from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb
from sympy.core.function import PoleError as NoExpansion

from symff.evaluation.precision import to_complex, to_mpmath, wanted_bits
from symff.io.special_functions import block_array, block_ball, kay_ball

# So that what `srepr` writes can be read back with no names but SymPy's own.
REPR_PREFIX = "__import__('symff').expressions."


def from_ball(ball: acb | None, bits: int) -> Any:
    """A SymPy float."""
    if ball is None:
        return None
    return sympy.Expr._from_mpmath(to_mpmath(ball, real_if_possible=True, bits=bits), bits)


def is_precise(argument: Any) -> bool:
    """Whether `lambdify` was given a number that asks for mpmath's precision, and not a double."""
    return isinstance(argument, mpmath.mpf | mpmath.mpc | sympy.Basic)


class _Special(sympy.Function):  # type: ignore[misc]
    def _sympyrepr(self, printer: Any) -> str:
        return f"{REPR_PREFIX}{self.func.__name__}({', '.join(map(printer.doprint, self.args))})"


class K(_Special):
    """K(w) = exp ∫₀^w πu cot(πu) du, for real −1 < w < 1."""

    is_kay = True

    @staticmethod
    def _imp_(w: Any) -> Any:
        if is_precise(w):
            return to_mpmath(kay_ball(w, wanted_bits()), real_if_possible=True)
        return to_complex(kay_ball(w, 53)).real

    def _eval_evalf(self, prec: int) -> Any:
        return None if self.free_symbols else from_ball(kay_ball(self.args[0], prec), prec)

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_Rational and abs(self.args[0]) < 1 else None

    _eval_is_real = _eval_is_extended_positive = _eval_is_finite = _eval_is_positive

    def fdiff(self, argindex: int = 1) -> Any:
        return self * sympy.pi * self.args[0] * sympy.cot(sympy.pi * self.args[0])


class _Block(_Special):
    """For any α. It evaluates and differentiates, but leaves series and limits undone."""

    nargs = 2

    @classmethod
    def eval(cls, alpha: Any, theta: Any) -> Any:
        if theta.has(sympy.oo, -sympy.oo, sympy.zoo):
            return sympy.nan
        return sympy.S.One if theta == sympy.I * sympy.pi else None

    @classmethod
    def _imp_(cls, alpha: Any, theta: Any) -> Any:
        if is_precise(theta):
            return to_mpmath(block_ball(cls.__name__, alpha, theta, wanted_bits()))
        return block_array(cls.__name__, alpha, np.asarray(theta))[()]

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        return from_ball(block_ball(self.func.__name__, self.args[0], self.args[1], prec), prec)

    def _eval_conjugate(self) -> Any:
        alpha, theta = self.args
        return self.func(alpha, -sympy.conjugate(theta)) if alpha.is_real else None

    def fdiff(self, argindex: int = 1) -> Any:
        if argindex != 2:
            return super().fdiff(argindex)
        (alpha, theta), total = self.args, sympy.S.Zero
        w = theta / (2 * sympy.pi * sympy.I)
        for angle in (alpha,) if self.func is h else (alpha, 1 - alpha):
            above, below = w + angle / 2, w - angle / 2
            total += (1 - above) * sympy.cot(sympy.pi * above) + below * sympy.cot(sympy.pi * below)
        return self * total / (2 * sympy.I)

    def _eval_nseries(self, *_: Any, **__: Any) -> Any:
        raise NoExpansion("series and limits of h and g need a rational α")

    _eval_as_leading_term = _eval_nseries


class h(_Block):
    """h(α, θ), the paper's h_α(θ)."""


class g(_Block):
    """g(α, θ), the paper's g_α(θ)."""
