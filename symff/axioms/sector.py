"""What the equations know of an operator."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symff.domains.field import Replicas, count_of
from symff.scattering.smatrix import SMatrix
from symff.scattering.symmetry import Charge

ZERO = Fraction(0)


@dataclass(frozen=True)
class Sector:
    """Operators of one sector obey the same equations, and form a vector space."""

    charges: tuple[Charge, ...]  # of the states that they can annihilate
    locality: tuple[Fraction, ...]  # γ_a, from 0 to 1: taking a round the operator gives e^{2πiγ}
    spin: Fraction = ZERO
    growth: tuple[Fraction, Fraction] = (ZERO, ZERO)  # y in e^{y|θ_i|}, at +∞ and at −∞
    replicas: Replicas = 1

    @classmethod
    def local(cls, smatrix: SMatrix, growth: Fraction = ZERO) -> Sector:
        """Return the sector of the neutral, local scalars."""
        locality = (ZERO,) * len(smatrix.species)
        return cls((smatrix.symmetry.neutral,), locality, growth=(growth, growth))

    @property
    def is_twist(self) -> bool:
        return self.replicas != 1

    @property
    def copies(self) -> Fraction | int:
        """The value of `replicas`."""
        return count_of(self.replicas)

    @property
    def copies_expression(self) -> Any:
        """The same in SymPy, unless it is a small whole number."""
        return self.replicas if isinstance(self.replicas, int) else self.replicas.value

    @property
    def has_whole_copies(self) -> bool:
        return self.copies.denominator == 1

    def is_local(self, species: int) -> bool:
        """Whether this particle can be taken round the operator with no change."""
        return not self.locality[species] and not self.is_twist
