"""The steps that every spectral sum shares: checks, channels, integration and warnings."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from symff.api.arguments import labels_of, real_number, species_of
from symff.api.operator import parts_of
from symff.api.series import Heading, Series, Term
from symff.axioms.states import states_up_to
from symff.errors import InputError
from symff.evaluation.conformal import conformal_scale
from symff.evaluation.precise import vacuum_number
from symff.evaluation.precision import to_complex
from symff.models.definition import missing_particles
from symff.observables.channels import Channel
from symff.observables.convergence import divergence
from symff.observables.copies import is_continued
from symff.observables.quadrature import Quadrature, integrate
from symff.observables.reach import MAX_SUM_WORK, find_channels, is_shared
from symff.observables.remainder import AHEAD, SUM_RULE, remainder
from symff.observables.spectral import inverse_power, require_decay
from symff.observables.sum_rules import SumRule
from symff.operators.conjugation import is_hermitian, is_in_own_conjugate_sector
from symff.operators.operator import LocalOperator
from symff.presentation.names import Names, operator_symbol
from symff.runtime.warn import warn
from symff.scattering.smatrix import State

MIN_TOLERANCE, MAX_TOLERANCE = 1e-12, 0.1
PAIRS_ONLY_NOTE = (
    "As n is not whole, channels of more than two particles are left out, of the estimate too."
)

Terms = dict[State, Term]


def omitted_of(
    values: Mapping[State, Any],
    thresholds: Mapping[State, float],
    power: float,
    axis: str,
    points: Any,
    complain: Callable[[str], None],
) -> Any:
    """Estimate the channels left out, and complain at the `points` where the terms do not fall."""
    omitted = remainder(values, thresholds, power)
    if omitted is None or not (stalled := np.isnan(omitted)).any():
        return omitted
    place = f" at {axis} = {np.max(np.asarray(points)[stalled]):g}" if axis else ""
    complain(
        f"the series is not converging{place}: its last terms are as large as those before, so "
        "the total may be far from the truth, whatever its error says"
    )
    return None if stalled.all() else omitted


class Summation:
    """A sum over the channels of two operators. Nothing is solved until `channels` is asked for."""

    def __init__(
        self,
        firsts: Sequence[LocalOperator],
        seconds: Sequence[LocalOperator],
        names: Sequence[str],
        up_to: Any,
        tolerance: Any,
        most_work: float = MAX_SUM_WORK,
    ) -> None:
        self.model, other = firsts[0].model, seconds[0].model
        if not self.model.has_smatrix_of(other):
            if self.model.name == other.name:
                raise InputError(f"the operators belong to two models named {other.name}")
            raise InputError(f"the operators belong to {self.model.name} and {other.name}")
        for part in (*firsts, *seconds):
            part.ansatz.field.require_numbers()
        self._sides = (firsts, seconds)
        self._most_work = most_work
        self.pairs = [(first, second) for first in firsts for second in seconds]
        self.up_to = real_number("up_to", up_to)
        self.tolerance = None
        if tolerance is not None:
            self.tolerance = real_number("tolerance", tolerance, MIN_TOLERANCE, MAX_TOLERANCE)
        self.symbols = [operator_symbol(name).text for name in names]
        self._warnings: list[str] = []
        self._is_continued = is_continued(firsts[0].sector, seconds[0].sector)
        self._diverges = False
        self.omitted: Any = None
        if self.model.lacks_particles:
            self.warn(missing_particles(self.model))

    @classmethod
    def of(
        cls, operator: Any, other: Any, up_to: Any, tolerance: Any, most_work: float = MAX_SUM_WORK
    ) -> "Summation":
        """From a user's arguments. With no `other`, the operator is paired with itself, or with its
        conjugate if its charge, locality or spin asks for that."""
        firsts = parts_of(operator)
        sectors = [part.sector for part in firsts]
        with_itself = other is None and is_in_own_conjugate_sector(sectors, firsts[0].smatrix)
        if other is None:
            other = operator if with_itself else operator.conjugate()
        seconds = parts_of(other, "the other operator")
        summation = cls(firsts, seconds, [operator.name, other.name], up_to, tolerance, most_work)
        if with_itself and operator.replicas == 1 and not is_hermitian(firsts):
            summation.warn(
                f"{operator.name} is not Hermitian, and is paired with itself, so weights can be "
                "negative or complex. For ⟨A A†⟩ give other=A.conjugate(), or on the command line "
                f"--other {operator.conjugate().name}"
            )
        return summation

    def conformal_factor(self, mass: float) -> complex | float:
        """What turns both operators into conformal fields, at this lightest mass."""
        factor = complex(1)
        for symbol, parts in zip(self.symbols, self._sides, strict=True):
            factor *= to_complex(conformal_scale(symbol, tuple(parts), 53))
            factor *= mass ** float(parts[0].scaling_dimension or 0)
        return factor if factor.imag else factor.real

    def disconnected(self, mass: float, factor: Any) -> Any:
        """⟨A⟩⟨B⟩, with any `conformal_factor`; None if a vacuum value is not finite."""
        total = complex(1 if factor is None else factor)
        for parts in self._sides:
            values = [
                (vacuum_number(part), part.mass_power if factor is None else 0) for part in parts
            ]
            if any(value is None for value, _ in values):
                return None
            total *= sum((value or 0) * mass**power for value, power in values)
        n, m = (float(parts[0].sector.copies) for parts in self._sides)
        total *= 1 if n == m else n * m  # the other operator is summed over the copies
        return total if total.imag else total.real

    @cached_property
    def channels(self) -> list[Channel]:
        """A state comes once for each pair of parts."""
        return find_channels(self.pairs, self.up_to, self._most_work)

    def warn(self, message: str) -> None:
        """Warn now, and keep the message for the printed result."""
        self._warnings.append(message)
        warn(message)

    def terms(
        self,
        integral: Quadrature,
        channels: Sequence[Channel],
        scale: Callable[[Channel], Any],
        shape: tuple[int, ...] = (),
        unit: float = 1.0,
    ) -> Terms:
        """`scale` multiplies a channel's values, and `unit` the thresholds."""
        estimates = integrate(integral, channels, self.tolerance, int(np.prod(shape)))
        terms: Terms = {}
        for channel, estimate in zip(channels, estimates, strict=True):
            if not estimate.converged:
                state = channel.smatrix.describe(channel.state)
                self.warn(f"the channel {state} reached the limit on work first; see its error")
            value = scale(channel) * estimate.value
            error = abs(scale(channel)) * estimate.error
            parts = [part.reshape(shape) if shape else part.item() for part in (value, error)]
            key = species_of(self.model.smatrix, labels_of(channel.smatrix, channel.state))
            earlier = terms.get(key, Term(0, 0, 0))
            terms[key] = Term(
                earlier.value + parts[0], earlier.error + parts[1], channel.threshold * unit
            )
        return terms

    def estimate_omitted(
        self, terms: Terms, power: float, axis: str = "", points: Any = 0, every_state: bool = False
    ) -> None:
        """Set `omitted`, and warn at those of the `points` where the terms do not fall."""
        if self._diverges:
            return
        smatrix, own = self.model.smatrix, self.pairs[0][0].smatrix
        top = max(map(smatrix.threshold, terms))
        thresholds = {
            species_of(smatrix, labels_of(own, state)): own.threshold(state)
            for state in states_up_to(own, top + AHEAD)
            if every_state or any(is_shared(a.ansatz, b.ansatz, state) for a, b in self.pairs)
        }
        if self._is_continued:
            # Near n = 1 the one-particle terms vanish, and say nothing of the pairs.
            thresholds = {s: t for s, t in thresholds.items() if len(s) == 2}
            terms = {state: term for state, term in terms.items() if len(state) > 1}
        values = {state: term.value for state, term in terms.items()}
        self.omitted = omitted_of(values, thresholds, power, axis, points, self.warn)

    def heading(
        self, title: str, *notes: str, after: str = "", axes: tuple[str, str] = ("", "")
    ) -> Heading:
        title = f"{title} in {self.model.name}, up to {self.up_to:g} m{after}"
        if self._is_continued and self.up_to >= 3:
            notes = (*notes, PAIRS_ONLY_NOTE)
        return Heading(title, Names(self.model), notes, tuple(self._warnings), axes, self.omitted)

    def require_convergence(self, p: float) -> None:
        """Of ∫dμ/M^(p+2): an error if a channel diverges, and a warning if only their sum does."""
        require_decay(self.channels, p + 2)
        if messages := [message for pair in self.pairs if (message := divergence(*pair, p))]:
            self.warn(messages[0])
            self._diverges = True

    def moment(self, title: str, rule: SumRule, exact: Any, *notes: str) -> Series:
        """Evaluate a sum rule."""
        p, scale = rule
        if self.pairs[0][0].sector.spin + self.pairs[0][1].sector.spin:
            raise InputError(
                "a moment needs spins that cancel: otherwise the angles average to zero"
            )
        self.require_convergence(p)
        terms = self.terms(inverse_power(p + 2), self.channels, lambda _: scale)
        total = sum(term.value for term in terms.values())
        if exact is not None and total.real * float(exact) < 0:
            self.warn(
                f"the sum, {total.real:.6g}, and the exact value, {float(exact):.6g}, have "
                "opposite signs; check the model's `dimension` and `central_charge`, and the "
                "operator's weight"
            )
        self.estimate_omitted(terms, SUM_RULE)
        return Series(self.heading(title, *notes), terms, exact)
