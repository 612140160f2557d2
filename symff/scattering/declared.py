"""What a model may say of itself where its amplitudes cannot tell."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from symff.domains.field import Element


class GivenMass(NamedTuple):
    species: int
    text: str
    value: Element


@dataclass(frozen=True)
class Declared:
    """A charge of whole numbers is conserved exactly, and one with fractions modulo 1."""

    antiparticles: tuple[tuple[int, int], ...] = ()  # in both orders
    charges: tuple[tuple[Fraction, ...], ...] = ()
    bound_states: tuple[tuple[int, int, int], ...] | None = None  # all a b → c, up to crossing
    masses: tuple[GivenMass, ...] = ()
    is_partial: bool = False  # its poles may belong to states that these amplitudes leave out

    def conserves(self, before: tuple[int, ...], after: tuple[int, ...]) -> bool:
        for charge in self.charges:
            change = sum(charge[a] for a in before) - sum(charge[a] for a in after)
            is_cyclic = any(q.denominator > 1 for q in charge)
            if change % 1 if is_cyclic else change:
                return False
        return True

    def may_be_conjugate(self, a: int, b: int) -> bool:
        named = dict(self.antiparticles)
        return named.get(a, b) == b and named.get(b, a) == a and self.conserves((a, b), ())
