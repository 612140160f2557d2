"""The values that a model file may hold, each checked."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from symff.errors import InputError, LimitError
from symff.io.numbers import read_formula
from symff.runtime.integers import shown

MAX_LABEL = 24


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put the place in front of any complaint about it."""
    try:
        yield
    except (InputError, LimitError) as error:
        error.args = (f"{where}: {error}",)
        raise error from None


def text_field(value: Any) -> str:
    try:
        return str(value).strip()
    except ValueError:
        raise InputError(f"{shown(value)} is out of range") from None


def table_field(value: Any, allowed: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table, not {shown(value, 40)}")
    table = {str(key).strip(): entry for key, entry in value.items()}
    if len(table) < len(value):
        raise InputError("two keys differ only in spaces")
    for key in table:
        if allowed is not None and key not in allowed:
            close = get_close_matches(key.lower(), [k.lower() for k in allowed], n=1, cutoff=0.5)
            hint = next((f"did you mean {k!r}? " for k in allowed if [k.lower()] == close), "")
            raise InputError(f"unknown key {key[:40]!r}; {hint}The keys are {', '.join(allowed)}")
    return table


def whole_field(value: Any, least: int) -> int:
    text = text_field(value).removesuffix(".0")
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) >= least):
        raise InputError(f"expected a whole number of at least {least}, not {shown(value, 40)}")
    return int(text)


def fraction_field(value: Any) -> Fraction | None:
    if value is None:
        return None
    number = read_formula(text_field(value))
    if not number.is_Rational or max(abs(number.p), number.q) > 10**12:
        raise InputError(f'expected a simple fraction such as "7/10", not {shown(value, 40)}')
    return Fraction(number.p, number.q)


def label_field(value: Any) -> str:
    label = text_field(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"a name must be text or a whole number, not {shown(value, 40)}")
    if not (0 < len(label) <= MAX_LABEL and label.isprintable()) or {" ", ","} & set(label):
        raise InputError(
            f"{label[:40]!r} is not a name: use 1 to {MAX_LABEL} characters, without space or comma"
        )
    return label


def labels_field(values: Any, known: Collection[str] | None = None) -> tuple[str, ...]:
    if not isinstance(values, list | tuple):
        raise InputError(f'expected a list such as ["1", "2"], not {shown(values, 40)}')
    labels = tuple(map(label_field, values))
    for label in labels:
        if known is not None and label not in known:
            raise InputError(f"unknown particle {label!r}; the particles are {', '.join(known)}")
    return labels
