"""How well `series.omitted` estimates what a series leaves out. Prints the table of the manual."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

import symff

MODELS = [
    *("E6", "E7", "E8", "A2", "A3", "A4", "A5", "D4", "D5", "D6", "D8"),
    *("M(2,5)", "M(2,7)", "M(2,9)", "M(2,11)"),
]
COUPLED = [
    ("sinh-gordon", {"B": "2/5"}),
    ("sinh-gordon", {"B": 1}),
    ("toda-A2", {"B": "1/2"}),
    ("sine-gordon", {"p": "1/2"}),
    ("sine-gordon", {"p": "1/3"}),
]
CUTS = (4, 4.5, 5)

# A sum as a function of `up_to`, and its true value.
Case = tuple[Callable[[float], symff.Series], object]


def sum_rules() -> Iterator[Case]:
    models = [*map(symff.model, MODELS), *(symff.model(name, **at) for name, at in COUPLED)]
    for model in models:
        rules = [partial(symff.c_theorem, model), partial(symff.bulk_energy, model)]
        names = [name for name in model.operators if name not in ("Theta", "mu_1")]
        rules += [partial(symff.delta_sum_rule, model.operator(n)) for n in [*names, "twist_2"]]
        for rule in rules:
            try:
                series = rule(min(CUTS))
            except symff.SymffError:  # it does not apply
                continue
            if not any("diverges" in message for message in series.warnings):
                yield rule, float(series.exact)


def correlators() -> Iterator[Case]:
    for name, fields in {
        "E8": ["sigma", "epsilon"],
        "E7": ["epsilon", "sigma", "mu", "t"],
        "E6": ["epsilon", "sigma"],
        "potts": ["epsilon", "sigma", "mu"],
        "D4": ["epsilon"],
        "M(2,7)": ["phi_1_2", "phi_1_3"],
    }.items():
        for field in fields:
            summed = partial(symff.correlator, symff.model(name).operator(field), [0.3, 1, 2])
            yield summed, summed(6.5).total


def thermal_values() -> Iterator[Case]:
    """The TBA gives ⟨Θ⟩_R − ⟨Θ⟩ = (2π/R) d(RE)/dR."""
    radii = np.array([1, 1.5, 2.5, 4])
    for name in ("lee-yang", "potts", "M(2,7)", "E7", "E8", "E6"):
        model = symff.model(name)
        above, below = (symff.tba(model, radii + step).c_eff for step in (1e-5, -1e-5))
        truth = -(np.pi**2) / (3 * radii) * (above - below) / 2e-5
        yield partial(symff.thermal_value, model.operator("Theta"), radii), truth


def ratios(cases: Iterator[Case], cuts: tuple[float, ...]) -> Iterator[float]:
    """Yield estimate/truth, or NaN for no estimate, wherever the truth is above the noise."""
    for summed, truth in cases:
        found = {}
        for cut in cuts:
            with suppress(symff.LimitError):
                series = summed(cut)
                found[len(series.terms)] = series
        for series in found.values():
            missing = np.ravel(truth - series.total).real
            is_seen = np.abs(missing) > 3 * series.error + 3e-9 * np.abs(truth)
            estimate = np.nan if series.omitted is None else np.real(series.omitted)
            yield from (estimate / np.where(is_seen, missing, 1))[is_seen]


def main() -> None:
    warnings.simplefilter("ignore", symff.SymffWarning)
    print("| series | cases | with no estimate | within a factor of 3 | too small by over 10 |")
    print("|---|---|---|---|---|")
    for title, cases, cuts in [
        ("sum rules", sum_rules(), CUTS),
        ("correlators", correlators(), (3.5, 4, 4.5)),
        ("thermal values", thermal_values(), (3, 4, 5)),
    ]:
        found = np.array(list(ratios(cases, cuts)))
        given = found[~np.isnan(found)]
        share, small = np.mean((given > 1 / 3) & (given < 3)), np.sum(np.abs(given) < 0.1)
        print(f"| {title} | {len(found)} | {len(found) - len(given)} | {share:.0%} | {small} |")


if __name__ == "__main__":
    main()
