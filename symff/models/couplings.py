"""A model with a parameter, at one value of it."""

from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from symff.domains.precision import real_ball, working_precision
from symff.errors import InputError, LimitError, ModelError
from symff.models.definition import MAX_STEPS, Definition
from symff.scattering.family import Family, StandIn
from symff.scattering.poles import poles_of
from symff.scattering.smatrix import SMatrix, smatrix_of
from symff.special.from_sympy import ball_of

MAX_STAND_IN_STEPS = 240
MAX_COUPLING = 100


def definition_at(name: str, family: Family, coupling: Any, **properties: Any) -> Definition:
    """`coupling` is a SymPy symbol or real number."""
    smatrix, stand_in = _smatrix_at(family, coupling)
    return Definition(
        name, smatrix, family=family, coupling=coupling, stand_in=stand_in, **properties
    )


def with_coupling(definition: Definition, coupling: Any) -> Definition:
    assert definition.family is not None
    smatrix, stand_in = _smatrix_at(definition.family, coupling)
    return replace(definition, smatrix=smatrix, coupling=coupling, stand_in=stand_in)


def _smatrix_at(family: Family, coupling: Any) -> tuple[SMatrix, StandIn | None]:
    """The S-matrix itself at a simple enough fraction, and otherwise a stand-in."""
    first = family.first_stand_in
    if coupling.is_Symbol:
        return _stand_in(family, first), first
    value = Fraction(coupling.p, coupling.q) if coupling.is_Rational else _nearby(coupling)
    _check_range(family, value)
    if family.interval and value < 0:
        return _stand_in(family, first), first
    if family.divisions_at(value) <= MAX_STEPS:
        try:
            return smatrix_of(family.at(value, family.divisions_at(value))), None
        except ModelError as error:
            raise ModelError(f"at {family.parameter} = {value}, {error}") from None
    stand_in = first._replace(chamber=value * first.unit * first.divisions // 1)
    if (value * first.unit * first.divisions).denominator == 1:
        raise ModelError(
            f"at {family.parameter} = {value}, a moving zero collides with a fixed angle"
        )
    return _stand_in(family, stand_in), stand_in


def _nearby(number: Any) -> Fraction:
    """A fraction on the same side of every collision, and too long to be taken for exact."""
    with working_precision(256):
        ball = ball_of(number).real
        mantissa, exponent = ball.mid().man_exp()
        value = int(mantissa) * Fraction(2) ** int(exponent)
        if (ball - real_ball(simple := value.limit_denominator(10**6))).contains(0):
            raise InputError(f"{number} cannot be told from {simple}; if it is that, write it so")
    return value


def _check_range(family: Family, value: Fraction) -> None:
    name = family.parameter
    low, high = family.interval or (-MAX_COUPLING, MAX_COUPLING)
    if family.interval and value in (0, low, high):
        raise InputError(
            f"at {name} = {value} the zeros collide with the poles, and the theory is free"
        )
    if not low < value < high:
        raise InputError(f"{name} must lie between {low} and {high}, not {float(value):g}")


@lru_cache(maxsize=64)
def _stand_in(family: Family, stand_in: StandIn) -> SMatrix:
    """Refused if a pole moves with the parameter, since masses and fusions would move too."""
    if stand_in.divisions * stand_in.refinement > MAX_STAND_IN_STEPS:
        raise LimitError(
            f"a real or symbolic {family.parameter} needs the other angles in steps of at least "
            f"π/{MAX_STAND_IN_STEPS // stand_in.refinement}"
        )
    amplitudes = family.standing_in(stand_in)
    for a, b, k in poles_of(amplitudes):
        if stand_in.split(k)[1]:
            raise ModelError(
                f"a pole of {amplitudes.name(a, b)} moves with {family.parameter}. Only zeros may "
                f"move with a real or symbolic value; give a fraction that needs steps of at "
                f"least π/{MAX_STEPS}"
            )
    return smatrix_of(amplitudes)


def angles_of(model: Definition, a: int, b: int) -> list[tuple[Any, int]]:
    """(α in SymPy, p) for each factor (−s_α)^p of S_ab, without its sign."""
    from sympy import Rational

    stand_in = model.stand_in or StandIn(model.smatrix.divisions)
    angles = [
        (stand_in.angle(k), p)
        for k, p in enumerate(model.smatrix.amplitudes.exponents[a][b])
        if k and p
    ]
    return [
        (Rational(fixed) + (Rational(slope) * model.coupling if slope else 0), p)
        for (fixed, slope), p in angles
    ]
