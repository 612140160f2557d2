"""A model in a finite volume."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from itertools import product, zip_longest
from math import exp, inf, pi
from operator import add
from typing import Any

import numpy as np

from symff.api.arguments import (
    Label,
    expect,
    labels_of,
    read_fraction,
    read_locality,
    real_number,
    species_of,
    state_of,
    whole_number,
)
from symff.api.labelled import ByLabel
from symff.api.line import Line
from symff.api.model import Model, definition_of
from symff.api.operator import Operator, check_length, parts_of
from symff.axioms.states import THRESHOLD_ROUNDING, states_up_to
from symff.domains.domain import Reals
from symff.errors import InputError, LimitError
from symff.models.definition import missing_particles
from symff.observables.bethe_yang import BetheYang, Level, Numbers
from symff.observables.box_elements import box_element
from symff.observables.phase_shifts import phase_shifts_of
from symff.observables.wrapping import Shift, exponential_shifts
from symff.runtime.warn import warn
from symff.scattering.smatrix import State

MIN_LENGTH, MAX_LENGTH = 1e-3, 1e6
MAX_QUANTUM_NUMBER = 10**9
MAX_CANDIDATES = 50_000  # sets of quantum numbers that one call of `levels` may try
MAX_LEVEL_ENERGY = 12
_ShiftKey = tuple[tuple[int, ...], tuple[tuple[int, float], ...]]  # species; each with its I
MIXED_SOLITONS = "levels of solitons that are not all alike are known for one pair, with no twist"


@dataclass(frozen=True)
class BoxState:
    """This state solves the Bethe-Yang equations. `energy` is measured from the vacuum's.

    The true gap is `energy` + `correction` ± `error`.
    """

    particles: tuple[str, ...]
    quantum_numbers: tuple[Fraction, ...]
    rapidities: tuple[float, ...]
    energy: float
    momentum: float
    density: float
    box: Box = field(repr=False, compare=False)

    @cached_property
    def _shift(self) -> Shift:
        return corrections_of([self])[0]

    @cached_property
    def _strength(self) -> float:
        """Give the ratio of successive orders, without a warning."""
        return _shifts_of([self])[0].strength

    @property
    def correction(self) -> float:
        """Give the leading term that is exponentially small in L, and warn where that fails."""
        return self._shift.correction

    @property
    def error(self) -> float:
        """Give a bound on the later orders, which is infinite where they do not converge."""
        return self._shift.error

    def __str__(self) -> str:
        pairs = zip(self.particles, self.quantum_numbers, strict=True)
        return " ".join(f"{label}({number})" for label, number in pairs) or "vacuum"


class BoxElement(complex):
    """A matrix element in a box. `error` says how large its neglected terms may be."""

    _levels: tuple[BoxState, BoxState]

    @cached_property
    def error(self) -> float:
        """Give a rough size of its exponential corrections, from those of the two levels."""
        share = sum(level._strength for level in self._levels) + exp(-self._levels[0].box.L)
        return float(abs(self) * share) if share < inf else inf

    def __getstate__(self) -> dict[str, float]:
        return {"error": self.error}


class Box:
    """A box is a circle of length `L`, in units of 1/m. It comes from `finite_volume`.

    `twist` has the phase, in turns, that each particle gains on its way round.

    >>> import symff
    >>> box = symff.finite_volume(symff.model("lee-yang"), 10)
    >>> round(box.state((1, -0.5), (1, 0.5)).energy, 4)
    2.232
    """

    def __init__(self, model: Model, length: float, twist: Sequence[Fraction] = ()) -> None:
        self.model = model
        self.twist = ByLabel(zip_longest(model.particles, twist, fillvalue=Fraction(0)))
        self.L = length
        self._definition = definition_of(model)
        self._smatrix = self._definition.smatrix
        self._shifts: dict[_ShiftKey, Shift] = {}
        self._equations = BetheYang(phase_shifts_of(self._smatrix), length, twist)

    def __repr__(self) -> str:
        return f"<{self.model.name} in a box of length {self.L:g}>"

    def state(self, *particles: tuple[Label, Any]) -> BoxState:
        """Solve for the state with this (particle, I) for each particle; none gives the vacuum.

        I is half an odd number for a particle that meets an odd number of S(0) = −1, else whole.
        """
        if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in particles):
            raise InputError(
                "give (particle, I) for each particle, as in state((1, -0.5), (1, 0.5))"
            )
        check_length(len(particles))
        species = species_of(self._smatrix, (label for label, _ in particles))
        numbers = tuple(read_fraction("a quantum number", number) for _, number in particles)
        chosen = self._eigenstate(species, numbers)
        for place, (a, number) in enumerate(zip(chosen, numbers, strict=True)):
            label = self._smatrix.labels[species[place]]
            offset = self._equations.offset(chosen, place)
            if abs(number) > MAX_QUANTUM_NUMBER:
                raise LimitError(f"a quantum number may be at most {MAX_QUANTUM_NUMBER:,} in size")
            if number % 1 != offset:
                kinds = {Fraction(0): "a whole number", Fraction(1, 2): "half an odd number"}
                kind = kinds.get(offset, f"{offset} plus a whole number")
                raise InputError(
                    f"in this state, I of particle {label} must be {kind}, not {number}"
                )
            is_repeated = (a, number) in zip(chosen[:place], numbers, strict=False)
            if is_repeated and self._equations.shifts.is_exclusive(a):
                raise InputError(f"two particles {label} have I = {number}; S(0) = −1 forbids that")
        rows = np.array([numbers], dtype=float)
        [theta] = self._equations.solve(chosen, rows)
        if np.isnan(theta).any():
            raise InputError(
                f"the box is too small for this state: at L = {self.L:g} the Bethe-Yang equations "
                "have no solution of positive density that continues the free one"
            )
        density = float(self._equations.density(chosen, theta))
        return self._state(species, numbers, theta, density)

    def _eigenstates(self, species: tuple[int, ...]) -> list[tuple[int, ...]]:
        """A twist mixes the eigenchannels of a pair that reflects."""
        found = self._equations.shifts.eigenstates(species)
        return [] if any(self.twist.values()) and found != [species] else found

    def _eigenstate(self, species: tuple[int, ...], numbers: Numbers) -> tuple[int, ...]:
        if not (choices := self._eigenstates(species)):
            raise InputError(MIXED_SOLITONS)
        return (
            choices[0] if len(choices) == 1 else min(choices, key=partial(self._misfits, numbers))
        )

    def _shift_key(self, state: BoxState) -> _ShiftKey:
        """A level shares its shift with its mirror image, unless the box has a twist."""
        numbers = state.quantum_numbers
        species = self._eigenstate(species_of(self._smatrix, state.particles), numbers)
        signs = (1,) if any(self.twist.values()) else (1, -1)
        images = (sorted(zip(species, (s * float(n) for n in numbers), strict=True)) for s in signs)
        return species, tuple(min(images))

    def _misfits(self, numbers: Numbers, species: tuple[int, ...]) -> int:
        """Count the quantum numbers that are of the wrong kind for these species."""
        return sum(n % 1 != self._equations.offset(species, k) for k, n in enumerate(numbers))

    def _state(
        self, species: tuple[int, ...], numbers: Numbers, theta: Reals, density: float
    ) -> BoxState:
        energy = float(self._equations.masses[list(species)] @ np.cosh(theta))
        momentum = 2 * pi * sum(numbers) / self.L
        labels = labels_of(self._smatrix, species)
        return BoxState(labels, numbers, tuple(theta.tolist()), energy, momentum, density, self)

    def levels(self, up_to: float, *, momentum: int = 0, charge: Any = None) -> list[BoxState]:
        """List the states up to an energy, lowest first, whose momentum is 2π `momentum`/L.

        `charge` is any state with the charge that is wanted; by default all are taken.
        """
        return levels_of([self], up_to, momentum, charge)[0]

    def matrix_element(self, operator: Operator, bra: BoxState, ket: BoxState) -> BoxElement:
        """Return ⟨bra| O(0) |ket⟩ between normalised states, with every disconnected term.

        It is a complex number with an `error`. A semi-local operator joins two boxes: the twist of
        the ket's is that of the bra's plus the operator's `locality`.
        """
        self._check(operator, bra, ket)
        levels = self._level(bra), self._level(ket)
        element = BoxElement(box_element(self._equations, Line(operator), *levels))
        element._levels = bra, ket
        return element

    def _level(self, state: BoxState) -> Level:
        species = species_of(self._smatrix, state.particles)
        if self._equations.shifts.eigenstates(species) != [species]:
            self._smatrix.require_diagonal("an element of a pair of solitons in a box")
        return Level(species, state.quantum_numbers, state.rapidities)

    def _check(self, operator: Operator, bra: BoxState, ket: BoxState) -> None:
        source = parts_of(operator)[0]
        if not source.model.has_smatrix_of(self._definition):
            raise InputError(f"{operator.name} belongs to another model than this box")
        for state in (expect("the bra", bra, BoxState), expect("the ket", ket, BoxState)):
            is_same_model = definition_of(state.box.model).has_smatrix_of(self._definition)
            if state.box.L != self.L or not is_same_model:
                raise InputError(f"the state {state} belongs to another box")
        if operator.replicas != 1:
            raise InputError(
                f"{operator.name} is a twist field, which acts on several copies of the box"
            )
        needed = {a: (ket.box.twist[a] - turns) % 1 for a, turns in operator.locality.items()}
        if all(any(bra.box.twist[a] != needed[a] for a in own.particles) for own in (bra, ket)):
            twist = {a: str(turns) for a, turns in needed.items() if turns} or None
            reason = "is semi-local, so it changes" if any(operator.locality.values()) else "keeps"
            raise InputError(
                f"{operator.name} {reason} the boundary condition: with this ket, the bra must "
                f"come from a box with twist={twist}"
            )


def levels_of(
    boxes: Sequence[Box], up_to: float, momentum: int, charge: Any
) -> list[list[BoxState]]:
    """Return `Box.levels` of boxes that differ only in length. They are solved together."""
    first, smatrix = boxes[0], boxes[0]._smatrix
    up_to = real_number("up_to", up_to, 0, MAX_LEVEL_ENERGY)
    total = whole_number("momentum", momentum, -MAX_QUANTUM_NUMBER, MAX_QUANTUM_NUMBER)
    if first._definition.lacks_particles:
        warn(missing_particles(first._definition))
    wanted = None if charge is None else smatrix.symmetry.charge(state_of(smatrix, charge))
    states = [(), *states_up_to(smatrix, up_to)]
    states = [state for state in states if wanted in (None, smatrix.symmetry.charge(state))]
    longest = max(boxes, key=lambda box: box.L)._equations
    count = sum(longest.candidate_count(state, up_to) for state in states)
    if count > MAX_CANDIDATES:
        raise LimitError(
            f"there are more than {MAX_CANDIDATES:,} sets of I to try; lower up_to or L"
        )
    if left_out := [smatrix.describe(state) for state in states if not first._eigenstates(state)]:
        warn(f"{MIXED_SOLITONS}, so those of {', '.join(left_out)} are left out")
    found: list[list[BoxState]] = [[] for _ in boxes]
    lost: list[State] = []
    size = int(MAX_CANDIDATES / max(count, 1))
    for start, state in product(range(0, len(boxes), size), states):
        for species in first._eigenstates(state):
            for k, level in _solved(boxes[start : start + size], state, species, up_to, total):
                if level is None:
                    lost.append(state)
                else:
                    found[start + k].append(level)
    if lost:
        kinds = ", ".join(map(smatrix.describe, dict.fromkeys(lost)))
        warn(f"the box is too small for {len(lost)} level(s), which are left out: {kinds}")
    return [sorted(levels, key=lambda level: round(level.energy, 10)) for levels in found]


def _solved(
    boxes: Sequence[Box], state: State, species: tuple[int, ...], up_to: float, total: int
) -> Iterator[tuple[int, BoxState | None]]:
    """Yield each box's position with its levels of one eigenstate; None for one that is lost."""
    equations, lengths = boxes[0]._equations, np.array([box.L for box in boxes])
    wholes, owners = equations.with_length(lengths).quantum_numbers(species, up_to, total)
    offsets = [equations.offset(species, place) for place in range(len(species))]
    numbers = wholes + np.array(offsets, dtype=float)
    theta = equations.with_length(lengths[owners]).solve(species, numbers)
    yield from ((k, None) for k in owners[np.isnan(theta).any(axis=1)])
    kept = np.cosh(theta) @ equations.masses[list(species)] <= up_to + THRESHOLD_ROUNDING
    densities = equations.with_length(lengths[owners[kept]]).density(species, theta[kept]).tolist()
    for k, own, row, density in zip(
        owners[kept], wholes[kept], theta[kept], densities, strict=True
    ):
        yield k, boxes[k]._state(state, tuple(map(add, own.tolist(), offsets)), row, density)


def _shifts_of(states: Sequence[BoxState]) -> list[Shift]:
    """Correct levels of boxes that differ only in length. Each box keeps what has been found."""
    keys = [(state.box, state.box._shift_key(state)) for state in states]
    missing: dict[tuple[int, ...], dict[tuple[Box, _ShiftKey], BoxState]] = defaultdict(dict)
    for (box, key), state in zip(keys, states, strict=True):
        if key not in box._shifts:
            missing[key[0]].setdefault((box, key), state)
    for species, own in missing.items():
        equations = states[0].box._equations.with_length(np.array([box.L for box, _ in own]))
        theta = np.array([state.rapidities for state in own.values()])
        shifts = exponential_shifts(equations, species, theta)
        for (box, key), shift in zip(own, shifts, strict=True):
            box._shifts[key] = shift
    return [box._shifts[key] for box, key in keys]


def corrections_of(states: Sequence[BoxState]) -> list[Shift]:
    """Return the corrections of many levels at once, with one warning for all that diverge."""
    shifts = _shifts_of(states)
    if failing := [
        state for state, shift in zip(states, shifts, strict=True) if shift.strength > 1
    ]:
        last = failing[-1]
        warn(
            f"at L = {last.box.L:g} the exponential corrections of ({' '.join(last.particles)}) "
            "do not fall from one order to the next; see the level's error"
            + (f" ({len(failing)} such levels in all)" if failing[1:] else "")
        )
    return shifts


def finite_volume(model: Model, L: float, *, twist: Mapping[Label, Any] | None = None) -> Box:
    """Put the model on a circle of length L, in units of the inverse lightest mass.

    `twist` gives some particles a phase e^{2πi twist} on their way round, and fusion the others.

    >>> import symff
    >>> box = symff.finite_volume(symff.model("E8"), 20)
    >>> [str(state) for state in box.levels(2.3)]
    ['vacuum', '1(0)', '2(0)', '3(0)', '1(-1/2) 1(1/2)']
    """
    if real_number("L", L) <= 0:
        raise InputError(f"L must be positive, not {L}")
    if not isinstance(twist, Mapping | None):
        raise InputError('give the twist by particle, as in {1: "1/2"}')
    phases = read_locality(definition_of(model).smatrix, (), twist) if twist else ()
    return Box(model, real_number("L", L, MIN_LENGTH, MAX_LENGTH), phases)
