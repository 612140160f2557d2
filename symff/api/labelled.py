"""Dictionaries keyed by particles, in which an integer stands for its digits."""

from numbers import Integral
from typing import Any, TypeVar

from symff.runtime.integers import digits

Key = TypeVar("Key")
Item = TypeVar("Item")


class ByLabel(dict[Key, Item]):
    """`masses[2]` is `masses["2"]`, and `terms[1, 1]` is `terms["1", "1"]`."""

    def _key(self, key: Any) -> Any:
        if isinstance(key, tuple):
            return tuple(digits(int(k)) if isinstance(k, Integral) else k for k in key)
        label = digits(int(key)) if isinstance(key, Integral) else key
        return label if super().__contains__(label) else (label,)

    def __missing__(self, key: Any) -> Item:
        if not super().__contains__(self._key(key)):
            raise KeyError(key)
        return super().__getitem__(self._key(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._key(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._key(key), default)
