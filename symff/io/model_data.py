"""Models as plain tables: the content of a model file, checked key by key."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement
from math import lcm
from typing import Any, NamedTuple

from symff.domains.cyclotomic import cyclotomic_field
from symff.errors import InputError, LimitError, UnknownParameterError
from symff.io.declarations import DECLARATION_KEYS, declared_from_data, declared_to_data
from symff.io.fields import (
    fraction_field,
    labels_field,
    located,
    table_field,
    text_field,
    whole_field,
)
from symff.io.notation import read_blocks
from symff.io.parameters import is_name, read_value, value_text
from symff.io.recipes import recipes_from_data, recipes_to_data
from symff.models.couplings import definition_at
from symff.models.definition import (
    MAX_SPECIES,
    MAX_STEPS,
    Definition,
)
from symff.scattering.blocks import AmplitudeBlock, blocks_to_exponents
from symff.scattering.family import Amplitude, Family, Interval
from symff.scattering.smatrix import smatrix_of

FORMAT = 2
_KEYS = (
    "format",
    "name",
    "particles",
    "steps",
    "central_charge",
    "dimension",
    "parameter",
    "interval",
    *DECLARATION_KEYS,
    "S",
    "operators",
)


def definition_from_data(
    content: Any, default_name: str = "model", values: Mapping[str, Any] | None = None
) -> Definition:
    """`values` sets the parameter, in place of the value in the file."""
    with located("key 'format'"):
        version = whole_field(table_field(content).get("format", 1), 1)
        if version > FORMAT:
            raise InputError(f"format {version} needs a newer symff; this one reads up to {FORMAT}")
    data = table_field(content, _KEYS)
    for key in ("particles", "S"):
        if key not in data:
            raise InputError(f"the key {key!r} is missing")
    with located("key 'name'"):
        name = _name(data.get("name", default_name))
    with located("key 'particles'"):
        labels = _particles(data["particles"])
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
    with located("key 'parameter'"):
        parameter, value = _parameter(data.get("parameter"), values or {})
    entries = _entries(data["S"], labels, steps, parameter)
    blocks = [block for entry in entries for block in entry.blocks]
    divisions = max(2, lcm(steps or 1, *(block.alpha.denominator for block in blocks)))
    declared = declared_from_data(data, labels, cyclotomic_field(4 * divisions))
    family = Family(
        parameter or "", labels, _table(entries, labels, divisions), steps or 1, declared
    )
    properties = {"central_charge": central_charge, "dimension": dimension, "operators": operators}
    if parameter is None:
        smatrix = smatrix_of(family.at(Fraction(0)))
        return Definition(name, smatrix, "", central_charge, dimension, operators)
    if not any(block.slope for block in blocks):
        raise InputError(f"no angle of [S] holds the parameter {parameter}")
    with located("key 'interval'"):
        family = replace(family, interval=_interval(data.get("interval")))
    return definition_at(name, family, value, **properties)


def _name(value: Any) -> str:
    if not isinstance(value, str) or len(value) > 100 or not " ".join(value.split()).isprintable():
        raise InputError("expected one line of at most 100 printable characters, in quotes")
    return " ".join(value.split())


def _particles(value: Any) -> tuple[str, ...]:
    labels = labels_field(value)
    if len(labels) > MAX_SPECIES:
        raise LimitError(f"there are {len(labels)} particles; the limit is {MAX_SPECIES}")
    if not labels or len(set(labels)) < len(labels):
        raise InputError("list each particle once")
    return labels


def _parameter(content: Any, values: Mapping[str, Any]) -> tuple[str | None, Any]:
    """Read the parameter's name and value, from `"B"` or from `{ B = "0.3" }`."""
    table = {content.strip(): content} if isinstance(content, str) else table_field(content or {})
    if len(table) > 1:
        raise LimitError("a model may have one parameter")
    if unknown := set(values) - set(table):
        other = min(unknown)
        raise UnknownParameterError(f"the model has no parameter {other[:40]!r}", other)
    for name, value in table.items():
        if not is_name(name) or name.lower() in ("f", "s", "name", "path"):
            raise InputError(f"{name[:40]!r} will not do as a name; use a word such as B")
        return name, read_value(name, values.get(name, text_field(value)))
    return None, None


def _interval(content: Any) -> Interval | None:
    if content is None:
        return None
    if not isinstance(content, list | tuple) or len(content) != 2:
        raise InputError('expected two numbers, as in [0, 2] or ["1/6", "1/4"]')
    low, high = (fraction_field(end) for end in content)
    if low is None or high is None or not max(low, Fraction(0)) < high:
        raise InputError("expected a lower end and a positive upper end, as in [0, 2]")
    return low, high


class _Entry(NamedTuple):
    key: str
    pair: tuple[str, ...]
    sign: int
    blocks: tuple[AmplitudeBlock, ...]


def _entries(
    content: Any, labels: tuple[str, ...], given_steps: int | None, parameter: str | None
) -> list[_Entry]:
    """The lines of [S], read but not yet compared with each other."""
    with located("table [S]"):
        table = table_field(content)
    entries = []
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
            sign, blocks = read_blocks(str(text), given_steps, parameter)
            steps = lcm(steps, *(block.alpha.denominator for block in blocks))
            if steps > MAX_STEPS:
                hint = " (write 2/3, not 0.667)" if "." in str(text) else ""
                raise LimitError(
                    f"its angles need steps of π/{steps}; the limit is π/{MAX_STEPS}{hint}"
                )
        entries.append(_Entry(key, pair, sign, tuple(blocks)))
    return entries


def _table(
    entries: list[_Entry], labels: tuple[str, ...], divisions: int
) -> tuple[tuple[Amplitude, ...], ...]:
    """The amplitude of every ordered pair. One given in both orders must be the same."""

    def normal_form(sign: int, blocks: tuple[AmplitudeBlock, ...]) -> object:
        fixed = [block for block in blocks if not block.slope]
        field = cyclotomic_field(4 * divisions)
        return blocks_to_exponents(field, sign, fixed), Counter(blocks) - Counter(fixed)

    found: dict[tuple[str, ...], Amplitude] = {}
    for key, pair, sign, blocks in entries:
        with located(f"[S] key {key!r}"):
            if normal_form(*found.setdefault(pair, (sign, blocks))) != normal_form(sign, blocks):
                raise InputError(
                    "this pair was given another amplitude. symff needs S_ab = S_ba: "
                    "scattering that breaks parity is outside its scope"
                )
        found[pair[::-1]] = found[pair]
    for a, b in combinations_with_replacement(labels, 2):
        if (a, b) not in found:
            raise InputError(f'table [S]: the key "{a} {b}" is missing')
    return tuple(tuple(found[a, b] for b in labels) for a in labels)


def _block_text(block: AmplitudeBlock, steps: int, parameter: str) -> str:
    count = block.alpha * steps
    angle = str(count if count.denominator == 1 else block.alpha)
    if block.slope:
        angle = f"{block.alpha} + ({block.slope})*{parameter}".removeprefix("0 + ")
    return f"{block.kind}({angle})" + (f"^{block.power}" if block.power != 1 else "")


def definition_to_data(definition: Definition) -> dict[str, Any]:
    """What `definition_from_data` reads back."""
    smatrix, family = definition.smatrix, definition.family
    labels, amplitudes = smatrix.labels, {}
    steps = family.steps if family else smatrix.divisions
    for a, b in combinations_with_replacement(smatrix.species, 2):
        sign, blocks = family.amplitudes[a][b] if family else smatrix.blocks(a, b)
        words = [_block_text(block, steps, family.parameter if family else "") for block in blocks]
        product = " ".join(words) or "1"
        amplitudes[f"{labels[a]} {labels[b]}"] = f"-{product}" if sign < 0 else product
    data = {"format": FORMAT, "name": definition.name, "particles": list(labels), "steps": steps}
    if family:
        data["parameter"] = {family.parameter: value_text(definition.coupling)}
        if family.interval:
            data["interval"] = [str(end) if end % 1 else int(end) for end in family.interval]
    conformal = {"central_charge": definition.central_charge, "dimension": definition.dimension}
    data |= {key: str(value) for key, value in conformal.items() if value is not None}
    data |= declared_to_data(smatrix.amplitudes.declared, labels)
    return data | {"S": amplitudes, "operators": recipes_to_data(definition.operators)}
