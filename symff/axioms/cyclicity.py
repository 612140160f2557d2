"""Cyclicity: the second of the equations (2.13), with a phase for a semi-local particle.

    F(θ_1 + 2πi, θ_2, …) = e^{2πiγ_1} F(θ_2, …, θ_1)

So apart from the pair functions, F holds only powers x_a^{γ_a + whole number}. The part of γ_a
that is a multiple of 1/2 goes into Q, and the rest stands outside it as x_a^{γ′_a}.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from symff.axioms.pairs import PairFunctions
from symff.axioms.relation import Placement, Relation, Term
from symff.axioms.sector import Sector
from symff.domains.field import Field
from symff.domains.flux import weighted_angle
from symff.errors import InputError
from symff.scattering.smatrix import State
from symff.special.products import SineProduct

HALF = Fraction(1, 2)


def outer_power(sector: Sector, a: int) -> Fraction:
    """γ′_a."""
    return sector.locality[a] % HALF


def power_parity(pairs: PairFunctions, sector: Sector, a: int, others: State) -> int:
    """Whether the powers of z_a in Q are odd: each sign that a picks up on its way round counts."""
    signs = sum(_changes_sign(pairs[a, b], pairs[b, a]) for b in others)
    return (signs + sector.locality[a] // HALF) % 2


@lru_cache(maxsize=4096)
def _changes_sign(function: SineProduct, swapped: SineProduct) -> bool:
    """Whether R_ab(θ + 2πi) = −R_ba(−θ), as when R holds the kinematic pole 1/cosh(θ/2)."""
    return function.shifted(2 * function.divisions).sign != swapped.reflected().sign


def outer_phase(
    sector: Sector, left: Iterable[Placement], right: Iterable[Placement], field: Field
) -> tuple[Fraction, int, int]:
    """∏_right x^γ′ / ∏_left x^γ′ is the root of an angle, times z^boost.

    Returns that angle in the S-matrix's field, as `weighted_angle` does, and the boost.
    """
    powers = [(outer_power(sector, a), shift) for a, shift in right]
    powers += [(-outer_power(sector, a), shift) for a, shift in left]
    if any(power and not field.is_fixed(shift) for power, shift in powers):
        raise InputError(
            "where a fusion angle moves with a parameter, a locality phase must be a sign"
        )
    angle = weighted_angle(field, [(power, 2 * shift) for power, shift in powers if power])
    return *angle, int(2 * sum(power for power, _ in powers))


def without_outer_powers(sector: Sector, relation: Relation) -> Relation:
    """A relation for ∏ x^γ′ × Q, as the residue equations give it, turned into one for Q."""
    if not any(sector.locality):
        return relation
    field = relation.pairs.smatrix.field
    angle, carried, boost = outer_phase(sector, relation.left, relation.right, field)
    if not (angle or carried or boost):
        return relation
    phase = relation.pairs.field.root(field.index(angle) + carried)
    terms = tuple(Term(term.product * phase, term.scattered) for term in relation.terms)
    return replace(relation, terms=terms, boost=boost)


def allowed_spin(locality: Sequence[Fraction], state: State) -> Fraction:
    """Modulo 1. Taking every particle round the operator is a boost by 2πi, so s = Σ γ_a."""
    return sum((locality[a] for a in state), Fraction(0)) % 1
