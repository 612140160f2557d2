"""What each command does: from parsed options to the text that it writes."""

from argparse import Namespace
from math import hypot
from typing import Any

import symff
from symff.api.arguments import real_number
from symff.api.display import tables_of
from symff.api.model import definition_of
from symff.cli.reports import Report, perturbation_report, space_report
from symff.cli.shared import Output, grid, labels_in, model_of, render, settings_of, value_output
from symff.errors import InputError
from symff.models.catalogue import ALIASES, COUPLED, FAMILIES
from symff.presentation.model_tables import coupling_table
from symff.presentation.tables import Table
from symff.runtime import cache as disk


def _form_factor(options: Namespace) -> symff.FormFactor:
    if options.model.lower().endswith(".json"):
        saved = symff.load_form_factor(options.model)
        if options.operator is not None:
            raise InputError("a saved result already names its operator and particles")
        return saved.subs(settings_of(options)) if options.set else saved
    model = model_of(options)
    if options.operator is None:
        raise InputError(
            f"name an operator; those of {model.name} are {', '.join(model.operators)}"
        )
    return model.operator(options.operator).form_factor(*labels_in(options.particles))


def models(options: Namespace) -> Output:
    other_names = {name: alias for alias, name in ALIASES.items()}
    rows = [
        [name, alias, definition_of(model).title, " ".join(model.operators)]
        for name, alias in other_names.items()
        for model in [symff.model(name)]
    ]
    rows += [[family, "", *about] for family, about in (FAMILIES | COUPLED).items()]
    table = Table("Models", ["name", "other name", "description", "operators"], rows)
    return Output(render(Report([table]), options))


def show(options: Namespace) -> Output:
    model = model_of(options)
    if options.couplings:
        return Output(
            render(Report([*tables_of(model), coupling_table(definition_of(model))]), options)
        )
    return Output(render(model, options))


def operators(options: Namespace) -> Output:
    phases = [word.partition("=") for word in labels_in(options.locality)]
    if not all(turns for _, _, turns in phases):
        raise InputError("--locality takes PARTICLE=PHASE, as in 1=1/3")
    space = model_of(options).operator_space(
        charge=labels_in(options.charge),
        semi_local=labels_in(options.semi_local),
        locality={label: turns for label, _, turns in phases} or None,
        spin=options.spin,
        growth=options.growth,
        replicas=options.replicas,
    )
    return Output(render(space_report(space), options))


def derive(options: Namespace) -> Output:
    first = _form_factor(options)
    results: list[Any] = [first, *(first.operator.form_factor(*labels_in(s)) for s in options.also)]
    if options.copies:
        results = [F.on_copies(*options.copies) for F in results]
    elif options.cosh or options.steps:
        results = [F.cosh_table() if options.cosh else F.steps() for F in results]
    return Output(render(symff.document(*results) if options.also else results[0], options))


def verify(options: Namespace) -> Output:
    report = _form_factor(options).verify()
    return Output(render(report, options), status=0 if report.proved else 1)


def evaluate(options: Namespace) -> Output:
    form_factor = _form_factor(options)
    function = form_factor.on_copies(*options.copies) if options.copies else form_factor
    if not options.at and len(form_factor.particles) == 1 and not form_factor.operator.spin:
        options.at = ["0"]
    about = {"particles": form_factor.particles} | (
        {"copies": options.copies} if options.copies else {}
    )
    return value_output(function, form_factor.operator, options, about)


def _series_inputs(options: Namespace) -> tuple[symff.Operator, dict[str, Any]]:
    model = model_of(options)
    other = None if options.other is None else model.operator(options.other)
    common = {"up_to": options.up_to, "tolerance": options.tolerance, "other": other}
    return model.operator(options.operator), common


def sumrule(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    if options.rule == "moment":
        series = symff.moment(operator, options.power or 0, **common)
        return Output(render(series, options), series)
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
    return Output(render(series, options), series)


def correlator(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    mass = options.mass if options.coupling is None else operator.model.mass(options.coupling)
    mass = real_number("the mass", mass, 1e-30, 1e30)
    distances = grid(
        options, 0.1 / mass, 3 / mass, 146 if options.plot else 30, may_be_logarithmic=True
    )
    series = symff.correlator(operator, distances, mass=mass, conformal=options.conformal, **common)
    return Output(render(series, options), series)


def spectrum(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    top = hypot(real_number("up_to", options.up_to) * options.mass, options.q)
    omega = grid(options, options.mass / 2, top, 901 if options.plot or options.output else 46)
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
    return Output(render(series, options), series)


def perturb(options: Namespace) -> Output:
    model = model_of(options)
    particles = labels_in(options.particles) or list(model.particles)
    report = perturbation_report(model.operator(options.operator), particles, exact=options.exact)
    return Output(render(report, options))


def cache(options: Namespace) -> Output:
    if options.action == "clear":
        return Output(f"removed {disk.clear():,} entries from {disk.directory()}")
    sizes = disk.entries().values()
    return Output(f"{disk.directory()}: {len(sizes):,} entries, {sum(sizes) / 1e6:.2f} MB")
