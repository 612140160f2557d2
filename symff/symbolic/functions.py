"""K, h and g in SymPy."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy
from flint import acb

from symff.domains.precision import decided
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError
from symff.evaluation.precision import to_complex, to_mpmath, wanted_bits
from symff.io.parameters import read_value
from symff.io.rapidities import read_rapidity
from symff.io.special_functions import kay_ball
from symff.models.sine_gordon import checked_p
from symff.solitons.amplitudes import PairFunction
from symff.solitons.functions import minimal
from symff.special.double_sine import MOST_REPLICAS, replica_kay
from symff.special.kay import continued_kay

# So that what `srepr` writes can be read back with no names but SymPy's own.
REPR_PREFIX = "__import__('symff').expressions."


def from_ball(ball: acb | None, bits: int) -> Any:
    """A SymPy float."""
    if ball is None:
        return None
    value = to_mpmath(ball, real_if_possible=True, bits=bits)
    real, imaginary = (sympy.Float(part, precision=bits) for part in (value.real, value.imag))
    return real + imaginary * sympy.I if value.imag else real


def is_precise(argument: Any) -> bool:
    """Whether `lambdify` was given a number that asks for mpmath's precision, and not a double."""
    return isinstance(argument, mpmath.mpf | mpmath.mpc | sympy.Basic)


class Special(sympy.Function):  # type: ignore[misc]
    def _sympyrepr(self, printer: Any) -> str:
        return f"{REPR_PREFIX}{self.func.__name__}({', '.join(map(printer.doprint, self.args))})"


class Within(Special):
    """Within(B, low, high) is 1 for low < B < high, and refuses any other number."""

    nargs = 3

    @classmethod
    def eval(cls, value: Any, low: Any, high: Any) -> Any:
        """Return 1 for a number in the range, and refuse any other."""
        return cls._imp_(value, low, high) if value.is_number else None

    @staticmethod
    def _imp_(value: Any, low: Any, high: Any) -> int:
        if not np.all((low < value) & (value < high)):
            raise InputError(
                f"this formula holds for a coupling between {low} and {high}, not {value}; "
                "give the value to the model, or to the form factor's own `subs`"
            )
        return 1

    def fdiff(self, argindex: int = 1) -> Any:
        """Return the derivative, for SymPy."""
        return sympy.S.Zero

    def _eval_is_positive(self) -> bool:
        return True


def elementwise(function: Callable[..., Any], theta: Any, *values: Any) -> Any:
    """Call function(θ, values), for one set of values at a time if those are arrays too."""
    if not any(np.ndim(value) for value in values):
        return function(theta, *values)
    theta, *arrays = np.broadcast_arrays(theta, *values)
    distinct, places = np.unique(
        np.stack(arrays, -1).reshape(-1, len(arrays)), axis=0, return_inverse=True
    )
    result = np.empty(theta.size, dtype=complex)
    for k, own in enumerate(distinct.tolist()):
        result[places.ravel() == k] = function(theta.ravel()[places.ravel() == k], *own)
    return result.reshape(theta.shape)


class K(Special):
    """K(w) = exp ∫₀^w πu cot(πu) du, for real −1 < w < 1."""

    is_kay = True
    ball_at = staticmethod(continued_kay)

    @staticmethod
    def _imp_(w: Any) -> Any:
        if is_precise(w):
            return to_mpmath(kay_ball(w, wanted_bits()), real_if_possible=True)
        return np.vectorize(lambda point: to_complex(kay_ball(point, 53)).real, [float])(w)[()]

    def _eval_evalf(self, prec: int) -> Any:
        return None if self.free_symbols else from_ball(kay_ball(self.args[0], prec), prec)

    def _eval_is_positive(self) -> bool | None:
        return True if self.args[0].is_Rational and abs(self.args[0]) < 1 else None

    _eval_is_real = _eval_is_extended_positive = _eval_is_finite = _eval_is_positive

    def fdiff(self, argindex: int = 1) -> Any:
        """Return the derivative, for SymPy."""
        return self * sympy.pi * self.args[0] * sympy.cot(sympy.pi * self.args[0])


class Kn(Special):
    """Kn(w, n) is K(w, n), which takes the place of K(w) for n replicas. w may be complex."""

    nargs = 2

    @staticmethod
    def ball_at(w: acb, n: acb) -> acb:
        """Return the value as a ball."""
        return replica_kay(w, n.real)

    @classmethod
    def _ball(cls, w: Any, n: Any, bits: int) -> acb:
        exact = read_value("w", w, real=False), read_value("n", n)
        if not Fraction(1, MOST_REPLICAS) <= exact[1] <= MOST_REPLICAS:
            raise InputError(f"n must be from {1 / MOST_REPLICAS} to {MOST_REPLICAS}, not {n}")
        return decided(lambda: cls.ball_at(*map(ball_of, exact)), bits)

    @classmethod
    def _imp_(cls, w: Any, n: Any) -> Any:
        if is_precise(w) or is_precise(n):
            return to_mpmath(cls._ball(w, n, wanted_bits()))
        return np.vectorize(lambda x, m: to_complex(cls._ball(x, m, 53)), [complex])(w, n)[()]

    def _eval_evalf(self, prec: int) -> Any:
        return (
            None
            if self.free_symbols
            else from_ball(self._ball(self.args[0], self.args[1], prec), prec)
        )


class SolitonF(Special):
    """SolitonF(θ, p) is f(θ), the minimal form factor of two solitons of sine-Gordon."""

    nargs = 2

    @classmethod
    def eval(cls, theta: Any, p: Any) -> Any:
        """Return the values that SymPy is to simplify at once."""
        return {sympy.S.Zero: sympy.S.Zero, sympy.I * sympy.pi: sympy.S.One}.get(theta)

    @staticmethod
    def _at(p: Any) -> PairFunction:
        return PairFunction(minimal, checked_p(read_value("p", p)))

    @classmethod
    def _imp_(cls, theta: Any, p: Any) -> Any:
        if is_precise(theta):
            return to_mpmath(cls._at(p).ball(read_rapidity(theta), wanted_bits(), "f"))
        return elementwise(
            lambda x, q: cls._at(q).array(np.asarray(x), read_rapidity, "f")[()], theta, p
        )

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        return from_ball(
            self._at(self.args[1]).ball(read_rapidity(self.args[0], prec), prec, "f"), prec
        )
