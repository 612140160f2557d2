"""What each command does: from parsed options to the text that it writes."""

import json
from argparse import Namespace
from math import hypot
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import symff
from symff.api.arguments import MAX_POINTS, real_number
from symff.api.display import tables_of
from symff.api.form_factor import decimal_value, plain_sympy
from symff.api.model import definition_of
from symff.cli.reports import Report, perturbation_report, space_report
from symff.errors import InputError, LimitError
from symff.evaluation.precision import MAX_DIGITS
from symff.models.catalogue import ALIASES, COUPLED, FAMILIES
from symff.presentation.model_tables import coupling_table
from symff.presentation.scales import WIDE_RANGE
from symff.presentation.tables import Table
from symff.runtime import cache as disk


class Output(NamedTuple):
    """What a command gives back."""

    text: str
    drawable: Any = None  # what --plot would draw
    status: int = 0


def _settings(options: Namespace) -> dict[str, str]:
    pairs = [word.strip().partition("=") for word in options.set]
    if not all(name and value for name, _, value in pairs):
        raise InputError("--set takes NAME=VALUE, as in B=0.37")
    return {name.strip(): value for name, _, value in pairs}


def _model(options: Namespace) -> symff.Model:
    name, values = options.model, _settings(options)
    if {"name", "path"} & set(values):
        raise InputError("a parameter may not be called name or path")
    is_file = name.lower().endswith(".toml") or "/" in name or "\\" in name
    try:
        return symff.load_model(name, **values) if is_file else symff.model(name, **values)
    except InputError:
        if not is_file and len(name) < 200 and Path(name).is_file():
            return symff.load_model(name, **values)
        raise


def _labels(words: list[str]) -> list[str]:
    return [label for word in words for label in word.replace(",", " ").split()]


def _form_factor(options: Namespace) -> symff.FormFactor:
    if options.model.lower().endswith(".json"):
        saved = symff.load_form_factor(options.model)
        if options.operator is not None:
            raise InputError("a saved result already names its operator and particles")
        return saved.subs(_settings(options)) if options.set else saved
    model = _model(options)
    if options.operator is None:
        raise InputError(
            f"name an operator; those of {model.name} are {', '.join(model.operators)}"
        )
    return model.operator(options.operator).form_factor(*_labels(options.particles))


def _render(result: Any, options: Namespace) -> str:
    if options.format == "latex":
        return str(result.latex(standalone=not options.bare, bare=options.bare))
    if options.format == "text":
        return str(result.text(bare=options.bare))
    if options.format == "sympy" and isinstance(result, symff.FormFactor):
        return plain_sympy(result)
    method = "to_toml" if options.format == "toml" else options.format
    if not hasattr(result, method):
        raise InputError(f"this output has no {options.format} form; use text or latex")
    return str(getattr(result, method)())


def models(options: Namespace) -> Output:
    other_names = {name: alias for alias, name in ALIASES.items()}
    rows = [
        [name, alias, definition_of(model).title, " ".join(model.operators)]
        for name, alias in other_names.items()
        for model in [symff.model(name)]
    ]
    rows += [[family, "", *about] for family, about in (FAMILIES | COUPLED).items()]
    table = Table("Models", ["name", "other name", "description", "operators"], rows)
    return Output(_render(Report([table]), options))


def show(options: Namespace) -> Output:
    model = _model(options)
    if options.couplings:
        return Output(
            _render(Report([*tables_of(model), coupling_table(definition_of(model))]), options)
        )
    return Output(_render(model, options))


def operators(options: Namespace) -> Output:
    phases = [word.partition("=") for word in _labels(options.locality)]
    if not all(turns for _, _, turns in phases):
        raise InputError("--locality takes PARTICLE=PHASE, as in 1=1/3")
    space = _model(options).operator_space(
        charge=_labels(options.charge),
        semi_local=_labels(options.semi_local),
        locality={label: turns for label, _, turns in phases} or None,
        spin=options.spin,
        growth=options.growth,
        replicas=options.replicas,
    )
    return Output(_render(space_report(space), options))


def derive(options: Namespace) -> Output:
    first = _form_factor(options)
    results: list[Any] = [first, *(first.operator.form_factor(*_labels(s)) for s in options.also)]
    if options.copies:
        results = [F.on_copies(*options.copies) for F in results]
    elif options.cosh or options.steps:
        results = [F.cosh_table() if options.cosh else F.steps() for F in results]
    return Output(_render(symff.document(*results) if options.also else results[0], options))


def verify(options: Namespace) -> Output:
    report = _form_factor(options).verify()
    return Output(_render(report, options), status=0 if report.proved else 1)


def evaluate(options: Namespace) -> Output:
    if not 1 <= options.digits <= MAX_DIGITS - 5:
        raise LimitError(f"--digits must be from 1 to {MAX_DIGITS - 5:,}, not {options.digits:,}")
    form_factor = _form_factor(options)
    rapidities = [part.strip() for word in options.at for part in word.split(",") if part.strip()]
    if not rapidities and len(form_factor.particles) == 1 and not form_factor.operator.spin:
        rapidities = ["0"]
    function = form_factor.on_copies(*options.copies) if options.copies else form_factor
    real, imaginary = decimal_value(function, rapidities, options.digits)
    if options.format == "json":
        content = {
            "model": form_factor.operator.model.name,
            "operator": form_factor.operator.name,
            "particles": form_factor.particles,
            "rapidities": rapidities,
            **({"copies": options.copies} if options.copies else {}),
            "re": real,
            "im": imaginary,
        }
        return Output(json.dumps(content, indent=1))
    if imaginary == "0.0":
        return Output(real)
    sign = "-" if imaginary.startswith("-") else "+"
    return Output(f"{real} {sign} {imaginary.lstrip('-')}i" if real != "0.0" else f"{imaginary}i")


def _series_inputs(options: Namespace) -> tuple[symff.Operator, dict[str, Any]]:
    model = _model(options)
    other = None if options.other is None else model.operator(options.other)
    common = {"up_to": options.up_to, "tolerance": options.tolerance, "other": other}
    return model.operator(options.operator), common


def sumrule(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    if options.rule == "moment":
        series = symff.moment(operator, options.power or 0, **common)
        return Output(_render(series, options), series)
    if common.pop("other") or options.power is not None:
        raise InputError("--other and --power apply to a moment only")
    if options.rule == "delta":
        series = symff.delta_sum_rule(operator, **common)
    elif operator.name == "Theta":
        series = (symff.c_theorem if options.rule == "c" else symff.bulk_energy)(
            operator.model, **common
        )
    else:
        raise InputError(f"this sum rule applies to Theta alone, not to {operator.name}; try delta")
    return Output(_render(series, options), series)


def _grid(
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


def correlator(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    mass = options.mass if options.coupling is None else operator.model.mass(options.coupling)
    mass = real_number("the mass", mass, 1e-30, 1e30)
    distances = _grid(
        options, 0.1 / mass, 3 / mass, 146 if options.plot else 30, may_be_logarithmic=True
    )
    series = symff.correlator(operator, distances, mass=mass, conformal=options.conformal, **common)
    return Output(_render(series, options), series)


def spectrum(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    top = hypot(real_number("up_to", options.up_to) * options.mass, options.q)
    omega = _grid(options, options.mass / 2, top, 901 if options.plot or options.output else 46)
    shape = {"lorentzian": options.lorentzian, "gaussian": options.gaussian}
    series = symff.structure_factor(
        operator,
        omega,
        q=options.q,
        mass=options.mass,
        conformal=options.conformal,
        **shape,
        **common,
    )
    return Output(_render(series, options), series)


def perturb(options: Namespace) -> Output:
    model = _model(options)
    particles = _labels(options.particles) or list(model.particles)
    report = perturbation_report(model.operator(options.operator), particles, exact=options.exact)
    return Output(_render(report, options))


def cache(options: Namespace) -> Output:
    if options.action == "clear":
        return Output(f"removed {disk.clear():,} entries from {disk.directory()}")
    sizes = disk.entries().values()
    return Output(f"{disk.directory()}: {len(sizes):,} entries, {sum(sizes) / 1e6:.2f} MB")
