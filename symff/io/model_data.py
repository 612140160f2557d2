"""Models as plain tables: the content of a model file, checked key by key."""

from itertools import combinations_with_replacement
from math import lcm
from typing import Any

from symff.errors import InputError, LimitError
from symff.io.fields import fraction_field, labels_field, located, table_field, whole_field
from symff.io.notation import read_blocks
from symff.io.recipes import recipes_from_data, recipes_to_data
from symff.models.definition import (
    MAX_SPECIES,
    MAX_STEPS,
    Definition,
)
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.blocks import AmplitudeBlock, blocks_to_exponents
from symff.scattering.smatrix import smatrix_of

FORMAT = 2
_KEYS = ("format", "name", "particles", "steps", "central_charge", "dimension", "S", "operators")


def definition_from_data(content: Any, default_name: str = "model") -> Definition:
    with located("key 'format'"):
        version = whole_field(table_field(content).get("format", 1), 1)
        if version > FORMAT:
            raise InputError(f"format {version} needs a newer symff; this one reads up to {FORMAT}")
    data = table_field(content, _KEYS)
    for key in ("particles", "S"):
        if key not in data:
            raise InputError(f"the key {key!r} is missing")
    with located("key 'name'"):
        name = data.get("name", default_name)
        if not isinstance(name, str) or len(name) > 100 or not " ".join(name.split()).isprintable():
            raise InputError("expected one line of at most 100 characters, in quotes")
    with located("key 'particles'"):
        labels = labels_field(data["particles"])
        if len(labels) > MAX_SPECIES:
            raise LimitError(f"there are {len(labels)} particles; the limit is {MAX_SPECIES}")
        if not labels or len(set(labels)) < len(labels):
            raise InputError("list each particle once")
    with located("key 'steps'"):
        steps = None if data.get("steps") is None else whole_field(data["steps"], 1)
        if steps and steps > MAX_STEPS:
            raise LimitError(f"N = {steps} is past the limit of {MAX_STEPS}")
    with located("key 'central_charge'"):
        central_charge = fraction_field(data.get("central_charge"))
    with located("key 'dimension'"):
        dimension = fraction_field(data.get("dimension"))
        if dimension is not None and dimension >= 1:
            raise InputError("a relevant perturbation has Δ < 1")
    with located("table [operators]"):
        operators = recipes_from_data(data.get("operators", {}), labels, version)
    smatrix = smatrix_of(_amplitudes(data["S"], labels, steps))
    return Definition(" ".join(name.split()), smatrix, "", central_charge, dimension, operators)


def _amplitudes(content: Any, labels: tuple[str, ...], given_steps: int | None) -> Amplitudes:
    with located("table [S]"):
        table = table_field(content)
    entries: list[tuple[str, tuple[str, ...], int, list[AmplitudeBlock]]] = []
    steps = given_steps or 1
    for key, text in table.items():
        with located(f"[S] key {key[:60]!r}"):
            pair = labels_field(key.replace(",", " ").split(), labels)
            if len(pair) != 2:
                raise InputError(
                    'a key names two particles, as in "1 2"; other keys go above the [S] line'
                )
            if isinstance(text, bool) or not isinstance(text, str | int):
                raise InputError('expected blocks in quotes, such as "-f(5/9) f(1/9)"')
            sign, blocks = read_blocks(str(text), given_steps)
            steps = lcm(steps, *(block.alpha.denominator for block in blocks))
            if steps > MAX_STEPS:
                hint = " (write 2/3, not 0.667)" if "." in str(text) else ""
                raise LimitError(
                    f"its angles need steps of π/{steps}; the limit is π/{MAX_STEPS}{hint}"
                )
        entries.append((key, pair, sign, blocks))
    found: dict[tuple[str, ...], Exponents] = {}
    for key, pair, sign, blocks in entries:
        with located(f"[S] key {key!r}"):
            exponents = blocks_to_exponents(sign, blocks, max(steps, 2))
            if found.setdefault(pair, exponents) != exponents:
                raise InputError("this pair was given another amplitude, which breaks unitarity")
        found[pair[::-1]] = exponents
    for a, b in combinations_with_replacement(labels, 2):
        if (a, b) not in found:
            raise InputError(f'table [S]: the key "{a} {b}" is missing')
    return Amplitudes(labels, tuple(tuple(found[a, b] for b in labels) for a in labels))


def definition_to_data(definition: Definition) -> dict[str, Any]:
    smatrix = definition.smatrix
    labels, steps = smatrix.labels, smatrix.divisions
    amplitudes = {}
    for a, b in combinations_with_replacement(smatrix.species, 2):
        sign, blocks = smatrix.blocks(a, b)
        words = [
            f"{block.kind}({block.alpha * steps})" + (f"^{block.power}" if block.power > 1 else "")
            for block in blocks
        ]
        amplitudes[f"{labels[a]} {labels[b]}"] = "-" * (sign < 0) + (" ".join(words) or "1")
    data = {"format": FORMAT, "name": definition.name, "particles": list(labels), "steps": steps}
    conformal = {"central_charge": definition.central_charge, "dimension": definition.dimension}
    data |= {key: str(value) for key, value in conformal.items() if value is not None}
    return data | {"S": amplitudes, "operators": recipes_to_data(definition.operators)}
