"""The commands that sum over states: `sumrule`, `correlator`, `spectrum`, and others."""

from argparse import Namespace
from math import hypot
from typing import Any

import symff
from symff.api.arguments import real_number
from symff.api.sums import MAX_MASS, MIN_MASS
from symff.cli.options import (
    SERIES_FORMATS,
    add_command,
    add_conformal,
    add_model,
    add_operator,
    add_points,
    add_running,
    add_series,
)
from symff.cli.reports import perturbation_report
from symff.cli.shared import Output, depth_of, grid, labels_in, operators_of, render
from symff.errors import InputError


def _series_inputs(options: Namespace) -> tuple[symff.Operator, dict[str, Any]]:
    _, operator, other = operators_of(options, options.operator, options.other)
    common = {**depth_of(options), "other": other}
    return operator, common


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
        rule = symff.c_theorem if options.rule == "c" else symff.bulk_energy
        series = rule(operator.model, **common)
    else:
        raise InputError(f"this sum rule applies to Theta alone, not to {operator.name}; try delta")
    return Output(render(series, options), series)


def _add_sumrule(sub: Any) -> None:
    parser = add_command(
        sub,
        sumrule,
        "sumrule",
        "sum the c-theorem, the bulk energy, a weight Δ or a moment",
        SERIES_FORMATS,
        "E7 c",
        "E6 U --up-to 4 --format latex",
        "E8 delta epsilon --up-to 4 --plot delta.pdf",
        "E7 moment sigma --power 2 --up-to 3",
    )
    add_model(parser)
    parser.add_argument(
        "rule",
        type=str.lower,
        nargs="?",
        default="c",
        choices=("c", "u", "delta", "moment"),
        help="default: c",
    )
    parser.add_argument(
        "operator",
        metavar="OPERATOR",
        nargs="?",
        default="Theta",
        help="for delta and moment (default: Theta)",
    )
    parser.add_argument(
        "--power", type=float, metavar="P", help="the power of distance in a moment (default: 0)"
    )
    add_series(parser)


def correlator(options: Namespace) -> Output:
    operator, common = _series_inputs(options)
    mass = options.mass if options.coupling is None else operator.model.mass(options.coupling)
    mass = real_number("the mass", mass, MIN_MASS, MAX_MASS)
    distances = grid(
        options, 0.1 / mass, 3 / mass, 146 if options.plot else 30, may_be_logarithmic=True
    )
    series = symff.correlator(operator, distances, mass=mass, conformal=options.conformal, **common)
    return Output(render(series, options), series)


def _add_correlator(sub: Any) -> None:
    parser = add_command(
        sub,
        correlator,
        "correlator",
        "sum a connected two-point function",
        SERIES_FORMATS,
        "E7 Theta --r 0.1 0.5 2",
        "E8 sigma --other epsilon --up-to 4 --range 0.1 3 --plot g.pdf",
        "E7 Theta --coupling 0.01 --r 5 --up-to 4",
    )
    add_operator(parser)
    add_points(parser, "--r", "distances", "0.1 to 3")
    units = parser.add_mutually_exclusive_group()
    units.add_argument(
        "--mass",
        type=float,
        default=1.0,
        metavar="M",
        help="the lightest mass, in the units of 1/r",
    )
    units.add_argument(
        "--coupling",
        type=float,
        metavar="G",
        help="take the mass from g in H − g ∫Φ; results are for g > 0",
    )
    add_conformal(parser)
    add_series(parser)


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


def _add_spectrum(sub: Any) -> None:
    parser = add_command(
        sub,
        spectrum,
        "spectrum",
        "sum the dynamical structure factor S(ω, q)",
        SERIES_FORMATS,
        "E8 sigma --up-to 4 --plot spectrum.pdf -o spectrum.csv",
        "E8 sigma --mass 1.2 --lorentzian 0.05 --up-to 3 --range 0.5 3.6",
    )
    add_operator(parser)
    add_points(parser, "--omega", "frequencies", "half a mass to the highest threshold")
    parser.add_argument("--q", type=float, default=0.0, help="the momentum, in the units of ω")
    parser.add_argument(
        "--mass",
        type=float,
        default=1.0,
        metavar="M",
        help="the lightest mass in your units, such as meV",
    )
    shape = parser.add_mutually_exclusive_group()
    for name in ("lorentzian", "gaussian"):
        shape.add_argument(
            f"--{name}",
            type=float,
            metavar="W",
            help="broaden, with this half width at half maximum",
        )
    add_conformal(parser)
    add_series(parser, is_estimated=False)


def perturb(options: Namespace) -> Output:
    model, operator = operators_of(options, options.operator)
    particles = labels_in(options.particles) or list(model.particles)
    report = perturbation_report(operator, particles, exact=options.exact)
    return Output(render(report, options))


def _add_perturb(sub: Any) -> None:
    parser = add_command(
        sub,
        perturb,
        "perturb",
        "give mass shifts and decay widths at first order",
        SERIES_FORMATS,
        "E8 epsilon 1 4 5",
        "E8 epsilon 1 2 --exact",
    )
    add_operator(parser)
    parser.add_argument("particles", metavar="PARTICLE", nargs="*", help="by default all")
    parser.add_argument(
        "--exact", action="store_true", help="add the closed forms of the mass shifts"
    )
    add_running(parser)


def quench(options: Namespace) -> Output:
    _, operator, perturbation = operators_of(options, options.operator, options.perturbation)
    times = grid(options, 0, 40, 801 if options.plot or options.output else 21)
    series = symff.quench(operator, perturbation, times, **depth_of(options))
    return Output(render(series, options), series)


def _add_quench(sub: Any) -> None:
    parser = add_command(
        sub,
        quench,
        "quench",
        "sum the response to a small quench",
        SERIES_FORMATS,
        "E7 mu epsilon --up-to 2.9 --plot response.pdf",
    )
    add_model(parser)
    parser.add_argument("operator", metavar="OPERATOR", help="the one that is measured")
    parser.add_argument("perturbation", metavar="PERTURBATION", help="the one that is switched on")
    add_points(parser, "--t", "times", "0 to 40")
    add_series(parser, mixed=False)


def entropy(options: Namespace) -> Output:
    model, perturbation = operators_of(options, options.quench)
    common = {"n": options.n.strip(), **depth_of(options)}
    if perturbation is not None:
        times = grid(options, 0, 40, 801 if options.plot or options.output else 21)
        response = symff.entropy_after_quench(perturbation, times, **common)
        return Output(render(response, options), response)
    lengths = grid(options, 0.1, 3, 146 if options.plot else 30, may_be_logarithmic=True)
    series = symff.entropy(model, lengths, **common)
    return Output(render(series, options), series)


def _add_entropy(sub: Any) -> None:
    parser = add_command(
        sub,
        entropy,
        "entropy",
        "sum the entanglement entropy of an interval",
        SERIES_FORMATS,
        "E8 --r 0.5 1 2",
        "potts --n 2.5 --plot entropy.pdf",
        "E7 --quench epsilon --up-to 3 --range 0 20",
    )
    add_model(parser)
    parser.add_argument(
        "--n", default="1", metavar="N", help="the Rényi index (default: 1, for von Neumann's)"
    )
    parser.add_argument(
        "--quench",
        metavar="PERTURBATION",
        help="give the response of a half line to this quench; the points are then times, 0 to 40",
    )
    add_points(parser, "--r", "lengths", "0.1 to 3")
    add_series(parser, mixed=False)


ADDERS = (_add_sumrule, _add_correlator, _add_spectrum, _add_perturb, _add_quench, _add_entropy)
