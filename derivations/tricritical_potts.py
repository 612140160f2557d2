"""Section 4 and Appendix B of the paper: Θ in the tricritical three-state Potts model."""

from report import Results, cosh_table, one_particle_table, show

import symff


def results() -> Results:
    tpm = symff.model("E6")
    theta = tpm.operator("Theta")
    yield "Tables 6 and 7: particles and S-matrix", tpm

    yield "Table 9: one-particle form factors", one_particle_table(theta, "LH")
    yield "Their closed forms", symff.document(*map(theta.form_factor, "LH"))

    yield "Table 10: two-particle coefficients", cosh_table(theta, ["l lb", "L L", "l hb", "h hb"])
    yield "Two particle-antiparticle pairs", theta.tower(4)

    triples = ["l l l", "l lb L", "l l h"]
    yield "Appendix B: three-particle coefficients", cosh_table(theta, triples)
    tables = (theta.form_factor(*state.split()).cosh_table() for state in triples)
    yield "Their closed forms", symff.document(*tables)


if __name__ == "__main__":
    show(results())
