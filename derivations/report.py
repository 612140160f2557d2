"""What the derivation scripts hand back: things that print, and that typeset."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import symff

Results = Iterable[tuple[str, Any]]  # a heading, and a result, a Listing or a Picture


def subscript(state: Iterable[str]) -> str:
    return r"\,".join({"lb": r"\bar l", "hb": r"\bar h"}.get(label, label) for label in state)


@dataclass
class Listing:
    """A small table, whose cells are LaTeX."""

    header: list[str]
    rows: list[list[str]]

    def __str__(self) -> str:
        plain = [[c.strip("$").replace(r"\,", " ") for c in r] for r in [self.header, *self.rows]]
        return "\n".join("".join(f"{cell:28}" for cell in row).rstrip() for row in plain)

    def latex(self) -> str:
        header, *rows = (" & ".join(row) + r" \\" for row in [self.header, *self.rows])
        columns = "l" + "r" * (len(self.header) - 1)
        start = rf"{{\renewcommand{{\arraystretch}}{{1.3}}\begin{{tabular}}{{{columns}}}\hline"
        return "\n".join([start, header + r" \hline", *rows, r"\hline\end{tabular}}"])


@dataclass
class Picture:
    name: str
    series: Any  # anything with `plot(path)`

    def __str__(self) -> str:
        return repr(self.series)

    def latex(self) -> str:
        return rf"\includegraphics[width=0.75\linewidth]{{figures/{self.name}.pdf}}"


def one_particle_table(operator: symff.Operator, particles: Iterable[str]) -> Listing:
    rows = [[f"$F_{a}$", f"${operator.form_factor(a).constant:.10f}$"] for a in particles]
    return Listing(["", "value"], rows)


def cosh_table(operator: symff.Operator, states: Iterable[str]) -> Listing:
    """A superscript gives the power of cosh θ, or those of cosh θ12, cosh θ13 and cosh θ23."""
    rows = []
    for state in map(str.split, states):
        for powers, value in operator.form_factor(*state).cosh_coefficients().items():
            name = f"$a_{{{subscript(state)}}}^{{{str(powers).strip('()').replace(' ', '')}}}$"
            rows.append([name, f"${value:#.10g}$"])
    return Listing(["", "value"], rows)


def show(results: Results) -> None:
    for heading, result in results:
        print(f"== {heading} ==\n{result}\n")
