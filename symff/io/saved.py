"""The file format of a saved form factor: JSON that holds only integers and names."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path
from typing import Any

from symff.axioms.states import tally
from symff.errors import InputError
from symff.io.fields import located
from symff.io.model_data import definition_from_data, definition_to_data
from symff.operators.encoding import decode_operator, encode_operator
from symff.operators.operator import LocalOperator
from symff.runtime.files import read_text
from symff.runtime.integers import dump_json, load_json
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
    state, weight = tuple(sorted(particles)), operator.weight
    content = {
        "format": KIND,
        "version": VERSION,
        "operator": operator.name,
        "dimension": None if weight is None else list(weight.as_integer_ratio()),
        "particles": [operator.smatrix.labels[a] for a in particles],
        "model": definition_to_data(operator.model),
        "constant": operator.prefactor(state).to_data(),
        "polynomial": operator.solver.numerator(state).to_data(),
        "mass_power": operator.mass_power,
        "factor": operator.factor.to_data(),
        "light_states": encode_operator(operator),
    }
    content["sha256"] = _checksum(content)
    lines = (f" {json.dumps(key)}: {dump_json(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_saved(path: Path) -> tuple[LocalOperator, tuple[int, ...]]:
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
    old, species = content["light_states"], range(len(content["model"]["particles"]))
    sector = {
        "locality": [[int(a in old["semi_local"]), 2] for a in species],
        "spin": [0, 1],
        "growth": [old["growth"]] * 2,
        "replicas": 1,
        "momentum": [int(old["conserved"])] * 2,
    }
    # The only conserved operator besides Θ was Θ/⟨Θ⟩, whose factor has 1/π.
    is_trace = old["conserved"] and not content["factor"]["pi"]
    return content | {"light_states": old | sector, "mass_power": 2 if is_trace else 0}


def _decode(content: dict[str, Any]) -> tuple[LocalOperator, tuple[int, ...]]:
    model = definition_from_data(content["model"])
    particles = tuple(model.smatrix.labels.index(label) for label in content["particles"])
    operator, state = decode_operator(model, content["light_states"]), tuple(sorted(particles))
    field = operator.ansatz.field
    factor = Constant.from_data(field, content["factor"])
    is_trace = content["mass_power"] == 2
    weight = None if content["dimension"] is None else Fraction(*content["dimension"])
    name = str(content["operator"])
    operator = operator.changed(name=name, weight=weight, factor=factor, is_trace=is_trace)
    numerator = SymmetricLaurent.from_data(field, tally(state)[1], content["polynomial"])
    operator.solver.adopt(state, numerator)
    return operator, particles
