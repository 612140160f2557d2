"""The response in real time to a small quench."""

from math import pi
from typing import Any

from symff.api.arguments import sample_points
from symff.api.operator import Operator
from symff.api.parametric import sources_of
from symff.api.series import Response
from symff.api.summation import Summation
from symff.errors import InputError, LimitError
from symff.observables.channels import MAX_SHELL_WORK
from symff.observables.oscillation import response_integral

MAX_TIME = 1e4
MAX_TIMES = 20_000


def quench(
    operator: Operator,
    perturbation: Operator,
    t: Any,
    up_to: float = 5,
    *,
    tolerance: float | None = None,
) -> Response:
    """δ⟨O(t)⟩/g = −4π ∫dμ Re(F^O F^Ψ†) (1 − cos Mt)/M², if H gains g ∫dx Ψ at t = 0.

    It is the first order in g, from the ground state. Times are in units of 1/m.
    """
    times = sample_points("t", t)
    source = sources_of(perturbation, "the perturbation")[0]
    if times.min() < 0:
        raise InputError(f"a time must not be negative, as {times.min():g} is")
    if times.max() > MAX_TIME or times.size > MAX_TIMES:
        raise LimitError(f"there may be {MAX_TIMES:,} times, of at most {MAX_TIME:g}/m")
    if source.sector.spin or source.sector.replicas > 1:
        raise InputError(
            f"the perturbation must be a scalar without replicas, which {perturbation.name} is not"
        )
    summation = Summation.of(operator, perturbation, up_to, tolerance, MAX_SHELL_WORK)
    summation.require_convergence(0)
    terms = summation.terms(
        response_integral(times.ravel()), summation.channels, lambda _: -4 * pi, times.shape
    )
    title = "δ⟨{}(t)⟩/g after a quench by g ∫ {}".format(*summation.symbols)
    axes = "time $mt$", r"response $\delta\langle O\rangle/g$"
    return Response(summation.heading(title, axes=axes), terms, times[()])
