"""Θ, the trace of the stress-energy tensor."""

from fractions import Fraction

from symff.axioms.ansatz import Ansatz, OperatorData
from symff.operators.scaling import left_open_error
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem
from symff.special.constants import Constant


def trace_operator(smatrix: SMatrix, dimension: Fraction | None) -> OperatorData:
    """Θ: it vanishes with P², and F_āa(iπ) = 2π m_a² for as few particles as will fix it."""
    growth = Fraction(1, smatrix.divisions) if dimension is None else max(dimension, Fraction(0))
    ansatz, neutral = Ansatz(smatrix, growth=growth), smatrix.symmetry.neutral
    light, bulk_energy = LightStateSystem(ansatz, [neutral]), smatrix.bulk_energy()
    if bulk_energy is not None:
        light.fix(light.value(()), -2 * bulk_energy, ())
    done: set[State] = set()
    for a in sorted(smatrix.species, key=smatrix.float_masses.__getitem__):
        light.fix(light.diagonal(a), smatrix.masses[a] ** 2, (smatrix.antiparticles[a], a))
        for state in light.states:
            conjugates = len(state) < 2 or smatrix.antiparticles[state[0]] == state[1]
            if not conjugates and state not in done:
                done.add(state)
                for form in light.conservation(*state):
                    light.impose(form, state)
        if not any(light.parameters.values()):
            scales = {neutral: Constant(smatrix.field(2), pi=1)}
            return OperatorData(ansatz, scales, light.seeds(), {}, conserved=True)
    raise left_open_error(light, "conservation and F(iπ) = 2πm² do not single out Θ in this model")
