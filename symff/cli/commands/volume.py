"""The commands for a box and a temperature: `levels`, `tba` and `thermal`."""

from argparse import Namespace
from typing import Any

import symff
from symff.api.box import levels_of
from symff.cli.levels import LevelsReport
from symff.cli.options import (
    SERIES_FORMATS,
    add_command,
    add_model,
    add_operator,
    add_plot,
    add_points,
    add_running,
    add_series,
)
from symff.cli.shared import (
    Output,
    by_particle,
    depth_of,
    grid,
    labels_in,
    model_of,
    operators_of,
    render,
)
from symff.errors import LimitError

MAX_LENGTHS = 1_000


def levels(options: Namespace) -> Output:
    model, operator = operators_of(options, options.elements)
    lengths = grid(options, 15, 40, 51 if options.plot else 6)
    if len(lengths) > MAX_LENGTHS:
        raise LimitError(f"there may be at most {MAX_LENGTHS:,} lengths")
    charge = None if options.charge is None else labels_in(options.charge)
    twist = by_particle("--twist", options.twist)
    boxes = [symff.finite_volume(model, length, twist=twist) for length in lengths]
    spectra = levels_of(boxes, options.up_to, options.momentum, charge)
    report = LevelsReport(spectra, model.name, operator)
    return Output(render(report, options), report)


def _add_levels(sub: Any) -> None:
    examples = (
        "E7 --range 18 40 --up-to 2.6 --plot levels.pdf",
        "E7 --L 20 --up-to 2.2 --charge --elements epsilon",
    )
    parser = add_command(
        sub, levels, "levels", "list the levels in a finite volume", SERIES_FORMATS, *examples
    )
    add_model(parser)
    add_points(parser, "--L", "lengths", "15 to 40")
    parser.add_argument(
        "--up-to", type=float, default=3, metavar="E", help="the highest energy (default: 3)"
    )
    parser.add_argument("--momentum", type=int, default=0, metavar="N", help="in units of 2π/L")
    parser.add_argument(
        "--charge",
        nargs="*",
        metavar="PARTICLE",
        help="a state with the charge wanted; alone, the vacuum",
    )
    parser.add_argument(
        "--twist", nargs="+", default=[], metavar="PARTICLE=PHASE", help="in turns, as in 1=1/2"
    )
    parser.add_argument(
        "--elements", metavar="OPERATOR", help="add its elements between the levels"
    )
    add_plot(parser)
    add_running(parser)


def tba(options: Namespace) -> Output:
    model = model_of(options)
    if options.range is None:  # the usual range spans four decades
        options.log = True
    radii = grid(options, 1e-3, 10, 61 if options.plot else 9, may_be_logarithmic=True)
    result = symff.tba(model, radii, chemical_potentials=by_particle("--mu", options.mu))
    return Output(render(result, options), result)


def _add_tba(sub: Any) -> None:
    examples = "lee-yang --R 0.1 1 5", "potts --plot c.pdf"
    parser = add_command(
        sub, tba, "tba", "solve the thermodynamic Bethe ansatz", SERIES_FORMATS, *examples
    )
    add_model(parser)
    add_points(parser, "--R", "lengths", "0.001 to 10")
    parser.add_argument(
        "--mu", nargs="+", default=[], metavar="PARTICLE=VALUE", help="chemical potentials"
    )
    add_plot(parser)
    add_running(parser)


def thermal(options: Namespace) -> Output:
    _, operator = operators_of(options, options.operator)
    radii = grid(options, 2, 8, 25 if options.plot else 7)
    series = symff.thermal_value(operator, radii, **depth_of(options))
    return Output(render(series, options), series)


def _add_thermal(sub: Any) -> None:
    parser = add_command(
        sub,
        thermal,
        "thermal",
        "sum an expectation value at a temperature",
        SERIES_FORMATS,
        "E7 epsilon --R 3 5 --up-to 2.5",
    )
    add_operator(parser)
    add_points(parser, "--R", "inverse temperatures", "2 to 8")
    add_series(parser, mixed=False, up_to=None)


ADDERS = (_add_levels, _add_tba, _add_thermal)
