"""The space of all solutions of one sector."""

from fractions import Fraction

from symff.axioms.ansatz import ansatz_of
from symff.axioms.cyclicity import allowed_spin
from symff.axioms.sector import Sector
from symff.errors import InputError, LimitError
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem, light_states

MAX_GROWTH = 8
MAX_REPLICAS = 32
MAX_DIVISIONS = 240  # of iπ, once the replicas and the phases of a sector have refined it


def sector_of(
    smatrix: SMatrix,
    charge: State,
    locality: tuple[Fraction, ...],
    spin: Fraction = Fraction(0),
    growth: tuple[Fraction, Fraction] | None = None,
    replicas: int = 1,
) -> Sector:
    """Of the operators that annihilate the state `charge`. The least growth is the spin's own."""
    if growth is None:
        growth = max(spin, Fraction(0)), max(-spin, Fraction(0))
    if max(*growth, abs(spin)) > MAX_GROWTH:
        raise LimitError(f"growth is past the limit of {MAX_GROWTH}, which holds for the spin too")
    if replicas > 1 and (spin or any(locality)):
        raise InputError("a twist field with a spin or a locality phase is not supported")
    most = min(MAX_REPLICAS, MAX_DIVISIONS // smatrix.field.base.divisions)
    if replicas > most:
        raise LimitError(f"{replicas} replicas are past the limit of {most} for this model")
    if any(turns.denominator > MAX_DIVISIONS for turns in locality):
        raise LimitError(f"a locality phase may have a denominator of at most {MAX_DIVISIONS}")
    return Sector((smatrix.symmetry.charge(charge),), locality, spin, growth, replicas)


def forbidden_spin(smatrix: SMatrix, sector: Sector, charge: State) -> str | None:
    """Why no operator can have the sector's spin, if none can."""
    allowed = allowed_spin(sector.locality, charge)
    if sector.spin % 1 == allowed:
        return None
    return (
        f"the locality phases forbid the spin {sector.spin}: those of the state "
        f"{smatrix.describe(charge)} add up to {allowed}, and the spin must equal that modulo 1"
    )


def why_empty(smatrix: SMatrix, sector: Sector, charge: State) -> str:
    right, left = sector.growth
    return forbidden_spin(smatrix, sector, charge) or (
        f"the sector is empty: no solution on the light states stays within the growth {right} to "
        f"the right and {left} to the left; a larger growth may admit one"
    )


def operator_space(smatrix: SMatrix, sector: Sector, charge: State) -> LightStateSystem:
    """As far as the lightest states tell. An empty sector is an error that says why."""
    if reason := forbidden_spin(smatrix, sector, charge):
        raise InputError(reason)
    space = light_states(ansatz_of(smatrix, sector))
    if not space.parameters:
        raise InputError(why_empty(smatrix, sector, charge))
    return space
