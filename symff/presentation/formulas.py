"""A form factor as the equations that a paper would print."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import comb

from symff.algebra.cancelling import cancelled
from symff.algebra.conventions import PaperForm
from symff.algebra.pair_form import PairForm, pair_form
from symff.algebra.polynomials import polynomial_tree
from symff.algebra.tower import is_paper_tower
from symff.axioms.states import conjugate_places
from symff.closed_forms.closed_form import common_factor
from symff.closed_forms.tree import (
    EXP,
    TANH,
    THETA,
    Node,
    Symbol,
    call,
    letter,
    minus,
    number,
    plus,
    power,
    symbols_in,
    times,
)
from symff.closed_forms.variables import per_copy
from symff.operators.operator import LocalOperator
from symff.presentation.frame import DIFFERENCE_REMARK, LISTED, Frame
from symff.presentation.glossary import Glossary
from symff.presentation.sheet import Equation, OwnLetters, Remark, Sheet
from symff.special.constants import Constant

_SPIN_REMARK = Remark("θ = θ1 − θ2.", r"$\theta = \theta_1 - \theta_2$.")


class Formula(Frame):
    """Writes one form factor, for particles in the order given."""

    def __init__(self, operator: LocalOperator, particles: Sequence[int], form: PaperForm) -> None:
        """`form` is for the model's order."""
        super().__init__(operator, particles)
        self.operator: LocalOperator = operator
        self.form = replace(
            form, constant=form.constant * operator.smatrix.ordering_sign(particles)
        )

    @property
    def value_at_rest(self) -> Constant:
        """Give the value of a state of at most one particle."""
        return self.form.constant * sum(self.form.polynomial.terms.values())

    def sheet(self) -> Sheet:
        """With all that cancels cancelled, and short pieces written in place."""
        sheet = Sheet()
        glossary = Glossary(self.operator, sheet)
        if not self.form.polynomial or not self.form.constant:
            sheet.entries.append(Equation(self.head(), number(0)))
        elif len(self.particles) < 2 and not self.operator.sector.spin:
            sheet.entries.append(glossary.equation(self.head(), self.value_at_rest, self.state))
        elif len(self.particles) < 2:
            boost = call(EXP, times(self.operator.sector.spin, self.thetas[0]))
            self._write(glossary, self.head(), self.value_at_rest, lambda _: boost)
        elif (pair := pair_form(self.operator, self.particles)) is not None:
            self._write_pair(glossary, pair)
        else:
            self._write_general(glossary)
        return sheet

    def _write_pair(self, glossary: Glossary, pair: PairForm) -> None:
        """Write it in hyperbolic functions. A free pair's R is one of them."""
        masses, sector = glossary.masses, self.operator.sector
        theta = times(per_copy(sector.replicas), THETA)
        pair = pair.divided(
            common_factor([c for c in (*pair.coefficients, *pair.odd) if c], masses)
        )
        outside: list[Node] = []
        if self._is_free():  # R = −i sinh(θ/2n)/sin(π/2n)
            field = self.operator.ansatz.field
            scale = Constant(-2 * field.i, ((self.operator.smatrix.divisions, -2),))
            pair = replace(pair, constant=pair.constant * scale, sinh=pair.sinh + 1)
        else:
            outside.append(call(glossary.pair_function(*self.particles), THETA))
        if sector.spin:
            outside.append(call(EXP, times(sector.spin / 2, plus(self.thetas))))
        prefactor, polynomial = pair.prefactor(theta, masses), pair.polynomial(theta, masses)
        head = self.head() if sector.spin else self.head(THETA)
        self._write(
            glossary, head, pair.constant, lambda p: times(prefactor, p, *outside), polynomial
        )
        glossary.define_masses(times(prefactor, polynomial))
        glossary.sheet.define(_SPIN_REMARK if sector.spin else DIFFERENCE_REMARK)

    def _is_free(self) -> bool:
        """Tell whether the particles are all alike, with S = −1."""
        a, amplitudes = self.state[0], self.operator.smatrix.amplitudes
        return self.state[-1] == a and amplitudes.has_sign(a, a) and not amplitudes.blocks(a, a)

    def _tanh_product(self, powers: Sequence[Fraction]) -> Node:
        """Write ∏ R/(x_i + x_j) of free fermions, but for a factor −i/2 from each pair."""
        count = len(self.particles)
        pairs = [minus(*two) for two in combinations(self.thetas, 2)]
        factors: list[Node] = [call(TANH, times(Fraction(1, 2), gap)) for gap in pairs]
        if len(pairs) > LISTED:
            latex = r"\prod_{i<j}\tanh\tfrac{\theta_i-\theta_j}{2}"
            factors = [Symbol("", "∏_{i<j} tanh((θ_i − θ_j)/2)", latex)]
        return times(power(self.variables[-1], -powers[0] - Fraction(count - 1, 2)), *factors)

    def _write_general(self, glossary: Glossary) -> None:
        """Write it in the σ_k."""
        parts = cancelled(self.operator.ansatz, self.particles, self.form)
        constant = parts.constant
        factors = list(parts.factors)
        for index, factor in enumerate(factors):
            if len(factor.terms) == 1:  # its coefficient belongs with the constant
                [coefficient] = factor.terms.values()
                constant = constant * coefficient
                factors[index] = factor * coefficient.inverse()
        *momentum, solved = factors
        known = [polynomial_tree(self.variables, factor, glossary.masses) for factor in momentum]
        polynomial, pairs = polynomial_tree(self.variables, solved), comb(len(self.particles), 2)
        if self._is_free() and len(parts.poles) == pairs and not self.operator.sector.is_twist:
            constant *= (-self.operator.ansatz.field.i / 2) ** pairs
            rest = self._tanh_product(parts.powers)
            if symbols_in(times(*known, polynomial, rest)).intersection(self.variables):
                glossary.sheet.define(*self._variable_remarks())
        else:
            rest = self._outside(glossary, parts.powers, parts.poles)
        is_whole = solved == self.form.polynomial
        name = "Q" if is_whole and not momentum else "W"
        if is_whole and is_paper_tower(self.operator, self.state):
            name = "P"
        self._write(
            glossary, self.head(), constant, lambda p: times(*known, p, rest), polynomial, name
        )
        glossary.define_masses(times(*known))

    def in_full(self, constant: str = "C", polynomial: Node | None = None) -> Sheet:
        """As the paper sets up a tower, with nothing cancelled. `polynomial` replaces the
        solution, as when an ansatz is shown."""
        if len(self.particles) < 2 or (polynomial is None and not self.form.polynomial):
            return self.sheet()
        sheet, form = Sheet(), self.form
        glossary = Glossary(self.operator, sheet)
        poles = conjugate_places(self.operator.smatrix, self.particles)
        rest = self._outside(glossary, form.powers, poles)
        own = OwnLetters() if polynomial is None else letter
        polynomial = polynomial or polynomial_tree(self.variables, form.polynomial)
        momentum = [polynomial_tree(self.variables, factor) for factor in form.momentum]
        sheet.entries.append(Equation(self.head(), times(own(constant), own("Q"), rest)))
        if momentum and polynomial != number(1):
            sheet.entries.append(Equation(own("Q"), times(*momentum, own("P"))))
            sheet.entries.append(Equation(own("P"), polynomial))
        else:
            sheet.entries.append(Equation(own("Q"), times(*momentum, polynomial)))
        sheet.entries.append(glossary.equation(own(constant), form.constant, self.state))
        return sheet
