"""The kinematic pole, equation (2.17), with a phase for a semi-local particle.

    F_{ā a …}(θ + iπ + iε, θ, θ_1, …) ≈ (1 − e^{2πiγ_ā} ∏_j S_{a a_j}(θ − θ_j)) F_…(θ_1, …) / ε

With replicas the two terms lie on different sheets: the residue at iπ is F_… alone.
"""

from collections.abc import Sequence
from fractions import Fraction

from symff.axioms.particle_factors import ParticleFactors, kinematic_residue
from symff.axioms.relation import Placement, Relation, Term
from symff.axioms.sector import Sector
from symff.domains.field import Element, Field
from symff.domains.flux import weighted_index
from symff.special.constants import Constant


def kinematic_constant(factors: ParticleFactors, a: int) -> Constant:
    """κ = 1 / (Z_ā Z_a × residue of R_āa at iπ)."""
    anti = factors.pairs.smatrix.antiparticles[a]
    return (factors[anti] * factors[a] * kinematic_residue(factors.pairs, a)) ** -1


def kinematic_relations(factors: ParticleFactors, sector: Sector, a: int) -> list[Relation]:
    """Return the equations with a at θ, and its antiparticle on each kinematic pole."""
    pairs = factors.pairs
    kappa = kinematic_constant(factors, a)
    anti = pairs.smatrix.antiparticles[a]
    half_turn = pairs.smatrix.divisions

    def relation(shift: int, *terms: Term) -> Relation:
        return Relation("kinematic", pairs, (Placement(anti, shift), Placement(a, 0)), (), terms)

    if sector.is_twist:
        mirrored = kinematic_constant(factors, anti)
        return [relation(half_turn, Term(kappa)), relation(-half_turn, Term(mirrored))]
    phase = pairs.field.root(weighted_index(pairs.field, [(sector.locality[anti], 4 * half_turn)]))
    return [relation(half_turn, Term(kappa), Term(kappa * -phase, scattered=a))]


def diagonal_weight(factors: ParticleFactors, a: int, exponents: Sequence[int]) -> Element:
    """What the monomial z_ā^m z_a^n of Q adds to F_āa(iπ, 0) / scale, for a local particle.

    The residue vanishes when there is no spectator, so l'Hôpital's rule applies.
    """
    return (
        diagonal_slope(factors.pairs.field, exponents) / kinematic_constant(factors, a).to_field()
    )


def diagonal_slope(field: Field, exponents: Sequence[int]) -> Element:
    """Return κ times the `diagonal_weight` of a monomial."""
    power = exponents[0]
    return field.i ** ((power + 1) % 4) * Fraction(power, 2)
