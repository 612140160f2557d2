"""The commands for elements between states, a box, a temperature and a quench."""

from argparse import Namespace
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

import symff
from symff.api.box import NEGLECTED
from symff.api.drawing import drawn
from symff.cli.options import (
    MODEL_HELP,
    SERIES_FORMATS,
    add_command,
    add_operator,
    add_plot,
    add_points,
    add_rapidities,
    add_running,
    add_series,
)
from symff.cli.reports import Report
from symff.cli.shared import Output, grid, labels_in, model_of, render, value_output
from symff.errors import InputError, LimitError
from symff.presentation.tables import Cell, Table, numeric

MAX_LENGTHS = 1_000


def element(options: Namespace) -> Output:
    operator = model_of(options).operator(options.operator)
    result = operator.matrix_element(labels_in(options.bra), labels_in(options.ket))
    if options.at is None:
        return Output(render(result, options))
    return value_output(result, operator, options, {"bra": result.bra, "ket": result.ket})


def diagonal(options: Namespace) -> Output:
    operator = model_of(options).operator(options.operator)
    result = (operator.symmetric if options.symmetric else operator.connected)(
        *labels_in(options.particles)
    )
    if options.at is None:
        return Output(render(result, options))
    return value_output(
        result, operator, options, {"kind": result.kind, "particles": result.particles}
    )


class _Levels(Report):
    """The levels of boxes of several lengths, and any elements between them."""

    def __init__(
        self, spectra: list[list[symff.BoxState]], name: str, operator: symff.Operator | None
    ) -> None:
        self._title = f"Levels of {name} in a box"
        self._states = [s for levels in spectra for s in levels]
        header = ["L", "state", "energy", "density"]
        rows: list[list[Any]] = [[s.box.L, str(s), s.energy, s.density] for s in self._states]
        parts = {"levels": (self._title, header, rows)}
        if operator is not None:
            pairs = [
                (bra, ket)
                for levels in spectra
                for k, bra in enumerate(levels)
                for ket in levels[k:]
            ]
            elements = [
                [a.box.L, str(a), str(b), abs(a.box.matrix_element(operator, a, b))]
                for a, b in pairs
            ]
            parts["elements"] = (
                f"Elements of {operator.name}",
                ["L", "bra", "ket", "modulus"],
                elements,
            )
        tables = [
            Table(title, names, [list(map(_cell, row)) for row in rows], NEGLECTED)
            for title, names, rows in parts.values()
        ]
        data = {
            key: [dict(zip(names, row, strict=True)) for row in rows]
            for key, (_, names, rows) in parts.items()
        }
        super().__init__(
            tables, data={"format": "symff levels", "version": 1, "title": self._title, **data}
        )

    def plot(self, path: Path) -> None:
        from symff.presentation.plots import plain, plain_lines

        points = defaultdict(list)
        for state in self._states:
            points[state.particles, state.quantum_numbers].append((state.box.L, state.energy))
        lines = [
            (plain(" ".join(labels) or "vacuum"), np.array(line)[:, 0], np.array(line)[:, 1])
            for (labels, _), line in points.items()
        ]
        if not lines:
            raise InputError("there is no level to plot; raise --up-to")
        drawn(
            self._title,
            lambda axes: plain_lines(axes, lines, ("length $mL$", "energy $E/m$")),
            path,
            None,
        )


def _cell(value: Any) -> Cell | str:
    return value if isinstance(value, str) else numeric(value)


def levels(options: Namespace) -> Output:
    model, lengths = model_of(options), grid(options, 15, 40, 51 if options.plot else 6)
    if len(lengths) > MAX_LENGTHS:
        raise LimitError(f"there may be at most {MAX_LENGTHS:,} lengths")
    operator = options.elements and model.operator(options.elements)
    charge = None if options.charge is None else labels_in(options.charge)
    boxes = [symff.finite_volume(model, length) for length in lengths]
    report = _Levels(
        [box.levels(options.up_to, momentum=options.momentum, charge=charge) for box in boxes],
        model.name,
        operator,
    )
    return Output(render(report, options), report)


def tba(options: Namespace) -> Output:
    options.log |= options.range is None
    result = symff.tba(
        model_of(options),
        grid(options, 1e-3, 10, 61 if options.plot else 9, may_be_logarithmic=True),
    )
    return Output(render(result, options), result)


def thermal(options: Namespace) -> Output:
    operator = model_of(options).operator(options.operator)
    radii = grid(options, 2, 8, 25 if options.plot else 7)
    series = symff.thermal_value(operator, radii, options.up_to, tolerance=options.tolerance)
    return Output(render(series, options), series)


def quench(options: Namespace) -> Output:
    model = model_of(options)
    times = grid(options, 0, 40, 801 if options.plot or options.output else 21)
    operators = model.operator(options.operator), model.operator(options.perturbation)
    series = symff.quench(*operators, times, options.up_to, tolerance=options.tolerance)
    return Output(render(series, options), series)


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


def _add_levels(sub: Any) -> None:
    examples = (
        "E7 --range 15 40 --up-to 2.6 --plot levels.pdf",
        "E7 --L 20 --up-to 2.2 --charge --elements epsilon",
    )
    parser = add_command(
        sub, levels, "levels", "list the levels in a finite volume", SERIES_FORMATS, *examples
    )
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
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
        "--elements", metavar="OPERATOR", help="add its elements between the levels"
    )
    add_plot(parser)
    add_running(parser)


def _add_tba(sub: Any) -> None:
    examples = "lee-yang --R 0.1 1 5", "potts --plot c.pdf"
    parser = add_command(
        sub, tba, "tba", "solve the thermodynamic Bethe ansatz", SERIES_FORMATS, *examples
    )
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    add_points(parser, "--R", "lengths", "0.001 to 10")
    add_plot(parser)
    add_running(parser)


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
    add_series(parser, mixed=False)
    parser.set_defaults(up_to=None)


def _add_quench(sub: Any) -> None:
    parser = add_command(
        sub,
        quench,
        "quench",
        "sum the response to a small quench",
        SERIES_FORMATS,
        "E7 mu epsilon --up-to 2.9 --plot response.pdf",
    )
    parser.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    parser.add_argument("operator", metavar="OPERATOR", help="the one that is measured")
    parser.add_argument("perturbation", metavar="PERTURBATION", help="the one that is switched on")
    add_points(parser, "--t", "times", "0 to 40")
    add_series(parser, mixed=False)


ADDERS = (_add_element, _add_diagonal, _add_levels, _add_tba, _add_thermal, _add_quench)
