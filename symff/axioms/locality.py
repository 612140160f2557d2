"""Locality phases. Taking a bound state round an operator takes both its parts round, so

γ_c = γ_a + γ_b   and   γ_ā = −γ_a,   modulo 1.
"""

from collections.abc import Collection, Mapping
from fractions import Fraction

from symff.errors import InputError
from symff.scattering.smatrix import SMatrix


def signs_as_phases(smatrix: SMatrix, semi_local: Collection[int]) -> tuple[Fraction, ...]:
    """γ = 1/2 for these particles, and 0 for the others."""
    locality = tuple(Fraction(a in semi_local, 2) for a in smatrix.species)
    if not smatrix.symmetry.is_additive(locality):
        raise InputError(
            f"a sign for the particles {smatrix.describe(semi_local)} alone is not a symmetry: "
            "each fusion must involve an even number of semi-local particles"
        )
    return locality


def continued_phases(smatrix: SMatrix, given: Mapping[int, Fraction]) -> tuple[Fraction, ...]:
    """Each given phase in turn fixes those that fusions reach from it. Any left over are 0."""
    found: dict[int, Fraction] = {}
    for a in [*given, *smatrix.by_mass]:
        found.setdefault(a, given.get(a, Fraction(0)) % 1)
        size = 0
        while size < len(found):
            size = len(found)
            for b in list(found):
                found.setdefault(smatrix.antiparticles[b], -found[b] % 1)
            for fusion in smatrix.fusions:
                if fusion.a in found and fusion.b in found:
                    found.setdefault(fusion.c, (found[fusion.a] + found[fusion.b]) % 1)
    return tuple(found[a] for a in smatrix.species)


def additive_phases(smatrix: SMatrix, given: Mapping[int, Fraction]) -> tuple[Fraction, ...]:
    """The phases of all particles from those of some. The error names the fusion that fails."""
    continued = continued_phases(smatrix, given)
    labels = smatrix.labels
    turns = tuple(given.get(a, continued[a]) % 1 for a in smatrix.species)
    sums = [
        (f.a, f.b, turns[f.c], f"γ = {turns[f.c]} of their bound state {labels[f.c]}")
        for f in smatrix.fusions
    ]
    sums += [
        (a, anti, Fraction(0), "0, as antiparticles must")
        for a, anti in enumerate(smatrix.antiparticles)
    ]
    for a, b, total, meaning in sums:
        if (turns[a] + turns[b]) % 1 != total:
            raise InputError(
                f"the locality is not additive under fusion: γ = {turns[a]} of {labels[a]} and "
                f"γ = {turns[b]} of {labels[b]} do not add up to {meaning}"
            )
    return turns
