"""The form factor of two particles as papers give it: R_ab(θ) times a polynomial in cosh θ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpz_poly

from symff.algebra.conventions import pair_constant
from symff.axioms.cyclicity import outer_power
from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.product_form import Factors
from symff.closed_forms.tree import COSH, EXP, SINH, TANH, Node, call, number, plus, power, times
from symff.domains.field import Element
from symff.operators.operator import LocalOperator
from symff.solvers.light import monomials_in_order
from symff.special.constants import Constant

Coefficients = list[Element]  # of a polynomial, constant term first


@dataclass(frozen=True)
class PairForm:
    """F = constant × e^{drift θ} × sinh(θ/2)^sinh × cosh(θ/2)^cosh × (cosh θ + shift) × R(θ)
    × Σ (coefficients[k] + odd[k] t) cosh^k θ,  where t is tanh(θ/2) or sinh θ.

    With n replicas θ/n takes the place of θ, and a conjugate pair has 1/(cosh θ − pole) too.
    """

    constant: Constant
    coefficients: tuple[Element, ...]
    drift: Fraction
    sinh: int
    cosh: int
    shift: Element | None
    pole: Element | None
    odd: tuple[Element, ...] = ()
    has_tanh: bool = False

    def prefactor(self, theta: Node, extra: Factors | None = None) -> Node:
        """All but the constant, the polynomial and R."""
        half = times(Fraction(1, 2), theta)
        cosh = call(COSH, theta)
        factors: list[Node] = [call(EXP, times(self.drift, theta))] if self.drift else []
        sinh, rest = self.sinh, self.cosh
        if sinh and rest:
            whole = times(Fraction(1, 2), call(SINH, theta))
            factors.append(whole if rest > 0 else call(TANH, half))
            sinh, rest = sinh - 1, rest - 1 if rest > 0 else rest + 1
        factors += [power(call(SINH, half), sinh), power(call(COSH, half), rest)]
        if self.shift is not None:
            factors.append(plus([cosh, number_tree(self.shift, extra)]))
        if self.pole is not None:
            factors.append(power(plus([cosh, number_tree(-self.pole)]), -1))
        return times(*factors)

    def polynomial(self, theta: Node, extra: Factors | None = None) -> Node:
        odd = call(TANH, times(Fraction(1, 2), theta)) if self.has_tanh else call(SINH, theta)
        return plus(
            times(number_tree(value, extra), factor, power(call(COSH, theta), k))
            for factor, values in ((number(1), self.coefficients), (odd, self.odd))
            for k, value in enumerate(values)
        )

    def divided(self, divisor: Element) -> "PairForm":
        """Move this factor from the coefficients to the constant."""
        inverse = divisor.inverse()
        even, odd = (tuple(c * inverse for c in own) for own in (self.coefficients, self.odd))
        return replace(self, constant=self.constant * divisor, coefficients=even, odd=odd)


def deflated(coefficients: Sequence[Element], root: Element | int) -> Coefficients | None:
    """The polynomial over (x − root), if that divides it."""
    partial_sums = [coefficients[-1]]
    for coefficient in reversed(coefficients[:-1]):
        partial_sums.append(partial_sums[-1] * root + coefficient)
    return None if partial_sums[-1] else partial_sums[-2::-1]


def pair_form(operator: LocalOperator, particles: Sequence[int]) -> PairForm | None:
    """Return None unless there are two particles, and the operator is a scalar or semi-local.

    With a spin s, F has the further factor e^{s(θ_1 + θ_2)/2}.
    """
    state = tuple(sorted(particles))
    ansatz = operator.ansatz
    smatrix = operator.smatrix
    if len(state) != 2 or not len(operator.solver.polynomial(state)):
        return None
    has_momentum = not operator.solver.system.momentum_of(state).is_trivial
    if operator.sector.spin and (has_momentum or not any(operator.sector.locality)):
        return None
    a, b = particles
    in_x, drift = _in_powers_of_x(operator, particles)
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
    coefficients, odd = _even_and_odd(in_x)
    if has_tanh := len(in_x) % 2 == 0:
        cosh, constant = 1, constant * 2
    shift = None
    pole = None
    if smatrix.antiparticles[a] == b:
        constant *= Fraction(1, 2)
        if operator.sector.is_twist:
            pole = ansatz.field.two_cos(2 * smatrix.divisions) / 2
        else:
            cosh -= 1
    if (
        cosh < 0 and not odd and (quotient := deflated(coefficients, -1))
    ):  # 1 + cosh θ = 2 cosh²(θ/2)
        coefficients = quotient
        cosh = 1
        constant = constant * 2
    if has_momentum:
        first, second = smatrix.masses[a], smatrix.masses[b]
        shift = (first**2 + second**2) / (2 * first * second)
        constant = constant * (2 * first * second)
    return PairForm(
        constant, tuple(coefficients), drift, sinh, cosh, shift, pole, tuple(odd), has_tanh
    )


def _in_powers_of_x(
    operator: LocalOperator, particles: Sequence[int]
) -> tuple[Coefficients, Fraction]:
    """Return Q's coefficients of the powers of e^θ, and F's power at their middle."""
    solved = operator.solver.polynomial(tuple(sorted(particles)))
    by_power = {
        Fraction(first - second, 4): solved.coefficients[row]
        for row, (first, second) in monomials_in_order(particles, solved.rows)
    }
    lowest, highest = min(by_power), max(by_power)
    in_x = [by_power.get(lowest + k, solved.field.zero) for k in range(int(highest - lowest) + 1)]
    outer = [outer_power(operator.sector, a) for a in particles]
    return in_x, (lowest + highest + outer[0] - outer[1]) / 2


def _even_and_odd(in_x: Coefficients) -> tuple[Coefficients, Coefficients]:
    """Return A and B, in cosh θ, of A + B sinh θ; or of (A + B tanh(θ/2)) 2 cosh(θ/2) if the
    powers of x are halves."""
    pairs = list(zip(in_x, in_x[::-1], strict=True))
    if in_x == in_x[::-1] and len(in_x) % 2:
        return _in_cosh(in_x), []
    even = [(first + last) / 2 for first, last in pairs]
    odd = deflated([(first - last) / 2 for first, last in pairs], 1) or []
    if len(in_x) % 2:
        return _in_cosh(even), [2 * value for value in _in_cosh(deflated(odd, -1) or [])]
    return _in_cosh(deflated(even, -1) or []), _in_cosh(odd)


def _in_cosh(symmetric: Coefficients) -> Coefficients:
    """From the coefficients of e^{−dθ} … e^{dθ}, by 2 cosh kθ = 2 T_k(cosh θ)."""
    middle = len(symmetric) // 2
    found = [symmetric[middle]] + [symmetric[0].field.zero] * middle
    for k in range(1, middle + 1):
        for degree, multiple in enumerate(fmpz_poly.chebyshev_t(k).coeffs()):
            found[degree] += symmetric[middle + k] * (2 * int(multiple))
    return found
