"""The commands and their options."""

import argparse
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from symff.cli import commands
from symff.version import __version__

_SUFFIXES = {"tex": "latex", "txt": "text", "wl": "mathematica", "m": "mathematica"}
_SERIES_FORMATS = ("text", "latex", "csv", "json")
_NEGATIVE_NUMBER = re.compile(r"-([0-9.(πijI]|pi|sqrt|log|exp|sin|cos|tan|nan)")
_MODEL_HELP = "a name from `symff models`, or a .toml model file"


def _command(
    subparsers: Any,
    run: Callable[[argparse.Namespace], commands.Output],
    name: str,
    summary: str,
    formats: Sequence[str],
    *examples: str,
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="examples:\n" + "\n".join(f"  symff {name} {line}".rstrip() for line in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run, formats=formats, plot=None, model="")
    parser.set_defaults(workers=None, scheduler=None, no_cache=False)
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write here, not to the screen"
    )
    output.add_argument(
        "--format", choices=formats, help="by default from the name of FILE, else text"
    )
    return parser


def _running(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running")
    group.add_argument(
        "--workers", type=int, metavar="N", help="local processes; by default one per core"
    )
    group.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address"
    )
    group.add_argument(
        "--no-cache", action="store_true", help="neither read nor write the disk cache"
    )


def _state(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help=f"{_MODEL_HELP}; or a saved .json result alone"
    )
    parser.add_argument("operator", metavar="OPERATOR", nargs="?", help="for example Theta")
    parser.add_argument(
        "particles", metavar="PARTICLE", nargs="*", help="none gives the vacuum value"
    )
    _running(parser)


def _operator(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
    parser.add_argument(
        "operator", metavar="OPERATOR", nargs="?", default="Theta", help="default: Theta"
    )


def _series(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--up-to",
        type=float,
        default=5,
        metavar="M",
        help="the highest threshold, in lightest masses (default: 5)",
    )
    parser.add_argument(
        "--other", metavar="OPERATOR", help="the second operator of a mixed correlator"
    )
    parser.add_argument(
        "--tolerance", type=float, metavar="T", help="the relative error wanted of each term"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw a .pdf, .png, .svg or .eps"
    )
    _running(parser)


def _points(parser: argparse.ArgumentParser, flag: str, what: str, default: str) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        flag, "--at", dest="at", nargs="+", type=float, metavar="X", help=f"these {what}"
    )
    choice.add_argument(
        "--range",
        nargs=2,
        type=float,
        metavar=("FROM", "TO"),
        help=f"a grid of {what} (default: {default})",
    )
    parser.add_argument("--points", type=int, metavar="N", help="the size of the grid")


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

    _command(
        sub,
        commands.models,
        "models",
        "list the models and their operators",
        ("text", "latex", "csv"),
        "",
    )

    show = _command(
        sub,
        commands.show,
        "show",
        "print the masses, charges and S-matrix of a model",
        ("text", "latex", "toml"),
        "E7",
        "potts --couplings",
        "lee-yang --format toml -o my_model.toml",
    )
    show.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
    show.add_argument("--couplings", action="store_true", help="add the three-point couplings Γ")

    space = _command(
        sub,
        commands.operators,
        "operators",
        "find the scaling operators of a sector by clustering",
        ("text", "latex", "csv"),
        "'M(2,7)'",
        "E7 --semi-local 1 3 6",
        "D8 --charge s",
    )
    space.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
    for flag, meaning in (
        ("--charge", "a state with the charge of the sector"),
        ("--semi-local", "the particles that change sign round the operators"),
    ):
        space.add_argument(flag, nargs="+", default=[], metavar="PARTICLE", help=meaning)

    derive = _command(
        sub,
        commands.derive,
        "derive",
        "derive an exact form factor",
        ("text", "latex", "sympy", "mathematica", "json"),
        "E7 Theta 1 1 1 1",
        "E6 Theta l lb L -o result.tex",
        "E7 Theta 2 4 --cosh",
        "E7 Theta 1 1 2 --steps",
    )
    _state(derive)
    view = derive.add_mutually_exclusive_group()
    view.add_argument(
        "--steps", action="store_true", help="show the ansatz, the equations and the kernel"
    )
    view.add_argument(
        "--cosh", action="store_true", help="tabulate two or three particles as the paper does"
    )

    evaluate = _command(
        sub,
        commands.evaluate,
        "eval",
        "evaluate a form factor to any number of digits",
        ("text", "json"),
        "E7 Theta 1 1 2 --at 0.3 -0.2 0.2+1.5i",
        'E7 Theta 1 1 --at "i*pi" 0 --digits 50',
        "E8 epsilon 1",
    )
    _state(evaluate)
    evaluate.add_argument(
        "--at", nargs="*", default=[], metavar="θ", help="one rapidity for each particle"
    )
    evaluate.add_argument("--digits", type=int, default=15, metavar="D", help="default: 15")

    sumrule = _command(
        sub,
        commands.sumrule,
        "sumrule",
        "sum the c-theorem, the bulk energy, a weight Δ or a moment",
        _SERIES_FORMATS,
        "E7 c",
        "E6 U --up-to 4 --format latex",
        "E8 delta epsilon --up-to 4 --plot delta.pdf",
        "E7 moment sigma --power 2 --up-to 3",
    )
    sumrule.add_argument("model", metavar="MODEL", help=_MODEL_HELP)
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
    _series(sumrule)

    correlator = _command(
        sub,
        commands.correlator,
        "correlator",
        "sum a connected two-point function",
        _SERIES_FORMATS,
        "E7 Theta --r 0.1 0.5 2",
        "E8 sigma --other epsilon --up-to 4 --range 0.1 3 --plot g.pdf",
        "E7 Theta --coupling 0.01 --r 5 --up-to 4",
    )
    _operator(correlator)
    _points(correlator, "--r", "distances", "0.1 to 3")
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
    _series(correlator)

    spectrum = _command(
        sub,
        commands.spectrum,
        "spectrum",
        "sum the dynamical structure factor S(ω, q)",
        _SERIES_FORMATS,
        "E8 sigma --up-to 4 --plot spectrum.pdf -o spectrum.csv",
        "E8 sigma --mass 1.2 --lorentzian 0.05 --up-to 3 --range 0.5 3.6",
    )
    _operator(spectrum)
    _points(spectrum, "--omega", "frequencies", "half a mass to the highest threshold")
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
    _series(spectrum)

    perturb = _command(
        sub,
        commands.perturb,
        "perturb",
        "give mass shifts and decay widths at first order",
        _SERIES_FORMATS,
        "E8 epsilon 1 4 5",
        "E8 epsilon 1 2 --exact",
    )
    _operator(perturb)
    perturb.add_argument("particles", metavar="PARTICLE", nargs="*", help="by default all")
    perturb.add_argument(
        "--exact", action="store_true", help="add the closed forms of the mass shifts"
    )
    _running(perturb)

    cache = _command(
        sub, commands.cache, "cache", "show or clear the disk cache", ("text",), "", "clear"
    )
    cache.add_argument("action", nargs="?", choices=("show", "clear"), default="show")
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    # A leading space keeps argparse from taking -0.2+1i or -i*pi for an option.
    words = [f" {word}" if _NEGATIVE_NUMBER.match(word) else word for word in arguments]
    options = build_parser().parse_args(words or ["--help"])
    if options.format is None:
        suffix = options.output.suffix.lower().lstrip(".") if options.output else ""
        guess = _SUFFIXES.get(suffix, suffix)
        options.format = guess if guess in options.formats else "text"
    return options
