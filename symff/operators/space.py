"""The space of all solutions of one sector."""

from dataclasses import replace
from fractions import Fraction

from symff.axioms.ansatz import MAX_DIVISIONS, MAX_WHOLE_REPLICAS, ansatz_of
from symff.axioms.cyclicity import allowed_spin
from symff.axioms.sector import Sector
from symff.domains.field import Replicas, Variable
from symff.errors import InputError, LimitError
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem, light_states

MAX_GROWTH = 8


def sector_of(
    smatrix: SMatrix,
    charge: State,
    locality: tuple[Fraction, ...],
    spin: Fraction = Fraction(0),
    growth: tuple[Fraction, Fraction] | None = None,
    replicas: Replicas = 1,
) -> Sector:
    """Of the operators that annihilate the state `charge`. The least growth is the spin's own."""
    if growth is None:
        growth = max(spin, Fraction(0)), max(-spin, Fraction(0))
    if max(*growth, abs(spin)) > MAX_GROWTH:
        raise LimitError(f"growth is past the limit of {MAX_GROWTH}, which holds for the spin too")
    if replicas != 1 and spin:
        raise InputError("a twist field with a spin is not supported")
    sector = Sector((smatrix.symmetry.charge(charge),), locality, spin, growth)
    return replace(sector, replicas=fitted_replicas(smatrix, sector, replicas))


def fitted_replicas(smatrix: SMatrix, sector: Sector, replicas: Replicas) -> Replicas:
    """Return a whole n as an unknown, if its cyclotomic field would be too large."""
    if replicas == 1 or not isinstance(replicas, int):
        return replicas
    divisions = ansatz_of(smatrix, sector).smatrix.field.base.divisions
    if replicas <= min(MAX_WHOLE_REPLICAS, MAX_DIVISIONS // divisions):
        return replicas
    from sympy import Integer

    return Variable("n", Integer(replicas))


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
