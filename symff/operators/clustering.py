"""Local operators that cluster, from their one-particle values."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.exchange import replica_field
from symff.axioms.particle_factors import natural_unit
from symff.axioms.sector import Sector
from symff.domains.field import Element, Field, Replicas, Variable
from symff.domains.rational_functions import with_parameters
from symff.errors import InputError, UnderdeterminedError
from symff.models.definition import Definition
from symff.operators.fields import has_free_fields
from symff.operators.given import impose_clustering
from symff.operators.operator import Exponential, LocalOperator, cluster_constants
from symff.operators.parameters import parameter_of, sines_expression, with_numbers
from symff.scattering.smatrix import SMatrix
from symff.scattering.symmetry import Charge
from symff.solvers.light import light_states
from symff.special.constants import Constant
from symff.special.products import SineProduct

MOST_WHOLE_K = 12  # up to here, [k] is written out in the coupling


def _local(smatrix: SMatrix, replicas: Replicas = 1) -> Ansatz:
    return ansatz_of(smatrix, replace(Sector.local(smatrix), replicas=replicas))


def cluster_unit(ansatz: Ansatz, a: int) -> Constant:
    """Return λ_a over the one-particle value in natural units. It is a root of some sines."""
    return natural_unit(ansatz.pairs, a) / ansatz.factors[a]


def clustering_operator(model: Definition, one_particle: Mapping[int, Constant]) -> LocalOperator:
    """⟨O⟩ = 1, the given F_a in natural units, and F_{a…}(θ_a → ∞) = F_a F_…."""
    field = next(iter(one_particle.values())).field
    smatrix = model.smatrix.over(field)
    limits = {a: value * cluster_unit(_local(smatrix), a) for a, value in one_particle.items()}
    scales = {smatrix.symmetry.neutral: Constant(field.one)}
    for a, value in limits.items():
        scales.setdefault(smatrix.symmetry.charge((a,)), value or Constant(field.one))
    return with_limits(model, smatrix, scales, limits)


def free_clustering_operator(
    model: Definition, values: Mapping[int, Any], replicas: Replicas = 1
) -> LocalOperator:
    """The same for any SymPy numbers or symbols, in a model in which every F_a is free."""
    smatrix = model.smatrix
    symmetry = smatrix.symmetry
    if not has_free_fields(smatrix):
        raise InputError(
            f"the one-particle values of {model.name} are not free, so they must be exact numbers "
            f"of Q(ζ_{smatrix.field.base.order}); `operator_space` finds those that exist"
        )
    if any(order == 0 for order, _ in symmetry.factors):
        raise InputError("a clustering operator with a U(1) charge is not supported")
    if missing := [a for a in smatrix.species if a not in values]:
        raise UnderdeterminedError(
            f"every one-particle value is free; give those of {smatrix.describe(missing)} too",
            len(missing),
        )
    named = {}
    for a in smatrix.species:
        unit = sines_expression(cluster_unit(_local(smatrix, replicas), a))
        named[f"{'f' if unit == 1 else 'λ'}_{smatrix.labels[a]}"] = values[a] * unit
    field, limits = with_numbers(
        replica_field(smatrix, replicas), named, keep_fractions=not smatrix.field.is_cyclotomic
    )
    charges = [symmetry.neutral]
    for charge in charges:
        charges += sorted({symmetry.joined(charge, a) for a in smatrix.species} - set(charges))
    smatrix = smatrix.over(with_parameters(smatrix.field, field.parameters))
    scales = dict.fromkeys(charges, Constant(field.one))
    return with_limits(model, smatrix, scales, dict(enumerate(map(Constant, limits))), replicas)


def exponential_field(model: Definition, k: Any) -> LocalOperator:
    """e^{kgφ} of sinh-Gordon has F_1 = [k] √(4 sin(πB/2)), with [k] = sin(πkB/2)/sin(πB/2)."""
    field = model.smatrix.field
    if field.free_angles:
        coupling = field.free_angles[0].steps * int(1 / field.free_angles[0].coefficient)
    else:
        coupling = field.index(Fraction(model.coupling.p, model.coupling.q))
    bracket = _bracket(field, coupling, k)
    field, coupling = bracket.field, bracket.field.index_from(field, coupling)
    root = SineProduct.of(field, [(coupling, 1), (field.divisions, 1)]).leading().sqrt()
    operator = clustering_operator(model, {0: root * bracket})
    return operator.changed(exponential=Exponential(root, bracket))


def _bracket(field: Field, coupling: int, k: Any) -> Element:
    """Return [k]: in the field itself for a whole k, and otherwise as a parameter."""
    from sympy import pi, sin

    if k.is_Integer and (field.is_cyclotomic or abs(k) <= MOST_WHOLE_K):
        return field.two_sin(int(k) * coupling) / field.two_sin(coupling)
    if k.is_number and k < 0:
        return -_bracket(field, coupling, -k)
    angle = pi * field.angle_expression(coupling) / 2
    variable = Variable("[k]", sin(k * angle) / sin(angle), Variable("k", k))
    wider = with_parameters(field, [variable])
    return parameter_of(wider, variable) if variable.value != 0 else wider.zero


def with_limits(
    model: Definition,
    smatrix: SMatrix,
    scales: Mapping[Charge, Constant],
    clustering: Mapping[int, Constant],
    replicas: Replicas = 1,
) -> LocalOperator:
    """The bounded, local operator with ⟨O⟩ = 1 and these λ_a."""
    sector = replace(Sector.local(smatrix), charges=tuple(scales), replicas=replicas)
    light = light_states(ansatz_of(smatrix, sector))
    field, symmetry = light.field, smatrix.symmetry
    light.fix(light.at_rest(()), field.one, ())
    for a, value in clustering.items():
        try:
            constants = cluster_constants(smatrix, scales, {a: value})
        except ArithmeticError:
            raise _outside_the_field(_local(smatrix), a) from None
        limits = {
            rest: constants.get((a, symmetry.charge(rest)), field.zero)
            for rest in [(), *zip(smatrix.species)]
        }
        impose_clustering(light, a, limits)
    if light.parameters:
        raise light.left_open("these values and clustering do not fix an operator")
    return LocalOperator(
        model, light.ansatz, light.seeds(), scales, Constant(field.one), clustering
    )


def _outside_the_field(ansatz: Ansatz, a: int) -> InputError:
    root = " ".join(
        f"2sin({ansatz.field.angle(k) / 2} π)" for k, _ in cluster_unit(ansatz, a).sines
    )
    return InputError(
        f"the value for particle {ansatz.smatrix.labels[a]} does not fit the field "
        f"Q(ζ_{ansatz.field.base.order}): it must be an element of it"
        + (f" times the square root of {root}" if root else "")
        + "; a larger `steps` in the model makes the field larger"
    )
