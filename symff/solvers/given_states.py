"""A quick test of polynomials that come from elsewhere, such as a file. `proof` goes further."""

from contextlib import suppress

from symff.axioms.states import tally, without
from symff.errors import InconsistentError, LimitError, UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.identities import limit_holds
from symff.solvers.lifting import usable_primes
from symff.solvers.solver import Solver
from symff.solvers.verification import satisfies


def obeys_its_equations(solver: Solver, state: State) -> bool:
    """Whether an adopted state, and the light states that define its operator, fit together."""
    try:
        return all(_obeys(solver, own) for own in dict.fromkeys([*solver.system.seeds, state]))
    except InconsistentError:
        return False


def _obeys(solver: Solver, state: State) -> bool:
    """At random points: on each pole that leads to a known state, and against interpolation."""
    system, routes = solver.system, solver.routes
    own = solver.polynomial(state)
    if not system.support(state).holds(own.rows):
        return False
    interpolated = False
    if state not in system.seeds and system.unknowns(state):
        with suppress(LimitError, UnderdeterminedError):  # a sum need not be solvable as it stands
            interpolated = routes.step(state) is not None and solver.prepare_interpolation(state)
            if not interpolated:
                solver.solve(r.target(state) for r in solver.plan(state).relations)
    relations = [r for r in routes.residues(state) if _is_at_hand(solver, r.target(state))]
    if state not in system.seeds:
        relations += [r for r in routes.higher_poles(state) if r.target(state) in solver.known]
    for a in tally(state)[0]:
        limit, rest = system.limit(state, a), without(state, a)
        has_limit = limit is not None and system.momentum.is_trivial and _is_at_hand(solver, rest)
        if has_limit and limit and not limit_holds(limit, state, own, solver.known[rest]):
            return False
    prime = next(usable_primes(system, solver.known, solver.key(state)))
    return satisfies(
        routes, solver.known, state, own, relations, prime, against_interpolation=interpolated
    )


def _is_at_hand(solver: Solver, state: State) -> bool:
    return (solver.is_adopted(state) or state in solver.known) and solver.is_known(state)
