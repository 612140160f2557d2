"""The paper's h_α and g_α in SymPy."""

from typing import Any

import numpy as np
import sympy

from symff.evaluation.normalised import MOST_DIVISIONS, block_product
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.parameters import read_value
from symff.io.special_functions import block_angle, block_array, block_ball
from symff.symbolic.functions import Special, elementwise, from_ball, is_precise
from symff.symbolic.products import function_of


class _Block(Special):
    """Series and limits are those of the product of sines and K that it is."""

    nargs = 2

    @classmethod
    def eval(cls, alpha: Any, theta: Any) -> Any:
        """Return the values that SymPy is to simplify at once."""
        if theta.has(sympy.oo, -sympy.oo, sympy.zoo):
            return _as_product(cls.__name__, alpha, theta)
        return sympy.S.One if theta == sympy.I * sympy.pi else None

    @classmethod
    def _imp_(cls, alpha: Any, theta: Any) -> Any:
        if is_precise(theta):
            return to_mpmath(block_ball(cls.__name__, alpha, theta, wanted_bits()))
        return elementwise(
            lambda points, own: block_array(cls.__name__, own, np.asarray(points))[()], theta, alpha
        )

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        return from_ball(block_ball(self.func.__name__, self.args[0], self.args[1], prec), prec)

    def _eval_conjugate(self) -> Any:
        alpha, theta = self.args
        return self.func(alpha, -sympy.conjugate(theta)) if alpha.is_real else None

    def fdiff(self, argindex: int = 1) -> Any:
        """Return the derivative, for SymPy."""
        if argindex != 2:
            return super().fdiff(argindex)
        (alpha, theta), total = self.args, sympy.S.Zero
        w = theta / (2 * sympy.pi * sympy.I)
        for angle in (alpha,) if self.func is h else (alpha, 1 - alpha):
            above, below = w + angle / 2, w - angle / 2
            total += (1 - above) * sympy.cot(sympy.pi * above) + below * sympy.cot(sympy.pi * below)
        return self * total / (2 * sympy.I)

    def _product(self) -> Any:
        return _as_product(self.func.__name__, *self.args)

    def _eval_nseries(self, x: Any, n: Any, logx: Any, cdir: int = 0) -> Any:
        return self._product()._eval_nseries(x, n, logx, cdir)

    def _eval_as_leading_term(self, x: Any, logx: Any = None, cdir: int = 0) -> Any:
        return self._product().as_leading_term(x, logx=logx, cdir=cdir)

    def _eval_rewrite_as_tractable(self, *_: Any, **hints: Any) -> Any:
        return self._product().rewrite("tractable", **hints)


class h(_Block):
    """h(α, θ) is the paper's h_α(θ)."""


class g(_Block):
    """g(α, θ) is the paper's g_α(θ)."""


def _as_product(name: str, alpha: Any, theta: Any) -> Any:
    if alpha.is_number:
        alpha = read_value("α", alpha)
        block_angle(name, alpha)
    function = block_product(name, alpha)
    label = f"{name}_{{{alpha}}}" if function.product.field.is_cyclotomic else name
    return function_of(label, label, function)(theta)


def block_function(name: str, alpha: Any, theta: Any) -> Any:
    """Return h_α(θ) or g_α(θ) in SymPy."""
    if not hasattr(alpha, "free_symbols") or alpha.is_Rational:
        alpha = sympy.Rational(block_angle(name, alpha))
        if alpha.q <= MOST_DIVISIONS:
            return _as_product(name, alpha, theta)
    return (h if name == "h" else g)(alpha, theta)
