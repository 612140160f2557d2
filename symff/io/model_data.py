"""Models as plain tables: the content of a model file, checked key by key."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from fractions import Fraction
from itertools import combinations_with_replacement
from math import lcm
from typing import Any

from symff.errors import InputError, LimitError
from symff.io.notation import read_blocks
from symff.io.numbers import read_formula
from symff.models.definition import (
    MAX_SPECIES,
    MAX_STEPS,
    Clustering,
    Definition,
    GivenValue,
    Perturbation,
    Recipe,
    ScalingRoot,
    Trace,
)
from symff.runtime.integers import shown
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.blocks import AmplitudeBlock, blocks_to_exponents
from symff.scattering.smatrix import smatrix_of

FORMAT = 1
MAX_LABEL = 24
_KEYS = ("format", "name", "particles", "steps", "central_charge", "dimension", "S", "operators")
_ROOT_KEYS = ("root", "dimension", "charge", "semi_local")


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put the place in front of any complaint about it."""
    try:
        yield
    except (InputError, LimitError) as error:
        raise type(error)(f"{where}: {error}") from None


def _text(value: Any) -> str:
    try:
        return str(value).strip()
    except ValueError:
        raise InputError(f"{shown(value)} is out of range") from None


def _table(value: Any, allowed: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table, not {shown(value, 40)}")
    table = {str(key).strip(): entry for key, entry in value.items()}
    if len(table) < len(value):
        raise InputError("two keys differ only in spaces")
    for key in table:
        if allowed is not None and key not in allowed:
            close = get_close_matches(key.lower(), [k.lower() for k in allowed], n=1, cutoff=0.5)
            hint = next((f"did you mean {k!r}? " for k in allowed if [k.lower()] == close), "")
            raise InputError(f"unknown key {key[:40]!r}; {hint}The keys are {', '.join(allowed)}")
    return table


def _whole(value: Any, least: int) -> int:
    text = _text(value).removesuffix(".0")
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) >= least):
        raise InputError(f"expected a whole number of at least {least}, not {shown(value, 40)}")
    return int(text)


def _fraction(value: Any) -> Fraction | None:
    if value is None:
        return None
    number = read_formula(_text(value))
    if not number.is_Rational or max(abs(number.p), number.q) > 10**12:
        raise InputError(f'expected a simple fraction such as "7/10", not {shown(value, 40)}')
    return Fraction(number.p, number.q)


def _label(value: Any) -> str:
    label = _text(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"a name must be text or a whole number, not {shown(value, 40)}")
    if not (0 < len(label) <= MAX_LABEL and label.isprintable()) or {" ", ","} & set(label):
        raise InputError(
            f"{label[:40]!r} is not a name: use 1 to {MAX_LABEL} characters, without space or comma"
        )
    return label


def _labels(values: Any, known: Collection[str] | None = None) -> tuple[str, ...]:
    if not isinstance(values, list | tuple):
        raise InputError(f'expected a list such as ["1", "2"], not {shown(values, 40)}')
    labels = tuple(map(_label, values))
    for label in labels:
        if known is not None and label not in known:
            raise InputError(f"unknown particle {label!r}; the particles are {', '.join(known)}")
    return labels


def definition_from_data(content: Any, default_name: str = "model") -> Definition:
    with located("key 'format'"):
        version = _whole(_table(content).get("format", FORMAT), 1)
        if version > FORMAT:
            raise InputError(f"format {version} needs a newer symff; this one reads {FORMAT}")
    data = _table(content, _KEYS)
    for key in ("particles", "S"):
        if key not in data:
            raise InputError(f"the key {key!r} is missing")
    with located("key 'name'"):
        name = data.get("name", default_name)
        if not isinstance(name, str) or len(name) > 100 or not " ".join(name.split()).isprintable():
            raise InputError("expected one line of at most 100 characters, in quotes")
    with located("key 'particles'"):
        labels = _labels(data["particles"])
        if len(labels) > MAX_SPECIES:
            raise LimitError(f"there are {len(labels)} particles; the limit is {MAX_SPECIES}")
        if not labels or len(set(labels)) < len(labels):
            raise InputError("list each particle once")
    with located("key 'steps'"):
        steps = None if data.get("steps") is None else _whole(data["steps"], 1)
        if steps and steps > MAX_STEPS:
            raise LimitError(f"N = {steps} is past the limit of {MAX_STEPS}")
    with located("key 'central_charge'"):
        central_charge = _fraction(data.get("central_charge"))
    with located("key 'dimension'"):
        dimension = _fraction(data.get("dimension"))
        if dimension is not None and dimension >= 1:
            raise InputError("a relevant perturbation has Δ < 1")
    with located("table [operators]"):
        operators: dict[str, Recipe] = {"Theta": Trace()}
        for key, entry in _table(data.get("operators", {})).items():
            with located(f"operator {key[:40]!r}"):
                if _label(key).lower() in map(str.lower, operators):
                    raise InputError("the name is taken (case is ignored)")
                operators[key] = _recipe(entry, labels)
    smatrix = smatrix_of(_amplitudes(data["S"], labels, steps))
    return Definition(" ".join(name.split()), smatrix, "", central_charge, dimension, operators)


def _recipe(entry: Any, labels: tuple[str, ...]) -> Recipe:
    table = _table(entry, ("one_particle", "perturbation", *_ROOT_KEYS))
    if list(table) == ["one_particle"]:
        values = _table(table["one_particle"], labels)
        texts = {label: _text(value) for label, value in values.items()}
        return Clustering(
            tuple(GivenValue(a, text, read_formula(text)) for a, text in texts.items())
        )
    if table == {"perturbation": True}:
        return Perturbation()
    if "root" not in table or not set(table) <= set(_ROOT_KEYS):
        raise InputError("give one of `one_particle`, `root` and `perturbation = true`")
    charge, semi_local = (_labels(table.get(key, []), labels) for key in _ROOT_KEYS[2:])
    return ScalingRoot(
        _whole(table["root"], 0), _fraction(table.get("dimension")), charge, semi_local
    )


def _amplitudes(content: Any, labels: tuple[str, ...], given_steps: int | None) -> Amplitudes:
    with located("table [S]"):
        table = _table(content)
    entries: list[tuple[str, tuple[str, ...], int, list[AmplitudeBlock]]] = []
    steps = given_steps or 1
    for key, text in table.items():
        with located(f"[S] key {key[:60]!r}"):
            pair = _labels(key.replace(",", " ").split(), labels)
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
    recipes = {name: _recipe_data(recipe) for name, recipe in definition.operators.items()}
    return data | {"S": amplitudes, "operators": {k: v for k, v in recipes.items() if v}}


def _recipe_data(recipe: Recipe) -> dict[str, Any]:
    match recipe:
        case Trace():
            return {}
        case Perturbation():
            return {"perturbation": True}
        case Clustering(values):
            return {"one_particle": {value.particle: value.text for value in values}}
        case ScalingRoot(index, dimension, charge, semi_local):
            optional = {
                "dimension": "" if dimension is None else str(dimension),
                "charge": list(charge),
                "semi_local": list(semi_local),
            }
            return {"root": index} | {key: value for key, value in optional.items() if value}
