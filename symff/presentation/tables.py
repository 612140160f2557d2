"""Tables as text, LaTeX, HTML and CSV."""

import csv
import html
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from math import ceil

from symff.io.escaping import escape_latex, latex_decimal
from symff.presentation.printing import latex_width

ROWS_PER_PAGE = 28  # even if every row holds a fraction
PAGE_WIDTH = 88  # in digits, with a margin for wide letters
COLUMN_GAP = 2.5
NARROW = 24  # no column is squeezed below this


@dataclass(frozen=True)
class Cell:
    text: str
    latex: str = ""  # if not just the escaped text
    number: float | complex | None = None


def numeric(value: float | complex, digits: int = 10) -> Cell:
    """A real or complex number, which CSV writes in full."""
    if not isinstance(value, complex):
        text = f"{value + 0.0:.{digits}g}"
        return Cell(text, f"${latex_decimal(text)}$", float(value))
    text = f"{value.real + 0.0:.{digits}g}"
    if value.imag:
        text = f"{text}{value.imag:+.{digits}g}i" if value.real else f"{value.imag:.{digits}g}i"
    return Cell(text, f"${latex_decimal(text)}$", complex(value))


def measured(value: float | complex, error: float) -> Cell:
    """Write a value with no more digits than its error justifies."""
    digits = 12
    while digits > 1 and error > abs(value) * 10.0 ** (1 - digits):
        digits -= 1
    return numeric(value, digits)


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[Cell | str]
    rows: Sequence[Sequence[Cell | str]]
    note: str = ""

    def cells(self) -> list[list[Cell]]:
        return [
            [Cell(c) if isinstance(c, str) else c for c in r] for r in (self.header, *self.rows)
        ]

    def thinned(self, most: int) -> "Table":
        every = -(-len(self.rows) // most)
        if every <= 1:
            return self
        return replace(self, rows=self.rows[::every], note=f"One row in {every}. {self.note}")

    def beside(self, other: "Table") -> "Table":
        rows = [
            [*(left or [""] * len(self.header)), *(right or [""] * len(other.header))]
            for left, right in zip_longest(self.rows, other.rows)
        ]
        added = [f"{name} (2)" if name in self.header else name for name in other.header]
        return replace(self, header=[*self.header, *added], rows=rows)

    def text(self) -> str:
        cells = self.cells()
        widths = [max(len(cell.text) for cell in column) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, (c.text for c in row), widths)).rstrip() for row in cells]
        lines.insert(1, "  ".join("─" * min(width, 60) for width in widths))
        return "\n".join(filter(None, [self.title, *lines, self.note]))

    def latex(self) -> str:
        """It needs the longtable package. No line is wider than the page."""
        heading = rf"\par\medskip\textbf{{{escape_latex(self.title)}}}\par\nopagebreak\smallskip"
        notes = [escape_latex(line) + r"\par" for line in self.note.splitlines()]
        columns = [list(column) for column in zip(*self.cells(), strict=True)]
        return "\n".join([heading, *map(_tabular, _groups(columns)), *notes])

    def html(self) -> str:
        rows = [
            "".join(f'<{tag} style="text-align:left">{html.escape(c.text)}</{tag}>' for c in row)
            for k, row in enumerate(self.cells())
            for tag in ["td" if k else "th"]
        ]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        note = "".join(
            f"<p><small>{html.escape(line)}</small></p>" for line in self.note.splitlines()
        )
        return f"<p><b>{html.escape(self.title)}</b></p><table>{body}</table>{note}"

    def csv(self) -> str:
        """Numbers are bare and in full; text is quoted, and can never be read as a formula."""
        output = io.StringIO()
        writer = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        columns = [
            part for column in zip(*self.cells(), strict=True) for part in _real_columns(column)
        ]
        writer.writerows(zip(*columns, strict=True))
        return output.getvalue()


def _real_columns(column: Sequence[Cell]) -> list[list[str | float]]:
    """A column of complex numbers becomes two."""
    real = [_inert(cell.text) if cell.number is None else cell.number.real for cell in column]
    if not any(isinstance(cell.number, complex) for cell in column):
        return [real]
    imaginary = ["" if cell.number is None else cell.number.imag for cell in column[1:]]
    return [real, [f"{real[0]}, imaginary part", *imaginary]]


def _inert(text: str) -> str:
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text


def _width(column: Sequence[Cell]) -> float:
    return max(latex_width(c.latex.strip("$")) if c.latex else len(c.text) for c in column)


def _groups(columns: list[list[Cell]]) -> list[list[list[Cell]]]:
    """Too many columns go into several tables, each of which repeats the first."""
    groups = [columns[:2]]
    for column in columns[2:]:
        narrowest = [min(_width(c), NARROW) + COLUMN_GAP for c in [*groups[-1], column]]
        if sum(narrowest) > PAGE_WIDTH:
            groups.append([columns[0]])
        groups[-1].append(column)
    return groups


def _tabular(columns: list[list[Cell]]) -> str:
    """Where the columns are too wide, the widest become paragraphs."""
    widths = [_width(column) for column in columns]
    most = max(widths)
    while most > NARROW and sum(min(w, most) + COLUMN_GAP for w in widths) > PAGE_WIDTH:
        most -= 1
    share = most / PAGE_WIDTH
    layout = "".join("l" if w <= most else rf"p{{{share:.2f}\linewidth}}" for w in widths)
    lines, height = [], 0
    for row in zip(*columns, strict=True):
        cells = [cell.latex or escape_latex(cell.text) for cell in row]
        for k, width in enumerate(widths):
            if width > most:
                cells[k] = r"\raggedright " + cells[k].replace(r"\,", r"\,\allowbreak ")
        lines.append(" & ".join(cells) + r" \tabularnewline")
        height += max(ceil(_width([cell]) / max(most, 1)) for cell in row)
    # A longtable needs two runs of LaTeX to line up, so only a long table gets one.
    is_long = height > ROWS_PER_PAGE
    name = "longtable" if is_long else "tabular"
    return "\n".join(
        [
            r"{\renewcommand{\arraystretch}{1.25}",
            rf"\begin{{{name}}}{'[l]' if is_long else ''}{{{layout}}}",
            rf"\hline {lines[0]} \hline" + (r"\endhead" if is_long else ""),
            *lines[1:],
            rf"\hline\end{{{name}}}}}\par\smallskip",
        ]
    )
