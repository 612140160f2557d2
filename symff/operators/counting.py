"""Counts every operator of a sector.

Take the lightest state on which an operator is not zero. Its form factor there has no pole, since
every residue is a lighter state's. So only a state with room for a solution without poles can carry
a parameter, and since minimal form factors grow, only finitely many states have it. A parameter on
a heavy particle may still be excluded by the pairs that fuse into it, so these are all tested.
"""

from collections.abc import Callable
from functools import partial

from symff.axioms.ansatz import Ansatz
from symff.axioms.exchange import minimal_form_factor
from symff.axioms.states import tally, without
from symff.errors import LimitError
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem, light_states

MAX_COUNTED_WORK = 60_000  # unknowns of the states of three or more particles × the field's degree
WORK_PER_VARIABLE = 30  # by which a real or symbolic coupling multiplies that
MAX_CARRIERS = 200
MOST_TESTED_PARTICLES = 8  # in a model with more, a basis of scaling operators stands for the tests
LONG_STRING = 12  # pairs; a state that still has room after so many more always will


def pole_free_count(ansatz: Ansatz, state: State) -> int:
    """How many polynomials of a state cancel every pole of its pair functions."""
    poles = [sum(_pole_count(ansatz, a, b) for b in without(state, a)) for a in tally(state)[0]]
    return ansatz.support(state).narrowed(poles, poles).size


def _pole_count(ansatz: Ansatz, a: int, b: int) -> int:
    minimal = minimal_form_factor(ansatz.smatrix, a, b, ansatz.sector.replicas)
    return -(ansatz.pairs[a, b] / minimal).degree


def _has_room(ansatz: Ansatz, state: State) -> bool:
    """Whether the growth of the minimal form factors leaves each particle some power."""
    replicas = ansatz.sector.replicas
    minimal = partial(minimal_form_factor, ansatz.smatrix, replicas=replicas)
    used = (sum(minimal(a, b).growth for b in without(state, a)) for a in tally(state)[0])
    return all(2 * growth <= sum(ansatz.sector.growth) for growth in used)


def is_infinite(ansatz: Ansatz) -> bool:
    """Whether states of any length carry parameters, as in sinh-Gordon."""
    smatrix = ansatz.smatrix
    starts = [(), *((a,) for a in smatrix.species)]
    longer = (
        tuple(sorted([*start, *pair * LONG_STRING]))
        for pair in enumerate(smatrix.antiparticles)
        if _has_room(ansatz, tuple(sorted(pair * LONG_STRING)))
        for start in starts
    )
    return any(ansatz.allows(state) and pole_free_count(ansatz, state) for state in longer)


def _carriers(ansatz: Ansatz) -> list[State]:
    """The states of two or more particles that can carry a parameter, lightest first."""
    smatrix = ansatz.smatrix
    found: list[State] = []
    level: list[State] = [(a,) for a in smatrix.species]
    while level and len(level[0]) <= 2 * LONG_STRING:
        longer = ((*state, a) for state in level for a in smatrix.species[state[-1] :])
        level = [state for state in longer if _has_room(ansatz, state)]
        found += [s for s in level if ansatz.allows(s) and pole_free_count(ansatz, s)]
        if len(found) + len(level) > MAX_CARRIERS:
            raise _too_large(f"more than {MAX_CARRIERS} states could carry a parameter")
    return sorted(found, key=lambda state: (len(state), smatrix.threshold(state)))


def _unfused(smatrix: SMatrix, state: State) -> list[State]:
    """The state with one particle replaced by two lighter ones that make it, lightest first."""
    mass = smatrix.threshold
    found = {
        tuple(sorted((f.a, f.b, *without(state, f.c))))
        for f in smatrix.fusions
        if f.c in state and max(mass([f.a]), mass([f.b])) < mass([f.c])
    }
    return sorted(found, key=lambda other: (mass(other), other))


def _too_large(reason: str) -> LimitError:
    return LimitError(f"this space is too large to count: {reason}; lower the spin or the growth")


def counted_space(lightest: LightStateSystem, scaling: Callable[[], int]) -> LightStateSystem:
    """Return equations with one parameter for each operator of a finite space.

    `lightest` has those of the `light_states`, and `scaling` counts its solutions that cluster.
    """
    ansatz = lightest.ansatz
    carriers = _carriers(ansatz)
    is_whole = set(carriers) <= set(lightest.anchors)
    is_large = len(ansatz.smatrix.labels) > MOST_TESTED_PARTICLES
    if is_whole and is_large and 1 < len(lightest.parameters) == scaling():
        return lightest
    tests = {state: _unfused(ansatz.smatrix, state) for state in carriers}
    longer = {s for state in carriers for s in (state, *tests[state]) if len(s) > 2}
    work = sum(ansatz.support(state).size for state in longer) * ansatz.field.base.degree
    work *= WORK_PER_VARIABLE ** (ansatz.field.width - 1)
    if work > MAX_COUNTED_WORK:
        raise _too_large(f"its equations have the size {work:,}, past {MAX_COUNTED_WORK:,}")
    light = lightest.copy() if is_whole else light_states(ansatz, carriers)
    with progress_bar(len(light.anchors), "counting operators") as advance:
        for state in light.anchors:
            for other in _unfused(ansatz.smatrix, state):
                if state in light.parameters.values():
                    light.add_longer(other)
            advance()
    return light
