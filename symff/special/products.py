"""Functions of one rapidity, stored as exponents, so that identities become arithmetic.

With w = θ/2πi, ⟨k⟩ stands for 2 sin π(w + k/2N) and K_k for K(w + k/2N), where k is the index of an
angle and N that of π. Two rules, ⟨k + 2N⟩ = −⟨k⟩ and K_{k+2N} = −⟨k⟩ K_k, keep 0 ≤ k < 2N.

In a field with any number n of `replicas`, the rapidity is θ/n and K_k is K(nw + nk/2N, n). The
second rule is then K_k = ⟨k⟩ K_{k−2h}, where h is the index of π/n, and keeps −2h < k ≤ 0 apart
from fixed angles.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from math import ceil
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from symff.domains.domain import T
from symff.domains.field import Element, Field
from symff.domains.table import NumberTable
from symff.special.constants import Constant, Powers, collect, scaled
from symff.special.double_sine import require_near

Factors = Iterable[tuple[int, int]]
Whole = TypeVar("Whole", int, NDArray[np.int64])


def shift_rule(turns: Whole, sine_power: Whole, k_power: Whole) -> tuple[Whole, Whole]:
    """Move whole turns out of a sine and a K, by K(w + 1) = −2 sin(πw) K(w).

    With s(w) = 2 sin πw, it gives (m, n) such that
    s(w + turns)^sine_power K(w + turns)^k_power = (−1)^m s(w)^n K(w)^k_power.
    """
    flips = turns * sine_power + turns * (turns + 1) // 2 * k_power
    return flips, sine_power + turns * k_power


def _moved_down(
    field: Field, k_powers: Factors, shifts: Callable[[int], int]
) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """With replicas: take shifts(k) steps down from each K_k. Returns the sines, and the K."""
    sines, moved, step = [], [], 2 * field.half_turn
    for k, power in k_powers:
        count = shifts(k)
        require_near(count)
        moved.append((k - count * step, power))
        sines += [(k - j * step, power) for j in range(count)]
        sines += [(k - j * step, -power) for j in range(count, 0)]
    return sines, moved


def _shifts_to_normal_form(field: Field, k: int) -> int:
    return -((field.split(k)[0] * field.step - k) // (2 * field.half_turn))


@dataclass(frozen=True)
class SineProduct:
    """sign × ∏ ⟨k⟩^n × ∏ K_k^n, with the angles of one field."""

    field: Field
    sign: int = 1
    sines: Powers = ()
    k_powers: Powers = ()

    @classmethod
    def of(
        cls, field: Field, sines: Factors = (), k_powers: Factors = (), sign: int = 1
    ) -> SineProduct:
        """The normal form of a product whose indices are any integers."""
        if field.replicas and k_powers:
            more, moved = _moved_down(field, k_powers, partial(_shifts_to_normal_form, field))
            return replace(cls.of(field, [*sines, *more], sign=sign), k_powers=collect(moved))
        period = field.order // 2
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
        return cls(field, sign, collect(reduced_sines), collect(reduced_kays))

    @property
    def divisions(self) -> int:
        """The index of the angle π."""
        return self.field.divisions

    def __mul__(self, other: SineProduct) -> SineProduct:
        sines = collect(self.sines + other.sines)
        k_powers = collect(self.k_powers + other.k_powers)
        return SineProduct(self.field, self.sign * other.sign, sines, k_powers)

    def __pow__(self, exponent: int) -> SineProduct:
        sign = self.sign if exponent % 2 else 1
        return SineProduct(
            self.field, sign, scaled(self.sines, exponent), scaled(self.k_powers, exponent)
        )

    def __truediv__(self, other: SineProduct) -> SineProduct:
        return self * other**-1

    def shifted(self, angle: int) -> SineProduct:
        """θ → θ + iπ angle/N."""
        sines = ((k + angle, n) for k, n in self.sines)
        return SineProduct.of(
            self.field, sines, ((k + angle, n) for k, n in self.k_powers), self.sign
        )

    @cached_property
    def _exponents(self) -> tuple[dict[int, int], dict[int, int]]:
        return dict(self.sines), dict(self.k_powers)

    def order_at(self, angle: int) -> int:
        """`shifted(angle).order`, without the rest of the work."""
        k = -angle % (2 * self.divisions)
        sines, k_powers = self._exponents
        if self.field.replicas:
            normal = -(angle % (2 * self.field.half_turn))
            return sines.get(k, 0) - (k_powers.get(normal, 0) if angle < 0 else 0)
        turns = (k + angle) // (2 * self.divisions)
        return shift_rule(turns, sines.get(k, 0), k_powers.get(k, 0))[1]

    def reflected(self) -> SineProduct:
        """θ → −θ."""
        sign = -self.sign if self.degree % 2 else self.sign
        sines = ((-k, n) for k, n in self.sines)
        centre = 2 * (self.divisions - self.field.half_turn)  # K(w, n) K(n − 1 − w, n) = 1
        return SineProduct.of(self.field, sines, ((centre - k, -n) for k, n in self.k_powers), sign)

    def regular_at(self, height: Fraction, reach: Fraction | None = None) -> SineProduct:
        """The same function, `merged`, in which no K has a pole or zero near θ = iπ height.

        With replicas that is no normal form: each K(w, n) is moved to |Re 2w + 1 − n| ≤ reach.
        """
        field, n = self.field, self.field.copies
        if not field.replicas:
            return self.merged
        bound = reach or 1 + Fraction(n) / 2

        def shifts(k: int) -> int:
            offset = (height + field.angle(k)) * n + 1 - n
            return max(0, ceil((abs(offset) - bound) / 2)) * (1 if offset > 0 else -1)

        more, moved = _moved_down(field, self.k_powers, shifts)
        sines = SineProduct.of(field, [*self.sines, *more], sign=self.sign).merged
        return replace(sines, k_powers=collect(moved))

    def about(self, angle: int, height: Fraction | None = None) -> SineProduct:
        """`shifted`, with an `order` and a `leading` term that hold at the field's own values.

        Its K are regular at the old θ = iπ height, by default at the angle itself.
        """
        if not self.field.replicas:
            return self.merged.shifted(angle)
        regular = self.regular_at(self.field.angle(angle) if height is None else height)
        sines = replace(regular, k_powers=()).shifted(angle).merged
        return replace(sines, k_powers=tuple((k + angle, n) for k, n in regular.k_powers))

    @cached_property
    def merged(self) -> SineProduct:
        """The same function, with one index for all angles that coincide at the field's values."""
        field = self.field
        if not field.free_angles or field.symbols:
            return self
        first: dict[Fraction, int] = {}

        def index(k: int) -> int:
            angle = field.angle(k)
            if (angle * field.base.divisions).denominator == 1:
                return field.index(angle)
            own = first.setdefault(angle % 2, k)
            return own + field.index(angle - field.angle(own))

        sines, k_powers = ([(index(k), n) for k, n in own] for own in (self.sines, self.k_powers))
        return SineProduct.of(field, sines, k_powers, self.sign)

    @property
    def indices(self) -> list[int]:
        """The angles that occur in it."""
        return sorted({k for k, _ in self.sines + self.k_powers})

    def split(self) -> tuple[SineProduct, SineProduct]:
        """The numerator, with the sign, and the denominator of a product of sines."""
        if self.is_polynomial():
            return self, SineProduct(self.field)
        above = tuple((k, n) for k, n in self.sines if n > 0)
        below = tuple((k, -n) for k, n in self.sines if n < 0)
        return SineProduct(self.field, self.sign, above), SineProduct(self.field, 1, below)

    def sines_value(self, one: T, sine: Callable[[int, int], T]) -> T:
        """The sign and the sines, where sine(k, n) is the value of ⟨k⟩^n."""
        value = one if self.sign > 0 else -one
        for k, power in self.sines:
            value = value * sine(k, power)
        return value

    @cached_property
    def expansion(self) -> NumberTable:
        """For a polynomial, the coefficients of z^−degree, z^(2−degree) … z^degree."""
        field, quarter = self.field, self.divisions
        coefficients = [field(self.sign)]
        for k, power in self.sines:  # ⟨k⟩ = ζ^{k−N} z + ζ^{N−k}/z
            for _ in range(power):
                raised = [field.zero, *(c * field.root(k - quarter) for c in coefficients)]
                lowered = [*(c * field.root(quarter - k) for c in coefficients), field.zero]
                coefficients = [a + b for a, b in zip(raised, lowered, strict=True)]
        return NumberTable.of(field, coefficients)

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
            if self.field.replicas:
                k_powers.append((k, 2 * n))
            elif k > divisions:  # K(1 − w) = 2 sin(πw) / K(w)
                sines.append((2 * divisions - k, 2 * n))
                k_powers.append((2 * divisions - k, -2 * n))
            elif k == divisions:  # K(1/2) = √2
                sines.append((divisions, n))
            elif k:
                k_powers.append((k, 2 * n))
        return Constant(self.field(self.sign), collect(sines), collect(k_powers))

    @cached_property
    def growth(self) -> Fraction:
        """g in `phase` × e^{gθ}, the behaviour at θ → +∞ when the powers of K sum to zero."""
        drift = self.field.angle(sum(k * n for k, n in self.k_powers)) * self.field.copies / 2
        return (self.degree + drift) / 2

    def phase_angle(self, angle: Callable[[int], Any], copies: Any) -> Any:
        """α in `phase` = sign × e^{iπα/2}, in the numbers that `angle` gives for an index."""
        total = sum(angle(k) * (copies * (angle(k) - 2) + 2) * n / 4 for k, n in self.k_powers)
        return total + angle(sum((k - self.divisions) * n for k, n in self.sines))

    @cached_property
    def phase_turns(self) -> Fraction:
        """The angle of `phase`, in whole turns."""
        total = self.phase_angle(self.field.angle, self.field.copies)
        return (Fraction(total) / 4 + Fraction(self.sign < 0, 2)) % 1

    @property
    def phase(self) -> Element:
        """The phase that goes with `growth`, which must lie in the field."""
        field, drift = self.field, sum(k * n for k, n in self.k_powers)
        squares = sum(k * k * n for k, n in self.k_powers)
        index, rest = divmod(squares, 4 * field.half_turn)
        if field.replicas:
            index, rest = divmod(squares + 2 * drift * field.half_turn, 4 * field.half_turn)
            index -= field.index(Fraction(drift, 2 * field.half_turn))
        if rest:
            raise ArithmeticError("the phase at infinity is not in the field")
        index += sum((k - self.divisions) * n for k, n in self.sines)
        return self.field.root(index) * self.sign


def h_blocks(field: Field, blocks: Sequence[tuple[int, int]]) -> SineProduct:
    """∏ h_α^power up to a constant, from the index of each α.

    h_α is the minimal solution of h(θ) = −s_α(θ) h(−θ) and h(iπ + θ) = h(iπ − θ),
    where s_α(θ) = sinh ½(θ + iπα) / sinh ½(θ − iπα).
    """
    k_powers = [(side * k, -side * power) for k, power in blocks for side in (1, -1)]
    return SineProduct.of(field, blocks, k_powers)
