"""A consistent diagonal S-matrix, with the masses, fusions and couplings that follow from it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import accumulate, combinations
from typing import Any, NoReturn

from symff.domains.field import Element, Field
from symff.errors import InputError, ModelError
from symff.scattering.amplitudes import Amplitudes, Fusion
from symff.scattering.blocks import AmplitudeBlock, exponents_to_blocks
from symff.scattering.diagnosis import suspected_misprints
from symff.scattering.family import Interval
from symff.scattering.masses import MassConflictError, masses_of
from symff.scattering.poles import unexplained_poles
from symff.scattering.symmetry import Symmetry
from symff.special.constants import Constant

State = tuple[int, ...]  # species, ascending unless said otherwise


@lru_cache(maxsize=64)
def smatrix_of(amplitudes: Amplitudes) -> SMatrix:
    """The checked S-matrix. Compare two with ==: they need not be one object."""
    return SMatrix(amplitudes)


def _heavier(before: float, mass: float) -> float:
    return mass if mass > before else before + 1e-6


class SMatrix:
    """Checks crossing and the bootstrap on construction; the blocks are unitary by their form."""

    def __init__(self, amplitudes: Amplitudes) -> None:
        self.amplitudes = amplitudes
        self._hash = hash(amplitudes)
        self.labels, self.species = amplitudes.labels, amplitudes.species
        self.divisions = amplitudes.divisions
        self.field = amplitudes.field
        self.antiparticles = tuple(self._antiparticle(a) for a in self.species)
        self._fusions: dict[tuple[int, int], dict[int, Fusion]] = {
            (a, b): {} for a in self.species for b in self.species
        }
        for a, b, angle in amplitudes.odd_poles():
            if fusion := next(filter(self._is_listed, amplitudes.bound_states(a, b, angle)), None):
                self._fusions[b, a][angle] = fusion.mirrored()
                self._fusions[a, b][angle] = fusion
        self.fusions = [fusion for pair in self._fusions.values() for fusion in pair.values()]
        self._check_poles()
        self._phases = dict(zip(self.fusions, amplitudes.phases, strict=False))
        try:
            self.masses = masses_of(amplitudes, self.field, self.antiparticles, self.fusions)
        except MassConflictError as error:
            self._reject(str(error))
        self.float_masses = [mass.estimate() for mass in self.masses]
        if self.is_partial:  # past the last true particle of a tower, these only order the work
            self.float_masses = list(accumulate(self.float_masses, _heavier))
        self.symmetry = Symmetry(self.antiparticles, self.fusions)

    def __reduce__(self) -> tuple[Any, ...]:
        return smatrix_of, (replace(self.amplitudes),)  # without its cached tables

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SMatrix) and (self is other or self.amplitudes == other.amplitudes)

    def __hash__(self) -> int:
        return self._hash

    @property
    def is_partial(self) -> bool:
        """Whether its amplitudes are only a part of some theory's."""
        return self.amplitudes.declared.is_partial

    def reflects(self, a: int, b: int) -> bool:
        """Whether the amplitude of this pair is no product of blocks."""
        return False

    def require_diagonal(self, what: str) -> None:
        """Refuse, by name, what needs every amplitude to be a product of blocks."""
        if self.reflects(0, 0):
            raise InputError(f"{what} is not supported where solitons reflect, but only at p = 1/n")

    def _reject(self, reason: str) -> NoReturn:
        raise ModelError("\n".join([*suspected_misprints(self.amplitudes), reason]))

    def _antiparticle(self, a: int) -> int:
        """The one particle whose amplitudes are the crossed ones of a."""
        amplitudes = self.amplitudes
        anti = amplitudes.nearest_antiparticle(a)
        declared = amplitudes.declared
        if not declared.may_be_conjugate(a, anti):
            raise ModelError(f"no particle has the opposite of the `charges` of {self.labels[a]}")
        for b in self.species:
            is_rival = b != anti and declared.may_be_conjugate(a, b)
            if is_rival and amplitudes.table[anti] == amplitudes.table[b]:
                one, other = self.labels[anti], self.labels[b]
                raise ModelError(
                    f"particles {one} and {other} have the same amplitudes, so the bootstrap "
                    f"cannot tell them apart. If they are antiparticles, add the line\n"
                    f'  antiparticles = {{ "{one}" = "{other}" }}\n'
                    "above [S]; if each is its own, say so there, and declare their `masses`"
                )
        for b in self.species:
            if amplitudes.table[anti][b] != amplitudes.crossed(a, b):
                excess = (amplitudes.table[anti][b] / amplitudes.crossed(a, b)).sines
                where = f"at θ = {self.field.angle_text(excess[0][0])}" if excess else "in sign"
                self._reject(
                    f"crossing fails: {amplitudes.name(a, b)} at iπ − θ and "
                    f"{amplitudes.name(anti, b)} at θ differ {where}"
                )
        return anti

    def _crossings(self, a: int, b: int, c: int) -> set[State]:
        """The three legs of a fusion, all incoming, and their antiparticles."""
        legs = tuple(sorted((a, b, self.antiparticles[c])))
        return {legs, self.conjugate(legs)}

    def _is_listed(self, fusion: Fusion) -> bool:
        listed = self.amplitudes.declared.bound_states
        own = self._crossings(fusion.a, fusion.b, fusion.c)
        return listed is None or any(self._crossings(*legs) == own for legs in listed)

    def _check_poles(self) -> None:
        """Every pole needs an explanation, and no pole two."""
        amplitudes, anti = self.amplitudes, self.antiparticles
        for a, b, c in amplitudes.declared.bound_states or ():
            if all(fusion.c != c for fusion in self.fusions_of(a, b)):
                self._reject(
                    f"the bootstrap fails: no pole of odd order of {amplitudes.name(a, b)} gives "
                    f"the declared bound state {self.labels[c]}"
                )
        for fusion in self.fusions:
            if self.divisions - fusion.angle in self._fusions[anti[fusion.a], fusion.b]:
                self._reject(
                    f"the bootstrap fails: {self._pole_name(fusion.a, fusion.b, fusion.angle)} "
                    "has a bound state in both channels; declare `charges` or `bound_states`"
                )
        unexplained = [] if self.is_partial else unexplained_poles(amplitudes, anti, self.fusions)
        for a, b, k in unexplained:
            if amplitudes.poles[a, b, k] % 2:
                self._reject(
                    f"the bootstrap fails: {self._pole_name(a, b, k)} has odd order, but neither "
                    "of its channels holds a listed particle, and no rescattering produces it"
                )
        if unexplained:
            a, b, k = unexplained[0]
            self._reject(
                f"cannot account for {self._pole_name(a, b, k)}, of order "
                f"{amplitudes.poles[a, b, k]}: no rescattering of constituents produces it"
            )

    def _pole_name(self, a: int, b: int, k: int) -> str:
        return f"the pole of {self.amplitudes.name(a, b)} at θ = {self.field.angle_text(k)}"

    @cached_property
    def key(self) -> str:
        """Equal, in any process, for S-matrices that give the same equations."""
        exponents = self.amplitudes.exponents
        fusions = [astuple(fusion) for fusion in self.fusions]
        masses = [mass.to_data() for mass in self.masses]
        # The value of a coupling enters the equations only through the growth of the pairs.
        drifts = (sum(k * p for k, p in entry) for row in exponents for entry in row)
        growth = [self.field.angle(k) for k in drifts if not self.field.is_fixed(k)]
        facts = exponents, self.antiparticles, fusions, self.amplitudes.phases, masses
        return repr([self.field.key, *facts, growth])

    def ordering_sign(self, particles: Sequence[int]) -> int:
        """−1 for each pair of unlike particles with S(0) = −1 that is not in the model's order."""
        swaps = sum(self.amplitudes.has_sign(a, b) for a, b in combinations(particles, 2) if a > b)
        return -1 if swaps % 2 else 1

    def crossing_sign(self, particles: Sequence[int]) -> int:
        """The ordering signs of a state and of its crossed one. The order does not matter."""
        crossed = [self.antiparticles[a] for a in reversed(particles)]
        return self.ordering_sign(particles) * self.ordering_sign(crossed)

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
            self.field,
            exponents,
            set(self._fusions[a, b]),
            crossing_symmetric=self.is_self_conjugate,
        )

    def coupling(self, fusion: Fusion) -> Constant:
        """Γ: its phase times √R, where S ≈ (−1)^r R/ε^{2r+1} and ε = −i(θ − iu)."""
        near_pole = self.amplitudes.table[fusion.a][fusion.b].shifted(fusion.angle)
        r = -near_pole.order // 2
        residue = near_pole.leading() * (-1 if r % 2 else 1)
        return residue.sqrt() * residue.field.i ** self._phases.get(fusion, 0)

    def over(self, field: Field) -> SMatrix:
        """Return the same S-matrix over a larger field."""
        return self if field is self.field else smatrix_of(self.amplitudes.over(field))

    def refined(self, factor: int) -> SMatrix:
        """Return the same S-matrix with each step of angle divided."""
        return self.over(self.field.refined(factor))

    def chamber(self) -> Interval:
        """Return the values of the parameter at which its exact results hold as they stand.

        At either end a block leaves the physical strip, or a coupling vanishes or diverges.
        """
        field, amplitudes = self.field, self.amplitudes
        unit = field.free_angles[0].coefficient
        walls = {(k, 1) for row in amplitudes.exponents for entry in row for k, _ in entry}
        for f in self.fusions:
            walls.add((f.rise, 1))
            walls |= {(f.angle + s * k, 2) for k, _ in amplitudes.blocks(f.a, f.b) for s in (1, -1)}
        ends = []
        for index, spacing in walls:
            fixed, multiple = field.split(index)
            if multiple:
                below = index // (spacing * self.divisions) * spacing
                offset = below - Fraction(fixed, field.base.divisions)
                ends.append(sorted((offset + step) / (multiple * unit) for step in (0, spacing)))
        return max(low for low, _ in ends), min(high for _, high in ends)

    def bulk_energy(self) -> Element | None:
        """U = 1 / (4 Σ p_α sin πα) for the lightest particle; None where that diverges."""
        exponents = self.amplitudes.exponents[self.lightest][self.lightest]
        total = sum((self.field.two_sin(2 * k) * p for k, p in exponents), self.field.zero)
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
