"""The poles of a form factor, its residues, and its limits at infinity."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from symff.algebra.limits import limit_at_infinity
from symff.api.arguments import expect
from symff.api.exact import exact_sum, public_number
from symff.axioms.pairs import PairFunctions
from symff.domains.field import Field
from symff.errors import InputError
from symff.evaluation.poles import candidate_poles, physical_poles, simple_residue
from symff.operators.operator import LocalOperator
from symff.operators.superposition import Parts
from symff.presentation.formulas import Formula
from symff.runtime.integers import shown
from symff.special.constants import Constant


@dataclass(frozen=True)
class Pole:
    """This pole lies at θ_i − θ_j = iπ × `angle`, where `places` is (i, j), counted from 1.

    The angle is a `Fraction`, or in SymPy if it moves with a real or symbolic coupling.

    `origin` is "kinematic", "bound state" or "rescattering". `particle` is the bound state.
    """

    places: tuple[int, int]
    angle: Any
    order: int
    origin: str
    particle: str | None = None


def public_angle(field: Field, index: int) -> Any:
    """Return an angle in units of π: a fraction, or in SymPy if it moves with a coupling."""
    return field.angle(index) if field.is_fixed(index) else field.angle_expression(index)


def list_poles(parts: Parts, particles: Sequence[int]) -> list[Pole]:
    """List the poles of a sum of parts, each with its highest order and its origin."""
    found: dict[tuple[int, int, Fraction], Pole] = {}
    for part in parts:
        smatrix, field = part.smatrix, part.smatrix.field
        for i, j, steps, order in physical_poles(part, particles):
            key = i, j, part.ansatz.pairs.height(steps)
            fusions = smatrix.fusions_of(particles[i], particles[j])
            bound = next(
                (smatrix.labels[f.c] for f in fusions if field.angle(f.angle) == key[2]), None
            )
            origin = "bound state" if bound else "kinematic" if key[2] == 1 else "rescattering"
            if key not in found or found[key].order < order:
                angle = _pole_angle(part.ansatz.pairs, steps)
                found[key] = Pole((i + 1, j + 1), angle, order, origin, bound)
    return [found[key] for key in sorted(found)]


def _pole_angle(pairs: PairFunctions, index: int) -> Any:
    """The `public_angle` of θ. For n < 1, poles come in at angles that hold n."""
    if pairs.field.replicas and pairs.field.split(index)[0]:
        return (pairs.field.angle_expression(index) * pairs.field.replicas.value).expand()
    return public_angle(pairs.smatrix.field, index)


def _index_of(operator: LocalOperator, a: int, b: int, angle: Any) -> int | None:
    """Find the angle of a pole among those of a pair."""
    pairs = operator.ansatz.pairs
    return next((k for k in candidate_poles(pairs, a, b) if _pole_angle(pairs, k) == angle), None)


def residue_at(formulas: Sequence[Formula], pole: Any) -> Any:
    """Exact for the simple pole of a scalar's pair, and otherwise in SymPy."""
    import sympy

    from symff.symbolic.analytic import residue_expression
    from symff.symbolic.expressions import form_factor_expression, rapidities

    operator, particles = formulas[0].operator, formulas[0].particles
    i, j = (place - 1 for place in expect("the pole", pole, Pole).places)
    is_inside = 0 <= i < j < len(particles)
    steps = [
        _index_of(f.operator, particles[i], particles[j], pole.angle) for f in formulas if is_inside
    ]
    known = [index for index in steps if index is not None]
    if len(known) < len(formulas):
        raise InputError("this pole belongs to another form factor")
    order = operator.ansatz.pairs[particles[i], particles[j]].about(known[0]).order
    if len(particles) == 2 and order == -1 and not operator.sector.spin:
        pairs = zip(formulas, known, strict=True)
        return exact_sum(simple_residue(f.operator, particles, index) for f, index in pairs)
    thetas = rapidities(len(particles))
    point = thetas[j] + sympy.I * sympy.pi * pole.angle
    return sum(residue_expression(form_factor_expression(f), thetas[i], point) for f in formulas)


def limit_of(parts: Parts, particles: Sequence[int], place: Any, side: Any) -> Any:
    from symff.symbolic.analytic import limit_expression

    if not isinstance(place, Integral) or not 1 <= int(place) <= len(particles):
        raise InputError(f"place must be from 1 to {len(particles)}, not {shown(place)}")
    if side not in (1, -1):
        raise InputError(f"side must be 1 or -1, not {shown(side)}")

    def of_part(part: LocalOperator) -> Any:
        limit = limit_at_infinity(part, particles, int(place) - 1, side)
        if isinstance(limit, Constant):
            return public_number(limit)
        return limit_expression(part, limit, len(particles), int(place) - 1)

    return sum(map(of_part, parts))
