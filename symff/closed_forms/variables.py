"""The variables of a field, and its angles, as trees."""

import hashlib
from fractions import Fraction
from math import lcm
from typing import Any

from symff.closed_forms.tree import (
    COS,
    EXP,
    IMAGINARY,
    KAY,
    PI,
    REPLICA_KAY,
    SIN,
    Node,
    Symbol,
    call,
    number,
    plus,
    power,
    times,
)
from symff.domains.field import Field, Replicas, Variable
from symff.domains.sympy_numbers import sympy_float
from symff.io.escaping import latex_decimal, latex_name

HALF = Fraction(1, 2)
LONGEST_FRACTION = 1000  # past this denominator, a value is shown as a decimal


def abbreviation(text: str, latex: str, meaning: Any) -> Symbol:
    """Make a symbol for a SymPy value. Other programs get a name that cannot clash."""
    return Symbol("v" + hashlib.sha256(text.encode()).hexdigest()[:4], text, latex, meaning)


def variable_symbol(variable: Variable) -> Symbol:
    """A user's symbol keeps its own name in print."""
    if variable.value.is_Symbol:
        name = variable.value.name
        return abbreviation(name, _latex(name), variable.value)
    if variable.bracket_of is not None:
        k = variable_symbol(variable.bracket_of)
        return abbreviation(f"[{k.text}]", f"[{k.latex}]", variable.value)
    stem, _, label = variable.name.partition("_")
    text = f"{stem}_{{{label}}}" if label else stem
    return abbreviation(text, _latex(variable.name), variable.value)


def _latex(name: str) -> str:
    stem, _, label = name.partition("_")
    letters = {"λ": r"\lambda", "α": r"\alpha"}.get(stem) or latex_name(stem)
    return f"{letters}_{{{latex_name(label)}}}" if label else letters


def value_tree(value: Any) -> Node:
    """Write a SymPy value. The long fraction that a float stands for is shown as a decimal."""
    import sympy

    if value.is_Rational and value.q <= LONGEST_FRACTION:
        return number(Fraction(value.p, value.q))
    if value.is_Rational:
        digits = f"{sympy_float(abs(value)):.15g}"
        return times(1 if value > 0 else -1, Symbol("", digits, latex_decimal(digits)))
    if value.is_Symbol:
        return variable_symbol(Variable(value.name, value))
    if value.is_Add:
        return plus(map(value_tree, value.as_ordered_terms()))
    if value.is_Mul:
        return times(*map(value_tree, value.as_ordered_factors()))
    if value.is_Pow and value.exp.is_Rational:
        return power(value_tree(value.base), Fraction(value.exp.p, value.exp.q))
    if function := {sympy.sin: SIN, sympy.cos: COS, sympy.exp: EXP}.get(value.func):
        return call(function, value_tree(value.args[0]))
    known = {sympy.pi: PI, sympy.I: IMAGINARY}
    return known.get(value) or Symbol("", f"({value})", rf"\left({sympy.latex(value)}\right)")


def angle_tree(
    field: Field, index: int, factor: Fraction = Fraction(1), *, over_n: bool = True
) -> Node:
    """Write factor × an angle, in units of π, over one denominator: n too, unless told not to."""
    n = variable_symbol(field.replicas) if field.replicas else number(1)
    fixed, *multiples = field.split(index)
    terms: list[tuple[Fraction, Node]] = [(factor * fixed / field.base.divisions, n)]
    for multiple, (_, coefficient, variables) in zip(multiples, field.free_angles, strict=True):
        monomial = times(
            *(power(variable_symbol(variable), m) for variable, m in variables if m > 0)
        )
        terms.append((factor * multiple * coefficient, monomial))
    common = lcm(*(weight.denominator for weight, _ in terms))
    terms.sort(key=lambda term: term[0] < 0)
    total = times(Fraction(1, common), plus(times(m * common, node) for m, node in terms))
    return times(total, per_copy(field.replicas)) if field.replicas and over_n else total


def per_copy(replicas: Replicas) -> Node:
    """Write 1/n."""
    if isinstance(replicas, int):
        return number(Fraction(1, replicas))
    return power(variable_symbol(replicas), -1)


def angle_index(field: Field, index: int) -> Fraction | Node:
    """Write an angle as the index of a function."""
    return field.angle(index) if field.is_fixed(index) else angle_tree(field, index)


def kay_tree(field: Field, index: int, power_of: Fraction, moved_by: Node | None = None) -> Node:
    """Write a power of the field's K at an angle, plus any other term of its argument."""
    w = plus([moved_by or number(0), angle_tree(field, index, HALF, over_n=False)])
    if field.replicas is None:
        return power(call(KAY, w), power_of)
    n = variable_symbol(field.replicas)
    return power(n, -power_of / 2) if w == number(0) else power(call(REPLICA_KAY, w, n), power_of)


def sine_tree(field: Field, index: int) -> Node:
    """Write sin(πα/2), for an angle that moves."""
    fixed = field.split(index)[0] * field.step
    quarters, rest = divmod(fixed, field.divisions)
    if rest:
        angle = index if fixed < field.divisions else 2 * field.divisions - index
        return call(SIN, times(PI, angle_tree(field, angle, HALF)))
    side = 1 if next(n for n in field.split(index)[1:] if n) > 0 else -1
    argument = times(PI, angle_tree(field, side * (index - fixed), HALF))
    sign = (-1) ** (quarters // 2 % 2) * (1 if quarters % 2 else side)
    return times(sign, call(COS if quarters % 2 else SIN, argument))
