"""The operators that a model names, each built from its recipe when first asked for."""

import json
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from symff.axioms.locality import additive_phases, signs_as_phases
from symff.domains.field import Replicas, Variable
from symff.errors import InputError
from symff.models.definition import (
    Clustering,
    Definition,
    ElementaryField,
    Perturbation,
    Recipe,
    ScalingRoot,
    SolitonField,
    Stress,
    Trace,
)
from symff.operators.duality import normalised_by_dual
from symff.operators.encoding import decode_operator, encode_operator
from symff.operators.fields import elementary_field
from symff.operators.operator import ConformalField, LocalOperator
from symff.operators.scaling import clustering_like, has_probe_map, scaling_operators
from symff.operators.space import operator_space, sector_of
from symff.operators.stress import stress_operator
from symff.operators.trace import trace_operator
from symff.operators.twist import twist_operator, twist_sector, twist_weight
from symff.runtime import cache
from symff.runtime.progress import progress_bar


class NamedOperators:
    """`operators[name]` is solved once, and its light states are kept in the disk cache."""

    def __init__(self, model: Definition) -> None:
        self.model = model
        self._built: dict[str, LocalOperator] = {}

    def __getitem__(self, name: str) -> LocalOperator:
        if name not in self._built:
            operator = self._build(self.model.operators[name])
            conformal = self._conformal(name, operator)
            self._built.setdefault(name, operator.changed(name=name, conformal=conformal))
        return self._built[name]

    def _conformal(self, name: str, operator: LocalOperator) -> ConformalField | None:
        if name not in self.model.conformal:
            return None
        vacuum = operator.seeds.get(()) and operator.constant_value(())
        return ConformalField(name, operator.factor / vacuum if vacuum else operator.factor)

    def _build(self, recipe: Recipe) -> LocalOperator:
        model = self.model
        match recipe:
            case Trace():
                theta = self._cached(model.dimension, lambda: trace_operator(model))
                return theta.changed(weight=model.dimension, is_trace=True)
            case Stress(spin):
                return stress_operator(self["Theta"], spin)
            case ElementaryField(particle):
                return elementary_field(model, model.smatrix.labels.index(particle))
            case Perturbation(unit_vacuum=False):
                return self["Theta"].changed(is_trace=False)
            case Perturbation():
                theta = self["Theta"]
                vacuum = theta.constant_value(())
                if not vacuum:
                    raise InputError(f"Θ/⟨Θ⟩ does not exist in {model.name}: ⟨Θ⟩ is not finite")
                return theta.changed(factor=vacuum**-1, is_trace=False)
            case ScalingRoot():
                key = recipe, model.operators.get(recipe.dual or "")
                root = self._cached(key, lambda: self._root(recipe))
                return root.changed(weight=recipe.dimension)
            case Clustering() | SolitonField():
                raise AssertionError("the model builds this kind of operator itself")

    def twist(self, replicas: Replicas, composite: LocalOperator | None) -> LocalOperator:
        """The branch-point twist field, or its composite. One solution serves every unknown n."""
        sector = twist_sector(self.model.smatrix, composite, replicas)
        general = sector
        if not isinstance(sector.replicas, int):
            from sympy import Symbol

            general = replace(sector, replicas=Variable("n", Symbol("n")))
        key = "twist", general.replicas, composite and composite.solver.system.fingerprint
        solve = partial(twist_operator, self.model, general, composite)
        weight = twist_weight(self.model, sector, composite.weight if composite else Fraction(0))
        return self._cached(key, solve, sector.replicas).changed(weight=weight)

    def _cached(
        self, recipe: object, solve: Callable[[], LocalOperator], replicas: Replicas = 1
    ) -> LocalOperator:
        smatrix = self.model.smatrix
        values = [str(variable.value) for variable in smatrix.field.variables]  # they decide signs
        key = json.dumps(["sector", smatrix.labels, smatrix.key, values, repr(recipe)])
        if (saved := cache.load(key)) is None:
            with progress_bar(None, "finding the operator"):
                saved = encode_operator(solve())
            cache.store(key, saved)
        return decode_operator(self.model, saved, replicas)

    def _root(self, recipe: ScalingRoot) -> LocalOperator:
        """Where clustering alone cannot split the space, the dual's λ pick the root."""
        smatrix = self.model.smatrix
        place = smatrix.labels.index
        charge = tuple(map(place, recipe.charge))
        locality = signs_as_phases(smatrix, tuple(map(place, recipe.semi_local)))
        if recipe.locality:
            locality = additive_phases(smatrix, {place(a): turns for a, turns in recipe.locality})
        sector = sector_of(smatrix, charge, locality, recipe.spin, recipe.growth)
        space = operator_space(smatrix, sector, charge)
        if recipe.dual is not None and len(space.parameters) > 1 and not has_probe_map(space):
            disorder = self[recipe.dual]
            order = clustering_like(self.model, space, disorder)
            return normalised_by_dual(order, charge[0], disorder)
        found = scaling_operators(self.model, space)
        if recipe.index >= len(found):
            raise InputError(
                f"there is no root {recipe.index}: the space has {len(found)} scaling operator(s), "
                "counted from 0"
            )
        if recipe.dual is None:
            return found[recipe.index]
        return normalised_by_dual(found[recipe.index], charge[0], self[recipe.dual])
