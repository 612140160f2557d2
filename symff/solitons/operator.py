"""The operators of sine-Gordon whose form factors come from the soliton integral."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any, NoReturn

import numpy as np
from flint import acb, ctx

from symff.axioms.ansatz import Ansatz
from symff.axioms.conservation import NO_MOMENTUM, P_SQUARED
from symff.axioms.sector import Sector
from symff.domains.domain import Array, Reals
from symff.domains.field import Field
from symff.domains.precision import GUARD_BITS, real_ball, working_precision
from symff.domains.sympy_numbers import nearby_fraction
from symff.errors import InputError, LimitError
from symff.evaluation.double import doubles_of
from symff.evaluation.precise import form_factor_value
from symff.evaluation.precision import to_complex
from symff.evaluation.rapidity import Rapidity
from symff.models.definition import Definition
from symff.models.lagrangian_units import trace_scale, vacuum_value
from symff.operators.conjugation import conjugate_operator
from symff.operators.operator import ConformalField, LocalOperator
from symff.scattering.reflecting import ANTISOLITON, SOLITON
from symff.scattering.smatrix import SMatrix, State
from symff.solitons.contour import decay_rate
from symff.solitons.functions import HALF, Atom, chi, leading, multiplied
from symff.solitons.integral import Arrangement, Insertion
from symff.solitons.numbers import Intervals
from symff.solitons.values import (
    ERROR_ALLOWED,
    form_factors,
    formula_ball,
    formula_floats,
    require_near,
)
from symff.special.constants import Constant
from symff.special.identities import add_constants
from symff.special.kay import constant_value

MOST_SOLITONS = 6
MOST_PINNED = 512  # terms of the sum over the breathers' γ


class _SectorAlone(Ansatz):
    """It tells which states an operator reaches. Its field is not refined for the phases."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _SectorAlone, (self.smatrix, self.sector)


@dataclass(frozen=True, eq=False)
class SolitonOperator(LocalOperator):
    """F = factor × the integral with this `insertion`. It has no light states and no solver."""

    insertion: Insertion = Insertion("exponential")  # noqa: RUF009 (it is immutable)

    @property
    def p(self) -> Fraction:
        self.ansatz.field.require_numbers()
        return nearby_fraction(self.model.coupling)

    @property
    def mass_power(self) -> int:
        return 2 if self.insertion.kind == "trace" else abs(self.insertion.momentum)

    @property
    def solver(self) -> NoReturn:
        raise InputError(
            f"{self.name} has this only on states of breathers: on solitons it is an integral, "
            "which gives values and no polynomial"
        )

    def changed(self, **changes: Any) -> "SolitonOperator":
        return replace(self, **changes)

    def inside(self, field: Field) -> "SolitonOperator":
        conformal = self.conformal
        return replace(
            self,
            ansatz=_SectorAlone(self.smatrix.over(field), self.sector),
            scales={charge: scale.inside(field) for charge, scale in self.scales.items()},
            factor=self.factor.inside(field),
            conformal=conformal and conformal._replace(factor=conformal.factor.inside(field)),
        )

    def merged_with(self, other: LocalOperator) -> LocalOperator | None:
        if not isinstance(other, SolitonOperator) or other.insertion != self.insertion:
            return None
        field = self.factor.field.joined(other.factor.field)
        try:
            factor = add_constants(self.factor.inside(field), other.factor.inside(field))
        except ArithmeticError:
            return None
        return self.inside(field).changed(factor=factor)

    def prefactor(self, state: State) -> Constant:
        """Return what multiplies the integral, in which the soliton's mass is 1."""
        return self.scale(state) * self.smatrix.masses[SOLITON] ** self.mass_power

    def vanishes_on(self, state: State) -> bool:
        """Whether its charge, charge conjugation or k = 0 forbids a state that is not empty."""
        kind, k, solitons, _, _ = self.insertion
        if not self.scale(state) or (kind not in ("trace", "field") and not k and not solitons):
            return True
        is_odd = sum(a - 1 for a in state) % 2 == 1
        has_parity = min(state) > ANTISOLITON and kind != "exponential"
        return has_parity and is_odd != (kind in ("sine", "field"))

    def constant_value(self, state: State) -> Constant:
        """Return ⟨O⟩, or the form factor of one soliton at rest without its `phase`."""
        kind, _, _, momentum, _ = self.insertion
        if state or kind in ("exponential", "cosine"):
            return self.scale(state)
        energy = self.smatrix.bulk_energy() if kind == "trace" and not momentum else 0
        if energy is None:
            raise InputError(f"⟨{self.name}⟩ is not finite at this p")
        return self.factor * Constant(self.factor.field.one * -4 * energy, pi=1)

    @property
    def has_vacuum_value(self) -> bool:
        return self.insertion != Insertion("trace") or self.smatrix.bulk_energy() is not None


def soliton_operator(model: Definition, insertion: Insertion) -> SolitonOperator:
    """Return the operator, once its k and its number of solitons are known to be in range."""
    kind, k, solitons, momentum, _ = insertion
    smatrix, one = model.smatrix, Constant(model.smatrix.field.one)
    if abs(solitons) > MOST_SOLITONS:
        raise LimitError(f"an operator may annihilate at most {MOST_SOLITONS} solitons")
    assert model.exponentials is not None
    p, conformal = model.exponentials.p, None
    if p is not None and (spare := insertion.spare_rate(p)) <= 0:
        raise LimitError(
            f"k = {float(k):g} is past the range of the soliton integral, which at this p is "
            f"|k| < {float(abs(k) + spare / 2):.6g}"
        )
    if p is not None and kind != "field" and not momentum:
        conformal = ConformalField("", one, partial(_conformal_scale, model.coupling, insertion))
    charge = smatrix.symmetry.charge([SOLITON if solitons > 0 else ANTISOLITON] * abs(solitons))
    locality = (k % 1, -k % 1, *[Fraction(0)] * (len(smatrix.labels) - 2))
    weight: Any = Fraction(max(momentum, 0)) if momentum else model.dimension
    if kind != "trace" and not momentum:
        weight = None if kind == "field" else weight * (k + solitons / (4 * weight)) ** 2
    ansatz = _SectorAlone(smatrix, Sector((charge,), locality, insertion.spin))
    return SolitonOperator(
        model,
        ansatz,
        {},
        {charge: one},
        one,
        momentum=P_SQUARED if kind == "trace" else NO_MOMENTUM,
        weight=weight,
        conformal=conformal,
        insertion=insertion,
    )


def _conformal_scale(coupling: Any, insertion: Insertion) -> acb:
    p, count = nearby_fraction(coupling), abs(insertion.solitons)
    by_breather = p < Fraction(1, 3)
    if insertion.kind == "trace":
        return trace_scale(coupling, by_breather)
    square = 1 if insertion.kind == "exponential" or not insertion.k else 2
    value = vacuum_value(p, by_breather, insertion.k, count, square)
    if count in (0, 2):
        return value
    numbers = Intervals(ctx.prec, ctx.prec)
    ratio = leading(numbers, p, multiplied(chi(p, HALF), {Atom("i"): 1, Atom("A"): -1}), -1)  # E/A
    scale: acb = value * abs(ratio) ** real_ball(Fraction(count * (count - 2), 4))
    return scale


@conjugate_operator.register
def _conjugate(operator: SolitonOperator) -> LocalOperator:
    kind, k, solitons, momentum, phase = operator.insertion
    if kind != "exponential":
        return operator.changed(factor=operator.factor.conjugate())
    insertion = Insertion(kind, -k, -solitons, momentum, (-phase - k * solitons) % 2)
    conjugate = soliton_operator(operator.model, insertion).inside(operator.factor.field)
    return conjugate.changed(factor=operator.factor.conjugate(), name=operator.name)


def require_within_reach(smatrix: SMatrix, state: Sequence[int]) -> None:
    if sum(a <= ANTISOLITON for a in state) > MOST_SOLITONS:
        raise LimitError(f"a state may hold at most {MOST_SOLITONS} solitons and antisolitons")
    if prod(a for a in state if a > ANTISOLITON) > MOST_PINNED:
        raise LimitError(
            f"the state {smatrix.describe(state)} has too many breathers: their product of n + 1 "
            f"may be at most {MOST_PINNED}"
        )


def growth_rate(p: Fraction, state: Sequence[int]) -> float:
    """Return how fast the factors of the integrand grow with the spread of the rapidities."""
    count = len(state) + sum(a > ANTISOLITON for a in state)
    return float(decay_rate(p, [max(a - 1, 0) for a in state]) + count**2 * (1 + 1 / p) / 32)


@form_factor_value.register
def _value(
    operator: SolitonOperator, particles: Sequence[int], rapidities: Sequence[Rapidity], bits: int
) -> acb:
    state, p = tuple(sorted(particles)), operator.p
    if not state:
        return constant_value(operator.constant_value(()), bits)
    require_near([float(t.real) for t in rapidities], [float(t.height) for t in rapidities])
    solitons = [t for a, t in zip(particles, rapidities, strict=True) if a <= ANTISOLITON]
    is_real = not any(t.imag or t.turns for t in rapidities)
    are_equal = is_real and p.numerator > 1 and len({t.real for t in solitons}) < len(solitons)
    if operator.vanishes_on(state) or are_equal:  # f(0) = 0, and nothing pinches the contour
        return acb(0)
    formula = partial(form_factors, operator.insertion, [tuple(particles)])
    value = formula_ball(formula, p, rapidities, bits, f"F{operator.smatrix.describe(particles)}")
    with working_precision(bits + 2 * GUARD_BITS):
        return value * constant_value(operator.prefactor(state), bits)


class SolitonDouble:
    """What `DoubleFormFactor` is for the engine."""

    def __init__(self, operator: SolitonOperator, state: State) -> None:
        self.insertion, self.p = operator.insertion, operator.p
        self.vanishes = bool(state) and operator.vanishes_on(state)
        self.constant = to_complex(constant_value(operator.prefactor(state), 53))

    def arranged(self, arrangements: Sequence[Arrangement], theta: Array) -> tuple[Array, Array]:
        """Return F[arrangement, point], and its relative errors."""
        formula = partial(form_factors, self.insertion, arrangements)
        values, errors = formula_floats(
            formula, self.p, theta, growth_rate(self.p, arrangements[0])
        )
        return values * self.constant, errors

    def values(self, particles: Arrangement, theta: Array) -> Array:
        """Return F at theta[particle, point]; NaN where floats cannot deliver it."""
        if self.vanishes or not theta.size:
            return np.full(theta.shape[1], 0 if self.vanishes else np.nan, dtype=complex)
        values, errors = self.arranged([particles], theta)
        with np.errstate(all="ignore"):
            return np.where(errors <= ERROR_ALLOWED, values[0], np.nan).astype(complex)

    def slopes(self, arrangement: Arrangement) -> Reals:
        """F grows at most like e^{slope × gap} as one gap opens, and the last rapidity stays."""
        kind, k, solitons, momentum, _ = self.insertion
        charges = np.cumsum([{SOLITON: 1, ANTISOLITON: -1}.get(a, 0) for a in arrangement])[:-1]
        slopes = charges * (solitons - charges) * float((1 + 1 / self.p) / 4)
        if kind == "exponential":
            return np.asarray(slopes + float(k) * charges)
        if kind == "field":  # a neutral cluster decouples from βφ
            return np.asarray(np.where(charges, slopes, -1) + (momentum > 0))
        return np.asarray(
            slopes + np.abs(charges) * (1 if kind == "trace" else float(abs(k))) + momentum / 2
        )


@doubles_of.register
def _doubles(operator: SolitonOperator, state: State) -> Any:
    return SolitonDouble(operator, state)
