"""Write paper.tex and its figures from the derivation scripts.

python derivations/build.py [DIRECTORY]
"""

import sys
from pathlib import Path

import counting_operators
import operator_content
import sum_rules
import towers
import tricritical_ising
import tricritical_potts
import truncated_tricritical_ising
from report import Listing, Picture

import symff

SECTIONS = {
    "The tricritical Ising model": tricritical_ising,
    "The tricritical three-state Potts model": tricritical_potts,
    "Sum rules and correlators": sum_rules,
    "Longer states": towers,
    "The other operators": operator_content,
    "Counting operators": counting_operators,
    "A check by Hamiltonian truncation": truncated_tricritical_ising,
}
OPENING = r"""% Written by derivations/build.py.
\documentclass[fleqn]{article}
\usepackage{amsmath,graphicx,longtable}
\usepackage[a4paper,margin=20mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\mathindent}{1em}
\title{Form factors of the stress-energy tensor in the $E_7$ and $E_6$ models}
\author{Derived by symff}
\date{}
\begin{document}
\maketitle
These are the results of Acerbi, Mussardo and Valleriani, hep-th/9601113, derived exactly and with
its misprints corrected. Tables and figures keep its numbers. The lightest mass is 1. In a table of
coefficients, the superscript is the power of $\cosh\theta$; for three particles it lists those of
$\cosh\theta_{12}$, $\cosh\theta_{13}$ and $\cosh\theta_{23}$."""


def build(directory: Path) -> None:
    (directory / "figures").mkdir(parents=True, exist_ok=True)
    parts, formulas = [OPENING], []
    for title, script in SECTIONS.items():
        parts.append(rf"\section{{{title}}}")
        for heading, result in script.results():
            parts.append(rf"\subsection*{{{heading}}}")
            if isinstance(result, Listing | Picture):
                parts.append(result.latex())
            else:
                parts.append(result.latex(bare=True))
                formulas.append(result)
            if isinstance(result, Picture):
                result.series.plot(directory / "figures" / f"{result.name}.pdf")
    parts += [r"\section{Definitions}", symff.document(*formulas).definitions().latex()]
    text = "\n\n".join([*parts, "\\end{document}\n"])
    (directory / "paper.tex").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
