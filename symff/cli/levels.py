"""The report of the command `levels`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np

import symff
from symff.api.box import NEGLECTED
from symff.api.drawing import drawn
from symff.cli.reports import JsonForm, Report
from symff.errors import InputError
from symff.presentation.tables import Table, numeric
from symff.runtime.warn import warn

Row = dict[str, str | float | None]
_LEVEL_COLUMNS = ("L", "state", "energy", "density")
_ELEMENT_COLUMNS = ("L", "bra", "ket", "modulus")


class LevelsReport(Report):
    """The levels of boxes of several lengths, and any elements between them."""

    def __init__(
        self, spectra: list[list[symff.BoxState]], name: str, operator: symff.Operator | None
    ) -> None:
        self._title = f"Levels of {name} in a box"
        self._states = [state for levels in spectra for state in levels]
        data = {"levels": [_level_row(state) for state in self._states]}
        tables = [_table(self._title, _LEVEL_COLUMNS, data["levels"])]
        if operator is not None:
            refusals: list[InputError] = []
            data["elements"] = [
                _element_row(operator, bra, ket, refusals)
                for levels in spectra
                for bra, ket in combinations_with_replacement(levels, 2)
            ]
            if refusals and len(refusals) == len(data["elements"]):
                raise refusals[0]
            for reason in dict.fromkeys(map(str, refusals)):
                warn(f"some elements are left blank: {reason}")
            title = f"Elements of {operator.name}"
            tables.append(_table(title, _ELEMENT_COLUMNS, data["elements"]))
        super().__init__(tables, json=JsonForm("levels", {"title": self._title, **data}))

    def plot(self, path: Path) -> None:
        """Each level's energy against the length."""
        from symff.presentation.plots import plain, plain_lines

        points = defaultdict(list)
        for state in self._states:
            points[state.particles, state.quantum_numbers].append((state.box.L, state.energy))
        if not points:
            raise InputError("there is no level to plot; raise --up-to")
        lines = []
        for (particles, _), line in points.items():
            lengths, energies = np.transpose(line)
            lines.append((plain(" ".join(particles) or "vacuum"), lengths, energies))
        labels = ("length $mL$", "energy $E/m$")
        drawn(self._title, lambda axes: plain_lines(axes, lines, labels), path, None)


def _level_row(state: symff.BoxState) -> Row:
    values: list[str | float] = [state.box.L, str(state), state.energy, state.density]
    return dict(zip(_LEVEL_COLUMNS, values, strict=True))


def _element_row(
    operator: symff.Operator, bra: symff.BoxState, ket: symff.BoxState, refusals: list[InputError]
) -> Row:
    """An element that does not exist is None, and its reason joins `refusals`."""
    try:
        modulus = abs(bra.box.matrix_element(operator, bra, ket))
    except InputError as error:
        refusals.append(error)
        modulus = None
    values: list[str | float | None] = [bra.box.L, str(bra), str(ket), modulus]
    return dict(zip(_ELEMENT_COLUMNS, values, strict=True))


def _table(title: str, columns: Sequence[str], rows: list[Row]) -> Table:
    cells = [
        [numeric(v) if isinstance(v, int | float) else v or "" for v in row.values()]
        for row in rows
    ]
    return Table(title, columns, cells, NEGLECTED)
