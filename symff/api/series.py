"""The results of spectral sums."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.api.display import Tabulated
from symff.api.drawing import drawn
from symff.api.labelled import ByLabel
from symff.io.reports import json_report
from symff.presentation.names import Names
from symff.presentation.tables import Cell, Table, measured, numeric

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ERROR_NOTE = "Errors are those of the integration; they do not cover the channels left out."
OMITTED_NOTE = (
    "Errors are those of the integration; the channels left out are estimated as omitted."
)
DISPLAYED_ROWS = 24


@dataclass(frozen=True)
class Term:
    """A term is what one channel contributes. `error` is that of its integration."""

    value: Any
    error: Any
    threshold: float


@dataclass(frozen=True)
class Heading:
    """What a printed series says besides its numbers."""

    title: str
    names: Names
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    axes: tuple[str, str] = ("", "")  # the labels of a plot, for Matplotlib to typeset
    omitted: Any = None


class Series(Tabulated):
    """A series is a sum over channels.

    `terms` maps each state, a tuple of labels, to its `Term`, by increasing threshold. `error` is
    the error of the integration in `total`. `omitted` estimates the channels left out, with their
    sign; it is None if the terms are too few or do not fall, and NaN at single points of that kind.
    `exact` is the value of the whole infinite sum, or None where that is unknown. Values are
    floats, or complex where the integrand is. `warnings` repeats those that the sum gave.

    >>> import symff
    >>> series = symff.c_theorem(symff.model("E7"), up_to=3)
    >>> round(series.terms["2"].value, 4), series.exact
    (0.6451, Fraction(7, 10))
    """

    def __init__(
        self, heading: Heading, terms: dict[tuple[int, ...], Term], exact: Any = None
    ) -> None:
        title, names = heading.title, heading.names
        self._names, self._axis_labels = names, heading.axes
        self._notes, self.warnings = heading.notes, heading.warnings
        self._title = title
        self._states = [names.state(state) for state in terms]
        self.terms = ByLabel((tuple(names.labels[a] for a in s), term) for s, term in terms.items())
        self.exact, omitted = exact, heading.omitted
        self.omitted: Any = omitted if omitted is None or np.ndim(omitted) else omitted.item()
        self.total: Any = sum(term.value for term in terms.values())
        self.error: Any = sum(term.error for term in terms.values())

    def _note(self, first: str = "") -> str:
        first += ERROR_NOTE if self.omitted is None else OMITTED_NOTE
        return "\n".join([first, *self._notes, *(f"Warning: {text}." for text in self.warnings)])

    def _header(self) -> list[str]:
        return ["state", "threshold", "term", "error", "running sum"]

    def _rows(self) -> list[list[Cell | str]]:
        rows: list[list[Cell | str]] = []
        total = error = 0.0
        for state, term in zip(self._states, self.terms.values(), strict=True):
            total, error = total + term.value, error + term.error
            value = measured(term.value, term.error)
            running = measured(total, error)
            rows.append([state, numeric(term.threshold, 6), value, numeric(term.error, 1), running])
        return rows

    def _tables(self) -> list[Table]:
        rows = self._rows()
        rows.append(["total", "", "", numeric(self.error, 1), measured(self.total, self.error)])
        if self.omitted is not None:
            rows.append(["omitted", "", numeric(self.omitted, 2), "", ""])
        if self.exact is not None:
            rows.append(["exact", "", "", "", numeric(float(self.exact), 12)])
        return [Table(self._title, self._header(), rows, self._note())]

    def _csv_table(self) -> Table:
        """The last row has the estimate of what is left out, in a column of its own."""
        rows = [[*row, ""] for row in self._rows()]
        rows[-1][-1] = "" if self.omitted is None else numeric(self.omitted)
        return Table("", [*self._header(), "omitted"], rows)

    def csv(self) -> str:
        """Return the table as CSV, with numbers in full. A function has a column per channel."""
        return self._csv_table().csv()

    def _extra_json(self) -> dict[str, Any]:
        return {}

    def json(self) -> str:
        """Return every number of the series as JSON."""
        terms = [
            {"state": state, "threshold": term.threshold, "value": term.value, "error": term.error}
            for state, term in self.terms.items()
        ]
        content = {
            "title": self._title,
            **self._extra_json(),
            "total": self.total,
            "error": self.error,
            "omitted": self.omitted,
            "exact": None if self.exact is None else float(self.exact),
            "terms": terms,
            "notes": self._notes,
            "warnings": self.warnings,
        }
        return json_report("series", content)

    def _draw(self, axes: Any) -> None:
        from symff.presentation import plots

        values, errors = np.array([(term.value, term.error) for term in self.terms.values()]).T
        exact = None if self.exact is None else float(self.exact)
        plots.convergence(axes, self._states, values, errors.real, exact, self.omitted)

    def plot(self, path: str | PathLike[str] | None = None, *, ax: Any = None) -> Figure:
        """Draw the series on a new Matplotlib figure, or on the axes `ax`, and return the figure.

        It is also saved if given a path that ends in .pdf, .png, .svg or .eps.
        """
        figure: Figure = drawn(self._title, self._draw, path, ax)
        return figure


class _Sampled(Series):
    """A series whose terms are functions, known at some points."""

    _points: Any
    _axis: str

    def _curves(self) -> list[tuple[Cell, Any]]:
        pairs = zip(self._states, self.terms.values(), strict=True)
        return [(state, np.ravel(term.value)) for state, term in pairs]

    def _columns(self) -> list[tuple[str, Any]]:
        return []

    def _rows(self) -> list[list[Cell | str]]:
        points, totals, errors = map(np.ravel, (self._points, self.total, self.error))
        extra = [np.ravel(values) for _, values in self._columns()]
        return [
            [
                numeric(point),
                measured(total, error),
                numeric(error, 1),
                *(numeric(e[k], 7) for e in extra),
            ]
            for k, (point, total, error) in enumerate(zip(points, totals, errors, strict=True))
        ]

    def _header(self) -> list[str]:
        return [self._axis, "total", "error", *(name for name, _ in self._columns())]

    def _tables(self) -> list[Table]:
        note = self._note(f"{len(self.terms)} channels. ")
        return [self._with_omitted(Table(self._title, self._header(), self._rows(), note))]

    def _with_omitted(self, table: Table) -> Table:
        if self.omitted is None:
            return table
        rows = [["" if np.isnan(value) else numeric(value, 2)] for value in np.ravel(self.omitted)]
        return table.beside(Table("", ["omitted"], rows))

    def _displayed_tables(self) -> list[Table]:
        return [table.thinned(DISPLAYED_ROWS) for table in self._tables()]

    def _csv_table(self) -> Table:
        curves = self._curves()
        rows = [[*row, *(numeric(v[k]) for _, v in curves)] for k, row in enumerate(self._rows())]
        header = [*self._header(), *(state.text for state, _ in curves)]
        return self._with_omitted(Table("", header, rows))

    def _extra_json(self) -> dict[str, Any]:
        return {self._axis: self._points, **dict(self._columns())}


class _Curve(_Sampled):
    def __init__(self, heading: Heading, terms: dict[tuple[int, ...], Term], points: Any) -> None:
        super().__init__(heading, terms)
        self._points = points

    def _draw(self, axes: Any) -> None:
        from symff.presentation import plots

        plots.partial_sums(
            axes, np.ravel(self._points), self._curves(), self._axis_labels, self.omitted
        )


class Correlator(_Curve):
    """This `Series` holds a connected correlator at the distances `r`.

    `disconnected` is ⟨A⟩⟨B⟩, or None where a vacuum value is not finite.
    """

    _axis = "r"

    def __init__(
        self, heading: Heading, terms: dict[tuple[int, ...], Term], r: Any, disconnected: Any
    ) -> None:
        super().__init__(heading, terms, r)
        self.r, self.disconnected = r, disconnected


class Entropy(_Curve):
    """This `Series` holds S_n(r) − S_n(∞) for an interval of length `r`. `slope` is r dS/dr.

    A term is the change that its channel makes to the entropy of the lighter ones.
    """

    _axis = "r"

    def __init__(
        self, heading: Heading, terms: dict[tuple[int, ...], Term], r: Any, slope: Any
    ) -> None:
        super().__init__(heading, terms, r)
        self.r, self.slope = r, slope

    def _columns(self) -> list[tuple[str, Any]]:
        return [("r dS/dr", self.slope)]

    def _draw(self, axes: Any) -> None:
        order = np.argsort(np.ravel(self.r))
        axes.plot(np.ravel(self.r)[order], np.ravel(self.slope)[order], ":", label="$r\\,dS/dr$")
        super()._draw(axes)


class ThermalSeries(_Curve):
    """This `Series` holds a thermal value at the inverse temperatures `R`."""

    _axis = "R"

    @property
    def R(self) -> Any:
        """Give the inverse temperatures."""
        return self._points


class Response(_Curve):
    """This `Series` holds the response to a quench at the times `t`."""

    _axis = "t"

    @property
    def t(self) -> Any:
        """Give the times."""
        return self._points

    def _draw(self, axes: Any) -> None:
        super()._draw(axes)
        axes.set_xscale("linear")


@dataclass(frozen=True)
class Peak:
    """A peak is the term weight × δ(ω − energy) of a structure factor."""

    energy: float
    weight: Any


class Spectrum(_Sampled):
    """This `Series` holds the continuum of S(ω, q) at the frequencies `omega`.

    `peaks` maps each particle to its `Peak`. With broadening, `with_peaks` is the whole line
    shape, `total` plus the broadened peaks; without, it is None.
    """

    _axis = "omega"

    def __init__(
        self,
        heading: Heading,
        terms: dict[tuple[int, ...], Term],
        omega: Any,
        peaks: dict[str, Peak],
        broadened_peaks: Any,
    ) -> None:
        super().__init__(heading, terms)
        self.omega = self._points = omega
        self.total, self.error = self.total + 0 * omega, self.error + 0 * omega
        self.peaks = peaks
        self.with_peaks = None if broadened_peaks is None else self.total + broadened_peaks

    def _columns(self) -> list[tuple[str, Any]]:
        return [] if self.with_peaks is None else [("with_peaks", self.with_peaks)]

    def _peak_rows(self) -> Sequence[tuple[str, float, Any]]:
        return [(label, peak.energy, peak.weight) for label, peak in self.peaks.items()]

    def _peak_table(self) -> Table:
        rows = [
            [Cell(label), numeric(energy), numeric(weight)]
            for label, energy, weight in self._peak_rows()
        ]
        return Table(
            "One-particle peaks: weight × δ(ω − energy)", ["particle", "energy", "weight"], rows
        )

    def _tables(self) -> list[Table]:
        return [self._peak_table(), *super()._tables()] if self.peaks else super()._tables()

    def _csv_table(self) -> Table:
        """The peaks stand in three more columns, so that the file is one rectangle."""
        table = super()._csv_table()
        return table.beside(self._peak_table()) if self.peaks else table

    def _extra_json(self) -> dict[str, Any]:
        keys = ("particle", "energy", "weight")
        peaks = [dict(zip(keys, row, strict=True)) for row in self._peak_rows()]
        return {**super()._extra_json(), "peaks": peaks}

    def _draw(self, axes: Any) -> None:
        from symff.presentation import plots

        whole = None if self.with_peaks is None else np.ravel(self.with_peaks)
        peaks = [
            (self._names.state([self._names.labels.index(label)]), peak.energy, peak.weight)
            for label, peak in self.peaks.items()
        ]
        plots.spectrum(axes, np.ravel(self.omega), self._curves(), peaks, whole, self._axis_labels)
