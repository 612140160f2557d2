"""The operators that a model names, each built from its recipe when first asked for."""

import json
from collections.abc import Callable
from fractions import Fraction

from symff.errors import InputError
from symff.models.definition import Clustering, Definition, Perturbation, Recipe, ScalingRoot, Trace
from symff.operators.encoding import decode_operator, encode_operator
from symff.operators.given import clustering_operator
from symff.operators.operator import LocalOperator
from symff.operators.scaling import scaling_operators
from symff.operators.space import operator_space
from symff.operators.trace import trace_operator
from symff.runtime import cache
from symff.runtime.progress import progress_bar
from symff.special.from_sympy import to_constant


class NamedOperators:
    """`operators[name]` is solved once, and its light states are kept in the disk cache."""

    def __init__(self, model: Definition) -> None:
        self.model = model
        self._built: dict[str, LocalOperator] = {}

    def __getitem__(self, name: str) -> LocalOperator:
        if name not in self._built:
            operator = self._build(self.model.operators[name])
            self._built.setdefault(name, operator.changed(name=name))
        return self._built[name]

    def _build(self, recipe: Recipe) -> LocalOperator:
        model = self.model
        match recipe:
            case Trace():
                theta = self._cached(model.dimension, lambda: trace_operator(model))
                return theta.changed(weight=model.dimension, is_trace=True)
            case Perturbation():
                theta = self["Theta"]
                vacuum = theta.constant_value(())
                if not vacuum:
                    raise InputError(f"Θ/⟨Θ⟩ does not exist in {model.name}: ⟨Θ⟩ is not finite")
                return theta.changed(factor=vacuum**-1, is_trace=False)
            case ScalingRoot():
                root = self._cached(recipe, lambda: self._root(recipe))
                return root.changed(weight=recipe.dimension)
            case Clustering(values):
                labels, field = model.smatrix.labels, model.smatrix.field
                given = {labels.index(v.particle): to_constant(field, v.number) for v in values}
                return clustering_operator(model, given)

    def _cached(self, recipe: object, solve: Callable[[], LocalOperator]) -> LocalOperator:
        smatrix = self.model.smatrix
        key = json.dumps(["operator", smatrix.labels, smatrix.amplitudes.exponents, repr(recipe)])
        if (saved := cache.load(key)) is None:
            with progress_bar(None, "finding the operator"):
                saved = encode_operator(solve())
            cache.store(key, saved)
        return decode_operator(self.model, saved)

    def _root(self, recipe: ScalingRoot) -> LocalOperator:
        smatrix = self.model.smatrix
        charge = tuple(map(smatrix.labels.index, recipe.charge))
        semi_local = tuple(map(smatrix.labels.index, recipe.semi_local))
        space = operator_space(smatrix, charge, semi_local, Fraction(0))
        found = scaling_operators(self.model, space)
        if recipe.index >= len(found):
            raise InputError(
                f"there is no root {recipe.index}: the space has {len(found)} scaling operator(s), "
                "counted from 0"
            )
        return found[recipe.index]
