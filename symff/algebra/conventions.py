"""The paper's way of writing a form factor:

    F = constant × Q / (∏ σ_m^power × ∏ (x_i + x_j)) × ∏_{i<j} F^min_ij / D_ij,

where the x_i + x_j run over particle-antiparticle pairs, Q is a polynomial in the σ_k, and each
F^min/D is 1 at iπ.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, islice

from symff.axioms.ansatz import Ansatz
from symff.axioms.cyclicity import outer_power
from symff.axioms.pairs import PairFunctions
from symff.axioms.states import tally, without
from symff.closed_forms.closed_form import SAMPLE, rational_content, sum_tree
from symff.closed_forms.tree import length
from symff.domains.cyclotomic import Cyclotomic
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.sigma_form import momentum_factors, sigma_polynomial
from symff.special.constants import Constant
from symff.special.products import SineProduct
from symff.symmetric.sigma import SigmaPolynomial


@dataclass(frozen=True)
class PaperForm:
    """The pieces of that formula."""

    constant: Constant
    momentum: tuple[SigmaPolynomial, ...]  # the factors of P² in Q, if it has them
    polynomial: SigmaPolynomial  # the rest of Q
    powers: tuple[Fraction, ...]  # one for each species

    @property
    def factors(self) -> list[SigmaPolynomial]:
        """Their product is Q."""
        return [*self.momentum, self.polynomial]


def without_kinematic_pole(pairs: PairFunctions, a: int, b: int) -> SineProduct:
    """F^min/D up to a constant."""
    if pairs.smatrix.antiparticles[a] != b:
        return pairs[a, b]
    return pairs[a, b] * pairs.kinematic_poles()


def pair_normalisation(pairs: PairFunctions, a: int, b: int) -> Constant:
    """The solver's pair function over the paper's, which is 1 at iπ, and over the kinematic pole.

    That pole is written √(x x′)/(x + x′), or x x′/(x² − 2 cos(π/n) x x′ + x′²) for n replicas.
    """
    at_i_pi = without_kinematic_pole(pairs, a, b).shifted(pairs.smatrix.divisions).leading()
    has_two_poles = pairs.replicas != 1 and pairs.smatrix.antiparticles[a] == b
    return at_i_pi * -1 if has_two_poles else at_i_pi


def pair_constant(operator: LocalOperator, state: State) -> Constant:
    """The prefactor × what normalises each pair function at iπ."""
    constant = operator.prefactor(state)
    for a, b in combinations(state, 2):
        constant *= pair_normalisation(operator.ansatz.pairs, a, b)
    return constant


def denominator_powers(
    ansatz: Ansatz, state: State, lowest_powers: Sequence[int]
) -> tuple[Fraction, ...]:
    """Of each species' σ_m. Every kinematic pole brings √(x_i x_j) to the numerator."""
    powers = []
    for a, lowest in zip(tally(state)[0], lowest_powers, strict=True):
        poles = without(state, a).count(ansatz.smatrix.antiparticles[a])
        poles *= 2 if ansatz.sector.is_twist else 1
        powers.append(Fraction(-lowest - poles, 2) - outer_power(ansatz.sector, a))
    return tuple(powers)


def paper_form(operator: LocalOperator, state: State) -> PaperForm:
    """The solver's result as it stands, with no factor moved between constant and polynomial."""
    return PaperForm(
        pair_constant(operator, state),
        momentum_factors(operator.solver.system, state),
        sigma_polynomial(operator.solver, state),
        denominator_powers(operator.ansatz, state, operator.ansatz.support(state).lowest),
    )


def with_one_unit_coefficient(form: PaperForm) -> PaperForm:
    """Move into the constant the coefficient, of some function field, that has the fewest terms."""
    values = form.polynomial.terms.values()
    if not (divisor := min(values, key=lambda c: len(c.to_data()["above"]), default=None)):
        return form
    polynomial = form.polynomial * divisor.inverse()
    return replace(form, constant=form.constant * divisor, polynomial=polynomial)


def tidied(form: PaperForm) -> PaperForm:
    """Move into the constant whichever factor leaves the shortest coefficients."""
    values = [value.fixed() for value in form.polynomial.terms.values()]
    if not form.constant.field.is_cyclotomic or not values:
        return form
    sample = values[:: max(1, len(values) // SAMPLE)]
    field = values[0].field
    roots = (field.root(k) for k in range(field.order))
    phases = islice((root for root in roots if (values[0] / root).is_real()), 1)

    def without_content(divisor: Cyclotomic, among: list[Cyclotomic]) -> Cyclotomic:
        inverse = divisor.inverse()
        return divisor * rational_content([value * inverse for value in among])

    def cost(divisor: Cyclotomic) -> int:
        inverse = without_content(divisor, sample).inverse()
        return sum(length(sum_tree(value * inverse)) for value in sample)

    best = min(dict.fromkeys([*phases, *sample, values[-1]]), key=cost)
    divisor = without_content(best, values[:: max(1, len(values) // 500)])
    polynomial = form.polynomial * divisor.inverse()
    return replace(form, constant=form.constant * divisor, polynomial=polynomial)
