"""The soliton integral, and the functions behind it, to any precision and at many points."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import sin, sqrt
from typing import Any

import numpy as np
from flint import acb, arb

from symff.domains.domain import Array
from symff.domains.precision import SPARE_BITS, working_precision
from symff.errors import LimitError, PoleError, SymffError
from symff.evaluation.precision import bits_for
from symff.evaluation.rapidity import Rapidity
from symff.solitons.contour import Placed
from symff.solitons.integral import Arrangement, Insertion, SolitonIntegral
from symff.solitons.numbers import Floats, Intervals, Numbers

MOST_DIGITS = 100
MOST_BITS = 720  # of a quadrature, whose work grows as their square
MOST_SPREAD, MOST_HEIGHT = 1000, 50  # between the real parts, and between the heights
NUDGE_IN_FLOATS = Fraction(1, 2**80)  # of p, where 1/p is whole and two poles meet
ERROR_ALLOWED = 2e-11  # in the estimate for floats, so that the true error stays below 1e-10
CHUNK = 1024

# A function of p and of some rapidities, with the size of its terms if that is more than its own.
Formula = Callable[[Numbers, Fraction, list[tuple[Array, Fraction]]], tuple[Any, Any]]


def formula_ball(
    formula: Formula, p: Fraction, rapidities: Sequence[Rapidity], bits: int, name: str
) -> acb:
    """Return its value. Where its terms are singular, that is a limit: first in p, then in θ."""
    if bits > bits_for(MOST_DIGITS + 30):
        raise LimitError(f"with solitons that reflect, values have at most {MOST_DIGITS} digits")
    rapidities = _snapped(p, rapidities)
    if (value := _accurate(formula, p, rapidities, bits, 0)) is not None:
        return value
    closeness = _closeness(rapidities)
    for moves in (False, True):
        values = []
        for depth in (bits + closeness + 24, bits + closeness + 32):
            small = Fraction(1, 2**depth)
            nudges = (
                Fraction(sin(sqrt(k + depth))) * small * moves for k in range(len(rapidities))
            )
            moved = [theta + Rapidity(x) for theta, x in zip(rapidities, nudges, strict=True)]
            values.append(
                _accurate(formula, p * (1 + small ** (1 + moves)), moved, bits, 3 * depth)
            )
        far, near = values
        if far is not None and near is not None:
            return _limit(far, near, bits, name)
    raise PoleError(f"{name} is infinite here")


def _closeness(rapidities: Sequence[Rapidity]) -> int:
    """Bound −log₂ of the distance to any pole, all of which have Re θ_i = Re θ_j."""
    gaps = (a - b for a, b in combinations(rapidities, 2))
    sizes = (abs(g.real) or Fraction(1, g.imag.denominator * g.turns.denominator) for g in gaps)
    return max((int(1 / size).bit_length() for size in sizes), default=0)


def _limit(far: acb, near: acb, bits: int, name: str) -> acb:
    with working_precision(bits + SPARE_BITS):
        if abs(far - near) < abs(near) * arb(2) ** -bits:
            return near
        if abs(near) < abs(far) / 4 or near.is_zero():
            return acb(0)
        verdict = "is infinite" if abs(near) > 4 * abs(far) else "has no unique limit"
    raise PoleError(f"{name} {verdict} here")


def _accurate(
    formula: Formula, p: Fraction, rapidities: Sequence[Rapidity], bits: int, extra: int
) -> acb | None:
    """Raise the order of the quadratures until the ball is small. None at a singular point."""
    wanted = bits + 8
    order = wanted + 16 + int(4 / p)  # terms cancel more as p falls
    closeness = _closeness(rapidities)
    while order <= MOST_BITS:
        precision = order + 64 + extra + closeness
        with working_precision(precision), np.errstate(all="ignore"):
            numbers = Intervals(order, precision)
            points = [
                (np.array([replace(t, turns=t.turns - t.height).ball()]), t.height)
                for t in rapidities
            ]
            try:
                value: acb = formula(numbers, p, points)[0][0]
            except ZeroDivisionError:
                return None
            accuracy = value.rel_accuracy_bits()
        if not value.is_finite() or value.is_zero() or accuracy >= wanted:
            return value if value.is_finite() else None
        order += wanted - accuracy + 8 if accuracy > 0 else order
    raise SymffError("this value cannot be told from zero: too many of its digits cancel")


def _snapped(p: Fraction, rapidities: Sequence[Rapidity]) -> list[Rapidity]:
    """Take a difference that is a rounded iπ(j + mp)/2 for the exact one."""
    found = list(rapidities)
    for i, j in combinations(range(len(found)), 2):
        gap = found[i] - found[j]
        for m in range(-40, 41) if gap.imag and abs(gap.real) <= gap.real_slack else ():
            exact = Rapidity(turns=(round(2 * gap.height - m * p) + m * p) / 2)
            if (gap - exact).is_rounded_zero():
                found[j] = found[i] - exact
                break
    return found


def require_near(reals: Any, heights: Any) -> None:
    if np.ptp(reals, axis=0).max() > MOST_SPREAD or np.ptp(heights, axis=0).max() > MOST_HEIGHT:
        raise LimitError(
            f"with solitons that reflect, rapidities may differ by at most {MOST_SPREAD:,} and "
            f"by {MOST_HEIGHT}πi"
        )


def formula_floats(formula: Formula, p: Fraction, theta: Array, rate: float) -> tuple[Array, Array]:
    """Return its values [row, point] at theta[particle, point], and their relative errors.

    Its factors span at most e^{rate × spread}. Poor points are redone in extended precision.
    """
    heights = np.asarray(theta.imag / np.pi, dtype=float)
    require_near(theta.real, heights)
    spreads = np.asarray(np.ptp(theta.real, axis=0), dtype=float)
    patterns, groups = np.unique(heights, axis=1, return_inverse=True)
    values, errors = None, np.full(theta.shape[1], np.inf)
    for numbers in (Floats(np.float64), Floats(np.longdouble)):
        limits = np.finfo(numbers.dtype)
        is_open = ~(errors <= ERROR_ALLOWED) & (rate * spreads < 0.8 * np.log(limits.max))
        for group in np.unique(groups.ravel()[is_open]):
            places = np.flatnonzero(is_open & (groups.ravel() == group))
            places = places[np.argsort(spreads[places])]
            for chunk in np.array_split(places, len(places) // CHUNK + 1):
                reals = theta.real[:, chunk].astype(numbers.dtype)
                points = list(zip(reals, map(Fraction, patterns[:, group]), strict=True))
                with np.errstate(all="ignore"):
                    value, size = map(np.atleast_2d, _in_floats(formula, numbers, p, points))
                    ratio = size.sum(axis=0) / np.abs(value).sum(axis=0)
                    errors[chunk] = ratio * limits.eps * (8 + rate * spreads[chunk] / 4)
                if values is None:
                    values = np.full((len(value), len(errors)), np.nan, dtype=np.clongdouble)
                values[:, chunk] = value
    return np.full((1, len(errors)), np.nan) if values is None else values, errors


def _in_floats(
    formula: Formula, numbers: Numbers, p: Fraction, points: list[tuple[Array, Fraction]]
) -> tuple[Any, Any]:
    try:
        return formula(numbers, p, points)
    except ZeroDivisionError:
        return formula(numbers, p * (1 + NUDGE_IN_FLOATS), points)


def form_factors(
    insertion: Insertion,
    arrangements: Sequence[Arrangement],
    numbers: Numbers,
    p: Fraction,
    points: list[tuple[Array, Fraction]],
) -> tuple[Any, Any]:
    """A `Formula`, once its first two arguments are given: arrangements that differ in s ↔ sb."""
    reals = np.array([x for x, _ in points])
    is_ball = reals.dtype == object
    centre = reals.sum(axis=0) / len(reals) if is_ball else (reals.max(0) + reals.min(0)) / 2
    centre = np.array([x.mid() for x in centre]) if is_ball else centre
    particles = [
        Placed(max(a - 1, 0), x - centre, height)
        for a, (x, height) in zip(arrangements[0], points, strict=True)
    ]
    integral, boost = (
        SolitonIntegral(numbers, p, insertion, particles),
        np.exp(numbers.of(insertion.spin) * centre),
    )
    values, sizes = zip(*map(integral.value, arrangements), strict=True)
    return (
        (values[0] * boost, None)
        if is_ball
        else (np.array(values) * boost, np.array(sizes) * boost)
    )
