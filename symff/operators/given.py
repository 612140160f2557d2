"""Operators that are given by their values on the lightest states."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.clustering import limit_weight
from symff.axioms.particle_factors import natural_unit
from symff.axioms.sector import Sector
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.linear import Form, combine
from symff.errors import InputError
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator, cluster_constants
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem, light_states
from symff.special.constants import Constant
from symff.special.identities import as_field_element


def given_operator(
    model: Definition, space: LightStateSystem, values: Mapping[int, Cyclotomic]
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
    groups: dict[Constant, dict[int, Cyclotomic]] = {Constant(space.field.one): {}}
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
    light.include((a, *rest))
    return light.form((a, *rest), partial(limit_weight, light.ansatz, a, rest))


def impose_clustering(light: LightStateSystem, a: int, limits: Mapping[State, Cyclotomic]) -> None:
    """Demand that sending a to infinity leaves limits[rest] × Q(rest), in the states included."""
    for rest, limit in limits.items():
        state = tuple(sorted((a, *rest)))
        if state in light.states:
            sides = [(light.field.one, at_infinity(light, a, rest)), (-limit, light.at_rest(rest))]
            light.impose(combine(sides), state)


def clustering_operator(model: Definition, one_particle: Mapping[int, Constant]) -> LocalOperator:
    """⟨O⟩ = 1, the given F_a in natural units, and F_{a…}(θ_a → ∞) = F_a F_…."""
    smatrix = model.smatrix
    one = Constant(model.smatrix.field.one)
    local = ansatz_of(smatrix, Sector.local(smatrix))
    symmetry = smatrix.symmetry
    clustering = {
        a: value * natural_unit(local.pairs, a) / local.factors[a]
        for a, value in one_particle.items()
    }
    scales = {symmetry.neutral: one}
    for a, value in clustering.items():
        scales.setdefault(symmetry.charge((a,)), value or one)
    light = light_states(ansatz_of(smatrix, replace(local.sector, charges=tuple(scales))))
    light.fix(light.at_rest(()), one.value, ())
    for a, value in clustering.items():
        try:
            constants = cluster_constants(smatrix, scales, {a: value})
        except ArithmeticError:
            raise _outside_the_field(local, a) from None
        limits = {
            rest: constants.get((a, symmetry.charge(rest)), smatrix.field.zero)
            for rest in light.short_states
        }
        impose_clustering(light, a, limits)
    if light.parameters:
        raise light.left_open("these values and clustering do not fix an operator")
    return LocalOperator(model, light.ansatz, light.seeds(), scales, one, clustering)


def _outside_the_field(ansatz: Ansatz, a: int) -> InputError:
    sines = (ansatz.factors[a] / natural_unit(ansatz.pairs, a)).sines
    root = " ".join(f"2sin({Fraction(k, 2 * ansatz.divisions)} π)" for k, _ in sines)
    return InputError(
        f"the value for particle {ansatz.smatrix.labels[a]} does not fit the field "
        f"Q(ζ_{ansatz.field.order}): it must be an element of it"
        + (f" times the square root of {root}" if root else "")
        + "; a larger `steps` in the model makes the field larger"
    )
