"""A model at a temperature 1/R, or on a circle of length R."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from inspect import signature
from math import pi
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from symff.api.accuracy import takes_accuracy
from symff.api.arguments import Label, finite_array, real_number, sample_points, species_of
from symff.api.display import Tabulated
from symff.api.drawing import drawn
from symff.api.labelled import ByLabel
from symff.api.model import Model, definition_of
from symff.api.operator import Operator, parts_of
from symff.api.series import DISPLAYED_ROWS, ThermalSeries
from symff.api.summation import MAX_TOLERANCE, MIN_TOLERANCE, Summation
from symff.axioms.states import states_up_to
from symff.domains.domain import Reals
from symff.errors import InputError, LimitError
from symff.io.reports import json_report
from symff.models.definition import Definition, missing_particles
from symff.observables.driving import Driving
from symff.observables.phase_shifts import PhaseShifts, phase_shifts_of
from symff.observables.reach import MAX_CHANNEL_PARTICLES
from symff.observables.remainder import THERMAL
from symff.observables.tba import Solution, solve_tba
from symff.observables.thermal import ThermalChannel, thermal_integral
from symff.operators.diagonal import MAX_DIAGONAL_UNKNOWNS, doubled, require_diagonal
from symff.operators.operator import LocalOperator
from symff.operators.superposition import Parts
from symff.presentation.tables import Table, measured, numeric
from symff.runtime.integers import shown
from symff.runtime.parallel import run_tasks
from symff.runtime.warn import warn
from symff.scattering.smatrix import SMatrix, State

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MIN_RADIUS, MAX_RADIUS = 1e-6, 100.0
MAX_RADII = 2_000
MAX_POTENTIAL = 1e6
TOLERANCE = 1e-11
USUAL_REACH = 5.0
SLOW = 0.2  # of the total; an omitted part above it gets a warning
QUICK_UNKNOWNS = 1_000  # in the largest form factor that is solved without being asked for
HEAVY_RADII = 200  # radii × species, from which workers pay


class TBA(Tabulated):
    """A `tba` gives the ground state on circles of the lengths `R`, or a state on the line.

    `energy` = −π `c_eff`/6R has no bulk term. `error` bounds the error of `c_eff`.

    >>> import symff
    >>> print(round(symff.tba(symff.model("ising"), 1e-6).c_eff, 6))
    0.5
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
        """Return ε_a(θ), with the shape of `R` followed by that of θ."""
        return self._at(particle, theta, lambda solution, a, x: solution.pseudo_energy(a)(x))

    def density(self, particle: Label, theta: Any) -> Any:
        """Return ρ_a(θ), the particles per length and rapidity, shaped like `pseudo_energy`."""
        return self._at(particle, theta, Solution.density)

    def _at(self, particle: Label, theta: Any, function: Callable[..., Reals]) -> Any:
        [a] = species_of(self._model.smatrix, [particle])
        points = finite_array("a rapidity", theta)
        values = [function(solution, a, points) for solution in self._solutions]
        return np.reshape(values, np.shape(self.R) + points.shape)[()]

    @property
    def densities(self) -> dict[str, Any]:
        """Give each particle's number per unit length."""
        labels = enumerate(self._model.smatrix.labels)
        return ByLabel((label, self._per_length(a)) for a, label in labels)

    @property
    def energy_density(self) -> Any:
        """Give Σ ∫ m cosh θ ρ(θ) dθ, the energy per unit length above the vacuum's."""
        return self._per_length(-1)

    def _per_length(self, place: int) -> Any:
        return np.reshape([s.densities[place] for s in self._solutions], np.shape(self.R))[()]

    def _extra_columns(self) -> dict[str, Any]:
        """The densities are shown for any state but the thermal one."""
        driving = self._solutions[0].driving
        if not (driving.function or any(driving.potentials)):
            return {}
        densities = {f"density {label}": value for label, value in self.densities.items()}
        return {"energy_density": self.energy_density, **densities}

    def _tables(self) -> list[Table]:
        rows = [
            [
                numeric(s.radius),
                measured(s.c_eff, s.error),
                numeric(s.error, 1),
                measured(-pi * s.c_eff / (6 * s.radius), pi * s.error / (6 * s.radius)),
            ]
            + [numeric(float(np.ravel(values)[k])) for values in self._extra_columns().values()]
            for k, s in enumerate(self._solutions)
        ]
        header = ["R", "c_eff", "error", "energy", *self._extra_columns()]
        return [Table(self._title, header, rows, "The energy has no bulk term.")]

    def _displayed_tables(self) -> list[Table]:
        return [table.thinned(DISPLAYED_ROWS) for table in self._tables()]

    def csv(self) -> str:
        """Return the table as CSV, with its numbers in full."""
        return self._tables()[0].csv()

    def json(self) -> str:
        """Return the numbers of the table as JSON."""
        columns = {"R": self.R, "c_eff": self.c_eff, "error": self.error, "energy": self.energy}
        return json_report("tba", {"title": self._title, **columns, **self._extra_columns()})

    def plot(self, path: str | PathLike[str] | None = None, *, ax: Any = None) -> Figure:
        """Plot c_eff against R. The arguments are those of `Series.plot`."""
        from symff.presentation.plots import plain_line

        line = np.ravel(self.R), np.ravel(self.c_eff)
        labels = ("length $mR$", r"$c_\mathrm{eff}$")
        figure: Figure = drawn(self._title, lambda axes: plain_line(axes, *line, labels), path, ax)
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


def _solutions(
    shifts: PhaseShifts,
    radii: Reals,
    tolerance: float,
    potentials: Any = None,
    function: Any = None,
) -> list[Solution]:
    masses = tuple(shifts.masses.tolist())
    potentials = potentials or (0.0,) * len(masses)
    drivings = (Driving(radius, masses, potentials, function) for radius in radii.ravel().tolist())
    tasks = [(shifts, driving, tolerance) for driving in drivings]
    is_heavy = len(tasks) * len(shifts.masses) > HEAVY_RADII
    found = dict(run_tasks(solve_tba, tasks, "solving the TBA", heavy=is_heavy))
    if poor := [s.radius for s in found.values() if s.error > tolerance * s.c_eff]:
        warn(f"the TBA reached its finest grid first at R = {min(poor):g}; see its error")
    return [found[k] for k in range(len(tasks))]


def _read_potentials(smatrix: SMatrix, given: Any) -> tuple[float, ...]:
    if not isinstance(given, Mapping):
        raise InputError("give the chemical potentials by particle, as in {1: 0.8}")
    values = (
        real_number("a chemical potential", x, -MAX_POTENTIAL, MAX_POTENTIAL)
        for x in given.values()
    )
    found = dict(zip(species_of(smatrix, given), values, strict=True))
    return tuple(found.get(a, 0.0) for a in smatrix.species)


def _users_driving(function: Any, labels: tuple[str, ...], a: int, theta: Reals) -> Reals:
    with np.errstate(over="ignore"):
        try:
            values = function(labels[a], theta)
        except TypeError:  # it may take one number at a time
            values = np.vectorize(function, [object])(labels[a], theta)
    try:
        real = np.broadcast_to(np.asarray(values).astype(complex), np.shape(theta))
    except (TypeError, ValueError):
        real = np.full(1, np.nan)
    if np.isnan(real).any() or real.imag.any() or (real.real == -np.inf).any():
        raise InputError(
            f"the driving term must return a real number for each rapidity, not {shown(values, 40)}"
        )
    return np.asarray(np.minimum(real.real, 1e300))


def tba(
    model: Model,
    R: Any = 1,
    *,
    chemical_potentials: Mapping[Label, Any] | None = None,
    driving: Callable[[str, Any], Any] | None = None,
    tolerance: float = TOLERANCE,
) -> TBA:
    """Solve the thermodynamic Bethe ansatz at one R or an array of them, in units of 1/m.

    The driving term is R(m cosh θ − μ), or `driving(particle, theta)` for any other ensemble.

    >>> import symff
    >>> round(float(symff.tba(symff.model("lee-yang"), 1).energy), 10)
    -0.1532068801
    """
    definition, radii = definition_of(model), _radii(R)
    shifts = phase_shifts_of(definition.smatrix)
    tolerance = real_number("tolerance", tolerance, MIN_TOLERANCE, MAX_TOLERANCE)
    if definition.lacks_particles:
        warn(missing_particles(definition))
    smatrix, potentials, function = definition.smatrix, None, None
    if chemical_potentials is not None:
        potentials = _read_potentials(smatrix, chemical_potentials)
    if driving is not None:
        if not callable(driving) or potentials:
            raise InputError("`driving` is a function of a particle and θ, and holds any μ itself")
        try:
            signature(driving).bind("1", 0.0)
        except TypeError:
            raise InputError("`driving` takes two arguments, a particle's label and θ") from None
        except ValueError:  # a built-in function need not state its arguments
            pass
        function = partial(_users_driving, driving, smatrix.labels)
    if function or any(potentials or ()):
        smatrix.require_diagonal("an ensemble other than the thermal one")
    return TBA(definition, radii, _solutions(shifts, radii, tolerance, potentials, function))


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


@takes_accuracy
def thermal_value(
    operator: Operator,
    R: Any,
    up_to: float | None = None,
    *,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> ThermalSeries:
    """Sum ⟨O⟩_R − ⟨O⟩ at the temperature 1/R, over the states of at most `up_to` masses.

    In place of R may stand a state from `tba`. A state of n particles needs a form factor of 2n,
    and its term falls as e^{−R × threshold}. By default the sum goes to 5 masses, or as far as is
    quick; its title says how far.
    """
    parts, radii = parts_of(operator), np.asarray(R.R) if isinstance(R, TBA) else _radii(R)
    if isinstance(R, TBA) and not R._model.has_smatrix_of(parts[0].model):
        raise InputError(f"the state belongs to {R._model.name}, and {operator.name} does not")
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
    integral = thermal_integral(
        R._solutions if isinstance(R, TBA) else _solutions(shifts, radii, TOLERANCE)
    )
    terms = summation.terms(integral, channels, lambda _: 1, radii.shape)
    summation.estimate_omitted(terms, THERMAL, "R", radii, every_state=True)
    if summation.omitted is not None:
        is_slow = np.abs(summation.omitted) > SLOW * np.abs(sum(t.value for t in terms.values()))
    else:
        is_slow = (radii < 1) & (len(terms) == 1)
    if is_slow.any():
        summation.warn(
            f"the series is not converging fast enough at R = {radii[is_slow].max():g}: "
            "what it leaves out is comparable to its total"
        )
    [symbol] = summation.symbols
    heading = summation.heading(
        f"Thermal value ⟨{symbol}⟩_R − ⟨{symbol}⟩",
        axes=("inverse temperature $mR$", "thermal value"),
    )
    return ThermalSeries(heading, terms, radii[()])
