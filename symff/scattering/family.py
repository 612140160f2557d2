"""S-matrices whose angles are linear in a parameter."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import floor, gcd, lcm
from typing import Any

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Field, Variable
from symff.domains.rational_functions import with_free_angle
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.blocks import AmplitudeBlock, blocks_to_exponents
from symff.scattering.declared import Declared

Amplitude = tuple[int, tuple[AmplitudeBlock, ...]]  # a sign and blocks
Interval = tuple[Fraction, Fraction]  # open


@dataclass(frozen=True)
class Family:
    """`amplitudes[a][b]` has angles that are linear in the parameter."""

    parameter: str
    labels: tuple[str, ...]
    amplitudes: tuple[tuple[Amplitude, ...], ...]
    steps: int = 1
    declared: Declared = field(default_factory=Declared)
    interval: Interval | None = None  # below 0, results are continued from above

    @cached_property
    def _angles(self) -> set[tuple[Fraction, Fraction]]:
        entries = {entry for row in self.amplitudes for entry in row}
        return {(block.alpha, block.slope) for _, blocks in entries for block in blocks}

    def divisions_at(self, value: Fraction) -> int:
        angles = (alpha + slope * value for alpha, slope in self._angles)
        return max(2, lcm(self.steps, *(angle.denominator for angle in angles)))

    def _over(self, field: Field, value: Fraction | None) -> Amplitudes:
        def exponents(sign: int, blocks: tuple[AmplitudeBlock, ...]) -> Exponents:
            if value is not None:
                blocks = tuple(
                    AmplitudeBlock(b.kind, b.alpha + b.slope * value, b.power) for b in blocks
                )
            return blocks_to_exponents(field, sign, blocks)

        table = tuple(tuple(exponents(*entry) for entry in row) for row in self.amplitudes)
        return Amplitudes(self.labels, field, table, self.declared)

    def at(self, value: Fraction) -> Amplitudes:
        """Return the amplitudes at a fraction, over a cyclotomic field."""
        return self._over(cyclotomic_field(4 * self.divisions_at(value)), value)

    def near(self, sample: Fraction, value: Any) -> Amplitudes:
        """Return them as functions of the parameter, with their angles ordered as at `sample`.

        `value` is a SymPy number or symbol.
        """
        base = cyclotomic_field(4 * self.divisions_at(Fraction(0)))
        variable = Variable(getattr(value, "name", self.parameter), value)
        return self._over(with_free_angle(base, variable, self._unit, sample), None)

    @cached_property
    def _unit(self) -> Fraction:
        """Every slope is a whole multiple of this."""
        slopes = [slope for _, slope in self._angles]
        return Fraction(gcd(*(s.numerator for s in slopes)), lcm(*(s.denominator for s in slopes)))

    def cell(self, value: Fraction) -> Interval:
        """Return an interval in which no two angles meet, from at most `value` to above it."""
        slopes = {Fraction(0), *(slope for _, slope in self._angles)}
        divisions = self.divisions_at(Fraction(0))
        rates = {abs(a + side * b) * divisions for a in slopes for b in slopes for side in (1, -1)}
        walls = [(floor(value * rate) / rate, 1 / rate) for rate in rates if rate]
        return max(low for low, _ in walls), min(low + width for low, width in walls)
