"""First order in a perturbation g ∫ O."""

from fractions import Fraction
from functools import partial, singledispatch
from itertools import combinations_with_replacement
from math import asinh

from symff.axioms.conservation import P_SQUARED
from symff.axioms.kinematic_pole import diagonal_weight
from symff.errors import InputError
from symff.evaluation.precise import summed_value
from symff.evaluation.rapidity import Rapidity
from symff.operators.operator import LocalOperator
from symff.operators.superposition import Parts
from symff.solvers.light import weighted_sum
from symff.special.constants import Constant


def require_local(operator: LocalOperator, *particles: int) -> None:
    if operator.sector.spin or operator.sector.is_twist:
        kind = "has a spin" if operator.sector.spin else "is a twist field"
        raise InputError(f"{operator.name} {kind}; a perturbation must be a local scalar")
    for a in particles:
        if not operator.sector.is_local(a):
            raise InputError(
                f"particle {operator.smatrix.labels[a]} is semi-local against this operator, "
                "which confines it: its first-order correction is infinite"
            )


@singledispatch
def mass_squared_shift(operator: LocalOperator, a: int) -> Constant:
    """δ(m_a²)/g = 2 F_āa(iπ)."""
    require_local(operator, a)
    pair = (operator.smatrix.antiparticles[a], a)
    state = tuple(sorted(pair))
    weight = partial(diagonal_weight, operator.ansatz.factors, a)
    return operator.scale(state) * weighted_sum(pair, operator.solver.polynomial(state), weight) * 2


def partial_widths(parts: Parts, c: int) -> dict[tuple[int, int], float]:
    """Γ(c → ab)/g² = 2^{1−δ_ab} |F_{c̄ab}(iπ, θ_a, θ_b)|² / (m_c² m_a |sinh θ_a|), c at rest."""
    operator = parts[0]
    require_local(operator, c)
    smatrix = operator.smatrix
    smatrix.field.require_numbers()
    masses, widths = smatrix.masses, {}
    for a, b in combinations_with_replacement(smatrix.species, 2):
        particles = (smatrix.antiparticles[c], a, b)
        is_allowed = any(part.scale(particles) for part in parts)
        if (masses[c] - masses[a] - masses[b]).sign() <= 0 or not is_allowed:
            continue
        require_local(operator, a, b)
        if all(part.momentum == P_SQUARED for part in parts):  # Θ vanishes with the total momentum
            widths[a, b] = 0.0
            continue
        squared = (masses[c] ** 2 - (masses[a] + masses[b]) ** 2) / (4 * masses[c] ** 2)
        momentum = float(squared * (masses[c] ** 2 - (masses[a] - masses[b]) ** 2)) ** 0.5
        rapidities = [
            Rapidity(turns=Fraction(1)),
            Rapidity(Fraction(asinh(momentum / smatrix.float_masses[a]))),
            Rapidity(Fraction(-asinh(momentum / smatrix.float_masses[b]))),
        ]
        # Without reflection, parity makes the two directions of flight equally likely.
        orders = [(a, b), (b, a)] if smatrix.reflects(a, b) else [(a, b)]
        values = [complex(summed_value(parts, (particles[0], *o), rapidities, 53)) for o in orders]
        mean = sum(abs(value / smatrix.float_masses[c]) ** 2 for value in values) / len(values)
        widths[a, b] = (2 - (a == b)) * mean / momentum
    return widths
