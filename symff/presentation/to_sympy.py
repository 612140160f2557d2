"""Trees as SymPy expressions, with special functions that evaluate to any precision."""

from collections.abc import Mapping
from typing import Any, ClassVar

import sympy
from sympy.printing.str import StrPrinter

from symff.evaluation.precision import to_mpmath
from symff.io import special_functions as functions
from symff.presentation.tree import Call, Node, Power, Sum, Symbol, Times
from symff.runtime.integers import digits


class _Special(sympy.Function):  # type: ignore[misc]
    """`evalf` calls `_ball`, and `lambdify` calls `_imp_`."""

    _imp_: ClassVar[Any]
    _ball: ClassVar[Any]

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        ball = self._ball(*self.args, bits=prec)
        return sympy.Expr._from_mpmath(to_mpmath(ball, real_if_possible=True, bits=prec), prec)


class K(_Special):
    """K(w) = exp ∫₀^w πu cot(πu) du."""

    _imp_ = staticmethod(functions.kay_value)
    _ball = staticmethod(functions.kay_ball)
    is_kay = True


class h(_Special):
    """h(α, θ), the paper's h_α(θ)."""

    _imp_ = staticmethod(functions.h)
    _ball = staticmethod(functions.h_ball)


class g(_Special):
    """g(α, θ), the paper's g_α(θ)."""

    _imp_ = staticmethod(functions.g)
    _ball = staticmethod(functions.g_ball)


def _pole(alpha: Any, theta: Any) -> Any:
    return (sympy.cos(sympy.pi * alpha) - sympy.cosh(theta)) / (1 + sympy.cos(sympy.pi * alpha))


_FUNCTIONS = {"K": K, "h": h, "g": g, "Pole": _pole}


def to_sympy(node: Node, values: Mapping[Symbol, Any] | None = None) -> Any:
    """`values` replaces symbols, and function names by callables."""
    known: dict[Node, Any] = dict((values or {}).items())

    def convert(node: Node) -> Any:
        if node not in known:
            known[node] = build(node)
        return known[node]

    def build(node: Node) -> Any:
        match node:
            case Symbol(name):
                return {"pi": sympy.pi, "I": sympy.I}.get(name) or sympy.Symbol(name)
            case Sum(terms):
                return sympy.Add(*map(convert, terms))
            case Times(coefficient, factors):
                return sympy.Mul(sympy.Rational(coefficient), *map(convert, factors))
            case Power(base, exponent):
                return convert(base) ** sympy.Rational(exponent)
            case Call(symbol, arguments, indices):
                function = known.get(symbol) or _FUNCTIONS.get(symbol.name)
                function = function or getattr(sympy, symbol.name)
                return function(*map(sympy.Rational, indices), *map(convert, arguments))

    return build(node)


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own refuses integers of more than 4,300 digits."""

    def _print_Rational(self, number: Any) -> str:
        return digits(number.p) if number.q == 1 else f"{digits(number.p)}/{digits(number.q)}"

    _print_Integer = _print_Rational


def sympy_text(expression: Any) -> str:
    """What `str` would give."""
    return str(_Printer().doprint(expression))
