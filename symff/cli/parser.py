"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from symff.cli import commands, states
from symff.cli.options import (
    MODEL_HELP,
    SERIES_FORMATS,
    add_command,
    add_conformal,
    add_copies,
    add_operator,
    add_points,
    add_rapidities,
    add_running,
    add_series,
    add_state,
)
from symff.cli.output import choose_format
from symff.errors import InputError
from symff.version import __version__

_NEGATIVE_NUMBER = re.compile(r"-([0-9.(πijI]|pi|sqrt|log|exp|sin|cos|tan|nan)")


def _add_models(sub: Any) -> None:
    add_command(
        sub,
        commands.models,
        "models",
        "list the models and their operators",
        ("text", "latex", "csv"),
        "",
    )


def _add_show(sub: Any) -> None:
    show = add_command(
        sub,
        commands.show,
        "show",
        "print the masses, charges and S-matrix of a model",
        ("text", "latex", "toml"),
        "E7",
        "potts --couplings",
        "lee-yang --format toml -o my_model.toml",
    )
    show.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    show.add_argument("--couplings", action="store_true", help="add the three-point couplings Γ")


def _add_operators(sub: Any) -> None:
    space = add_command(
        sub,
        commands.operators,
        "operators",
        "find the scaling operators of a sector by clustering",
        ("text", "latex", "csv"),
        "'M(2,7)'",
        "E7 --semi-local 1 3 6",
        "D8 --charge s",
        "E6 --locality l=1/3 --growth 10/21",
    )
    space.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    for flag, meaning in (
        ("--charge", "a state with the charge of the sector"),
        ("--semi-local", "the particles that change sign round the operators"),
    ):
        space.add_argument(flag, nargs="+", default=[], metavar="PARTICLE", help=meaning)
    space.add_argument(
        "--locality", nargs="+", default=[], metavar="PARTICLE=γ", help="phases, as in 1=1/3"
    )
    space.add_argument("--spin", metavar="S", help="a fraction (default: 0)")
    space.add_argument("--growth", metavar="Y", help="a fraction below 1 (default: 0)")
    space.add_argument("--replicas", type=int, default=1, metavar="N", help="for twist fields")


def _add_derive(sub: Any) -> None:
    derive = add_command(
        sub,
        commands.derive,
        "derive",
        "derive an exact form factor",
        ("text", "latex", "sympy", "mathematica", "json"),
        "E7 Theta 1 1 1 1",
        "E6 Theta l lb L -o result.tex",
        "E7 Theta 2 4 --cosh",
        "E7 Theta 1 1 2 --steps",
        "E7 Theta 2 --and 1 1 --and 1 3",
    )
    add_state(derive)
    derive.add_argument(
        "--and",
        dest="also",
        nargs="+",
        action="append",
        default=[],
        metavar="PARTICLE",
        help="one more state for the same document; it may be repeated",
    )
    view = derive.add_mutually_exclusive_group()
    add_copies(view)
    view.add_argument(
        "--steps", action="store_true", help="show the ansatz, the equations and the kernel"
    )
    view.add_argument(
        "--cosh", action="store_true", help="tabulate two or three particles as the paper does"
    )


def _add_verify(sub: Any) -> None:
    verify = add_command(
        sub,
        commands.verify,
        "verify",
        "prove a form factor, by checking its equations as exact identities",
        ("text", "latex", "json"),
        "E7 Theta 1 1 1 1",
        "E6 Theta l lb L --format json",
    )
    add_state(verify)


def _add_eval(sub: Any) -> None:
    evaluate = add_command(
        sub,
        commands.evaluate,
        "eval",
        "evaluate a form factor to any number of digits",
        ("text", "json"),
        "E7 Theta 1 1 2 --at 0.3 -0.2 0.2+1.5i",
        'E7 Theta 1 1 --at "i*pi" 0 --digits 50',
        "E8 epsilon 1",
        "potts twist_3 1 2 --copies 1 3 --at 0.5 0",
    )
    add_state(evaluate)
    add_copies(evaluate)
    add_rapidities(evaluate, [])


def _add_sumrule(sub: Any) -> None:
    sumrule = add_command(
        sub,
        commands.sumrule,
        "sumrule",
        "sum the c-theorem, the bulk energy, a weight Δ or a moment",
        SERIES_FORMATS,
        "E7 c",
        "E6 U --up-to 4 --format latex",
        "E8 delta epsilon --up-to 4 --plot delta.pdf",
        "E7 moment sigma --power 2 --up-to 3",
    )
    sumrule.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    sumrule.add_argument(
        "rule",
        type=str.lower,
        nargs="?",
        default="c",
        choices=("c", "u", "delta", "moment"),
        help="default: c",
    )
    sumrule.add_argument(
        "operator",
        metavar="OPERATOR",
        nargs="?",
        default="Theta",
        help="for delta and moment (default: Theta)",
    )
    sumrule.add_argument(
        "--power", type=float, metavar="P", help="the power of distance in a moment (default: 0)"
    )
    add_series(sumrule)


def _add_correlator(sub: Any) -> None:
    correlator = add_command(
        sub,
        commands.correlator,
        "correlator",
        "sum a connected two-point function",
        SERIES_FORMATS,
        "E7 Theta --r 0.1 0.5 2",
        "E8 sigma --other epsilon --up-to 4 --range 0.1 3 --plot g.pdf",
        "E7 Theta --coupling 0.01 --r 5 --up-to 4",
    )
    add_operator(correlator)
    add_points(correlator, "--r", "distances", "0.1 to 3")
    units = correlator.add_mutually_exclusive_group()
    units.add_argument(
        "--mass",
        type=float,
        default=1.0,
        metavar="M",
        help="the lightest mass, in the units of 1/r",
    )
    units.add_argument(
        "--coupling", type=float, metavar="G", help="take the mass from this coupling"
    )
    add_conformal(correlator)
    add_series(correlator)


def _add_spectrum(sub: Any) -> None:
    spectrum = add_command(
        sub,
        commands.spectrum,
        "spectrum",
        "sum the dynamical structure factor S(ω, q)",
        SERIES_FORMATS,
        "E8 sigma --up-to 4 --plot spectrum.pdf -o spectrum.csv",
        "E8 sigma --mass 1.2 --lorentzian 0.05 --up-to 3 --range 0.5 3.6",
    )
    add_operator(spectrum)
    add_points(spectrum, "--omega", "frequencies", "half a mass to the highest threshold")
    spectrum.add_argument("--q", type=float, default=0.0, help="the momentum, in the units of ω")
    spectrum.add_argument(
        "--mass",
        type=float,
        default=1.0,
        metavar="M",
        help="the lightest mass in your units, such as meV",
    )
    shape = spectrum.add_mutually_exclusive_group()
    for name in ("lorentzian", "gaussian"):
        shape.add_argument(
            f"--{name}",
            type=float,
            metavar="W",
            help="broaden, with this half width at half maximum",
        )
    add_conformal(spectrum)
    add_series(spectrum)


def _add_perturb(sub: Any) -> None:
    perturb = add_command(
        sub,
        commands.perturb,
        "perturb",
        "give mass shifts and decay widths at first order",
        SERIES_FORMATS,
        "E8 epsilon 1 4 5",
        "E8 epsilon 1 2 --exact",
    )
    add_operator(perturb)
    perturb.add_argument("particles", metavar="PARTICLE", nargs="*", help="by default all")
    perturb.add_argument(
        "--exact", action="store_true", help="add the closed forms of the mass shifts"
    )
    add_running(perturb)


def _add_cache(sub: Any) -> None:
    cache = add_command(
        sub, commands.cache, "cache", "show or clear the disk cache", ("text",), "", "clear"
    )
    cache.add_argument("action", nargs="?", choices=("show", "clear"), default="show")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="symff",
        description="Exact form factors of integrable quantum field theories.",
        epilog="examples:\n  symff derive E7 Theta 1 1 1 1\n  symff eval E8 sigma 1 2 --at 0.3 0\n"
        "  symff sumrule E7 c\n`symff COMMAND --help` has more.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"symff {__version__}")
    sub = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for add in (
        _add_models,
        _add_show,
        _add_operators,
        _add_derive,
        _add_verify,
        _add_eval,
        _add_sumrule,
        _add_correlator,
        _add_spectrum,
        _add_perturb,
        *states.ADDERS,
        _add_cache,
    ):
        add(sub)
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    # A leading space keeps argparse from taking -0.2+1i or -i*pi for an option.
    words = [f" {word}" if _NEGATIVE_NUMBER.match(word) else word for word in arguments]
    parser = build_parser()
    options, extra = parser.parse_known_args(words or ["--help"])
    if extra:  # argparse leaves over any particles that follow an option
        if not hasattr(options, "particles") or any(word.startswith("-") for word in extra):
            parser.error(f"unrecognized arguments: {' '.join(extra)}")
        options.particles = [*options.particles, *extra]
    if options.output == Path("-"):
        options.output = None
    if options.bare and options.output is not None and options.output.suffix.lower() == ".pdf":
        raise InputError("a PDF is a whole document; it does not go with --bare")
    options.format = choose_format(options.format, options.output, options.formats)
    return options
