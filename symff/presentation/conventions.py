"""The paper's way of writing a form factor:

    F = constant × Q / (∏ σ_m^power × ∏ (x_i + x_j)) × ∏_{i<j} F^min_ij / D_ij,

where the x_i + x_j run over particle-antiparticle pairs, Q is a polynomial in the σ_k, and each
F^min/D is 1 at iπ.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from symff.axioms.ansatz import Ansatz
from symff.axioms.cyclicity import outer_power
from symff.axioms.pairs import PairFunctions
from symff.axioms.states import tally, without
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.sigma_form import momentum_factors, sigma_polynomial
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaPolynomial


@dataclass(frozen=True)
class PaperForm:
    """The pieces of that formula."""

    constant: Constant
    momentum: tuple[SigmaPolynomial, ...]  # the factors of P² in Q, if it has them
    polynomial: SigmaPolynomial  # the rest of Q
    powers: tuple[Fraction, ...]  # one for each species

    @property
    def factors(self) -> list[SigmaPolynomial]:
        """Their product is Q."""
        return [*self.momentum, self.polynomial]


def pair_normalisation(pairs: PairFunctions, a: int, b: int) -> Constant:
    """R_ab divided by the paper's F^min/D, which is 1 at iπ, and by the kinematic pole."""
    at_i_pi = pairs[a, b].shifted(pairs.divisions)
    return at_i_pi.leading() * (-1 if at_i_pi.order else 1)  # 2 cosh(θ/2) ≈ −ε there


def pair_constant(operator: LocalOperator, state: State) -> Constant:
    """The prefactor × what normalises each pair function at iπ."""
    constant = operator.prefactor(state)
    for a, b in combinations(state, 2):
        constant *= pair_normalisation(operator.ansatz.pairs, a, b)
    return constant


def denominator_powers(ansatz: Ansatz, state: State) -> tuple[Fraction, ...]:
    """Of each species' σ_m. Every kinematic pole brings √(x_i x_j) to the numerator."""
    powers = []
    for a in tally(state)[0]:
        poles = without(state, a).count(ansatz.smatrix.antiparticles[a])
        lowest = ansatz.bounds(state, a)[0]
        powers.append(Fraction(-lowest - poles, 2) - outer_power(ansatz.sector, a))
    return tuple(powers)


def paper_form(operator: LocalOperator, state: State) -> PaperForm:
    """The solver's result as it stands, with no factor moved between constant and polynomial."""
    return PaperForm(
        pair_constant(operator, state),
        momentum_factors(operator.solver.system, state),
        sigma_polynomial(operator.solver, state),
        denominator_powers(operator.ansatz, state),
    )
