"""Model files: TOML, in whichever encoding and line ending an editor chose."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from symff.errors import InputError
from symff.io.fields import located
from symff.io.model_data import definition_from_data, definition_to_data
from symff.models.definition import Definition
from symff.runtime.files import read_text

MAX_BYTES = 256_000


def read_model(path: Path, values: Mapping[str, Any] | None = None) -> Definition:
    with located(str(path)):
        # Text pasted from a paper brings other kinds of space, which TOML does not know.
        text = re.sub("[\u00a0\u2000-\u200a\u202f\u3000]", " ", read_text(path, MAX_BYTES))
        try:
            content = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(_explain(text, str(error))) from None
        return definition_from_data(content, path.stem[:100], values)


def _explain(text: str, complaint: str) -> str:
    match = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(match[1]) - 1].strip() if match else ""
    hint = 'fractions, amplitudes and pairs go in straight quotes, as in "1 1" = "f(2/3)"'
    return f"not valid TOML: {complaint}" + (f"\n  {line[:100]!r}\n{hint}" if line else "")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)  # for these values, JSON is TOML


def model_to_toml(definition: Definition) -> str:
    data = definition_to_data(definition)
    amplitudes, operators = data.pop("S"), data.pop("operators")
    lines = [f"{key} = {_toml(value)}" for key, value in data.items()]
    lines += [
        "",
        "# s(α) = sinh½(θ + iπα) / sinh½(θ − iπα), and f(α) is the same with tanh.",
        "# A whole number k stands for α = k/steps. A negative α is a zero.",
        "[S]",
        *(f"{_toml(pair)} = {_toml(text)}" for pair, text in amplitudes.items()),
    ]
    for name, recipe in operators.items():
        key = name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)
        lines += ["", f"[operators.{key}]", *(f"{k} = {_toml(v)}" for k, v in recipe.items())]
    return "\n".join(lines) + "\n"
