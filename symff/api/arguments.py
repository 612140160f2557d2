"""Checks of what users pass in."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from numbers import Integral, Rational
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from symff.axioms.locality import additive_phases, signs_as_phases
from symff.domains.domain import Reals
from symff.domains.field import Replicas, Variable, count_of
from symff.errors import InputError, LimitError
from symff.io.numbers import read_formula
from symff.io.parameters import read_value
from symff.io.rapidities import MAX_RAPIDITY
from symff.runtime.integers import digits, shown
from symff.scattering.smatrix import SMatrix
from symff.special.double_sine import MOST_REPLICAS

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
    """As doubles: real ones, unless some imaginary part is not zero.

    Rapidities, which alone may be complex, also keep extended precision.
    """
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries; pass the others alone, as `.compressed()`")
    try:
        array = np.asarray(value)
        if array.dtype == object and allow_complex:
            array = array.astype(complex)
        if not (allow_complex and array.dtype in (np.longdouble, np.clongdouble)):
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


def is_symbolic(value: Any) -> bool:
    """Whether this is a SymPy expression with a symbol in it."""
    return bool(getattr(value, "free_symbols", None))


def is_array(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, list | tuple | range)


def rapidity_array(value: Any) -> Any:
    array = finite_array("a rapidity", value, allow_complex=True)
    if np.abs(array).max(initial=0) > MAX_RAPIDITY:
        raise LimitError(f"a rapidity may be at most {MAX_RAPIDITY:,} in size")
    return array


def broadcast(rapidities: Sequence[Any]) -> tuple[Any, tuple[int, ...]]:
    """theta[particle, point], and the shape that the points have together."""
    arrays = [rapidity_array(theta) for theta in rapidities]
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise InputError(f"the shapes {shapes} do not broadcast together") from None
    return np.array(np.broadcast_arrays(*arrays)).reshape(len(arrays), int(np.prod(shape))), shape


def keeping_masks(function: Callable[..., Any], *arrays: Any) -> Any:
    """function(*arrays). Where any of them is masked, nothing is computed and so is the result."""
    if not any(map(np.ma.isMaskedArray, arrays)):
        return function(*arrays)
    theta, shape = broadcast([np.ma.filled(array, 0) for array in arrays])
    masks = (np.broadcast_to(np.ma.getmaskarray(array), shape) for array in arrays)
    kept = ~np.any(list(masks), axis=0)
    values = np.ma.masked_array(np.zeros(shape, dtype=complex), mask=True)
    values[kept] = function(*theta[:, kept.ravel()])
    return values


def labels_of(smatrix: SMatrix, particles: Iterable[int]) -> tuple[str, ...]:
    return tuple(smatrix.labels[a] for a in particles)


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {shown(value)}")
    if int(value) > most:
        raise LimitError(f"{name} = {shown(value)} is past the limit of {most}")
    return int(value)


def read_fraction(name: str, value: Any) -> Fraction:
    """From a number or from text. A float stands for the decimal that it prints as."""
    number = read_formula(str(value)) if isinstance(value, str | float) else value
    number = number.as_expr() if hasattr(number, "as_expr") else number
    if not isinstance(number, Rational) or isinstance(number, bool):
        raise InputError(f'{name} must be a fraction such as "1/3", not {shown(value, 40)}')
    return Fraction(int(number.numerator), int(number.denominator))


def read_replicas(value: Any, name: str = "the number of replicas") -> Replicas:
    """From a real number or a symbol. A float stands for the decimal that it prints as."""
    if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value):
        value = int(value)
    if not isinstance(value, Integral) or isinstance(value, bool):
        value = read_value(
            name, str(value) if isinstance(value, float) and isfinite(value) else value
        )
    replicas = int(value) if isinstance(value, Integral) else Variable("n", value)
    if count_of(replicas) <= 0:
        raise InputError(f"{name} must be positive, not {float(count_of(replicas)):g}")
    if not Fraction(1, MOST_REPLICAS) <= count_of(replicas) <= MOST_REPLICAS:
        raise LimitError(
            f"{name} is past the limit: it must be from {1 / MOST_REPLICAS} to {MOST_REPLICAS}"
        )
    return replicas


def state_of(smatrix: SMatrix, labels: Any) -> tuple[int, ...]:
    """Read a sorted state from one label or from several."""
    are_several = isinstance(labels, Iterable) and not isinstance(labels, str)
    return species_of(smatrix, labels if are_several else [labels])


def read_locality(smatrix: SMatrix, semi_local: Any, locality: Any) -> tuple[Fraction, ...]:
    """γ of every particle, from those that change sign, or from the phases of some."""
    if locality is None:
        return signs_as_phases(smatrix, state_of(smatrix, semi_local))
    if state_of(smatrix, semi_local):
        raise InputError("give `semi_local` or `locality`, not both")
    if not isinstance(locality, Mapping):
        raise InputError('give the locality by particle, as in {1: "1/3"}')
    phases = [read_fraction("a locality phase", value) for value in locality.values()]
    return additive_phases(smatrix, dict(zip(species_of(smatrix, locality), phases, strict=True)))
