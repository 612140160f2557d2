"""What the equations know of an operator."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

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
    replicas: int = 1

    @classmethod
    def local(cls, smatrix: SMatrix, growth: Fraction = ZERO) -> Sector:
        """That of the neutral, local scalars."""
        locality = (ZERO,) * len(smatrix.species)
        return cls((smatrix.symmetry.neutral,), locality, growth=(growth, growth))

    def is_local(self, species: int) -> bool:
        """Whether this particle can be taken round the operator with no change."""
        return not self.locality[species] and self.replicas == 1
