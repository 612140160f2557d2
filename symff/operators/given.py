"""Operators that are given by their values on the lightest states."""

from collections.abc import Mapping
from functools import partial

from symff.axioms.clustering import limit_weight
from symff.domains.field import Element
from symff.domains.linear import Form, combine
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem
from symff.special.constants import Constant
from symff.special.identities import as_field_element


def given_operator(
    model: Definition, space: LightStateSystem, values: Mapping[int, Element]
) -> LocalOperator:
    """The solution whose free parameters have these values, or zero where none is given."""
    light = space.copy()
    for variable, value in values.items():
        light.fix({variable: light.field.one}, value, light.state_of(variable))
    for variable, state in light.parameters.items():
        light.fix({variable: light.field.one}, light.field.zero, state)
    return LocalOperator.from_light_states(model, light)


def operator_with_values(
    model: Definition, space: LightStateSystem, values: Mapping[int, Constant]
) -> list[LocalOperator]:
    """The same for any exact values, as a sum: one part for each group of commensurate values."""
    groups: dict[Constant, dict[int, Element]] = {Constant(space.field.one): {}}
    for variable, value in values.items():
        for common, members in groups.items():
            if (ratio := as_field_element(value / common)) is not None:
                members[variable] = ratio
                break
        else:
            groups[value] = {variable: space.field.one}
    used = {common: members for common, members in groups.items() if any(members.values())}
    zeros = dict.fromkeys(values, space.field.zero)
    return [
        given_operator(model, space, zeros | members).changed(factor=common)
        for common, members in (used or groups).items()
    ]


def at_infinity(light: LightStateSystem, a: int, rest: State) -> Form:
    """The limit of ∏R × Q as θ_a → ∞, with at most one other particle."""
    if (state := tuple(sorted((a, *rest)))) not in light.states:
        light.include(state)
    return light.form((a, *rest), partial(limit_weight, light.ansatz, a, rest))


def impose_clustering(light: LightStateSystem, a: int, limits: Mapping[State, Element]) -> None:
    """Demand that sending a to infinity leaves limits[rest] × Q(rest), in the states included."""
    for rest, limit in limits.items():
        state = tuple(sorted((a, *rest)))
        if state in light.states:
            sides = [(light.field.one, at_infinity(light, a, rest)), (-limit, light.at_rest(rest))]
            light.impose(combine(sides), state)
