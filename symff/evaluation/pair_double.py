"""Pair functions in double precision, with their exponential growth divided out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import NDArray

from symff.domains.domain import Complexes, Reals
from symff.domains.precision import working_precision
from symff.evaluation.precision import extended
from symff.special.products import SineProduct, shift_rule

FAR = 1.5  # from this real part on, the series in e^−θ converges quickly
FAR_TERMS = 30  # e^(−30 FAR) is below extended precision
FLAT = 45.0  # from here on the function is constant to double precision
DEPTH = 46  # e-folds, by which the errors of a trapezoid rule are to fall
PIECE = 0.15  # the width of each piece of a table, in log(θ + the distance of the nearest pole)
NEAR_AT_ONCE = 512  # points, so that all their factors fit a processor's cache
TABLE_DEGREE = 13  # enough for double precision, with the poles eight half-widths away
_NODES = chebyshev.chebpts1(TABLE_DEGREE + 1)
with working_precision(64):  # log K(w) / w, as a series in w²
    _LOG_KAY = np.array([float(-2 * arb(2 * n).zeta() / (2 * n + 1)) for n in range(33)])


@lru_cache(maxsize=512)
def pair_function(product: SineProduct) -> "ScaledPair":
    product.field.require_numbers()
    return (ReplicaPair if product.field.replicas and product.k_powers else ScaledPair)(product)


class ScaledPair:
    """R(θ) e^{−gθ} for Re θ ≥ 0, and R(θ) e^{gθ} for Re θ < 0, where g is the growth of R."""

    def __init__(self, product: SineProduct) -> None:
        self.product = product = product.regular_at(Fraction(0))
        self._shifted: dict[int, ScaledPair] = {}
        self._flat = FLAT / min(float(product.field.copies), 1)
        self._sines, self._k_powers = (
            np.array([powers.get(k, 0) for k in product.indices], np.int64)
            for powers in (dict(product.sines), dict(product.k_powers))
        )
        turns = [product.field.angle(k) / 2 for k in product.indices]
        self._turns = np.array([extended(turn) for turn in turns], np.longdouble)
        gaps = (abs(turn - round(turn)) for turn in turns if turn)
        # From 0 to the nearest pole or zero, at least.
        self.distance = 2 * np.pi * float(min([Fraction(1, 4), *gaps]))

    def shifted(self, shift: int) -> "ScaledPair":
        """Return the function at θ + i shift, up to a phase. The angle is given by its index."""
        if shift and shift not in self._shifted:
            self._shifted[shift] = pair_function(self.product.shifted(shift))
        return self._shifted[shift] if shift else self

    def at_real(self, theta: Reals) -> Complexes:
        """Evaluate it at real rapidities, from a table of polynomials."""
        size = np.minimum(np.abs(theta), self._flat)
        piece, local = self._locate(size)
        real, imaginary = (_horner(table, piece, local) for table in self._tables)
        values: Complexes = real + 1j * np.where(theta < 0, -imaginary, imaginary)
        if self.product.order:
            values *= -np.expm1(-size)
        return values

    def squared_modulus(self, theta: Reals) -> Reals:
        """|at_real|², for θ ≥ 0, in half the time."""
        size = np.minimum(theta, self._flat)
        values = _horner(self._squared_table, *self._locate(size))
        if self.product.order:
            values *= np.expm1(-size) ** 2
        return values

    def _locate(self, size: Reals) -> tuple[NDArray[np.intp], Reals]:
        """The piece, and the place in it from −1 to 1. Pieces widen with the way to the poles."""
        piece = (np.log1p(size / self.distance) * (1 / PIECE)).astype(np.intp)
        middles, halves = self._pieces
        return piece, (size - middles.take(piece)) / halves.take(piece)

    def logarithm(self, theta: Any) -> tuple[Any, Any]:
        """At complex θ, in the precision of θ, with a bound on its error in units of rounding."""
        left = theta.real < 0
        theta = np.where(left, -theta.conjugate(), theta)
        values = np.empty_like(theta)
        errors = np.empty_like(theta.real)
        for chosen, method in self._regions(theta):
            if chosen.any():
                values[chosen], errors[chosen] = method(theta[chosen])
        return np.where(left, values.conjugate(), values), errors

    def _regions(self, theta: Any) -> Iterator[tuple[Any, Callable[[Any], tuple[Any, Any]]]]:
        """Masks of the points, each with the method for them."""
        yield theta.real >= FAR, self._far
        yield ~(theta.real >= FAR), self._near

    @cached_property
    def _far_series(self) -> tuple[Any, Any]:
        pi = _pi(self._turns)
        n = np.arange(1, FAR_TERMS + 1)[:, None]
        weights = -np.exp(-2j * pi * (self._turns * n % 1)) / n
        plain = weights * (self._sines + self._k_powers * (self._turns + 1 / (2j * pi * n)))
        return plain.sum(1), (weights * self._k_powers / (2j * pi)).sum(1)

    def _far(self, theta: Any) -> tuple[Any, Any]:
        """A series in e^−θ. The terms of the K that grow like θ² cancel exactly."""
        pi = _pi(theta)
        plain, linear = (part.astype(theta.dtype) for part in self._far_series)
        u, size = np.exp(-theta), np.abs(theta)
        series = polynomial.polyval(u, plain) + theta * polynomial.polyval(u, linear)
        phase = 2j * pi * pi.dtype.type(extended(self.product.phase_turns))
        terms = np.abs(self._sines).sum() + np.abs(self._k_powers).sum() * (1 + size / (2 * pi))
        return phase + u * series, 2 * pi + np.abs(u) * terms * (1 + size)

    def _near(self, theta: Any) -> tuple[Any, Any]:
        """Factor by factor, each moved into |Re w| ≤ 1/2."""
        if len(theta) > NEAR_AT_ONCE:
            parts = map(self._near, np.array_split(theta, len(theta) // NEAR_AT_ONCE + 1))
            values, errors = map(np.concatenate, zip(*parts, strict=True))
            return values, errors
        pi = _pi(theta)
        k_powers = self._k_powers[:, None]
        offsets = self._turns.astype(theta.real.dtype)[:, None]
        # On the real axis, x is the same at every point.
        x, y = offsets + (theta.imag / (2 * pi) if theta.imag.any() else 0), -theta.real / 2
        uncertainty = 2 * np.hypot(x.astype(float), y.astype(float) / np.pi) + (offsets != 0)
        turns = np.rint(x).astype(np.int64)
        x = x - turns
        flips, sine_powers = shift_rule(turns, self._sines[:, None], k_powers)
        w, has_k = x + 1j * (y / pi), self._k_powers != 0
        real = np.where(sine_powers, np.sin(pi * x) * (2 * np.cosh(y)), 1)
        imaginary = np.cos(pi * x) * (2 * np.sinh(y))
        sines, terms = np.sqrt(real * real + imaginary * imaginary), np.zeros_like(w)
        np.log(sines, where=sine_powers != 0, out=terms.real)
        np.arctan2(imaginary, real, where=sine_powers != 0, out=terms.imag)
        terms *= sine_powers
        terms[has_k] += k_powers[has_k] * _log_kay(w[has_k])
        slopes = np.abs(sine_powers) * 2 * pi / sines + 2 * np.abs(k_powers)
        start = -theta * pi.dtype.type(extended(self.product.growth))
        signs = flips.sum(axis=0) + (self.product.sign < 0)
        errors = np.abs(start) + (slopes * uncertainty / 2 + np.abs(terms.astype(complex))).sum(
            axis=0
        )
        return start + terms.sum(axis=0) + 1j * pi * (signs % 2), errors

    @cached_property
    def _pieces(self) -> tuple[Reals, Reals]:
        """Give the middles and half widths of the table's pieces."""
        count = int(np.log1p(self._flat / self.distance) / PIECE) + 2
        edges = self.distance * np.expm1(PIECE * np.arange(count + 1))
        return (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2

    @cached_property
    def _samples(self) -> Any:
        """[node, piece]: the function without its zero at 0, in extended precision."""
        middles, halves = (part.astype(np.longdouble) for part in self._pieces)
        theta = middles + _NODES[:, None] * halves
        values = np.exp(self.logarithm(theta.astype(np.clongdouble))[0])
        return values / (-np.expm1(-theta)) ** self.product.order

    @cached_property
    def _tables(self) -> tuple[Reals, Reals]:
        return _polynomials(self._samples.real), _polynomials(self._samples.imag)

    @cached_property
    def _squared_table(self) -> Reals:
        return _polynomials(np.abs(self._samples) ** 2)


class ReplicaPair(ScaledPair):
    """The same with K(w, n): its sines, times one integral for all the K of each strip of θ."""

    def _regions(self, theta: Any) -> Iterator[tuple[Any, Callable[[Any], tuple[Any, Any]]]]:
        width = min(Fraction(1), 1 / Fraction(self.product.field.copies)) / 2
        strips = np.rint(theta.imag / (np.pi * float(width)))
        for strip in np.unique(strips):
            yield strips == strip, _strip(self.product, int(strip) * width).logarithm


@lru_cache(maxsize=512)
def _strip(product: SineProduct, height: Fraction) -> "_Strip":
    return _Strip(product.regular_at(height, Fraction(1)), height)


class _Strip:
    """The trapezoid rule of `special.double_sine`, for θ near iπ height with Re θ ≥ 0."""

    def __init__(self, product: SineProduct, height: Fraction) -> None:
        field, n = product.field, extended(Fraction(product.field.copies))
        self._sines = ScaledPair(replace(product, k_powers=()))
        pi = _pi(n)
        self._phase = 2j * pi * extended(replace(product, sines=(), sign=1).phase_turns)
        self._n, self._height = n, extended(height)
        self._step = pi**2 / (DEPTH * max(n, 1))
        count = int(DEPTH / (n - min(n, 1) / 4) / self._step) + 1
        t = np.arange(-count, count + 1) * self._step + 1j * pi / (2 * max(n, 1))
        self._first = t[0]
        ys = [
            (extended((1 - height - field.angle(k)) * field.copies - 1), p)
            for k, p in product.k_powers
        ]
        kernel = sum(power * np.exp(y * t) for y, power in ys)
        self._weights = kernel * self._step / (4 * t * np.sinh(t) * np.sinh(n * t))

    def logarithm(self, theta: Any) -> tuple[Any, Any]:
        values, errors = self._sines.logarithm(theta)
        y = self._n * (self._height + 1j * theta.astype(np.clongdouble) / _pi(self._n))
        ratio, start = np.exp(y * self._step), np.exp(y * self._first)
        integral = start * polynomial.polyval(ratio, self._weights)
        size = np.abs(self._weights).sum() * np.exp(-y.imag * self._first.imag)
        rounding = len(self._weights) / 4 * np.finfo(np.longdouble).eps / np.finfo(theta.dtype).eps
        return values + self._phase + integral, errors + 2 * np.pi + size * (1 + rounding)


def _log_kay(w: Any) -> Any:
    """For |w| < 0.6. The later terms are so small that doubles serve them in any precision."""
    square = w * w
    rounded = square.astype(complex)
    tail = np.full_like(rounded, _LOG_KAY[-1])
    for coefficient in _LOG_KAY[-2:2:-1]:
        tail *= rounded
        tail += coefficient
    return w * (_LOG_KAY[0] + square * (_LOG_KAY[1] + square * (_LOG_KAY[2] + square * tail)))


def _polynomials(samples: Any) -> Reals:
    """[power, piece] of the polynomials through these values at the nodes."""
    middle = samples[TABLE_DEGREE // 2]
    table = np.linalg.solve(np.vander(_NODES, increasing=True), (samples - middle).astype(float))
    table[0] += middle.astype(float)
    return np.ascontiguousarray(table, dtype=float)


def _pi(like: Any) -> Any:
    """π in the precision of an array."""
    return 4 * np.arctan(like.real.dtype.type(1))


def _horner(table: Reals, piece: NDArray[np.intp], local: Reals) -> Reals:
    total: Reals = table[-1].take(piece)
    for row in table[-2::-1]:
        total *= local
        total += row.take(piece)
    return total
