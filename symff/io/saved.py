"""The file format of a saved form factor: JSON that holds only integers and names."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from symff.axioms.states import tally
from symff.axioms.system import no_solution
from symff.errors import InconsistentError, InputError, LimitError
from symff.io.fields import located
from symff.io.model_data import definition_from_data, definition_to_data
from symff.io.numbers import read_formula
from symff.io.origins import Origin, with_values
from symff.io.parameters import read_value, value_text
from symff.models.catalogue import find_model
from symff.models.couplings import with_coupling
from symff.models.definition import Definition
from symff.operators.encoding import decode_operator, encode_operator
from symff.operators.operator import ConformalField, LocalOperator
from symff.operators.phases import with_phases, with_these_phases
from symff.operators.superposition import Parts
from symff.runtime.files import read_text
from symff.runtime.integers import dump_json, load_json
from symff.scattering.smatrix import State
from symff.solvers.given_states import obeys_its_equations
from symff.solvers.superposition import SuperposedSolver
from symff.special.constants import Constant
from symff.symmetric.laurent import SymmetricLaurent

KIND = "symff form factor"
VERSION = 3
MAX_BYTES = 200_000_000
DISOBEYS = "the saved result does not obey its own equations, so it is refused"

Result = TypeVar("Result")


class Saved(NamedTuple):
    """The solver of each part already holds the saved state."""

    name: str
    parts: tuple[LocalOperator, ...]
    particles: tuple[int, ...]


class SavedOrigin(NamedTuple):
    """A result with real numbers or symbols in it. Its operator is to be derived again."""

    name: str
    model: Definition
    origin: Origin
    particles: tuple[int, ...]
    polynomials: list[dict[str, Any]]  # for `adopt_saved`; none in version 2


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, so that re-indenting or re-encoding the file does no harm."""
    rest = {key: value for key, value in content.items() if key != "sha256"}
    return hashlib.sha256(dump_json(rest, compact=False, sort_keys=True).encode()).hexdigest()


def to_json(name: str, parts: Parts, origin: Origin, particles: tuple[int, ...]) -> str:
    """Write one form factor, with its model and its operator."""
    model, state = parts[0].model, tuple(sorted(particles))
    calls = partial(with_values, origin, lambda value: {"value": value_text(value)})
    if model.builder and (model.smatrix.is_partial or not all(part.seeds for part in parts)):
        entry = {"catalogue": model.builder.name, model.parameter: value_text(model.coupling)}
        labels = [model.smatrix.labels[a] for a in particles]
        return _as_text({"name": name, "particles": labels, "model": entry, "origin": calls()})
    content = {
        "name": name,
        "particles": [model.smatrix.labels[a] for a in particles],
        "model": definition_to_data(model),
        "phases": list(model.smatrix.amplitudes.phases),
    }
    if all(part.ansatz.field.is_cyclotomic for part in parts):
        first, *others = (_part_to_data(part, state) for part in parts)
        return _as_text({**content, **first, "other_parts": others})
    content["origin"] = calls()
    polynomials = [part.solver.numerator(state).to_data() for part in parts]
    return _as_text({**content, "polynomials": polynomials})


def _part_to_data(operator: LocalOperator, state: State) -> dict[str, Any]:
    weight, conformal = operator.weight, operator.conformal
    return {
        "operator": operator.name,
        "dimension": None if weight is None else list(weight.as_integer_ratio()),
        "divisions": operator.smatrix.divisions,
        "constant": operator.prefactor(state).to_data(),
        "polynomial": operator.solver.numerator(state).to_data(),
        "mass_power": operator.mass_power,
        "factor": operator.factor.to_data(),
        "conformal": conformal and [conformal.name, conformal.factor.to_data()],
        "light_states": encode_operator(operator),
    }


def _as_text(content: dict[str, Any]) -> str:
    """Between the format and the checksum, with one line for each key."""
    content = {"format": KIND, "version": VERSION, **content}
    content["sha256"] = _checksum(content)
    lines = (f" {json.dumps(key)}: {dump_json(value)}" for key, value in content.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_saved(path: Path, derive: Callable[[SavedOrigin], Result]) -> Saved | Result:
    """It is refused unless it obeys its own equations."""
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
            saved = _decode(_from_version_1(content) if content["version"] == 1 else content)
            return saved if isinstance(saved, Saved) else derive(saved)
        except (InputError, LimitError):
            raise
        except (LookupError, TypeError, ValueError, ArithmeticError) as error:
            raise InputError(f"the file is malformed: {error}") from None


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """Migrate version 1, which knew scalars alone, and a sign for locality."""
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


def _decode(content: dict[str, Any]) -> Saved | SavedOrigin:
    """Read the content of version 2 or later."""
    data = dict(content["model"])
    if is_named := "catalogue" in data:  # no model file can describe it
        entry = str(data.pop("catalogue"))
        model = with_phases(find_model(entry, {key: read_value(key, x) for key, x in data.items()}))
    else:
        model = definition_from_data(data)
    particles = tuple(model.smatrix.labels.index(label) for label in content["particles"])
    state = tuple(sorted(particles))
    name = str(content["name" if "name" in content else "operator"])
    if is_named:
        return SavedOrigin(name, model, _read_origin(content["origin"]), particles, [])
    if "parameters" in content or "origin" in content:
        if "parameters" in content:  # its fractions had a needless factor in `steps`
            model = _with_each_field(model)[0]
            origin = _origin_of_version_2(content["parameters"], name)
        else:
            origin = _read_origin(content["origin"])
        model = replace(model, smatrix=with_these_phases(model.smatrix, content["phases"]))
        polynomials = content.get("polynomials", [])
        return SavedOrigin(name, _from_the_catalogue(model), origin, particles, polynomials)
    for candidate in [model] if "divisions" in content else _with_each_field(model):
        smatrix = with_these_phases(candidate.smatrix, content["phases"])
        owner = _from_the_catalogue(replace(candidate, smatrix=smatrix))
        with suppress(InconsistentError):
            listed = [content, *content.get("other_parts", [])]
            return Saved(
                name, tuple(_decode_part(owner, data, state) for data in listed), particles
            )
    raise InputError(DISOBEYS)


def _with_each_field(model: Definition) -> list[Definition]:
    """Version 2 did not record the field, and gave a model with a parameter a multiple of its true
    `steps`. The equations tell which divisor was meant."""
    if model.family is None:
        return [model]
    steps = model.family.steps
    families = (replace(model.family, steps=d) for d in range(1, steps + 1) if steps % d == 0)
    found = (with_coupling(replace(model, family=family), model.coupling) for family in families)
    by_field = {candidate.smatrix.field.base.order: candidate for candidate in found}
    return [by_field[divisions] for divisions in sorted(by_field)]


def _from_the_catalogue(model: Definition) -> Definition:
    """The catalogue's own definition, if this is one: it knows more than a model file holds."""
    name, _, p = model.name.partition(" (p = ")
    values = {model.family.parameter: model.coupling} if model.family else {}
    with suppress(InputError, LimitError):
        known = with_phases(find_model(name, {"p": read_formula(p[:-1])} if p else values))
        facts = [(d.smatrix, d.central_charge, d.dimension) for d in (known, model)]
        if facts[0] == facts[1] and model.operators.items() <= known.operators.items():
            return known
    return model


def _decode_part(model: Definition, data: dict[str, Any], state: State) -> LocalOperator:
    """Raises InconsistentError if the numbers do not fit this model's field and equations."""
    light_states = data["light_states"]
    if "divisions" in data:
        light_states = light_states | {"refinement": data["divisions"] // model.smatrix.divisions}
    try:
        operator = decode_operator(model, light_states)
        field = operator.ansatz.field
        name, factor = data.get("conformal") or ("", {})
        is_known = name in model.conformal
        operator = operator.changed(
            name=str(data["operator"]),
            weight=None if data["dimension"] is None else Fraction(*data["dimension"]),
            factor=Constant.from_data(field, data["factor"]),
            is_trace=data["mass_power"] == 2,
            conformal=ConformalField(name, Constant.from_data(field, factor)) if is_known else None,
        )
        numerator = SymmetricLaurent.from_data(field, tally(state)[1], data["polynomial"])
        operator.solver.adopt(state, numerator)
        is_right = operator.prefactor(state) == Constant.from_data(field, data["constant"])
    except ArithmeticError:
        is_right = False
    if not (is_right and obeys_its_equations(operator.solver, state)):
        raise no_solution(model.smatrix, state)
    return operator


def _read_origin(data: Any) -> Any:
    if isinstance(data, dict):
        return read_value("a value", data["value"], real=False)
    return tuple(map(_read_origin, data)) if isinstance(data, list) else data


def _origin_of_version_2(given: dict[str, Any], name: str) -> Origin:
    def value(text: str) -> Any:
        return read_value("a value", text, real=False)

    if given["origin"] is not None:
        origin: Origin = "named", str(given["origin"])
    elif given["k"] is not None:
        origin = "exponential", value(given["k"])
    else:
        origin = "clustering", tuple((a, value(x)) for a, x in given["one_particle"].items()), name
    return origin if given["factor"] == "1" else ("times", origin, value(given["factor"]))


def adopt_saved(parts: Parts, saved: SavedOrigin) -> None:
    """Hand the saved polynomials to the operator that was derived again, if they fit it."""
    state = tuple(sorted(saved.particles))
    for part, data in zip(parts, saved.polynomials, strict=True) if saved.polynomials else ():
        numerator = SymmetricLaurent.from_data(part.ansatz.field, tally(state)[1], data)
        if state in part.seeds or isinstance(part.solver, SuperposedSolver):
            fits = numerator == part.solver.numerator(state)
        else:
            part.solver.adopt(state, numerator)
            fits = obeys_its_equations(part.solver, state)
        if not fits:
            raise InputError(DISOBEYS)
