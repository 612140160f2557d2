"""What defines a model: an S-matrix, its conformal data and the names of its operators."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from flint import acb

from symff.scattering.family import Family, Interval
from symff.scattering.smatrix import SMatrix

MAX_SPECIES = 24
MAX_STEPS = 60


@dataclass(frozen=True)
class Trace:
    """Θ, the trace of the stress-energy tensor."""


@dataclass(frozen=True)
class Perturbation:
    """The field that perturbs the critical point: Θ/⟨Θ⟩, or Θ/m² where ⟨Θ⟩ is not finite."""

    unit_vacuum: bool = True


@dataclass(frozen=True)
class Stress:
    """T for the spin 2, and T̄ for the spin −2."""

    spin: int


@dataclass(frozen=True)
class ScalingRoot:
    """Scaling operator number `index` of the space with these properties.

    `dual` names the disorder field whose clustering normalises it.
    """

    index: int
    dimension: Fraction | None = None
    charge: tuple[str, ...] = ()
    semi_local: tuple[str, ...] = ()
    locality: tuple[tuple[str, Fraction], ...] = ()
    spin: Fraction = Fraction(0)
    growth: tuple[Fraction, Fraction] | None = None
    dual: str | None = None


class GivenValue(NamedTuple):
    """A one-particle value, as a file spells it and as a SymPy number or symbol."""

    particle: str
    text: str
    number: Any


@dataclass(frozen=True)
class Clustering:
    """The operator that clusters and has these one-particle values."""

    one_particle: tuple[GivenValue, ...]


@dataclass(frozen=True)
class ElementaryField:
    """The field of a particle: its form factors decay, and F_a = 1/√2."""

    particle: str


@dataclass(frozen=True)
class SolitonField:
    """Θ ("trace") or βφ ("field") of sine-Gordon, times the `momentum` that gives it this spin."""

    kind: Literal["trace", "field"]
    momentum: int = 0


class Exponentials(NamedTuple):
    """The field k has F = [k] √(4 sin πt) in natural units, with [k] = sin πkt / sin πt.

    In sine-Gordon t = −p, and k is the locality phase of the `soliton`. Otherwise t = B/2.
    """

    particle: int | None
    soliton: int | None = None
    p: Fraction | None = None  # rounded if it is irrational, and None for a symbol


Recipe = Trace | Stress | ElementaryField | Perturbation | ScalingRoot | Clustering | SolitonField
STRESS_TENSOR: Mapping[str, Recipe] = {"T": Stress(2), "Tbar": Stress(-2)}


def with_stress_tensor(operators: Mapping[str, Recipe]) -> dict[str, Recipe]:
    """Return these operators, after Θ and before T and T̄."""
    return {"Theta": Trace(), **operators, **STRESS_TENSOR}


@dataclass(frozen=True, eq=False)
class Definition:
    """A model, as data."""

    name: str
    smatrix: SMatrix
    title: str = ""
    central_charge: Fraction | None = None
    dimension: Fraction | None = None  # Δ of the perturbing field
    operators: Mapping[str, Recipe] = field(default_factory=lambda: with_stress_tensor({}))
    mass_coupling: Callable[[], Any] | None = None  # builds C of m = C g^{1/(2 − 2Δ)} in SymPy
    other_sign: str = ""  # what a negative g changes
    # By operator: the vacuum value of the conformal field, or of its dual, as a ball.
    conformal: Mapping[str, Callable[[], acb]] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)  # LaTeX for particle labels
    exponentials: Exponentials | None = None
    family: Family | None = None
    coupling: Any = None  # the value of its `parameter`, in SymPy: a real number or a symbol
    builder: "Builder | None" = None
    interval: Interval | None = None  # in which its results hold, if no family tells that
    mass_weight: Any = None  # Δ in `mass_coupling`, if it is not `dimension`

    @property
    def parameter(self) -> str | None:
        """The name of its coupling."""
        source = self.family or self.builder
        return None if source is None else source.parameter

    @property
    def lacks_particles(self) -> bool:
        """Whether its S-matrix is continued to where poles of unlisted particles have come in."""
        has_interval = self.family is not None and self.family.interval is not None
        return has_interval and bool(self.coupling.is_number and self.coupling < 0)

    def has_smatrix_of(self, other: "Definition") -> bool:
        """Whether the two scatter alike, over whichever fields."""
        try:
            field = self.smatrix.field.joined(other.smatrix.field)
        except ArithmeticError:  # their couplings differ
            return False
        return self.smatrix.over(field) == other.smatrix.over(field)


class Builder(NamedTuple):
    """How the catalogue makes a model whose conformal data depend on its coupling."""

    name: str
    parameter: str
    build: Callable[[Any], Definition]


def sign_of_coupling(model: Definition) -> str:
    """Which sign of the perturbation the results are for, and what the other does to them."""
    return f"results are for g > 0 in H − g ∫Φ, whatever sign is given. At g < 0 {model.other_sign}"


def missing_particles(model: Definition) -> str:
    """The warning for a model that `lacks_particles`."""
    return (
        f"at a negative coupling {model.name} holds only the lightest particle of a larger theory, "
        "so this result misses the others, and is not that theory's"
    )
