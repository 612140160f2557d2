"""Sine-Gordon in a box: the phase shifts of solitons, and the energy of the ground state."""

from collections import deque
from collections.abc import Sequence
from math import acosh, ceil, cos, pi, sin, sqrt, tan
from typing import Any, NoReturn

import numpy as np

from symff.domains.domain import Array, Reals
from symff.errors import InputError, SymffError
from symff.observables.driving import Driving
from symff.observables.phase_shifts import PhaseShifts, phase_shifts_of
from symff.observables.tba import ROUNDING, SETTLED, Solution, solve_tba
from symff.scattering.reflecting import ANTISOLITON, SOLITON, ReflectingSMatrix
from symff.scattering.smatrix import SMatrix

DEPTH = 40.0  # e-folds, by which the errors of the quadratures are to fall
MOST_POINTS = 20_000
MOST_STEPS = 2_000
MEMORY = 12  # earlier iterates that each new one is mixed from


class SolitonShifts(PhaseShifts):
    """Two more species, `even` and `odd`, are solitons in the eigenchannels S_T ± S_R of a pair.

    The even one has S(0) = −1, and the odd one +1.
    """

    def __init__(self, smatrix: SMatrix) -> None:
        super().__init__(smatrix)
        self.p = float(2 * smatrix.field.angle(smatrix.field.free_angles[0].steps))
        self.even, self.odd = len(self.masses), len(self.masses) + 1
        self.masses = np.append(self.masses, self.masses[:2])

    def _plain(self, a: int, b: int) -> tuple[int, int]:
        return a * (a < self.even), b * (b < self.even)

    def has_sign(self, a: int, b: int) -> bool:
        return not a == b == self.odd and super().has_sign(*self._plain(a, b))

    def is_exclusive(self, a: int) -> bool:
        return True

    def eigenstates(self, particles: tuple[int, ...]) -> list[tuple[int, ...]]:
        if not {SOLITON, ANTISOLITON} <= set(particles):
            return [particles]
        kinds = (self.even, self.odd) if sum(a <= ANTISOLITON for a in particles) == 2 else ()
        return [tuple(a if a > ANTISOLITON else kind for a in particles) for kind in kinds]

    def like_transform(self, t: Reals) -> Reals:
        """Return ∫ dθ e^{itθ} φ_ss/2π = sinh(π(p − 1)t/2) / (2 sinh(πpt/2) cosh(πt/2))."""
        x = np.maximum(pi * np.abs(t), 1e-100)
        ratio = np.expm1(-abs(self.p - 1) * x) / np.expm1(-self.p * x) / (1 + np.exp(-x))
        return np.asarray(np.sign(self.p - 1) * ratio * np.exp(-min(self.p, 1) * x))

    def _like(self, theta: Any) -> tuple[Any, Any]:
        """Return δ and φ of two like solitons."""
        step = 2 * pi / (np.abs(theta).max(initial=0) + DEPTH * max(1, self.p / 2))
        t = np.arange(step / 2, DEPTH / (pi * min(self.p, 1)), step)
        weights = 2 * step * self.like_transform(t)
        each = [(np.sin(t * x) @ (weights / t), np.cos(t * x) @ weights) for x in np.ravel(theta)]
        shift, kernel = np.transpose(each).reshape(2, *np.shape(theta))
        return shift, kernel

    def _of_solitons(self, a: int, theta: Any) -> tuple[Any, Any]:
        shift, kernel = self._like(theta)
        if a < self.even:
            return shift, kernel
        y, slope = np.tanh(theta / (2 * self.p)), tan(pi * (1 / self.p + (a == self.odd)) / 2)
        rise = (1 - y * y) * slope / (self.p * (slope**2 + y * y))
        return shift - 2 * np.arctan(y / slope), kernel - rise

    def shift(self, a: int, b: int, theta: Any) -> Any:
        if self.smatrix.reflects(*self._plain(a, b)):
            return self._of_solitons(a, theta)[0]
        return super().shift(*self._plain(a, b), theta)

    def kernel(self, a: int, b: int, theta: Any) -> Any:
        if self.smatrix.reflects(*self._plain(a, b)):
            return self._of_solitons(a, theta)[1]
        return super().kernel(*self._plain(a, b), theta)

    def _like_continued(self, theta: Array) -> tuple[Array, Array]:
        """Return S_ss and S′/S for 0 < Im θ < 2π/3. Steps of iπp bring θ near the real axis."""
        p, value, slope = self.p, -np.ones_like(theta), np.zeros_like(theta)
        while p < 1 and (is_high := theta.imag > pi * p / 2).any():
            middle, level = theta - 0.5j * pi * p, cos(pi * p / 2)
            above, below = np.cosh(middle) + level, np.cosh(middle) - level
            value = value * np.where(is_high, above / below, 1)
            slope = slope + is_high * np.sinh(middle) * (1 / above - 1 / below)
            theta = theta - 1j * pi * p * is_high
        step = 2 * pi / (np.abs(theta).max() + DEPTH * max(1, p / 2))
        t = np.arange(step / 2, DEPTH / (pi * min(p, 1) - np.abs(theta.imag).max()), step)
        weights, waves = step * self.like_transform(t), np.exp(1j * np.outer(theta, t))
        value = value * np.exp((waves - 1 / waves) @ (weights / t))
        return value, slope + 1j * (waves + 1 / waves) @ weights

    def transfer(
        self, b: int, particles: Sequence[int], thetas: Any, slopes: Reals
    ) -> tuple[Any, Any]:
        """A soliton may also reflect off both of a pair; s and sb then get half the trace each."""
        places = [j for j, a in enumerate(particles) if self.smatrix.reflects(*self._plain(b, a))]
        rest = [j for j in range(len(particles)) if j not in places]
        value, change = super().transfer(
            b, [particles[j] for j in rest], thetas[rest], slopes[rest]
        )
        if not places:
            return value, change
        x, kind = thetas[places] / self.p, particles[places[0]]
        likes, rates = np.swapaxes([self._like_continued(thetas[j]) for j in places], 0, 1)
        crossed, speeds = 1j * pi / self.p - x, slopes[places]
        if kind != b:
            likes, rates = likes / np.sinh(crossed), rates + 1 / (self.p * np.tanh(crossed))
        if kind == b:
            factor, rise = 1, 0
        elif kind < self.even:
            factor = np.sinh(x).prod(axis=0)
            rise = factor * (speeds / np.tanh(x)).sum(axis=0) / self.p
        else:
            reflected = sin(pi / self.p) ** 2 * (-1 if kind == self.even else 1)
            factor = ((np.sinh(x) * np.sinh(crossed[::-1])).sum(axis=0) + reflected) / 2
            rises = np.cosh(x) * np.sinh(crossed[::-1]) - np.cosh(crossed) * np.sinh(x[::-1])
            rise = (speeds * rises).sum(axis=0) / (2 * self.p)
        common = likes.prod(axis=0)
        own, own_change = common * factor, common * (rise + factor * (speeds * rates).sum(axis=0))
        return value * own, change * own + value * own_change

    def continued(self, a: int, b: int, theta: Any) -> tuple[Any, Any]:
        return super().continued(*self._plain(a, b), theta)

    def pole_angles(self, a: int, b: int) -> Reals:
        if not self.smatrix.reflects(*self._plain(a, b)):
            return super().pole_angles(*self._plain(a, b))
        like = self.p * np.arange(1, ceil(1 / self.p))
        if b >= self.even:
            return np.append(like, 1 - like)
        return np.asarray(like if a == b else 1 - like, dtype=float)

    def largest_shift(self, a: int, b: int) -> float:
        if self.smatrix.reflects(*self._plain(a, b)):
            return pi * (1 + abs(1 - 1 / self.p) / 2)
        return super().largest_shift(*self._plain(a, b))


phase_shifts_of.register(ReflectingSMatrix, SolitonShifts)


class _CountingSolution(Solution):
    def pseudo_energy(self, a: int) -> NoReturn:
        raise InputError("where solitons reflect, pseudo-energies and densities are not supported")

    @property
    def densities(self) -> NoReturn:
        self.pseudo_energy(SOLITON)


@solve_tba.register
def _solve(shifts: SolitonShifts, driving: Driving, tolerance: float) -> Solution:
    """The non-linear integral equation, with L on a line above the real axis:

    Z = MR sinh θ − i G ∗ L + i G ∗ L̄,     L = log(1 + e^{iZ}),     E = −(M/π) Im ∫ sinh θ L.
    """
    radius = driving.radius
    # At a large radius, a line near the kernel's pole keeps L from being far larger than E.
    share, size = 0.25 if radius < 10 else 0.45, radius * shifts.masses[SOLITON]
    height = share * pi * min(shifts.p, 1)
    edge = acosh(1 + DEPTH / (size * sin(height)))
    step, last = min(height / 3, (1 / share - 2) * height / 5, 0.5 * sin(height) / sqrt(size)), None
    while True:
        c_eff, residual = _effective_charge(shifts, size, height, edge, step)
        if last is not None:
            error = abs(c_eff - last) + residual + ROUNDING * c_eff
            if error <= tolerance * c_eff or 2 * edge / step > MOST_POINTS:
                return _CountingSolution(shifts, driving, 0, np.zeros(0), c_eff, error)
        last, step = c_eff, step / 1.5


def _effective_charge(
    shifts: SolitonShifts, size: float, height: float, edge: float, step: float
) -> tuple[float, float]:
    """Return c_eff on one grid, and its last change. Anderson's mixing speeds up the iteration."""
    from scipy.fft import fft, fftfreq, ifft, next_fast_len
    from scipy.special import expm1, k1, log1p  # NumPy's lose the digits of a small complex number

    theta = step * np.arange(-ceil(edge / step), ceil(edge / step) + 1) + 1j * height
    count = next_fast_len(len(theta) + ceil(DEPTH * max(1, shifts.p / 2) / step))
    t = 2 * pi * fftfreq(count, step)
    direct = shifts.like_transform(t)
    crossed = direct * np.exp(np.minimum(-2 * height * t, 600))
    source, shift = 1j * size * np.sinh(theta), np.zeros(len(theta), dtype=complex)

    def charge(shift: Array) -> float:
        """The first order in e^source is a Bessel function, which would cancel to nothing here."""
        u = np.exp(source + shift)
        higher = np.where(np.abs(u) < 1e-5, u * u * (u / 3 - 0.5 - u * u / 4), log1p(u) - u)
        rest = np.sinh(theta) * (higher + np.exp(source) * expm1(shift))
        return 6 * size / pi**2 * float(2 * k1(size) + step * rest.sum().imag)

    tried, misses = deque[Array](maxlen=MEMORY), deque[Array](maxlen=MEMORY)
    for _ in range(MOST_STEPS):
        logarithm = log1p(np.exp(source + shift))
        image = ifft(direct * fft(logarithm, count) - crossed * fft(logarithm.conj(), count))
        miss = image[: len(theta)] - shift
        if np.abs(miss).max() < SETTLED * np.abs(logarithm).max() / min(shifts.p, 1):
            return charge(shift + miss), abs(charge(shift + miss) - charge(shift))
        tried.append(shift + miss * min(shifts.p, 0.5))
        misses.append(miss.view(float))
        weights = np.linalg.lstsq(np.diff(misses, axis=0).T, misses[-1], rcond=None)[0]
        shift = tried[-1] - weights @ np.diff(tried, axis=0)
    raise SymffError(f"the non-linear integral equation did not settle at MR = {size:g}")
