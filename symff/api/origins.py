"""Deriving an operator again, from the calls that first made it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from symff.api.arguments import Label
from symff.errors import InputError
from symff.io.origins import Origin

if TYPE_CHECKING:
    import symff  # only to name the types


def derived(model: symff.Model, origin: Origin) -> symff.Operator:
    """Repeat the calls of an origin in this model."""
    match origin:
        case "named", name:
            return model.operator(name)
        case "exponential", k, *solitons:
            return model.exponential(k, solitons=sum(solitons))
        case "clustering", values, name:
            return model.clustering_operator(dict(values), name=name)
        case "twist", n, composite, *given:
            inner = composite and derived(model, composite)
            return model.twist_field(n, inner, one_particle=dict(*given) or None)
        case "scaling", space, place:
            return _space(model, space).scaling_operators()[int(place)]
        case "given", space, values, name, true_values:
            return _space(model, space).operator(*values, name=name, true_values=true_values)
        case "conjugate", inner:
            return derived(model, inner).conjugate()
        case "times", inner, factor:
            return derived(model, inner).__mul__(factor)
        case "sum", first, second:
            return derived(model, first) + derived(model, second)
    raise InputError(
        "this operator holds one that was read from a file, and cannot be derived again"
    )


def _space(model: symff.Model, arguments: tuple[Any, ...]) -> symff.OperatorSpace:
    charge, locality, spin, growth, replicas = arguments
    phases: dict[Label, Any] = dict(zip(model.particles, locality, strict=True))
    return model.operator_space(
        charge=charge, locality=phases, spin=spin, growth=growth, replicas=replicas
    )
