"""The steps that every spectral sum shares: checks, channels, integration and warnings."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from symff.api.arguments import real_number
from symff.api.operator import operator_of
from symff.api.series import Heading, Series, Term
from symff.errors import InputError
from symff.observables.channels import Channel, find_channels
from symff.observables.convergence import divergence
from symff.observables.quadrature import Quadrature, integrate
from symff.observables.spectral import inverse_power
from symff.operators.operator import LocalOperator
from symff.presentation.names import Names, operator_symbol
from symff.runtime.warn import warn
from symff.scattering.smatrix import State

MIN_TOLERANCE, MAX_TOLERANCE = 1e-12, 0.1
Terms = dict[State, Term]


class Summation:
    """A sum over the channels of two operators. Nothing is solved until `channels` is asked for."""

    def __init__(
        self, first: LocalOperator, second: LocalOperator, up_to: Any, tolerance: Any
    ) -> None:
        if first.model.smatrix != second.model.smatrix:
            names = first.model.name, second.model.name
            which = "two different models named " + names[0] if names[0] == names[1] else None
            raise InputError(f"the operators belong to {which or ' and '.join(names)}")
        self.first, self.second, self.up_to = first, second, real_number("up_to", up_to)
        self.tolerance = None
        if tolerance is not None:
            self.tolerance = real_number("tolerance", tolerance, MIN_TOLERANCE, MAX_TOLERANCE)
        self.symbols = operator_symbol(first.name).text, operator_symbol(second.name).text
        self._warnings: list[str] = []

    @classmethod
    def of(cls, operator: Any, other: Any, up_to: Any, tolerance: Any) -> "Summation":
        """From a user's arguments. With no `other`, the operator is paired with itself."""
        first = operator_of(operator)
        second = first if other is None else operator_of(other, "the other operator")
        return cls(first, second, up_to, tolerance)

    @cached_property
    def channels(self) -> list[Channel]:
        return find_channels(self.first, self.second, self.up_to)

    def warn(self, message: str) -> None:
        """Warn now, and keep the message for the printed result."""
        self._warnings.append(message)
        warn(message)

    def terms(
        self,
        integral: Quadrature,
        channels: Sequence[Channel],
        scale: float,
        shape: tuple[int, ...] = (),
        unit: float = 1.0,
    ) -> Terms:
        """`scale` multiplies the values, and `unit` the thresholds."""
        estimates = integrate(integral, channels, self.tolerance, int(np.prod(shape)))
        terms = {}
        for channel, estimate in zip(channels, estimates, strict=True):
            if not estimate.converged:
                state = channel.smatrix.describe(channel.state)
                self.warn(f"the channel {state} reached the limit on work first; see its error")
            value, error = scale * estimate.value, abs(scale) * estimate.error
            parts = [part.reshape(shape) if shape else part.item() for part in (value, error)]
            terms[channel.state] = Term(parts[0], parts[1], channel.threshold * unit)
        return terms

    def heading(self, title: str, *notes: str, after: str = "") -> Heading:
        model = self.first.model
        title = f"{title} in {model.name}, up to {self.up_to:g} m{after}"
        return Heading(title, Names(model), notes, tuple(self._warnings))

    def moment(self, title: str, p: float, scale: float, exact: Any, *notes: str) -> Series:
        """scale × ∫dμ / M^(p+2)."""
        integral = inverse_power(self.channels, p + 2)
        if message := divergence(self.first, self.second, p):
            self.warn(message)
        terms = self.terms(integral, self.channels, scale)
        total = sum(term.value for term in terms.values())
        if exact is not None and total.real * float(exact) < 0:
            self.warn(
                f"the sum, {total.real:.6g}, and the exact value, {float(exact):.6g}, have "
                "opposite signs; check the model's `dimension` and `central_charge`, and the "
                "operator's weight"
            )
        return Series(self.heading(title, *notes), terms, exact)
