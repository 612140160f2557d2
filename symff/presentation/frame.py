"""What every formula has round its polynomial: a head, pair functions and a denominator."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, combinations

from symff.axioms.ansatz import Ansatz
from symff.axioms.states import tally
from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.tree import (
    Node,
    Symbol,
    Times,
    call,
    length,
    minus,
    number,
    plus,
    power,
    split_quotient,
    times,
)
from symff.operators.operator import LocalOperator
from symff.presentation.glossary import Glossary
from symff.presentation.names import Names, indexed, rapidity_symbols
from symff.presentation.printing import to_latex, to_text
from symff.presentation.sheet import Entry, Equation, OwnLetters, Remark
from symff.special.constants import Constant

INLINE_CONSTANT = 22  # characters, up to which a piece stands in the formula and gets no name
INLINE_POLYNOMIAL = 44
INLINE_DENOMINATOR = 64
LISTED = 3  # poles or pair functions, past which a product sign stands for them
LISTED_RAPIDITIES = 6

DIFFERENCE_REMARK = Remark(
    "A function of one rapidity takes θ = θ1 − θ2.",
    r"A function of one rapidity takes $\theta = \theta_1 - \theta_2$.",
)
_X_REMARK = Remark("x_i = exp θ_i.", r"$x_i = e^{\theta_i}$.")
_X_ON_REPLICAS_REMARK = Remark(
    "x_i = exp (θ_i/n) for n replicas.", r"$x_i = e^{\theta_i/n}$ for $n$ replicas."
)
_SIGMA_REMARK = Remark(
    "σk is the k-th elementary symmetric polynomial in the x_i of the species that occurs more "
    "than once.",
    r"$\sigma_k$ is the $k$-th elementary symmetric polynomial in the $x_i$ of the species that "
    "occurs more than once.",
)
_SIGMA_BY_SPECIES_REMARK = Remark(
    "σk[a] is the k-th elementary symmetric polynomial in the x_i of the species a.",
    r"$\sigma_k^{(a)}$ is the $k$-th elementary symmetric polynomial in the $x_i$ of the species "
    "$a$.",
)
_SHARED_PAIRS_REMARK = Remark(
    "R_ab = R_ba, and a pair has the same R as the pair of its antiparticles.",
    "$R_{ab} = R_{ba}$, and a pair has the same $R$ as the pair of its antiparticles.",
)


def kinematic_denominator(ansatz: Ansatz, x: Node, y: Node) -> Node:
    """x + y, or with n replicas x² − 2 cos(π/n) x y + y²."""
    if ansatz.sector.replicas == 1:
        return plus([x, y])
    middle = number_tree(-ansatz.field.two_cos(2 * ansatz.smatrix.divisions))
    return plus([power(x, 2), times(middle, x, y), power(y, 2)])


class Frame:
    """Writes what surrounds a polynomial, for particles in the order given."""

    def __init__(self, operator: LocalOperator, particles: Sequence[int]) -> None:
        self.operator, self.particles = operator, particles
        self.names = Names(operator.model)
        self.state = tuple(sorted(particles))
        self.variables = self.names.variables(particles)
        self.thetas = rapidity_symbols(len(particles))

    def head(self, *arguments: Node) -> Node:
        symbol = self.names.form_factor(self.operator.name, self.particles)
        if not arguments and (len(self.particles) > 1 or self.operator.sector.spin):
            arguments = tuple(self.thetas)
        if len(arguments) > LISTED_RAPIDITIES:
            arguments = (arguments[0], Symbol("", "…", r"\dots"), arguments[-1])
        return call(symbol, *arguments) if arguments else symbol

    def _write(
        self,
        glossary: Glossary,
        head: Node,
        constant: Constant,
        assemble: Callable[[Node], Node],
        polynomial: Node | None = None,
        name: str = "W",
    ) -> None:
        """`assemble` makes all but the constant, from the polynomial or its name."""
        named: list[Entry] = []
        own, polynomial = OwnLetters(), polynomial or number(1)
        if length(polynomial) > INLINE_POLYNOMIAL:
            named.append(Equation(own(name), polynomial))
            polynomial = own(name)
        equation = glossary.equation(own("C"), constant, self.state)
        is_long = length(equation.right) > INLINE_CONSTANT
        factor = own("C") if is_long else equation.right
        above, below = split_quotient(rest := assemble(polynomial))
        if length(times(*below)) > INLINE_DENOMINATOR:
            named.append(Equation(own("D"), times(*below)))
            scale = rest.coefficient if isinstance(rest, Times) else 1
            rest = times(scale, *above, power(own("D"), -1))
        glossary.sheet.entries += [Equation(head, times(factor, rest)), *named]
        glossary.sheet.entries += [equation] * is_long

    def _outside(
        self, glossary: Glossary, powers: Sequence[Fraction], poles: Sequence[tuple[int, int]]
    ) -> Node:
        """The pair functions and the denominator."""
        particles = self.particles
        ansatz = self.operator.ansatz
        counts = tally(self.state)[1]
        functions: list[Node] = [
            call(
                glossary.pair_function(particles[i], particles[j]),
                minus(self.thetas[i], self.thetas[j]),
            )
            for i, j in combinations(range(len(particles)), 2)
        ]
        xs = [indexed("x", "x", "x", k + 1) for k in range(len(particles))]
        below: list[Node] = [kinematic_denominator(ansatz, xs[i], xs[j]) for i, j in poles]
        if len(poles) > LISTED:
            below = [self._pole_product(len(poles) == len(functions))]
        if len(functions) > LISTED:
            latex = r"\prod_{i<j} R_{a_i a_j}(\theta_i-\theta_j)"
            functions = [Symbol("", "∏_{i<j} R_{a_i a_j}(θ_i − θ_j)", latex)]
            if len(counts) > 1:
                glossary.sheet.define(_SHARED_PAIRS_REMARK)
        tops = [self.variables[stop - 1] for stop in accumulate(counts)]
        glossary.sheet.define(*self._variable_remarks())
        outer = (power(top, -n) for top, n in zip(tops, powers, strict=True))
        return times(*functions, *outer, *(power(factor, -1) for factor in below))

    def _pole_product(self, every_pair: bool) -> Symbol:
        x, y = Symbol("", "x_i", "x_i"), Symbol("", "x_j", "x_j")
        factor = kinematic_denominator(self.operator.ansatz, x, y)
        text, latex = ("i<j", "i<j") if every_pair else ("a_i=ā_j, i<j", r"i<j,\,a_i=\bar a_j")
        return Symbol(
            "", f"∏_{{{text}}}({to_text(factor)})", rf"\prod_{{{latex}}}({to_latex(factor)})"
        )

    def _variable_remarks(self) -> list[Remark]:
        remarks = [_X_ON_REPLICAS_REMARK if self.operator.sector.is_twist else _X_REMARK]
        repeated = sum(count > 1 for count in tally(self.state)[1])
        if repeated:
            remarks.append(_SIGMA_REMARK if repeated == 1 else _SIGMA_BY_SPECIES_REMARK)
        return remarks
