"""Integers of any length as text and as JSON.

Python refuses to convert more than 4,300 digits, and lifting that limit would change it for the
whole process. FLINT has no such limit.
"""

import json
from typing import Any

from flint import fmpz


def digits(value: int) -> str:
    """The decimal digits of an integer."""
    return str(fmpz(value))


def shown(value: object, width: int = 60) -> str:
    """The start of a user's value, for an error message."""
    try:
        text = repr(value)
    except ValueError:
        return "a number of thousands of digits"
    return text if len(text) <= width else text[: width - 3] + "..."


def dump_json(value: Any, *, compact: bool = True, sort_keys: bool = False) -> str:
    """What `json.dumps` would write."""
    comma, colon = (",", ":") if compact else (", ", ": ")

    def write(item: Any) -> str:
        if isinstance(item, dict):
            entries = sorted(item.items()) if sort_keys else item.items()
            return "{" + comma.join(json.dumps(k) + colon + write(v) for k, v in entries) + "}"
        if isinstance(item, list | tuple):
            return "[" + comma.join(map(write, item)) + "]"
        return digits(item) if type(item) is int else json.dumps(item)

    try:
        return json.dumps(value, separators=(comma, colon), sort_keys=sort_keys)
    except ValueError:
        return write(value)


def load_json(text: str | bytes) -> Any:
    """What `json.loads` would read."""
    try:
        return json.loads(text)
    except ValueError:
        return json.loads(text, parse_int=lambda word: int(fmpz(word)))
