"""The options that several commands share."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from symff.cli.shared import Output

SERIES_FORMATS = ("text", "latex", "csv", "json")
MODEL_HELP = "a name from `symff models`, or a .toml model file"


def add_command(
    subparsers: Any,
    run: Callable[[argparse.Namespace], Output],
    name: str,
    summary: str,
    formats: Sequence[str],
    *examples: str,
) -> argparse.ArgumentParser:
    """A command with the options that all have. `examples` are what follows its name."""
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="examples:\n" + "\n".join(f"  symff {name} {line}".rstrip() for line in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run, formats=formats, plot=None, model="", bare=False)
    parser.set_defaults(workers=None, scheduler=None, no_cache=False)
    if name not in ("models", "cache"):
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="a symbol of the model or the operator, as in B=0.37 or k=2",
        )
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write here, not to the screen; a .pdf is typeset",
    )
    output.add_argument(
        "--format", choices=formats, help="by default from the name of FILE, else text"
    )
    if "latex" in formats:
        output.add_argument(
            "--bare", action="store_true", help="a fragment to paste: no preamble, no definitions"
        )
    return parser


def add_running(parser: argparse.ArgumentParser) -> None:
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


def add_state(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help=f"{MODEL_HELP}; or a saved .json result alone"
    )
    parser.add_argument("operator", metavar="OPERATOR", nargs="?", help="for example Theta")
    parser.add_argument(
        "particles", metavar="PARTICLE", nargs="*", help="none gives the vacuum value"
    )
    add_running(parser)


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)


def add_operator(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument(
        "operator", metavar="OPERATOR", nargs="?", default="Theta", help="default: Theta"
    )


def add_series(
    parser: argparse.ArgumentParser,
    *,
    mixed: bool = True,
    is_estimated: bool = True,
    up_to: float | None = 5,
) -> None:
    """The options of a sum over states. With no `up_to`, the sum chooses how far to go."""
    usual = up_to or "5, or as far as is quick"
    depth = parser.add_mutually_exclusive_group()
    if is_estimated:
        depth.add_argument(
            "--accuracy", type=float, metavar="A", help="sum until the share left out is below this"
        )
    depth.add_argument(
        "--up-to",
        type=float,
        default=up_to,
        metavar="M",
        help=f"the highest threshold, in lightest masses (default: {usual})",
    )
    if mixed:
        parser.add_argument(
            "--other", metavar="OPERATOR", help="the second operator of a mixed correlator"
        )
    parser.add_argument(
        "--tolerance", type=float, metavar="T", help="the relative error wanted of each term"
    )
    add_plot(parser)
    add_running(parser)


def add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="also draw a .pdf, .png, .svg or .eps"
    )


def add_rapidities(parser: argparse.ArgumentParser, default: list[str] | None) -> None:
    parser.add_argument(
        "--at", nargs="*", default=default, metavar="θ", help="one rapidity for each particle"
    )
    parser.add_argument("--digits", type=int, default=15, metavar="D", help="default: 15")


def add_points(parser: argparse.ArgumentParser, flag: str, what: str, default: str) -> None:
    """The options that `grid` reads: listed values, or a range."""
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
    parser.add_argument("--log", action="store_true", help="space the grid evenly in the logarithm")


def add_copies(parser: Any) -> None:
    parser.add_argument(
        "--copies", nargs="+", type=int, metavar="J", help="for a twist field: each particle's copy"
    )


def add_conformal(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--conformal", action="store_true", help="give the operators the conformal normalisation"
    )
