"""The file format of a saved form factor: JSON that holds only integers and names."""

import hashlib
import json
from copy import copy
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from symff.axioms.states import tally
from symff.errors import InputError
from symff.io.fields import located
from symff.io.model_data import definition_from_data, definition_to_data
from symff.io.parameters import read_value, value_text
from symff.models.definition import Definition, Exponentials
from symff.observables.sources import Source
from symff.operators.encoding import decode_operator, encode_operator
from symff.operators.operator import LocalOperator
from symff.operators.parametric import (
    ParametricOperator,
    parametric_clustering,
    parametric_exponential,
    parametric_named,
)
from symff.operators.phases import with_these_phases
from symff.runtime.files import read_text
from symff.runtime.integers import dump_json, load_json
from symff.scattering.smatrix import State
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent

KIND = "symff form factor"
VERSION = 2
MAX_BYTES = 200_000_000


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, so that re-indenting or re-encoding the file does no harm."""
    rest = {key: value for key, value in content.items() if key != "sha256"}
    return hashlib.sha256(dump_json(rest, compact=False, sort_keys=True).encode()).hexdigest()


def to_json(operator: LocalOperator, particles: tuple[int, ...]) -> str:
    """One form factor, with its model and its operator."""
    state = tuple(sorted(particles))
    weight = operator.weight
    content = {
        "operator": operator.name,
        "dimension": None if weight is None else list(weight.as_integer_ratio()),
        "particles": [operator.smatrix.labels[a] for a in particles],
        "model": definition_to_data(operator.model),
        "phases": list(operator.smatrix.amplitudes.phases),
        "constant": operator.prefactor(state).to_data(),
        "polynomial": operator.solver.numerator(state).to_data(),
        "mass_power": operator.mass_power,
        "factor": operator.factor.to_data(),
        "light_states": encode_operator(operator),
    }
    return _as_text(content)


def parametric_to_json(operator: ParametricOperator, particles: tuple[int, ...]) -> str:
    """The same, with a polynomial that holds the coupling and the free values."""
    solved = operator.solver.polynomial(tuple(sorted(particles)))
    labels = operator.smatrix.labels
    given = {} if operator.k is not None else operator.values
    parameters = {
        "k": None if operator.k is None else value_text(operator.k),
        "one_particle": {labels[a]: value_text(value) for a, value in given.items()},
        "factor": value_text(operator.factor),
        "origin": operator.origin,
    }
    content = {
        "operator": operator.name,
        "particles": [labels[a] for a in particles],
        "model": definition_to_data(operator.model),
        "phases": list(operator.smatrix.amplitudes.phases),
        "parameters": parameters,
        "polynomial": [[list(monomial), value.to_data()] for monomial, value in solved.items()],
    }
    return _as_text(content)


def _as_text(content: dict[str, Any]) -> str:
    """Between the format and the checksum, with one line for each key."""
    content = {"format": KIND, "version": VERSION, **content}
    content["sha256"] = _checksum(content)
    lines = (f" {json.dumps(key)}: {dump_json(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_saved(path: Path) -> tuple[Source, tuple[int, ...]]:
    """The operator, whose solver already holds the saved state, and the particles."""
    with located(str(path)):
        text = read_text(path, MAX_BYTES)
        try:
            content = load_json(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}") from None
        if not isinstance(content, dict) or content.get("format") != KIND:
            raise InputError("this is not a form factor saved by symff")
        if content.get("version") not in range(1, VERSION + 1):
            raise InputError(
                f"version {content.get('version')!r:.20} of the format needs a newer symff; "
                f"this one reads up to version {VERSION}"
            )
        if content.get("sha256") != _checksum(content):
            raise InputError("the file is damaged or was edited: its checksum does not match")
        try:
            return _decode(_from_version_1(content) if content["version"] == 1 else content)
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            raise InputError(f"the file is malformed: {error}") from None


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """It knew scalars alone, and a sign for locality."""
    old = content["light_states"]
    species = range(len(content["model"]["particles"]))
    sector = {
        "locality": [[int(a in old["semi_local"]), 2] for a in species],
        "spin": [0, 1],
        "growth": [old["growth"]] * 2,
        "replicas": 1,
        "refinement": 1,
        "momentum": [int(old["conserved"])] * 2,
    }
    # The only conserved operator besides Θ was Θ/⟨Θ⟩, whose factor has 1/π.
    is_trace = old["conserved"] and not content["factor"]["pi"]
    return content | {
        "light_states": old | sector,
        "phases": [],
        "mass_power": 2 if is_trace else 0,
    }


def _decode(content: dict[str, Any]) -> tuple[Source, tuple[int, ...]]:
    """From the content of the current version."""
    model = definition_from_data(content["model"])
    model = replace(model, smatrix=with_these_phases(model.smatrix, content["phases"]))
    particles = tuple(model.smatrix.labels.index(label) for label in content["particles"])
    if "parameters" in content:
        return _decode_parametric(model, content, tuple(sorted(particles))), particles
    operator = decode_operator(model, content["light_states"])
    state = tuple(sorted(particles))
    field = operator.ansatz.field
    factor = Constant.from_data(field, content["factor"])
    is_trace = content["mass_power"] == 2
    weight = None if content["dimension"] is None else Fraction(*content["dimension"])
    name = str(content["operator"])
    operator = operator.changed(name=name, weight=weight, factor=factor, is_trace=is_trace)
    numerator = SymmetricLaurent.from_data(field, tally(state)[1], content["polynomial"])
    operator.solver.adopt(state, numerator)
    return operator, particles


def _decode_parametric(
    model: Definition, content: dict[str, Any], state: State
) -> ParametricOperator:
    given = content["parameters"]
    name = str(content["operator"])
    if given["origin"] is not None:
        operator = parametric_named(model, given["origin"])
    elif given["k"] is not None:
        model = replace(model, exponentials=Exponentials(0))
        operator = parametric_exponential(model, read_value("k", given["k"]), name)
    else:
        texts = given["one_particle"].items()
        place = model.smatrix.labels.index
        values = {place(a): read_value("a value", text, real=False) for a, text in texts}
        operator = parametric_clustering(model, values, name)
    ring = operator.solver.ring
    solved = {tuple(monomial): ring.from_data(value) for monomial, value in content["polynomial"]}
    # The solver is shared with every operator of this family, so a file's polynomial stays apart.
    solver = copy(operator.solver)
    solver.known = {**solver.known, state: solved}
    return replace(
        operator,
        solver=solver,
        name=name,
        factor=read_value("the factor", given["factor"], real=False),
    )
