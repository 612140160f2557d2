"""The value of a coupling or of a free parameter: a real number or a symbol."""

import re
from collections.abc import Mapping
from contextlib import suppress
from numbers import Rational
from typing import Any

from symff.domains.precision import working_precision
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError
from symff.io.numbers import read_formula
from symff.io.rapidities import read_rapidity
from symff.runtime.integers import shown

_NAME = r"[^\W\d_]\w{0,23}"
_NOT_NAMES = ("pi", "π", "i", "j", "nan", "inf", "infinity", "oo")


def is_name(text: str) -> bool:
    return bool(re.fullmatch(_NAME, text)) and text.lower() not in _NOT_NAMES


def read_value(name: str, value: Any, *, real: bool = True, formulas: bool = False) -> Any:
    """Read a value into SymPy. A float stands for its binary value, and a name for a symbol.

    `formulas` admits any SymPy expression in plainly named symbols.
    """
    import sympy

    if isinstance(value, str):
        value = sympy.Symbol(value.strip()) if is_name(value.strip()) else read_formula(value)
    elif hasattr(value, "as_expr"):
        value = value.as_expr()
    elif isinstance(value, Rational) and not isinstance(value, bool):
        value = sympy.Rational(int(value.numerator), int(value.denominator))
    elif hasattr(value, "real") and not isinstance(value, bool) and not getattr(value, "ndim", 0):
        number = read_rapidity(value)
        value = sympy.Rational(number.real) + sympy.I * sympy.Rational(number.imag)
    else:
        raise InputError(f"{name} must be a number or a symbol, not {shown(value, 40)}")
    names = [symbol.name for symbol in value.free_symbols]
    is_plain = all(re.fullmatch(_NAME, own) and not own.startswith("theta") for own in names)
    if names and is_plain and (formulas or value.is_Symbol):
        return value
    if value.free_symbols:
        raise InputError(
            f"{name} must be a number or one plainly named symbol, not {shown(value, 40)}"
        )
    value = value.xreplace({x: sympy.Rational(x) for x in value.atoms(sympy.Float)})
    with working_precision(128):
        ball = ball_of(value)
    if not ball.is_finite() or (real and not ball.imag.contains(0)):
        wanted = "real and finite" if real else "finite"
        raise InputError(f"{name} must be {wanted}, not {shown(value, 40)}")
    return value


def value_text(value: Any) -> str:
    """What `read_value` reads back."""
    from sympy import S

    value = S.One * value
    text = value.name if value.is_Symbol else str(value).replace("I", "i")
    with suppress(InputError):
        if str(read_value("a value", text, real=False)) == str(value):
            return str(text)
    raise InputError(
        f"the value {shown(value, 40)} cannot be written to a file; give it as a decimal"
    )


def substitutions(given: tuple[Any, ...], named: Mapping[str, Any]) -> dict[str, Any]:
    """By name, from the arguments that SymPy's `subs` takes or from keywords."""
    if len(given) == 2:  # subs(old, new)
        given = (given,)
    elif len(given) == 1:  # subs({old: new}) or subs([(old, new)])
        [given] = given
    try:
        pairs = dict(given)
    except (TypeError, ValueError):
        raise InputError('give the values as in subs(B="0.3") or subs({B: 0.3, k: 2})') from None
    return {
        str(key): read_value(str(key), value, real=False)
        for key, value in {**pairs, **named}.items()
    }
