"""Form factors and amplitudes as SymPy expressions that its algorithms can work on."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import accumulate, combinations
from typing import Any

import sympy

from symff.algebra.cancelling import Cancelled, cancelled
from symff.algebra.conventions import without_kinematic_pole
from symff.algebra.pair_form import PairForm, deflated, pair_form
from symff.algebra.polynomials import product_tree
from symff.axioms.states import by_species, tally
from symff.closed_forms.tree import THETA, Symbol, letter
from symff.evaluation.normalised import NormalisedProduct
from symff.operators.operator import LocalOperator
from symff.presentation.formulas import Formula
from symff.presentation.names import Names, rapidity_symbols
from symff.special.constants import Constant
from symff.special.products import SineProduct
from symff.symbolic.functions import Kn, SolitonF
from symff.symbolic.products import function_of
from symff.symbolic.to_sympy import constant_expression, to_sympy, within_range
from symff.symmetric.sigma import SigmaPolynomial, elementary

SAFE_DEGREE = 11  # in cosh θ; a higher power overflows a double before θ = 60


def rapidities(count: int) -> list[Any]:
    """theta_1, theta_2, …"""
    return [to_sympy(symbol) for symbol in rapidity_symbols(count)]


def _sine(product: SineProduct, theta: Any, k: int, power: int) -> Any:
    angle = sympy.pi * sympy.I * product.field.angle_expression(k)
    return (-2 * sympy.I * sympy.sinh((theta + angle) / 2)) ** power


def amplitude_expression(amplitude: SineProduct, theta: Any) -> Any:
    """An S-matrix element."""
    return amplitude.sines_value(sympy.S.One, partial(_sine, amplitude, theta))


def soliton_expression(kind: str, theta: Any, p: Any) -> Any:
    """Return one of the `PRODUCTS` of two solitons."""
    if kind == "minimal":
        return SolitonF(theta, p)
    w, n, half = theta / (2 * sympy.pi * sympy.I), p / 2, sympy.S.Half
    like = -Kn(w - half, n) * Kn(-w, n) / (Kn(w, n) * Kn(-w - half, n))
    above = sympy.sinh(theta / p) if kind == "transmission" else sympy.I * sympy.sin(sympy.pi / p)
    return like if kind == "like" else like * above / sympy.sinh((sympy.I * sympy.pi - theta) / p)


def named_function(symbol: Symbol, product: SineProduct, anchor: int) -> Any:
    """A product as a function that is 1 at `anchor` steps."""
    return function_of(symbol.text, symbol.latex, NormalisedProduct(product, anchor))


def _pair_function(
    operator: LocalOperator, a: int, b: int, extra: SineProduct | None = None
) -> Any:
    """R_ab × extra, as a function of θ/n."""
    product = without_kinematic_pole(operator.ansatz.pairs, a, b)
    anchor = operator.smatrix.divisions
    symbol = Names(operator.model).pair(*sorted((a, b)))
    if extra is None or not extra.sines:
        return named_function(symbol, product, anchor)
    marked = Symbol("", symbol.text + "*", symbol.latex + "^*")
    factor = constant_expression(extra.shifted(anchor).leading())
    return lambda theta: factor * named_function(marked, product * extra, anchor)(theta)


def assembled(
    operator: LocalOperator, particles: Sequence[int], parts: Cancelled, thetas: Sequence[Any]
) -> Any:
    """In x_i = e^{θ_i − mean}, which stay far from overflow, times the boost by the mean."""
    replicas = operator.sector.copies_expression
    scaled = [theta / replicas for theta in thetas]
    mean = sympy.Add(*scaled) / max(len(scaled), 1)
    exponents = [sympy.expand_mul(theta - mean) for theta in scaled]
    sigmas = [
        sympy.expand_mul(sigma)
        for own in by_species(particles, exponents)
        for sigma in elementary([sympy.exp(exponent) for exponent in own], sympy.S.One)[1:]
    ]
    symbols = [letter(f"s{k}") for k in range(len(sigmas))]
    numerator = to_sympy(
        product_tree(symbols, parts.factors), dict(zip(symbols, sigmas, strict=True))
    )
    species = tally(tuple(sorted(particles)))[0]
    degree = sum(
        sum(k * n for k, n in zip(_sigma_degrees(f), max(f.terms), strict=True))
        for f in parts.factors
    )
    outer = degree * mean - sum(
        sympy.Rational(parts.powers[species.index(a)]) * theta
        for a, theta in zip(particles, scaled, strict=True)
    )
    factors = [constant_expression(parts.constant), numerator]
    for i, j in parts.poles:  # each over its (x_i x_j)^(1/2), or over x_i x_j with replicas
        difference = scaled[i] - scaled[j]
        if replicas == 1:
            factors.append(1 / (2 * sympy.cosh(difference / 2)))
        else:
            factors.append(1 / (2 * (sympy.cosh(difference) - sympy.cos(sympy.pi / replicas))))
        outer -= (scaled[i] + scaled[j]) / (2 if replicas == 1 else 1)
    for i, j in combinations(range(len(particles)), 2):
        factors.append(_pair_function(operator, particles[i], particles[j])(scaled[i] - scaled[j]))
    return sympy.Mul(*factors, sympy.exp(sympy.expand_mul(outer)))


def _sigma_degrees(polynomial: SigmaPolynomial) -> list[int]:
    return [k + 1 for count in polynomial.ring.counts for k in range(count)]


def _pair_expression(
    operator: LocalOperator, particles: Sequence[int], pair: PairForm, theta: Any
) -> Any:
    """Zeros of the polynomial that cancel poles of R go into R, so that no 0/0 is left."""
    a, b = particles
    field = operator.ansatz.field
    divisions = operator.ansatz.divisions
    coefficients = list(pair.coefficients)
    extra = SineProduct(field)
    constant = pair.constant
    for k, order in operator.ansatz.pairs.poles(a, b).items():
        for _ in range(order):
            if quotient := deflated(coefficients, field.two_cos(2 * k) / 2):
                coefficients = quotient
                constant = constant * Fraction(-1, 2)
                extra *= SineProduct.of(field, [(k, 1), (-k, 1)])  # 2 (cos πα − cosh θ)
    pair = replace(pair, coefficients=tuple(coefficients), constant=constant)
    pair = pair.divided(coefficients[-1] if field.is_cyclotomic else field.one)
    outside = constant_expression(pair.constant) * to_sympy(pair.prefactor(THETA), {THETA: theta})
    if len(coefficients) <= SAFE_DEGREE + (pair.shift is None):
        polynomial = to_sympy(pair.polynomial(THETA), {THETA: theta})
        return outside * polynomial * _pair_function(operator, a, b, extra)(theta)
    # Powers of 2 cosh(θ/2) go into R as well, and then neither factor overflows.
    terms: list[Any] = []
    rest = list(pair.coefficients)
    while rest:
        sums = list(accumulate(reversed(rest), lambda total, c: c - total))
        cosines = SineProduct.of(field, [(divisions, 2 * len(terms))])
        function = _pair_function(operator, a, b, extra * cosines)
        terms.append(constant_expression(Constant(sums[-1] / 2 ** len(terms))) * function(theta))
        rest = sums[-2::-1]
    return outside * sympy.Add(*terms)


def form_factor_expression(formula: Formula) -> Any:
    operator = formula.operator
    particles = formula.particles
    thetas = rapidities(len(formula.particles))
    if not formula.form.polynomial or not formula.form.constant:
        return sympy.S.Zero
    pair = None if operator.sector.spin else pair_form(operator, particles)
    if pair is not None and not pair.odd:
        difference = (thetas[0] - thetas[1]) / operator.sector.copies_expression
        return within_range(operator.model, _pair_expression(operator, particles, pair, difference))
    parts = cancelled(operator.ansatz, particles, formula.form)
    return within_range(operator.model, assembled(operator, particles, parts, thetas))
