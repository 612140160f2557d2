"""Section 3 of the paper: the form factors of Θ in the tricritical Ising model."""

from report import Results, cosh_table, one_particle_table, show

import symff


def results() -> Results:
    tim = symff.model("E7")
    theta = tim.operator("Theta")
    yield "Tables 1 and 2: particles and S-matrix", tim

    # Normalising F_11 at iπ fixes everything; its poles give the first one-particle values.
    yield "The fundamental pair", theta.form_factor(1, 1)
    yield "Table 4: one-particle form factors", one_particle_table(theta, "2457")
    yield "Their closed forms", symff.document(*map(theta.form_factor, "2457"))

    pairs = ["1 1", "1 3", "2 2", "2 4", "3 3", "2 5"]
    yield "Table 5: two-particle coefficients", cosh_table(theta, pairs)
    yield "The first pair with a double pole", theta.form_factor(2, 4).steps()
    yield "The coefficients of three particles", theta.form_factor(1, 1, 2).cosh_table()
    yield "Three particles in closed form", theta.form_factor(1, 1, 2)
    yield "Four particles, step by step", theta.form_factor(1, 1, 1, 1).steps()


if __name__ == "__main__":
    show(results())
