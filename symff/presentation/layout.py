"""Lists of equations, laid out for a terminal, a page or a notebook."""

import re
from collections.abc import Callable, Sequence
from itertools import groupby

from symff.closed_forms.tree import Node, Sum, plus, times
from symff.io.escaping import escape_latex, latex_decimal
from symff.presentation.printing import (
    BREAK,
    breakable_latex,
    breakable_text,
    latex_width,
    to_latex,
    to_text,
)
from symff.presentation.sheet import Entry, Equation, Gap, InModel, Remark, Title
from symff.presentation.tables import Table

TEXT_WIDTH = 96
LATEX_WIDTH = 74
NEW_TERM = (" + ", " - ", " − ")  # what follows a break between terms; any other is between factors
LONG_LEFT = 20  # a left side wider than this may get a line to itself
LINES_PER_DISPLAY = 8  # TeX can break a page only between displays


def wrap(code: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Fill lines, breaking before a term where one fits on a line, else before a factor."""
    terms: list[list[str]] = []
    for piece in code.split(BREAK):
        if not terms or piece.startswith(NEW_TERM):
            terms.append([])
        terms[-1].append(piece)
    lines, used = [""], 0.0
    for term in terms:
        for piece in ["".join(term)] if measure("".join(term)) <= width else term:
            if lines[-1] and used + measure(piece) > width:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += measure(piece)
    return lines


def _lines(
    node: Node, printer: Callable[[Node], str], width: float, measure: Callable[[str], float]
) -> list[str]:
    """A long sum of compound terms gets a line, or more, for each."""
    code = printer(node)
    if not isinstance(node, Sum) or measure(code) <= max(width, 24 * len(node.terms)):
        return wrap(code, width, measure)
    start = len(printer(times(1)))
    later = (printer(plus([times(1), term]))[start + 1 :] for term in node.terms[1:])
    return [
        line for code in [printer(node.terms[0]), *later] for line in wrap(code, width, measure)
    ]


def _text_lines(equation: Equation) -> list[str]:
    left = to_text(equation.left)
    first, *more = _lines(equation.right, breakable_text, TEXT_WIDTH - min(len(left), 30), len)
    indent = " " * min(len(left) + 1, 6)
    lines = [f"{left} = {first}"]
    lines += [indent + (line[1:] if line.startswith(NEW_TERM) else "×" + line) for line in more]
    if equation.decimal:
        fits = len(lines[-1]) + len(equation.decimal) + 3 <= TEXT_WIDTH
        lines[-1] += f" ≈ {equation.decimal}" if fits else f"\n{indent}≈ {equation.decimal}"
    return lines


def as_text(entries: Sequence[Entry]) -> str:
    parts = []
    for entry in entries:
        match entry:
            case Equation():
                parts += _text_lines(entry)
            case Remark():
                parts.append(entry.text)
            case Table():
                parts.append(f"\n{entry.text()}\n")
            case InModel():
                parts.append(f"In {entry.name}:")
            case Gap():
                parts.append("")
            case Title():
                parts.append(f"\n{entry.text}\n{'─' * len(entry.text)}")
    return re.sub(r"\n{3,}", "\n\n", "\n".join(parts)).strip("\n")


def _latex_rows(equation: Equation) -> list[str]:
    left = to_latex(equation.left)
    room = LATEX_WIDTH - min(latex_width(left), LONG_LEFT)
    first, *more = _lines(equation.right, breakable_latex, room, latex_width)
    rows = [f"{left} = {first}"]
    if latex_width(left) > LONG_LEFT and latex_width(rows[0]) > LATEX_WIDTH:
        rows = [left, rf"\quad = {first}"]
    rows += [
        r"\qquad{}" + (line if line.startswith(NEW_TERM) else rf"\times{line}") for line in more
    ]
    if equation.decimal:
        if latex_width(rows[-1]) > LATEX_WIDTH - 22:
            rows.append(r"\qquad{}")
        rows[-1] += rf" \approx {latex_decimal(equation.decimal)}"
    return rows


def as_latex(entries: Sequence[Entry], brackets: tuple[str, str] = (r"\[", r"\]")) -> str:
    """Lay out entries for the packages amsmath and longtable."""
    parts: list[str] = []
    for _, group in groupby(entries, lambda entry: isinstance(entry, Equation)):
        rows: list[str] = []
        for entry in group:
            match entry:
                case Equation():
                    rows += _latex_rows(entry)
                case Remark():
                    parts.append(entry.latex + "\n")
                case Table():
                    parts.append(entry.latex() + "\n")
                case InModel():
                    gap = "" if brackets[0] == "$$" else "\n\\medskip "
                    parts.append(f"{gap}In {escape_latex(entry.name)}:")
                case Title():
                    parts.append(rf"\subsection*{{{escape_latex(entry.text)}}}")
        for start in range(0, len(rows), LINES_PER_DISPLAY):
            body = " \\\\\n".join(f"& {row}" for row in rows[start : start + LINES_PER_DISPLAY])
            parts.append(f"{brackets[0]}\\begin{{aligned}}\n{body}\n\\end{{aligned}}{brackets[1]}")
    return "\n".join(parts)


def as_notebook(entries: Sequence[Entry]) -> str:
    return as_latex(entries, ("$$", "$$"))


def latex_document(body: str) -> str:
    return (
        "\\documentclass[fleqn]{article}\n\\usepackage{amsmath,graphicx,longtable}\n"
        "\\usepackage[a4paper,margin=20mm]{geometry}\n"
        "\\setlength{\\parindent}{0pt}\n\\setlength{\\mathindent}{1em}\n\\raggedright\n"
        f"\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
