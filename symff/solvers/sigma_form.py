"""Solved polynomials in the basis of the σ_k, as the paper writes them."""

from symff.axioms.ansatz import Ansatz
from symff.axioms.states import tally
from symff.axioms.system import System
from symff.runtime import cache
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.solver import Solver
from symff.symmetric.basis_change import from_sigma_table, sigma_table
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing

CACHED_FROM = 2000  # terms, from which the change of basis takes longer than reading it back


def sigma_ring(ansatz: Ansatz, state: State) -> SigmaRing:
    return SigmaRing(ansatz.field, tally(state)[1])


def momentum_factors(system: System, state: State) -> tuple[SigmaPolynomial, ...]:
    """The factors of Q that are not solved for."""
    ring = sigma_ring(system.ansatz, state)
    return tuple(system.momentum_of(state).in_sigmas(system.smatrix, state, ring))


def sigma_polynomial(solver: Solver, state: State) -> SigmaPolynomial:
    """The solved polynomial, over the lowest power of each σ_m that the ansatz allows."""
    solved = solver.polynomial(state)
    support = solver.system.support(state)
    key = f"{solver.key(state)} as a table in σ"
    is_large = len(solved) >= CACHED_FROM and not solver.is_adopted(state)
    with progress_bar(None, "changing to the σ basis"):
        if is_large and (saved := cache.load(key)) is not None:
            table = SymmetricLaurent.from_data(solved.field, solved.counts, saved)
        else:
            table = sigma_table(solved, support)
            if is_large:
                cache.store(key, table.to_data())
        return from_sigma_table(table, support)
