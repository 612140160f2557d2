"""A form factor as the equations that a paper would print."""

from collections.abc import Sequence
from dataclasses import replace

from symff.algebra.cancelling import cancelled
from symff.algebra.conventions import PaperForm
from symff.algebra.pair_form import PairForm, pair_form
from symff.algebra.polynomials import polynomial_tree
from symff.axioms.states import conjugate_places
from symff.closed_forms.closed_form import common_factor
from symff.closed_forms.tree import (
    EXP,
    THETA,
    Node,
    Symbol,
    call,
    number,
    times,
)
from symff.closed_forms.variables import per_copy
from symff.operators.operator import LocalOperator
from symff.presentation.frame import DIFFERENCE_REMARK, C, Frame, P, Q
from symff.presentation.glossary import Glossary
from symff.presentation.sheet import Equation, Sheet
from symff.special.constants import Constant


class Formula(Frame):
    """One form factor, for particles in the order given."""

    def __init__(self, operator: LocalOperator, particles: Sequence[int], form: PaperForm) -> None:
        """`form` is for the model's order."""
        super().__init__(operator, particles)
        self.operator: LocalOperator = operator
        self.form = replace(
            form, constant=form.constant * operator.smatrix.ordering_sign(particles)
        )

    @property
    def value_at_rest(self) -> Constant:
        """Of a state of at most one particle."""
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
            self._write(glossary, self.head(), self.value_at_rest, lambda c, _: times(c, boost))
        elif (pair := pair_form(self.operator, self.particles)) is not None:
            self._write_pair(glossary, pair)
        else:
            self._write_general(glossary)
        return sheet

    def _write_pair(self, glossary: Glossary, pair: PairForm) -> None:
        """In cosh θ."""
        masses = glossary.masses
        theta = times(per_copy(self.operator.sector.replicas), THETA)
        pair = pair.divided(common_factor([c for c in pair.coefficients if c], masses))
        prefactor = pair.prefactor(theta, masses)
        polynomial = pair.polynomial(theta, masses)
        function = call(glossary.pair_function(*self.particles), THETA)

        def assemble(constant: Node, numerator: Node) -> Node:
            return times(constant, prefactor, numerator, function)

        self._write(glossary, self.head(THETA), pair.constant, assemble, polynomial)
        glossary.define_masses(times(prefactor, polynomial))
        glossary.sheet.define(DIFFERENCE_REMARK)

    def _write_general(self, glossary: Glossary) -> None:
        """In the σ_k."""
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
        rest = self._outside(glossary, parts.powers, parts.poles)

        def assemble(factor: Node, numerator: Node) -> Node:
            return times(factor, *known, numerator, rest)

        name = Q if not momentum and solved == self.form.polynomial else P
        self._write(
            glossary, self.head(), constant, assemble, polynomial_tree(self.variables, solved), name
        )
        glossary.define_masses(times(*known))

    def in_full(self, constant: Symbol = C, polynomial: Node | None = None) -> Sheet:
        """As the paper sets up a tower, with nothing cancelled. `polynomial` replaces the
        solution, as when an ansatz is shown."""
        if len(self.particles) < 2 or (polynomial is None and not self.form.polynomial):
            return self.sheet()
        sheet, form = Sheet(), self.form
        glossary = Glossary(self.operator, sheet)
        poles = conjugate_places(self.operator.smatrix, self.particles)
        rest = self._outside(glossary, form.powers, poles)
        polynomial = polynomial or polynomial_tree(self.variables, form.polynomial)
        momentum = [polynomial_tree(self.variables, factor) for factor in form.momentum]
        sheet.entries.append(Equation(self.head(), times(constant, Q, rest)))
        if momentum and polynomial != number(1):
            sheet.entries += [Equation(Q, times(*momentum, P)), Equation(P, polynomial)]
        else:
            sheet.entries.append(Equation(Q, times(*momentum, polynomial)))
        sheet.entries.append(glossary.equation(constant, form.constant, self.state))
        return sheet
