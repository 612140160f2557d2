"""A model at a temperature 1/R, or on a circle of length R."""

from __future__ import annotations

from math import pi
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.api.arguments import Label, finite_array, real_number, sample_points, species_of
from symff.api.display import Tabulated
from symff.api.drawing import drawn
from symff.api.model import Model, definition_of
from symff.api.operator import Operator, parts_of
from symff.api.series import DISPLAYED_ROWS, ThermalSeries
from symff.api.summation import MAX_TOLERANCE, MIN_TOLERANCE, Summation
from symff.axioms.states import states_up_to
from symff.errors import InputError, LimitError
from symff.evaluation.pair_double import Reals
from symff.io.reports import json_report
from symff.models.definition import Definition, missing_particles
from symff.observables.channels import MAX_CHANNEL_PARTICLES
from symff.observables.phase_shifts import PhaseShifts, phase_shifts_of
from symff.observables.tba import Solution, solve_tba
from symff.observables.thermal import ThermalChannel, is_stalled, thermal_integral
from symff.operators.diagonal import MAX_DIAGONAL_UNKNOWNS, doubled, require_diagonal
from symff.operators.operator import LocalOperator
from symff.operators.superposition import Parts
from symff.presentation.tables import Table, measured, numeric
from symff.runtime.parallel import run_tasks
from symff.runtime.warn import warn
from symff.scattering.smatrix import State

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MIN_RADIUS, MAX_RADIUS = 1e-6, 100.0
MAX_RADII = 2_000
TOLERANCE = 1e-11
USUAL_REACH = 5.0
QUICK_UNKNOWNS = 1_000  # in the largest form factor that is solved without being asked for
HEAVY_RADII = 200  # radii × species, from which workers pay


class TBA(Tabulated):
    """The ground state on circles of the lengths `R`, from `tba`.

    `energy` = −π `c_eff`/6R has no bulk term. `error` bounds the error of `c_eff`.
    """

    def __init__(self, model: Definition, radii: Reals, solutions: list[Solution]) -> None:
        self._model = model
        self._solutions = solutions
        self.R = radii[()]
        self.c_eff: Any = np.reshape([solution.c_eff for solution in solutions], radii.shape)[()]
        self.error: Any = np.reshape([solution.error for solution in solutions], radii.shape)[()]
        self.energy: Any = -pi * self.c_eff / (6 * self.R)
        self._title = f"Thermodynamic Bethe ansatz of {model.name}"

    def pseudo_energy(self, particle: Label, theta: Any) -> Any:
        """ε_a(θ), with the shape of `R` followed by that of θ."""
        [a] = species_of(self._model.smatrix, [particle])
        points = finite_array("a rapidity", theta)
        free = self._model.smatrix.float_masses[a] * np.cosh(points)
        values = [
            solution.radius * free + solution.shift_of(a)(points) for solution in self._solutions
        ]
        return np.reshape(values, np.shape(self.R) + points.shape)[()]

    def _tables(self) -> list[Table]:
        rows = [
            [
                numeric(s.radius),
                measured(s.c_eff, s.error),
                numeric(s.error, 1),
                measured(-pi * s.c_eff / (6 * s.radius), pi * s.error / (6 * s.radius)),
            ]
            for s in self._solutions
        ]
        header = ["R", "c_eff", "error", "energy"]
        return [Table(self._title, header, rows, "The energy has no bulk term.")]

    def _displayed_tables(self) -> list[Table]:
        return [table.thinned(DISPLAYED_ROWS) for table in self._tables()]

    def csv(self) -> str:
        """The table, with numbers in full."""
        return self._tables()[0].csv()

    def json(self) -> str:
        """The same numbers."""
        columns = {"R": self.R, "c_eff": self.c_eff, "error": self.error, "energy": self.energy}
        return json_report("tba", {"title": self._title, **columns})

    def plot(self, path: str | PathLike[str] | None = None, *, ax: Any = None) -> Figure:
        """c_eff against R. The arguments are those of `Series.plot`."""
        from symff.presentation.plots import plain_lines

        lines = [("", np.ravel(self.R), np.ravel(self.c_eff))]
        labels = ("length $mR$", r"$c_\mathrm{eff}$")
        figure: Figure = drawn(self._title, lambda axes: plain_lines(axes, lines, labels), path, ax)
        return figure


def _radii(value: Any) -> Reals:
    radii = sample_points("R", value)
    if radii.min() <= 0:
        raise InputError(f"R must be positive, not {radii.min():g}")
    if radii.min() < MIN_RADIUS * (1 - 1e-9) or radii.max() > MAX_RADIUS * (1 + 1e-9):
        raise LimitError(f"R must be from {MIN_RADIUS:g} to {MAX_RADIUS:g}")
    if radii.size > MAX_RADII:
        raise LimitError(f"R has {radii.size:,} values; the limit is {MAX_RADII:,}")
    return radii


def _solutions(shifts: PhaseShifts, radii: Reals, tolerance: float) -> list[Solution]:
    tasks = [(shifts, radius, tolerance) for radius in radii.ravel().tolist()]
    is_heavy = len(tasks) * len(shifts.masses) > HEAVY_RADII
    found = dict(run_tasks(solve_tba, tasks, "solving the TBA", heavy=is_heavy))
    if poor := [s.radius for s in found.values() if s.error > tolerance * s.c_eff]:
        warn(f"the TBA reached its finest grid first at R = {min(poor):g}; see its error")
    return [found[k] for k in range(len(tasks))]


def tba(model: Model, R: Any, *, tolerance: float = TOLERANCE) -> TBA:
    """The thermodynamic Bethe ansatz at one R or an array of them, in units of 1/m.

    >>> import symff
    >>> round(float(symff.tba(symff.model("lee-yang"), 1).energy), 10)
    -0.1532068801
    """
    definition, radii = definition_of(model), _radii(R)
    shifts = phase_shifts_of(definition.smatrix)
    tolerance = real_number("tolerance", tolerance, MIN_TOLERANCE, MAX_TOLERANCE)
    if definition.lacks_particles:
        warn(missing_particles(definition))
    return TBA(definition, radii, _solutions(shifts, radii, tolerance))


def _is_within(operator: LocalOperator, state: State, most: int) -> bool:
    """Whether the diagonal element needs no form factor of more than `most` unknowns."""
    longer = doubled(operator, state)
    try:
        require_diagonal(operator, state)
        needed = operator.solver.schedule([longer])
    except LimitError:
        return False
    return max(map(operator.solver.system.unknowns, [longer, *needed])) <= most


def _reach(parts: Parts, up_to: float, most: int) -> tuple[float, State | None]:
    """The highest threshold whose states are all within reach, and the first state that is not."""
    smatrix, reached = parts[0].smatrix, 0.0
    for state in sorted(states_up_to(smatrix, up_to), key=smatrix.threshold):
        if not all(_is_within(part, state, most) for part in parts):
            return min(reached, smatrix.threshold(state) - 0.01), state
        reached = smatrix.threshold(state)
    return up_to, None


def thermal_value(
    operator: Operator, R: Any, up_to: float | None = None, *, tolerance: float | None = None
) -> ThermalSeries:
    """⟨O⟩_R − ⟨O⟩ at the temperature 1/R, as a sum over the states of at most `up_to` masses.

    A state of n particles needs a form factor of 2n, and its term falls as e^{−R × threshold}.
    By default the sum goes to 5 masses, or as far as is quick; its title says how far.
    """
    parts, radii = parts_of(operator), _radii(R)
    smatrix = parts[0].smatrix
    smatrix.require_diagonal("a thermal value")
    shifts = phase_shifts_of(smatrix)
    if up_to is None:
        up_to = _reach(parts, USUAL_REACH, QUICK_UNKNOWNS)[0]
    up_to = real_number("up_to", up_to, 1, MAX_CHANNEL_PARTICLES)
    reach, beyond = _reach(parts, up_to, MAX_DIAGONAL_UNKNOWNS)
    if beyond is not None:
        raise LimitError(
            f"up_to = {up_to:g} is beyond reach: the diagonal element of "
            f"{smatrix.describe(beyond)} is too large. This series goes as far as {reach:.4g}"
        )
    summation = Summation(parts, parts, [operator.name], up_to, tolerance)
    states = sorted(states_up_to(smatrix, up_to), key=lambda s: (smatrix.threshold(s), len(s)))
    channels = [ThermalChannel(part, state, shifts) for part in parts for state in states]
    integral = thermal_integral(_solutions(shifts, radii, TOLERANCE))
    terms = summation.terms(integral, channels, lambda _: 1, radii.shape)
    thresholds, values = zip(
        *((t.threshold, np.ravel(t.value)) for t in terms.values()), strict=True
    )
    if (stalled := radii.ravel()[is_stalled(thresholds, values, radii.ravel())]).size:
        summation.warn(
            f"the series is not converging at R = {stalled.max():g}: its last terms are as large "
            "as those before, so the total is far from the truth, whatever its error says"
        )
    [symbol] = summation.symbols
    heading = summation.heading(
        f"Thermal value ⟨{symbol}⟩_R − ⟨{symbol}⟩",
        axes=("inverse temperature $mR$", "thermal value"),
    )
    return ThermalSeries(heading, terms, radii[()])
