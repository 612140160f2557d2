"""Getting a model from the catalogue, from Python or from a file, and loading saved results."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike

from symff.api.arguments import Label, expect, path_of
from symff.api.form_factor import FormFactor
from symff.api.model import Model
from symff.api.operator import Operator
from symff.errors import InputError
from symff.io.model_data import definition_from_data
from symff.io.model_file import read_model
from symff.io.saved import read_saved
from symff.models.catalogue import find_model

_CATALOGUE: dict[str, Model] = {}


def model(name: str) -> Model:
    """A model of the catalogue, such as "E7", "tricritical-ising", "D8" or "M(2,7)"."""
    definition = find_model(expect("a model's name", name, str))
    return _CATALOGUE.get(definition.name) or _CATALOGUE.setdefault(
        definition.name, Model(definition)
    )


def load_model(path: str | PathLike[str]) -> Model:
    """A model from a TOML file. Crossing and the bootstrap are checked."""
    return Model(read_model(path_of(path)))


def define_model(
    particles: Sequence[Label],
    amplitudes: Mapping[tuple[Label, Label] | str, str],
    *,
    name: str = "model",
    steps: int | None = None,
    central_charge: Fraction | str | None = None,
    dimension: Fraction | str | None = None,
) -> Model:
    """A model from its S-matrix. The arguments are the keys of a model file.

    >>> import symff
    >>> lee_yang = symff.define_model([1], {(1, 1): "f(2/3)"})
    >>> [(bound.particle, str(bound.angle)) for bound in lee_yang.bound_states(1, 1)]
    [('1', '2/3')]
    """
    if not isinstance(amplitudes, Mapping):
        raise InputError('give the amplitudes by pair, as in {(1, 1): "f(2/3)"}')
    table = {" ".join(map(str, k)) if isinstance(k, tuple) else k: v for k, v in amplitudes.items()}
    data = {"name": name, "particles": particles, "steps": steps, "S": table}
    return Model(
        definition_from_data(data | {"central_charge": central_charge, "dimension": dimension})
    )


def load_form_factor(path: str | PathLike[str]) -> FormFactor:
    """A form factor written by `FormFactor.save`, with its operator and its model."""
    operator, particles = read_saved(path_of(path))
    return Operator(Model(operator.model), operator).form_factor(
        *(operator.smatrix.labels[a] for a in particles)
    )
