"""The models of the catalogue that have a coupling."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from symff.domains.sympy_numbers import nearby_fraction
from symff.models.couplings import definition_at
from symff.models.definition import (
    Builder,
    Clustering,
    Definition,
    ElementaryField,
    Exponentials,
    GivenValue,
    with_stress_tensor,
)
from symff.models.dynkin import toda_family
from symff.models.lagrangian_units import ExponentialScales, mass_constant
from symff.scattering.blocks import AmplitudeBlock
from symff.scattering.family import Amplitude, Family


def _one_particle(low: int, *angles: tuple[Fraction, Fraction]) -> Family:
    blocks = tuple(AmplitudeBlock("f", alpha, 1, slope) for alpha, slope in angles)
    return Family("B", ("1",), (((1, blocks),),), interval=(Fraction(low), Fraction(2)))


def _free_values(labels: Sequence[str]) -> Clustering:
    """The clustering operator whose one-particle values are the symbols f_1, f_2, …"""
    from sympy import Symbol

    return Clustering(tuple(GivenValue(a, f"f_{a}", Symbol(f"f_{a}")) for a in labels))


def sinh_gordon(coupling: Any) -> Definition:
    """For B < 0 it is the first breather of sine-Gordon at p = −B/2."""
    model = definition_at(
        "sinh-Gordon",
        _one_particle(-2, (Fraction(0), Fraction(-1, 2))),
        coupling,
        central_charge=Fraction(1),
        operators=with_stress_tensor({"phi": ElementaryField("1")}),
        exponentials=Exponentials(0),
        builder=Builder("sinh-gordon", "B", sinh_gordon),
    )
    if coupling.is_Symbol or nearby_fraction(coupling) >= 1:  # Γ(Δ) has a pole at B = 1
        return model
    p = -coupling / 2
    return replace(
        model,
        mass_coupling=partial(mass_constant, p, True),
        mass_weight=p / (1 + p),
        other_sign="the potential of sinh-Gordon, g √2 cosh, has no minimum",
        conformal=ExponentialScales(nearby_fraction(p), True),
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


def _folded_toda(
    name: str, x: Any, first: list[tuple[str, int]], interval: tuple[str, str]
) -> Definition:
    """S_11 is ∏ f(α + slope × x), and the fusion 1 1 → 2 at the angle 2x gives the rest."""

    def amplitude(*shifts: int) -> Amplitude:
        angles = ((Fraction(alpha), Fraction(slope + s)) for alpha, slope in first for s in shifts)
        return 1, tuple(AmplitudeBlock("f", alpha, 1, slope) for alpha, slope in angles)

    table = (amplitude(0), amplitude(1, -1)), (amplitude(1, -1), amplitude(2, 0, 0, -2))
    family = Family("x", ("1", "2"), table, interval=(Fraction(interval[0]), Fraction(interval[1])))
    operators = with_stress_tensor({"V": _free_values(family.labels)})
    return definition_at(name, family, x, central_charge=Fraction(2), operators=operators)


def toda_c2(x: Any) -> Definition:
    """x = 1/H, where the floating Coxeter number H runs from 4 to 6."""
    return _folded_toda("toda-C2", x, [("0", 2), ("-1", 4), ("1", -6)], ("1/6", "1/4"))


def toda_g2(x: Any) -> Definition:
    """x = 1/H, where H runs from 6 to 12."""
    first = [("2/3", 0), ("0", 2), ("-1/3", 2), ("1/3", -4), ("0", -4)]
    return _folded_toda("toda-G2", x, first, ("1/12", "1/6"))
