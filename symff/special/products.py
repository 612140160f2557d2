"""Functions of one rapidity, stored as exponents, so that identities become arithmetic.

With w = θ/2πi, ⟨k⟩ stands for 2 sin π(w + k/2N) and K_k for K(w + k/2N). Two rules,
⟨k + 2N⟩ = −⟨k⟩ and K_{k+2N} = −⟨k⟩ K_k, keep every k in 0 … 2N − 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from symff.domains.cyclotomic import Cyclotomic, cyclotomic_field
from symff.domains.domain import T
from symff.domains.table import CyclotomicTable
from symff.special.constants import Constant, Powers, collect, scaled

Factors = Iterable[tuple[int, int]]
Whole = TypeVar("Whole", int, NDArray[np.int64])


def shift_rule(turns: Whole, sine_power: Whole, k_power: Whole) -> tuple[Whole, Whole]:
    """Move whole turns out of a sine and a K, by K(w + 1) = −2 sin(πw) K(w).

    With s(w) = 2 sin πw, it gives (m, n) such that
    s(w + turns)^sine_power K(w + turns)^k_power = (−1)^m s(w)^n K(w)^k_power.
    """
    flips = turns * sine_power + turns * (turns + 1) // 2 * k_power
    return flips, sine_power + turns * k_power


@dataclass(frozen=True)
class SineProduct:
    """sign × ∏ ⟨k⟩^n × ∏ K_k^n, with angles in steps of π/N."""

    divisions: int
    sign: int = 1
    sines: Powers = ()
    k_powers: Powers = ()

    @classmethod
    def of(
        cls, divisions: int, sines: Factors = (), k_powers: Factors = (), sign: int = 1
    ) -> SineProduct:
        """The normal form of a product whose indices are any integers."""
        period = 2 * divisions
        flips = 0
        reduced_kays = []
        reduced_sines = []
        for index, power in sines:
            flips += index // period * power
            reduced_sines.append((index % period, power))
        for index, power in k_powers:
            turns, k = divmod(index, period)
            reduced_kays.append((k, power))
            if turns:
                more_flips, sine_power = shift_rule(turns, 0, power)
                flips += more_flips
                reduced_sines.append((k, sine_power))
        sign = -sign if flips % 2 else sign
        return cls(divisions, sign, collect(reduced_sines), collect(reduced_kays))

    def __mul__(self, other: SineProduct) -> SineProduct:
        sines = collect(self.sines + other.sines)
        k_powers = collect(self.k_powers + other.k_powers)
        return SineProduct(self.divisions, self.sign * other.sign, sines, k_powers)

    def __pow__(self, exponent: int) -> SineProduct:
        sign = self.sign if exponent % 2 else 1
        return SineProduct(
            self.divisions, sign, scaled(self.sines, exponent), scaled(self.k_powers, exponent)
        )

    def __truediv__(self, other: SineProduct) -> SineProduct:
        return self * other**-1

    def shifted(self, angle: int) -> SineProduct:
        """θ → θ + iπ angle/N."""
        sines = ((k + angle, n) for k, n in self.sines)
        return SineProduct.of(
            self.divisions, sines, ((k + angle, n) for k, n in self.k_powers), self.sign
        )

    @cached_property
    def _exponents(self) -> tuple[dict[int, int], dict[int, int]]:
        return dict(self.sines), dict(self.k_powers)

    def order_at(self, angle: int) -> int:
        """`shifted(angle).order`, without the rest of the work."""
        k = -angle % (2 * self.divisions)
        sines, k_powers = self._exponents
        turns = (k + angle) // (2 * self.divisions)
        return shift_rule(turns, sines.get(k, 0), k_powers.get(k, 0))[1]

    def reflected(self) -> SineProduct:
        """θ → −θ."""
        sign = -self.sign if self.degree % 2 else self.sign
        sines = ((-k, n) for k, n in self.sines)
        return SineProduct.of(self.divisions, sines, ((-k, -n) for k, n in self.k_powers), sign)

    def unfolded(self, copies: int) -> SineProduct:
        """A product of sines as a function of θ/copies, by 2 sin nx = ∏_j 2 sin(x + jπ/n)."""
        period = 2 * self.divisions
        sines = ((k + j * period, n) for k, n in self.sines for j in range(copies))
        return SineProduct.of(self.divisions * copies, sines, sign=self.sign)

    def split(self) -> tuple[SineProduct, SineProduct]:
        """The numerator, with the sign, and the denominator of a product of sines."""
        if self.is_polynomial():
            return self, SineProduct(self.divisions)
        above = tuple((k, n) for k, n in self.sines if n > 0)
        below = tuple((k, -n) for k, n in self.sines if n < 0)
        return SineProduct(self.divisions, self.sign, above), SineProduct(self.divisions, 1, below)

    def sines_value(self, one: T, sine: Callable[[int, int], T]) -> T:
        """The sign and the sines, where sine(k, n) is the value of ⟨k⟩^n."""
        value = one if self.sign > 0 else -one
        for k, power in self.sines:
            value = value * sine(k, power)
        return value

    @cached_property
    def expansion(self) -> CyclotomicTable:
        """For a polynomial, the coefficients of z^−degree, z^(2−degree) … z^degree."""
        field = cyclotomic_field(4 * self.divisions)
        quarter = self.divisions
        coefficients = [field(self.sign)]
        for k, power in self.sines:  # ⟨k⟩ = ζ^{k−N} z + ζ^{N−k}/z
            for _ in range(power):
                raised = [field.zero, *(c * field.root(k - quarter) for c in coefficients)]
                lowered = [*(c * field.root(quarter - k) for c in coefficients), field.zero]
                coefficients = [a + b for a, b in zip(raised, lowered, strict=True)]
        return CyclotomicTable.of(field, coefficients)

    @property
    def degree(self) -> int:
        """The number of sines, counted with their powers."""
        return sum(n for _, n in self.sines)

    @property
    def order(self) -> int:
        """The order of the zero at θ = 0; negative at a pole."""
        return self.sines[0][1] if self.sines and self.sines[0][0] == 0 else 0

    def is_polynomial(self) -> bool:
        """Whether this is a Laurent polynomial in z = e^{θ/2}."""
        return not self.k_powers and all(n > 0 for _, n in self.sines)

    def leading(self) -> Constant:
        """The coefficient of ε^order at θ = 0, where ε = −iθ."""
        divisions = self.divisions
        sines = [(min(k, 2 * divisions - k), 2 * n) for k, n in self.sines if k]
        k_powers = []
        for k, n in self.k_powers:
            if k > divisions:  # K(1 − w) = 2 sin(πw) / K(w)
                sines.append((2 * divisions - k, 2 * n))
                k_powers.append((2 * divisions - k, -2 * n))
            elif k == divisions:  # K(1/2) = √2
                sines.append((divisions, n))
            elif k:
                k_powers.append((k, 2 * n))
        return Constant(
            cyclotomic_field(4 * divisions)(self.sign), collect(sines), collect(k_powers)
        )

    @cached_property
    def growth(self) -> Fraction:
        """g in `phase` × e^{gθ}, the behaviour at θ → +∞ when the powers of K sum to zero."""
        drift = Fraction(sum(k * n for k, n in self.k_powers), 2 * self.divisions)
        return (self.degree + drift) / 2

    @cached_property
    def phase_turns(self) -> Fraction:
        """The angle of `phase`, in whole turns."""
        power = Fraction(sum(k * k * n for k, n in self.k_powers), 4 * self.divisions)
        power += sum((k - self.divisions) * n for k, n in self.sines)
        return (power / (4 * self.divisions) + Fraction(self.sign < 0, 2)) % 1

    @property
    def phase(self) -> Cyclotomic:
        """See `growth`."""
        return cyclotomic_field(4 * self.divisions).turn(self.phase_turns)


def s_block(divisions: int, k: int) -> SineProduct:
    """s_α(θ) = sinh ½(θ + iπα) / sinh ½(θ − iπα), with α = k/N."""
    return SineProduct.of(divisions, [(k, 1), (-k, -1)])


def h_block(divisions: int, k: int) -> SineProduct:
    """The minimal solution of h(θ) = −s_α(θ) h(−θ), h(iπ + θ) = h(iπ − θ), up to a constant."""
    return h_blocks(divisions, [(k, 1)])


def h_blocks(divisions: int, blocks: Sequence[tuple[int, int]]) -> SineProduct:
    """∏ h_block(k)^power."""
    k_powers = [(side * k, -side * power) for k, power in blocks for side in (1, -1)]
    return SineProduct.of(divisions, blocks, k_powers)
