"""Proves a solved state: its equations hold exactly, and some of them leave no other solution.

A state rests on the states that its fixing equations lead to, and in the end on the light states,
which define the operator. Each of them gets every one of its residue equations checked.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

from symff.axioms.clustering import Limit
from symff.axioms.conservation import trace_normalisation
from symff.axioms.relation import Relation
from symff.axioms.states import without
from symff.errors import InconsistentError, LimitError, UnderdeterminedError
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.identities import limit_holds, relation_holds
from symff.solvers.light import weighted_sum
from symff.solvers.routes import Routes
from symff.solvers.solver import Solver
from symff.symmetric.laurent import SymmetricLaurent

MAX_PROVED_UNKNOWNS = 15_000  # the identities of a larger state need gigabytes
MAX_SOURCE_UNKNOWNS = 1_000  # the other residues of a larger source lead to minutes of work


@dataclass(frozen=True)
class Check:
    """One equation of one state. `holds` is None if the state that it leads to is out of reach."""

    state: State
    kind: str
    relation: Relation | None
    target: State | None
    fixes: bool
    holds: bool | None


@dataclass(frozen=True)
class Basis:
    """The equations that fix one state, and the number of parameters that they leave.

    `source` is a longer state, fixed without this one, and its residue that leads here.
    """

    relations: tuple[Relation, ...] = ()
    limits: tuple[Limit, ...] = ()
    left_open: int = 0
    source: tuple[State, Relation] | None = None

    def targets(self, state: State) -> list[State]:
        shorter = [without(state, limit.species) for limit in self.limits]
        longer = [self.source[0]] if self.source else []
        return [relation.target(state) for relation in self.relations] + shorter + longer


@dataclass(frozen=True)
class Proof:
    bases: dict[State, Basis]
    checks: list[Check]

    @property
    def is_complete(self) -> bool:
        is_unique = not any(basis.left_open for basis in self.bases.values())
        return is_unique and all(check.holds for check in self.checks)


def prove(solver: Solver, state: State) -> Proof:
    """Check a state, and all that it rests on."""
    bases = _foundation(solver.routes, state)
    for other in bases:
        if solver.system.work(other) > MAX_PROVED_UNKNOWNS:
            unknowns = solver.system.unknowns(other)
            raise LimitError(
                f"the state {solver.smatrix.describe(other)} has {unknowns:,} unknowns; a proof is "
                f"limited to {MAX_PROVED_UNKNOWNS * unknowns // solver.system.work(other):,}"
            )
    solver.schedule(other for other in bases if not solver.is_adopted(other))
    checks: list[Check] = []
    sources = {basis.source for basis in bases.values() if basis.source}
    with progress_bar(len(bases), "proving states") as advance:
        for other, basis in bases.items():
            checks += _check_state(solver, other, basis, sources)
            advance()
    return Proof(bases, checks)


def _foundation(routes: Routes, state: State) -> dict[State, Basis]:
    """The state, and then all that it rests on."""
    bases: dict[State, Basis] = {}
    waiting = [state]
    while waiting:
        current = waiting.pop(0)
        if current not in bases and routes.ansatz.allows(current):
            bases[current] = _basis(routes, current)
            is_light = current in routes.system.seeds  # these were solved for together
            waiting += routes.system.seeds if is_light else bases[current].targets(current)
    return bases


def _basis(routes: Routes, state: State) -> Basis:
    """The equations that fix a state: its own, or else the residue of a longer state."""
    if routes.is_given(state):
        return Basis()
    usable = routes.is_direct if routes.is_direct(state) else routes.is_solvable
    relations, limits, left_open = routes.equations(state, usable)
    if left_open and (source := _source(routes, state)):
        return Basis(source=source)
    return Basis(tuple(relations), tuple(limits), left_open)


def _source(routes: Routes, state: State) -> tuple[State, Relation] | None:
    """The smallest direct state with one particle more that fuses into this one."""
    pairs = list(combinations_with_replacement(routes.smatrix.species, 2))
    longer = {
        tuple(sorted((*without(state, c), a, b)))
        for c in set(state)
        for a, b in pairs
        if any(r.target((a, b)) == (c,) for r in routes.ansatz.residues(a, b))
    }
    for size, other in sorted((routes.system.unknowns(other), other) for other in longer):
        if size <= MAX_SOURCE_UNKNOWNS and routes.is_direct(other):
            for relation in routes.residues(other):
                if relation.coefficient and relation.target(other) == state:
                    return other, relation
    return None


def _every_pole(routes: Routes, state: State, basis: Basis) -> list[Relation]:
    """Each kinematic and bound-state equation, and one equation at each other pole."""
    relations = list(dict.fromkeys([*basis.relations, *routes.residues(state)]))
    covered = {relation.hyperplane for relation in relations}
    for relation in routes.higher_poles(state):
        if relation.hyperplane not in covered and routes.is_direct(relation.target(state)):
            covered.add(relation.hyperplane)
            relations.append(relation)
    return relations


def _check_state(
    solver: Solver, state: State, basis: Basis, sources: set[tuple[State, Relation]]
) -> list[Check]:
    """Its ansatz, every pole, any clustering that it needs, and the normalisation of Θ."""
    system = solver.system
    own = _solved(solver, state)
    is_allowed = own is not None and system.support(state).holds(own.rows)
    checks = [Check(state, "ansatz", None, None, not system.unknowns(state), is_allowed)]
    if own is None or not is_allowed:
        return checks
    for relation in _every_pole(solver.routes, state, basis):
        holds = _holds(solver, state, relation)
        fixes = relation in basis.relations or (state, relation) in sources
        checks.append(Check(state, relation.kind, relation, relation.target(state), fixes, holds))
    for limit in basis.limits:
        rest = without(state, limit.species)
        holds = limit_holds(limit, state, own, solver.polynomial(rest))
        checks.append(Check(state, "clustering", None, rest, True, holds))
    if system.is_normalised_on(state):
        weight, value = trace_normalisation(system.ansatz.factors, state[1])
        holds = weighted_sum(state, own, weight) == value
        checks.append(Check(state, "normalisation", None, None, False, holds))
    return checks


def _solved(solver: Solver, state: State) -> SymmetricLaurent | None:
    """Return the polynomial; None for a given one that lacks its momentum factor."""
    try:
        return solver.polynomial(state)
    except InconsistentError:
        if solver.is_adopted(state):
            return None
        raise


def _holds(solver: Solver, state: State, relation: Relation) -> bool | None:
    """Check a relation; None if the state on its right side cannot be solved."""
    system = solver.system
    target = relation.target(state)
    if not target and not relation.coefficient:  # ⟨O⟩ drops out, and may well be infinite
        nothing = SymmetricLaurent.zero(system.ansatz.field, ())
        return relation_holds(relation, state, solver.polynomial(state), nothing)
    try:
        other = solver.polynomial(target)
    except (LimitError, UnderdeterminedError):
        return None
    except InconsistentError:
        return False
    if not system.support(target).holds(other.rows):
        return False
    if system.is_polynomial_identity(state, relation):
        return relation_holds(relation, state, solver.polynomial(state), other)
    return relation_holds(relation, state, solver.numerator(state), solver.numerator(target))
