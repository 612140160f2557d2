"""The space of solutions of the form-factor equations."""

from __future__ import annotations

from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from symff.api.arguments import is_symbolic, labels_of
from symff.api.exact import as_value, public_number, read_parameter
from symff.api.operator import Operator
from symff.axioms.ansatz import Ansatz
from symff.errors import InputError, SymffError
from symff.models.definition import Definition
from symff.operators.counting import counted_space, is_infinite
from symff.operators.given import operator_with_values
from symff.operators.scaling import scaling_operators
from symff.presentation.streams import for_stdout
from symff.presentation.tables import numeric
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem, light_states
from symff.special.constants import Constant

if TYPE_CHECKING:
    import symff  # only to name the model's type; no member of it is used here


class OperatorSpace:
    """A `Model.operator_space` holds all operators of one charge, locality and growth.

    >>> import symff
    >>> space = symff.model("E7").operator_space(semi_local=[1, 3, 6])
    >>> space.parameters
    ((), ('2',))
    >>> [round(float(op.form_factor(2).constant), 6) for op in space.scaling_operators()]
    [-0.320413, -2.6565]
    """

    def __init__(
        self, model: symff.Model, definition: Definition, ansatz: Ansatz, charge: State
    ) -> None:
        self.model = model
        sector = ansatz.sector
        phases, growth = (tuple(map(str, own)) for own in (sector.locality, sector.growth))
        state = labels_of(ansatz.smatrix, charge)
        self._origin = state, phases, str(sector.spin), growth, sector.copies_expression
        self._definition = definition
        self._ansatz = ansatz
        self._is_infinite = is_infinite(ansatz)

    @cached_property
    def _lightest(self) -> LightStateSystem:
        """The equations of the lightest pairs alone, which clustering starts from."""
        return light_states(self._ansatz)

    @cached_property
    def _light(self) -> LightStateSystem:
        return (
            self._lightest if self._is_infinite else counted_space(self._lightest, self._clustering)
        )

    def _clustering(self) -> int:
        """Count the solutions that cluster, the identity included."""
        try:
            return len(self._scaling) + _has_identity(self)
        except SymffError:
            return 0

    @property
    def parameters(self) -> tuple[tuple[str, ...], ...]:
        """Give the state in which each free parameter first appears; () is the vacuum.

        Of an infinite space, it lists those of up to two particles.
        """
        labels = self._light.smatrix.labels
        return tuple(tuple(labels[a] for a in state) for state in self._light.parameters.values())

    @property
    def dimension(self) -> Any:
        """Count the operators, the identity included. It is ``math.inf`` if there is no end."""
        return inf if self._is_infinite else len(self.parameters)

    def __repr__(self) -> str:
        states, units = [], []
        for state, unit in zip(self.parameters, self.units, strict=True):
            states.append(f"F({' '.join(state)})" if state else "⟨O⟩")
            if unit != 1:
                size = str(unit) if is_symbolic(unit) else numeric(complex(unit)).text
                units.append(f"{states[-1]} in units of {size}")
        note = f"; operator() takes {', '.join(units)}" if units else ""
        name = self._definition.name
        size, more = ("infinite", ", …") if self._is_infinite else (self.dimension, "")
        listed = ", ".join(states) + more
        return for_stdout(f"<{size}-dimensional operator space of {name}: {listed}{note}>")

    def _unit(self, state: State) -> Constant:
        return self._ansatz.factors.of_state(state)

    @property
    def units(self) -> tuple[Any, ...]:
        """Give, for each of the `parameters`, the true value that `operator` takes 1 for.

        For two or more particles, this multiplies one monomial of its polynomial.
        """
        return tuple(public_number(self._unit(state)) for state in self._light.parameters.values())

    @cached_property
    def _scaling(self) -> list[Operator]:
        with progress_bar(None, "finding the scaling operators"):
            found = scaling_operators(self._definition, self._lightest)
        return [
            Operator(self.model, root, name=f"O{k}", origin=("scaling", self._origin, k))
            for k, root in enumerate(found)
        ]

    def scaling_operators(self) -> list[Operator]:
        """Find exactly the operators that cluster, other than the identity.

        They come by increasing |F_a/⟨O⟩| of the lightest neutral particle a.
        """
        return list(self._scaling)

    def operator(self, *values: Any, name: str = "O", true_values: bool = False) -> Operator:
        """Return the solution with these exact values of the `parameters`.

        Cyclotomic numbers are taken as multiples of the `units`, which make the equations
        cyclotomic. With `true_values`, or if some value is no such number, each is ⟨O⟩ or F_a
        itself, as ``form_factor(…).constant`` gives it.

        The values may also be those of the parameters that the lightest pairs leave free. Any
        others are then zero, and `InconsistentError` says if no operator has these values.
        """
        is_whole = len(values) == len(self.parameters)
        given = (self._light if is_whole else self._lightest).parameters
        if len(values) != len(given):
            raise InputError(f"this space has {len(self.parameters)} parameters, not {len(values)}")
        constants = [read_parameter(self._ansatz.field, value) for value in values]
        if true_values or any(constant.in_field() is None for constant in constants):
            constants = [c / self._unit(s) for c, s in zip(constants, given.values(), strict=True)]
        by_variable = dict(zip(given, constants, strict=True))
        parts = operator_with_values(self._definition, self._light, by_variable)
        named = (part.changed(name=f"{name}{k + 1}") for k, part in enumerate(parts))
        origin = "given", self._origin, tuple(map(as_value, values)), name, bool(true_values)
        return Operator(self.model, *named, name=name, origin=origin)


def _has_identity(space: OperatorSpace) -> bool:
    sector = space._ansatz.sector
    is_local = not any(sector.locality) and sector.replicas == 1
    return is_local and () in space._lightest.parameters.values()


def is_empty(space: OperatorSpace) -> bool:
    """Tell whether a space has no operator. With the identity in it, that needs no count."""
    return not (_has_identity(space) or space.dimension)
