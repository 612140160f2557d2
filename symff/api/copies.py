"""Form factors of a twist field with particles on several copies."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb

from symff.api.arguments import rapidity_array
from symff.api.display import Typeset
from symff.api.values import Values
from symff.errors import InputError
from symff.evaluation.precise import summed_value
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.evaluation.rapidity import Rapidity
from symff.io.rapidities import read_rapidity
from symff.operators.operator import LocalOperator
from symff.presentation.formulas import Formula
from symff.presentation.names import rapidity_symbols
from symff.presentation.sheet import Equation, Sheet
from symff.presentation.tower import released_form
from symff.presentation.tree import IMAGINARY, PI, Node, Symbol, call, plus, times
from symff.runtime.integers import shown


class FormFactorOnCopies(Typeset):
    """From `FormFactor.on_copies`.

    Particles on different copies commute, and for j₁ ≥ j₂ ≥ … this is the form factor on one copy
    at θ_i + 2πi(j_i − 1).
    """

    def __init__(
        self, operator: LocalOperator, particles: Sequence[int], copies: Sequence[Any]
    ) -> None:
        replicas = operator.sector.replicas
        if replicas == 1:
            raise InputError(f"{operator.name} is no twist field, so there is only one copy")
        if len(copies) != len(particles):
            raise InputError(
                f"give one copy for each particle: {len(particles)}, not {len(copies)}"
            )
        if wrong := [j for j in copies if j not in range(1, replicas + 1) or isinstance(j, bool)]:
            raise InputError(f"the copies are numbered 1 to {replicas}, not {shown(wrong[0])}")
        self.copies = tuple(map(int, copies))
        self._operator, self._particles = operator, particles
        self._places = sorted(range(len(copies)), key=lambda i: -self.copies[i])
        self._sorted = tuple(particles[i] for i in self._places)
        self._turns = [2 * (self.copies[i] - 1) for i in self._places]
        self._values = Values((operator,), self._sorted)

    def _reordered(self, rapidities: Sequence[Any]) -> list[Any]:
        self._values.check_count(len(rapidities))
        return [rapidities[i] for i in self._places]

    def _ball(self, rapidities: Sequence[Any], bits: int) -> acb:
        exact = (read_rapidity(theta, bits) for theta in self._reordered(rapidities))
        shifted = [t + Rapidity(turns=Fraction(k)) for t, k in zip(exact, self._turns, strict=True)]
        return summed_value((self._operator,), self._sorted, shifted, bits)

    def __call__(self, *rapidities: Any) -> Any:
        """The value, correct to ``mp.dps``."""
        return to_mpmath(
            self._ball(rapidities, wanted_bits()), real_if_possible=len(rapidities) < 2
        )

    def numpy(self, *rapidities: Any) -> Any:
        """The values in double precision. The arguments broadcast."""
        arrays = map(rapidity_array, self._reordered(rapidities))
        return self._values.array(
            [t + 1j * np.pi * k for t, k in zip(arrays, self._turns, strict=True)]
        )

    @property
    def _formula(self) -> Formula:
        form = released_form(self._operator, tuple(sorted(self._sorted)))
        return Formula(self._operator, self._sorted, form)

    def _arguments(self) -> list[Node]:
        thetas = self._reordered(rapidity_symbols(len(self.copies)))
        return [
            plus([t, times(k, PI, IMAGINARY)]) for t, k in zip(thetas, self._turns, strict=True)
        ]

    def as_expr(self) -> Any:
        """In SymPy, in the symbols theta_1, theta_2, …"""
        from symff.presentation.expressions import form_factor_expression, rapidities
        from symff.presentation.to_sympy import to_sympy

        moved = dict(
            zip(rapidities(len(self.copies)), map(to_sympy, self._arguments()), strict=True)
        )
        return form_factor_expression(self._formula).xreplace(moved)

    def _sheet(self) -> Sheet:
        formula, copies = self._formula, ",".join(map(str, self.copies))
        own = formula.names.form_factor(self._operator.name, self._particles)
        left = Symbol("F", f"{own.text}[{copies}]", f"{own.latex}[{copies}]")
        sheet = Sheet([Equation(call(left, *formula.thetas), formula.head(*self._arguments()))])
        sheet.extend(formula.sheet())
        return sheet


def ball_on_copies(form_factor: FormFactorOnCopies, rapidities: Sequence[Any], bits: int) -> acb:
    return form_factor._ball(rapidities, bits)
