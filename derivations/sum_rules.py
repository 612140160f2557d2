"""The paper's Tables 3 and 8 and Figures 5 and 7, with every channel up to four masses."""

import numpy as np
from report import Listing, Picture, Results, show, subscript

import symff


def table(model: symff.Model) -> Listing:
    c, u = (rule(model, up_to=4, tolerance=1e-7) for rule in (symff.c_theorem, symff.bulk_energy))
    rows = [
        [
            f"${subscript(state)}$",
            f"{term.threshold:.5f}",
            f"{term.value:.7f}",
            f"{u.terms[state].value:.7f}",
        ]
        for state, term in c.terms.items()
    ]
    rows.append(["partial sum", "", f"{c.total:.7f}", f"{u.total:.7f}"])
    rows.append(["exact value", "", f"{float(c.exact):.7f}", f"{u.exact:.7f}"])
    return Listing(["state", "threshold", "$c$", "$U$"], rows)


def results() -> Results:
    distances = np.linspace(0.05, 2.5, 200)
    for name, table_number, figure_number in [("E7", 3, 5), ("E6", 8, 7)]:
        model = symff.model(name)
        yield f"Table {table_number}: sum rules of {name}", table(model)
        correlator = symff.correlator(model.operator("Theta"), distances, up_to=4)
        picture = Picture(f"figure{figure_number}", correlator)
        yield f"Figure {figure_number}: the correlator of {name}", picture


if __name__ == "__main__":
    show(results())
