"""The paper's towers: states of the lightest particles, normalised so that the kinematic
recursion has no constant in it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symff.axioms.ansatz import OperatorData
from symff.axioms.relations import Relation
from symff.domains.cyclotomic import Cyclotomic
from symff.errors import InputError
from symff.presentation.conventions import PaperForm, pair_constant, paper_form
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.points import Embed
from symff.solvers.solver import Solver
from symff.special.constants import Constant


def tower_particles(smatrix: SMatrix, count: int) -> tuple[int, ...]:
    """The lightest particle, alternating with its antiparticle."""
    light = smatrix.lightest
    if smatrix.antiparticles[light] != light and count % 2:
        raise InputError(f"this tower holds particle-antiparticle pairs; {count} particles is odd")
    return tuple(smatrix.antiparticles[light] if k % 2 else light for k in range(count))


def is_paper_tower(operator: OperatorData, state: State) -> bool:
    """Whether the paper's normalisation applies: Θ, and pairs of the lightest particles."""
    even = operator.conserved and len(state) > 0 and len(state) % 2 == 0
    return even and state == tuple(sorted(tower_particles(operator.smatrix, len(state))))


def _kinematic(operator: OperatorData) -> Relation:
    light = operator.smatrix.lightest
    return operator.ansatz.relations.residues(light, operator.smatrix.antiparticles[light])[0]


def _rescaling(operator: OperatorData, state: State) -> Cyclotomic:
    """Q of the paper over Q of the solver. H is the rest of the constant, and is positive."""
    constant = pair_constant(operator, state) / (
        operator.scale(state) or Constant(operator.smatrix.field.one)
    )
    kappa = _kinematic(operator).coefficients[0]
    size = (kappa * kappa.sign()) ** -(len(state) // 2)
    return size * (constant.value or 1)


def tower_form(solver: Solver, state: State) -> PaperForm:
    form, rescaling = paper_form(solver, state), _rescaling(solver.operator, state)
    constant = form.constant * rescaling.inverse()
    return replace(form, constant=constant, polynomial=form.polynomial * rescaling)


def recursion_factor(
    operator: OperatorData,
    particles: Sequence[int],
    embed: Embed,
    x: Any,
    others: Sequence[Any],
) -> Any:
    """Q(−x, x, others) / Q(others), where `particles` are those of the others."""
    relation, ansatz, field = _kinematic(operator), operator.ansatz, operator.smatrix.field
    short = tuple(sorted(particles))
    long = tuple(sorted([*particles, *relation.pair]))
    degree = ansatz.degree(long, relation.pair[0])
    constant = _rescaling(operator, long) / _rescaling(operator, short) * field.i**degree
    total, quarter = embed(field.zero), operator.smatrix.divisions
    for term, coefficient in enumerate(relation.coefficients):
        value, doubled, weight = embed(field.one), 2 * degree, constant * coefficient
        for species, other in zip(particles, others, strict=True):
            dressing = ansatz.relations.dressing(relation, term, species)
            weight *= dressing.sign
            doubled -= dressing.degree
            for k, power in dressing.sines:  # ⟨k⟩ = ζ^{k−N} (x − ζ^{−2k} x_s) / √(x x_s)
                weight *= field.root((k - quarter) * power)
                value *= (x - embed(field.root(-2 * k)) * other) ** power
        total += embed(weight) * x ** (doubled // 2) * value
    return total
