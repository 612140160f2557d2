"""The driving term of the thermodynamic Bethe ansatz."""

from collections.abc import Callable
from dataclasses import dataclass
from math import acosh

import numpy as np

from symff.domains.domain import Reals
from symff.errors import InputError

DEPTH = 42.0  # e-folds by which L has fallen at the edge of its window
FARTHEST = 30.0  # in rapidity, within which a user's driving term must have risen so far


@dataclass(frozen=True)
class Driving:
    """R (m cosh θ − μ), or else a `function` of the species and an array of rapidities."""

    radius: float
    masses: tuple[float, ...]
    potentials: tuple[float, ...]
    function: Callable[[int, Reals], Reals] | None = None

    def __call__(self, a: int, theta: Reals) -> Reals:
        if self.function is not None:
            return self.function(a, theta)
        return self.radius * (self.masses[a] * np.cosh(theta) - self.potentials[a])

    def edge(self, depth: float = DEPTH) -> float:
        """Return the rapidity past which it is `depth` above its least value, and above 0."""
        if self.function is None:
            pairs = zip(self.masses, self.potentials, strict=True)
            return max(acosh(max(1, mu / m) + depth / (self.radius * m)) for m, mu in pairs)
        theta = np.linspace(-FARTHEST, FARTHEST, 1201)
        values = np.min([self(a, theta) for a in range(len(self.masses))], axis=0)
        edge = float(np.abs(theta[values < max(values.min(), 0) + depth]).max())
        if edge == FARTHEST:
            raise InputError(
                f"the driving term must rise by {DEPTH:g} within |θ| < {FARTHEST:g} on both sides, "
                "or the state has no finite density"
            )
        return edge + 0.1
