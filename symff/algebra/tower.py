"""The paper's towers: states of the lightest particles, normalised so that the kinematic
recursion has no constant in it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from symff.algebra.conventions import (
    PaperForm,
    pair_constant,
    paper_form,
    tidied,
    with_one_unit_coefficient,
)
from symff.axioms.conservation import P_SQUARED
from symff.axioms.relation import Relation
from symff.domains.domain import Domain, T
from symff.domains.field import Element
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import SMatrix, State


def tower_particles(smatrix: SMatrix, count: int) -> tuple[int, ...]:
    """The lightest particle, alternating with its antiparticle."""
    light = smatrix.lightest
    if smatrix.antiparticles[light] != light and count % 2:
        raise InputError(f"this tower holds particle-antiparticle pairs; {count} particles is odd")
    return tuple(smatrix.antiparticles[light] if k % 2 else light for k in range(count))


def is_paper_tower(operator: LocalOperator, state: State) -> bool:
    """Whether the paper's normalisation applies: Θ, and pairs of the lightest particles."""
    even = operator.momentum == P_SQUARED and len(state) > 0 and len(state) % 2 == 0
    return even and state == tuple(sorted(tower_particles(operator.smatrix, len(state))))


def _kinematic(operator: LocalOperator) -> Relation:
    light = operator.smatrix.lightest
    return operator.ansatz.residues(light, operator.smatrix.antiparticles[light])[0]


def _rescaling(operator: LocalOperator, state: State) -> Element:
    """Q of the paper over Q of the solver. H is the rest of the constant, and is positive."""
    scale = operator.scale(state)
    kappa = _kinematic(operator).terms[0].coefficient
    size = (kappa * kappa.sign()) ** -(len(state) // 2)
    return size * (pair_constant(operator, state) / scale).value if scale else size


def tower_form(operator: LocalOperator, state: State) -> PaperForm:
    """Return the form factor with the paper's split between H and Q."""
    form = paper_form(operator, state)
    rescaling = _rescaling(operator, state)
    constant = form.constant * rescaling.inverse()
    return replace(form, constant=constant, polynomial=form.polynomial * rescaling)


def recursion_factor(
    operator: LocalOperator, particles: Sequence[int], domain: Domain[T], x: T, others: Sequence[T]
) -> T:
    """Q(−x, x, others) / Q(others), where `particles` are those of the others."""
    relation = _kinematic(operator)
    ansatz = operator.ansatz
    field = operator.ansatz.field
    short = tuple(sorted(particles))
    long = tuple(sorted([*particles, *relation.pair]))
    lowest = [ansatz.bounds(long, a)[0] for a in relation.pair]
    constant = _rescaling(operator, long) / _rescaling(operator, short) * field.i ** -lowest[0]
    quarter, total = ansatz.divisions, domain.zero

    def sine(other: T, k: int, power: int) -> T:
        """√(x x_s) ⟨k⟩ = ζ^{k−N} x + ζ^{N−k} x_s."""
        return (domain.root(k - quarter) * x + domain.root(quarter - k) * other) ** power

    for term in relation.terms:
        value = domain.convert(constant * term.coefficient)
        doubled = relation.boost - sum(lowest)
        for species, other in zip(particles, others, strict=True):
            dressing = relation.dressing(term, species)
            value = value * dressing.sines_value(domain.one, partial(sine, other))
            doubled -= dressing.degree
        total = total + x ** (doubled // 2) * value
    return total


def _in_brackets(operator: LocalOperator, form: PaperForm, state: State) -> PaperForm:
    """An exponential field has [k] in its constant, and one root for each particle."""
    if operator.exponential is None or not state or not operator.exponential.bracket:
        return form
    root, bracket = operator.exponential
    ratio = root ** len(state) * bracket / operator.scales[operator.smatrix.symmetry.charge(state)]
    polynomial = form.polynomial * ratio.to_field().inverse()
    return replace(form, constant=form.constant * ratio, polynomial=polynomial)


def released_form(operator: LocalOperator, state: State) -> PaperForm:
    """With the split between constant and polynomial that `F.constant` and `F.polynomial` have."""
    if operator.sector.is_twist and not operator.ansatz.field.is_cyclotomic:
        return with_one_unit_coefficient(paper_form(operator, state))
    if not operator.ansatz.field.is_cyclotomic:
        return _in_brackets(operator, paper_form(operator, state), state)
    if is_paper_tower(operator, state):
        return tower_form(operator, state)
    return tidied(paper_form(operator, state))
