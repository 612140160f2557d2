"""The steps that every spectral sum shares: checks, channels, integration and warnings."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from symff.api.arguments import real_number
from symff.api.operator import parts_of
from symff.api.series import Heading, Series, Term
from symff.errors import InputError
from symff.observables.channels import Channel, find_channels
from symff.observables.convergence import divergence
from symff.observables.quadrature import Quadrature, integrate
from symff.observables.spectral import inverse_power
from symff.operators.superposition import Parts
from symff.presentation.names import Names, operator_symbol
from symff.runtime.warn import warn
from symff.scattering.smatrix import State

MIN_TOLERANCE, MAX_TOLERANCE = 1e-12, 0.1
Terms = dict[State, Term]


class Summation:
    """A sum over the channels of two operators. Nothing is solved until `channels` is asked for."""

    def __init__(
        self, firsts: Parts, seconds: Parts, names: Sequence[str], up_to: Any, tolerance: Any
    ) -> None:
        self.model, other = firsts[0].model, seconds[0].model
        if self.model.smatrix != other.smatrix:
            is_one_name = self.model.name == other.name
            both = (
                f"two models named {other.name}"
                if is_one_name
                else f"{self.model.name} and {other.name}"
            )
            raise InputError(f"the operators belong to {both}")
        self.pairs = [(first, second) for first in firsts for second in seconds]
        self.up_to, self.tolerance = real_number("up_to", up_to), None
        if tolerance is not None:
            self.tolerance = real_number("tolerance", tolerance, MIN_TOLERANCE, MAX_TOLERANCE)
        self.symbols = [operator_symbol(name).text for name in names]
        self._warnings: list[str] = []

    @classmethod
    def of(cls, operator: Any, other: Any, up_to: Any, tolerance: Any) -> "Summation":
        """From a user's arguments. With no `other`, the operator is paired with itself."""
        other = operator if other is None else other
        firsts, seconds = parts_of(operator), parts_of(other, "the other operator")
        return cls(firsts, seconds, [operator.name, other.name], up_to, tolerance)

    @cached_property
    def channels(self) -> list[Channel]:
        """A state comes once for each pair of parts."""
        return [channel for pair in self.pairs for channel in find_channels(*pair, self.up_to)]

    def warn(self, message: str) -> None:
        """Warn now, and keep the message for the printed result."""
        self._warnings.append(message)
        warn(message)

    def terms(
        self,
        integral: Quadrature,
        channels: Sequence[Channel],
        scale: Callable[[Channel], float],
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
            value, error = scale(channel) * estimate.value, abs(scale(channel)) * estimate.error
            parts = [part.reshape(shape) if shape else part.item() for part in (value, error)]
            earlier = terms.get(channel.state, Term(0, 0, 0))
            terms[channel.state] = Term(
                earlier.value + parts[0], earlier.error + parts[1], channel.threshold * unit
            )
        return terms

    def heading(
        self, title: str, *notes: str, after: str = "", axes: tuple[str, str] = ("", "")
    ) -> Heading:
        title = f"{title} in {self.model.name}, up to {self.up_to:g} m{after}"
        return Heading(title, Names(self.model), notes, tuple(self._warnings), axes)

    def moment(self, title: str, p: float, scale: float, exact: Any, *notes: str) -> Series:
        """scale × ∫dμ / M^(p+2)."""
        integral = inverse_power(self.channels, p + 2)
        messages = [message for pair in self.pairs if (message := divergence(*pair, p))]
        if messages:
            self.warn(messages[0])
        terms = self.terms(integral, self.channels, lambda _: scale)
        total = sum(term.value for term in terms.values())
        if exact is not None and total.real * float(exact) < 0:
            self.warn(
                f"the sum, {total.real:.6g}, and the exact value, {float(exact):.6g}, have "
                "opposite signs; check the model's `dimension` and `central_charge`, and the "
                "operator's weight"
            )
        return Series(self.heading(title, *notes), terms, exact)
