"""The towers of sinh-Gordon and Bullough-Dodd as functions of the coupling B."""

from report import Results, show

import symff


def results() -> Results:
    exponential = symff.model("sinh-gordon").exponential("k")
    tower = [exponential.form_factor(*[1] * n) for n in range(1, 6)]
    assert tower[-1].verify().proved
    yield "Exponential fields of sinh-Gordon", symff.document(*tower)

    field = symff.model("bullough-dodd").clustering_operator({1: "F"})
    tower = [field.form_factor(*[1] * n) for n in range(1, 4)]
    assert tower[-1].verify().proved
    yield "Clustering fields of Bullough-Dodd", symff.document(*tower)


if __name__ == "__main__":
    show(results())
