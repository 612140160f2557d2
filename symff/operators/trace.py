"""Θ, the trace of the stress-energy tensor."""

from fractions import Fraction
from functools import partial

from symff.axioms.ansatz import MAX_DIVISIONS, ansatz_of
from symff.axioms.conservation import (
    P_SQUARED,
    conjugation_weights,
    trace_normalisation,
    trace_scale,
    vanishing_weights,
)
from symff.axioms.sector import Sector
from symff.errors import ModelError, UnderdeterminedError
from symff.models.definition import Definition
from symff.operators.fields import has_free_fields
from symff.operators.operator import LocalOperator
from symff.operators.scaling import probes_of
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem


def require_no_improvement(smatrix: SMatrix) -> None:
    """∂²φ can be added to Θ for the field φ of each neutral particle."""
    if has_free_fields(smatrix) and (free := probes_of(smatrix)):
        states = ", ".join(smatrix.describe((a,)) for a in sorted(free))
        raise UnderdeterminedError(
            "conservation and F(iπ) = 2πm² do not single out Θ in this model, since ∂²φ can be "
            f"added to it: {len(free)} free parameter(s) remain, in the state(s) {states}",
            len(free),
        )


def trace_operator(model: Definition) -> LocalOperator:
    """It vanishes with P², and F_āa(iπ) = 2π m_a². Pairs are added until that fixes it.

    Those with the fewest poles come first, since they have the fewest unknowns.
    """
    smatrix = model.smatrix
    require_no_improvement(smatrix)
    angles = (k for row in smatrix.amplitudes.exponents for entry in row for k, _ in entry)
    if model.family and smatrix.field.free_angles and all(map(smatrix.field.is_fixed, angles)):
        raise ModelError(
            f"{model.family.parameter} cancels from every amplitude, since each zero that moves "
            "with it meets a pole; check the signs of the angles, or remove the parameter"
        )
    # The least that is more than none.
    growth = Fraction(1, MAX_DIVISIONS if smatrix.field.free_angles else smatrix.divisions)
    if model.dimension is not None:
        growth = max(model.dimension, Fraction(0))
    light = LightStateSystem(ansatz_of(smatrix, Sector.local(smatrix, growth)))
    if (bulk_energy := smatrix.bulk_energy()) is not None:  # ⟨Θ⟩ = −4πU
        light.fix(light.at_rest(()), -2 * bulk_energy, ())
    for pair in sorted(light.waiting, key=partial(_pole_count, smatrix)):
        if smatrix.antiparticles[pair[0]] == pair[1]:
            _normalise(light, pair[0])
        else:
            for weight in vanishing_weights(smatrix, *pair):
                light.impose(light.form(pair, weight), pair)
        light.add(pair, all_higher_poles=False)
        if all(state == () for state in light.parameters.values()):  # ⟨Θ⟩ may be singular
            return LocalOperator.from_light_states(
                model, light, trace_scale(smatrix), momentum=P_SQUARED, is_trace=True
            )
    raise light.left_open("conservation and F(iπ) = 2πm² do not single out Θ in this model")


def _pole_count(smatrix: SMatrix, pair: State) -> int:
    return sum(max(order, 0) for _, order in smatrix.amplitudes.blocks(*pair))


def _normalise(light: LightStateSystem, a: int) -> None:
    smatrix = light.smatrix
    pair = (smatrix.antiparticles[a], a)
    diagonal, value = trace_normalisation(light.ansatz.factors, a)
    light.fix(light.form(pair, diagonal), value, pair)
    for weight in conjugation_weights(smatrix, a, light.rows(tuple(sorted(pair)))):
        light.impose(light.form(pair, weight), pair)
