"""All that the axioms say about the operators of one sector, gathered for the solvers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from math import lcm
from typing import Any

from symff.axioms.asymptotics import allowed_monomials
from symff.axioms.bound_state_pole import bound_state_relations
from symff.axioms.cyclicity import outer_phase, without_outer_powers
from symff.axioms.higher_poles import higher_pole_relations
from symff.axioms.kinematic_pole import kinematic_relations
from symff.axioms.pairs import pair_functions_of
from symff.axioms.particle_factors import ParticleFactors, particle_factors_of
from symff.axioms.relation import Placement, Relation
from symff.axioms.sector import Sector
from symff.axioms.splitting import splitting
from symff.axioms.states import tally
from symff.domains.flux import flux_of, weighted_angle, with_flux
from symff.scattering.smatrix import SMatrix, State
from symff.symmetric.monomials import Support

MAX_DIVISIONS = 240  # of iπ, once the replicas and the phases of a sector have refined it
MAX_WHOLE_REPLICAS = 32  # past either, the number of replicas or the phase is an unknown


@lru_cache(maxsize=128)
def ansatz_of(smatrix: SMatrix, sector: Sector) -> "Ansatz":
    """Over a larger field than the model's, if the phases of the sector need one."""
    if max(turns.denominator for turns in sector.locality) > MAX_DIVISIONS:
        smatrix = with_free_locality(smatrix, sector.locality)
    return Ansatz(smatrix.refined(refinement(smatrix, sector)), sector)


def with_free_locality(smatrix: SMatrix, locality: Sequence[Fraction]) -> SMatrix:
    """Return the S-matrix over a field in which the least simple of these phases is free."""
    if flux_of(smatrix.field):
        return smatrix
    return smatrix.over(with_flux(smatrix.field, max(locality, key=lambda q: q.denominator)))


def refinement(smatrix: SMatrix, sector: Sector) -> int:
    """Into how many parts to divide each step, so that every residue has its phase in the field."""
    field = smatrix.field
    if not any(sector.locality):
        return 1
    angles = [weighted_angle(field, [(turns, field.order)])[0] for turns in sector.locality]
    for a, anti in enumerate(smatrix.antiparticles):
        left = [Placement(anti, field.divisions), Placement(a, 0)]
        angles.append(outer_phase(sector, left, [], field)[0])
    for f in smatrix.fusions:
        left = [Placement(f.a, f.angle), Placement(f.b, 0)]
        angles.append(outer_phase(sector, left, [Placement(f.c, f.fall)], field)[0])
    return lcm(*((angle * field.base.divisions).denominator for angle in angles))


class Ansatz:
    """The monomials of each state's Q, and the relations between states."""

    def __init__(self, smatrix: SMatrix, sector: Sector) -> None:
        self.smatrix, self.sector = smatrix, sector
        self.pairs = pair_functions_of(smatrix, sector.replicas)
        self.field, self.divisions = self.pairs.field, self.pairs.divisions
        self._supports: dict[State, Support] = {}
        self._relations: dict[tuple[str, int, int], list[Relation]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ansatz_of, (self.smatrix, self.sector)

    @cached_property
    def factors(self) -> ParticleFactors:
        return particle_factors_of(self.pairs)

    def allows(self, state: State) -> bool:
        """Whether the state has one of the sector's charges."""
        return self.smatrix.symmetry.charge(state) in self.sector.charges

    def support(self, state: State) -> Support:
        """The monomials of Q."""
        if state not in self._supports:
            self._supports[state] = allowed_monomials(self.pairs, self.sector, state)
        return self._supports[state]

    def bounds(self, state: State, a: int) -> tuple[int, int]:
        """The lowest and the highest power of z_a in Q."""
        support = self.support(state)
        block = tally(state)[0].index(a)
        return support.lowest[block], support.highest[block]

    def _remembered(
        self, key: tuple[str, int, int], build: Callable[[], Iterable[Relation]]
    ) -> list[Relation]:
        """Relations are told apart by identity, so of two threads' results only one is kept."""
        if key not in self._relations:
            built = [without_outer_powers(self.sector, relation) for relation in build()]
            self._relations.setdefault(key, built)
        return self._relations[key]

    def residues(self, a: int, b: int) -> list[Relation]:
        """The kinematic and bound-state equations, with b at θ and a on either side of it."""

        def build() -> Iterator[Relation]:
            if self.smatrix.antiparticles[b] == a:
                yield from kinematic_relations(self.factors, self.sector, b)
            yield from _bound_states(self.factors, a, b)

        return self._remembered(("residues", a, b), build)

    def higher_poles(self, a: int, b: int) -> list[Relation]:
        """The equations at the other poles of a pair, with b at θ."""
        return self._remembered(("higher poles", a, b), lambda: _higher_poles(self.factors, a, b))

    def splitting(self, c: int) -> Relation | None:
        """Particle c as a string of elementary ones."""
        found = self._remembered(
            ("splitting", c, c), lambda: filter(None, [splitting(self.factors, c)])
        )
        return found[0] if found else None


@lru_cache(maxsize=4096)
def _bound_states(factors: ParticleFactors, a: int, b: int) -> list[Relation]:
    fusions = factors.pairs.smatrix.fusions_of(a, b)
    return [relation for fusion in fusions for relation in bound_state_relations(factors, fusion)]


@lru_cache(maxsize=4096)
def _higher_poles(factors: ParticleFactors, a: int, b: int) -> list[Relation]:
    return higher_pole_relations(factors.pairs, partial(_bound_states, factors), a, b)
