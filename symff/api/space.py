"""The space of solutions of the form-factor equations."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from symff.api.exact import read_constant
from symff.api.operator import Operator
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.operators.scaling import given_operator, scaling_operators
from symff.solvers.light import LightStateSystem
from symff.solvers.solver import Solver
from symff.special.constants import Constant

if TYPE_CHECKING:
    from symff.api.model import Model


class OperatorSpace:
    """All operators of one charge, locality and growth, from `Model.operator_space`.

    >>> import symff
    >>> space = symff.model("E7").operator_space(semi_local=[1, 3, 6])
    >>> space.parameters
    ((), ('2',))
    >>> [round(float(op.form_factor(2).constant), 6) for op in space.scaling_operators()]
    [-0.320413, -2.6565]
    """

    def __init__(self, model: Model, light: LightStateSystem) -> None:
        self.model, self._light = model, light

    @property
    def parameters(self) -> tuple[tuple[str, ...], ...]:
        """The state in which each free parameter first appears; () is the vacuum."""
        labels = self._light.smatrix.labels
        return tuple(tuple(labels[a] for a in state) for state in self._light.parameters.values())

    @property
    def dimension(self) -> int:
        """The number of free parameters, the identity's included."""
        return len(self.parameters)

    def __repr__(self) -> str:
        states = ", ".join(f"F({' '.join(state)})" if state else "⟨O⟩" for state in self.parameters)
        return f"<{self.dimension}-dimensional operator space of {self.model.name}: {states}>"

    def _wrap(self, name: str, solver: Solver) -> Operator:
        return Operator(self.model, name, LocalOperator(solver, Constant(self._light.field.one)))

    @cached_property
    def _scaling(self) -> list[Operator]:
        found = scaling_operators(self._light)
        return [self._wrap(f"O{k}", Solver(data)) for k, data in enumerate(found)]

    def scaling_operators(self) -> list[Operator]:
        """Those that cluster, the identity aside, found exactly.

        They come by increasing |F_a/⟨O⟩| of the lightest neutral particle a.
        """
        return list(self._scaling)

    def operator(self, *values: Any, name: str = "O") -> Operator:
        """The solution with these exact values of the `parameters`.

        The value for the vacuum is ⟨O⟩. Any other is in a unit that makes the equations
        cyclotomic; ``form_factor(…).constant`` shows the result.
        """
        if len(values) != self.dimension:
            raise InputError(f"this space has {self.dimension} parameters, not {len(values)}")
        field = self._light.field
        numbers = [read_constant(field, value).in_field() for value in values]
        given = zip(self._light.parameters, numbers, strict=True)
        known = {variable: number for variable, number in given if number is not None}
        if len(known) < len(values):
            raise InputError(f"the values must be elements of Q(ζ_{field.order})")
        return self._wrap(name, Solver(given_operator(self._light, known)))
