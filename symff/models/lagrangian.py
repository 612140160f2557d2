"""The models of the catalogue that have a coupling."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from symff.errors import InputError, LimitError
from symff.models.couplings import definition_at
from symff.models.definition import (
    Clustering,
    Definition,
    ElementaryField,
    Exponentials,
    GivenValue,
    with_stress_tensor,
)
from symff.models.dynkin import toda_family
from symff.models.sine_gordon import SOLITON, sine_gordon_amplitudes
from symff.runtime.integers import shown
from symff.scattering.blocks import AmplitudeBlock
from symff.scattering.family import Family
from symff.scattering.smatrix import smatrix_of

MAX_BREATHERS = 7


def _one_particle(low: int, *angles: tuple[Fraction, Fraction]) -> Family:
    blocks = tuple(AmplitudeBlock("f", alpha, 1, slope) for alpha, slope in angles)
    return Family("B", ("1",), (((1, blocks),),), interval=(low, 2))


def _free_values(labels: Sequence[str]) -> Clustering:
    """The clustering operator whose one-particle values are the symbols f_1, f_2, …"""
    from sympy import Symbol

    return Clustering(tuple(GivenValue(a, f"f_{a}", Symbol(f"f_{a}")) for a in labels))


def sinh_gordon(coupling: Any) -> Definition:
    """For B < 0 it is the first breather of sine-Gordon at p = −B/2."""
    return definition_at(
        "sinh-Gordon",
        _one_particle(-2, (Fraction(0), Fraction(-1, 2))),
        coupling,
        central_charge=Fraction(1),
        operators=with_stress_tensor({"phi": ElementaryField("1")}),
        exponentials=Exponentials(0),
    )


def bullough_dodd(coupling: Any) -> Definition:
    third, zero = Fraction(1, 3), Fraction(0)
    family = _one_particle(0, (2 * third, zero), (zero, -third), (-2 * third, third))
    operators = with_stress_tensor({"V": _free_values(family.labels), "phi": ElementaryField("1")})
    return definition_at(
        "Bullough-Dodd", family, coupling, central_charge=Fraction(1), operators=operators
    )


def toda(minimal: Definition, coupling: Any) -> Definition:
    family = toda_family(minimal.smatrix.amplitudes)
    rank = len(minimal.smatrix.labels)
    return definition_at(
        f"toda-{minimal.name}",
        family,
        coupling,
        central_charge=Fraction(rank),
        operators=with_stress_tensor({"V": _free_values(family.labels)}),
        symbols=minimal.symbols,
    )


def sine_gordon(p: Any) -> Definition:
    if not p.is_Rational or p.p != 1:
        raise InputError(f"sine-Gordon is diagonal only at p = 1/n, not at p = {shown(p, 40)}")
    if p.q > MAX_BREATHERS + 1:
        raise LimitError(f"p = {p} has {p.q - 1} breathers; the limit is {MAX_BREATHERS}")
    return Definition(
        f"sine-Gordon (p = {p})",
        smatrix_of(sine_gordon_amplitudes(p.q)),
        "the free Dirac fermion" if p == 1 else "",
        Fraction(1),
        Fraction(1, p.q + 1),
        symbols={"sb": r"\bar s"},
        exponentials=Exponentials(2 if p.q > 1 else None, SOLITON, Fraction(1, p.q)),
    )
