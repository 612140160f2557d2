"""Equality and sums of constants, given the multiplication formula of K:

    K(mw) ∏_{j<m} (2 sin π(w + j/m))^j = ∏_{j<m} K(w + j/m)^m.

It shows some products of K to be algebraic. Two constants that it does not relate are taken to
differ; `symff.Exact` confirms that numerically.
"""

from dataclasses import replace
from functools import lru_cache
from math import lcm

from flint import fmpq, fmpq_mat, fmpz

from symff.domains.cyclotomic import CyclotomicField
from symff.domains.field import Element, Field
from symff.domains.roots import roots
from symff.special.constants import Constant, Powers, sine_power
from symff.special.products import SineProduct


@lru_cache(maxsize=64)
def _relations(field: CyclotomicField) -> dict[int, list[fmpq]]:
    """Rows of exponents, of K_0 … K_N and then of the sines 0 … N, whose products are 1.

    They are in echelon form, and keyed by the K that each eliminates.
    """
    period, rows = 2 * field.divisions, []
    for prime, _ in fmpz(period).factor():
        m = int(prime)
        for k in range(period // m):
            points = [k + j * period // m for j in range(m)]
            sines = [(point, j) for j, point in enumerate(points)]
            k_powers = [(m * k, 1), *((point, -m) for point in points)]
            rows.append(_exponents(SineProduct.of(field, sines, k_powers).leading()))
    reduced, rank = fmpq_mat(rows).rref()
    echelon = {next(k for k, n in enumerate(row) if n): row for row in reduced.tolist()[:rank]}
    return {pivot: row for pivot, row in echelon.items() if pivot <= field.divisions}


def _exponents(constant: Constant) -> list[fmpq]:
    indices = range(constant.field.order // 4 + 1)
    tables = dict(constant.k_powers), dict(constant.sines)
    return [fmpq(table.get(k, 0), 2) for table in tables for k in indices]


def _as_sines(field: Field, k_powers: Powers) -> dict[int, fmpq] | None:
    """Write a product of K as powers of sines, if the multiplication formula can."""
    fixed = Constant(field.one, k_powers=k_powers).fixed()
    if fixed is None:
        return None
    row, count = _exponents(fixed), field.base.divisions + 1
    for pivot, relation in _relations(field.base).items():
        row = [n - row[pivot] * r for n, r in zip(row, relation, strict=True)]
    return None if any(row[:count]) else {k * field.step: n for k, n in enumerate(row[count:])}


def as_radical(constant: Constant) -> tuple[Element, int] | None:
    """Find (a, m) with constant = constant.value × a^(1/m); None if π or some K remain."""
    field = constant.field
    sines = _as_sines(field, constant.k_powers) if constant.k_powers else {}
    if constant.pi or sines is None:
        return None
    for k, doubled in constant.sines:
        sines[k] = sines.get(k, fmpq(0)) + fmpq(doubled, 2)
    degree = lcm(2 if constant.radicand else 1, *(int(n.q) for n in sines.values()))
    power = constant.radicand ** (degree // 2) if constant.radicand else field.one
    for k, n in sines.items():
        if n:
            power *= sine_power(field, k, int(n * degree))
    return power, degree


def as_field_element(constant: Constant) -> Element | None:
    """The number as an element of its field, if it is one."""
    if not constant or not constant.k_powers:
        return constant.in_field()
    radical = as_radical(constant)
    if radical is None:
        return None
    number, field = radical[0].fixed(), constant.field.base
    if number is None:
        return None
    for prime, multiplicity in fmpz(radical[1]).factor():
        for _ in range(multiplicity):
            if number != 1:
                found = roots([-number, *[field.zero] * (int(prime) - 1), field.one])
                positive = [root for root in found if root.is_real() and root.sign() > 0]
                if not positive:
                    return None
                number = positive[0]
    value: Element = constant.value * number.inside(constant.field)
    return value


def in_one_field(first: Constant, second: Constant) -> tuple[Constant, Constant]:
    field = first.field.joined(second.field)
    return first.inside(field), second.inside(field)


def are_equal(first: Constant, second: Constant) -> bool:
    """Exactly: they have one phase, and some power of their ratio is 1."""
    if not first or not second:
        return not first and not second
    first, second = in_one_field(first, second)
    alignment = first.value * second.value.conjugate()
    one = first.field.one
    if not alignment.is_real() or alignment.sign() < 0:
        return False
    ratio = replace(first, value=one) / replace(second, value=one)  # it is positive
    radical = as_radical(ratio)
    if radical is None:
        return False
    power, degree = radical
    return (first.value * ratio.value) ** degree * power == second.value**degree


def add_constants(first: Constant, second: Constant) -> Constant:
    """Raises ArithmeticError unless the ratio of the two is in the field."""
    if not first:
        return second
    if replace(first, value=second.value) == second:
        return replace(first, value=first.value + second.value)
    ratio = as_field_element(second / first)
    if ratio is None:
        raise ArithmeticError("the sum is not a single constant")
    return first * (ratio + 1)
