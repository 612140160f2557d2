"""First order in a perturbation g ∫ O."""

from fractions import Fraction
from itertools import combinations_with_replacement
from math import asinh

from symff.errors import InputError
from symff.evaluation.precise import form_factor_value
from symff.evaluation.rapidity import Rapidity
from symff.io.rapidities import read_rapidity
from symff.operators.operator import LocalOperator
from symff.solvers.light import diagonal_weight
from symff.special.constants import Constant


def _require_local(source: LocalOperator, *particles: int) -> None:
    for a in source.solver.operator.ansatz.semi_local.intersection(particles):
        raise InputError(
            f"particle {source.solver.smatrix.labels[a]} is semi-local against this operator, "
            "which confines it: its first-order correction is infinite"
        )


def mass_squared_shift(source: LocalOperator, a: int) -> Constant:
    """δ(m_a²)/g = 2 F_āa(iπ)."""
    _require_local(source, a)
    operator, smatrix = source.solver.operator, source.solver.smatrix
    anti = smatrix.antiparticles[a]
    state, total = tuple(sorted((anti, a))), smatrix.field.zero
    polynomial = source.solver.polynomial(state)
    for row, coefficient in zip(polynomial.rows.tolist(), polynomial.coefficients, strict=True):
        for power in {row[k] for k in range(2) if state[k] == anti}:
            total += coefficient * diagonal_weight(operator.ansatz, a, power)
    return source.factor * (operator.scale(state) or 0) * total * 2


def partial_widths(source: LocalOperator, c: int) -> dict[tuple[int, int], float]:
    """Γ(c → ab)/g² = 2^{1−δ_ab} |F_{c̄ab}(iπ, θ_a, θ_b)|² / (m_c² m_a |sinh θ_a|), c at rest."""
    _require_local(source, c)
    solver, smatrix = source.solver, source.solver.smatrix
    masses, widths = smatrix.masses, {}
    for a, b in combinations_with_replacement(smatrix.species, 2):
        particles = (smatrix.antiparticles[c], a, b)
        if (masses[c] - masses[a] - masses[b]).sign() <= 0 or not solver.operator.scale(particles):
            continue
        _require_local(source, a, b)
        if solver.operator.conserved:  # Θ vanishes with the total momentum
            widths[a, b] = 0.0
            continue
        squared = (masses[c] ** 2 - (masses[a] + masses[b]) ** 2) / (4 * masses[c] ** 2)
        momentum = float(squared * (masses[c] ** 2 - (masses[a] - masses[b]) ** 2)) ** 0.5
        rapidities = [
            Rapidity(turns=Fraction(1)),
            read_rapidity(asinh(momentum / smatrix.float_masses[a])),
            read_rapidity(-asinh(momentum / smatrix.float_masses[b])),
        ]
        amplitude = complex(form_factor_value(solver, source.factor, particles, rapidities, 53))
        widths[a, b] = (2 - (a == b)) * abs(amplitude / smatrix.float_masses[c]) ** 2 / momentum
    return widths
