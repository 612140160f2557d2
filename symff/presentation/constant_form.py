"""Constants in the shortest of several equal forms.

Floating point only proposes which sines to pull out; each form is then computed exactly.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import fmpz

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.precision import refine, working_precision
from symff.presentation.closed_form import length, number_tree, rational_content
from symff.presentation.tree import KAY, PI, SIN, Node, call, number, power, times
from symff.special.constants import Constant, Powers, collect, scaled

MOST_SINES = 6  # more than this many in front of a sum no longer read as a closed form
MOST_BITS = 1000  # no sines will make longer coefficients short


def _tree(constant: Constant) -> Node:
    period = constant.value.field.order // 2
    sines: dict[Node, int] = {}
    twos = 0
    for k, doubled in constant.sines:
        twos += 0 if 6 * k == period else doubled
        if 2 * k != period and 6 * k != period:
            sines[call(SIN, times(Fraction(k, period), PI))] = doubled
    radicand = (constant.radicand or constant.value.field.one) * 2 ** (twos % 2)
    outside, inside = _without_square(radicand)
    under = times(number_tree(inside), *(sine for sine, doubled in sines.items() if doubled == 1))
    root = power(under, Fraction(under != number(1), 2))
    others = (power(sine, Fraction(doubled, 2)) for sine, doubled in sines.items() if doubled != 1)
    k_powers = (
        power(call(KAY, number(Fraction(k, period))), Fraction(n, 2)) for k, n in constant.k_powers
    )
    value = number_tree(constant.value * outside * Fraction(2) ** (twos // 2))
    return times(power(PI, constant.pi), value, root, *others, *k_powers)


def _without_square(radicand: Cyclotomic) -> tuple[Fraction, Cyclotomic]:
    content = rational_content([radicand])
    outside = Fraction(1, content.denominator)
    for prime, exponent in fmpz(content.numerator * content.denominator).factor_smooth(15):
        outside *= int(prime) ** (exponent // 2)
    return outside, radicand / outside**2


def _log_modulus(number: Cyclotomic) -> float:
    ball = refine(number.ball, 30)
    with working_precision(53):
        return float(abs(ball).log())


def _pulled_out(value: Cyclotomic) -> Iterator[tuple[Cyclotomic, Powers]]:
    """value = rest × ∏ sine^power, with more and more sines, so that the conjugates of the rest
    become alike in size. Then the rest has small coefficients."""
    field, indices = value.field, np.arange(1, value.field.order // 4)
    yield value, ()
    if value.polynomial.numer().height_bits() > MOST_BITS:
        return
    sizes = np.array([_log_modulus(value.mapped(field, unit)) for unit in field.units])
    sines = np.log(np.abs(np.sin(2 * np.pi * np.outer(indices, field.units) / field.order)))
    sizes, sines = sizes - sizes.mean(), sines - sines.mean(axis=1, keepdims=True)
    norms, pulled = np.maximum((sines**2).sum(axis=1), 1e-9), collect([])
    for _ in range(MOST_SINES):
        powers = np.rint(sines @ sizes / norms + 1e-6)
        gains = np.round(powers * (2 * sines @ sizes - powers * norms), 6)
        best = int(np.argmax(gains))
        if gains[best] <= 0:
            return
        k, n = int(indices[best]), int(powers[best])
        value, pulled = value / field.two_sin(k) ** n, collect([*pulled, (k, n)])
        sizes = sizes - n * sines[best]
        yield value, pulled


def _algebraic_forms(constant: Constant) -> Iterator[Constant]:
    folded = constant.folded()
    inside = folded.in_field()
    for rest, pulled in _pulled_out(inside or folded.value):
        if inside:
            yield Constant(rest, scaled(pulled, 2))
        else:
            yield replace(folded, value=rest, sines=collect(folded.sines + scaled(pulled, 2)))
    square = (folded**2).to_field()
    if not inside and square.is_real():
        sign = folded.value.sign() or (-square.field.i * folded.value).sign()
        for rest, pulled in _pulled_out(square):
            root = Constant(rest).sqrt()
            whole = root.in_field()
            yield replace(Constant(whole) if whole else root, sines=pulled) * sign


@lru_cache(maxsize=1024)
def constant_tree(constant: Constant) -> Node:
    algebraic = replace(constant, k_powers=(), pi=0)
    if not constant or not (constant.sines or constant.k_powers or constant.radicand):
        return _tree(constant)
    forms = [algebraic, *_algebraic_forms(algebraic)]
    best = min(forms, key=lambda form: length(_tree(form)))
    return _tree(replace(best, k_powers=constant.k_powers, pi=constant.pi))
