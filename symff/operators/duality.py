"""Order fields have no vacuum value, so their disorder fields normalise them.

F_a² = |F_aā(∞)| of the disorder field
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from symff.axioms.ansatz import ansatz_of
from symff.axioms.clustering import finite_exponent, limit_weight
from symff.axioms.sector import Sector
from symff.domains.field import Element
from symff.domains.square_roots import square_root
from symff.errors import InputError
from symff.operators.given import at_infinity, impose_clustering
from symff.operators.operator import LocalOperator
from symff.solvers.light import LightStateSystem, light_states, monomials_in_order, weighted_sum
from symff.special.constants import Constant


def _modulus(value: Element | None) -> Element | None:
    """|value|, if the field holds it and it is not zero."""
    return square_root(value * value.conjugate()) if value else None


def value_from_z2_dual(
    light: LightStateSystem, a: int, limits: Mapping[int, Element]
) -> Constant | None:
    """F_a of an unnamed root with these λ. Under Z2 alone, they single out its disorder field."""
    smatrix = light.smatrix
    sector = light.ansatz.sector
    one = light.field.one
    charges = [smatrix.symmetry.charge((b,)) for b in smatrix.species]
    neutral = smatrix.symmetry.neutral
    is_plain = not any(sector.locality) and not sector.is_twist
    if not limits or not is_plain or sector.spin or len(set(charges) - {neutral}) != 1:
        return None
    locality = tuple(Fraction(charge != neutral, 2) for charge in charges)
    dual = light_states(ansatz_of(smatrix, Sector((neutral,), locality, growth=sector.growth)))
    form = at_infinity(dual, a, (a,))
    for probe, limit in limits.items():
        impose_clustering(dual, probe, dict.fromkeys(dual.short_states, limit))
    if () not in dual.parameters.values():
        return None
    dual.fix(dual.at_rest(()), one, ())
    size = _modulus(dual.evaluate(form))
    return None if size is None else light.ansatz.factors[a] * Constant(size).sqrt()


def _pair_at_infinity(disorder: LocalOperator, first: int, second: int) -> Element | None:
    """F(θ_first → ∞) without the Z_a, if it is finite and in the field."""
    state = tuple(sorted((first, second)))
    ansatz = disorder.ansatz
    polynomial = disorder.solver.numerator(state)
    powers = [row[0] for _, row in monomials_in_order((first, second), polynomial.rows)]
    if max(powers, default=None) != finite_exponent(ansatz, first, (second,)):
        return None
    weight = partial(limit_weight, ansatz, first, (second,))
    return (disorder.scale(state) * weighted_sum((first, second), polynomial, weight)).in_field()


def normalised_by_dual(order: LocalOperator, a: int, disorder: LocalOperator) -> LocalOperator:
    """With F_a > 0, from whichever infinity gives a finite limit that is not zero."""
    anti = order.smatrix.antiparticles[a]
    ansatz = disorder.ansatz
    for pair in ((a, anti), (anti, a)) if ansatz.field is order.ansatz.field else ():
        if size := _modulus(_pair_at_infinity(disorder, *pair)):
            ratio = (ansatz.factors[anti] / ansatz.factors[a] * size).to_field()
            seed = sum(order.seeds[a,].coefficients, ansatz.field.zero)
            scale = Constant(ratio).sqrt() * seed.inverse()
            return replace(order, scales=dict.fromkeys(order.scales, scale))
    raise InputError(
        f"{disorder.name} cannot normalise this operator: its form factor of the pair "
        f"{order.smatrix.describe(sorted((a, anti)))} has no finite, nonzero limit in the field"
    )
