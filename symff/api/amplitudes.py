"""The functions of one rapidity that a model gives: for a number, an array or a symbol."""

from __future__ import annotations

from typing import Any

from symff.api.arguments import (
    is_array,
    is_symbolic,
    keeping_masks,
    rapidity_array,
)
from symff.domains.sympy_numbers import nearby_fraction
from symff.evaluation.normalised import NormalisedProduct
from symff.evaluation.precision import to_mpmath, wanted_bits
from symff.io.parameters import read_value
from symff.io.rapidities import read_rapidity
from symff.models.definition import (
    Definition,
)
from symff.solitons.amplitudes import PRODUCTS, PairFunction


def in_sympy(theta: Any) -> Any:
    return theta if is_symbolic(theta) else read_value("a rapidity", theta, real=False)


def of_solitons(model: Definition, kind: str, theta: Any) -> Any:
    """Return an amplitude of two solitons, or their minimal form factor."""
    if is_symbolic(theta) or model.coupling.is_Symbol:
        from symff.symbolic.expressions import soliton_expression

        return soliton_expression(kind, in_sympy(theta), model.coupling)
    function = PairFunction(PRODUCTS[kind], nearby_fraction(model.coupling))
    return evaluated(function, theta, "f" if kind == "minimal" else "S")


def evaluated(function: NormalisedProduct | PairFunction, theta: Any, name: str) -> Any:
    if is_array(theta):
        return keeping_masks(
            lambda points: function.array(rapidity_array(points), read_rapidity, name), theta
        )
    value = function.ball(read_rapidity(theta), wanted_bits(), name)
    assert value is not None  # only a derivative can be in doubt
    return to_mpmath(value)
