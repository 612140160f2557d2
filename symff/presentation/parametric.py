"""A form factor that holds a coupling or free one-particle values, written out."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

from symff.axioms.states import conjugate_places
from symff.domains.trigonometric import Trigonometric
from symff.operators.parametric import ParametricOperator, vacuum_expression
from symff.presentation.closed_form import number_tree
from symff.presentation.conventions import denominator_powers, pair_constant
from symff.presentation.exports import Pieces
from symff.presentation.frame import Frame, P, Q
from symff.presentation.glossary import Glossary, pair_function_tree
from symff.presentation.polynomials import monomial_tree, polynomial_tree
from symff.presentation.printing import latex_decimal, latex_name
from symff.presentation.sheet import Equation, Remark, Sheet
from symff.presentation.tree import (
    EXP,
    PI,
    SIN,
    Node,
    Symbol,
    call,
    gathered,
    letter,
    number,
    plus,
    power,
    substituted,
    symbols_in,
    times,
)
from symff.presentation.trigonometric_form import CouplingTrees, bracket, in_brackets
from symff.solvers.parametric_sigma import sigma_coefficients
from symff.solvers.sigma_form import momentum_factors
from symff.special.constants import Constant
from symff.symmetric.sigma import Exponents

HALF = Fraction(1, 2)


def symbol_for(value: Any, name: str, otherwise: Symbol) -> Symbol:
    """A user's symbol keeps its own name in print. `name` is for other programs."""
    if getattr(value, "is_Symbol", False):
        return Symbol(name, value.name, latex_name(value.name))
    return replace(otherwise, name=name)


def value_remark(symbol: Symbol, value: Any) -> Remark:
    import sympy

    value = sympy.S.One * value
    if value.is_Rational and value.q > 1000:
        digits = f"{float(value):.15g}"
        return Remark(
            f"{symbol.text} ≈ {digits}.", rf"${symbol.latex} \approx {latex_decimal(digits)}$."
        )
    return Remark(f"{symbol.text} = {value}.", f"${symbol.latex} = {sympy.latex(value)}$.")


class _Glossary(Glossary):
    def __init__(self, operator: ParametricOperator, sheet: Sheet, trees: CouplingTrees) -> None:
        super().__init__(operator, sheet)
        self._trees, self.angle = trees, trees.angle

    def tree(self, constant: Constant) -> Node:
        return self._trees.constant(constant)

    def decimal(self, constant: Constant) -> str:
        """None is given: the stand-in's would be for another coupling."""
        return ""


class ParametricFormula(Frame):
    """F = C × Q/(∏ σ_m^k ∏ (x_i + x_j)) × ∏ R. `meanings` has the SymPy value of each symbol."""

    def __init__(self, operator: ParametricOperator, particles: Sequence[int]) -> None:
        super().__init__(operator, particles)
        self.operator: ParametricOperator = operator
        model, self.ring = operator.model, operator.solver.ring
        coupling = symbol_for(
            model.coupling, "coupling", letter(model.family.parameter if model.family else "B")
        )
        self.trees = CouplingTrees(operator.stand_in, coupling)
        self.k = symbol_for(operator.k, "k", letter("k"))
        self.factor = symbol_for(operator.factor, "factor", letter("A"))
        self.values = [
            symbol_for(operator.values.get(a), f"value{a + 1}", self.names.with_particles("f", [a]))
            for a in operator.smatrix.species
        ]
        self.meanings: dict[Symbol, Any] = {coupling: model.coupling} if model.family else {}
        if operator.k is not None:
            self.meanings[self.k] = operator.k
        else:
            self.meanings |= {self.values[a]: value for a, value in operator.values.items()}
        if operator.factor != 1:
            self.meanings[self.factor] = operator.factor
        self.support = operator.system.support(self.state)

    @cached_property
    def coefficients(self) -> dict[Exponents, Trigonometric]:
        return sigma_coefficients(self.ring, self.operator.polynomial(self.state), self.support)

    @property
    def powers(self) -> tuple[Fraction, ...]:
        ansatz = self.operator.ansatz
        return denominator_powers(ansatz, self.state, ansatz.support(self.state).lowest)

    @cached_property
    def _angle(self) -> tuple[int, int]:
        """(k, j) of the sine of πB/2, for an exponential field."""
        stand_in = self.operator.stand_in
        coupling = self.operator.model.coupling
        return (0, 2) if stand_in.unit else (int(coupling * stand_in.divisions), 0)

    @property
    def constant(self) -> Constant:
        """Without `multiplier`."""
        return pair_constant(self.operator, tuple(self.particles))

    @property
    def multiplier(self) -> Node:
        """The user's factor. An exponential has [k], and √(4 sin(πB/2)) for each particle."""
        factor = self.factor if self.factor in self.meanings else number(1)
        if self.operator.k is None or not self.state:
            return factor
        sine = call(SIN, times(HALF, PI, self.trees.coupling))
        size = len(self.state)
        return times(factor, 2**size, power(sine, Fraction(size, 2)), bracket(0, self.k))

    @cached_property
    def parameters(self) -> dict[Symbol, Node]:
        """Each λ_a, and what it stands for. Where that is just the given value, it has its name."""
        found = {}
        for a, value in enumerate(self.values if self.operator.values else []):
            meaning = times(value, self.trees.constant(self.operator.value_ratio(a)))
            own = self.names.with_particles("λ", [a])
            named = replace(own, name=f"lambda{a + 1}", latex=own.latex.replace("λ", r"\lambda"))
            found[value if meaning == value else named] = meaning
        return found

    def coefficient_tree(self, value: Trigonometric) -> Node:
        """In the λ_a, or for an exponential field in the [n]."""
        operator, ring = self.operator, self.ring
        if operator.k is None or not self.state:
            return self.trees.polynomial(value, list(self.parameters) or self.values)
        parts = {}  # F_1 is [k] √(4 sin), and the constant has taken one [k] and all the roots
        for (m,), part in value.by_parameters().items():
            missing = (m - len(self.state)) // 2
            scaled = part * ring.sine(*self._angle, missing) * ring.field(Fraction(2) ** missing)
            parts[m - 1] = scaled.reduced().fourier_series()
        if not operator.stand_in.unit:
            return plus(
                times(number_tree(s[0]), power(bracket(0, self.k), m)) for m, s in parts.items()
            )
        cosines = {
            m: {
                j // 2: (c.as_fraction() or Fraction(0)) * (2 if j else 1)
                for j, c in s.items()
                if j >= 0
            }
            for m, s in parts.items()
        }
        return in_brackets(cosines, self.k)

    def solved_tree(self, sigmas: Sequence[Symbol]) -> Node:
        """Q without its momentum factor."""
        return self._polynomial_tree(sigmas, self.coefficients)

    def _polynomial_tree(
        self, sigmas: Sequence[Symbol], terms: Mapping[Exponents, Trigonometric]
    ) -> Node:
        return plus(
            times(self.coefficient_tree(value), monomial_tree(sigmas, key))
            for key, value in terms.items()
        )

    def momentum_trees(self, sigmas: Sequence[Symbol]) -> list[Node]:
        return [
            polynomial_tree(sigmas, factor)
            for factor in momentum_factors(self.operator.system, self.state)
        ]

    def bracket_tree(self, symbol: Symbol) -> Node:
        """What a symbol that `bracket` made stands for."""
        offset = number(int(symbol.name[1:]))
        return self._sine_ratio(plus([self.k, offset]) if symbol.name[0] == "k" else offset)

    def _sine_ratio(self, n: Node) -> Node:
        """[n] = sin(πnB/2)/sin(πB/2)."""
        above, below = (call(SIN, times(HALF, PI, x, self.trees.coupling)) for x in (n, number(1)))
        return times(above, power(below, -1))

    def plain(self, node: Node) -> Node:
        """With each [n] and λ written out."""
        brackets = (symbol for symbol in symbols_in(node) if symbol.text.startswith("["))
        return substituted(
            node, self.parameters | {symbol: self.bracket_tree(symbol) for symbol in brackets}
        )

    def pieces(self) -> Pieces:
        """For export, with no abbreviation left."""

        def numerator(sigmas: Sequence[Symbol]) -> Node:
            return self.plain(times(*self.momentum_trees(sigmas), self.solved_tree(sigmas)))

        constant = self.plain(times(self.multiplier, self.trees.constant(self.constant)))
        poles = conjugate_places(self.operator.smatrix, self.particles)
        pairs = self.operator.ansatz.pairs
        functions = {
            self.names.pair(a, b): pair_function_tree(pairs, a, b, self.trees.angle)
            for a, b in sorted(set(combinations(self.state, 2)))
        }
        return Pieces(constant, numerator, self.powers, poles, functions, self.meanings)

    def sheet(self) -> Sheet:
        sheet = Sheet()
        glossary = _Glossary(self.operator, sheet, self.trees)
        state = self.state
        if not state:
            symbol = self.names.form_factor(self.operator.name, ())
            sheet.entries.append(value_remark(symbol, vacuum_expression(self.operator)))
        elif not self.coefficients:
            sheet.entries.append(Equation(self.head(), number(0)))
        else:
            self._write_formula(glossary)
        self._define_symbols(sheet)
        return sheet

    def _write_formula(self, glossary: Glossary) -> None:
        momentum = self.momentum_trees(self.variables)
        terms = self.coefficients
        poles = conjugate_places(self.operator.smatrix, self.particles)
        is_like_pair = len(self.state) == 2 and self.state[0] == self.state[1]
        if is_like_pair and poles and all(key[0] for key in terms):
            # Every term holds σ1 = x1 + x2, which cancels the pole.
            terms = {(key[0] - 1, *key[1:]): value for key, value in terms.items()}
            poles = []
        solved = self._polynomial_tree(self.variables, terms)
        rest: Node = number(1)
        if len(self.state) > 1:
            rest = self._outside(glossary, self.powers, poles)
        elif self.operator.spin:
            rest = call(EXP, times(self.operator.spin, self.thetas[0]))

        def assemble(constant: Node, numerator: Node) -> Node:
            return gathered(times(constant, self.multiplier, *momentum, numerator, rest))

        self._write(glossary, self.head(), self.constant, assemble, solved, P if momentum else Q)

    def _define_symbols(self, sheet: Sheet) -> None:
        operator = self.operator
        coupling = self.trees.coupling
        scope = self.names.model_name
        if operator.k is not None and self.state:
            n = letter("n")
            sheet.define(Equation(bracket(0, n), self._sine_ratio(n)), scope=scope)
        elif operator.values:
            sheet.define(
                *(Equation(*item) for item in self.parameters.items() if item[0] != item[1]),
                scope=scope,
            )
            named = ", ".join(symbol.text for symbol in self.values)
            sheet.define(
                Remark.plain(f"In natural units, the one-particle form factors are: {named}."),
                scope=scope,
            )
        numbers = ((s, v) for s, v in self.meanings.items() if not getattr(v, "is_Symbol", False))
        sheet.entries += [value_remark(symbol, value) for symbol, value in numbers]
        if getattr(operator.model.coupling, "is_Symbol", False):
            edge = 1 / (operator.stand_in.unit * operator.stand_in.divisions)
            sheet.define(
                Remark.plain(f"Roots and couplings are positive for 0 < {coupling.text} < {edge}."),
                scope=scope,
            )
