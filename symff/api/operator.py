"""The public face of an operator."""

from __future__ import annotations

from numbers import Integral
from typing import TYPE_CHECKING, Any

from symff.api.arguments import Label, expect, species_of
from symff.api.exact import Exact
from symff.api.form_factor import FormFactor
from symff.api.tower import Tower
from symff.errors import InputError, LimitError
from symff.operators.operator import LocalOperator
from symff.presentation.tower import tower_particles
from symff.runtime.integers import shown
from symff.solvers.planning import MAX_PARTICLES

if TYPE_CHECKING:
    import symff  # only to name the model's type; no member of it is used here


class Operator:
    """A scalar operator of a model, from `Model.operator` or an `OperatorSpace`.

    `dimension` is its conformal weight Δ, or None where that is not known.
    """

    def __init__(self, model: symff.Model, operator: LocalOperator) -> None:
        self.model, self.name, self.dimension = model, operator.name, operator.weight
        self._operator = operator

    def __repr__(self) -> str:
        weight = "" if self.dimension is None else f", Δ = {self.dimension}"
        return f"<operator {self.name} of {self._operator.model.name}{weight}>"

    def form_factor(self, *particles: Label) -> FormFactor:
        """The form factor of these particles, in this order. None gives the vacuum value."""
        _check_length(len(particles))
        return FormFactor(self, self._operator, species_of(self._operator.smatrix, particles))

    @property
    def vacuum_value(self) -> Exact:
        """⟨O⟩."""
        return self.form_factor().constant

    def tower(self, n: int) -> Tower:
        """The paper's H, Q and P for n light particles. Its P_2 of E6 has n = 4."""
        if not isinstance(n, Integral) or n < 1:
            raise InputError(f"a tower needs a positive whole number of particles, not {shown(n)}")
        _check_length(n)
        return Tower(self._operator, tower_particles(self._operator.smatrix, int(n)))


def operator_of(value: Any, role: str = "the operator") -> LocalOperator:
    """What stands behind an argument that must be an `Operator`."""
    return expect(role, value, Operator)._operator


def _check_length(count: int) -> None:
    if count > MAX_PARTICLES:
        size = f"{count:,}" if count < 10**30 else "so many"
        raise LimitError(
            f"a state of {size} particles is too large: its unknowns are past counting, and the "
            f"limit is {MAX_PARTICLES} particles"
        )
