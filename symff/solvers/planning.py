"""What solving one state will take, and whether that is within the limits."""

from dataclasses import dataclass

from symff.axioms.clustering import Limit
from symff.axioms.relation import Relation
from symff.axioms.states import without
from symff.errors import LimitError, SymffError, UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.routes import MAX_CONSTITUENTS, Routes
from symff.solvers.triangular import count_free, group_by_pair

MAX_UNKNOWNS = 600_000
MAX_UNKNOWN_FUNCTIONS = 3_000  # each takes as many samples as it has terms in the parameters
MAX_PARTICLES = 24
MAX_DENSE_WORK = 30_000_000  # monomials × those that the triangular system leaves free
CHEAP_DENSE_WORK = 30_000  # past this, more equations go into the triangular system
DENSE_PER_MONOMIAL = 20  # entries of the dense system that cost as much as one monomial
HEAVY_SIZE = 60_000  # monomials, or as much work, that outweigh starting workers
SHARED_SIZE = 1000  # and that outweigh sending a task
HEAVY_CONSTITUENTS = 11  # from here on, the interpolations of one prime take about a second


@dataclass(frozen=True)
class Plan:
    """The equations chosen for one state."""

    relations: tuple[Relation, ...]
    limits: tuple[Limit, ...]
    left_open: int  # by the relations; the limits, or else interpolation, supply as many values
    interpolated: State | None  # the state to interpolate, for values or as a check
    needs: tuple[State, ...]
    heavy: bool = False  # worth starting workers for
    shared: bool = False  # worth sending to workers that are running


def make_plan(routes: Routes, state: State) -> Plan:
    """Raises LimitError or UnderdeterminedError for a state that cannot be solved."""
    unknowns = routes.system.unknowns(state)
    most = MAX_UNKNOWNS if routes.ansatz.field.is_cyclotomic else MAX_UNKNOWN_FUNCTIONS
    if unknowns > most:
        raise LimitError(
            f"the state {routes.smatrix.describe(state)} is too large to solve: it has "
            f"{unknowns:,} unknowns, and the limit is {most:,}"
            + ("" if most == MAX_UNKNOWNS else " where each is a function of some parameters")
        )
    if not unknowns:  # zero is the only candidate, but is it a solution?
        relations = [r for r in routes.residues(state) if routes.is_direct(r.target(state))]
        return Plan(tuple(relations), (), 0, None, tuple(r.target(state) for r in relations))
    usable = routes.is_direct if routes.is_direct(state) else routes.is_solvable
    relations, limits, still_open = routes.equations(state, usable)
    left_open = routes.kernel_dimension(state, relations)
    long_state = routes.constituents(state) if still_open or routes.step(state) else None
    if long_state is not None:
        limits = []
    elif still_open:
        raise _beyond_reach(routes, state, still_open)
    size, free = _extend(routes, state, relations)
    needs = [relation.target(state) for relation in relations]
    needs += [without(state, limit.species) for limit in limits]
    needs += routes.leaves(long_state) if long_state else []
    work = size + size * free // DENSE_PER_MONOMIAL
    heavy = work > HEAVY_SIZE
    if left_open and long_state and len(long_state) >= HEAVY_CONSTITUENTS:
        heavy = True
    needed = tuple(dict.fromkeys(needs))
    shared = work > SHARED_SIZE
    return Plan(tuple(relations), tuple(limits), left_open, long_state, needed, heavy, shared)


def _beyond_reach(routes: Routes, state: State, left_open: int) -> SymffError:
    name = routes.smatrix.describe(state)
    count = len(routes.split_state(state) or ())
    fact = f"the equations leave {left_open:,} free parameter(s) in the state {name}"
    if count <= MAX_CONSTITUENTS:
        return UnderdeterminedError(fact, left_open)
    return LimitError(
        f"{fact}, of {routes.system.unknowns(state):,} unknowns. Fixing them takes its {count} "
        f"elementary particles, and the limit is {MAX_CONSTITUENTS}"
    )


def _extend(routes: Routes, state: State, relations: list[Relation]) -> tuple[int, int]:
    """Add residue equations until the dense step is cheap. Returns its two dimensions."""
    system = routes.system
    rows = system.support(state).rows()
    free = count_free(state, rows, group_by_pair(system, state, relations))
    for relation in routes.residues(state):
        if len(rows) * free <= CHEAP_DENSE_WORK:
            break
        if relation not in relations and routes.is_direct(relation.target(state)):
            relations.append(relation)
            free = count_free(state, rows, group_by_pair(system, state, relations))
    if len(rows) * free > MAX_DENSE_WORK:
        raise LimitError(
            f"the state {routes.smatrix.describe(state)} is too large to solve: {free:,} of its "
            f"{len(rows):,} unknowns need a dense system, and the limit on the product of "
            f"these numbers is {MAX_DENSE_WORK:,}"
        )
    return len(rows), free
