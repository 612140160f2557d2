"""Form factors whose particles are reordered and moved by multiples of iπ."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb

from symff.api.display import sheet_of
from symff.api.values import Evaluable, Values
from symff.closed_forms.tree import IMAGINARY, PI, Node, Symbol, call, plus, times
from symff.errors import PoleError
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.presentation.names import Names, rapidity_symbols
from symff.presentation.sheet import Equation, Sheet


class MovedFormFactor(Evaluable):
    """A function of the rapidities that is F(θ_i + iπ turns, …), for the `places` i in turn."""

    def __init__(
        self, inner: Any, values: Values, moves: Sequence[tuple[int, int]], head: Symbol
    ) -> None:
        """`inner` is the `FormFactor` that has these `values`. A move is (place, turns)."""
        self._inner, self._values, self._head = inner, values, head
        self._places = [place for place, _ in moves]
        self._turns = [turns for _, turns in moves]

    def _reordered(self, rapidities: Sequence[Any]) -> list[Any]:
        self._values.check_count(len(rapidities))
        return [rapidities[i] for i in self._places]

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        return self._values.ball(self._reordered(rapidities), bits, self._turns)

    def __call__(self, *rapidities: Any) -> Any:
        """Return the value, correct to ``mp.dps``."""
        ball = self._ball(rapidities, wanted_bits())
        return to_mpmath(ball, real_if_possible=len(rapidities) < 2)

    def numpy(self, *rapidities: Any) -> Any:
        """Return the values in double precision. The arguments broadcast."""
        return self._values.array(self._reordered(rapidities), self._turns)

    def _arguments(self) -> list[Node]:
        thetas = self._reordered(rapidity_symbols(len(self._places)))
        return [
            plus([t, times(k, PI, IMAGINARY)]) for t, k in zip(thetas, self._turns, strict=True)
        ]

    def as_expr(self) -> Any:
        """Return the formula in SymPy, in the symbols theta_1, theta_2 and so on."""
        from symff.symbolic.to_sympy import to_sympy

        thetas = map(to_sympy, rapidity_symbols(len(self._places)))
        arguments = map(to_sympy, self._arguments())
        return self._inner.as_expr().xreplace(dict(zip(thetas, arguments, strict=True)))

    def _sheet(self) -> Sheet:
        thetas = rapidity_symbols(len(self._places))
        source = self._values.parts[0]
        inner = Names(source.model).form_factor(self._inner.operator.name, self._values.particles)
        equation = Equation(self._head, inner)
        if thetas:
            equation = Equation(call(self._head, *thetas), call(inner, *self._arguments()))
        sheet = Sheet([equation])
        sheet.extend(sheet_of(self._inner))
        return sheet


class FormFactorOnCopies(MovedFormFactor):
    """This is a twist field's form factor on several copies, from `FormFactor.on_copies`.

    Particles on different copies commute, and for j₁ ≥ j₂ ≥ … this is the form factor on one copy
    at θ_i + 2πi(j_i − 1).
    """

    copies: tuple[int, ...]


class MatrixElement(MovedFormFactor):
    """`Operator.matrix_element` gives ⟨b₁ … b_m| O(0) |a₁ … a_n⟩ without disconnected terms.

    It takes the rapidities of the bra, and then those of the ket.
    """

    bra: tuple[str, ...]
    ket: tuple[str, ...]

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        try:
            return super()._ball(rapidities, bits)
        except PoleError as error:
            raise PoleError(f"{error}. For equal states, use `connected` or `symmetric`") from None
