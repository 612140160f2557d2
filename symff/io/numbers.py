"""Numbers as people type them, read by a small grammar. The text is never executed."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from symff.domains.field import Field
from symff.domains.precision import working_precision
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError
from symff.runtime.integers import shown
from symff.special.constants import Constant
from symff.special.from_sympy import has_infinity, to_constant

MAX_LENGTH = 12_000
MAX_EXPONENT = 10_000  # of a decimal
MAX_POWER = 1_000  # the product of all the powers in a formula
MAX_DEPTH = 30
MAX_ARGUMENT = 10**6  # of a function
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_FUNCTIONS = ("sqrt", "sin", "cos", "tan", "exp", "log")
_TOKEN = re.compile(rf"\s*({DECIMAL}[ij]?|{'|'.join(_FUNCTIONS)}|pi|\*\*|[-+*/^()ij])")


def read_decimal(text: str) -> Fraction:
    """Exactly, from text that matches DECIMAL."""
    exponent = text.lower().partition("e")[2].lstrip("+-")
    if len(text) > MAX_LENGTH or len(exponent) > 9 or int(exponent or 0) > MAX_EXPONENT:
        raise InputError(f"{shown(text)} is out of range: exponents go up to {MAX_EXPONENT:,}")
    return Fraction(Decimal(text))


def read_formula(text: str, stand_ins: dict[Any, Any] | None = None) -> Any:
    """A SymPy number from decimals, i, pi, + − * / ^, brackets and six functions.

    To find the sign of a function's value, SymPy changes mpmath's precision for every thread. So
    given `stand_ins`, each such value becomes a symbol, whose meaning is recorded there.
    """
    value = _Parser(text, stand_ins).whole()
    if has_infinity(value):
        raise InputError(f"{shown(text)} is not finite")
    return value


def _is_moderate(value: Any, stand_ins: Mapping[Any, Any]) -> bool:
    if has_infinity(value):
        return False
    with working_precision(64):
        return not abs(ball_of(value, stand_ins)) > MAX_ARGUMENT


class _Parser:
    """Recursive descent: a sum of products of signed powers of atoms."""

    def __init__(self, text: str, stand_ins: dict[Any, Any] | None) -> None:
        self.stand_ins = stand_ins
        self.text, self.power, self.depth = text, 1, 0
        plain = text.lower().replace("π", "pi").replace("−", "-").replace("·", "*").strip()
        if plain.lstrip("+-") in ("nan", "inf", "infinity", "oo"):
            raise InputError(f"{shown(text)} is not finite")
        if len(plain) > MAX_LENGTH:
            raise self.error(f"it is longer than {MAX_LENGTH:,} characters")
        self.tokens: list[str] = []
        position = 0
        while position < len(plain):
            match = _TOKEN.match(plain, position)
            if not match:
                raise self.error(f"{plain[position:].split()[0][:20]!r} is not understood")
            self.tokens.append("^" if match[1] == "**" else match[1])
            position = match.end()
        self.tokens = ["", *reversed(self.tokens)]

    def error(self, reason: str) -> InputError:
        return InputError(
            f"cannot read {shown(self.text)} as a number: {reason} "
            "(write it like -0.3, 0.2+1.5i, 2i*pi/3 or sqrt(2))"
        )

    def take(self, *wanted: str) -> str:
        """Consume the next token if it is one of these."""
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def whole(self) -> Any:
        value = self.sum()
        if self.tokens[-1]:
            raise self.error(f"{self.tokens[-1][:20]!r} is out of place")
        return value

    def sum(self) -> Any:
        value = self.product()
        while sign := self.take("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self) -> Any:
        value = self.signed()
        while True:
            if self.take("/"):
                self.refuse_joined_unit()
                value /= self.signed()
            elif self.take("*") or self.tokens[-1] in (*_FUNCTIONS, "pi", "i", "j", "("):
                value *= self.signed()
            else:
                return value

    def refuse_joined_unit(self) -> None:
        """In 2/3i, some put the i above the bar and some below."""
        divisor = self.tokens[-2] if self.tokens[-1] in ("+", "-") else self.tokens[-1]
        if re.fullmatch(f"{DECIMAL}[ij]", divisor):
            number, unit = divisor[:-1], divisor[-1]
            raise InputError(
                f"{shown(self.text)} is ambiguous: …/{divisor} can mean (…/{number})*{unit} or "
                f"…/({number}*{unit}), which have opposite signs; write one of these"
            )

    def signed(self) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error("it is nested too deeply")
        sign = self.take("+", "-")
        value = self.atom()
        if self.take("^"):
            exponent = self.signed()
            if exponent.is_Rational:
                self.power *= max(abs(exponent.p), exponent.q)
            if not exponent.is_Rational or self.power > MAX_POWER:
                raise self.error(f"powers must be rational, and at most {MAX_POWER:,} together")
            value **= exponent
        self.depth -= 1
        return -value if sign == "-" else value

    def hidden(self, value: Any) -> Any:
        """With a stand-in for each value of a function that did not simplify."""
        import sympy

        if self.stand_ins is None:
            return value
        symbols = {call: sympy.Symbol(f"_{hash(call)}") for call in value.atoms(sympy.Function)}
        self.stand_ins |= {symbol: call for call, symbol in symbols.items()}
        return value.xreplace(symbols)

    def atom(self) -> Any:
        import sympy

        if name := self.take("pi", "i", "j"):
            return sympy.pi if name == "pi" else sympy.I
        function = self.take(*_FUNCTIONS)
        if self.take("("):
            value = self.sum()
            if not self.take(")"):
                raise self.error("a bracket is not closed")
            if function and not _is_moderate(value, self.stand_ins or {}):
                raise self.error(f"the argument of {function} is too large")
            return self.hidden(getattr(sympy, function)(value)) if function else value
        if function or not re.match(DECIMAL, self.tokens[-1]):
            raise self.error("a number or a bracket is missing")
        digits = self.tokens.pop()
        size = sympy.Rational(read_decimal(digits.rstrip("ij")))
        return size * sympy.I if digits[-1] in "ij" else size


def read_constant(field: Field, value: Any) -> Constant:
    """From a constant, an integer, a fraction, a SymPy number or a formula in text."""
    if isinstance(value, Constant):
        return value.inside(field)
    if isinstance(value, Rational):
        return Constant(field(Fraction(int(value.numerator), int(value.denominator))))
    if isinstance(value, str):
        return to_constant(field, read_formula(value))
    if hasattr(value, "free_symbols"):
        return to_constant(field, value.as_expr())
    raise InputError(
        f"{shown(value, 40)} is not exact: give an integer, a Fraction, a SymPy number or text "
        'like "sqrt(3)/2"'
    )
