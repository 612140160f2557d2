"""The paper's towers of light particles."""

from dataclasses import replace
from typing import Any

from symff.api.display import MAX_DISPLAYED_TERMS, Typeset
from symff.api.exact import Exact
from symff.api.polynomial import Polynomial
from symff.api.substitution import Function, evaluate_over
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.presentation.formulas import Formula
from symff.presentation.layout import Entry
from symff.presentation.names import Names
from symff.presentation.tower import recursion_factor, tower_form
from symff.presentation.tree import Symbol
from symff.solvers.points import Embed


class Tower(Typeset):
    """F = H Q / (∏ σ_m^k × ∏ (x_i + x_j)) × ∏ F^min/D for n light particles, from `Operator.tower`.

    `H` is an `Exact` number. `Q` and `P` are polynomials; for Θ, Q is P times the two factors of
    the total momentum, and otherwise they are equal. Where the lightest particle is charged, it
    alternates with its antiparticle in `particles`: x_1, x̄_1, x_2, x̄_2, …

    >>> import symff
    >>> theta = symff.model("E7").operator("Theta")
    >>> two, four = theta.tower(2), theta.tower(4)
    >>> four.Q(-3, 3, 1, 2) == two.recursion(3, 1, 2)
    True
    """

    def __init__(
        self, source: LocalOperator, names: Names, name: str, particles: tuple[int, ...]
    ) -> None:
        form = tower_form(source.solver, tuple(sorted(particles)))
        form = replace(form, constant=form.constant * source.factor)
        self._data, self._formula = (
            source.solver.operator,
            Formula(names, name, particles, form),
        )
        self.particles = tuple(names.labels[a] for a in particles)
        self.H = Exact(form.constant)
        self.Q = Polynomial("Q", names, particles, form.factors)
        self.P = Polynomial("P", names, particles, [form.polynomial])

    def _factor(self, embed: Embed, values: list[Any]) -> Any:
        particles = self._formula.particles
        return recursion_factor(self._data, particles, embed, values[0], values[1:])

    def _apply(self, function: Function, x: Any, xs: tuple[Any, ...]) -> Any:
        if len(xs) != len(self.particles):
            count = len(self.particles)
            raise InputError(f"the recursion takes x and {count} more values, not {len(xs)}")
        return evaluate_over(self._data.smatrix.field, [x, *xs], function)

    def recursion_factor(self, x: Any, *xs: Any) -> Any:
        """The kinematic factor: Q_{n+2}(−x, x, x_1 … x_n) / Q_n(x_1 … x_n)."""
        return self._apply(self._factor, x, xs)

    def recursion(self, x: Any, *xs: Any) -> Any:
        """What the kinematic equation demands of the next tower's Q(−x, x, x_1 … x_n)."""
        return self._apply(lambda e, v: self._factor(e, v) * self.Q._evaluate(e, v[1:]), x, xs)

    def _entries(self) -> list[Entry]:
        return self._formula.entries(constant=Symbol("H", "H", "H"))

    def _summary(self) -> str | None:
        if len(self.P) <= MAX_DISPLAYED_TERMS:
            return None
        count = len(self._formula.particles)
        return f"<tower of {count} particles; P has {len(self.P):,} terms; .text() writes it out>"
