"""A model with a parameter, at one value of it."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symff.domains.sympy_numbers import nearby_fraction
from symff.errors import InputError, ModelError
from symff.models.definition import MAX_STEPS, Definition
from symff.scattering.family import Family, Interval
from symff.scattering.smatrix import SMatrix, smatrix_of

MAX_COUPLING = 100
MAX_CELLS = 400  # that are tried in search of a range in which a symbolic model is consistent
SAMPLE_PLACE = Fraction(381_966_011, 10**9)  # within a cell, far from every simple fraction


def definition_at(name: str, family: Family, coupling: Any, **properties: Any) -> Definition:
    """`coupling` is a SymPy symbol or real number."""
    smatrix = _smatrix_at(family, coupling)
    return Definition(name, smatrix, family=family, coupling=coupling, **properties)


def with_coupling(definition: Definition, coupling: Any) -> Definition:
    if definition.builder is not None:
        return definition.builder.build(coupling)
    assert definition.family is not None
    return replace(definition, smatrix=_smatrix_at(definition.family, coupling), coupling=coupling)


def _smatrix_at(family: Family, coupling: Any) -> SMatrix:
    """A simple fraction keeps the field cyclotomic, unless poles and zeros meet there."""
    if coupling.is_Symbol:
        return _first_consistent(family, coupling)
    value = _nearby(coupling)
    _check_range(family, value)
    if family.interval and value < 0:
        return _first_consistent(family, coupling)
    cell = family.cell(value)
    try:
        if family.divisions_at(value) <= MAX_STEPS:
            if value == cell[0] and _loses_moving_poles(family, value, cell, coupling):
                with suppress(ModelError):
                    return _in_cell(family, cell, coupling)
            return smatrix_of(family.at(value))
        return _in_cell(family, cell, coupling)
    except ModelError as error:
        below = family.cell(value - (cell[1] - cell[0]) / 10**12)
        for side in dict.fromkeys([cell, below]):
            with suppress(ModelError):
                smatrix = _in_cell(family, side, coupling)
                if smatrix.chamber()[0] < value < smatrix.chamber()[1]:
                    return smatrix
        text = value if value.denominator < 10**6 else f"{float(value):.12g}"
        raise ModelError(f"at {family.parameter} = {text}, {error}") from None


def _loses_moving_poles(family: Family, value: Fraction, cell: Interval, coupling: Any) -> bool:
    """Whether poles move with the parameter, and one meets a zero at this end of a cell."""
    beside = family.near((cell[0] + cell[1]) / 2, coupling)
    moves = not all(beside.field.is_fixed(k) for _, _, k in beside.poles)
    return moves and sum(family.at(value).poles.values()) < sum(beside.poles.values())


def _in_cell(family: Family, cell: Interval, coupling: Any) -> SMatrix:
    """All values in one cell share their equations, and so their solutions in the cache."""
    low, high = cell
    return smatrix_of(family.near(low + (high - low) * SAMPLE_PLACE, coupling))


def _first_consistent(family: Family, coupling: Any) -> SMatrix:
    """From the lowest positive values of the parameter at which the bootstrap closes."""
    low, high = family.interval or (Fraction(0), Fraction(MAX_COUPLING))
    start = max(low, Fraction(0))
    errors: list[ModelError] = []
    while start < high and len(errors) < MAX_CELLS:
        cell = family.cell(start)
        try:
            return _in_cell(family, cell, coupling)
        except ModelError as error:
            errors.append(error)
        start = cell[1]
    raise errors[0]


def _nearby(number: Any) -> Fraction:
    """Return the number, or a fraction beside it that is too long to be taken for exact."""
    value = nearby_fraction(number)
    simple = value.limit_denominator(10**6)
    if not number.is_Rational and abs(value - simple) < Fraction(1, 2**256):
        raise InputError(f"{number} cannot be told from {simple}; if it is that, write it so")
    return value


def _check_range(family: Family, value: Fraction) -> None:
    name = family.parameter
    low, high = family.interval or (-MAX_COUPLING, MAX_COUPLING)
    if family.interval and value in (low, high, max(low, 0)):
        raise InputError(
            f"at {name} = {value} the zeros collide with the poles, and the theory is free"
        )
    if not low < value < high:
        raise InputError(f"{name} must lie between {low} and {high}, not {float(value):g}")


def range_of(model: Definition) -> Interval | None:
    """Return the values of a symbolic coupling at which the exact results hold."""
    if model.parameter is None or not model.coupling.is_Symbol:
        return None
    if model.family is None:
        return model.interval
    low, high = model.smatrix.chamber()
    least, most = model.family.interval or (low, high)
    return (least if low == 0 else max(low, least)), min(high, most)
