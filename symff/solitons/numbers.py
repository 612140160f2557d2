"""The kinds of number in which the soliton integral is computed. Both live in NumPy arrays."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import log, pi
from typing import Any

import numpy as np
from flint import acb, arb

from symff.domains.domain import Array
from symff.domains.precision import real_ball
from symff.evaluation.precision import extended

POLE_DISTANCE = Fraction(5, 12)  # in height: the trapezoid rule is corrected for nearer poles


class Numbers(ABC):
    """`depth` is the number of e-folds by which the error of each quadrature is to fall."""

    depth: float
    pi: Any
    i: Any

    @abstractmethod
    def of(self, value: Fraction) -> Any: ...

    @abstractmethod
    def whole(self, count: int) -> Array:
        """Return 0, 1, …, count − 1."""

    @abstractmethod
    def transform(self, rows: Array) -> Array:
        """Return the discrete Fourier transform of each row."""

    def blurred(self, values: Any) -> Any:
        """Return values with the error of the quadratures, if these numbers carry errors."""
        return values

    @cached_property
    def step(self) -> Any:
        """Of the trapezoid rule along the contour. It is exact in binary."""
        return self.of(Fraction(int(4096 * 2 * pi**2 * POLE_DISTANCE / (self.depth + 4)), 4096))


@dataclass(frozen=True)
class Floats(Numbers):
    """Double or extended precision."""

    dtype: Any

    def __post_init__(self) -> None:
        one = self.dtype(1)
        depth = -float(np.log(np.finfo(self.dtype).eps))
        vars(self).update(depth=depth, pi=4 * np.arctan(one), i=1j * one)

    def of(self, value: Fraction) -> Any:
        return self.dtype(extended(value))

    def whole(self, count: int) -> Array:
        return np.arange(count).astype(self.dtype)

    def transform(self, rows: Array) -> Array:
        if self.dtype is np.float64:
            return np.fft.fft(rows)
        from scipy.fft import fft  # NumPy's own drops extended precision before its version 2

        return np.asarray(fft(rows))


@dataclass(frozen=True)
class Intervals(Numbers):
    """Balls, while FLINT works at this `precision`. Each quadrature gives `bits`."""

    bits: int
    precision: int

    def __post_init__(self) -> None:
        vars(self).update(depth=(self.bits + 12) * log(2), pi=acb.pi(), i=acb(0, 1))

    def of(self, value: Fraction) -> Any:
        return acb(real_ball(value))

    def whole(self, count: int) -> Array:
        return np.array([acb(k) for k in range(count)], dtype=object)

    def transform(self, rows: Array) -> Array:
        return np.array([acb.dft(row) for row in rows.tolist()], dtype=object)

    def blurred(self, values: Any) -> Any:
        error = arb(0, arb(2) ** -self.bits)
        return values * acb(1 + error, error)
