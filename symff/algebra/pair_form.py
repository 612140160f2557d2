"""The form factor of two particles as papers give it: R_ab(θ) times a polynomial in cosh θ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpz_poly

from symff.algebra.conventions import pair_constant
from symff.axioms.cyclicity import outer_power
from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.product_form import Factors
from symff.closed_forms.tree import COSH, EXP, SINH, TANH, Node, call, plus, power, times
from symff.domains.field import Element
from symff.operators.operator import LocalOperator
from symff.solvers.light import monomials_in_order
from symff.special.constants import Constant

Coefficients = list[Element]  # of a polynomial, constant term first


@dataclass(frozen=True)
class PairForm:
    """F = constant × e^{drift θ} × sinh(θ/2)^sinh × cosh(θ/2)^cosh × (cosh θ + shift) × R(θ)
    × Σ coefficients[k] cosh^k θ.

    With n replicas θ/n takes the place of θ, and a conjugate pair has 1/(cosh θ − pole) too.
    """

    constant: Constant
    coefficients: tuple[Element, ...]
    drift: Fraction
    sinh: int
    cosh: int
    shift: Element | None
    pole: Element | None

    def prefactor(self, theta: Node, extra: Factors | None = None) -> Node:
        """All but the constant, the polynomial and R."""
        half = times(Fraction(1, 2), theta)
        cosh = call(COSH, theta)
        factors: list[Node] = [call(EXP, times(self.drift, theta))] if self.drift else []
        if self.sinh and self.cosh > 0:
            factors.append(times(Fraction(1, 2), call(SINH, theta)))
        elif self.sinh and self.cosh < 0:
            factors.append(call(TANH, half))
        else:
            factors += [power(call(SINH, half), self.sinh), power(call(COSH, half), self.cosh)]
        if self.shift is not None:
            factors.append(plus([cosh, number_tree(self.shift, extra)]))
        if self.pole is not None:
            factors.append(power(plus([cosh, number_tree(-self.pole)]), -1))
        return times(*factors)

    def polynomial(self, theta: Node, extra: Factors | None = None) -> Node:
        return plus(
            times(number_tree(value, extra), power(call(COSH, theta), k))
            for k, value in enumerate(self.coefficients)
        )

    def divided(self, divisor: Element) -> "PairForm":
        """With this factor moved from the coefficients to the constant."""
        inverse = divisor.inverse()
        coefficients = tuple(value * inverse for value in self.coefficients)
        return replace(self, constant=self.constant * divisor, coefficients=coefficients)


def deflated(coefficients: Sequence[Element], root: Element | int) -> Coefficients | None:
    """The polynomial over (x − root), if that divides it."""
    partial_sums = [coefficients[-1]]
    for coefficient in reversed(coefficients[:-1]):
        partial_sums.append(partial_sums[-1] * root + coefficient)
    return None if partial_sums[-1] else partial_sums[-2::-1]


def pair_form(operator: LocalOperator, particles: Sequence[int]) -> PairForm | None:
    """None unless there are two particles, the operator is a scalar, and F has this form."""
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    smatrix = operator.smatrix
    if len(state) != 2 or operator.sector.spin or not len(operator.solver.polynomial(state)):
        return None
    a, b = particles
    solved = operator.solver.polynomial(state)
    by_power = {
        Fraction(first - second, 4): solved.coefficients[row]
        for row, (first, second) in monomials_in_order(particles, solved.rows)
    }
    lowest = min(by_power)
    in_x = [
        by_power.get(lowest + k, ansatz.field.zero) for k in range(int(max(by_power) - lowest) + 1)
    ]
    outer = (outer_power(operator.sector, a) - outer_power(operator.sector, b)) / 2
    drift = (lowest + max(by_power)) / 2 + outer
    constant = pair_constant(operator, tuple(particles))
    sinh = cosh = 0
    if in_x != in_x[::-1] and (quotient := deflated(in_x, 1)):
        in_x = quotient
        sinh = 1
        constant = constant * 2
    if len(in_x) % 2 == 0 and (quotient := deflated(in_x, -1)):
        in_x = quotient
        cosh = 1
        constant = constant * 2
    if in_x != in_x[::-1]:
        return None
    coefficients = _in_cosh(in_x)
    shift = None
    pole = None
    if smatrix.antiparticles[a] == b:
        constant *= Fraction(1, 2)
        if operator.sector.is_twist:
            pole = ansatz.field.two_cos(2 * smatrix.divisions) / 2
        else:
            cosh -= 1
    if cosh < 0 and (quotient := deflated(coefficients, -1)):  # 1 + cosh θ = 2 cosh²(θ/2)
        coefficients = quotient
        cosh = 1
        constant = constant * 2
    if not operator.solver.system.momentum_of(state).is_trivial:
        first, second = smatrix.masses[a], smatrix.masses[b]
        shift = (first**2 + second**2) / (2 * first * second)
        constant = constant * (2 * first * second)
    return PairForm(constant, tuple(coefficients), drift, sinh, cosh, shift, pole)


def _in_cosh(symmetric: Coefficients) -> Coefficients:
    """From the coefficients of e^{−dθ} … e^{dθ}, by 2 cosh kθ = 2 T_k(cosh θ)."""
    middle = len(symmetric) // 2
    found = [symmetric[middle]] + [symmetric[0].field.zero] * middle
    for k in range(1, middle + 1):
        for degree, multiple in enumerate(fmpz_poly.chebyshev_t(k).coeffs()):
            found[degree] += symmetric[middle + k] * (2 * int(multiple))
    return found
