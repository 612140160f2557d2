"""Branch-point twist fields: the scaling operators of the sector with n replicas.

At n = 1 they become the identity and the neutral scaling operators, in the same order. That order
tells the twist field, which comes first, from each of its composites. Where clustering leaves the
one-particle values free, symmetry fixes them: a twist field has none on a charged particle.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Rational
from typing import Any

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.exchange import replica_field
from symff.axioms.sector import Sector
from symff.domains.field import Replicas
from symff.errors import InputError, UnderdeterminedError
from symff.models.definition import Definition
from symff.operators.clustering import free_clustering_operator, with_limits
from symff.operators.fields import clustered_exponential, has_free_fields, impose_boost
from symff.operators.operator import LocalOperator
from symff.operators.scaling import probes_of, scaling_operators
from symff.operators.space import fitted_replicas
from symff.scattering.smatrix import SMatrix
from symff.solvers.light import light_states
from symff.special.constants import Constant
from symff.special.identities import are_equal

BOUNDED = (Fraction(0), Fraction(0))


def twist_sector(smatrix: SMatrix, composite: LocalOperator | None, replicas: Replicas) -> Sector:
    """Return the sector of a twist field, which has the locality phases of its composite."""
    plain = Sector.local(smatrix)
    if composite is not None:
        if composite.sector != replace(
            plain, locality=composite.sector.locality, growth=composite.sector.growth
        ):
            raise InputError(
                f"a composite needs a neutral scalar of one copy, which {composite.name} is not"
            )
        smatrix, plain = composite.smatrix, composite.sector
    return replace(plain, replicas=fitted_replicas(smatrix, plain, replicas))


def twist_operator(
    model: Definition, sector: Sector, composite: LocalOperator | None
) -> LocalOperator:
    """Return the twist field of a sector, with ⟨𝒯⟩ = 1."""
    if has_free_fields(model.smatrix):
        return _symmetric_twist(model, sector.replicas, composite)
    if composite is not None and composite.flux:
        return _with_exponential(model, ansatz_of(composite.smatrix, sector), composite.flux)
    growth, place, count = (BOUNDED, 0, None) if composite is None else _place_of(model, composite)
    found = _roots(model, replace(sector, growth=growth))
    if not found or (count is not None and len(found) != count):
        raise UnderdeterminedError(
            f"clustering does not single out this twist field: it finds {len(found)} exact "
            "solution(s) with replicas" + (f", against {count} without" if count else ""),
            len(found),
        )
    return found[place]


def given_twist(
    model: Definition,
    replicas: Replicas,
    composite: LocalOperator | None,
    values: Mapping[int, Any],
) -> LocalOperator:
    """With these F_a in natural units. A composite lends its weight; symff cannot check that."""
    from sympy import S

    smatrix = model.smatrix
    if not has_free_fields(smatrix):
        raise InputError(f"in {model.name} clustering fixes the one-particle values; give none")
    sector = twist_sector(smatrix, None, replicas)
    charged = dict.fromkeys(set(smatrix.species) - set(probes_of(smatrix)), S.Zero)
    operator = free_clustering_operator(model, {**charged, **values}, sector.replicas)
    if composite is not None:
        return operator.changed(weight=twist_weight(model, sector, composite.weight))
    return operator


def twist_weight(model: Definition, sector: Sector, inner: Fraction | None) -> Any:
    """c (n − 1/n)/24 + Δ/n: a fraction, or in SymPy if n is none."""
    if model.central_charge is None or inner is None:
        return None
    n = sector.copies_expression
    n = Fraction(sector.copies) if isinstance(n, Rational) else n
    return model.central_charge * (n - 1 / n) / 24 + inner / n


def _roots(model: Definition, sector: Sector) -> list[LocalOperator]:
    """List the scaling operators of a sector that have a vacuum value."""
    space = light_states(ansatz_of(model.smatrix, sector))
    return [root for root in scaling_operators(model, space) if root.constant_value(())]


def _place_of(
    model: Definition, composite: LocalOperator
) -> tuple[tuple[Fraction, Fraction], int, int]:
    """The growth of its space, its place among the roots and any identity, and their number."""
    sector, probes = composite.sector, probes_of(model.smatrix)
    identities = 0 if any(sector.locality) else 1
    is_told_apart = bool(probes) or not identities
    if is_told_apart and (vacuum := composite.constant_value(())):
        values = [composite.constant_value((a,)) / vacuum for a in probes]
        for growth in dict.fromkeys([BOUNDED, sector.growth]):
            roots = _roots(model, replace(sector, growth=growth))
            for place, root in enumerate(roots, identities):
                if all(map(are_equal, (root.constant_value((a,)) for a in probes), values)):
                    return growth, place, len(roots) + identities
    reason = "it is no scaling operator with a vacuum value"
    raise InputError(
        f"clustering cannot find the composite with {composite.name}: "
        + (reason if is_told_apart else "no particle is neutral")
    )


def _symmetric_twist(
    model: Definition, replicas: Replicas, composite: LocalOperator | None
) -> LocalOperator:
    """In a model whose one-particle values are free."""
    smatrix = model.smatrix
    if free := (smatrix.species if composite else probes_of(smatrix)):
        raise UnderdeterminedError(
            f"in {model.name} no equation fixes the one-particle values of this twist field on "
            f"{smatrix.describe(free)}; give them, in the units of `clustering_operator`, as in "
            f"twist_field(n, one_particle={{{smatrix.labels[free[0]]!r}: 0.5}})",
            len(free),
        )
    field = replica_field(smatrix, replicas)
    scales = {smatrix.symmetry.neutral: Constant(field.one)}
    limits = dict.fromkeys(smatrix.species, Constant(field.zero))
    return with_limits(model, smatrix, scales, limits, replicas)


def _with_exponential(model: Definition, ansatz: Ansatz, k: Fraction) -> LocalOperator:
    """The composite with e^{ikβφ} of sine-Gordon. Its pair of solitons gives the breathers' λ."""
    assert model.exponentials is not None
    breather, soliton, p = model.exponentials
    assert soliton is not None and p is not None
    light = light_states(ansatz)
    light.fix(light.at_rest(()), light.field.one, ())
    impose_boost(light, soliton, k, p)
    value = None if breather is None else light.evaluate(light.at_rest((breather,)))
    return clustered_exponential(model, light, None if value is None else Constant(value))
