"""Tables that only the command line prints."""

import json
from collections.abc import Sequence
from typing import Any

import symff
from symff.api.arguments import species_of
from symff.api.display import Tabulated
from symff.errors import InputError
from symff.presentation.formulas import KAY_REMARK, constant_equation
from symff.presentation.layout import Entry, as_latex, as_text, latex_document
from symff.presentation.names import operator_symbol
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
        self._equations: list[Entry] = [constant_equation(s, x._constant) for s, x in closed_forms]
        if any(exact._constant.k_powers for _, exact in closed_forms):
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


def _value(number: complex) -> Cell:
    if not number.imag:
        return numeric(number.real)
    return Cell((f"{number:.10g}" if number.real else f"{number.imag:.10g}j").replace("j", "i"))


def cosh_report(form_factor: symff.FormFactor) -> Report:
    coefficients, rows, forms = form_factor.cosh_coefficients(), [], []
    for powers, exact in coefficients.items():
        digits = [str(n) for n in (powers if isinstance(powers, tuple) else [powers])]
        rows.append([*map(Cell, digits), _value(complex(exact))])
        forms.append((Symbol("a", f"a({', '.join(digits)})", f"a^{{{','.join(digits)}}}"), exact))
    angles = ["θ12", "θ13", "θ23"] if len(form_factor.particles) > 2 else ["θ12"]
    header = [*(f"power of cosh {angle}" for angle in angles), "coefficient a"]
    operator = form_factor.operator
    title = f"{operator.name} in {operator.model.name}: {' '.join(form_factor.particles)}"
    return Report([Table(title, header, rows)], forms)


def space_report(space: symff.OperatorSpace) -> Report:
    operators, model = space.scaling_operators(), space.model
    states = [(), *((label,) for label in model.particles)]
    values = {s: [complex(op.form_factor(*s).constant) for op in operators] for s in states}
    rows = [
        [Cell(state[0] if state else "vacuum"), *map(_value, row)]
        for state, row in values.items()
        if any(row)
    ]
    header = ["state", *(f"root {k}" for k in range(len(operators)))]
    title = f"Form factors of the scaling operators in a sector of {model.name}"
    return Report([Table(title, header, rows, f"The space has dimension {space.dimension}.")])


def perturbation_report(operator: symff.Operator, particles: list[str], *, exact: bool) -> Report:
    model, shifts, decays, forms, data = operator.model, [], [], [], []
    species = species_of(model._smatrix, particles)
    found = []
    with progress_bar(len(species), "particles") as advance:
        for label in particles:
            found.append((symff.mass_shift(operator, label), symff.decay_widths(operator, label)))
            advance()
    for a, label, (shift, widths) in zip(species, particles, found, strict=True):
        mass, total, name = (
            float(model.masses[label]),
            sum(widths.values()),
            model._names.state([a]),
        )
        shifts.append(
            [name, numeric(mass), _value(shift), _value(shift / (2 * mass)), numeric(total)]
        )
        for products, width in widths.items():
            into = model._names.state(species_of(model._smatrix, products))
            decays.append(
                [name, into, numeric(width), numeric(width / total, 6) if total else Cell("")]
            )
        forms.append(
            (
                Symbol("m", f"δ(m_{label}²)/g", rf"\delta m_{{{model._names.latex[a]}}}^2/g"),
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
