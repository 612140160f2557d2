"""Residues of a form factor, and its limits at infinity, in SymPy."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from math import factorial
from typing import Any

import numpy as np
import sympy

from symff.axioms.asymptotics import pair_growth
from symff.axioms.cyclicity import outer_power
from symff.axioms.states import tally
from symff.errors import PoleError
from symff.operators.operator import LocalOperator
from symff.presentation.cancelling import cancelled
from symff.presentation.conventions import PaperForm, denominator_powers, pair_normalisation, tidied
from symff.presentation.expressions import assembled, rapidities
from symff.presentation.sympy_products import ProductFunction
from symff.special.constants import Constant
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Support, block_slices


def residue_expression(expression: Any, theta: Any, point: Any) -> Any:
    """The residue in `theta`. Each pole is first written as a power of sinh, so that the rest is
    regular and needs only derivatives."""
    t = sympy.Dummy()
    moved = expression.xreplace({theta: point + t})
    moved = moved.replace(
        lambda e: isinstance(e, ProductFunction) and e.has(t),
        lambda function: function.without_pole_at(function.args[0].xreplace({t: 0})),
    )
    return sympy.expand_func(_residue_at_zero(moved, t))


def _residue_at_zero(expression: Any, t: Any) -> Any:
    """The principal part of the singular factors, against the derivatives of the others."""
    factors = sympy.Mul.make_args(expression)
    for k, factor in enumerate(factors):
        if factor.is_Add and _is_singular(factor, t):
            others = sympy.Mul(*factors[:k], *factors[k + 1 :])
            return sympy.Add(*(_residue_at_zero(term * others, t) for term in factor.args))
    singular = sympy.Mul(*(factor for factor in factors if _is_singular(factor, t)))
    regular = sympy.Mul(*(factor for factor in factors if not _is_singular(factor, t)))
    principal = sympy.expand_mul(singular.series(t, 0, 0).removeO())
    order = 0 if principal == 0 else -principal.leadterm(t)[1]
    return sympy.Add(
        *(
            principal.coeff(t, -1 - k) * regular.diff(t, k).xreplace({t: 0}) / factorial(k)
            for k in range(order)
        )
    )


def _is_singular(factor: Any, t: Any) -> bool:
    return bool(factor.xreplace({t: 0}).has(sympy.zoo, sympy.nan))


def limit_at_infinity(
    operator: LocalOperator, particles: Sequence[int], place: int, side: int
) -> Any:
    """As θ_place → side × ∞. A constant if it depends on no rapidity, and otherwise in SymPy."""
    ansatz = operator.ansatz
    state = tuple(sorted(particles))
    a = particles[place]
    others = [*particles[:place], *particles[place + 1 :]]
    numerator = operator.solver.numerator(state)
    rest = tuple(sorted(others))
    zero = Constant(ansatz.field.zero)
    if not len(numerator) or not operator.scale(state):
        return zero
    column = state.index(a) + (0 if side > 0 else state.count(a) - 1)
    finite = -2 * (side * pair_growth(ansatz.pairs, a, rest) + outer_power(ansatz.sector, a))
    excess = (side * numerator.rows[:, column]).max() - side * finite
    if excess > 0:
        growth = excess / (2 * ansatz.sector.replicas)
        raise PoleError(
            f"the form factor has no limit there: it grows as exp({growth} |θ{place + 1}|)"
        )
    if excess < 0:
        return zero
    constant = operator.prefactor(state)
    for k, b in enumerate(particles):
        if k != place:  # R(−θ) is the conjugate of R(θ)
            phase = ansatz.pairs[a, b].phase
            constant *= phase if (k > place) == (side > 0) else phase.conjugate()
    top = numerator.rows[:, column] == int(finite)
    if len(rest) < 2 and not (rest and ansatz.sector.spin):
        return constant * sum(numerator.table.take(top).numbers)
    rows = np.delete(numerator.rows[top], column, axis=1)
    polynomial = SymmetricLaurent(tally(rest)[1], rows, numerator.table.take(top))
    shifts = [-side * ansatz.pairs[a, b].growth for b in tally(rest)[0]]
    thetas = [theta for k, theta in enumerate(rapidities(len(particles))) if k != place]
    return _with_polynomial(operator, others, constant, polynomial, shifts, thetas)


def _with_polynomial(
    operator: LocalOperator,
    particles: Sequence[int],
    constant: Constant,
    polynomial: SymmetricLaurent,
    shifts: Sequence[Fraction],
    thetas: Sequence[Any],
) -> Any:
    """constant × ∏ x^(γ′ + shift) × ∏ R × polynomial, with one shift for each species."""
    ansatz = operator.ansatz
    state = tuple(sorted(particles))
    rows = polynomial.rows
    slices = block_slices(polynomial.counts)
    lowest, highest = (
        tuple(int(end(rows[:, block])) for block in slices) for end in (np.min, np.max)
    )
    support = Support(polynomial.counts, lowest, highest, int(rows[0].sum()))
    powers = tuple(
        n - shift
        for n, shift in zip(denominator_powers(ansatz, state, lowest), shifts, strict=True)
    )
    for a, b in combinations(state, 2):
        constant *= pair_normalisation(ansatz.pairs, a, b)
    form = tidied(PaperForm(constant, (), to_sigma_basis(polynomial, support), powers))
    return assembled(operator, particles, cancelled(ansatz, particles, form), thetas)
