"""The fields of a Lagrangian: the elementary ones, and the exponentials of sine-Gordon."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import lcm

from symff.axioms.ansatz import MAX_DIVISIONS, Ansatz, ansatz_of, with_free_locality
from symff.axioms.cyclicity import outer_power
from symff.axioms.exchange import minimal_form_factor
from symff.axioms.locality import additive_phases
from symff.axioms.particle_factors import natural_unit
from symff.axioms.sector import Sector
from symff.domains.field import Element, Field
from symff.domains.flux import weighted_index
from symff.errors import InputError, LimitError
from symff.models.definition import Definition
from symff.operators.given import impose_clustering
from symff.operators.operator import LocalOperator
from symff.operators.space import sector_of
from symff.scattering.smatrix import SMatrix
from symff.solvers.light import LightStateSystem, light_states, monomials_in_order
from symff.special.constants import Constant

DECAY = Fraction(-1)


def has_free_fields(smatrix: SMatrix) -> bool:
    """Where no minimal form factor grows, each particle has a field, and every F_a is free."""
    return all(minimal_form_factor(smatrix, a, a).growth <= 0 for a in smatrix.species)


def field_sector(smatrix: SMatrix, a: int) -> Sector:
    return replace(Sector.local(smatrix, DECAY), charges=(smatrix.symmetry.charge((a,)),))


def field_scale(ansatz: Ansatz, a: int) -> Constant:
    """Return the factor that gives F_a = 1/√2."""
    return Constant(ansatz.field(Fraction(1, 2))).sqrt() / ansatz.factors[a]


def elementary_field(model: Definition, a: int) -> LocalOperator:
    light = light_states(ansatz_of(model.smatrix, field_sector(model.smatrix, a)))
    light.fix(light.at_rest((a,)), light.field.one, (a,))
    light.impose(light.at_rest(()), ())  # a neutral field is measured from its vacuum value
    if light.parameters:
        raise light.left_open("decay does not single out the field of this particle")
    return LocalOperator.from_light_states(model, light, field_scale(light.ansatz, a))


def soliton_exponential(model: Definition, k: Fraction) -> LocalOperator:
    """e^{ikβφ} of sine-Gordon: γ_s = k, and on the first breather it is sinh-Gordon's."""
    assert model.exponentials is not None and model.dimension is not None
    breather, soliton, p = model.exponentials
    assert soliton is not None and p is not None
    weight = k * k * model.dimension
    if weight >= 1:
        raise LimitError(f"the exponential field k = {k} has Δ = {weight}; the limit is Δ < 1")
    if breather is None and abs(k) >= 1:
        raise LimitError("for the free fermion the limit is |k| < 1: at k = ±1, ⟨O⟩ is not finite")
    locality = additive_phases(model.smatrix, {soliton: k})
    smatrix, order = model.smatrix, model.smatrix.field.order
    refinement = lcm((k * order).denominator, (k * p * order / 2).denominator)
    if refinement * smatrix.divisions <= MAX_DIVISIONS:
        smatrix = smatrix.refined(refinement)
    elif k.denominator > 4:
        smatrix = with_free_locality(smatrix, locality)
    else:
        raise LimitError(f"k = {k} needs angles in steps finer than the limit of π/{MAX_DIVISIONS}")
    light = light_states(
        ansatz_of(smatrix, sector_of(smatrix, (), locality, growth=(weight, weight)))
    )
    if () not in light.parameters.values():
        raise InputError(f"the exponential field k = {k} has no finite vacuum value")
    light.fix(light.at_rest(()), light.field.one, ())
    if breather is None:
        impose_boost(light, soliton, k, p)
    value = None if breather is None else _breather_value(light.ansatz, breather, k, p)
    return clustered_exponential(model, light, value).changed(weight=weight, flux=k)


def clustered_exponential(
    model: Definition, light: LightStateSystem, value: Constant | None
) -> LocalOperator:
    """`value` is λ of the first breather, if there is one."""
    assert model.exponentials is not None
    breather, clustering = model.exponentials.particle, {}
    if breather is not None and value is not None:
        clustering[breather] = value
        light.include((breather, light.smatrix.by_mass[-1]))
        impose_clustering(light, breather, dict.fromkeys(light.short_states, value.to_field()))
    if light.parameters:
        raise light.left_open("clustering does not single out this exponential field")
    return LocalOperator.from_light_states(model, light, clustering=clustering)


def _breather_value(ansatz: Ansatz, a: int, k: Fraction, p: Fraction) -> Constant:
    """[k] √(−4 sin πp), from natural units to those of Q."""
    field = ansatz.field
    angle = field.index(2 * p)
    sine, above = field.two_sin(angle), field.two_sin(weighted_index(field, [(k, angle)]))
    value = Constant(-2 * sine).sqrt() * (above / sine)
    return value * natural_unit(ansatz.pairs, a) / ansatz.factors[a]


def impose_boost(light: LightStateSystem, soliton: int, k: Fraction, p: Fraction) -> None:
    """A pair of solitons has x^k times a function that decays as x^{−(1 + p)/4p} on either side."""
    pair = soliton, light.smatrix.antiparticles[soliton]
    light.include(pair)
    centre = 2 * (k - outer_power(light.ansatz.sector, soliton))
    reach = -2 * (light.ansatz.pairs[pair].growth + (1 + p) / (4 * p))
    for _, (power, _) in monomials_in_order(pair, light.rows(pair)):
        if abs(power - centre) > reach:
            light.impose(light.form(pair, partial(_has_power, light.field, power)), pair)


def _has_power(field: Field, power: int, exponents: Sequence[int]) -> Element:
    return field(int(exponents[0] == power))
