"""The commands for elements between two states: `element` and `diagonal`."""

from argparse import Namespace
from typing import Any

from symff.cli.options import add_command, add_operator, add_rapidities, add_running
from symff.cli.shared import Output, labels_in, operators_of, render, value_output


def element(options: Namespace) -> Output:
    _, operator = operators_of(options, options.operator)
    result = operator.matrix_element(labels_in(options.bra), labels_in(options.ket))
    if options.at is None:
        return Output(render(result, options))
    return value_output(result, operator, options, {"bra": result.bra, "ket": result.ket})


def _add_element(sub: Any) -> None:
    examples = "E7 Theta --bra 1 --ket 1 2", "E7 sigma --bra 1 --ket 2 --at 0.3 0"
    parser = add_command(
        sub,
        element,
        "element",
        "give an element between two states",
        ("text", "latex", "sympy", "json"),
        *examples,
    )
    add_operator(parser)
    for flag in ("--bra", "--ket"):
        parser.add_argument(
            flag, nargs="+", default=[], metavar="PARTICLE", help="default: the vacuum"
        )
    add_rapidities(parser, None)
    add_running(parser)


def diagonal(options: Namespace) -> Output:
    _, operator = operators_of(options, options.operator)
    particles = labels_in(options.particles)
    result = operator.symmetric(*particles) if options.symmetric else operator.connected(*particles)
    if options.at is None:
        return Output(render(result, options))
    about = {"kind": result.kind, "particles": result.particles}
    return value_output(result, operator, options, about)


def _add_diagonal(sub: Any) -> None:
    examples = "E7 Theta 1 1", "lee-yang Theta 1 1 --symmetric --at 0.5 0.5"
    formats = ("text", "latex", "sympy", "mathematica", "json")
    parser = add_command(
        sub,
        diagonal,
        "diagonal",
        "derive a connected or symmetric diagonal form factor",
        formats,
        *examples,
    )
    add_operator(parser)
    parser.add_argument("particles", metavar="PARTICLE", nargs="*")
    parser.add_argument("--symmetric", action="store_true", help="in place of the connected one")
    add_rapidities(parser, None)
    add_running(parser)


ADDERS = (_add_element, _add_diagonal)
