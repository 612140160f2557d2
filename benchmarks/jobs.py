"""The measured jobs. `python benchmarks/jobs.py NAME` runs one and prints what it found."""

import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement

import mpmath
import numpy as np

import symff
from symff.cli.main import main


def operator(model: str, name: str = "Theta") -> symff.Operator:
    return symff.model(model).operator(name)


def readme_derive() -> str:
    assert main(["derive", "E7", "Theta", "1", "1", "1", "1"]) == 0
    return "printed"


def light_states() -> str:
    count = 0
    for name in ("E7", "E6"):
        model = symff.model(name)
        masses = {label: float(mass) for label, mass in model.masses.items()}
        for length in range(1, 6):
            for state in combinations_with_replacement(model.particles, length):
                if sum(masses[label] for label in state) <= 5:
                    count += bool(len(operator(name).form_factor(*state).polynomial))
    return f"{count} nonzero states"


def tables_3_and_8() -> str:
    models = [symff.model(name) for name in ("E7", "E6")]
    totals = [
        rule(m, up_to=4).total for m in models for rule in (symff.c_theorem, symff.bulk_energy)
    ]
    return "c = {:.6f}, U = {:.6f}; c = {:.6f}, U = {:.6f}".format(*totals)


def c_theorem(model: str, up_to: float) -> str:
    series = symff.c_theorem(symff.model(model), up_to=up_to)
    return f"{len(series.terms)} channels, c = {series.total:.8f}"


def correlator(count: int) -> str:
    series = symff.correlator(operator("E7"), np.linspace(0.1, 5, count), up_to=5)
    return f"G(0.1) = {series.total[0]:.8f}"


def numpy_rate(count: int) -> str:
    form_factor = operator("E7").form_factor(*[1] * count)
    theta = np.random.default_rng(0).uniform(-10, 10, (count, 1_000_000))
    form_factor.numpy(*theta[:, :10])
    start = time.perf_counter()
    form_factor.numpy(*theta)
    return f"{1 / (time.perf_counter() - start):.1f} million points a second"


def e8_one_particle() -> str:
    values = [
        operator("E8", o).form_factor(a).text() for o in ("sigma", "epsilon") for a in range(1, 9)
    ]
    return f"{len(values)} closed forms"


def e8_twist() -> str:
    values = [operator("E8", "twist_2").form_factor(a).text() for a in range(1, 9)]
    return f"{len(values)} closed forms"


def primary_correlator(model: str, name: str) -> str:
    return f"G(1) = {symff.correlator(operator(model, name), 1, up_to=5).total:.8f}"


def symbolic(model: str, count: int) -> str:
    theory = symff.model(model)
    field = (
        theory.exponential("k")
        if "phi" in theory.operators
        else theory.clustering_operator({1: "F"})
    )
    return f"{len(field.form_factor(*[1] * count).text()):,} characters"


def fifty_couplings() -> str:
    models = (symff.model("sinh-gordon", B=value) for value in np.linspace(0.02, 0.99, 50))
    return f"least c = {min(symff.c_theorem(model, 2).total for model in models):.6f}"


def e8_tba() -> str:
    result = symff.tba(symff.model("E8"), np.geomspace(1e-6, 100, 100))
    return f"relative error {(result.error / result.c_eff).max():.0e}"


def e8_box() -> str:
    epsilon, values = operator("E8", "epsilon"), []
    for length in range(25, 45):
        box = symff.finite_volume(epsilon.model, length)
        levels = box.levels(3.6)[:20]
        values += [box.matrix_element(epsilon, bra, ket) for bra in levels for ket in levels]
    return f"{len(values):,} elements"


def e8_spectrum() -> str:
    spectrum = symff.structure_factor(operator("E8", "sigma"), np.linspace(2, 5, 1000), up_to=5)
    return f"{len(spectrum.peaks)} peaks, {len(spectrum.terms)} continuum channels"


def tower(model: str, count: int, name: str = "Theta") -> str:
    solved = operator(model, name).tower(count)
    unknowns = operator(model, name).form_factor(*solved.particles).unknowns
    return f"{unknowns:,} unknowns, {len(solved.P):,} terms"


def proof_of_p8() -> str:
    report = operator("E7").form_factor(*[1] * 8).verify()
    assert report.proved
    return f"{len(report.equations)} equations"


def all_pairs(model: str, name: str) -> str:
    pairs = combinations_with_replacement(symff.model(model).particles, 2)
    return (
        f"{sum(bool(len(operator(model, name).form_factor(*p).polynomial)) for p in pairs)} pairs"
    )


def ten_particles(model: str, name: str, *, coinciding: bool = False) -> str:
    theta = [mpmath.mpf(k * k) / 37 for k in range(10)]
    particles = [1] * 10
    if coinciding:
        theta[1::2], particles = theta[::2], ["l", "lb"] * 5
    with mpmath.workdps(30):
        return f"|F| = {mpmath.nstr(abs(operator(model, name).form_factor(*particles)(*theta)), 6)}"


# name: (what it is, the target in seconds, the job)
JOBS: dict[str, tuple[str, float | None, Callable[[], str]]] = {
    "derive": ("`symff derive E7 Theta 1 1 1 1`", 5, readme_derive),
    "light": ("every E7 and E6 state up to 5 m", 60, light_states),
    "tables": ("the paper's Tables 3 and 8", 30, tables_3_and_8),
    "c-e7-5": ("E7 c-theorem up to 5 m", 120, partial(c_theorem, "E7", 5)),
    "c-e6-5": ("E6 c-theorem up to 5 m", 120, partial(c_theorem, "E6", 5)),
    "c-e7-6": ("E7 c-theorem up to 6 m", 1200, partial(c_theorem, "E7", 6)),
    "c-e8-6": ("E8 c-theorem up to 6 m", 1200, partial(c_theorem, "E8", 6)),
    "correlator-1": ("E7 correlator up to 5 m, one distance", None, partial(correlator, 1)),
    "correlator-1000": ("the same at 1,000 distances", None, partial(correlator, 1000)),
    "numpy-2": ("`F.numpy`, two particles", None, partial(numpy_rate, 2)),
    "numpy-4": ("`F.numpy`, four particles", None, partial(numpy_rate, 4)),
    "e8-one": ("E8 one-particle values of σ and ε", 10, e8_one_particle),
    "e8-twist": ("the same for the twist field of two replicas", 20, e8_twist),
    "correlator-t": ("E7 correlator of t up to 5 m", 15, partial(primary_correlator, "E7", "t")),
    "correlator-eps": (
        "the same for ε′ of E6",
        15,
        partial(primary_correlator, "E6", "epsilon_prime"),
    ),
    "correlator-sigma": (
        "the same for σ′ of E6",
        15,
        partial(primary_correlator, "E6", "sigma_prime"),
    ),
    "sinh-gordon-q6": ("sinh-Gordon Q_6, in B and k", 20, partial(symbolic, "sinh-gordon", 6)),
    "bullough-dodd-q4": (
        "Bullough-Dodd Q_4, in B and F_1",
        60,
        partial(symbolic, "bullough-dodd", 4),
    ),
    "fifty-couplings": ("sinh-Gordon's two-particle c at 50 real couplings", 30, fifty_couplings),
    "e8-tba": ("E8 TBA at 100 radii, from 10⁻⁶ to 100", 10, e8_tba),
    "e8-box": ("E8 ε between the 20 lowest levels at rest, for L = 25 … 44", 60, e8_box),
    "e8-spectrum": ("E8 S(ω) of σ up to 5 m, 1,000 frequencies", 180, e8_spectrum),
    "e7-p4": ("E7 P_4", None, partial(tower, "E7", 4)),
    "e7-p6": ("E7 P_6", 2, partial(tower, "E7", 6)),
    "e7-p8": ("E7 P_8", 60, partial(tower, "E7", 8)),
    "e7-p10": ("E7 P_10", 1800, partial(tower, "E7", 10)),
    "proof-p8": ("E7 P_8, solved and proved", 60, proof_of_p8),
    "e6-p3": ("E6 P_3", 10, partial(tower, "E6", 6)),
    "e6-p4": ("E6 P_4", 900, partial(tower, "E6", 8)),
    "e8-six": ("E8, six lightest particles, ε", 60, partial(tower, "E8", 6, "epsilon")),
    "e8-pairs": ("E8, all pairs of ε", 600, partial(all_pairs, "E8", "epsilon")),
    "e7-pairs": ("E7, all pairs of Θ", None, partial(all_pairs, "E7", "Theta")),
    "ten-e8": (
        "E8 ε, ten particles, one value to 30 digits",
        30,
        partial(ten_particles, "E8", "epsilon"),
    ),
    "ten-e7": ("E7 Θ, the same", 30, partial(ten_particles, "E7", "Theta")),
    "ten-e6": (
        "E6 Θ, the same with five coinciding pairs",
        30,
        partial(ten_particles, "E6", "Theta", coinciding=True),
    ),
}

if __name__ == "__main__":
    print(JOBS[sys.argv[1]][2]())
