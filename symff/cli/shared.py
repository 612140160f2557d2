"""What the commands share: reading a model and a grid, and writing a result."""

import json
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import symff
from symff.api.arguments import MAX_POINTS, real_number
from symff.api.form_factor import plain_sympy
from symff.api.operator import symbols_of
from symff.api.values import value_ball
from symff.errors import InputError, LimitError, UnknownModelError, UnknownParameterError
from symff.evaluation.precision import MAX_DIGITS, bits_for, decimal_parts
from symff.presentation.scales import WIDE_RANGE

_METHODS = {"toml": "to_toml", "sympy": "as_expr"}  # the other formats have their method's name


class Output(NamedTuple):
    """What a command gives back."""

    text: str
    drawable: Any = None  # what --plot would draw
    status: int = 0


def settings_of(options: Namespace) -> dict[str, str]:
    """The values given with --set, by name."""
    pairs = [word.strip().partition("=") for word in options.set]
    if not all(name and value for name, _, value in pairs):
        raise InputError("--set takes NAME=VALUE, as in B=0.37")
    return {name.strip(): value for name, _, value in pairs}


def _model_named(name: str, values: Mapping[str, str]) -> symff.Model:
    """From the catalogue or from a file. A name of the catalogue wins over a file of that name."""
    if {"name", "path"} & set(values):
        raise InputError("a parameter may not be called name or path")
    is_file = name.lower().endswith(".toml") or "/" in name or "\\" in name
    try:
        return symff.load_model(name, **values) if is_file else symff.model(name, **values)
    except UnknownModelError:
        if len(name) < 200 and Path(name).is_file():
            return symff.load_model(name, **values)
        raise


def model_of(options: Namespace) -> symff.Model:
    """Return the model of a command that names no operator."""
    return _model_named(options.model, settings_of(options))


def operators_of(options: Namespace, *names: str | None) -> list[Any]:
    """The model, and then each operator that is named. --set serves the symbols of them all."""
    values, spare = settings_of(options), {}
    while True:
        try:
            model = _model_named(options.model, values)
            break
        except UnknownParameterError as error:
            spare[error.name] = values.pop(error.name), error
    unused, found = set(spare), []
    for name in names:
        if name is not None and (k := name.removeprefix("exp_").removesuffix("_dagger")) in spare:
            name = name.replace(f"exp_{k}", f"exp_{spare[k][0]}")
            unused.discard(k)
        operator = None if name is None else model.operator(name)
        if operator is not None and (held := symbols_of(operator) & set(spare)):
            operator = operator.subs({symbol: spare[symbol][0] for symbol in held})
            unused -= held
        found.append(operator)
    if unused:
        raise spare[min(unused)][1]
    return [model, *found]


def labels_in(words: list[str]) -> list[str]:
    """Particles may be set apart by commas as well as by spaces."""
    return [label for word in words for label in word.replace(",", " ").split()]


def by_particle(flag: str, words: list[str]) -> dict[Any, str] | None:
    """Read the values of an option that takes PARTICLE=VALUE."""
    pairs = [word.partition("=") for word in labels_in(words)]
    if not all(value for _, _, value in pairs):
        raise InputError(f"{flag} takes PARTICLE=VALUE, as in 1=0.5")
    return {label: value for label, _, value in pairs} or None


def depth_of(options: Namespace) -> dict[str, Any]:
    """Return the arguments that say how far, and how finely, a series is summed."""
    depth = {"up_to": options.up_to, "tolerance": options.tolerance}
    accuracy = getattr(options, "accuracy", None)
    return depth if accuracy is None else {"accuracy": accuracy, "tolerance": options.tolerance}


def render(result: Any, options: Namespace) -> str:
    """A result in the format that was asked for."""
    if options.format == "latex":
        return str(result.latex(standalone=not options.bare, bare=options.bare))
    if options.format == "text":
        return str(result.text(bare=options.bare))
    if options.format == "sympy" and isinstance(result, symff.FormFactor):
        return plain_sympy(result)
    if options.format == "sympy" and hasattr(result, "as_expr"):
        from symff.symbolic.to_sympy import sympy_text

        return sympy_text(result.as_expr())
    method = _METHODS.get(options.format, options.format)
    if not hasattr(result, method):
        offered = [f for f in options.formats if hasattr(result, _METHODS.get(f, f))]
        raise InputError(f"this output has no {options.format} form; use {', '.join(offered)}")
    return str(getattr(result, method)())


def grid(
    options: Namespace, low: float, high: float, points: int, *, may_be_logarithmic: bool = False
) -> Any:
    """The listed values, or an even grid: even in the logarithm if a plot's axis will be."""
    if options.at is not None:
        if options.points is not None:
            raise InputError(
                "--points sets the size of a --range; it does not go with listed values"
            )
        return np.array(options.at)
    points = points if options.points is None else options.points
    if not 1 <= points <= MAX_POINTS:
        raise LimitError(f"--points must be from 1 to {MAX_POINTS:,}, not {points:,}")
    low, high = (real_number("the range", end) for end in options.range or (low, high))
    if options.log and min(low, high) <= 0:
        raise InputError("--log needs a range of positive numbers")
    is_wide = options.plot is not None and may_be_logarithmic and 0 < WIDE_RANGE * low < high
    return (np.geomspace if options.log or is_wide else np.linspace)(low, high, points)


def value_output(
    function: Any, operator: symff.Operator, options: Namespace, about: Mapping[str, Any]
) -> Output:
    """A function at the rapidities of --at, to --digits."""
    if not 1 <= options.digits <= MAX_DIGITS - 5:
        raise LimitError(f"--digits must be from 1 to {MAX_DIGITS - 5:,}, not {options.digits:,}")
    if options.format not in ("text", "json"):
        raise InputError(f"a value has no {options.format} form; use text or json")
    rapidities = [part.strip() for word in options.at for part in word.split(",") if part.strip()]
    ball = value_ball(function, rapidities, bits_for(options.digits + 5))
    real, imaginary = decimal_parts(ball, options.digits)
    if options.format == "json":
        names = {"model": operator.model.name, "operator": operator.name, **about}
        value = {"rapidities": rapidities, "re": real, "im": imaginary}
        return Output(json.dumps(names | value, indent=1))
    if imaginary == "0.0":
        return Output(real)
    if real == "0.0":
        return Output(f"{imaginary}i")
    sign = "-" if imaginary.startswith("-") else "+"
    return Output(f"{real} {sign} {imaginary.lstrip('-')}i")
