"""The cosh coefficients of a state, under the formula that they belong to."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from symff.axioms.states import conjugate_places
from symff.closed_forms.closed_form import common_factor, number_tree
from symff.closed_forms.tree import COSH, Node, Symbol, call, letter, number, plus, power, times
from symff.presentation.formulas import Formula
from symff.presentation.glossary import Glossary, decimal
from symff.presentation.names import indexed
from symff.presentation.sheet import Equation, Remark, Sheet
from symff.special.constants import Constant

A = letter("A")
_MOMENTUM = Symbol("", "P²", "P^2")
_MOMENTUM_REMARK = Remark(
    "P² = (Σ m_i exp θ_i)(Σ m_i exp(−θ_i)) is the square of the total momentum.",
    r"$P^2 = (\sum_i m_i e^{\theta_i})(\sum_i m_i e^{-\theta_i})$"
    " is the square of the total momentum.",
)
_ANGLE_REMARK = Remark("θij = θi − θj.", r"$\theta_{ij} = \theta_i - \theta_j$.")
_SUMS = {
    2: Symbol("", "Σ_k a(k) cosh^k θ12", r"\sum_k a^{(k)} \cosh^k\theta_{12}"),
    3: Symbol(
        "",
        "Σ a(i, j, k) cosh^i θ12 cosh^j θ13 cosh^k θ23",
        r"\sum_{ijk} a^{(i,j,k)} \cosh^i\theta_{12} \cosh^j\theta_{13} \cosh^k\theta_{23}",
    ),
}


def _angle(i: int, j: int) -> Symbol:
    return indexed("theta", "θ", r"\theta", int(f"{min(i, j) + 1}{max(i, j) + 1}"))


def cosh_sheet(formula: Formula, coefficients: Mapping[tuple[int, ...], Constant]) -> Sheet:
    """Each coefficient is one common factor A times an algebraic number."""
    if not coefficients:
        return formula.sheet()
    sheet = Sheet()
    first = next(iter(coefficients.values()))
    glossary = Glossary(formula.operator, sheet)
    total = letter("Q")
    sheet.entries.append(
        Equation(formula.head(*formula.thetas), times(total, _prefactor(formula, glossary)))
    )
    sheet.entries.append(Equation(total, _SUMS[len(formula.particles)]))
    # All have the same transcendental part, so their values alone give the ratios.
    divisor = common_factor([c.value for c in coefficients.values()], glossary.masses)
    sheet.entries.append(glossary.equation(A, replace(first, value=divisor), formula.state))
    for powers, coefficient in coefficients.items():
        index = ", ".join(map(str, powers))
        ratio = number_tree(coefficient.value / divisor, glossary.masses)
        name = Symbol("a", f"a({index})", f"a^{{({index})}}")
        sheet.entries.append(Equation(name, times(ratio, A), decimal(coefficient)))
        glossary.define_masses(ratio)
    sheet.define(_ANGLE_REMARK)
    return sheet


def _prefactor(formula: Formula, glossary: Glossary) -> Node:
    """What multiplies the tabulated polynomial: P², the pair functions and the poles."""
    operator, particles = formula.operator, formula.particles
    is_pair = len(particles) == 2
    poles = conjugate_places(operator.smatrix, particles)
    factors: list[Node] = []
    if formula.form.momentum:
        factors.append(_MOMENTUM)
        glossary.sheet.define(_MOMENTUM_REMARK)
        if is_pair:
            masses = [glossary.names.with_particles("m", [a]) for a in particles]
            factors += [number(Fraction(1, 2)), *(power(mass, -1) for mass in masses)]
            glossary.define_masses(times(*masses))
    for i, j in combinations(range(len(particles)), 2):
        factors.append(call(glossary.pair_function(particles[i], particles[j]), _angle(i, j)))
    if len(poles) == 1 and not is_pair:
        [other] = {0, 1, 2} - set(poles[0])
        factors.append(power(plus(call(COSH, _angle(i, other)) for i in poles[0]), -1))
    elif not (is_pair and operator.sector.is_local(particles[0])):
        halves = (times(Fraction(1, 2), _angle(i, j)) for i, j in poles)
        factors += [power(call(COSH, half), -1) for half in halves]
    return times(*factors)
