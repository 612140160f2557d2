"""Testing a formula of one's own against the axioms."""

from dataclasses import dataclass
from math import isfinite
from typing import Any

from symff.api.arguments import (
    labels_of,
    read_fraction,
    read_locality,
    read_replicas,
    real_number,
)
from symff.api.display import Typeset
from symff.api.model import Model, definition_of
from symff.api.user_formulas import users_function
from symff.axioms.sector import Sector
from symff.domains.field import missing_values
from symff.errors import InputError
from symff.observables.axiom_check import POINTS, AxiomTest, AxiomTests, Comparison
from symff.observables.inference import inferred_sector
from symff.presentation.names import replicas_name
from symff.presentation.sheet import Remark, Sheet
from symff.presentation.streams import for_stdout
from symff.presentation.tables import numeric
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import SMatrix, State


@dataclass(frozen=True)
class Failure:
    """An equation fails for `particles` at `rapidities`. `ratio` is left side over right.

    It is None if the right side is zero. A ratio that `is_constant` points to a normalisation or
    a sign. `target` is the state on the right side of a residue.
    """

    kind: str
    description: str
    particles: tuple[str, ...]
    target: tuple[str, ...] | None
    rapidities: tuple[complex, ...]
    ratio: complex | None
    is_constant: bool

    def __str__(self) -> str:
        other = "" if self.target is None else f", against ({' '.join(self.target)})"
        point = ", ".join(numeric(complex(theta), 4).text for theta in self.rapidities)
        if self.ratio is None:
            verdict = "the left side should vanish"
        elif not isfinite(abs(self.ratio)):
            verdict = "the left side is infinite, or has a pole of too high an order"
        else:
            rounded = complex(round(self.ratio.real, 9), round(self.ratio.imag, 9))
            verdict = f"left/right = {numeric(rounded or self.ratio, 8).text}"
            if self.is_constant:
                verdict += ", a constant: " + ("a sign" if rounded == -1 else "a normalisation")
        state = " ".join(self.particles)
        return for_stdout(f"({state}): {self.description}{other}; at {point}: {verdict}")


class AxiomReport(Typeset):
    """This is what `check_axioms` found. `ok` is true if there are no `failures`.

    `checked` counts the equations. `untied` lists the states that no residue equation ties to
    another, so that their normalisation was not tested.
    """

    def __init__(
        self, sector: str, checked: int, failures: list[Failure], untied: list[tuple[str, ...]]
    ) -> None:
        self._sector, self.checked = sector, checked
        self.failures = failures
        self.untied = untied
        self.ok = not failures

    def __bool__(self) -> bool:
        return self.ok

    def _sheet(self) -> Sheet:
        verdict = "all hold" if self.ok else f"{len(self.failures)} fail"
        lines = [f"Of {self.checked} equations for {self._sector}, {verdict}."]
        lines += map(str, self.failures)
        if self.untied:
            states = ", ".join(f"({' '.join(state)})" for state in self.untied)
            lines.append(f"No residue tests the normalisation of {states}.")
        return Sheet([Remark.plain(line) for line in lines])

    def _repr_latex_(self) -> None:
        return None


def check_axioms(
    model: Model,
    function: Any,
    up_to: float = 4,
    *,
    semi_local: Any = None,
    locality: Any = None,
    spin: Any = None,
    replicas: Any = None,
    tolerance: float = 1e-6,
) -> AxiomReport:
    """Test exchange, cyclicity, Lorentz covariance and every residue of a user's form factors.

    `function(particles, rapidities)` gets labels and complex numbers. For a state that it lacks, it
    returns None or raises KeyError or NotImplementedError. It is tested on the states up to `up_to`
    masses. In its place may stand a dictionary from states to SymPy expressions in theta_1,
    theta_2, …, all of which are tested. The sector is read off the values unless it is given.

    >>> import sympy, symff
    >>> t1, t2 = sympy.symbols("theta_1 theta_2")
    >>> free = symff.define_model([1], {(1, 1): "-1"})
    >>> symff.check_axioms(free, {(): 1, (1, 1): sympy.I * sympy.tanh((t1 - t2) / 2)}).ok
    True
    """
    smatrix = definition_of(model).smatrix
    tolerance = real_number("tolerance", tolerance, 1e-9, 0.1)
    values, states = users_function(smatrix, function, real_number("up_to", up_to))
    phases = None
    if semi_local is not None or locality is not None:
        phases = read_locality(smatrix, semi_local or (), locality)
    spin = None if spin is None else read_fraction("spin", spin)
    replicas = None if replicas is None else read_replicas(replicas, "replicas")
    if symbols := getattr(getattr(replicas, "value", None), "free_symbols", None):
        raise missing_values(symbol.name for symbol in symbols)
    sector = inferred_sector(smatrix, values, states, phases, spin, replicas)
    tests = AxiomTests(smatrix, sector, values)
    checked = 0
    is_zero = True
    failures = []
    present, tied = set[State](), set[State]()
    with progress_bar(len(states), "checking states") as advance:
        for state in states:
            for test in tests.of_state(state):
                if (comparison := test.at(POINTS[0])) is not None:
                    checked += 1
                    is_zero = is_zero and not (comparison.left or comparison.right)
                    if comparison.right and test.target is not None:
                        tied |= {state, test.target}
                    elif comparison.right:
                        present.add(state)
                    if not comparison.holds(tolerance):
                        failures.append(_failure(smatrix, test, comparison, tolerance))
            advance()
    if not checked:
        raise InputError("nothing was checked: the function has no state of one particle or more")
    if is_zero:
        raise InputError(
            "nothing was tested: the function is zero on every state of one particle or more, and "
            "zero obeys every equation"
        )
    untied = [labels_of(smatrix, state) for state in states if state in present - tied]
    return AxiomReport(_describe(smatrix, sector), checked, failures, untied)


def _failure(
    smatrix: SMatrix, test: AxiomTest, comparison: Comparison, tolerance: float
) -> Failure:
    again = test.at(POINTS[1])
    ratio = comparison.ratio
    is_constant = bool(
        ratio and again and again.ratio and abs(again.ratio / ratio - 1) <= tolerance
    )
    target = None if test.target is None else labels_of(smatrix, test.target)
    particles = labels_of(smatrix, test.particles)
    return Failure(
        test.kind, test.description, particles, target, comparison.rapidities, ratio, is_constant
    )


def _describe(smatrix: SMatrix, sector: Sector) -> str:
    facts = [f"γ = {q} for {smatrix.labels[a]}" for a, q in enumerate(sector.locality) if q]
    if sector.spin:
        facts.append(f"spin {sector.spin}")
    if sector.is_twist:
        facts.append(f"{replicas_name(sector.replicas)} replicas")
    return "an operator with " + ", ".join(facts) if facts else "a local scalar"
