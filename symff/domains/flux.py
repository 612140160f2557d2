"""A locality phase γ as a free angle, for one that no small cyclotomic field holds."""

from collections.abc import Iterable
from fractions import Fraction

from symff.domains.field import Field, FreeAngle, Variable
from symff.domains.rational_functions import (
    DIGITS,
    RADIX,
    SAMPLE_STEP,
    function_field,
    marked_index,
)
from symff.domains.sympy_numbers import nearby_fraction
from symff.errors import LimitError

NAME = "γ"
DIGIT = 3  # of an index; see `marked_index`

Terms = Iterable[tuple[Fraction, int]]  # a factor, and the index of the fixed angle it multiplies


def with_flux(field: Field, turns: Fraction) -> Field:
    """Return the field that also holds γ = turns times each of its fixed angles."""
    from sympy import Rational

    step = field.step if field.free_angles else marked_index(SAMPLE_STEP, 0)
    index = marked_index(round(turns * (step // RADIX**DIGITS)), DIGIT)
    variables = ((Variable(NAME, Rational(turns)), 1),)
    angle = FreeAngle(index, Fraction(1, field.base.divisions), variables)
    return function_field(field.base, step, (*field.free_angles, angle), field.parameters)


def flux_of(field: Field) -> Fraction | None:
    """Return the γ that `with_flux` gave to the field of an S-matrix, if any."""
    if not field.free_angles or field.free_angles[-1].steps % RADIX**DIGIT:
        return None
    return nearby_fraction(field.free_angles[-1].variables[0][0].value)


def weighted_angle(field: Field, terms: Terms) -> tuple[Fraction, int]:
    """Return Σ factor × angle: its rational part, and the index of its multiple of the flux.

    In a field with a flux, each factor must be 0 or ±γ, up to multiples of 1/2.
    """
    flux, rational, carried = flux_of(field), Fraction(0), Fraction(0)
    for factor, index in terms:
        multiple = _multiple(factor, flux) if flux else 0
        rational += (factor - multiple * (flux or 0)) * field.angle(index)
        carried += multiple * field.angle(index)
    if not carried:
        return rational, 0
    angle = field.free_angles[-1]
    return rational, int(carried / angle.coefficient) * angle.steps


def weighted_index(field: Field, terms: Terms) -> int:
    """Return the index of Σ factor × angle, which must lie in the field."""
    rational, carried = weighted_angle(field, terms)
    return field.index(rational) + carried


def _multiple(factor: Fraction, flux: Fraction) -> int:
    for multiple in (0, 1, -1):
        if (factor - multiple * flux).denominator <= 2:
            return multiple
    raise LimitError(
        f"with a real flux γ = {float(flux):.6g}, every locality phase must be 0, γ or −γ, "
        "up to a sign"
    )
