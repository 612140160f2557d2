"""Trees as SymPy expressions."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import Call, Node, Power, Sum, Symbol, Times, number
from symff.models.couplings import range_of
from symff.models.definition import Definition
from symff.runtime.integers import digits
from symff.special.constants import Constant
from symff.symbolic.functions import K, Kn, Within


def _pole(alpha: Any, theta: Any) -> Any:
    return (sympy.cos(sympy.pi * alpha) - sympy.cosh(theta)) / (1 + sympy.cos(sympy.pi * alpha))


_FUNCTIONS = {"K": K, "Kn": Kn, "Pole": _pole}


def to_sympy(node: Node, values: Mapping[Symbol, Any] | None = None) -> Any:
    """`values` replaces symbols, and function names by callables."""
    known: dict[Node, Any] = dict((values or {}).items())

    def convert(node: Node) -> Any:
        if node not in known:
            known[node] = build(node)
        return known[node]

    def build(node: Node) -> Any:
        match node:
            case Symbol(meaning=meaning) if meaning is not None:
                return meaning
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
                nodes = (
                    number(n) if isinstance(n, Fraction) else n for n in (*indices, *arguments)
                )
                return function(*map(convert, nodes))

    return convert(node)


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own refuses integers of more than 4,300 digits."""

    def _print_Rational(self, number: Any) -> str:
        return digits(number.p) if number.q == 1 else f"{digits(number.p)}/{digits(number.q)}"

    _print_Integer = _print_Rational


def sympy_text(expression: Any) -> str:
    """What `str` would give."""
    return str(_Printer().doprint(expression))


def constant_expression(constant: Constant) -> Any:
    return to_sympy(constant_tree(constant))


def within_range(model: Definition, expression: Any) -> Any:
    """Make an expression refuse the values of its coupling for which the model has another one."""
    interval = range_of(model)
    if interval is None or (model.family and interval == model.family.interval):
        return expression
    return Within(model.coupling, *map(sympy.Rational, interval)) * expression
