"""The space of solutions of the form-factor equations."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from symff.api.exact import Exact, read_parameter
from symff.api.operator import Operator
from symff.errors import InputError
from symff.models.definition import Definition
from symff.operators.given import operator_with_values
from symff.operators.scaling import scaling_operators
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem
from symff.special.constants import Constant

if TYPE_CHECKING:
    import symff  # only to name the model's type; no member of it is used here


class OperatorSpace:
    """All operators of one charge, locality and growth, from `Model.operator_space`.

    >>> import symff
    >>> space = symff.model("E7").operator_space(semi_local=[1, 3, 6])
    >>> space.parameters
    ((), ('2',))
    >>> [round(float(op.form_factor(2).constant), 6) for op in space.scaling_operators()]
    [-0.320413, -2.6565]
    """

    def __init__(self, model: symff.Model, definition: Definition, light: LightStateSystem) -> None:
        self.model = model
        self._definition = definition
        self._light = light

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
        states, units = [], []
        for state, unit in zip(self.parameters, self.units, strict=True):
            states.append(f"F({' '.join(state)})" if state else "⟨O⟩")
            if unit != 1:
                units.append(f"{states[-1]} in units of {unit:.10g}")
        note = f"; operator() takes {', '.join(units)}" if units else ""
        name = self._definition.name
        return f"<{self.dimension}-dimensional operator space of {name}: {', '.join(states)}{note}>"

    def _unit(self, state: State) -> Constant:
        return self._light.ansatz.factors.of_state(state)

    @property
    def units(self) -> tuple[Exact, ...]:
        """For each of the `parameters`, the true value that `operator` gives it for the value 1.

        For a pair, this multiplies one monomial of its polynomial.
        """
        return tuple(Exact(self._unit(state)) for state in self._light.parameters.values())

    @cached_property
    def _scaling(self) -> list[Operator]:
        with progress_bar(None, "finding the scaling operators"):
            found = scaling_operators(self._definition, self._light)
        return [Operator(self.model, root.changed(name=f"O{k}")) for k, root in enumerate(found)]

    def scaling_operators(self) -> list[Operator]:
        """Those that cluster, the identity aside, found exactly.

        They come by increasing |F_a/⟨O⟩| of the lightest neutral particle a.
        """
        return list(self._scaling)

    def operator(self, *values: Any, name: str = "O", true_values: bool = False) -> Operator:
        """The solution with these exact values of the `parameters`.

        Cyclotomic numbers are taken as multiples of the `units`, which make the equations
        cyclotomic. With `true_values`, or if some value is no such number, each is ⟨O⟩ or F_a
        itself, as ``form_factor(…).constant`` gives it.
        """
        if len(values) != self.dimension:
            raise InputError(f"this space has {self.dimension} parameters, not {len(values)}")
        constants = [read_parameter(self._light.field, value) for value in values]
        if true_values or any(constant.in_field() is None for constant in constants):
            states = self._light.parameters.values()
            constants = [c / self._unit(state) for c, state in zip(constants, states, strict=True)]
        parts = operator_with_values(self._definition, self._light, constants)
        named = (part.changed(name=f"{name}{k + 1}") for k, part in enumerate(parts))
        return Operator(self.model, *named, name=name)
