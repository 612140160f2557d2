"""The thermodynamic Bethe ansatz:  ε_a = driving term − Σ_b φ_ab ∗ L_b/2π.

L = log(1 + e^−ε) if S_aa(0) = −1, and −log(1 − e^−ε) otherwise. The convolution is a product of
Fourier transforms on an even grid, whose step is halved until the result settles.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial, singledispatch
from math import pi, sqrt
from typing import Any

import numpy as np

from symff.domains.domain import Reals
from symff.errors import SymffError
from symff.observables.driving import Driving
from symff.observables.phase_shifts import PhaseShifts

MARGIN = 36.0  # between the periodic images of that window; the kernel falls as e^−θ
FIRST_STEP = 0.2
MOST_POINTS = 70_000
MOST_NEWTON_STEPS = 100
SETTLED = 1e-13  # in ε, relative to its shift
ROUNDING = 1e-13


@dataclass(frozen=True)
class Solution:
    """`shift[a]` is ε_a less the driving term, on the periodic grid 0, step, 2 step, …"""

    shifts: PhaseShifts
    driving: Driving
    period: float
    shift: Reals
    c_eff: float
    error: float = 0.0

    @property
    def radius(self) -> float:
        return self.driving.radius

    def _interpolated(self, values: Reals) -> Callable[[Reals], Reals]:
        """Return a function of any rapidity, from the Fourier series of values on the grid."""
        from scipy.interpolate import PPoly, splrep

        fine = _refined(values, 8 * len(values))
        places = np.arange(-(len(fine) // 2) - 8, len(fine) // 2 + 9)
        spline = PPoly.from_spline(splrep(places * self.period / len(fine), fine[places], k=5))
        return lambda theta: np.where(np.abs(theta) < self.period / 2, spline(theta), 0)

    def pseudo_energy(self, a: int) -> Callable[[Reals], Reals]:
        shift = self._interpolated(self.shift[a])
        return lambda theta: self.driving(a, theta) + shift(theta)

    def occupation(self, a: int) -> Callable[[Reals], Reals]:
        energy, is_fermion = self.pseudo_energy(a), self.shifts.has_sign(a, a)
        return lambda theta: occupation_and_logarithm(energy(theta), is_fermion)[0]

    @cached_property
    def _dressing(self) -> tuple[Reals, Reals]:
        return _Grid(self.shifts, self.driving, self.period, self.shift.shape[1]).dressing(
            self.shift
        )

    @property
    def densities(self) -> Reals:
        """Each species' particles per unit length, and then the energy per unit length."""
        return self._dressing[1]

    def density(self, a: int, theta: Reals) -> Reals:
        """Return the particles per unit length and rapidity."""
        filled = self.occupation(a)(theta)
        states = self.shifts.masses[a] * np.cosh(theta) + self._interpolated(self._dressing[0][a])(
            theta
        )
        return np.asarray(filled * states / (2 * pi))


def _refined(values: Reals, size: int) -> Reals:
    refined: Reals = np.fft.irfft(np.fft.rfft(values), size) * size / values.shape[-1]
    return refined


class _Grid:
    def __init__(self, shifts: PhaseShifts, driving: Driving, period: float, size: int) -> None:
        self.shifts, self.driving, self.period = shifts, driving, period
        self.size, self.step = size, period / size
        theta = period * np.fft.fftfreq(size)
        self.window = np.abs(theta) <= (period - MARGIN) / 2
        self.energy = np.outer(shifts.masses, np.cosh(theta[self.window]))
        self.source = np.array([driving(a, theta[self.window]) for a in shifts.smatrix.species])
        self.kernel = shifts.transform(2 * pi / period * np.arange(size // 2 + 1, dtype=float))
        self.is_fermion = np.array([shifts.has_sign(a, a) for a in shifts.smatrix.species])[:, None]

    def convolved(self, values: Reals) -> Reals:
        """Convolve values in the window with the kernel, on the whole grid."""
        from scipy.fft import irfft, rfft

        whole = np.zeros((len(values), self.size))
        whole[:, self.window] = values
        waves = rfft(whole) if self.driving.function else rfft(whole).real  # else they are even
        result: Reals = irfft(np.einsum("abk,bk->ak", self.kernel, waves), self.size)
        return result

    def _dressed(self, occupation: Reals, source: Reals, tolerance: float) -> Reals:
        """Return x − source, where x = source + φ ∗ (occupation × x), on the whole grid.

        That linear system is symmetric once scaled by the occupations.
        """
        from scipy.sparse.linalg import LinearOperator, cg

        root = np.sqrt(occupation)
        system = LinearOperator((root.size,) * 2, partial(self._linearised, root), dtype=float)
        scaled = cg(system, (root * source).ravel(), rtol=tolerance, maxiter=2000)[0]
        return self.convolved(root * scaled.reshape(root.shape))

    def dressing(self, shift: Reals) -> tuple[Reals, Reals]:
        """Return what the others add to each 2π × density of states, and the `densities`."""
        energy = self.source + shift[:, self.window]
        occupation, _ = occupation_and_logarithm(energy, self.is_fermion)
        added = self._dressed(occupation, self.energy, SETTLED)
        filled = occupation * (self.energy + added[:, self.window]) * self.step / (2 * pi)
        return added, np.append(filled.sum(axis=1), (filled * self.energy).sum())

    def solve(self, start: Reals) -> Solution | None:
        """Solve the equations on this grid by Newton's method."""
        shift = start[:, self.window]
        previous = np.inf
        for _ in range(MOST_NEWTON_STEPS):
            occupation, logarithm = occupation_and_logarithm(self.source + shift, self.is_fermion)
            whole = -self.convolved(logarithm)
            residual = whole[:, self.window] - shift
            size = np.abs(residual).max() / (1 + np.abs(shift).max())
            if size <= SETTLED or previous / 2 < size < 1000 * SETTLED:  # or only rounding is left
                c_eff = (
                    3
                    * self.driving.radius
                    / pi**2
                    * self.step
                    * float((self.energy * logarithm).sum())
                )
                return Solution(self.shifts, self.driving, self.period, whole, c_eff, size * c_eff)
            if not np.isfinite(size):
                return None
            previous, tolerance = size, min(max(size, 1e-4), 0.01)
            change = residual + self._dressed(occupation, residual, tolerance)[:, self.window]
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


def _no_solution(shifts: PhaseShifts, driving: Driving) -> SymffError:
    if driving.function or any(driving.potentials):
        return SymffError(
            "the TBA equations have no solution that symff can find for this driving term; there "
            "may be none where it is negative for a boson, or low against an attractive kernel"
        )
    radius = driving.radius
    has_bosons = not all(shifts.has_sign(a, a) for a in shifts.smatrix.species)
    cause = "bosonic statistics" if has_bosons else "a kernel as attractive as this one"
    return SymffError(
        f"the TBA equations have no solution that symff can find at R = {radius:g}; with {cause} "
        "there may be none below some radius"
    )


@singledispatch
def solve_tba(shifts: PhaseShifts, driving: Driving, tolerance: float) -> Solution:
    """Its error is the last change of c_eff, which is that of the coarser grid."""
    from scipy.fft import next_fast_len

    radius, period = driving.radius, 2 * driving.edge() + MARGIN
    size = 2 * next_fast_len(int(period / min(FIRST_STEP, 0.7 / sqrt(radius)) / 2), real=True)
    start = np.zeros((len(shifts.masses), size))
    last = None
    while True:
        with np.errstate(all="ignore"):
            found = _Grid(shifts, driving, period, size).solve(start)
        if found is None:
            raise _no_solution(shifts, driving)
        if last is not None:
            error = abs(found.c_eff - last.c_eff) + found.error + ROUNDING * found.c_eff
            if error <= tolerance * found.c_eff or 2 * size > MOST_POINTS:
                return replace(found, error=error)
        last, size = found, 2 * size
        start = _refined(found.shift, size)
