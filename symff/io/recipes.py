"""The table [operators] of a model file."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symff.errors import InputError
from symff.io.fields import (
    fraction_field,
    label_field,
    labels_field,
    located,
    table_field,
    text_field,
    whole_field,
)
from symff.io.parameters import read_value
from symff.models.definition import (
    STRESS_TENSOR,
    Clustering,
    ElementaryField,
    GivenValue,
    Perturbation,
    Recipe,
    ScalingRoot,
    SolitonField,
    Stress,
    Trace,
)

_ROOT_KEYS = ("root", "dimension", "charge", "semi_local", "locality", "spin", "growth", "dual")


def recipes_from_data(content: Any, labels: tuple[str, ...], version: int) -> dict[str, Recipe]:
    """With Θ, and with T and T̄ unless the file has taken their names."""
    operators: dict[str, Recipe] = {"Theta": Trace()}
    for key, entry in table_field(content).items():
        with located(f"operator {key[:40]!r}"):
            if label_field(key).lower() in map(str.lower, operators):
                raise InputError("the name is taken (case is ignored)")
            operators[key] = _recipe(entry, labels)
    for key, recipe in operators.items():
        if isinstance(recipe, ScalingRoot) and recipe.dual is not None:
            with located(f"operator {key[:40]!r}"):
                _check_dual(recipe, operators.get(recipe.dual))
    # In format 1, "T" meant the file's own "t".
    taken = set(operators) if version > 1 else set(map(str.title, operators))
    return operators | {name: part for name, part in STRESS_TENSOR.items() if name not in taken}


def _check_dual(recipe: ScalingRoot, dual: Recipe | None) -> None:
    if not isinstance(dual, ScalingRoot) or dual.charge or dual.dual:
        raise InputError("`dual` must name a neutral root of this file")
    if len(recipe.charge) != 1:
        raise InputError("with `dual`, `charge` must be the one particle that is to be normalised")


def _recipe(entry: Any, labels: tuple[str, ...]) -> Recipe:
    """The keys of an entry say which kind of recipe it is."""
    table = table_field(entry, ("one_particle", "perturbation", "field", *_ROOT_KEYS))
    if list(table) == ["one_particle"]:
        values = table_field(table["one_particle"], labels)
        texts = {label: text_field(value) for label, value in values.items()}
        return Clustering(
            tuple(
                GivenValue(a, text, read_value("a value", text, real=False))
                for a, text in texts.items()
            )
        )
    if list(table) == ["field"]:
        return ElementaryField(*labels_field([table["field"]], labels))
    if table in ({"perturbation": True}, {"perturbation": "mass"}):
        return Perturbation(unit_vacuum=table["perturbation"] != "mass")
    if "root" not in table or not set(table) <= set(_ROOT_KEYS):
        raise InputError("give one of `one_particle`, `root`, `field` and `perturbation = true`")
    if "semi_local" in table and "locality" in table:
        raise InputError("give `semi_local` or `locality`, not both")
    phases = table_field(table.get("locality", {}), labels)
    return ScalingRoot(
        whole_field(table["root"], 0),
        fraction_field(table.get("dimension")),
        labels_field(table.get("charge", []), labels),
        labels_field(table.get("semi_local", []), labels),
        tuple((label, _given(turns)) for label, turns in phases.items()),
        _given(table.get("spin", 0)),
        _growth(table["growth"]) if "growth" in table else None,
        label_field(table["dual"]) if "dual" in table else None,
    )


def _given(value: Any) -> Fraction:
    return fraction_field(value) or Fraction(0)


def _growth(value: Any) -> tuple[Fraction, Fraction]:
    sides = value if isinstance(value, list) else [value, value]
    if len(sides) != 2:
        raise InputError("`growth` is one fraction, or two: to the right and to the left")
    return _given(sides[0]), _given(sides[1])


def recipes_to_data(operators: Mapping[str, Recipe]) -> dict[str, dict[str, Any]]:
    return {name: data for name, recipe in operators.items() if (data := _recipe_data(recipe))}


def _recipe_data(recipe: Recipe) -> dict[str, Any]:
    """Empty for the operators that every model has."""
    match recipe:
        case Trace() | Stress() | SolitonField():
            return {}
        case ElementaryField(particle):
            return {"field": particle}
        case Perturbation(unit_vacuum):
            return {"perturbation": unit_vacuum or "mass"}
        case Clustering(values):
            return {"one_particle": {value.particle: value.text for value in values}}
        case ScalingRoot():
            optional = {
                "dimension": "" if recipe.dimension is None else str(recipe.dimension),
                "charge": list(recipe.charge),
                "semi_local": list(recipe.semi_local),
                "locality": {label: str(turns) for label, turns in recipe.locality},
                "spin": str(recipe.spin or ""),
                "growth": [str(bound) for bound in recipe.growth or ()],
                "dual": recipe.dual,
            }
            return {"root": recipe.index} | {key: value for key, value in optional.items() if value}
