"""The paper's towers of light particles."""

from typing import Any

from symff.algebra.tower import recursion_factor, tower_form
from symff.api.display import MAX_DISPLAYED_TERMS, Typeset
from symff.api.exact import named_exact
from symff.api.polynomial import Polynomial, product_value_at
from symff.api.substitution import Expression, evaluate_over
from symff.domains.domain import Domain, T
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.presentation.formulas import Formula
from symff.presentation.names import Names
from symff.presentation.sheet import Sheet


class Tower(Typeset):
    """`Operator.tower` gives the form factor of n light particles as the paper writes it.

    F = H Q / (∏ σ_m^k × ∏ (x_i + x_j)) × ∏ F^min/D.

    `H` is an `Exact` number. `Q` and `P` are polynomials; for Θ, Q is P times the two factors of
    the total momentum, and otherwise they are equal. Where the lightest particle is charged, it
    alternates with its antiparticle in `particles`: x_1, x̄_1, x_2, x̄_2, …

    >>> import symff
    >>> theta = symff.model("E7").operator("Theta")
    >>> two, four = theta.tower(2), theta.tower(4)
    >>> four.Q(-3, 3, 1, 2) == two.recursion(3, 1, 2)
    True
    """

    def __init__(self, operator: LocalOperator, particles: tuple[int, ...]) -> None:
        form = tower_form(operator, tuple(sorted(particles)))
        names = Names(operator.model)
        self._operator = operator
        self._formula = Formula(operator, particles, form)
        self.particles = tuple(names.labels[a] for a in particles)
        self.H = named_exact(operator, self._formula.state, self._formula.form.constant)
        self.Q = Polynomial("Q", names, particles, form.factors)
        self.P = Polynomial("P", names, particles, [form.polynomial])

    def _factor(self, domain: Domain[T], values: list[T]) -> T:
        particles = self._formula.particles
        return recursion_factor(self._operator, particles, domain, values[0], values[1:])

    def _right_side(self, domain: Domain[T], values: list[T]) -> T:
        factors = self._formula.form.factors
        particles = self._formula.particles
        return self._factor(domain, values) * product_value_at(
            factors, particles, domain, values[1:]
        )

    def _apply(self, function: Expression, x: Any, xs: tuple[Any, ...]) -> Any:
        if len(xs) != len(self.particles):
            count = len(self.particles)
            raise InputError(f"the recursion takes x and {count} more values, not {len(xs)}")
        return evaluate_over(self._operator.ansatz.field, [x, *xs], function)

    def recursion_factor(self, x: Any, *xs: Any) -> Any:
        """Return the kinematic factor Q_{n+2}(−x, x, x_1 … x_n) / Q_n(x_1 … x_n)."""
        return self._apply(self._factor, x, xs)

    def recursion(self, x: Any, *xs: Any) -> Any:
        """Return what the kinematic equation demands of the next tower's Q(−x, x, x_1 … x_n)."""
        return self._apply(self._right_side, x, xs)

    def _sheet(self) -> Sheet:
        return self._formula.in_full("H")

    def _summary(self) -> str | None:
        if len(self.P) <= MAX_DISPLAYED_TERMS:
            return None
        count = len(self._formula.particles)
        return f"<tower of {count} particles; P has {len(self.P):,} terms; .text() writes it out>"
