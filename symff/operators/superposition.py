"""Linear combinations of operators of one locality and spin.

Operators whose scales have ratios in the field merge into one. Others, such as Θ with its 2π and
a field without, stay apart as the parts of a sum, and no cancellation between them is possible.
"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import reduce

from symff.axioms.ansatz import ansatz_of
from symff.axioms.conservation import NO_MOMENTUM
from symff.axioms.cyclicity import outer_power
from symff.domains.field import Element, Field
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.superposition import SuperposedSolver
from symff.special.constants import Constant
from symff.special.identities import as_field_element
from symff.symmetric.laurent import SymmetricLaurent, linear_combination

Parts = tuple[LocalOperator, ...]


def superposed(parts: Iterable[LocalOperator]) -> Parts:
    """As few operators as have this sum."""
    merged: list[LocalOperator] = []
    for part in parts:
        if merged:
            _require_one_sector(merged[0], part)
        for k, other in enumerate(merged):
            if (both := _merged(other, part)) is not None:
                merged[k] = both
                break
        else:
            merged.append(part)
    return tuple(merged)


def _require_one_sector(first: LocalOperator, second: LocalOperator) -> None:
    if not first.model.has_smatrix_of(second.model):
        raise InputError(f"the operators belong to {first.model.name} and {second.model.name}")
    for name in ("locality", "spin", "replicas"):
        if getattr(first.sector, name) != getattr(second.sector, name):
            raise InputError(
                f"only operators of one sector add: {first.name} and {second.name} differ in {name}"
            )


def _merged(first: LocalOperator, second: LocalOperator) -> LocalOperator | None:
    """Their sum as one operator; None if their scales have no ratio in the field."""
    if not first.factor or not second.factor:
        return first if first.factor else second
    if not (first.seeds and second.seeds):
        return first.merged_with(second)
    if first.mass_power != second.mass_power or {*first.scales} != {*second.scales}:
        return None
    field = first.factor.field.joined(second.factor.field)
    if field.is_cyclotomic and first.factor.field is not second.factor.field:
        return None
    first, second = first.inside(field), second.inside(field)
    weights = {}
    for charge, scale in first.scales.items():
        ratio = as_field_element(second.scales[charge] * second.factor / (scale * first.factor))
        if ratio is None:
            return None
        weights[charge] = ratio
    one, charge_of = first.ansatz.field.one, first.smatrix.symmetry.charge
    right, left = map(max, first.sector.growth, second.sector.growth)
    ansatz = ansatz_of(first.smatrix, replace(first.sector, growth=(right, left)))
    seeds = {
        state: linear_combination([(one, seed), (weights[charge_of(state)], second.seeds[state])])
        for state, seed in first.seeds.items()
        if state in second.seeds
    }
    total = replace(
        first,
        ansatz=ansatz,
        seeds=seeds,
        clustering={},
        conformal=None,
        exponential=None,
        flux=None,
        summands=(first, second),
        momentum=first.momentum if first.momentum == second.momentum else NO_MOMENTUM,
        weight=first.weight if first.weight == second.weight else None,
    )
    parts = [(dict.fromkeys(weights, one), first.solver), (weights, second.solver)]
    return total.solved_by(SuperposedSolver(total.solver.system, parts))


def not_one_polynomial(name: str) -> InputError:
    return InputError(
        f"{name} is a sum of operators whose scales have no ratio in the cyclotomic field, so its "
        "form factors are not one constant times one polynomial; ask this of each operator in it"
    )


def single_part(name: str, parts: Parts) -> LocalOperator:
    """For what only one constant and one polynomial can give."""
    if len(parts) > 1:
        raise not_one_polynomial(name)
    return parts[0]


def _is_plain(*parts: LocalOperator) -> bool:
    return all(part.ansatz.field.replicas is None for part in parts)


def are_one_function(first: Parts, second: Parts, state: State) -> bool:
    """Whether two sums have the same form factor for this state."""
    groups: list[tuple[Hashable, Constant, list[tuple[Element, SymmetricLaurent]]]] = []
    if first[0].sector.replicas != second[0].sector.replicas and not _is_plain(*first, *second):
        return not any(p.scale(state) and len(p.solver.numerator(state)) for p in (*first, *second))
    field = reduce(Field.joined, (part.ansatz.field for part in (*first, *second)))
    for sign, parts in ((1, first), (-1, second)):
        for part in parts:
            numerator = part.solver.numerator(state).inside(field)
            constant = part.prefactor(state).inside(field) * sign
            if not constant or not len(numerator):
                continue
            kind = part.sector.replicas, tuple(outer_power(part.sector, a) for a in state)
            for other_kind, common, terms in groups:
                ratio = as_field_element(constant / common) if other_kind == kind else None
                if ratio is not None:
                    terms.append((ratio, numerator))
                    break
            else:
                groups.append((kind, constant, [(constant.field.one, numerator)]))
    return not any(len(linear_combination(terms)) for _, _, terms in groups)
