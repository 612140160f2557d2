"""The paper's way of writing a form factor:

    F = constant × Q / (∏ σ_m^power × ∏ (x_i + x_j)) × ∏_{i<j} F^min_ij / D_ij,

where the x_i + x_j run over particle-antiparticle pairs, Q is a polynomial in the σ_k, and each
F^min/D is 1 at iπ.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import prod

from symff.axioms.ansatz import OperatorData
from symff.axioms.states import tally, without
from symff.io.encoding import decode_sigma, encode_sigma
from symff.runtime import cache
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.solver import Solver
from symff.special.constants import Constant
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing

CACHED_FROM = 2000  # terms, from which the change of basis is worth saving


@dataclass(frozen=True)
class PaperForm:
    constant: Constant
    momentum: tuple[SigmaPolynomial, ...]  # the factors of P² in Q, if it has them
    polynomial: SigmaPolynomial  # the rest of Q
    powers: tuple[Fraction, ...]  # one for each species

    @property
    def factors(self) -> list[SigmaPolynomial]:
        """Their product is Q."""
        return [*self.momentum, self.polynomial]


def sigma_ring(smatrix: SMatrix, state: State) -> SigmaRing:
    return SigmaRing(smatrix.field, tally(state)[1])


def momentum_factors(operator: OperatorData, state: State) -> tuple[SigmaPolynomial, ...]:
    """Σ m x and ∏ x × Σ m/x, whose product is ∏ x × P²."""
    if not operator.has_momentum_factor(state):
        return ()
    ring, (species, counts) = sigma_ring(operator.smatrix, state), tally(state)
    forward = backward = ring.zero
    for block, a in enumerate(species):
        mass = operator.smatrix.masses[a]
        others = (ring.sigma(k, count) for k, count in enumerate(counts) if k != block)
        forward += ring.sigma(block, 1) * mass
        backward += prod(others, start=ring.sigma(block, counts[block] - 1)) * mass
    return forward, backward


def pair_constant(operator: OperatorData, state: State) -> Constant:
    """scale × ∏ Z × what normalises each pair function at iπ."""
    pairs, constant = operator.ansatz.pairs, operator.prefactor(state)
    for a, b in combinations(state, 2):
        constant *= pairs.normalisation(a, b)
    return constant


def denominator_powers(operator: OperatorData, state: State) -> tuple[Fraction, ...]:
    anti = operator.smatrix.antiparticles
    return tuple(
        Fraction(operator.ansatz.degree(state, a) - without(state, a).count(anti[a]), 2)
        for a in tally(state)[0]
    )


def paper_form(solver: Solver, state: State) -> PaperForm:
    operator, ring = solver.operator, sigma_ring(solver.smatrix, state)
    momentum, key = momentum_factors(operator, state), f"{solver.key(state)} in σ"
    solved = solver.polynomial(state)
    large = len(solved) >= CACHED_FROM
    if large and (saved := cache.load(key)) is not None:
        polynomial = decode_sigma(ring, saved)
    else:
        with progress_bar(1, "changing to the σ basis"):
            polynomial = to_sigma_basis(solved, operator.ansatz.degrees(state))
        for factor in momentum:
            polynomial = polynomial.divided_by(factor)
        if large:
            cache.store(key, encode_sigma(polynomial))
    constant, powers = pair_constant(operator, state), denominator_powers(operator, state)
    return PaperForm(constant, momentum, polynomial, powers)
