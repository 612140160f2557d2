"""The models that have names. No other module knows one model from another."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise

from symff.errors import InputError, LimitError
from symff.models.definition import (
    MAX_SPECIES,
    Definition,
    Perturbation,
    Recipe,
    ScalingRoot,
    Trace,
)
from symff.models.dynkin import amplitudes_of_diagram
from symff.models.mass_coupling import e6_constant, e7_constant, e8_constant
from symff.scattering.smatrix import smatrix_of

ALIASES = {
    "tricritical-potts": "E6",
    "tricritical-ising": "E7",
    "ising-magnetic": "E8",
    "potts": "A2",
    "ising-ladder": "D8",
    "lee-yang": "M(2,5)",
}
FAMILIES = {
    f"A2 … A{MAX_SPECIES}": "Z_{n+1} parafermions, thermal perturbation",
    f"D4 … D{MAX_SPECIES}": "c = 1 orbifolds at reflectionless points",
    f"M(2,5), M(2,7) … M(2,{2 * MAX_SPECIES + 3})": "non-unitary minimal models perturbed by Φ13",
}
_TITLES = {
    "E6": "tricritical three-state Potts model, thermal perturbation",
    "E7": "tricritical Ising model, thermal perturbation",
    "E8": "critical Ising model in a magnetic field",
    "A2": "three-state Potts model, thermal perturbation",
    "D8": "Ising ladder",
    "M(2,5)": "Lee-Yang model",
}


def _numbers(count: int) -> list[str]:
    return [str(k) for k in range(1, count + 1)]


def _coset(name: str, labels: Sequence[str], *chains: Sequence[str]) -> Definition:
    """G₁ × G₁ / G₂, perturbed by the field of the adjoint representation."""
    edges = [edge for chain in chains for edge in pairwise(chain)]
    smatrix = smatrix_of(amplitudes_of_diagram(labels, edges))
    dimension = Fraction(2, smatrix.divisions + 2)
    return Definition(name, smatrix, _TITLES.get(name, ""), len(labels) * dimension, dimension)


def _e6() -> Definition:
    model = _coset("E6", ["l", "lb", "L", "h", "hb", "H"], ["l", "hb", "H", "h", "lb"], "HL")
    return replace(model, mass_coupling=e6_constant, symbols={"lb": r"\bar l", "hb": r"\bar h"})


def _e7() -> Definition:
    odd, leading, subleading = ("1", "3", "6"), Fraction(3, 80), Fraction(7, 16)
    operators: dict[str, Recipe] = {
        "Theta": Trace(),
        "epsilon": Perturbation(),
        "sigma": ScalingRoot(0, leading, charge=("1",)),
        "sigma_prime": ScalingRoot(1, subleading, charge=("1",)),
        "mu": ScalingRoot(0, leading, semi_local=odd),
        "mu_prime": ScalingRoot(1, subleading, semi_local=odd),
    }
    model = _coset("E7", _numbers(7), "257641", "73")
    return replace(model, operators=operators, mass_coupling=e7_constant)


def _e8() -> Definition:
    operators: dict[str, Recipe] = {
        "Theta": Trace(),
        "sigma": Perturbation(),
        "epsilon": ScalingRoot(1, Fraction(1, 2)),
    }
    model = _coset("E8", _numbers(8), "2687531", "84")
    return replace(model, operators=operators, mass_coupling=e8_constant)


def _a_series(rank: int) -> Definition:
    return _coset(f"A{rank}", _numbers(rank), _numbers(rank))


def _d_series(rank: int) -> Definition:
    chain = _numbers(rank - 2)
    return _coset(f"D{rank}", [*chain, "s", "c"], chain, ["s", chain[-1], "c"])


def _tadpole(rank: int) -> Definition:
    labels, q = _numbers(rank), 2 * rank + 3
    smatrix = smatrix_of(amplitudes_of_diagram(labels, pairwise([*labels, labels[-1]])))
    name, central_charge = f"M(2,{q})", 1 - Fraction(3 * (q - 2) ** 2, q)
    return Definition(name, smatrix, _TITLES.get(name, ""), central_charge, Fraction(4 - q, q))


def find_model(name: str) -> Definition:
    key = "".join(name.split()).lower().replace("_", "-")
    definition = _build(ALIASES.get(key, key).upper().replace("-", ""))
    if definition is None:
        close = get_close_matches(key, ALIASES, n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        known = ", ".join(["E6", "E7", "E8", *FAMILIES, *ALIASES])
        raise InputError(f"unknown model {name!r}{hint}; the models are {known}")
    return definition


def _builder(name: str) -> Callable[[], Definition] | None:
    if exceptional := {"E6": _e6, "E7": _e7, "E8": _e8}.get(name):
        return exceptional
    if match := re.fullmatch(r"([AD])([1-9][0-9]{0,8})", name):
        rank = int(match[2])
        build, least = (_a_series, 2) if match[1] == "A" else (_d_series, 4)
    elif match := re.fullmatch(r"M\(2,([0-9]{0,8}[13579])\)", name):
        build, least, rank = _tadpole, 1, (int(match[1]) - 3) // 2
    else:
        return None
    if rank > MAX_SPECIES:
        raise LimitError(f"{name} has {rank} particles; the limit is {MAX_SPECIES}")
    return partial(build, rank) if rank >= least else None


@lru_cache(maxsize=256)
def _build(name: str) -> Definition | None:
    builder = _builder(name)
    return None if builder is None else builder()


def model_names(most_particles: int) -> list[str]:
    """Every model of the catalogue with at most so many particles, small ones first."""
    names = []
    for rank in range(1, most_particles + 1):
        candidates = (f"M(2,{2 * rank + 3})", f"A{rank}", f"D{rank}", f"E{rank}")
        names += [name for name in candidates if _builder(name)]
    return names
