"""A consistent diagonal S-matrix, with the masses, fusions and couplings that follow from it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn

from symff.domains.cyclotomic import Cyclotomic, cyclotomic_field
from symff.errors import ModelError
from symff.scattering.amplitudes import Amplitudes, Fusion
from symff.scattering.blocks import AmplitudeBlock, exponents_to_blocks
from symff.scattering.diagnosis import suspected_misprints
from symff.scattering.symmetry import Symmetry
from symff.special.angles import angle_text
from symff.special.constants import Constant

State = tuple[int, ...]  # species, ascending unless said otherwise


@lru_cache(maxsize=64)
def smatrix_of(amplitudes: Amplitudes) -> SMatrix:
    """The checked S-matrix. Compare two with ==: they need not be one object."""
    return SMatrix(amplitudes)


class SMatrix:
    """Checks crossing and the bootstrap on construction; the blocks are unitary by their form."""

    def __init__(self, amplitudes: Amplitudes) -> None:
        self.amplitudes, self._hash = amplitudes, hash(amplitudes)
        self.labels, self.species = amplitudes.labels, amplitudes.species
        self.divisions = amplitudes.divisions
        self.field = cyclotomic_field(4 * self.divisions)
        self.antiparticles = tuple(self._antiparticle(a) for a in self.species)
        self._fusions: dict[tuple[int, int], dict[int, Fusion]] = {
            (a, b): {} for a in self.species for b in self.species
        }
        for a, b, angle in amplitudes.odd_poles():
            if fusion := amplitudes.bound_state(a, b, angle):
                self._fusions[b, a][angle] = fusion.mirrored()
                self._fusions[a, b][angle] = fusion
        self.fusions = [fusion for pair in self._fusions.values() for fusion in pair.values()]
        self._check_odd_poles()
        self._check_even_poles()
        self.masses = self._masses()
        self.float_masses = [float(mass) for mass in self.masses]
        self.symmetry = Symmetry(self.antiparticles, self.fusions)

    def __reduce__(self) -> tuple[Any, ...]:
        return smatrix_of, (Amplitudes(self.labels, self.amplitudes.exponents),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SMatrix) and (self is other or self.amplitudes == other.amplitudes)

    def __hash__(self) -> int:
        return self._hash

    def _reject(self, reason: str) -> NoReturn:
        raise ModelError("\n".join([*suspected_misprints(self.amplitudes), reason]))

    def _antiparticle(self, a: int) -> int:
        amplitudes = self.amplitudes
        for b in self.species[:a]:
            if amplitudes.table[a] == amplitudes.table[b]:
                raise ModelError(
                    f"particles {self.labels[b]} and {self.labels[a]} have the same amplitudes, "
                    "so the bootstrap cannot tell them apart"
                )
        anti = amplitudes.nearest_antiparticle(a)
        for b in self.species:
            if amplitudes.table[anti][b] != amplitudes.crossed(a, b):
                excess = (amplitudes.table[anti][b] / amplitudes.crossed(a, b)).sines
                where = (
                    f"at θ = {angle_text(excess[0][0], self.divisions)}" if excess else "in sign"
                )
                self._reject(
                    f"crossing fails: {amplitudes.name(a, b)} at iπ − θ and "
                    f"{amplitudes.name(anti, b)} at θ differ {where}"
                )
        return anti

    def _check_odd_poles(self) -> None:
        for a, b, k in self.amplitudes.odd_poles():
            direct = k in self._fusions[a, b]
            if direct == (self.divisions - k in self._fusions[self.antiparticles[a], b]):
                self._reject(
                    f"the bootstrap fails: the pole of {self.amplitudes.name(a, b)} at "
                    f"θ = {angle_text(k, self.divisions)} has odd order, but "
                    + ("both of its channels hold" if direct else "neither of its channels holds")
                    + " a bound state among the listed particles"
                )

    def _check_even_poles(self) -> None:
        """A pole of even order must come from the poles of constituents."""
        exponents = self.amplitudes.exponents
        for a, b in self._fusions:
            for k, power in enumerate(exponents[a][b]):
                even = k and power > 0 and power % 2 == 0
                if even and not (self._is_inherited(a, b, k) or self._is_inherited(b, a, k)):
                    self._reject(
                        f"cannot account for the pole of order {power} of "
                        f"{self.amplitudes.name(a, b)} at θ = {angle_text(k, self.divisions)}: "
                        "no rescattering of constituents produces it"
                    )

    def _is_inherited(self, c: int, d: int, k: int) -> bool:
        return any(
            k + shift in self._fusions[part, d]
            for fusion in self.fusions
            if fusion.c == c
            for part, shift in ((fusion.a, fusion.rise), (fusion.b, -fusion.fall))
        )

    def _masses(self) -> list[Cyclotomic]:
        """By the law of sines in each fusion's triangle, in units of the lightest."""
        sine = self.field.two_sin
        ratios = [(a, anti, self.field.one) for a, anti in enumerate(self.antiparticles)]
        for fusion in self.fusions:
            ratio = sine(2 * fusion.angle) / sine(2 * fusion.fall)
            ratios += [(fusion.a, fusion.c, ratio), (fusion.c, fusion.a, ratio.inverse())]
        masses = {0: self.field.one}
        for _ in self.species:
            masses |= {b: masses[a] * r for a, b, r in ratios if a in masses and b not in masses}
        for b in self.species:
            if b not in masses:
                raise ModelError(
                    f"no chain of fusions joins {self.labels[b]} to {self.labels[0]}, "
                    "so their mass ratio does not follow from the S-matrix"
                )
        for a, b, ratio in ratios:
            if masses[a] * ratio != masses[b]:
                self._reject(
                    f"the fusions disagree on the mass ratio of {self.labels[a]} "
                    f"and {self.labels[b]}"
                )
        lightest = masses[0]
        for mass in masses.values():
            if (mass - lightest).sign() < 0:
                lightest = mass
        return [masses[a] / lightest for a in self.species]

    @property
    def lightest(self) -> int:
        return self.masses.index(self.field.one)

    @property
    def by_mass(self) -> list[int]:
        """The species, lightest first."""
        return sorted(self.species, key=self.float_masses.__getitem__)

    def fusions_of(self, a: int, b: int) -> list[Fusion]:
        return list(self._fusions[a, b].values())

    @property
    def is_self_conjugate(self) -> bool:
        """Whether every particle is its own antiparticle."""
        return self.antiparticles == tuple(self.species)

    def blocks(self, a: int, b: int) -> tuple[int, list[AmplitudeBlock]]:
        """S_ab as a sign and blocks: f_α if every particle is its own antiparticle, else s_α."""
        exponents = self.amplitudes.exponents[a][b]
        return exponents_to_blocks(
            exponents, set(self._fusions[a, b]), crossing_symmetric=self.is_self_conjugate
        )

    def pole_order(self, a: int, b: int, k: int) -> int:
        """The order of the form factor's pole at iπk/N: half that of S, more for a bound state."""
        return max(self.amplitudes.exponents[a][b][k], 0) // 2 + (k in self._fusions[a, b])

    def coupling(self, fusion: Fusion, replicas: int = 1) -> Constant:
        """Γ, where S ≈ (−1)^r Γ² / ε^{2r+1} and ε = −i(θ − iu)/replicas."""
        amplitude = self.amplitudes.table[fusion.a][fusion.b].unfolded(replicas)
        near_pole = amplitude.shifted(fusion.angle)
        r = -near_pole.order // 2
        return (near_pole.leading() * (-1 if r % 2 else 1)).sqrt()

    def refined(self, factor: int) -> SMatrix:
        """The same S-matrix with each step of angle divided, and so over a larger field."""
        if factor == 1:
            return self
        gap = (0,) * (factor - 1)
        exponents = tuple(
            tuple(tuple(n for power in entry for n in (power, *gap)) for entry in row)
            for row in self.amplitudes.exponents
        )
        return smatrix_of(Amplitudes(self.labels, exponents))

    def bulk_energy(self) -> Cyclotomic | None:
        """U = 1 / (4 Σ p_α sin πα) for the lightest particle; None where that diverges."""
        exponents = self.amplitudes.exponents[self.lightest][self.lightest]
        total = sum(
            (self.field.two_sin(2 * k) * p for k, p in enumerate(exponents)), self.field.zero
        )
        return Fraction(1, 2) / total if total else None

    def threshold(self, state: Iterable[int]) -> float:
        """The total mass, rounded so that equal sums compare equal. It only orders the work."""
        return round(sum(self.float_masses[a] for a in state), 10)

    def conjugate(self, state: Iterable[int]) -> State:
        """The state of the antiparticles."""
        return tuple(sorted(self.antiparticles[a] for a in state))

    def describe(self, state: Iterable[int]) -> str:
        """A state as messages name it."""
        return "(" + " ".join(self.labels[a] for a in state) + ")"
