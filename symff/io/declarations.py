"""The keys of a model file that say what the amplitudes cannot."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symff.domains.field import Field
from symff.errors import InputError, LimitError
from symff.io.fields import fraction_field, labels_field, located, table_field, text_field
from symff.io.numbers import read_formula
from symff.runtime.integers import shown
from symff.scattering.declared import Declared, GivenMass
from symff.special.from_sympy import to_constant

DECLARATION_KEYS = ("antiparticles", "charges", "bound_states", "masses")
MAX_CHARGES = 24


def declared_from_data(data: Mapping[str, Any], labels: tuple[str, ...], field: Field) -> Declared:
    """A key that is missing declares nothing. The masses must lie in `field`."""
    with located("key 'antiparticles'"):
        antiparticles = _antiparticles(data.get("antiparticles") or {}, labels)
    with located("key 'charges'"):
        tables = data.get("charges") or []
        tables = tables if isinstance(tables, list | tuple) else [tables]
        if len(tables) > MAX_CHARGES:
            raise LimitError(f"there are {len(tables)} charges; the limit is {MAX_CHARGES}")
        charges = tuple(_charge(table_field(table, labels), labels) for table in tables)
    with located("key 'bound_states'"):
        listed = data.get("bound_states")
        if listed is not None and not isinstance(listed, list | tuple):
            raise InputError(f'expected a list such as ["1 1 -> 2"], not {shown(listed, 40)}')
        fusions = None if listed is None else tuple(_fusion(text, labels) for text in listed)
    with located("key 'masses'"):
        table = table_field(data.get("masses") or {}, labels)
        masses = tuple(_mass(labels.index(a), text_field(mass), field) for a, mass in table.items())
    return Declared(antiparticles, charges, fusions, masses)


def _antiparticles(content: Any, labels: tuple[str, ...]) -> tuple[tuple[int, int], ...]:
    found: dict[int, int] = {}
    for pair in table_field(content, labels).items():
        a, b = map(labels.index, labels_field(pair, labels))
        for one, other in ((a, b), (b, a)):
            if found.setdefault(one, other) != other:
                raise InputError(f"{labels[one]} is given two antiparticles")
    return tuple(sorted(found.items()))


def _charge(table: Mapping[str, Any], labels: tuple[str, ...]) -> tuple[Fraction, ...]:
    return tuple(fraction_field(table.get(label)) or Fraction(0) for label in labels)


def _fusion(text: Any, labels: tuple[str, ...]) -> tuple[int, int, int]:
    sides = [side.replace(",", " ").split() for side in re.split("->|→", text_field(text))]
    if list(map(len, sides)) != [2, 1]:
        raise InputError(f'a bound state is written as "1 1 -> 2", not {shown(text, 40)}')
    a, b, c = map(labels.index, labels_field(sides[0] + sides[1], labels))
    return a, b, c


def _mass(species: int, text: str, field: Field) -> GivenMass:
    value = to_constant(field, read_formula(text)).in_field()
    if value is None or not value.is_real() or value.sign() <= 0:
        raise InputError(
            f"{shown(text, 40)} is no positive number of Q(ζ_{field.base.order}); a larger `steps` "
            "makes the field larger"
        )
    return GivenMass(species, text, value)


def declared_to_data(declared: Declared, labels: tuple[str, ...]) -> dict[str, Any]:
    data = {
        "antiparticles": {labels[a]: labels[b] for a, b in declared.antiparticles if a <= b},
        "charges": [dict(zip(labels, map(str, q), strict=True)) for q in declared.charges],
        "masses": {labels[mass.species]: mass.text for mass in declared.masses},
    }
    given: dict[str, Any] = {key: value for key, value in data.items() if value}
    if declared.bound_states is not None:
        given["bound_states"] = [
            f"{labels[a]} {labels[b]} -> {labels[c]}" for a, b, c in declared.bound_states
        ]
    return given
