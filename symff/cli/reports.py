"""Tables that only the command line prints."""

import json
from collections.abc import Sequence
from typing import Any

import symff
from symff.api.arguments import species_of
from symff.api.display import Tabulated
from symff.api.exact import constant_of
from symff.api.model import definition_of
from symff.api.operator import operator_of
from symff.errors import InputError
from symff.presentation.cosh_form import cosh_formula
from symff.presentation.formulas import KAY_REMARK, constant_equation
from symff.presentation.layout import Entry, as_latex, as_text, latex_document
from symff.presentation.names import Names, operator_symbol
from symff.presentation.tables import Cell, Table, numeric
from symff.presentation.tree import Symbol
from symff.runtime.progress import progress_bar


class Report(Tabulated):
    """Tables, and then closed forms, which are too long for a cell."""

    def __init__(
        self,
        tables: list[Table],
        closed_forms: Sequence[tuple[Symbol, symff.Exact]] = (),
        data: Any = None,
    ) -> None:
        self._own, self._data = tables, data
        self._equations: list[Entry] = [
            constant_equation(s, constant_of(x)) for s, x in closed_forms
        ]
        if any(constant_of(exact).k_powers for _, exact in closed_forms):
            self._equations.append(KAY_REMARK)

    def _tables(self) -> list[Table]:
        return self._own

    def text(self) -> str:
        return f"{super().text()}\n\n{as_text(self._equations)}".rstrip()

    def latex(self, *, standalone: bool = False) -> str:
        body = f"{super().latex()}\n{as_latex(self._equations)}"
        return latex_document(body) if standalone else body

    def csv(self) -> str:
        first, *others = self._own
        for other in others:
            first = first.beside(other)
        return first.csv()

    def json(self) -> str:
        if self._data is None:
            raise InputError("this output has no json form; use text or latex")
        return json.dumps(self._data, indent=1)


def cosh_report(form_factor: symff.FormFactor) -> Report:
    coefficients, rows, forms = form_factor.cosh_coefficients(), [], []
    for powers, exact in coefficients.items():
        digits = [str(n) for n in (powers if isinstance(powers, tuple) else [powers])]
        rows.append([*map(Cell, digits), numeric(exact * 1.0)])
        forms.append((Symbol("a", f"a({', '.join(digits)})", f"a^{{{','.join(digits)}}}"), exact))
    angles = ["θ12", "θ13", "θ23"] if len(form_factor.particles) > 2 else ["θ12"]
    header = [*(f"power of cosh {angle}" for angle in angles), "coefficient a"]
    operator = form_factor.operator
    local = operator_of(operator)
    note = cosh_formula(local, species_of(local.smatrix, form_factor.particles))
    title = f"{operator.name} in {operator.model.name}: {' '.join(form_factor.particles)}"
    return Report([Table(title, header, rows, note)], forms)


def space_report(space: symff.OperatorSpace) -> Report:
    operators, model = space.scaling_operators(), space.model
    if not operators:
        note = (
            f"The space has dimension {space.dimension}, and nothing in it clusters but, perhaps, "
            "the identity. Other sectors are chosen with --charge and --semi-local."
        )
        rows = [[name] for name in model.operators]
        title = f"This sector of {model.name} has no scaling operator of growth 0"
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
    model, shifts, decays, forms, data = operator.model, [], [], [], []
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
        forms.append(
            (
                Symbol("m", f"δ(m_{label}²)/g", rf"\delta m_{{{names.latex[a]}}}^2/g"),
                shift.exact,
            )
        )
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
    return Report(tables, forms if exact else (), content)
