"""Pair functions in double precision, with their exponential growth divided out."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from symff.domains.balls import working_precision
from symff.special.products import SineProduct

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

FAR = 1.5  # from this real part on, the series in e^−θ converges quickly
FAR_TERMS = 30
FLAT = 45.0  # from here on the function is constant to double precision
TABLE_DEGREE = 13
CLOSE = 2e-3  # a sine smaller than this has lost too many digits
with working_precision(64):  # log K(w) / w, as a series in w²
    _LOG_KAY = np.array([float(-2 * arb(2 * n).zeta() / (2 * n + 1)) for n in range(33)])


@lru_cache(maxsize=512)
def pair_function(product: SineProduct) -> "ScaledPair":
    return ScaledPair(product)


class ScaledPair:
    """R(θ) e^{−gθ} for Re θ ≥ 0, and R(θ) e^{gθ} for Re θ < 0, where g is the growth of R."""

    def __init__(self, product: SineProduct) -> None:
        self.product = product
        self.width = np.pi / (4 * product.divisions)  # poles are at least four widths away
        period = 2 * product.divisions
        self._sines, self._kays = np.zeros(period, np.int64), np.zeros(period, np.int64)
        for dense, powers in ((self._sines, product.sines), (self._kays, product.k_powers)):
            for k, power in powers:
                dense[k] = power

    def at_real(self, theta: Reals) -> Complexes:
        size = np.minimum(np.abs(theta), FLAT)
        position = size / self.width
        piece = position.astype(np.intp)
        local = 2 * (position - piece) - 1
        real, imaginary = (_horner(table, piece, local) for table in self._tables)
        values: Complexes = real + 1j * np.where(theta < 0, -imaginary, imaginary)
        if self.product.order:
            values *= -np.expm1(-size)
        return values

    def at_complex(self, theta: Complexes) -> Complexes:
        """NaN where the point is too close to a pole or a zero for double precision."""
        left = theta.real < 0
        values: Complexes = self._direct(np.where(left, -theta.conjugate(), theta), CLOSE)
        return np.where(left, values.conjugate(), values)

    def _direct(self, theta: Any, close: float) -> Any:
        far = theta.real >= FAR
        values = np.empty_like(theta)
        values[far], values[~far] = self._far(theta[far]), self._near(theta[~far], close)
        return values

    def _far(self, theta: Any) -> Any:
        """log R as a series in e^−θ. The terms of the K that grow like θ² cancel exactly."""
        period = len(self._sines)
        n, k = np.arange(1, FAR_TERMS + 1)[:, None], np.arange(period)
        weights = -np.exp(-2j * np.pi * (k * n % period) / period) / n
        plain = weights * (self._sines + self._kays * (k / period + 1 / (2j * np.pi * n)))
        linear = weights * self._kays / (2j * np.pi)
        u = np.exp(-theta)
        series = polynomial.polyval(u, plain.sum(1)) + theta * polynomial.polyval(u, linear.sum(1))
        return complex(self.product.phase) * np.exp(u * series)

    def _near(self, theta: Any, close: float) -> Any:
        pi = 4 * np.arctan(theta.real.dtype.type(1))
        period, growth = len(self._sines), self.product.growth
        logarithm = -theta * growth.numerator / growth.denominator
        values = np.full_like(theta, self.product.sign)
        for k in np.flatnonzero((self._sines != 0) | (self._kays != 0)):
            w = (theta / (1j * pi) * (period // 2) + k) / period
            turns = np.rint(w.real).astype(np.int64)
            w = w - turns
            logarithm = logarithm + self._kays[k] * w * polynomial.polyval(w * w, _LOG_KAY)
            flips = turns * self._sines[k] + turns * (turns + 1) // 2 * self._kays[k]
            sine, power = 2 * np.sin(pi * w), self._sines[k] + turns * self._kays[k]
            lost = (np.abs(sine) < close * (1 + np.abs(turns))) & (power != 0)
            values *= np.where(lost, np.nan, 1 - 2 * (flips % 2)) * np.where(lost, 1, sine) ** power
        return values * np.exp(logarithm)

    @cached_property
    def _tables(self) -> tuple[Reals, Reals]:
        """[power, piece]: the function on each piece of the real axis, without its zero at 0."""
        nodes = chebyshev.chebpts1(TABLE_DEGREE + 1)
        pieces = np.arange(int(FLAT / self.width) + 1, dtype=np.longdouble)
        theta = (pieces + (nodes[:, None] + 1) / 2) * self.width
        values = self._direct(theta.astype(np.clongdouble), 0)
        values /= (-np.expm1(-theta)) ** self.product.order
        middle = values[TABLE_DEGREE // 2]
        table = np.linalg.solve(
            np.vander(nodes, increasing=True), (values - middle).astype(complex)
        )
        table[0] += middle.astype(complex)
        return np.ascontiguousarray(table.real), np.ascontiguousarray(table.imag)


def _horner(table: Reals, piece: NDArray[np.intp], local: Reals) -> Reals:
    total: Reals = table[-1].take(piece)
    for row in table[-2::-1]:
        total *= local
        total += row.take(piece)
    return total
