"""S_ab(θ) = S_ab(0) e^{iδ_ab(θ)} at real rapidities, with δ odd and continuous, and φ = δ′."""

import cmath
from collections.abc import Sequence
from functools import singledispatch
from itertools import product
from typing import Any

import numpy as np

from symff.domains.domain import Reals
from symff.scattering.smatrix import SMatrix


class PhaseShifts:
    """Each block −s_α has δ = −2 arctan(tanh(θ/2)/tan(πα/2))."""

    def __init__(self, smatrix: SMatrix) -> None:
        self.smatrix = smatrix
        smatrix.field.require_numbers()
        self.masses = np.array(smatrix.float_masses)
        self._blocks: dict[tuple[int, int], tuple[Reals, Reals]] = {}
        for a, b in product(smatrix.species, repeat=2):
            blocks = smatrix.amplitudes.blocks(a, b)
            alphas = [float((smatrix.field.angle(k) + 1) % 2 - 1) for k, _ in blocks]
            self._blocks[a, b] = np.array(alphas), np.array([p for _, p in blocks], dtype=float)

    def has_sign(self, a: int, b: int) -> bool:
        """Whether S_ab(0) = −1. For a = b the particle then counts as a fermion."""
        return self.smatrix.amplitudes.has_sign(a, b)

    def is_exclusive(self, a: int) -> bool:
        """Whether two such particles cannot share a quantum number."""
        return self.has_sign(a, a)

    def eigenstates(self, particles: tuple[int, ...]) -> list[tuple[int, ...]]:
        """Return the species that diagonalise the scattering of these particles."""
        return [particles]

    def shift(self, a: int, b: int, theta: Any) -> Any:
        alphas, powers = self._blocks[a, b]
        slopes = np.tanh(np.asarray(theta)[..., None] / 2) / np.tan(np.pi * alphas / 2)
        return -2 * (powers * np.arctan(slopes)).sum(axis=-1)

    def kernel(self, a: int, b: int, theta: Any) -> Any:
        alphas, powers = self._blocks[a, b]
        below = np.sinh(np.asarray(theta)[..., None] / 2) ** 2 + np.sin(np.pi * alphas / 2) ** 2
        return -(powers * np.sin(np.pi * alphas) / (2 * below)).sum(axis=-1)

    def transfer(
        self, b: int, particles: Sequence[int], thetas: Any, slopes: Reals
    ) -> tuple[Any, Any]:
        """Return the amplitude for b to pass every particle, and its derivative along `slopes`."""
        value, change = 1, 0
        for a, theta, slope in zip(particles, thetas, slopes, strict=True):
            amplitude, logarithmic = self.continued(b, a, theta)
            value, change = value * amplitude, change + slope * logarithmic
        return value, value * change

    def continued(self, a: int, b: int, theta: Any) -> tuple[Any, Any]:
        """Return S and S′/S at complex rapidities."""
        x, slope = np.exp(theta), 0j
        value = -1 + 0j if self.has_sign(a, b) else 1 + 0j
        for alpha, power in zip(*(column.tolist() for column in self._blocks[a, b]), strict=True):
            phase = cmath.exp(1j * np.pi * alpha)
            above, below = 1 - x * phase, x - phase
            inverse = 1 / (above * below)
            block = (above if power > 0 else below) ** 2 * inverse
            for _ in range(int(abs(power))):
                value = value * block
            slope = slope + power * (phase**2 - 1) * inverse
        return value, slope * x

    def pole_angles(self, a: int, b: int) -> Reals:
        """Return Im θ/π of the poles of S between 0 and iπ."""
        alphas, powers = self._blocks[a, b]
        return np.abs(alphas[alphas * powers > 0])

    def largest_shift(self, a: int, b: int) -> float:
        """Return a bound on |δ|."""
        alphas, powers = self._blocks[a, b]
        return float(np.pi * np.abs(powers) @ (1 - np.abs(alphas)))

    def sharpest_angle(self, a: int, b: int) -> float:
        """The distance of the kernel's nearest pole from the real axis."""
        return float(np.pi * np.abs(self._blocks[a, b][0]).min(initial=1))

    def transform(self, frequencies: Reals) -> Reals:
        """∫ dθ e^{ikθ} φ_ab/2π, as [a, b, k]. A block gives −sinh((1 − α)πk)/sinh(πk)."""
        x = np.maximum(np.pi * frequencies, 1e-100)
        size = len(self.masses)
        ratios: dict[float, Reals] = {}
        result = np.zeros((size, size, len(x)))
        for (a, b), (alphas, powers) in self._blocks.items():
            for alpha, power in zip(alphas, powers, strict=True):
                if alpha not in ratios:
                    ratio = (
                        np.exp(-abs(alpha) * x)
                        * np.expm1(-2 * (1 - abs(alpha)) * x)
                        / np.expm1(-2 * x)
                    )
                    ratios[alpha] = np.sign(alpha) * ratio
                result[a, b] -= power * ratios[alpha]
        return result


@singledispatch
def phase_shifts_of(smatrix: SMatrix) -> PhaseShifts:
    return PhaseShifts(smatrix)
