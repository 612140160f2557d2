"""Checks of what users pass in."""

from collections.abc import Iterable
from math import isfinite
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from symff.errors import InputError, LimitError
from symff.evaluation.pair_double import Reals
from symff.runtime.integers import digits, shown
from symff.scattering.smatrix import SMatrix

Label = str | int
Kind = TypeVar("Kind")
MAX_POINTS = 100_000


def species_of(smatrix: SMatrix, labels: Iterable[Label]) -> tuple[int, ...]:
    """The position of each label. An integer stands for its digits."""
    found = []
    for label in labels:
        text = digits(int(label)) if isinstance(label, Integral) else label
        if isinstance(label, bool) or not isinstance(text, str) or text not in smatrix.labels:
            known = ", ".join(smatrix.labels)
            raise InputError(f"unknown particle {shown(label, 40)}; the particles are {known}")
        found.append(smatrix.labels.index(text))
    return tuple(found)


def expect(name: str, value: Any, kind: type[Kind]) -> Kind:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of type {kind.__name__}, not {shown(value)}")
    return value


def real_number(
    name: str, value: Any, low: float | None = None, high: float | None = None
) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number, not {shown(value)}") from None
    if not isfinite(number):
        raise InputError(f"{name} must be finite, not {number}")
    if (low is not None and number < low) or (high is not None and number > high):
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {number:g}")
    return number


def finite_array(name: str, value: Any, *, allow_complex: bool = False) -> Any:
    try:
        array = np.asarray(value)
        if array.dtype == object and allow_complex:
            array = array.astype(complex)
        array = array.astype(complex if np.iscomplexobj(array) else float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} must be a number or an array of them, not {shown(value)}"
        ) from None
    if np.iscomplexobj(array) and not array.imag.any():
        array = array.real
    if np.iscomplexobj(array) and not allow_complex:
        raise InputError(f"{name} must be real")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, not {array[~np.isfinite(array)].flat[0]}")
    return array


def sample_points(name: str, value: Any) -> Reals:
    array: Reals = finite_array(name, value)
    if not array.size:
        raise InputError(f"{name} is empty")
    if array.size > MAX_POINTS:
        raise LimitError(f"{name} has {array.size:,} values; the limit is {MAX_POINTS:,}")
    return array


def path_of(path: Any) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected the path of a file, not {shown(path)}")
    return Path(path)
