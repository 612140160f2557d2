"""The report of the command `levels`."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np

import symff
from symff.api.box import corrections_of
from symff.api.drawing import drawn
from symff.cli.reports import JsonForm, Report
from symff.errors import InputError
from symff.observables.wrapping import Shift
from symff.presentation.tables import Table, numeric
from symff.runtime.warn import warn

Row = dict[str, str | float | None]
_LEVEL_COLUMNS = ("L", "state", "energy", "density", "correction", "error")
_ELEMENT_COLUMNS = ("L", "bra", "ket", "modulus", "error")
NOTE = "The gap is energy + correction ± error. A blank error is that of a series that diverges."


class LevelsReport(Report):
    """The levels of boxes of several lengths, and any elements between them."""

    def __init__(
        self, spectra: list[list[symff.BoxState]], name: str, operator: symff.Operator | None
    ) -> None:
        self._title = f"Levels of {name} in a box"
        states = [state for levels in spectra for state in levels]
        self._levels = list(zip(states, corrections_of(states), strict=True))
        data = {"levels": [_level_row(*level) for level in self._levels]}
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
        """Each level's gap against the length, with its error as a band."""
        from symff.presentation.plots import levels, plain

        points = defaultdict(list)
        for s, shift in self._levels:
            point = s.box.L, s.energy, shift.correction, shift.error
            points[s.particles, s.quantum_numbers].append(point)
        if not points:
            raise InputError("there is no level to plot; raise --up-to")
        lines = [
            (plain(" ".join(key[0]) or "vacuum"), np.transpose(sorted(line)))
            for key, line in points.items()
        ]
        drawn(self._title, lambda axes: levels(axes, lines), path, None)


def _finite(value: float | None) -> float | None:
    return value if value is not None and np.isfinite(value) else None


def _level_row(state: symff.BoxState, shift: Shift) -> Row:
    values: list[str | float | None] = [state.box.L, str(state), state.energy, state.density]
    values += [shift.correction, _finite(shift.error)]
    return dict(zip(_LEVEL_COLUMNS, values, strict=True))


def _element_row(
    operator: symff.Operator, bra: symff.BoxState, ket: symff.BoxState, refusals: list[InputError]
) -> Row:
    """An element that does not exist is None, and its reason joins `refusals`."""
    try:
        element = bra.box.matrix_element(operator, bra, ket)
        sizes = [abs(element), _finite(element.error)]
    except InputError as error:
        refusals.append(error)
        sizes = [None, None]
    values: list[str | float | None] = [bra.box.L, str(bra), str(ket), *sizes]
    return dict(zip(_ELEMENT_COLUMNS, values, strict=True))


def _table(title: str, columns: Sequence[str], rows: list[Row]) -> Table:
    cells = [
        [
            numeric(v, 2 if key == "error" else 10) if isinstance(v, int | float) else v or ""
            for key, v in row.items()
        ]
        for row in rows
    ]
    return Table(title, columns, cells, NOTE if columns is _LEVEL_COLUMNS else "")
