"""The space of all solutions of one sector."""

from collections.abc import Collection
from fractions import Fraction

from symff.axioms.ansatz import ansatz_of
from symff.axioms.sector import Sector
from symff.errors import InputError, LimitError
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem

MAX_GROWTH = 3


def operator_space(
    smatrix: SMatrix, charge: State, semi_local: Collection[int], growth: Fraction
) -> LightStateSystem:
    """Of the operators that annihilate the state `charge`."""
    locality = tuple(Fraction(a in semi_local, 2) for a in smatrix.species)
    if not smatrix.symmetry.is_additive(locality):
        raise InputError(
            f"a sign for the particles {smatrix.describe(semi_local)} alone is not a symmetry: "
            "each fusion must involve an even number of semi-local particles"
        )
    if growth > MAX_GROWTH:
        raise LimitError(f"growth is past the limit of {MAX_GROWTH}")
    sector = Sector((smatrix.symmetry.charge(charge),), locality, growth=(growth, growth))
    return LightStateSystem(ansatz_of(smatrix, sector))
