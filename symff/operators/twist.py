"""Branch-point twist fields: the scaling operators of the sector with n replicas.

At n = 1 they become the identity and the neutral, local scaling operators, in the same order. That
order tells the twist field, which comes first, from each of its composites.
"""

from dataclasses import replace
from fractions import Fraction

from symff.axioms.ansatz import ansatz_of
from symff.axioms.sector import Sector
from symff.errors import InputError, UnderdeterminedError
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator
from symff.operators.scaling import probes_of, scaling_operators
from symff.operators.space import sector_of
from symff.solvers.light import light_states
from symff.special.identities import as_field_element

Growth = tuple[Fraction, Fraction]
BOUNDED: Growth = (Fraction(0), Fraction(0))


def _roots(model: Definition, growth: Growth, replicas: int) -> list[LocalOperator]:
    """Those with a vacuum value."""
    locality = (Fraction(0),) * len(model.smatrix.species)
    sector = sector_of(model.smatrix, (), locality, growth=growth, replicas=replicas)
    space = light_states(ansatz_of(model.smatrix, sector))
    return [root for root in scaling_operators(model, space) if root.constant_value(())]


def twist_operator(
    model: Definition, replicas: int, composite: LocalOperator | None
) -> LocalOperator:
    """With ⟨𝒯⟩ = 1."""
    growth, place, count = (BOUNDED, 0, None) if composite is None else _place_of(model, composite)
    found = _roots(model, growth, replicas)
    if not found or (count is not None and len(found) != count):
        raise UnderdeterminedError(
            f"clustering does not single out this twist field: it finds {len(found)} exact "
            f"solution(s) for {replicas} replicas"
            + (f", against {count} for one" if count else ""),
            len(found),
        )
    return found[place]


def twist_weight(model: Definition, replicas: int, inner: Fraction | None) -> Fraction | None:
    """c (n − 1/n)/24 + Δ/n."""
    if model.central_charge is None or inner is None:
        return None
    return model.central_charge * (replicas - Fraction(1, replicas)) / 24 + inner / replicas


def _place_of(model: Definition, composite: LocalOperator) -> tuple[Growth, int, int]:
    """The growth of its space, its place among the identity and the roots, and their number."""
    sector = composite.sector
    probes = probes_of(model.smatrix)
    plain = replace(sector, growth=BOUNDED) == Sector.local(model.smatrix)
    if not plain:
        raise InputError(
            f"a composite needs a neutral, local scalar, which {composite.name} is not"
        )
    if probes and (vacuum := composite.constant_value(())):
        for growth in dict.fromkeys([BOUNDED, sector.growth]):
            roots = _roots(model, growth, 1)
            for place, root in enumerate(roots, 1):
                ratios = (
                    (root.constant_value((a,)) * vacuum, composite.constant_value((a,)))
                    for a in probes
                )
                if all(as_field_element(x / y) == 1 if y else not x for x, y in ratios):
                    return growth, place, len(roots) + 1
    reason = "it is no scaling operator with a vacuum value" if probes else "no particle is neutral"
    raise InputError(f"clustering cannot find the composite with {composite.name}: {reason}")
