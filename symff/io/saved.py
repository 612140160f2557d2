"""The file format of a saved form factor: JSON that holds only integers and names."""

import hashlib
import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from symff.axioms.ansatz import OperatorData
from symff.errors import InputError
from symff.io.encoding import (
    decode_constant,
    decode_operator,
    decode_polynomial,
    encode_constant,
    encode_operator,
    encode_polynomial,
)
from symff.io.model_data import definition_from_data, definition_to_data, located
from symff.models.definition import Definition
from symff.runtime.files import read_text
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent

KIND = "symff form factor"
VERSION = 1
MAX_BYTES = 200_000_000


@dataclass(frozen=True)
class Saved:
    definition: Definition
    operator_name: str
    dimension: Fraction | None
    operator: OperatorData
    factor: Constant
    particles: tuple[int, ...]
    polynomial: SymmetricLaurent

    @property
    def state(self) -> tuple[int, ...]:
        return tuple(sorted(self.particles))


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, so that re-indenting or re-encoding the file does no harm."""
    rest = {key: value for key, value in content.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True).encode()).hexdigest()


def to_json(saved: Saved) -> str:
    content = {
        "format": KIND,
        "version": VERSION,
        "operator": saved.operator_name,
        "dimension": None if saved.dimension is None else list(saved.dimension.as_integer_ratio()),
        "particles": [saved.definition.smatrix.labels[a] for a in saved.particles],
        "model": definition_to_data(saved.definition),
        "constant": encode_constant(saved.factor * saved.operator.prefactor(saved.state)),
        "polynomial": encode_polynomial(saved.polynomial),
        "factor": encode_constant(saved.factor),
        "light_states": encode_operator(saved.operator),
    }
    content["sha256"] = _checksum(content)
    lines = (
        f" {json.dumps(k)}: {json.dumps(v, separators=(',', ':'))}" for k, v in content.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_saved(path: Path) -> Saved:
    with located(str(path)):
        text = read_text(path, MAX_BYTES)
        try:
            content = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}") from None
        if not isinstance(content, dict) or content.get("format") != KIND:
            raise InputError("this is not a form factor saved by symff")
        if content.get("version") != VERSION:
            raise InputError(
                f"version {content.get('version')!r:.20} of the format needs a newer symff; "
                f"this one reads version {VERSION}"
            )
        if content.get("sha256") != _checksum(content):
            raise InputError("the file is damaged or was edited: its checksum does not match")
        try:
            return _decode(content)
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            raise InputError(f"the file is malformed: {error}") from None


def _decode(content: dict[str, Any]) -> Saved:
    definition = definition_from_data(content["model"])
    smatrix = definition.smatrix
    particles = tuple(smatrix.labels.index(label) for label in content["particles"])
    return Saved(
        definition,
        str(content["operator"]),
        None if content["dimension"] is None else Fraction(*content["dimension"]),
        decode_operator(smatrix, content["light_states"]),
        decode_constant(smatrix.field, content["factor"]),
        particles,
        decode_polynomial(smatrix.field, tuple(sorted(particles)), content["polynomial"]),
    )
