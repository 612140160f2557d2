"""The poles of a form factor, its residues, and its limits at infinity."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from symff.api.arguments import expect
from symff.api.exact import Exact, exact_sum
from symff.errors import InputError
from symff.evaluation.poles import physical_poles, simple_residue
from symff.operators.superposition import Parts
from symff.presentation.formulas import Formula
from symff.runtime.integers import shown
from symff.special.constants import Constant


@dataclass(frozen=True)
class Pole:
    """At θ_i − θ_j = iπ × `angle`, where `places` is (i, j), counted from 1.

    `origin` is "kinematic", "bound state" or "rescattering". `particle` is the bound state.
    """

    places: tuple[int, int]
    angle: Fraction
    order: int
    origin: str
    particle: str | None = None


def list_poles(parts: Parts, particles: Sequence[int]) -> list[Pole]:
    """The poles of a sum of parts, each with its highest order and its origin."""
    smatrix = parts[0].smatrix
    orders = Counter[tuple[int, int, int]]()
    for part in parts:
        orders |= Counter({pole[:3]: pole.order for pole in physical_poles(part, particles)})
    poles = []
    for (i, j, steps), order in sorted(orders.items()):
        fusions = smatrix.fusions_of(particles[i], particles[j])
        bound = next((smatrix.labels[f.c] for f in fusions if f.angle == steps), None)
        origin = "kinematic" if steps == smatrix.divisions else "rescattering"
        angle = Fraction(steps, smatrix.divisions)
        poles.append(Pole((i + 1, j + 1), angle, order, "bound state" if bound else origin, bound))
    return poles


def residue_at(formulas: Sequence[Formula], pole: Any) -> Any:
    """Exact for the simple pole of a scalar's pair, and otherwise in SymPy."""
    import sympy

    from symff.presentation.analytic import residue_expression
    from symff.presentation.expressions import form_factor_expression, rapidities

    operator, particles = formulas[0].operator, formulas[0].particles
    i, j = (place - 1 for place in expect("the pole", pole, Pole).places)
    steps = pole.angle * operator.smatrix.divisions
    if not 0 <= i < j < len(particles) or steps.denominator != 1:
        raise InputError("this pole belongs to another form factor")
    order = operator.ansatz.pairs[particles[i], particles[j]].shifted(int(steps)).order
    if len(particles) == 2 and order == -1 and not operator.sector.spin:
        return exact_sum(simple_residue(f.operator, particles, int(steps)) for f in formulas)
    thetas = rapidities(len(particles))
    point = thetas[j] + sympy.I * sympy.pi * sympy.Rational(pole.angle)
    return sum(residue_expression(form_factor_expression(f), thetas[i], point) for f in formulas)


def limit_of(parts: Parts, particles: Sequence[int], place: Any, side: Any) -> Any:
    from symff.presentation.analytic import limit_at_infinity

    if not isinstance(place, Integral) or not 1 <= int(place) <= len(particles):
        raise InputError(f"place must be from 1 to {len(particles)}, not {shown(place)}")
    if side not in (1, -1):
        raise InputError(f"side must be 1 or -1, not {shown(side)}")
    limits = (limit_at_infinity(part, particles, int(place) - 1, side) for part in parts)
    return sum(Exact(limit) if isinstance(limit, Constant) else limit for limit in limits)
