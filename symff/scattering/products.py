"""Functions of one rapidity, stored as exponents, so that identities become arithmetic.

With w = θ/2πi, ⟨k⟩ stands for 2 sin π(w + k/2N) and K_k for K(w + k/2N). Two rules,
⟨k + 2N⟩ = −⟨k⟩ and K_{k+2N} = −⟨k⟩ K_k, keep every k in 0 … 2N − 1.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from symff.algebra.cyclotomic import Cyclotomic, cyclotomic_field
from symff.scattering.constants import Constant, Powers, collect, scaled

Factors = Iterable[tuple[int, int]]


@dataclass(frozen=True)
class Product:
    """sign × ∏ ⟨k⟩^n × ∏ K_k^n, with angles in steps of π/N."""

    steps: int
    sign: int = 1
    sines: Powers = ()
    kays: Powers = ()

    @classmethod
    def of(cls, steps: int, sines: Factors = (), kays: Factors = (), sign: int = 1) -> Product:
        """The normal form of a product whose indices are any integers."""
        flips, reduced_sines, reduced_kays = 0, [], []
        for index, power in sines:
            turns, k = divmod(index, 2 * steps)
            flips += turns * power
            reduced_sines.append((k, power))
        for index, power in kays:
            turns, k = divmod(index, 2 * steps)
            flips += turns * (turns + 1) // 2 * power
            reduced_sines.append((k, turns * power))
            reduced_kays.append((k, power))
        sign = -sign if flips % 2 else sign
        return cls(steps, sign, collect(reduced_sines), collect(reduced_kays))

    def __mul__(self, other: Product) -> Product:
        sines, kays = collect(self.sines + other.sines), collect(self.kays + other.kays)
        return Product(self.steps, self.sign * other.sign, sines, kays)

    def __pow__(self, exponent: int) -> Product:
        sign = self.sign if exponent % 2 else 1
        return Product(self.steps, sign, scaled(self.sines, exponent), scaled(self.kays, exponent))

    def __truediv__(self, other: Product) -> Product:
        return self * other**-1

    def shifted(self, angle: int) -> Product:
        """θ → θ + iπ angle/N."""
        sines = ((k + angle, n) for k, n in self.sines)
        return Product.of(self.steps, sines, ((k + angle, n) for k, n in self.kays), self.sign)

    def reflected(self) -> Product:
        """θ → −θ."""
        sign = -self.sign if self.degree % 2 else self.sign
        sines = ((-k, n) for k, n in self.sines)
        return Product.of(self.steps, sines, ((-k, -n) for k, n in self.kays), sign)

    @property
    def degree(self) -> int:
        return sum(n for _, n in self.sines)

    @property
    def order(self) -> int:
        """The order of the zero at θ = 0; negative at a pole."""
        return self.sines[0][1] if self.sines and self.sines[0][0] == 0 else 0

    def is_polynomial(self) -> bool:
        return not self.kays and all(n > 0 for _, n in self.sines)

    def leading(self) -> Constant:
        """The coefficient of ε^order at θ = 0, where ε = −iθ."""
        steps = self.steps
        sines = [(min(k, 2 * steps - k), 2 * n) for k, n in self.sines if k]
        kays = []
        for k, n in self.kays:
            if k > steps:  # K(1 − w) = 2 sin(πw) / K(w)
                sines.append((2 * steps - k, 2 * n))
                kays.append((2 * steps - k, -2 * n))
            elif k == steps:  # K(1/2) = √2
                sines.append((steps, n))
            elif k:
                kays.append((k, 2 * n))
        return Constant(cyclotomic_field(4 * steps)(self.sign), collect(sines), collect(kays))

    @property
    def growth(self) -> Fraction:
        """g in `phase` × e^{gθ}, the behaviour at θ → +∞ when the powers of K sum to zero."""
        drift = Fraction(sum(k * n for k, n in self.kays), 2 * self.steps)
        return (self.degree + drift) / 2

    @property
    def phase(self) -> Cyclotomic:
        """See `growth`."""
        power = Fraction(sum(k * k * n for k, n in self.kays), 4 * self.steps)
        power += sum((k - self.steps) * n for k, n in self.sines)
        if power.denominator != 1:
            raise ArithmeticError("the asymptotic phase is not in the field")
        return cyclotomic_field(4 * self.steps).root(int(power)) * self.sign


def s_block(steps: int, k: int) -> Product:
    """s_α(θ) = sinh ½(θ + iπα) / sinh ½(θ − iπα), with α = k/N."""
    return Product.of(steps, [(k, 1), (-k, -1)])


def h_block(steps: int, k: int) -> Product:
    """The minimal solution of h(θ) = −s_α(θ) h(−θ), h(iπ + θ) = h(iπ − θ), up to a constant."""
    return Product.of(steps, [(k, 1)], [(-k, 1), (k, -1)])
