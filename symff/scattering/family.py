"""S-matrices whose zeros move with a parameter B.

The equations need no rational angle, only angles that cancel identically. So a real or symbolic B
gets a stand-in: a rational value, a quarter of a step past the collision below it, at which each
angle can be read back as a rational part and a multiple of B. The axioms are built there.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField, cyclotomic_field
from symff.scattering.amplitudes import Amplitudes
from symff.scattering.blocks import AmplitudeBlock, blocks_to_exponents
from symff.scattering.declared import Declared

Amplitude = tuple[int, tuple[AmplitudeBlock, ...]]  # a sign and blocks


class StandIn(NamedTuple):
    """With t = unit × B, the index of a sine stands for k/divisions + jt, in units of π."""

    divisions: int
    unit: Fraction = Fraction(0)
    refinement: int = 1  # 1 if nothing depends on B
    chamber: int = 0  # t × divisions lies between this number and the next

    @property
    def field(self) -> CyclotomicField:
        """That of the rational parts."""
        return cyclotomic_field(4 * self.divisions)

    def split(self, index: int) -> tuple[int, int]:
        """(k, j)."""
        whole, j = divmod(index + self.refinement // 2, self.refinement)
        j -= self.refinement // 2
        return whole - j * self.chamber, j

    def angle(self, index: int) -> tuple[Fraction, Fraction]:
        """α = first + second × B."""
        k, j = self.split(index)
        return Fraction(k, self.divisions), j * self.unit

    def restricted(self, number: Cyclotomic) -> Cyclotomic:
        """A number of the stand-in's field that does not depend on B."""
        numerators, denominator = number.coordinates()
        found = self.field.from_coordinates(numerators[:: self.refinement], denominator)
        if found.inside(number.field) != number:
            raise ArithmeticError("the number depends on the parameter")
        return found


@dataclass(frozen=True)
class Family:
    """`amplitudes[a][b]` has angles that are linear in the parameter."""

    parameter: str
    labels: tuple[str, ...]
    amplitudes: tuple[tuple[Amplitude, ...], ...]
    steps: int = 1
    declared: Declared = field(default_factory=Declared)
    interval: tuple[int, int] | None = None  # open; below 0, results are continued from above

    @property
    def _blocks(self) -> list[AmplitudeBlock]:
        return [block for row in self.amplitudes for _, blocks in row for block in blocks]

    def divisions_at(self, value: Fraction) -> int:
        angles = (block.alpha + block.slope * value for block in self._blocks)
        return max(2, lcm(self.steps, *(angle.denominator for angle in angles)))

    def at(self, value: Fraction, divisions: int) -> Amplitudes:
        def exponents(sign: int, blocks: tuple[AmplitudeBlock, ...]) -> tuple[int, ...]:
            fixed = [AmplitudeBlock(b.kind, b.alpha + b.slope * value, b.power) for b in blocks]
            return blocks_to_exponents(sign, fixed, divisions)

        table = tuple(tuple(exponents(*entry) for entry in row) for row in self.amplitudes)
        return Amplitudes(self.labels, table, self.declared)

    @cached_property
    def first_stand_in(self) -> StandIn:
        """For B just above 0."""
        slopes = {abs(block.slope) for block in self._blocks if block.slope}
        unit = Fraction(gcd(*(s.numerator for s in slopes)), lcm(*(s.denominator for s in slopes)))
        multiples = [int(slope / unit) for slope in slopes]
        divisions = self.divisions_at(Fraction(0)) * lcm(*multiples)
        return StandIn(divisions, unit, 2 ** (2 * max(multiples)).bit_length())

    def standing_in(self, stand_in: StandIn) -> Amplitudes:
        divisions = stand_in.divisions * stand_in.refinement
        t = Fraction(stand_in.chamber * stand_in.refinement + 1, divisions)
        return self.at(t / stand_in.unit, divisions)
