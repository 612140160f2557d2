"""Tables that only the command line prints."""

import json
from typing import Any

import symff
from symff.api.arguments import species_of
from symff.api.display import Tabulated
from symff.api.exact import constant_of
from symff.api.model import definition_of
from symff.api.operator import operator_of
from symff.errors import InputError
from symff.presentation.glossary import Glossary
from symff.presentation.names import Names, operator_symbol
from symff.presentation.sheet import Sheet
from symff.presentation.tables import Cell, Table, numeric
from symff.presentation.tree import Symbol
from symff.runtime.progress import progress_bar


class Report(Tabulated):
    """Tables, and then closed forms, which are too long for a cell."""

    def __init__(
        self, tables: list[Table], closed_forms: Sheet | None = None, data: Any = None
    ) -> None:
        self._own, self._closed_forms, self._data = tables, closed_forms or Sheet(), data

    def _tables(self) -> list[Table]:
        return self._own

    def _sheet(self) -> Sheet:
        sheet = super()._sheet()
        sheet.extend(self._closed_forms)
        return sheet

    def csv(self) -> str:
        first, *others = self._own
        for other in others:
            first = first.beside(other)
        return first.csv()

    def json(self) -> str:
        if self._data is None:
            raise InputError("this output has no json form; use text or latex")
        return json.dumps(self._data, indent=1)


def space_report(space: symff.OperatorSpace) -> Report:
    operators, model = space.scaling_operators(), space.model
    if not operators:
        note = (
            f"The space has dimension {space.dimension}, and nothing in it clusters but, perhaps, "
            "the identity. Other sectors are chosen with --charge and --semi-local."
        )
        rows = [[name] for name in model.operators]
        title = f"This sector of {model.name} has no scaling operator of this growth"
        return Report([Table(title, ["named operators of the model"], rows, note)])
    states = [(), *((label,) for label in model.particles)]
    values = {s: [op.form_factor(*s).constant * 1.0 for op in operators] for s in states}
    cells = [
        [Cell(state[0] if state else "vacuum"), *map(numeric, row)]
        for state, row in values.items()
        if any(row)
    ]
    header = ["state", *(f"root {k}" for k in range(len(operators)))]
    title = f"Form factors of the scaling operators in a sector of {model.name}"
    return Report([Table(title, header, cells, f"The space has dimension {space.dimension}.")])


def perturbation_report(operator: symff.Operator, particles: list[str], *, exact: bool) -> Report:
    model, shifts, decays, data = operator.model, [], [], []
    glossary = Glossary(operator_of(operator), Sheet())
    names = Names(definition_of(model))
    species = species_of(names.smatrix, particles)
    found = []
    with progress_bar(len(species), "particles") as advance:
        for label in particles:
            found.append((symff.mass_shift(operator, label), symff.decay_widths(operator, label)))
            advance()
    for a, label, (shift, widths) in zip(species, particles, found, strict=True):
        mass, total, name = (
            float(model.masses[label]),
            sum(widths.values()),
            names.state([a]),
        )
        shifts.append(
            [name, numeric(mass), numeric(shift), numeric(shift / (2 * mass)), numeric(total)]
        )
        for products, width in widths.items():
            into = names.state(species_of(names.smatrix, products))
            decays.append(
                [name, into, numeric(width), numeric(width / total, 6) if total else Cell("")]
            )
        if exact:
            symbol = Symbol("m", f"δ(m_{label}²)/g", rf"\delta m_{{{names.latex[a]}}}^2/g")
            glossary.sheet.entries.append(glossary.equation(symbol, constant_of(shift.exact), ()))
        data.append(
            {
                "particle": label,
                "mass": mass,
                "mass_squared_shift": [shift.real, shift.imag] if shift.imag else shift.real,
                **({"exact": repr(shift.exact)} if exact else {}),
                "decays": [{"into": into, "width": width} for into, width in widths.items()],
            }
        )
    title = f"{model.name} perturbed by g ∫ {operator_symbol(operator.name).text}, at first order"
    tables = [Table(title, ["particle", "mass", "δ(m²)/g", "δm/g", "Γ/g²"], shifts)]
    if decays:
        tables.append(
            Table("Decays into two particles", ["from", "into", "partial Γ/g²", "fraction"], decays)
        )
    content = {"format": "symff perturbation", "version": 1, "title": title, "particles": data}
    return Report(tables, glossary.sheet, content)
