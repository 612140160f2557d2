"""The thermodynamic Bethe ansatz:  ε_a = m_a R cosh θ − Σ_b φ_ab ∗ L_b/2π.

L = log(1 + e^−ε) if S_aa(0) = −1, and −log(1 − e^−ε) otherwise. The convolution is a product of
Fourier transforms on an even grid, whose step is halved until the result settles.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, singledispatch
from math import acosh, pi, sqrt
from typing import Any

import numpy as np

from symff.errors import SymffError
from symff.evaluation.pair_double import Reals
from symff.observables.phase_shifts import PhaseShifts

DEPTH = 42.0  # e-folds by which L has fallen at the edge of its window
MARGIN = 36.0  # between the periodic images of that window; the kernel falls as e^−θ
FIRST_STEP = 0.2
MOST_POINTS = 70_000
MOST_NEWTON_STEPS = 100
SETTLED = 1e-13  # in ε, relative to its shift
ROUNDING = 1e-13


@dataclass(frozen=True)
class Solution:
    """`shift[a]` is ε_a − m_a R cosh θ on the periodic grid 0, step, 2 step, …"""

    radius: float
    period: float
    shift: Reals
    c_eff: float
    error: float = 0.0

    def shift_of(self, a: int) -> Callable[[Reals], Reals]:
        """As a function of any rapidity, from its Fourier series."""
        from scipy.interpolate import PPoly, splrep

        fine = _refined(self.shift[a], 8 * self.shift.shape[1])
        half = np.arange(-8, len(fine) // 2 + 9)
        spline = PPoly.from_spline(splrep(half * self.period / len(fine), fine[half], k=5))
        return lambda theta: np.where(np.abs(theta) < self.period / 2, spline(np.abs(theta)), 0)


def _refined(values: Reals, size: int) -> Reals:
    refined: Reals = np.fft.irfft(np.fft.rfft(values), size) * size / values.shape[-1]
    return refined


class _Grid:
    def __init__(self, shifts: PhaseShifts, radius: float, period: float, size: int) -> None:
        self.size = size
        self.step = period / size
        self.radius = radius
        self.period = period
        theta = self.step * np.minimum(np.arange(size), size - np.arange(size))
        self.window = theta <= (period - MARGIN) / 2
        self.source = radius * np.outer(shifts.masses, np.cosh(theta[self.window]))
        self.kernel = shifts.transform(2 * pi / period * np.arange(size // 2 + 1, dtype=float))
        self.is_fermion = np.array([shifts.has_sign(a, a) for a in shifts.smatrix.species])[:, None]

    def convolved(self, values: Reals) -> Reals:
        """On the whole grid, of values in the window."""
        from scipy.fft import irfft, rfft

        whole = np.zeros((len(values), self.size))
        whole[:, self.window] = values
        result: Reals = irfft(np.einsum("abk,bk->ak", self.kernel, rfft(whole).real), self.size)
        return result

    def logarithm(self, energy: Reals) -> Reals:
        return occupation_and_logarithm(energy, self.is_fermion)[1]

    def solve(self, start: Reals) -> Solution | None:
        """By Newton's method. Its linear system is symmetric once scaled by the occupations."""
        from scipy.sparse.linalg import LinearOperator, cg

        shift = start[:, self.window]
        shape = self.source.shape
        previous = np.inf
        for _ in range(MOST_NEWTON_STEPS):
            occupation, logarithm = occupation_and_logarithm(self.source + shift, self.is_fermion)
            whole = -self.convolved(logarithm)
            residual = whole[:, self.window] - shift
            size = np.abs(residual).max() / (1 + np.abs(shift).max())
            if size <= SETTLED or previous / 2 < size < 1000 * SETTLED:  # or only rounding is left
                c_eff = 3 / pi**2 * self.step * float((self.source * logarithm).sum())
                return Solution(self.radius, self.period, whole, c_eff, size * c_eff)
            root, previous = np.sqrt(occupation), size
            system = LinearOperator((root.size,) * 2, partial(self._linearised, root), dtype=float)
            scaled = cg(
                system, (root * residual).ravel(), rtol=min(max(size, 1e-4), 0.01), maxiter=2000
            )[0]
            change = residual + self.convolved(root * scaled.reshape(shape))[:, self.window]
            if not np.isfinite(change).all():
                return None
            while not np.all(self.is_fermion | (self.source + shift + change > 0)):
                change /= 2
            shift = shift + change
        return None

    def _linearised(self, root: Reals, vector: Reals) -> Reals:
        values = vector.reshape(root.shape)
        return (values - root * self.convolved(root * values)[:, self.window]).ravel()


def occupation_and_logarithm(energy: Reals, is_fermion: Any) -> tuple[Reals, Reals]:
    """1/(e^ε ± 1), and L."""
    logarithm = np.logaddexp(0, -energy)
    if not np.all(is_fermion):
        with np.errstate(all="ignore"):
            small = energy < 1
            bosonic = np.where(small, -np.log(-np.expm1(-energy)), -np.log1p(-np.exp(-energy)))
            logarithm = np.where(is_fermion, logarithm, bosonic)
    sign = np.where(is_fermion, -1, 1)
    return sign * np.expm1(sign * logarithm), logarithm


def _no_solution(shifts: PhaseShifts, radius: float) -> SymffError:
    has_bosons = not all(shifts.has_sign(a, a) for a in shifts.smatrix.species)
    cause = "bosonic statistics" if has_bosons else "a kernel as attractive as this one"
    return SymffError(
        f"the TBA equations have no solution that symff can find at R = {radius:g}; with {cause} "
        "there may be none below some radius"
    )


@singledispatch
def solve_tba(shifts: PhaseShifts, radius: float, tolerance: float) -> Solution:
    """Its error is the last change of c_eff, which is that of the coarser grid."""
    from scipy.fft import next_fast_len

    period = 2 * acosh(1 + DEPTH / radius) + MARGIN
    size = 2 * next_fast_len(int(period / min(FIRST_STEP, 0.7 / sqrt(radius)) / 2), real=True)
    start = np.zeros((len(shifts.masses), size))
    last = None
    while True:
        found = _Grid(shifts, radius, period, size).solve(start)
        if found is None:
            raise _no_solution(shifts, radius)
        if last is not None:
            error = abs(found.c_eff - last.c_eff) + found.error + ROUNDING * found.c_eff
            if error <= tolerance * found.c_eff or 2 * size > MOST_POINTS:
                return replace(found, error=error)
        last, size = found, 2 * size
        start = _refined(found.shift, size)
