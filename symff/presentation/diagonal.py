"""A diagonal form factor, written out."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from symff.axioms.states import by_species
from symff.closed_forms.closed_form import common_factor, number_tree
from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import COSH, EXP, Node, Symbol, call, minus, number, plus, power, times
from symff.operators.diagonal import Diagonal
from symff.operators.operator import LocalOperator
from symff.presentation.frame import Frame
from symff.presentation.glossary import Glossary
from symff.presentation.sheet import Remark, Sheet
from symff.special.constants import Constant

HALF = Fraction(1, 2)


class DiagonalFormula(Frame):
    """constant × numerator / ∏ (cosh θ_ij − cos πα)."""

    def __init__(
        self, operator: LocalOperator, particles: Sequence[int], diagonal: Diagonal, kind: str
    ) -> None:
        super().__init__(operator, particles)
        self.operator: LocalOperator = operator
        self.diagonal = diagonal
        self._kind = kind
        self._field = operator.ansatz.field
        self._sorted = [theta for own in by_species(particles, self.thetas) for theta in own]
        self._lowered = [0] * len(particles)
        self._constant = diagonal.constant
        factors = []
        left = Counter(diagonal.poles)
        for i, j, k in diagonal.poles:
            mirror = i, j, -k % (2 * self._field.divisions)
            both = min(left[i, j, k], left[mirror]) if mirror[2] != k else left[mirror] // 2
            left.subtract([(i, j, k), mirror] * both)  # together, 2 x_i x_j (cosh θ − cos πα)
            cosh = call(COSH, minus(self._sorted[i], self._sorted[j]))
            factors.append(power(plus([cosh, number_tree(self._field.two_cos(2 * k) / -2)]), -both))
            self._constant *= Fraction(1, 2**both)
            for place in (i, j):
                self._lowered[place] += 2 * both
        for (i, j, k), n in (+left).items():
            first, second = (call(EXP, self._sorted[place]) for place in (i, j))
            factors.append(
                power(plus([first, times(number_tree(-self._field.root(-2 * k)), second)]), -n)
            )
        self._denominator = times(*factors)

    def pieces(self) -> tuple[Constant, Node, Node]:
        """The constant, the numerator, and one over the denominator."""
        terms = {
            tuple(Fraction(n - low, 2) for n, low in zip(key, self._lowered, strict=True)): value
            for key, value in self.diagonal.terms.items()
        }
        if not terms or not self._constant:
            return self._constant * 0, number(1), number(1)
        common = common_factor(list(terms.values()))
        inverse, nodes = common.inverse(), []
        for key, value in terms.items():
            mirror = tuple(-n for n in key)
            exponent = plus(times(n, theta) for n, theta in zip(key, self._sorted, strict=True))
            if mirror == key:
                nodes.append(number_tree(value * inverse))
            elif terms.get(mirror) != value:
                nodes.append(times(number_tree(value * inverse), call(EXP, exponent)))
            elif key > mirror:
                nodes.append(times(number_tree(2 * value * inverse), call(COSH, exponent)))
        return self._constant * common, plus(nodes), self._denominator

    def tree(self) -> Node:
        constant, numerator, denominator = self.pieces()
        return times(constant_tree(constant), numerator, denominator)

    def sheet(self) -> Sheet:
        sheet = Sheet()
        constant, numerator, denominator = self.pieces()
        own = self.names.form_factor(self.operator.name, self.particles)
        mark = self._kind[0]
        symbol = Symbol("F", f"{own.text}[{mark}]", rf"{own.latex}[\mathrm{{{mark}}}]")
        head = call(symbol, *self.thetas) if self.thetas else own
        self._write(
            Glossary(self.operator, sheet),
            head,
            constant,
            partial(times, denominator),
            numerator,
        )
        sheet.define(Remark.plain(f"[{mark}] marks the {self._kind} diagonal form factor."))
        return sheet
