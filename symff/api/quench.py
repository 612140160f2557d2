"""The response in real time to a small quench."""

from dataclasses import replace
from math import pi
from typing import Any

import numpy as np

from symff.api.accuracy import takes_accuracy
from symff.api.arguments import sample_points
from symff.api.operator import Operator, parts_of
from symff.api.series import Response
from symff.api.summation import Summation, Terms
from symff.errors import InputError, LimitError
from symff.observables.oscillation import response_integral
from symff.observables.reach import MAX_SHELL_WORK
from symff.observables.remainder import SUM_RULE
from symff.scattering.smatrix import SMatrix

MAX_TIME = 1e4
MAX_TIMES = 20_000


@takes_accuracy
def quench(
    operator: Operator,
    perturbation: Operator,
    t: Any,
    up_to: float = 5,
    *,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Response:
    """Sum the response δ⟨O(t)⟩/g = −4π ∫dμ (1 − cos Mt)/M² if H gains g ∫dx Ψ at t = 0.

    The measure dμ holds F^O F^Ψ†.

    It is the first order in g, from the ground state, and is linear in O and in Ψ. For an odd
    spin, i sin Mt takes the place of 1 − cos Mt. Times are in units of 1/m.
    """
    summation, terms, times = quench_terms(operator, perturbation, t, up_to, tolerance)
    estimate_response(summation, terms, times)
    title = "δ⟨{}(t)⟩/g after a quench by g ∫ {}".format(*summation.symbols)
    axes = "time $mt$", r"response $\delta\langle O\rangle/g$"
    return Response(summation.heading(title, axes=axes), terms, times)


def quench_terms(
    operator: Operator, perturbation: Operator, t: Any, up_to: float, tolerance: float | None
) -> tuple[Summation, Terms, Any]:
    """Return the sum behind a `quench`, its terms and its times."""
    times = sample_points("t", t)
    source = parts_of(perturbation, "the perturbation")[0]
    if times.min() < 0:
        raise InputError(f"a time must not be negative, as {times.min():g} is")
    if times.max() > MAX_TIME or times.size > MAX_TIMES:
        raise LimitError(f"there may be {MAX_TIMES:,} times, of at most {MAX_TIME:g}/m")
    if source.sector.spin or source.sector.is_twist:
        raise InputError(
            f"the perturbation must be a scalar without replicas, which {perturbation.name} is not"
        )
    summation = Summation.of(operator, perturbation, up_to, tolerance, MAX_SHELL_WORK)
    if operator.spin.denominator > 1:
        raise InputError(f"{operator.name} has a fractional spin, so it has no expectation value")
    summation.require_convergence(0)
    odd = operator.spin % 2 == 1
    integral, scale = response_integral(times.ravel(), odd=odd), -4 * pi * (1j if odd else 1)
    terms = summation.terms(integral, summation.channels, lambda _: scale, times.shape)
    return summation, _shared_with_conjugates(terms, summation.model.smatrix), times[()]


def estimate_response(summation: Summation, terms: Terms, times: Any) -> None:
    """Estimate the omitted channels by the level about which they come to oscillate."""
    is_odd = summation.pairs[0][0].sector.spin % 2 == 1

    def profile(threshold: float, is_alone: bool = False) -> Any:
        phase = threshold * np.asarray(times)
        if is_odd:
            return np.sin(phase) if is_alone else phase / (1 + phase)
        return 1 - np.cos(phase) if is_alone else phase**2 / (2 + phase**2)

    levels = {}
    for state, term in terms.items():
        shape = profile(term.threshold, len(state) == 1)
        levels[state] = replace(term, value=np.sum(term.value * shape) / (np.sum(shape**2) or 1))
    summation.estimate_omitted(levels, SUM_RULE)
    if summation.omitted is not None:
        summation.omitted = summation.omitted * profile(summation.up_to + 1)


def _shared_with_conjugates(terms: Terms, smatrix: SMatrix) -> Terms:
    """Half of a state's term comes from its antiparticles, in the other order of the commutator.

    That makes each term real for Hermitian operators, and it is then given as real.
    """
    shared = {}
    for state, term in terms.items():
        other = terms.get(smatrix.conjugate(state), term)
        value, error = (term.value + other.value) / 2, (term.error + other.error) / 2
        is_real = np.all(np.abs(np.imag(value)) <= error)
        shared[state] = replace(term, value=value.real if is_real else value, error=error)
    return shared
