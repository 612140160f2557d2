"""A form factor in SymPy, written with the paper's h, g and K."""

from typing import Any

import sympy

from symff.axioms.states import by_species
from symff.closed_forms.tree import G_ALPHA, H_ALPHA, THETA, times
from symff.presentation.frame import Frame
from symff.presentation.pieces import Pieces, exponentials, outside_numerator
from symff.symbolic.blocks import g, h
from symff.symbolic.to_sympy import to_sympy, within_range
from symff.symmetric.sigma import elementary


def plain_expression(formula: Frame, parts: Pieces) -> Any:
    """Write a form factor in SymPy, with the functions of `symff.expressions`."""

    sigmas = [
        sympy.expand(sigma)
        for xs in by_species(formula.particles, exponentials(formula))
        for sigma in elementary([to_sympy(x) for x in xs], sympy.S.One)[1:]
    ]
    values = dict(zip(formula.variables, sigmas, strict=True))
    for symbol, tree in parts.pair_functions.items():
        values[symbol] = lambda theta, tree=tree: to_sympy(
            tree, {THETA: theta, H_ALPHA: h, G_ALPHA: g}
        )
    whole = times(
        parts.constant, parts.numerator(formula.variables), outside_numerator(formula, parts)
    )
    return within_range(formula.operator.model, to_sympy(whole, values))
