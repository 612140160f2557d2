"""The steps of one derivation, for reading."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from symff.algebra.conventions import pair_constant
from symff.algebra.polynomials import linear_tree, monomial_tree, polynomial_tree
from symff.api.display import Typeset, sheet_of
from symff.api.exact import public_number
from symff.api.polynomial import Polynomial
from symff.axioms.relation import Relation
from symff.closed_forms.tree import Node, Symbol, letter, number, plus, times
from symff.domains.linear import CONSTANT
from symff.io.escaping import escape_latex
from symff.presentation.formulas import Formula
from symff.presentation.names import indexed
from symff.presentation.sheet import Equation, Remark, Sheet
from symff.solvers.by_hand import Derivation
from symff.special.constants import Constant


def _heading(text: str) -> Remark:
    return Remark(f"\n{text}", f"\n{escape_latex(text)}")


def _sympy(node: Node) -> Any:
    from symff.symbolic.to_sympy import to_sympy

    return to_sympy(node)


class Equations(Typeset):
    """These are the conditions at one pole, solved for as many unknowns as they fix.

    `kind` is "kinematic", "bound state" or "higher pole"; `target` is the state they lead to.
    """

    def __init__(
        self, title: str, kind: str, target: tuple[str, ...], solved: dict[Symbol, Node]
    ) -> None:
        self.kind, self.target = kind, target
        self._title, self._solved = title, solved

    def __len__(self) -> int:
        return len(self._solved)

    def _sheet(self) -> Sheet:
        return Sheet([_heading(self._title), *(Equation(*item) for item in self._solved.items())])

    def as_exprs(self) -> list[Any]:
        """Return the equations in SymPy."""
        import sympy

        return [sympy.Eq(_sympy(left), _sympy(right)) for left, right in self._solved.items()]


class Steps(Typeset):
    """`FormFactor.steps` gives this derivation, as it is done on paper.

    The ansatz is for the polynomial Q, or for the factor P that multiplies the momentum in Θ.
    """

    def __init__(self, derivation: Derivation, formula: Formula) -> None:
        self._derivation, self._formula = derivation, formula
        self._unknowns = [indexed("c", "c", "c", k + 1) for k in range(len(derivation.monomials))]
        self._letter = "P" if formula.form.momentum else "Q"
        raw = pair_constant(formula.operator, derivation.state)
        # The printed polynomial is the solver's, times this.
        self._scale = (raw / formula.form.constant).to_field() if raw else raw.value

    def _ansatz(self) -> Node:
        monomials = (monomial_tree(self._formula.variables, m) for m in self._derivation.monomials)
        return plus(map(times, self._unknowns, monomials))

    @property
    def unknowns(self) -> tuple[Any, ...]:
        """Give the SymPy symbols c_1, c_2 and so on."""
        return tuple(map(_sympy, self._unknowns))

    @property
    def ansatz(self) -> Any:
        """Give the most general polynomial within the degree bounds, in SymPy."""
        return _sympy(self._ansatz())

    @cached_property
    def equations(self) -> list[Equations]:
        """Give the `Equations` of each pole, the kinematic ones first."""
        return [self._at_pole(relation) for relation in self._derivation.relations]

    def _at_pole(self, relation: Relation) -> Equations:
        smatrix = self._formula.operator.smatrix
        solved = {}
        for unknown, form in sorted(self._derivation.solved([relation]).solved.items()):
            solved[self._unknowns[unknown]] = linear_tree(
                (weight * self._scale, number(1)) if v == CONSTANT else (weight, self._unknowns[v])
                for v, weight in sorted(form.items())
            )
        target = relation.target(self._derivation.state)
        what = relation.describe()
        title = f"{what[0].upper()}{what[1:]}, from the state {smatrix.describe(target)}:"
        return Equations(title, relation.kind, tuple(smatrix.labels[a] for a in target), solved)

    @cached_property
    def kernel(self) -> list[Polynomial]:
        """Give a basis of what can be added to a solution of the kinematic equations."""
        names, particles = self._formula.names, self._formula.particles
        basis = self._derivation.kinematic_kernel()
        return [Polynomial("Z", names, particles, [vector]) for vector in basis]

    @property
    def solution(self) -> dict[Any, Any]:
        """Give the value of each unknown."""
        terms = self._formula.form.polynomial.terms
        zero = self._derivation.ring.field.zero
        values = (public_number(Constant(terms.get(m, zero))) for m in self._derivation.monomials)
        return dict(zip(self.unknowns, values, strict=True))

    def _sheet(self) -> Sheet:
        formula = self._formula
        if not self._unknowns or len(formula.particles) < 2:
            return formula.sheet()
        sheet = Sheet([Remark.plain("The ansatz:")])
        sheet.extend(formula.in_full(polynomial=self._ansatz()))
        for equations in self.equations:
            sheet.extend(sheet_of(equations))
        dimension = len(self.kernel)
        sheet.entries.append(
            _heading(f"The kinematic equations leave a kernel of dimension {dimension}.")
        )
        for vector in self.kernel:
            sheet.extend(sheet_of(vector))
        solution = polynomial_tree(formula.variables, formula.form.polynomial)
        sheet.entries += [_heading("The solution:"), Equation(letter(self._letter), solution)]
        sheet.entries.append(Remark("", ""))
        return sheet
