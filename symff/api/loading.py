"""Getting a model from the catalogue, from Python or from a file, and loading saved results."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from symff.api.arguments import Label, expect
from symff.api.form_factor import FormFactor
from symff.api.model import Model
from symff.api.operator import Operator
from symff.errors import InputError
from symff.io.model_data import definition_from_data
from symff.io.model_file import read_model
from symff.io.saved import read_saved
from symff.models.catalogue import find_model
from symff.models.definition import Definition
from symff.operators.operator import LocalOperator
from symff.solvers.solver import Solver


@cache
def _model_of(definition: Definition) -> Model:
    return Model(definition)


def model(name: str) -> Model:
    """A model of the catalogue, such as "E7", "tricritical-ising", "D8" or "M(2,7)"."""
    return _model_of(find_model(expect("a model's name", name, str)))


def load_model(path: str | PathLike[str]) -> Model:
    """A model from a TOML file. Crossing and the bootstrap are checked."""
    return Model(read_model(_path(path)))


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
    saved = read_saved(_path(path))
    solver = Solver(saved.operator)
    solver.known[saved.state] = saved.polynomial
    source = LocalOperator(solver, saved.factor)
    operator = Operator(Model(saved.definition), saved.operator_name, source, saved.dimension)
    return FormFactor(operator, saved.particles)


def _path(path: Any) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return Path(path)
