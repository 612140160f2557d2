"""The report of `FormFactor.verify`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from symff.api.arguments import species_of
from symff.api.display import Tabulated
from symff.api.labelled import ByLabel
from symff.io.reports import json_report
from symff.observables.axiom_check import AxiomTest
from symff.presentation.names import Names
from symff.presentation.tables import Cell, Table
from symff.scattering.smatrix import State
from symff.solvers.proof import Check, Proof

DISPLAYED_EQUATIONS = 60
_VERDICTS = {True: "holds", False: "FAILS", None: "out of reach"}
_OTHER_KINDS = {
    "ansatz": "degrees and symmetry of the polynomial",
    "clustering": "clustering",
    "normalisation": "F(iπ) = 2πm²",
}


@dataclass(frozen=True)
class CheckedEquation:
    """This equation of `state` relates it to `target`, if to any other state.

    `holds` is None if the target cannot be solved. `fixes` marks the equations that together leave
    the state no other solution.
    """

    state: tuple[str, ...]
    kind: str
    description: str
    target: tuple[str, ...] | None
    holds: bool | None
    fixes: bool


class Verification(Tabulated):
    """This reports an exact check of a form factor's equations, and of those it rests on.

    `equations` lists them. `left_open` maps each state that they do not fix to its number of free
    parameters. `proved` is true if every equation holds and nothing is left open: then no other
    solution has these light states and this growth. The check of a state that sine-Gordon's soliton
    integral gives `is_numerical`, and never a proof.

    >>> import symff
    >>> symff.model("E7").operator("Theta").form_factor(1, 1, 2).verify().proved
    True
    """

    def __init__(self, title: str, names: Names, proofs: Sequence[Proof]) -> None:
        bases = {s: b for p in proofs for s, b in p.bases.items() if b.left_open}
        proof = Proof(bases, [check for part in proofs for check in part.checks])
        self._title, self._names = title, names
        self.proved, self.is_numerical = proof.is_complete, False
        self.equations = [self._labelled(check) for check in proof.checks]
        self.left_open = ByLabel((self._labels(s), basis.left_open) for s, basis in bases.items())

    def __bool__(self) -> bool:
        return self.proved

    def _labels(self, state: State) -> tuple[str, ...]:
        return tuple(self._names.labels[a] for a in state)

    def _labelled(self, check: Check) -> CheckedEquation:
        description = check.relation.describe() if check.relation else _OTHER_KINDS[check.kind]
        target = None if check.target is None else self._labels(check.target)
        state = self._labels(check.state)
        return CheckedEquation(state, check.kind, description, target, check.holds, check.fixes)

    def _verdict(self) -> str:
        counts = Counter(equation.holds for equation in self.equations)
        if not self.equations:
            return "Proved: the operator's charge forbids this state, so its form factor is zero."
        if self.proved:
            return (
                f"Proved: all {counts[True]:,} equations hold as exact identities. Those marked "
                "fix each state uniquely, given the light states that define the operator."
            )
        reasons = [f"{counts[False]:,} equation(s) fail"] if counts[False] else []
        if counts[None]:
            reasons.append(f"{counts[None]:,} equation(s) lead to states that cannot be solved")
        for state, count in self.left_open.items():
            reasons.append(
                f"the equations leave {count:,} parameter(s) of ({' '.join(state)}) open, whose "
                "values come from fusing lighter particles and are tested only at random points"
            )
        return f"Not proved: {'; '.join(reasons)}. {counts[True]:,} equations hold exactly."

    def _state_cell(self, state: tuple[str, ...] | None) -> Cell:
        if state is None:
            return Cell("")
        return (
            self._names.state(species_of(self._names.smatrix, state)) if state else Cell("vacuum")
        )

    def _tables(self) -> list[Table]:
        rows = [
            [
                self._state_cell(equation.state),
                Cell(equation.description.replace(" equation of the pair", "")),
                self._state_cell(equation.target),
                Cell(_VERDICTS[equation.holds]),
                Cell("yes" if equation.fixes else ""),
            ]
            for equation in self.equations
        ]
        header = ["state", "equation", "leads to", "result", "fixes the state"]
        return [Table(self._title, header, rows, self._verdict())]

    def _displayed_tables(self) -> list[Table]:
        [table] = self._tables()
        if len(table.rows) <= DISPLAYED_EQUATIONS:
            return [table]
        note = f"… and {len(table.rows) - DISPLAYED_EQUATIONS:,} more; .text() lists them all."
        return [replace(table, rows=table.rows[:DISPLAYED_EQUATIONS], note=f"{note}\n{table.note}")]

    def json(self) -> str:
        """Return the whole report as JSON."""
        content = {
            "title": self._title,
            "proved": self.proved,
            "left_open": [{"state": s, "parameters": n} for s, n in self.left_open.items()],
            "equations": [asdict(equation) for equation in self.equations],
        }
        return json_report("verification", content)


class NumericalVerification(Verification):
    """The equations of one state of solitons, each tested at one point."""

    def __init__(self, title: str, names: Names, checks: Sequence[tuple[AxiomTest, bool]]) -> None:
        super().__init__(title, names, [])
        self.proved, self.is_numerical = False, True
        for test, holds in checks:
            target = None if test.target is None else self._labels(test.target)
            state = self._labels(test.particles)
            self.equations.append(
                CheckedEquation(state, test.kind, test.description, target, holds, False)
            )

    def _verdict(self) -> str:
        failures = sum(not equation.holds for equation in self.equations)
        outcome = f"{failures} FAIL" if failures else "all hold to six digits"
        return f"Checked numerically, not proved: of {len(self.equations)} equations, {outcome}."
