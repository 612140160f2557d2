"""Getting a model from the catalogue, from Python or from a file, and loading saved results."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import Any

from symff.api.arguments import Label, expect, labels_of, path_of
from symff.api.form_factor import FormFactor
from symff.api.model import Model
from symff.api.operator import Operator, parts_of
from symff.api.origins import derived
from symff.errors import InputError
from symff.io.model_data import definition_from_data
from symff.io.model_file import read_model
from symff.io.parameters import read_value
from symff.io.saved import SavedOrigin, adopt_saved, read_saved
from symff.models.catalogue import find_model
from symff.operators.phases import with_phases

_CATALOGUE: dict[str, Model] = {}


def model(name: str, **parameters: Any) -> Model:
    """Return a model of the catalogue, such as "E7", "tricritical-ising", "D8" or "M(2,7)".

    "sinh-gordon", "bullough-dodd" and "toda-A2" take a coupling `B`: a fraction, a real number or a
    symbol, which is the default. "toda-C2" and "toda-G2" take `x`, and "sine-gordon" `p`.
    """
    values = {key: read_value(key, value, real=key in "Bpx") for key, value in parameters.items()}
    definition = find_model(expect("a model's name", name, str), values)
    if definition.family or definition.smatrix.is_partial:
        return Model(with_phases(definition))
    if definition.name not in _CATALOGUE:  # of two threads' models, only one is kept
        _CATALOGUE.setdefault(definition.name, Model(with_phases(definition)))
    return _CATALOGUE[definition.name]


def load_model(path: str | PathLike[str], **parameters: Any) -> Model:
    """Read a model from a TOML file. Crossing and the bootstrap are checked.

    A keyword sets the parameter that the file declares.
    """
    return Model(with_phases(read_model(path_of(path), parameters)))


def define_model(
    particles: Sequence[Label],
    amplitudes: Mapping[tuple[Label, Label] | str, str],
    *,
    name: str = "model",
    steps: int | None = None,
    central_charge: Fraction | str | None = None,
    dimension: Fraction | str | None = None,
    antiparticles: Mapping[Label, Label] | None = None,
    charges: Any = None,
    bound_states: Sequence[str] | None = None,
    masses: Mapping[Label, Any] | None = None,
    parameter: str | Mapping[str, Any] | None = None,
) -> Model:
    """Build a model from its S-matrix. The arguments are the keys of a model file.

    >>> import symff
    >>> lee_yang = symff.define_model([1], {(1, 1): "f(2/3)"})
    >>> [(bound.particle, str(bound.angle)) for bound in lee_yang.bound_states(1, 1)]
    [('1', '2/3')]
    """
    if not isinstance(amplitudes, Mapping):
        raise InputError('give the amplitudes by pair, as in {(1, 1): "f(2/3)"}')
    table = {" ".join(map(str, k)) if isinstance(k, tuple) else k: v for k, v in amplitudes.items()}
    values = dict(parameter) if isinstance(parameter, Mapping) else {}
    data = {
        "name": name,
        "particles": particles,
        "steps": steps,
        "S": table,
        "central_charge": central_charge,
        "dimension": dimension,
        "antiparticles": antiparticles,
        "charges": charges,
        "bound_states": bound_states,
        "masses": masses,
        "parameter": {key: key for key in values} or parameter,
    }
    return Model(with_phases(definition_from_data(data, values=values)))


def load_form_factor(path: str | PathLike[str]) -> FormFactor:
    """Read a form factor that `FormFactor.save` wrote, with its operator and its model."""
    saved = read_saved(path_of(path), _derived_again)
    if isinstance(saved, FormFactor):
        return saved
    name, parts, particles = saved
    operator = Operator(Model(parts[0].model), *parts, name=name)
    return operator.form_factor(*labels_of(parts[0].smatrix, particles))


def _derived_again(saved: SavedOrigin) -> FormFactor:
    owner = Model(saved.model)
    parts = parts_of(derived(owner, saved.origin))
    adopt_saved(parts, saved)
    operator = Operator(owner, *parts, name=saved.name, origin=saved.origin)
    return operator.form_factor(*labels_of(saved.model.smatrix, saved.particles))
