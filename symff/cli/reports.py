"""Tables that only the command line prints."""

from typing import Any, NamedTuple

import symff
from symff.api.arguments import species_of
from symff.api.display import Tabulated
from symff.api.exact import constant_of
from symff.api.model import definition_of
from symff.api.operator import operator_of
from symff.closed_forms.tree import Symbol
from symff.io.reports import json_report
from symff.presentation.glossary import Glossary
from symff.presentation.names import Names, operator_symbol
from symff.presentation.sheet import Sheet
from symff.presentation.tables import Cell, Table, numeric
from symff.runtime.progress import progress_bar


class JsonForm(NamedTuple):
    """The arguments of `json_report`, kept until that format is asked for."""

    kind: str
    content: dict[str, Any]


class Report(Tabulated):
    """Tables, and then closed forms, which are too long for a cell."""

    def __init__(
        self, tables: list[Table], closed_forms: Sheet | None = None, json: JsonForm | None = None
    ) -> None:
        self._own = tables
        self._closed_forms = closed_forms or Sheet()
        self._json = json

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
        assert self._json is not None  # a command without one does not offer the format
        return json_report(*self._json)


def space_report(space: symff.OperatorSpace) -> Report:
    """The vacuum and one-particle values of each scaling operator of a space."""
    operators = space.scaling_operators()
    model = space.model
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


class _Perturbed(NamedTuple):
    """Holds what a perturbation does to one particle, at first order."""

    label: str
    mass: float
    shift: Any  # δ(m²)/g, with its closed form
    widths: dict[tuple[str, str], float]

    def to_data(self, *, exact: bool) -> dict[str, Any]:
        shift = self.shift
        return {
            "particle": self.label,
            "mass": self.mass,
            "mass_squared_shift": [shift.real, shift.imag] if shift.imag else shift.real,
            **({"exact": repr(shift.exact)} if exact else {}),
            "decays": [{"into": into, "width": width} for into, width in self.widths.items()],
        }


def _perturbation_tables(title: str, names: Names, found: list[_Perturbed]) -> list[Table]:
    shifts, decays = [], []
    for label, mass, shift, widths in found:
        name = names.state(species_of(names.smatrix, [label]))
        total = sum(widths.values())
        shifts.append([name, *map(numeric, (mass, shift, shift / (2 * mass), total))])
        for products, width in widths.items():
            fraction = numeric(width / total, 6) if total else Cell("")
            into = names.state(species_of(names.smatrix, products))
            decays.append([name, into, numeric(width), fraction])
    tables = [Table(title, ["particle", "mass", "δ(m²)/g", "δm/g", "Γ/g²"], shifts)]
    if decays:
        columns = ["from", "into", "partial Γ/g²", "fraction"]
        tables.append(Table("Decays into two particles", columns, decays))
    return tables


def perturbation_report(operator: symff.Operator, particles: list[str], *, exact: bool) -> Report:
    """Mass shifts and decay widths. `exact` adds the closed forms of the shifts."""
    model = operator.model
    names = Names(definition_of(model))
    glossary = Glossary(operator_of(operator), Sheet())
    found = []
    species = species_of(names.smatrix, particles)
    with progress_bar(len(species), "particles") as advance:
        for a, label in zip(species, particles, strict=True):
            shift = symff.mass_shift(operator, label)
            widths = symff.decay_widths(operator, label)
            found.append(_Perturbed(label, float(model.masses[label]), shift, widths))
            if exact:
                symbol = Symbol("m", f"δ(m_{label}²)/g", rf"\delta m_{{{names.latex[a]}}}^2/g")
                glossary.sheet.entries.append(
                    glossary.equation(symbol, constant_of(shift.exact), ())
                )
            advance()
    title = f"{model.name} perturbed by g ∫ {operator_symbol(operator.name).text}, at first order"
    data = [particle.to_data(exact=exact) for particle in found]
    json = JsonForm("perturbation", {"title": title, "particles": data})
    return Report(_perturbation_tables(title, names, found), glossary.sheet, json)
