"""Θ, the trace of the stress-energy tensor."""

from fractions import Fraction
from functools import partial

from symff.axioms.ansatz import ansatz_of
from symff.axioms.conservation import P_SQUARED, trace_diagonal, trace_scale, vanishing_weights
from symff.axioms.kinematic_pole import diagonal_weight
from symff.axioms.sector import Sector
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem


def trace_operator(model: Definition) -> LocalOperator:
    """It vanishes with P², and F_āa(iπ) = 2π m_a² for as few particles as will fix it."""
    smatrix, bulk_energy = model.smatrix, model.smatrix.bulk_energy()
    growth = Fraction(1, smatrix.divisions)  # the least that is more than none
    if model.dimension is not None:
        growth = max(model.dimension, Fraction(0))
    light = LightStateSystem(ansatz_of(smatrix, Sector.local(smatrix, growth)))
    if bulk_energy is not None:  # ⟨Θ⟩ = −4πU
        light.fix(light.at_rest(()), -2 * bulk_energy, ())
    conserved: set[State] = set()
    for a in smatrix.by_mass:
        pair = (smatrix.antiparticles[a], a)
        light.include(pair)
        diagonal = light.form(pair, partial(diagonal_weight, light.ansatz.factors, a))
        light.fix(diagonal, trace_diagonal(smatrix, a), pair)
        for state in light.states:
            if state not in conserved and not P_SQUARED.of_state(smatrix, state).is_trivial:
                conserved.add(state)
                for weight in vanishing_weights(smatrix, *state):
                    light.impose(light.form(state, weight), state)
        if all(state == () for state in light.parameters.values()):  # ⟨Θ⟩ may be singular
            return LocalOperator.from_light_states(
                model, light, trace_scale(smatrix), momentum=P_SQUARED, is_trace=True
            )
    raise light.left_open("conservation and F(iπ) = 2πm² do not single out Θ in this model")
