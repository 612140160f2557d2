"""The models that have names. No other module knows one model from another."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from flint import acb

from symff.domains.cyclotomic import cyclotomic_field
from symff.errors import LimitError, UnknownModelError, UnknownParameterError
from symff.models.definition import (
    MAX_SPECIES,
    Definition,
    ElementaryField,
    Perturbation,
    Recipe,
    ScalingRoot,
    with_stress_tensor,
)
from symff.models.dynkin import amplitudes_of_diagram
from symff.models.lagrangian import bullough_dodd, sinh_gordon, toda, toda_c2, toda_g2
from symff.models.lagrangian_units import mass_constant, vacuum_value
from symff.models.mass_coupling import e6_constant, e7_constant, e8_constant, phi_13_constant
from symff.models.minimal_models import MinimalModel, unit_value
from symff.models.sine_gordon import sine_gordon
from symff.scattering.amplitudes import Amplitudes
from symff.scattering.smatrix import smatrix_of

ALIASES = {
    "tricritical-potts": "E6",
    "tricritical-ising": "E7",
    "ising-magnetic": "E8",
    "ising": "A1",
    "potts": "A2",
    "ising-ladder": "D8",
    "lee-yang": "M(2,5)",
}
FAMILIES = {
    f"A1 … A{MAX_SPECIES}": (
        "Z_{n+1} parafermions, thermal perturbation",
        "Theta epsilon sigma_k mu_k psi T Tbar",
    ),
    f"D4 … D{MAX_SPECIES}": (
        "c = 1 orbifolds at reflectionless points",
        "Theta epsilon cos_k sin_k sigma_s mu_s … T Tbar",
    ),
    f"M(2,5), M(2,7) … M(2,{2 * MAX_SPECIES + 3})": (
        "non-unitary minimal models perturbed by Φ13",
        "Theta phi_1_k T Tbar",
    ),
}
COUPLED = {
    "sinh-gordon": ("with a coupling B", "Theta phi exp_k T Tbar"),
    "bullough-dodd": ("with a coupling B", "V phi"),
    "toda-A2, toda-D4, toda-E8 …": ("affine Toda theory, with a coupling B", "V; Theta in A_n"),
    "toda-C2, toda-G2": ("affine Toda theory whose masses move with x = 1/H", "V"),
    "free-boson": ("with S = 1; it has no coupling", "Theta phi T Tbar"),
    "sine-gordon": ("with a coupling p", "Theta phi j_plus j_minus exp_k cos_k sin_k T Tbar"),
}
_TITLES = {
    "E6": "tricritical three-state Potts model, thermal perturbation",
    "E7": "tricritical Ising model, thermal perturbation",
    "E8": "critical Ising model in a magnetic field",
    "A1": "Ising model, thermal perturbation",
    "A2": "three-state Potts model, thermal perturbation",
    "D8": "Ising ladder",
    "M(2,5)": "Lee-Yang model",
}


_DUALITY = (
    "the model is in its ordered phase, which duality gives: ε changes sign, and each order field "
    "σ has the form factors of its disorder field μ"
)
_SPIN_FLIP = "σ changes sign and ε does not, so that ⟨σ ε⟩ changes sign too"
_NO_OTHER_PHASE = "the theory is another one, which this S-matrix does not describe"


def _numbers(count: int) -> list[str]:
    return [str(k) for k in range(1, count + 1)]


def _coset(name: str, labels: Sequence[str], *chains: Sequence[str]) -> Definition:
    """G₁ × G₁ / G₂, perturbed by the field of the adjoint representation."""
    edges = [edge for chain in chains for edge in pairwise(chain)]
    smatrix = smatrix_of(amplitudes_of_diagram(labels, edges))
    dimension = Fraction(2, smatrix.divisions + 2)
    title = _TITLES.get(name, "")
    return Definition(name, smatrix, title, len(labels) * dimension, dimension, other_sign=_DUALITY)


def _vacuum_values(model: MinimalModel, **places: tuple[int, ...]) -> dict[str, Callable[[], acb]]:
    """Each operator's place in the Kac table. Θ is a multiple of the perturbing field."""
    places = {"Theta": (1, model.direction), **places}
    return {name: partial(model.vacuum_value, *place) for name, place in places.items()}


def _both_sides(growth: Fraction) -> tuple[Fraction, Fraction]:
    return growth, growth


def _e6() -> Definition:
    model = _coset("E6", ["l", "lb", "L", "h", "hb", "H"], ["l", "hb", "H", "h", "lb"], "HL")
    leading = Fraction(1, 21)
    subleading = Fraction(10, 21)
    third = (("l", Fraction(1, 3)),)
    growth = _both_sides(subleading)
    operators: dict[str, Recipe] = {
        "epsilon": Perturbation(),
        "epsilon_prime": ScalingRoot(1, Fraction(5, 7), growth=_both_sides(Fraction(2, 3))),
        "sigma": ScalingRoot(0, leading, charge=("l",), dual="mu"),
        "sigma_prime": ScalingRoot(1, subleading, charge=("l",), growth=growth, dual="mu_prime"),
        "mu": ScalingRoot(0, leading, locality=third),
        "mu_prime": ScalingRoot(1, subleading, locality=third, growth=growth),
    }
    places = {"epsilon": (1, 2), "sigma": (3, 3, 2), "mu": (3, 3, 2)}
    return replace(
        model,
        operators=with_stress_tensor(operators),
        mass_coupling=e6_constant,
        conformal=_vacuum_values(MinimalModel(6, 7, 2), **places),
        symbols={"lb": r"\bar l", "hb": r"\bar h"},
    )


def _e7() -> Definition:
    odd = ("1", "3", "6")
    leading = Fraction(3, 80)
    subleading = Fraction(7, 16)
    operators: dict[str, Recipe] = {
        "epsilon": Perturbation(),
        "sigma": ScalingRoot(0, leading, charge=("1",)),
        "sigma_prime": ScalingRoot(1, subleading, charge=("1",)),
        "mu": ScalingRoot(0, leading, semi_local=odd),
        "mu_prime": ScalingRoot(1, subleading, semi_local=odd),
        "t": ScalingRoot(1, Fraction(3, 5), growth=_both_sides(Fraction(1, 2))),
    }
    places = {"sigma": (2, 2), "mu": (2, 2), "sigma_prime": (2, 1), "mu_prime": (2, 1)}
    conformal = _vacuum_values(MinimalModel(4, 5, 2), epsilon=(1, 2), t=(1, 3), **places)
    model = _coset("E7", _numbers(7), "257641", "73")
    return replace(
        model,
        operators=with_stress_tensor(operators),
        mass_coupling=e7_constant,
        conformal=conformal,
    )


def _e8() -> Definition:
    operators: dict[str, Recipe] = {
        "sigma": Perturbation(),
        "epsilon": ScalingRoot(1, Fraction(1, 2)),
    }
    model = _coset("E8", _numbers(8), "2687531", "84")
    conformal = _vacuum_values(MinimalModel(3, 4, 2, Fraction(1, 5)), sigma=(1, 2), epsilon=(1, 3))
    return replace(
        model,
        operators=with_stress_tensor(operators),
        mass_coupling=e8_constant,
        other_sign=_SPIN_FLIP,
        conformal=conformal,
    )


def _a_series(rank: int) -> Definition:
    """Z_N parafermions, with N = rank + 1."""
    model = _coset(f"A{rank}", _numbers(rank), _numbers(rank))
    order = rank + 1
    operators: dict[str, Recipe] = {"epsilon": Perturbation(unit_vacuum=rank > 1)}
    suffixes = {"": 1} | ({f"_{k}": k for k in range(1, order)} if rank > 1 else {})
    for suffix, k in suffixes.items():
        weight = Fraction(k * (order - k), 2 * order * (order + 2))
        phase = Fraction(k, order)
        operators[f"sigma{suffix}"] = ScalingRoot(0, weight, (str(k),), dual=f"mu{suffix}")
        operators[f"mu{suffix}"] = ScalingRoot(0, weight, locality=(("1", phase),))
    spin = Fraction(rank, order)
    operators["psi"] = ScalingRoot(0, spin, ("1",), locality=(("1", spin),), spin=spin)
    model = replace(model, operators=with_stress_tensor(operators))
    return _ising(model) if rank == 1 else model


def _ising(model: Definition) -> Definition:
    """⟨ε⟩ is not finite, and Θ = m ε."""
    minimal = MinimalModel(3, 4, 3)
    conformal = _vacuum_values(minimal, sigma=(1, 2), mu=(1, 2))
    return replace(
        model,
        mass_coupling=partial(phi_13_constant, minimal.xi, minimal.breather),
        conformal=conformal | {"Theta": unit_value, "epsilon": unit_value},
    )


def _d_series(rank: int) -> Definition:
    """The orbifold of a boson φ, perturbed by cos βφ.

    cos_k and sin_k are those of kβφ/2. Each spinor has an order and a disorder field of the
    orbifold's twisted sector, and an excited one of each.
    """
    chain = _numbers(rank - 2)
    model = _coset(f"D{rank}", [*chain, "s", "c"], chain, ["s", chain[-1], "c"])
    operators: dict[str, Recipe] = {"epsilon": Perturbation()}
    for k in range(1, rank // 2 + 1):
        index = (k - 1) // 2
        weight = Fraction(k * k, 4 * rank)
        semi_local = ("s", "c") if k % 2 else ()
        operators[f"cos_{k}"] = ScalingRoot(index, weight, semi_local=semi_local)
        if k % 2:
            operators[f"sin_{k}"] = ScalingRoot(index, weight, ("1",), dual=f"cos_{k}")
    for own, other in ("sc", "cs"):
        phases = (own, Fraction(rank, 4) % 1), (other, Fraction(rank - 2, 4) % 1)
        for index, prime, weight in ((0, "", Fraction(1, 16)), (1, "_prime", Fraction(9, 16))):
            growth = _both_sides(index * weight)
            disorder = f"mu{prime}_{own}"
            operators[f"sigma{prime}_{own}"] = ScalingRoot(
                index, weight, (own,), growth=growth, dual=disorder
            )
            operators[disorder] = ScalingRoot(index, weight, locality=phases, growth=growth)
    p = Fraction(1, rank - 1)  # of sine-Gordon, whose untwisted fields it shares
    halves = {name: int(name[4:]) for name in operators if name[:4] in ("cos_", "sin_")}
    return replace(
        model,
        operators=with_stress_tensor(operators),
        mass_coupling=partial(_d_constant, rank),
        other_sign="cos βφ changes sign, which shifting φ by π/β undoes on the untwisted fields",
        conformal={
            name: partial(vacuum_value, p, True, Fraction(k, 2), square=2)
            for name, k in {"Theta": 2, "epsilon": 2, **halves}.items()
        },
    )


def _d_constant(rank: int) -> Any:
    from sympy import Rational

    return mass_constant(Rational(1, rank - 1), True)


def _tadpole(rank: int) -> Definition:
    labels, q = _numbers(rank), 2 * rank + 3
    smatrix = smatrix_of(amplitudes_of_diagram(labels, pairwise([*labels, labels[-1]])))
    name = f"M(2,{q})"
    minimal = MinimalModel(2, q, 3, Fraction(1, q - 2))
    places = {f"phi_1_{k}": (1, k) for k in range(2, rank + 2)}
    roots = {key: ScalingRoot(k - 2, minimal.weight(1, k)) for key, (_, k) in places.items()}
    return Definition(
        name,
        smatrix,
        _TITLES.get(name, ""),
        central_charge=1 - Fraction(3 * (q - 2) ** 2, q),
        dimension=minimal.weight(1, 3),
        operators=with_stress_tensor(roots),
        mass_coupling=partial(phi_13_constant, minimal.xi, minimal.breather),
        other_sign=_NO_OTHER_PHASE,
        conformal=_vacuum_values(minimal, **places, Theta=(1, min(3, rank + 1))),
    )


def _free_boson() -> Definition:
    return Definition(
        "free boson",
        smatrix_of(Amplitudes(("1",), cyclotomic_field(4), (((),),))),
        central_charge=Fraction(1),
        dimension=Fraction(0),
        operators=with_stress_tensor({"phi": ElementaryField("1")}),
    )


def find_model(name: str, parameters: Mapping[str, Any]) -> Definition:
    """`parameters` holds SymPy values. A coupling B that is not given is a symbol."""
    key = "".join(name.split()).lower().replace("_", "-")
    short = ALIASES.get(key, key).upper().replace("-", "")
    if coupled := _with_coupling(short):
        build, parameter = coupled
        return build(_parameter(name, parameter, parameters))
    definition = _build(short)
    if definition is None:
        close = get_close_matches(key, [*ALIASES, *COUPLED], n=1)
        hint = f" (did you mean {close[0]!r}?)" if close else ""
        known = ", ".join(["E6", "E7", "E8", *FAMILIES, *ALIASES, *COUPLED])
        raise UnknownModelError(f"unknown model {name!r}{hint}; the models are {known}")
    if parameters:
        other = min(parameters)
        raise UnknownParameterError(f"{definition.name} has no parameter {other[:40]!r}", other)
    return definition


def _with_coupling(name: str) -> tuple[Callable[[Any], Definition], str] | None:
    """Find what builds a model from the value of its parameter, and that parameter's name."""
    if re.fullmatch(r"TODA[ADE][0-9]+", name) and (minimal := _build(name.removeprefix("TODA"))):
        return partial(toda, minimal), "B"
    builders: dict[str, tuple[Callable[[Any], Definition], str]] = {
        "SINHGORDON": (sinh_gordon, "B"),
        "BULLOUGHDODD": (bullough_dodd, "B"),
        "TODAC2": (toda_c2, "x"),
        "TODAG2": (toda_g2, "x"),
        "SINEGORDON": (sine_gordon, "p"),
    }
    return builders.get(name)


def _parameter(model: str, name: str, given: Mapping[str, Any]) -> Any:
    from sympy import Symbol

    if others := set(given) - {name}:
        other = min(others)
        raise UnknownParameterError(
            f"the parameter of {model} is {name}, not {other[:40]!r}", other
        )
    return given.get(name, Symbol(name))


def _builder(name: str) -> Callable[[], Definition] | None:
    if exceptional := {"E6": _e6, "E7": _e7, "E8": _e8, "FREEBOSON": _free_boson}.get(name):
        return exceptional
    if match := re.fullmatch(r"([AD])([1-9][0-9]{0,8})", name):
        rank = int(match[2])
        build, least = (_a_series, 1) if match[1] == "A" else (_d_series, 4)
    elif match := re.fullmatch(r"M\(2,([0-9]{0,8}[13579])\)", name):
        build = _tadpole
        least = 1
        rank = (int(match[1]) - 3) // 2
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
