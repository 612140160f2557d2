"""A user's form factors, given as a function or as expressions, as one function of species."""

from collections.abc import Mapping, Sequence
from typing import Any

import mpmath

from symff.api.arguments import is_symbolic, labels_of, species_of
from symff.axioms.states import states_up_to
from symff.errors import InputError, LimitError
from symff.observables.axiom_check import POINTS, Function
from symff.runtime.integers import shown
from symff.scattering.smatrix import SMatrix, State

MAX_CHECKED_PARTICLES = 6
MAX_CHECKED_STATES = 2000


def users_function(smatrix: SMatrix, given: Any, up_to: float) -> tuple[Function, list[State]]:
    """As a function of species that remembers its values, with the states to test."""
    if isinstance(given, Mapping):
        table = _from_table(smatrix, given)
        states = list({tuple(sorted(particles)) for particles in table})

        def raw(particles: tuple[int, ...], thetas: tuple[complex, ...]) -> Any:
            return table[particles](*thetas)
    elif callable(given):
        states = _states_to_test(smatrix, up_to)

        def raw(particles: tuple[int, ...], thetas: tuple[complex, ...]) -> Any:
            return given(labels_of(smatrix, particles), thetas)
    else:
        raise InputError(f"expected a function or a dictionary of states, not {shown(given)}")
    known: dict[tuple[Any, ...], complex | None] = {}

    def function(particles: tuple[int, ...], thetas: Sequence[complex]) -> complex | None:
        key = particles, tuple(map(complex, thetas))
        if key not in known:
            try:
                known[key] = _number(raw(*key))
            except (KeyError, NotImplementedError):
                known[key] = None
        return known[key]

    return function, sorted(states, key=lambda state: (smatrix.threshold(state), state))


def _number(value: Any) -> complex | None:
    try:
        return None if value is None else complex(value)
    except (TypeError, ValueError):
        raise InputError(f"a form factor must be a number, not {shown(value)}") from None


def _states_to_test(smatrix: SMatrix, up_to: float) -> list[State]:
    """With the lightest pair that makes each particle, which alone tests its normalisation."""
    if up_to >= MAX_CHECKED_PARTICLES + 1:
        raise LimitError(f"up_to must be below {MAX_CHECKED_PARTICLES + 1}, not {up_to:g}")
    states = set(states_up_to(smatrix, up_to))
    for state in [state for state in states if len(state) == 1]:
        sources = [tuple(sorted((f.a, f.b))) for f in smatrix.fusions if (f.c,) == state]
        states.add(min(sources, key=smatrix.threshold, default=state))
    if len(states) > MAX_CHECKED_STATES:
        raise LimitError(f"there are {len(states):,} states; the limit is {MAX_CHECKED_STATES:,}")
    return list(states)


def _from_table(smatrix: SMatrix, given: Mapping[Any, Any]) -> dict[tuple[int, ...], Any]:
    table = {}
    for key, entry in given.items():
        labels = key.split() if isinstance(key, str) else key if isinstance(key, tuple) else [key]
        particles = species_of(smatrix, labels)
        if len(particles) > len(POINTS[0]):
            raise LimitError(f"a state may hold at most {len(POINTS[0])} particles")
        table[particles] = _as_callable(entry, len(particles))
    return table


def _as_callable(entry: Any, count: int) -> Any:
    """A number, a function or a SymPy expression, as a function of `count` rapidities."""
    if not is_symbolic(entry):
        if isinstance(entry, str):
            raise InputError("a formula must be a SymPy expression or a function; text is not run")
        is_function = callable(entry) and not hasattr(entry, "free_symbols")
        return entry if is_function else lambda *_: entry
    import sympy

    symbols = {symbol.name: symbol for symbol in entry.free_symbols}
    names = [f"theta_{k + 1}" for k in range(count)]
    if count == 2 and set(symbols) == {"theta"}:
        of_difference = sympy.lambdify(symbols["theta"], entry, "mpmath")
        return lambda first, second: of_difference(mpmath.mpc(first - second))
    if unknown := sorted(set(symbols) - set(names)):
        raise InputError(
            f"a formula for {count} particles may hold {', '.join(names)}, but not {unknown[0]}"
        )
    compiled = sympy.lambdify([symbols.get(name, sympy.Dummy()) for name in names], entry, "mpmath")
    return lambda *thetas: compiled(*map(mpmath.mpc, thetas))
