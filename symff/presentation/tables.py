"""Tables as text, LaTeX, HTML and CSV."""

import csv
import html
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from symff.presentation.printing import escape_latex, latex_decimal

ROWS_PER_PAGE = 38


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
    """With no more digits than the error justifies."""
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
        return replace(self, header=[*self.header, *other.header], rows=rows)

    def text(self) -> str:
        cells = self.cells()
        widths = [max(len(cell.text) for cell in column) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, (c.text for c in row), widths)).rstrip() for row in cells]
        lines.insert(1, "  ".join("─" * min(width, 60) for width in widths))
        return "\n".join(filter(None, [self.title, *lines, self.note]))

    def latex(self) -> str:
        """It needs the longtable package."""
        header, *rows = (
            " & ".join(cell.latex or escape_latex(cell.text) for cell in row) + r" \\"
            for row in self.cells()
        )
        columns = len(self.header)
        small = r"\footnotesize\setlength{\tabcolsep}{3pt}" if columns > 6 else ""
        # A longtable needs two runs of LaTeX to line up, so only a long table gets one.
        long = len(rows) > ROWS_PER_PAGE
        start, end = (r"{longtable}[l]", "{longtable}") if long else (r"{tabular}", "{tabular}")
        return "\n".join(
            [
                rf"\par\medskip\textbf{{{escape_latex(self.title)}}}\par\nopagebreak\smallskip",
                rf"{{{small}\renewcommand{{\arraystretch}}{{1.25}}",
                rf"\begin{start}{{{'l' * columns}}}",
                rf"\hline {header} \hline" + r"\endhead" * long,
                *rows,
                rf"\hline\end{end}}}\par\smallskip",
                escape_latex(self.note).replace("(U+000A)", "\n\n"),
            ]
        )

    def html(self) -> str:
        rows = [
            "".join(f'<{tag} style="text-align:left">{html.escape(c.text)}</{tag}>' for c in row)
            for k, row in enumerate(self.cells())
            for tag in ["td" if k else "th"]
        ]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        note = f"<p><small>{html.escape(self.note)}</small></p>" if self.note else ""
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
