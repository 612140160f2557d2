"""The limit of a form factor as one rapidity goes to infinity."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from symff.algebra.cancelling import Cancelled, cancelled
from symff.algebra.conventions import PaperForm, denominator_powers, pair_normalisation, tidied
from symff.axioms.asymptotics import pair_growth
from symff.axioms.cyclicity import outer_power
from symff.axioms.states import tally
from symff.errors import PoleError
from symff.operators.operator import LocalOperator
from symff.special.constants import Constant
from symff.symmetric.basis_change import to_sigma_basis
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Support, block_slices


class Remainder(NamedTuple):
    """A function of the other particles, in the form that a form factor has."""

    particles: Sequence[int]
    parts: Cancelled


def limit_at_infinity(
    operator: LocalOperator, particles: Sequence[int], place: int, side: int
) -> Constant | Remainder:
    """Send θ_place to side × ∞. The result is a constant if it depends on no rapidity."""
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
        growth = excess / (2 * float(ansatz.sector.copies))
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
    return _with_polynomial(operator, others, constant, polynomial, shifts)


def _with_polynomial(
    operator: LocalOperator,
    particles: Sequence[int],
    constant: Constant,
    polynomial: SymmetricLaurent,
    shifts: Sequence[Fraction],
) -> Remainder:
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
    return Remainder(particles, cancelled(ansatz, particles, form))
