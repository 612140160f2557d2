"""Amplitudes and couplings of a model whose parameter is real or symbolic."""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import acb

from symff.api.arguments import is_array, is_symbolic, rapidity_array
from symff.api.exact import Exact
from symff.axioms.exchange import minimal_form_factor
from symff.errors import PoleError
from symff.evaluation.parametric import Angles
from symff.evaluation.precision import decided, to_mpmath, wanted_bits
from symff.io.parameters import read_value
from symff.io.rapidities import read_rapidity
from symff.models.couplings import angles_of
from symff.models.definition import Definition
from symff.presentation.glossary import minimal_form_factor_tree
from symff.presentation.tree import THETA, Node, letter
from symff.presentation.trigonometric_form import CouplingTrees
from symff.special.angles import angle_text
from symff.special.constants import Constant
from symff.special.products import SineProduct


def _in_sympy(model: Definition, build: Callable[[CouplingTrees], Node], theta: Any = None) -> Any:
    from symff.presentation.to_sympy import to_sympy

    assert model.stand_in is not None
    trees = CouplingTrees(model.stand_in, letter("coupling"))
    return to_sympy(build(trees), {trees.coupling: model.coupling, THETA: theta})


def constant_at(model: Definition, constant: Constant) -> Any:
    """An `Exact` number, or a SymPy one if it holds the coupling."""
    if model.stand_in is None:
        return Exact(constant)
    return _in_sympy(model, lambda trees: trees.constant(constant))


def _value(model: Definition, product: SineProduct, theta: Any, anchor: int | None) -> Any:
    """Of a product at the true coupling, over its value at `anchor` steps."""
    if is_array(theta):
        points = rapidity_array(theta)
        values = [
            complex(_value(model, product, point, anchor)) for point in points.ravel().tolist()
        ]
        return np.array(values).reshape(points.shape)
    assert model.stand_in is not None
    shift, rest = read_rapidity(theta).reduced(model.stand_in.divisions)
    moved = product.shifted(shift * model.stand_in.refinement)
    if moved.order < 0 and rest.is_rounded_zero():
        raise PoleError(f"there is a pole at θ = {angle_text(shift, model.stand_in.divisions)}")

    def compute() -> acb:
        angles = Angles(model)
        unit = acb(1) if anchor is None else angles.constant(product.shifted(anchor).leading())
        return angles.product(moved, rest.ball()) / unit

    return to_mpmath(decided(compute, wanted_bits()))


def amplitude_at(model: Definition, a: int, b: int, theta: Any) -> Any:
    import sympy

    if not is_symbolic(theta) and not is_symbolic(model.coupling):
        return _value(model, model.smatrix.amplitudes.table[a][b], theta, None)
    value = sympy.S.NegativeOne ** model.smatrix.amplitudes.exponents[a][b][0]
    for alpha, power in angles_of(model, a, b):
        turn = sympy.I * sympy.pi * alpha
        point = _symbolic(theta)
        value *= (sympy.sinh((turn + point) / 2) / sympy.sinh((turn - point) / 2)) ** power
    return value


def minimal_form_factor_at(model: Definition, a: int, b: int, theta: Any) -> Any:
    smatrix = model.smatrix
    if not is_symbolic(theta) and not is_symbolic(model.coupling):
        return _value(model, minimal_form_factor(smatrix, a, b), theta, smatrix.divisions)
    return _in_sympy(
        model, lambda trees: minimal_form_factor_tree(smatrix, a, b, trees.angle), _symbolic(theta)
    )


def _symbolic(theta: Any) -> Any:
    return theta if is_symbolic(theta) else read_value("a rapidity", theta, real=False)
