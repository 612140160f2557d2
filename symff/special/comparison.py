"""Compares a constant with a SymPy number: balls prove them different, and algebra equal."""

from contextlib import suppress
from dataclasses import replace
from math import lcm
from typing import Any

from flint import acb, fmpq, fmpq_poly

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Field
from symff.domains.precision import MAX_WORKING_BITS, refine, working_precision
from symff.domains.roots import norm_polynomial
from symff.domains.sympy_numbers import ball_of
from symff.errors import InputError, SymffError
from symff.special.constants import Constant
from symff.special.from_sympy import to_constant
from symff.special.identities import are_equal, as_radical
from symff.special.kay import constant_ball

FIRST_BITS = 128
LAST_BITS = 8192
MAX_FIELD_ORDER = 2000  # of a field that is built only to compare two numbers


def order_against(constant: Constant, other: Any) -> int:
    """The sign of constant − other, for two real numbers. `other` is a constant or from SymPy."""
    if equals(constant, other):
        return 0
    gap = refine(lambda: constant_ball(constant) - _ball(other), 1)
    if not gap.imag.contains(0):
        raise TypeError("complex numbers have no order")
    return 1 if gap.real > 0 else -1


def equals(constant: Constant, other: Any) -> bool:
    """Raises SymffError if the two agree to thousands of digits and no proof is found."""
    if _are_apart(constant, other, FIRST_BITS):
        return False
    twin = other if isinstance(other, Constant) else _as_constant(constant.field, other)
    if twin is not None:
        if are_equal(constant, twin):
            return True
        if not constant.k_powers and not twin.k_powers:
            return False
    elif (verdict := _equal_roots(constant, other)) is not None:
        return verdict
    if _are_apart(constant, other, LAST_BITS):
        return False
    raise SymffError("the two numbers agree to 2,000 digits, but symff cannot prove them equal")


def _ball(number: Any) -> acb:
    return constant_ball(number) if isinstance(number, Constant) else ball_of(number)


def _are_apart(constant: Constant, other: Any, bits: int) -> bool:
    with working_precision(bits):
        return not constant_ball(constant).overlaps(_ball(other))


def _as_constant(field: Field, expression: Any) -> Constant | None:
    """Read an expression over a field that is large enough for its angles."""
    import sympy

    order = field.order
    for call in expression.atoms(sympy.Function):
        for unit in (2, 2 * sympy.pi, 2 * sympy.pi * sympy.I):  # the arguments of K, sin and exp
            order = lcm(order, getattr(call.args[0] / unit, "q", 1))
    with suppress(InputError):
        return to_constant(
            cyclotomic_field(order) if order <= MAX_FIELD_ORDER else field, expression
        )
    return None


def _equal_roots(constant: Constant, expression: Any) -> bool | None:
    """Two algebraic numbers are equal if they are the same root of one polynomial."""
    import sympy

    other = sympy.expand_mul(expression / sympy.pi**constant.pi)
    constant = replace(constant, pi=0)
    radical = as_radical(constant)
    if radical is None:
        return None
    try:
        minimal = sympy.minimal_polynomial(other, polys=True)
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError):
        return None
    power = (constant.value ** radical[1] * radical[0]).fixed()
    degree = radical[1]
    own = fmpq_poly(norm_polynomial([-power, power.field.one]))(fmpq_poly([0] * degree + [1]))
    if not (own % fmpq_poly([fmpq(c.p, c.q) for c in reversed(minimal.all_coeffs())])).is_zero():
        return False
    bits = FIRST_BITS
    while bits <= MAX_WORKING_BITS:
        with working_precision(bits):
            counted: list[Any] = own.complex_roots()  # each with its multiplicity
            isolated = [root for root, _ in counted]
            first, second = (
                [k for k, root in enumerate(isolated) if root.overlaps(ball)]
                for ball in (constant_ball(constant), ball_of(other))
            )
        if len(first) == len(second) == 1:
            return first == second
        bits *= 4
    return None
