"""The values of a form factor, for rapidities as users give them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import acb

from symff.api.arguments import broadcast, keeping_masks
from symff.api.display import Typeset
from symff.errors import InputError
from symff.evaluation.double import DoubleFormFactor, doubles_of
from symff.evaluation.precise import is_split_quickly, summed_value
from symff.evaluation.precision import to_complex
from symff.evaluation.rapidity import Rapidity
from symff.io.rapidities import read_rapidity
from symff.operators.operator import LocalOperator

MAX_NUMPY_UNKNOWNS = 15_000  # past this, F.numpy interpolates point by point
CANCELLATION_ALLOWED = 4  # between the parts of a sum, before doubles no longer do


class Evaluable(Typeset):
    """A result that has values at rapidities."""

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        raise NotImplementedError


def value_ball(function: Evaluable, rapidities: Sequence[Any], bits: int) -> acb:
    """Return a value with so many correct bits, whatever mpmath's precision is."""
    return function._ball(rapidities, bits)


class Values:
    """Evaluates one state, summed over the parts of an operator."""

    def __init__(self, parts: Sequence[LocalOperator], particles: tuple[int, ...]) -> None:
        self.parts = parts
        self.particles = particles
        self.state = tuple(sorted(particles))

    def check_count(self, count: int) -> None:
        if count != len(self.particles):
            state = self.parts[0].smatrix.describe(self.particles)
            raise InputError(
                f"the state {state} takes one rapidity for each particle: "
                f"{len(self.particles)}, not {count}"
            )

    def ball(self, rapidities: Sequence[Any], bits: int, turns: Sequence[int] = ()) -> acb:
        """`turns` adds exact multiples of iπ to the rapidities."""
        self.check_count(len(rapidities))
        exact = [read_rapidity(theta, bits) for theta in rapidities]
        for place, turn in enumerate(turns):
            exact[place] += Rapidity(turns=Fraction(turn))
        return summed_value(self.parts, self.particles, exact, bits)

    @property
    def has_small_polynomials(self) -> bool:
        return all(p.solver.system.work(self.state) <= MAX_NUMPY_UNKNOWNS for p in self._solved)

    @property
    def _solved(self) -> list[LocalOperator]:
        return [part for part in self.parts if part.seeds]

    def prepare_for_many(self) -> None:
        """Solve the polynomials if they are small, unless values come quickly without them."""
        for part in self._solved if self.has_small_polynomials else ():
            if not is_split_quickly(part.solver, self.state):
                part.solver.solve([self.state])

    @cached_property
    def _doubles(self) -> list[DoubleFormFactor]:
        return [doubles_of(part, self.state) for part in self.parts]

    def array(self, rapidities: Sequence[Any], turns: Sequence[int] = ()) -> Any:
        self.check_count(len(rapidities))
        return keeping_masks(partial(self._array, turns), *rapidities)

    def _array(self, turns: Sequence[int], *rapidities: Any) -> Any:
        theta, shape = broadcast(rapidities)
        values = np.full(theta.shape[1], np.nan, dtype=complex)
        if self.has_small_polynomials:
            moved = theta + 1j * np.pi * np.array(turns)[:, None] if any(turns) else theta
            terms = [double.values(self.particles, moved) for double in self._doubles]
            values = sum(terms[1:], terms[0])
            if len(terms) > 1:
                values[sum(map(np.abs, terms)) > CANCELLATION_ALLOWED * np.abs(values)] = np.nan
        for point in np.flatnonzero(~np.isfinite(values)):
            values[point] = to_complex(self.ball(theta[:, point].tolist(), 53, turns))
        return values.reshape(shape)[()]
