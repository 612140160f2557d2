"""Operators as plain JSON values, for the cache and for saved results."""

from fractions import Fraction
from typing import Any

from symff.axioms.ansatz import ansatz_of, with_free_locality
from symff.axioms.conservation import MomentumFactor
from symff.axioms.sector import Sector
from symff.axioms.states import tally
from symff.domains.field import Replicas
from symff.domains.flux import flux_of
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent


def encode_operator(operator: LocalOperator) -> dict[str, Any]:
    """All that is needed to continue it to any state. The name, weight and factor are left out."""
    sector = operator.sector
    return {
        "locality": [list(turns.as_integer_ratio()) for turns in sector.locality],
        "spin": list(sector.spin.as_integer_ratio()),
        "growth": [list(bound.as_integer_ratio()) for bound in sector.growth],
        "replicas": sector.replicas if isinstance(sector.replicas, int) else None,
        "free_locality": flux_of(operator.smatrix.field) is not None,
        "refinement": operator.smatrix.field.base.order // operator.model.smatrix.field.base.order,
        "momentum": list(operator.momentum),
        "scales": [[list(charge), scale.to_data()] for charge, scale in operator.scales.items()],
        "clustering": [[a, limit.to_data()] for a, limit in operator.clustering.items()],
        "seeds": [[list(state), q.to_data()] for state, q in operator.seeds.items()],
    }


def decode_operator(
    model: Definition, data: dict[str, Any], replicas: Replicas = 1
) -> LocalOperator:
    """The inverse of `encode_operator`. `replicas` gives an unknown n its value."""
    charges = tuple(tuple(charge) for charge, _ in data["scales"])
    locality = tuple(Fraction(*turns) for turns in data["locality"])
    right, left = (Fraction(*bound) for bound in data["growth"])
    sector = Sector(
        charges, locality, Fraction(*data["spin"]), (right, left), data["replicas"] or replicas
    )
    smatrix = model.smatrix
    smatrix = with_free_locality(smatrix, locality) if data.get("free_locality") else smatrix
    ansatz = ansatz_of(smatrix.refined(data["refinement"]), sector)
    field = ansatz.field
    seeds = {
        tuple(state): SymmetricLaurent.from_data(field, tally(tuple(state))[1], polynomial)
        for state, polynomial in data["seeds"]
    }
    scales = {tuple(charge): Constant.from_data(field, scale) for charge, scale in data["scales"]}
    clustering = {a: Constant.from_data(field, limit) for a, limit in data["clustering"]}
    momentum = MomentumFactor(*data["momentum"])
    return LocalOperator(model, ansatz, seeds, scales, Constant(field.one), clustering, momentum)
