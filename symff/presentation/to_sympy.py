"""Trees as SymPy expressions, with special functions that evaluate to any precision."""

from collections.abc import Mapping
from typing import Any, ClassVar

import mpmath
import sympy

from symff.io import special_functions as functions
from symff.presentation.tree import Call, Node, Power, Sum, Symbol, Times


class _Special(sympy.Function):  # type: ignore[misc]
    """`_imp_` is what both `evalf` and `lambdify` call."""

    _imp_: ClassVar[Any]

    def _eval_evalf(self, prec: int) -> Any:
        if self.free_symbols:
            return None
        with mpmath.workprec(prec):
            return sympy.Expr._from_mpmath(self._imp_(*self.args), prec)


class K(_Special):
    """K(w) = exp ∫₀^w πu cot(πu) du."""

    _imp_ = staticmethod(functions.kay)


class h(_Special):
    """h(α, θ), the paper's h_α(θ)."""

    _imp_ = staticmethod(functions.h)


class g(_Special):
    """g(α, θ), the paper's g_α(θ)."""

    _imp_ = staticmethod(functions.g)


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
