"""A whole form factor as a plain formula in h, g and K, for other programs."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import NamedTuple

from symff.algebra.cancelling import cancelled
from symff.algebra.conventions import without_kinematic_pole
from symff.algebra.polynomials import product_tree
from symff.axioms.states import by_species
from symff.closed_forms.constant_form import constant_tree
from symff.closed_forms.tree import (
    EXP,
    IMAGINARY,
    PI,
    SIN,
    THETA,
    Node,
    Symbol,
    call,
    minus,
    number,
    plus,
    power,
    times,
)
from symff.closed_forms.variables import angle_tree, kay_tree, per_copy
from symff.presentation.formulas import Formula
from symff.presentation.frame import Frame, kinematic_denominator
from symff.presentation.glossary import pair_function_tree
from symff.special.products import SineProduct


class Pieces(NamedTuple):
    """F = constant × numerator(σ) / (∏ σ_m^power × ∏_poles (x_i + x_j)) × ∏ R."""

    constant: Node
    numerator: Callable[[Sequence[Symbol]], Node]
    powers: Sequence[Fraction]
    poles: Sequence[tuple[int, int]]
    pair_functions: Mapping[Symbol, Node]


def pieces_of(formula: Formula) -> Pieces:
    parts = cancelled(formula.operator.ansatz, formula.particles, formula.form)
    numerator = partial(product_tree, factors=parts.factors)
    return Pieces(
        constant_tree(parts.constant),
        numerator,
        parts.powers,
        parts.poles,
        _pair_functions(formula),
    )


def _pair_functions(formula: Formula) -> dict[Symbol, Node]:
    """Write each R_ab as a function of θ."""
    pairs = formula.operator.ansatz.pairs
    found = {}
    for pair in sorted(set(combinations(formula.state, 2))):
        tree = pair_function_tree(pairs, *pair)
        if pairs.field.replicas:
            tree = _in_sines_and_kays(without_kinematic_pole(pairs, *pair))
        elif pairs.replicas != 1:  # h and 𝒫 are 1 at iπn, and R is to be 1 at iπ
            product = without_kinematic_pole(pairs, *pair)
            there, here = (
                product.shifted(k).leading() for k in (pairs.divisions, pairs.smatrix.divisions)
            )
            tree = times(constant_tree(there / here), tree)
        found[formula.names.pair(*pair)] = tree
    return found


def _in_sines_and_kays(product: SineProduct) -> Node:
    """Write a product with K(w, n), scaled to be 1 at iπ."""
    field = product.field
    assert field.replicas is not None
    w = times(Fraction(-1, 2), IMAGINARY, THETA, power(PI, -1))
    own = times(w, per_copy(field.replicas))
    sines = (
        power(times(2, call(SIN, times(PI, plus([own, angle_tree(field, k, Fraction(1, 2))])))), n)
        for k, n in product.sines
    )
    kays = (kay_tree(field, k, Fraction(n), w) for k, n in product.k_powers)
    scale = product.shifted(field.half_turn).leading() ** -1 * product.sign
    return times(constant_tree(scale), *sines, *kays)


def exponentials(formula: Frame) -> list[Node]:
    scale = per_copy(formula.operator.sector.replicas)
    return [call(EXP, times(scale, theta)) for theta in formula.thetas]


def outside_numerator(formula: Frame, parts: Pieces) -> Node:
    """With σ_m^(1/2) as an exponential, which has no branch to choose."""
    particles = formula.particles
    thetas = formula.thetas
    ansatz = formula.operator.ansatz
    exponent = plus(
        times(-n, per_copy(ansatz.sector.replicas), theta)
        for n, own in zip(parts.powers, by_species(particles, thetas), strict=True)
        for theta in own
    )
    xs = exponentials(formula)
    poles = [power(kinematic_denominator(ansatz, xs[i], xs[j]), -1) for i, j in parts.poles]
    functions = [
        call(formula.names.pair(*sorted((particles[i], particles[j]))), minus(thetas[i], thetas[j]))
        for i, j in combinations(range(len(particles)), 2)
    ]
    return times(call(EXP, exponent) if exponent != number(0) else 1, *functions, *poles)
