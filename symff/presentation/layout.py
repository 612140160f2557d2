"""Lists of equations, laid out for a terminal, a page or a notebook."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from symff.presentation.printing import (
    BREAK,
    breakable_latex,
    breakable_text,
    latex_decimal,
    latex_width,
    to_latex,
    to_text,
)
from symff.presentation.tree import Node, Sum, plus, times

TEXT_WIDTH = 96
LATEX_WIDTH = 74
LINES_PER_DISPLAY = 8  # TeX can break a page only between displays


@dataclass(frozen=True)
class Equation:
    left: Node
    right: Node
    decimal: str = ""  # an approximate value to add


@dataclass(frozen=True)
class Remark:
    text: str
    latex: str


Entry = Equation | Remark


def wrap(code: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Fill lines, breaking before a term where one fits on a line, else before a factor."""
    terms: list[list[str]] = []
    for piece in code.split(BREAK):
        if not terms or piece.startswith((" + ", " - ", " − ")):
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


def as_text(entries: Sequence[Entry]) -> str:
    lines = []
    for entry in entries:
        if isinstance(entry, Remark):
            lines.append(entry.text)
            continue
        left = to_text(entry.left)
        first, *more = _lines(entry.right, breakable_text, TEXT_WIDTH - min(len(left), 30), len)
        indent = " " * min(len(left) + 1, 6)
        lines.append(f"{left} = {first}")
        lines += [indent + (line[1:] if line[1] in "+−" else "×" + line) for line in more]
        if entry.decimal:
            lines[-1] += (
                f" ≈ {entry.decimal}" if len(lines[-1]) < 70 else f"\n{indent}≈ {entry.decimal}"
            )
    return "\n".join(lines)


def _latex_rows(equation: Equation) -> list[str]:
    left = to_latex(equation.left)
    room = LATEX_WIDTH - min(latex_width(left), 30)
    first, *more = _lines(equation.right, breakable_latex, room, latex_width)
    rows = [f"{left} = {first}"]
    rows += [r"\qquad{}" + (line if line[1] in "+-" else rf"\times{line}") for line in more]
    if equation.decimal:
        if latex_width(rows[-1]) > LATEX_WIDTH - 22:
            rows.append(r"\qquad{}")
        rows[-1] += rf" \approx {latex_decimal(equation.decimal)}"
    return rows


def as_latex(entries: Sequence[Entry], brackets: tuple[str, str] = (r"\[", r"\]")) -> str:
    """It needs the amsmath package."""
    parts: list[str] = []
    rows: list[str] = []
    for entry in [*entries, Remark("", "")]:
        if isinstance(entry, Equation):
            rows += _latex_rows(entry)
            continue
        for start in range(0, len(rows), LINES_PER_DISPLAY):
            body = " \\\\\n".join(f"& {row}" for row in rows[start : start + LINES_PER_DISPLAY])
            parts.append(f"{brackets[0]}\\begin{{aligned}}\n{body}\n\\end{{aligned}}{brackets[1]}")
        rows = []
        parts += [entry.latex + "\n"] if entry.latex else []
    return "\n".join(parts)


def as_notebook(entries: Sequence[Entry]) -> str:
    return as_latex(entries, ("$$", "$$"))


def latex_document(body: str) -> str:
    return (
        "\\documentclass[fleqn]{article}\n\\usepackage{amsmath,graphicx,longtable}\n"
        "\\usepackage[a4paper,margin=20mm]{geometry}\n"
        "\\setlength{\\parindent}{0pt}\n\\setlength{\\mathindent}{1em}\n"
        f"\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
