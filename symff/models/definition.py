"""What defines a model: an S-matrix, its conformal data and the names of its operators."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from symff.scattering.smatrix import SMatrix

MAX_SPECIES = 24
MAX_STEPS = 60


@dataclass(frozen=True)
class Trace:
    """Θ, the trace of the stress-energy tensor."""


@dataclass(frozen=True)
class Perturbation:
    """The field that perturbs the critical point: Θ/⟨Θ⟩."""


@dataclass(frozen=True)
class ScalingRoot:
    """Scaling operator number `index` of the space with this charge and locality."""

    index: int
    dimension: Fraction | None = None
    charge: tuple[str, ...] = ()
    semi_local: tuple[str, ...] = ()


class GivenValue(NamedTuple):
    """A one-particle value, as a file spells it and as a SymPy number."""

    particle: str
    text: str
    number: Any


@dataclass(frozen=True)
class Clustering:
    """The operator that clusters and has these one-particle values."""

    one_particle: tuple[GivenValue, ...]


Recipe = Trace | Perturbation | ScalingRoot | Clustering


@dataclass(frozen=True, eq=False)
class Definition:
    """A model, as data."""

    name: str
    smatrix: SMatrix
    title: str = ""
    central_charge: Fraction | None = None
    dimension: Fraction | None = None  # Δ of the perturbing field
    operators: Mapping[str, Recipe] = field(default_factory=lambda: {"Theta": Trace()})
    mass_coupling: Callable[[], Any] | None = None  # builds C of m = C g^{1/(2 − 2Δ)} in SymPy
    symbols: Mapping[str, str] = field(default_factory=dict)  # LaTeX for particle labels
