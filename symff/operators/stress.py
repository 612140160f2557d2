"""T and T̄, which conservation makes of Θ:  F^T = F^Θ P₊/4P₋  and  F^T̄ = F^Θ P₋/4P₊."""

from dataclasses import replace
from fractions import Fraction

from symff.axioms.ansatz import ansatz_of
from symff.axioms.conservation import MomentumFactor
from symff.operators.operator import LocalOperator
from symff.symmetric.laurent import SymmetricLaurent


def stress_operator(theta: LocalOperator, spin: int) -> LocalOperator:
    """The component of spin ±2. Its Q over the momentum factor is that of Θ."""
    side = spin // 2
    smatrix = theta.smatrix
    right, left = theta.sector.growth
    sector = replace(theta.sector, spin=Fraction(spin), growth=(right + side, left - side))
    momentum = MomentumFactor(1 + side, 1 - side)
    seeds = {}
    for state, seed in theta.seeds.items():
        if not momentum.of_state(smatrix, state).is_trivial:
            seeds[state] = momentum.times(smatrix, state, theta.solver.polynomial(state))
        elif state:  # P₊/P₋ is x² for one particle, and x₁x₂ for two of equal mass
            seeds[state] = seed.rearranged(seed.counts, seed.rows + 4 * side // len(state))
    seeds[()] = SymmetricLaurent.zero(theta.ansatz.field, ())
    scales = {charge: scale * Fraction(1, 4) for charge, scale in theta.scales.items()}
    return LocalOperator(
        theta.model,
        ansatz_of(smatrix, sector),
        seeds,
        scales,
        theta.factor,
        momentum=momentum,
        is_trace=True,
        weight=Fraction(max(spin, 0)),
    )
