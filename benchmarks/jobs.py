"""The measured jobs. `python benchmarks/jobs.py NAME` runs one and prints what it found."""

import shlex
import sys
import time
from collections.abc import Callable
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from io import StringIO
from itertools import combinations_with_replacement
from tempfile import TemporaryDirectory

import mpmath
import numpy as np

import symff
from symff.cli.main import run as run_command

Job = tuple[str, Callable[[], str]]  # what it is, and what runs it


def operator(model: str, name: str = "Theta") -> symff.Operator:
    return symff.model(model).operator(name)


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


def e8_twist(n: str = "2") -> str:
    values = [operator("E8", f"twist_{n}").form_factor(a).text() for a in range(1, 9)]
    return f"{len(values)} closed forms"


def primary_correlator(model: str, name: str) -> str:
    return f"G(1) = {symff.correlator(operator(model, name), 1, up_to=5).total:.8f}"


def symbolic(model: str, count: int, k: str | None = None) -> str:
    theory = symff.model(model)
    field = theory.exponential(k) if k else theory.clustering_operator({1: "F"})
    return f"{len(field.form_factor(*[1] * count).text()):,} characters"


def real_over_fraction(task: Callable[[symff.Model], object], model: str) -> str:
    """A third coupling goes first, so that neither time includes imports."""
    seconds = []
    for coupling in ("1/3", "2/5", 0.4):
        start = time.perf_counter()
        with symff.settings(cache=False):
            task(symff.model(model, B=coupling))
        seconds.append(time.perf_counter() - start)
    return f"{seconds[2]:.2f} s over {seconds[1]:.2f} s = {seconds[2] / seconds[1]:.1f}"


def twelve_particles(model: symff.Model) -> object:
    return model.operator("Theta").form_factor(*[1] * 12)(*(k * k / 37 for k in range(12)))


def fifty_couplings() -> str:
    models = (symff.model("sinh-gordon", B=value) for value in np.linspace(0.02, 0.99, 50))
    return f"least c = {min(symff.c_theorem(model, 2).total for model in models):.6f}"


def soliton_spectrum() -> str:
    cosine = symff.model("sine-gordon", p=0.37).operator("cos")
    series = symff.structure_factor(cosine, np.linspace(1, 3.99, 1000), 3.99)
    return f"{len(series.terms)} continuum channels"


def four_solitons() -> str:
    series = symff.c_theorem(symff.model("sine-gordon", p=1.5), 4, tolerance=1e-3)
    return f"{series.terms['s', 's', 'sb', 'sb'].value:.3g}"


def soliton_pairs() -> str:
    F = symff.model("sine-gordon", p=0.37).exponential(0.3).form_factor("s", "sb")
    return f"largest |F| = {abs(F.numpy(np.linspace(-10, 10, 100_000), 0)).max():.6f}"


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


def value(model: str, name: str, count: int, *, paired: bool = False) -> str:
    theta = [mpmath.mpf(k * k) / 37 for k in range(count)]
    particles = [1] * count
    if paired:
        theta[1::2], particles = theta[::2], ["l", "lb"] * (count // 2)
    with mpmath.workdps(30):
        return f"|F| = {mpmath.nstr(abs(operator(model, name).form_factor(*particles)(*theta)), 6)}"


def e8_spectrum(up_to: int) -> str:
    omega = np.linspace(2, up_to, 1000)
    spectrum = symff.structure_factor(operator("E8", "sigma"), omega, up_to=up_to)
    return f"{len(spectrum.peaks)} peaks, {len(spectrum.terms)} continuum channels"


def command(line: str) -> Job:
    def run() -> str:
        with TemporaryDirectory() as plots, chdir(plots), redirect_stdout(StringIO()) as output:
            sys.argv[1:] = shlex.split(line)
            with redirect_stderr(StringIO()):
                assert run_command() == 0
        return f"{len(output.getvalue().splitlines()):,} lines"

    return f"`symff {line}`", run


def job(title: str, function: Callable[..., str], *arguments: object, **options: object) -> Job:
    return title, partial(function, *arguments, **options)


JOBS: dict[str, Job] = {
    "derive": command("derive E7 Theta 1 1 1 1"),
    "derive-e8": command("derive E8 sigma 1 1"),
    "derive-88": command("derive E8 epsilon 8 8"),
    "derive-777": command("derive E7 Theta 7 7 7"),
    "derive-m51": command('derive "M(2,51)" Theta 1'),
    "perturb": command("perturb E8 epsilon"),
    "default-quench": command("quench E8 sigma epsilon --plot q.png"),
    "default-twist": command("correlator E8 twist_4 --r 1"),
    "default-levels": command("levels E8 --range 15 40 --up-to 4 --plot l.png"),
    "default-elements": command("levels E8 --L 25 --up-to 3.5 --elements epsilon"),
    "default-operators": command('operators "M(2,51)"'),
    "default-spectrum": command("spectrum E8 sigma --up-to 6.5 --range 0.8 6.5 --points 300"),
    "light": job("every E7 and E6 state up to 5 m", light_states),
    "e8-one": job("E8 one-particle values of σ and ε", e8_one_particle),
    "e8-twist": job("the same for the twist field of two replicas", e8_twist),
    "e8-real-n": job("the same for 2.371 replicas", e8_twist, "2.371"),
    "symbolic-n": command("derive lee-yang twist_n 1 1 1"),
    "e8-pairs": job("E8, all pairs of ε", all_pairs, "E8", "epsilon"),
    "e7-pairs": job("E7, all pairs of Θ", all_pairs, "E7", "Theta"),
    "e7-p6": job("E7 P₆", tower, "E7", 6),
    "e7-p8": job("E7 P₈", tower, "E7", 8),
    "proof-p8": job("E7 P₈, solved and proved", proof_of_p8),
    "e7-p10": job("E7 P₁₀", tower, "E7", 10),
    "e6-p4": job("E6 P₄", tower, "E6", 8),
    "e8-p8": job("E8 P₈", tower, "E8", 8),
    "sinh-gordon-q6": job("sinh-Gordon Q₆, in B and k", symbolic, "sinh-gordon", 6, "k"),
    "bullough-dodd-q4": job("Bullough-Dodd Q₄, in B and F₁", symbolic, "bullough-dodd", 4),
    "ten-e8": job("one value to 30 digits: ten E8 particles, ε", value, "E8", "epsilon", 10),
    "ten-e7": job("the same for ten E7 particles, Θ", value, "E7", "Theta", 10),
    "twelve-e7": job("the same for twelve", value, "E7", "Theta", 12),
    "ten-e6": job("the same for five coinciding E6 pairs", value, "E6", "Theta", 10, paired=True),
    "numpy-2": job("`F.numpy`, two particles", numpy_rate, 2),
    "numpy-4": job("`F.numpy`, four particles", numpy_rate, 4),
    "tables": job("the paper's Tables 3 and 8", tables_3_and_8),
    **{
        f"c-{name.lower()}-{up_to}": job(
            f"{name} c-theorem up to {up_to} m", c_theorem, name, up_to
        )
        for name in ("E6", "E7", "E8")
        for up_to in (5, 6, 7)
    },
    "correlator-1": job("E7 correlator up to 5 m, one distance", correlator, 1),
    "correlator-1000": job("the same at 1,000 distances", correlator, 1000),
    "correlator-t": job("E7 correlator of t up to 5 m", primary_correlator, "E7", "t"),
    "correlator-eps": job("the same for ε′ of E6", primary_correlator, "E6", "epsilon_prime"),
    "correlator-sigma": job("the same for σ′ of E6", primary_correlator, "E6", "sigma_prime"),
    "spectrum-5": job("E8 S(ω) of σ up to 5 m, 1,000 frequencies", e8_spectrum, 5),
    "spectrum-6": job("the same up to 6 m", e8_spectrum, 6),
    "fifty-couplings": job("sinh-Gordon's two-particle c at 50 real couplings", fifty_couplings),
    **{
        f"real-{name}": job(f"B = 0.4 over B = 2/5: {title}", real_over_fraction, task, model)
        for name, title, task, model in [
            ("twelve", "twelve sinh-Gordon particles", twelve_particles, "sinh-gordon"),
            ("c", "sinh-Gordon's c to 6 m", partial(symff.c_theorem, up_to=6), "sinh-gordon"),
            ("toda", "c of Toda A₂ to 5 m", symff.c_theorem, "toda-A2"),
        ]
    },
    "soliton-spectrum": job("sine-Gordon at p = 0.37: S(ω) at 1,000 frequencies", soliton_spectrum),
    "soliton-pairs": job("the same model: 100,000 values of a pair of solitons", soliton_pairs),
    "soliton-four": job("the four-soliton term of c at p = 1.5, to three digits", four_solitons),
    "e8-tba": job("E8 TBA at 100 radii, from 10⁻⁶ to 100", e8_tba),
    "e8-box": job("E8 ε between the 20 lowest levels at rest, for L = 25 … 44", e8_box),
    # These take minutes each, and run only when `--only` names them.
    "long-e6-p5": job("E6 P₅", tower, "E6", 10),
    "long-e8-p9": job("E8 P₉", tower, "E8", 9),
    "long-fourteen": job("one value of fourteen E7 particles", value, "E7", "Theta", 14),
    "long-c-e7-8": job("E7 c-theorem up to 8 m", c_theorem, "E7", 8),
    "long-c-e8-8": job("E8 c-theorem up to 8 m", c_theorem, "E8", 8),
    "long-spectrum": command("spectrum E8 sigma --up-to 7.5 --range 0.8 7.5 --points 300"),
}

if __name__ == "__main__":
    print(JOBS[sys.argv[1]][1]())
