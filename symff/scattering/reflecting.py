"""The S-matrix of sine-Gordon where its solitons reflect.

The species are the soliton, the antisoliton and the breathers in turn. Every amplitude with a
breather in it is a product of blocks. Those of two solitons stand here as their value at θ = 0
alone; `symff.solitons` has the functions.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from symff.domains.field import Element, Field
from symff.scattering.amplitudes import Amplitudes, Fusion
from symff.scattering.smatrix import SMatrix
from symff.scattering.symmetry import Symmetry
from symff.special.constants import Constant

SOLITON, ANTISOLITON = 0, 1  # breather n is the species n + 1


class ReflectingSMatrix(SMatrix):
    """Its field's free angle is p/2. Nothing is searched for: the fusions are known."""

    def __init__(self, amplitudes: Amplitudes, soliton_mass: Element) -> None:
        self.amplitudes, self._hash = amplitudes, hash(amplitudes)
        self.labels, self.species = amplitudes.labels, amplitudes.species
        self.field, self.divisions = amplitudes.field, amplitudes.divisions
        self.antiparticles = (ANTISOLITON, SOLITON, *self.species[2:])
        self._unit, self._phases = self.field.free_angles[0].steps, {}
        self._fusions = {(a, b): {} for a in self.species for b in self.species}
        for fusion in self._known_fusions():
            self._fusions[fusion.b, fusion.a][fusion.angle] = fusion.mirrored()
            self._fusions[fusion.a, fusion.b][fusion.angle] = fusion
        self.fusions = [fusion for pair in self._fusions.values() for fusion in pair.values()]
        ratios = [self.field.two_sin(2 * (a - 1) * self._unit) for a in self.species[2:]]
        self.masses = [soliton_mass, soliton_mass, *(soliton_mass * ratio for ratio in ratios)]
        estimates = [1.0, 1.0, *(ratio.estimate() for ratio in ratios)]
        self.float_masses = [mass / min(estimates) for mass in estimates]
        self.symmetry = Symmetry(self.antiparticles, self.fusions)

    def __reduce__(self) -> tuple[Any, ...]:
        return ReflectingSMatrix, (replace(self.amplitudes), self.masses[SOLITON])

    def _known_fusions(self) -> Iterator[Fusion]:
        unit, half_turn, count = self._unit, self.divisions, len(self.labels) - 2
        for n in range(1, count + 1):
            rest = half_turn // 2 - n * unit
            yield Fusion(SOLITON, ANTISOLITON, n + 1, rest, rest)
            yield from (Fusion(a, n + 1, a, 2 * n * unit, rest) for a in (SOLITON, ANTISOLITON))
            for m in range(1, count + 1 - n):
                yield Fusion(m + 1, n + 1, m + n + 1, n * unit, m * unit)
                yield Fusion(m + n + 1, m + 1, n + 1, m * unit, half_turn - (m + n) * unit)

    def reflects(self, a: int, b: int) -> bool:
        return max(a, b) <= ANTISOLITON

    @property
    def lightest(self) -> int:
        return self.by_mass[0]

    def over(self, field: Field) -> SMatrix:
        if field is self.field:
            return self
        return ReflectingSMatrix(self.amplitudes.over(field), self.masses[SOLITON].inside(field))

    def coupling(self, fusion: Fusion) -> Constant:
        """That of s sb → n is positive. Crossing and charge conjugation each give (−1)ⁿ."""
        a, b, c = fusion.a, fusion.b, fusion.c
        if min(a, b) > ANTISOLITON:
            return super().coupling(fusion)
        [n] = (leg - 1 for leg in (a, b, c) if leg > ANTISOLITON)
        crossed = self.fusions_of(SOLITON, n + 1)[0]
        is_mirrored = (a == ANTISOLITON or b == SOLITON) == (c > ANTISOLITON)
        size = replace(super().coupling(crossed), value=self.field.one)
        return size * (-1 if n % 2 and is_mirrored else 1)

    def bulk_energy(self) -> Element | None:
        """U = M² tan(πp/2)/4, which diverges at an odd p."""
        if self.field.angle(2 * self._unit) % 2 == 1:
            return None
        tangent = self.field.two_sin(2 * self._unit) / self.field.two_cos(2 * self._unit)
        return self.masses[SOLITON] ** 2 * tangent / 4
