"""Constants in the shortest of several equal forms."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from flint import fmpz

from symff.closed_forms.closed_form import number_tree, rational_content
from symff.closed_forms.function_form import moving_sines, sines_tree, sines_value
from symff.closed_forms.product_form import cosine_tree, sines_pulled_out
from symff.closed_forms.tree import (
    KAY,
    PI,
    Node,
    Power,
    Times,
    call,
    gathered,
    length,
    most_terms,
    number,
    power,
    times,
)
from symff.closed_forms.variables import kay_tree
from symff.domains.field import Element
from symff.special.constants import Constant, collect, scaled

HALF = Fraction(1, 2)
SHORT = 20  # characters, up to which no shorter form is looked for
ROUTE_PENALTY = 1.3  # equal numbers print alike, unless one came in a far shorter form
# 2 sin(π angle), as powers of √2 and √3.
_KNOWN_SINES = {HALF: {2: 2}, Fraction(1, 3): {3: 1}, Fraction(1, 4): {2: 1}, Fraction(1, 6): {}}


def _tree(constant: Constant) -> Node:
    """Write an algebraic constant as it stands: a field element, one square root, and sines."""
    period = constant.field.order // 2
    field = constant.field
    sines: dict[Node, int] = {}
    whole = {2: 0, 3: 0}  # their exponents, in quarters
    for k, doubled in constant.sines:
        angle = Fraction(k, period)
        if angle in _KNOWN_SINES:
            for prime, halves in _KNOWN_SINES[angle].items():
                whole[prime] += halves * doubled
        else:
            whole[2] += 2 * doubled
            sines[cosine_tree(Fraction(1, 2) - angle)] = doubled
    value = constant.value
    radicand = constant.radicand or field.one
    quartic = 1
    for prime, quarters in whole.items():
        value *= Fraction(prime) ** (quarters // 4)
        radicand *= prime ** (quarters % 4 // 2)
        quartic *= prime ** (quarters % 2)
    outside, inside = _without_square(radicand)
    once = (sine for sine, doubled in sines.items() if doubled == 1)
    root = _square_root(times(number_tree(inside), power(number(quartic), HALF), *once))
    others = (power(sine, Fraction(doubled, 2)) for sine, doubled in sines.items() if doubled != 1)
    return times(number_tree(value * outside), root, *others)


def _square_root(node: Node) -> Node:
    """With no root of a plain root: √(2√3 x) is 12^(1/4) √x."""
    parts = node if isinstance(node, Times) else Times(Fraction(1), (node,))
    whole, rest = Fraction(1), []
    for factor in parts.factors:
        if isinstance(factor, Power) and factor.exponent == HALF and isinstance(factor.base, Times):
            whole *= factor.base.coefficient
        else:
            rest.append(factor)
    if whole == 1:
        return power(node, HALF)
    if not rest:
        return power(number(whole * parts.coefficient**2), Fraction(1, 4))
    return times(power(number(whole), Fraction(1, 4)), power(times(parts.coefficient, *rest), HALF))


def _without_square(radicand: Element) -> tuple[Fraction, Element]:
    content = rational_content([radicand.fixed()])
    outside = Fraction(1, content.denominator)
    for prime, exponent in fmpz(content.numerator * content.denominator).factor_smooth(15):
        outside *= int(prime) ** (exponent // 2)
    return outside, radicand / outside**2


def _own_forms(constant: Constant) -> Iterator[Constant]:
    """Yield forms that depend on the number alone: itself or its square, with sines pulled out."""
    if inside := constant.in_field():
        for rest, pulled in sines_pulled_out(inside.fixed().lowered()):
            yield Constant(rest, scaled(pulled, 2))
    elif (square := (constant**2).to_field()).is_real():
        value = constant.folded().value
        sign = value.sign() or (-square.field.i * value).sign()
        for rest, pulled in sines_pulled_out(square.fixed().lowered()):
            root = Constant(rest).sqrt()
            whole = root.in_field()
            yield replace(Constant(whole) if whole else root, sines=pulled) * sign


def _given_forms(constant: Constant) -> Iterator[Constant]:
    """Yield forms that keep the square roots with which the number came."""
    yield constant
    folded = constant.folded()
    for rest, pulled in sines_pulled_out(folded.value.fixed()) if folded.sines else ():
        yield replace(folded, value=rest, sines=collect(folded.sines + scaled(pulled, 2)))


def _cost(node: Node) -> int:
    """A long sum counts double: it is hard to read, and its terms cancel in floating point."""
    return length(node) * (1 + (most_terms(node) > 3))


def _with_variables(constant: Constant) -> Node:
    """Write the factors that are cyclotomic, times those that move with a variable."""
    field = constant.field
    if (fixed := constant.fixed()) is not None:
        return constant_tree(fixed)
    pulled = moving_sines(constant.value)
    value = constant.value * sines_value(field, scaled(pulled, -1))
    sines = collect(constant.sines + scaled(pulled, 2))
    moving = tuple((k, n) for k, n in sines if not field.is_fixed(k))
    kays = tuple((k, n) for k, n in constant.k_powers if field.replicas or not field.is_fixed(k))
    factors = [sines_tree(field, moving), *(kay_tree(field, k, Fraction(n, 2)) for k, n in kays)]
    two = (field.divisions, sum(n for _, n in moving))  # this sine is 2
    sines = collect([*sines, *scaled(moving, -1), two])
    rest = Constant(value, sines, collect(constant.k_powers + scaled(kays, -1)), constant.pi)
    if value.fixed() is None:
        factors.insert(0, number_tree(value))
        rest = replace(rest, value=field.one)
    if constant.radicand and constant.radicand.fixed() is None:
        factors.append(power(number_tree(constant.radicand), HALF))
    else:
        rest = replace(rest, radicand=constant.radicand)
    return gathered(times(constant_tree(rest), *factors))


@lru_cache(maxsize=1024)
def constant_tree(constant: Constant) -> Node:
    """Write a constant, with its values of K."""
    if not constant.field.is_cyclotomic:
        return _with_variables(constant)
    algebraic = replace(constant, k_powers=(), pi=0)
    inside = algebraic.in_field()
    tree = None if inside is None else number_tree(inside.fixed().lowered())
    if tree is None or (length(tree) > SHORT and most_terms(tree) > 1):
        forms = [(1.0, _tree(form)) for form in _own_forms(algebraic)]
        forms += [(ROUTE_PENALTY, _tree(form)) for form in _given_forms(algebraic)]
        tree = min(forms, key=lambda form: form[0] * _cost(form[1]))[1]
    angles = ((Fraction(2 * k, constant.field.order), n) for k, n in constant.k_powers)
    k_powers = (power(call(KAY, number(angle)), Fraction(n, 2)) for angle, n in angles)
    return times(power(PI, constant.pi), tree, *k_powers)
