"""The operators of sine-Gordon on states of breathers, which the engine solves exactly.

On the first breather e^{ikβφ} is sinh-Gordon's at B = −2p, and fusion gives the others. A state
whose numbers add up to N needs the tower of the first N breathers.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from operator import add

from symff.axioms.ansatz import ansatz_of
from symff.axioms.conservation import MomentumFactor
from symff.axioms.particle_factors import natural_unit
from symff.domains.field import Field
from symff.errors import InputError, LimitError
from symff.models.definition import Definition
from symff.models.sine_gordon import breather_tower
from symff.observables.perturbation import mass_squared_shift, require_local
from symff.operators.clustering import clustering_operator
from symff.operators.fields import elementary_field
from symff.operators.operator import LocalOperator
from symff.operators.parameters import with_numbers
from symff.operators.stress import stress_operator
from symff.operators.superposition import Parts, superposed
from symff.operators.trace import trace_operator
from symff.scattering.reflecting import ANTISOLITON, SOLITON
from symff.scattering.smatrix import State
from symff.solitons.operator import SolitonOperator
from symff.special.constants import Constant
from symff.special.products import SineProduct

MOST_WEIGHT = 8  # that sum; past it, values come from the soliton integral's finite sum


def on_breathers(
    parts: Parts, particles: Sequence[int], times: int = 1
) -> tuple[Parts, State] | None:
    """Return the engine's operators and species for these particles, if it takes them.

    Each particle counts so many `times`: twice in a diagonal element.
    """
    weight = times * sum(a - 1 for a in particles)
    own = [part for part in parts if isinstance(part, SolitonOperator)]
    if not particles or min(particles) <= ANTISOLITON or weight > MOST_WEIGHT:
        return None
    if len(own) < len(parts) or own[0].insertion.solitons:
        return None
    interval = Fraction(0), Fraction(1, max(particles) - 1)
    found = (in_tower(part, weight, is_odd=weight % 2 == 1) for part in own)
    limited = (part.changed(model=replace(part.model, interval=interval)) for part in found)
    return superposed(limited), tuple(a - 2 for a in particles)


def in_tower(operator: SolitonOperator, weight: int, *, is_odd: bool) -> LocalOperator:
    """Return the operator on states of this parity under charge conjugation."""
    kind, k, _, momentum, _ = operator.insertion
    tower = breather_tower(operator.model.name, operator.model.coupling, max(weight, 2))
    if kind == "trace":
        solved = _trace(tower, momentum)
    else:
        solved = _field(tower, momentum) if kind == "field" else _exponential(tower, k)
    field = solved.factor.field.joined(operator.factor.field)
    solved = solved.inside(field)
    # The first breather's mass, in a field that has p as a free angle even where it is 1/n.
    mass = field.two_sin(2 * field.free_angles[0].steps) * operator.smatrix.masses[SOLITON].inside(
        field
    )
    factor = solved.factor * operator.factor.inside(field) * mass**operator.mass_power
    if kind in ("cosine", "sine"):
        factor *= (-field.i if is_odd else field.zero) if kind == "sine" else int(not is_odd)
    return solved.changed(factor=factor, name=operator.name)


@lru_cache(maxsize=32)
def _trace(tower: Definition, spin: int) -> LocalOperator:
    return stress_operator(_trace(tower, 0), spin) if spin else trace_operator(tower)


def _root(field: Field) -> Constant:
    """Return √(−4 sin πp)."""
    sines = [(4 * field.free_angles[0].steps, 1), (field.divisions, 1)]
    return SineProduct.of(field, sines).leading().sqrt() * field.i


@lru_cache(maxsize=64)
def _exponential(tower: Definition, k: Fraction) -> LocalOperator:
    """F_1 = κ √(−4 sin πp) in natural units, with κ = sin(πkp)/sin(πp)."""
    from sympy import Rational, pi, sin

    field, angle = tower.smatrix.field, 4 * tower.smatrix.field.free_angles[0].steps
    if k.denominator == 1:
        ratio = field.two_sin(int(k) * angle) / field.two_sin(angle)
    else:
        value = sin(pi * Rational(abs(k)) * tower.coupling) / sin(pi * tower.coupling)
        field, [ratio] = with_numbers(field, {"κ": value})
        ratio = ratio if k > 0 else -ratio
    return clustering_operator(tower, {0: _root(field) * ratio})


@lru_cache(maxsize=32)
def _field(tower: Definition, spin: int) -> LocalOperator:
    """βφ = −i d/dk e^{ikβφ} at k = 0, and j^± = ±i P± βφ/2π."""
    if spin:
        phi = _field(tower, 0)
        field, momentum = phi.factor.field, MomentumFactor(int(spin > 0), int(spin < 0))
        sector = replace(
            phi.sector, spin=Fraction(spin), growth=tuple(map(add, phi.sector.growth, momentum))
        )
        seeds = {
            state: momentum.times(phi.smatrix, state, seed) for state, seed in phi.seeds.items()
        }
        factor = phi.factor * Constant(field.i * Fraction(spin, 2), pi=-1)
        return replace(
            phi,
            ansatz=ansatz_of(phi.smatrix, sector),
            seeds=seeds,
            factor=factor,
            momentum=momentum,
        )
    field, [p] = with_numbers(tower.smatrix.field, {"p": tower.coupling}, keep_fractions=False)
    phi = elementary_field(tower, 0).inside(field)
    slope = Constant(-2 * field.i * p / field.two_sin(4 * field.free_angles[0].steps), pi=1)
    value = slope * _root(field) * natural_unit(phi.ansatz.pairs, 0)
    return phi.changed(factor=value / phi.constant_value((0,)))


@mass_squared_shift.register
def _mass_squared_shift(operator: SolitonOperator, a: int) -> Constant:
    """On a soliton, e^{ikβφ} has F(iπ) = −2 Σ_{j<|k|} cot(πp(j + 1/2)) for a whole k."""
    kind, k, solitons, _, _ = operator.insertion
    field = operator.factor.field
    require_local(operator, a)
    if a > ANTISOLITON and not solitons:
        if 2 * (a - 1) > MOST_WEIGHT:
            raise LimitError(f"mass shifts are known for the first {MOST_WEIGHT // 2} breathers")
        return mass_squared_shift(in_tower(operator, 2 * (a - 1), is_odd=False), a - 2)
    if kind == "field" and not solitons:
        raise InputError(f"{operator.name} confines the solitons: their correction is infinite")
    if kind == "trace":
        return operator.prefactor(()) * Constant(field(4), pi=1)
    unit = field.free_angles[0].steps if field.free_angles else field.index(operator.p / 2)
    angles = range(2 * unit, 4 * unit * int(abs(k)), 4 * unit) if kind != "sine" else ()
    return operator.scale(()) * sum(
        (-4 * field.two_cos(j) / field.two_sin(j) for j in angles), field.zero
    )
