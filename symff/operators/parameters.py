"""Real numbers and symbols that an operator is built from, as unknowns of its field."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symff.domains.field import Element, Field, Variable
from symff.domains.rational_functions import FunctionField, with_parameters
from symff.special.constants import Constant


def with_numbers(
    field: Field, values: Mapping[str, Any], *, keep_fractions: bool = True
) -> tuple[Field, list[Element]]:
    """Return a field that holds these SymPy values, and each of them as an element of it.

    A real or imaginary part becomes a parameter of this name, unless it is a fraction to keep.
    A symbol counts as real.
    """
    parts = [
        (Variable(name if k == 0 and not own[1] else f"{('Re', 'Im')[k]} {name}", part), k, place)
        for place, (name, value) in enumerate(values.items())
        for own in [_real_and_imaginary(value)]
        for k, part in enumerate(own)
        if part != 0
    ]
    unknown = [v for v, _, _ in parts if not (keep_fractions and v.value.is_Rational)]
    by_value = {v.value: v for v in reversed([*field.parameters, *unknown])}
    wider = with_parameters(field, [*field.parameters, *(by_value[v.value] for v in unknown)])
    numbers = [wider.zero for _ in values]
    for variable, k, place in parts:
        if variable in unknown:
            numbers[place] += parameter_of(wider, by_value[variable.value]) * wider.i**k
        else:
            numbers[place] += wider.i**k * Fraction(variable.value.p, variable.value.q)
    return wider, numbers


def parameter_of(field: Field, variable: Variable) -> Element:
    assert isinstance(field, FunctionField)
    return field.parameter(variable)


def _real_and_imaginary(value: Any) -> tuple[Any, Any]:
    import sympy

    if value.is_number:
        return (value, sympy.S.Zero) if value.is_real else value.as_real_imag()
    if not value.has(sympy.I):
        return value, sympy.S.Zero
    real = {symbol: sympy.Dummy(real=True) for symbol in value.free_symbols}
    back = {dummy: symbol for symbol, dummy in real.items()}
    first, second = (part.xreplace(back) for part in value.xreplace(real).as_real_imag())
    return first, second


def sines_expression(constant: Constant) -> Any:
    """Return the product of the sines of a constant, in SymPy."""
    from sympy import Mul, Rational, pi, sin

    angle = constant.field.angle_expression
    return Mul(*((2 * sin(pi * angle(k) / 2)) ** Rational(n, 2) for k, n in constant.sines))
