"""Rapidities held exactly, so that it is decidable whether one lies on a pole."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple, dataclass, replace
from fractions import Fraction
from math import pi

from flint import acb, arb

from symff.domains.field import Field
from symff.domains.precision import real_ball, working_precision

ZERO = Fraction(0)


@dataclass(frozen=True)
class Rapidity:
    """real + i imag + iπ turns. The slacks bound the rounding of a floating-point input."""

    real: Fraction = ZERO
    imag: Fraction = ZERO
    turns: Fraction = ZERO
    real_slack: Fraction = ZERO
    imag_slack: Fraction = ZERO

    def __add__(self, other: Rapidity) -> Rapidity:
        return Rapidity(
            self.real + other.real,
            self.imag + other.imag,
            self.turns + other.turns,
            self.real_slack + other.real_slack,
            self.imag_slack + other.imag_slack,
        )

    def __sub__(self, other: Rapidity) -> Rapidity:
        return self + replace(other, real=-other.real, imag=-other.imag, turns=-other.turns)

    def __truediv__(self, divisor: Fraction | int) -> Rapidity:
        return Rapidity(*(part / divisor for part in astuple(self))) if divisor != 1 else self

    def __bool__(self) -> bool:
        return bool(self.real or self.imag or self.turns)

    def ball(self) -> acb:
        return acb(real_ball(self.real), real_ball(self.imag) + arb.pi() * real_ball(self.turns))

    @property
    def height(self) -> Fraction:
        """Im θ/π, to double precision."""
        return self.turns + Fraction(float(self.imag) / pi)

    def reduced(self, field: Field, indices: Iterable[int]) -> tuple[int, Rapidity]:
        """Find the nearest angle at which a sine with one of these indices could vanish.

        Returns its index, and what remains of the rapidity.
        """
        if not self.imag and not self.turns:
            return 0, self
        height = self.height
        nearest = [round(height * field.base.divisions) * field.step]
        for k in indices if field.free_angles else ():
            nearest.append(2 * field.divisions * round((height + field.angle(k)) / 2) - k)
        shift = min(nearest, key=lambda index: abs(height - field.angle(index)))
        return shift, replace(self, turns=self.turns - field.angle(shift))

    def _resolving_bits(self) -> int:
        return 128 + 2 * (self.imag.denominator * self.turns.denominator).bit_length()

    def smallness(self) -> int:
        """About −log₂|θ|, and 0 for θ = 0 or |θ| > 1."""
        if not self or abs(self.real) > 1:
            return 0
        if not self.imag:  # nothing can cancel
            size = abs(self.real) + abs(self.turns)
            return max(0, size.denominator.bit_length() - size.numerator.bit_length())
        with working_precision(self._resolving_bits()):
            mantissa, exponent = abs(self.ball()).mid().man_exp()
        return max(0, -int(exponent) - int(mantissa).bit_length())

    def is_rounded_zero(self) -> bool:
        """Whether this is zero, or within the rounding of its inputs of zero."""
        if not self or abs(self.real) > self.real_slack:
            return not self
        with working_precision(self._resolving_bits()):
            far = abs(self.ball().imag) > real_ball(self.imag_slack)
        return not far
