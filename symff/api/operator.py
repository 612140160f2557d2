"""Operators."""

from __future__ import annotations

from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING

from symff.api.arguments import Label, species_of
from symff.api.exact import Exact
from symff.api.form_factor import FormFactor
from symff.api.tower import Tower
from symff.errors import InputError, LimitError
from symff.operators.operator import LocalOperator
from symff.presentation.tower import tower_particles
from symff.solvers.planning import MAX_PARTICLES

if TYPE_CHECKING:
    from symff.api.model import Model


class Operator:
    """A scalar operator of a model, from `Model.operator` or an `OperatorSpace`.

    `dimension` is its conformal weight Δ, or None where that is not known.
    """

    def __init__(
        self, model: Model, name: str, source: LocalOperator, dimension: Fraction | None = None
    ) -> None:
        self.model, self.name, self.dimension = model, name, dimension
        self._operator = source

    def __repr__(self) -> str:
        weight = "" if self.dimension is None else f", Δ = {self.dimension}"
        return f"<operator {self.name} of {self.model.name}{weight}>"

    def form_factor(self, *particles: Label) -> FormFactor:
        """The form factor of these particles, in this order. None gives the vacuum value."""
        _check_length(len(particles))
        return FormFactor(self, species_of(self._operator.solver.smatrix, particles))

    @property
    def vacuum_value(self) -> Exact:
        """⟨O⟩."""
        return self.form_factor().constant

    def tower(self, n: int) -> Tower:
        """The paper's H, Q and P for n light particles. Its P_2 of E6 has n = 4."""
        if not isinstance(n, Integral) or n < 1:
            raise InputError(f"a tower needs a positive whole number of particles, not {n!r:.40}")
        _check_length(n)
        particles = tower_particles(self._operator.solver.smatrix, int(n))
        return Tower(self._operator, self.model._names, self.name, particles)


def _check_length(count: int) -> None:
    if count > MAX_PARTICLES:
        raise LimitError(
            f"a state of {count:,} particles is too large: its unknowns are past counting, and the "
            f"limit is {MAX_PARTICLES} particles"
        )
