"""How an operator was asked for, so that it can be derived again at other values."""

from collections.abc import Callable
from typing import Any

# A word, and then the arguments of the call that it stands for. `api/origins.py` lists the words.
Origin = tuple[Any, ...]
UNKNOWN: Origin = ("unknown",)


def with_values(origin: Any, change: Callable[[Any], Any]) -> Any:
    """Return an origin with each of its exact or SymPy numbers changed."""
    if isinstance(origin, tuple):
        return tuple(with_values(part, change) for part in origin)
    return change(origin.as_expr()) if hasattr(origin, "as_expr") else origin
