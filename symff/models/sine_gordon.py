"""The sine-Gordon model, with β²/8π = p/(1 + p). Its scattering is diagonal at p = 1/n."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil
from typing import Any

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Element, Field, Variable
from symff.domains.rational_functions import FunctionField, with_free_angle, with_parameters
from symff.domains.sympy_numbers import as_typed, nearby_fraction
from symff.errors import InputError, LimitError
from symff.models.definition import (
    Builder,
    Definition,
    Exponentials,
    Recipe,
    SolitonField,
    with_stress_tensor,
)
from symff.models.lagrangian_units import (
    ExponentialScales,
    mass_constant,
    trace_scale,
    vacuum_value,
)
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.declared import Declared
from symff.scattering.reflecting import ANTISOLITON, SOLITON, ReflectingSMatrix
from symff.scattering.smatrix import SMatrix, smatrix_of
from symff.special.constants import collect

LEAST_P, MOST_P = Fraction(1, 20), 50
MOST_DIAGONAL = 8  # n, up to which p = 1/n is solved over a cyclotomic field
SYMBOLIC_BREATHERS = 7
SAMPLE_P = Fraction(1, 101)  # orders the angles as they are when every breather exists
SYMBOLS = {"sb": r"\bar s"}
FIELDS: Mapping[str, Recipe] = {
    "phi": SolitonField("field"),
    "j_plus": SolitonField("field", 1),
    "j_minus": SolitonField("field", -1),
}


def sine_gordon(p: Any) -> Definition:
    """`p` is a SymPy number or symbol."""
    p = p if p.is_Symbol else as_typed(p)
    value = None if p.is_Symbol else checked_p(p)
    count = SYMBOLIC_BREATHERS if value is None else ceil(1 / value) - 1
    operators = with_stress_tensor(FIELDS)
    if value is not None and value.numerator == 1 and value.denominator <= MOST_DIAGONAL:
        smatrix = smatrix_of(_reflectionless(value.denominator))
    else:
        smatrix = _reflecting(p, count)
        traces = {"Theta": 0, "T": 2, "Tbar": -2}
        operators |= {name: SolitonField("trace", spin) for name, spin in traces.items()}
    by_breather = value is None or value < Fraction(1, 3)
    text = p if value is None or (p.is_Rational and p.q < 25) else f"{float(value):.12g}"
    return Definition(
        f"sine-Gordon (p = {text})",
        smatrix,
        "the free Dirac fermion" if p == 1 else "",
        Fraction(1),
        value / (1 + value) if p.is_Rational and value else p / (1 + p),
        operators,
        None if value is None else partial(mass_constant, p, by_breather),
        "φ is shifted by π/β, which multiplies each e^{ikβφ} by a phase",
        {} if value is None else _conformal(p, value, by_breather),
        SYMBOLS,
        Exponentials(2 if count else None, SOLITON, value),
        coupling=p,
        builder=Builder("sine-gordon", "p", sine_gordon),
    )


def checked_p(p: Any) -> Fraction:
    """Return a SymPy number as a fraction, if it is in range."""
    value = nearby_fraction(p)
    if value <= 0:
        raise InputError(f"p must be positive, not {float(value):g}")
    if not LEAST_P <= value <= MOST_P:
        raise LimitError(f"p is past the limit: it must be from {LEAST_P} to {MOST_P}")
    return value


def _conformal(p: Any, value: Fraction, by_breather: bool) -> ExponentialScales:
    """The engine's Θ goes by its vacuum value, where it has one."""
    vacuum = partial(vacuum_value, value, by_breather, Fraction(1), square=2)
    return ExponentialScales(
        value, by_breather, Theta=vacuum if value < 1 else partial(trace_scale, p, by_breather)
    )


def _blocks(sign_flips: int, angles: Sequence[int]) -> Exponents:
    """Each angle α gives a factor −s(α)."""
    return collect([(0, sign_flips % 2), *((k, 1) for k in angles)])


def _with_breather(half_turn: int, unit: int, m: int, n: int) -> Exponents:
    """The amplitude of the breather n with the breather m ≤ n, or for m ≤ 0 with a soliton.

    `unit` is the index of the angle p/2.
    """
    if m < 1:
        angles = [half_turn // 2 + (2 * j - n) * unit for j in range(1, n)]
        return _blocks(n, [*angles, *angles, half_turn // 2 - n * unit, half_turn // 2 + n * unit])
    inner = [(n - m + 2 * j) * unit for j in range(1, m)]
    angles = [*inner, *inner, (n + m) * unit, *[(n - m) * unit] * (n > m)]
    return _blocks(m == n, [*angles, *(half_turn - k for k in angles)])


def _amplitudes(
    field: Field, unit: int, count: int, like: Exponents, unlike: Exponents
) -> Amplitudes:
    def amplitude(a: int, b: int) -> Exponents:
        if max(a, b) <= ANTISOLITON:
            return like if a == b else unlike
        return _with_breather(field.divisions, unit, min(a, b) - 1, max(a, b) - 1)

    species = range(count + 2)
    table = tuple(tuple(amplitude(a, b) for b in species) for a in species)
    charge = (Fraction(1), Fraction(-1), *[Fraction(0)] * count)
    labels = ("s", "sb", *map(str, range(1, count + 1)))
    return Amplitudes(labels, field, table, Declared(charges=(charge,)))


def _reflectionless(n: int) -> Amplitudes:
    angles = range(2, 2 * n, 2)
    table = _amplitudes(cyclotomic_field(8 * n), 1, n - 1, _blocks(1, angles), _blocks(n, angles))
    fusions = [(SOLITON, ANTISOLITON, k + 1) for k in range(1, n)]
    fusions += [(j + 1, k + 1, j + k + 1) for j in range(1, n) for k in range(j, n - j)]
    return replace(table, declared=replace(table.declared, bound_states=tuple(fusions)))


def _field(p: Any) -> Field:
    variable = Variable(getattr(p, "name", "p"), p)
    return with_free_angle(cyclotomic_field(8), variable, Fraction(1, 2), SAMPLE_P)


def _reflecting(p: Any, count: int) -> SMatrix:
    from sympy import Min, Rational, pi, sin

    field = _field(p)
    unit = field.free_angles[0].steps
    if p.is_Symbol:
        variable = Variable("M", 1 / (2 * sin(pi * Min(p, Rational(1, 3)) / 2)))
        field = with_parameters(field, [variable])
        assert isinstance(field, FunctionField)
        mass: Element = field.parameter(variable)
    else:
        mass = field.two_sin(2 * unit).inverse() if count > 2 else field.one
    table = _amplitudes(field, unit, count, _blocks(1, ()), _blocks(1, ()))
    return ReflectingSMatrix(
        replace(table, declared=replace(table.declared, is_partial=True)), mass
    )


@lru_cache(maxsize=32)
def breather_tower(name: str, p: Any, count: int) -> Definition:
    """The first so many breathers alone, with m₁ = 1. Those that p does not have are formal.

    Their equations are those of a small p, continued.
    """
    field, numbers = _field(p), range(1, count + 1)
    amplitude = partial(_with_breather, field.divisions, field.free_angles[0].steps)
    table = tuple(tuple(amplitude(min(m, n), max(m, n)) for n in numbers) for m in numbers)
    smatrix = smatrix_of(
        Amplitudes(tuple(map(str, numbers)), field, table, Declared(is_partial=True))
    )
    return Definition(name, smatrix, coupling=p, builder=Builder("sine-gordon", "p", sine_gordon))
