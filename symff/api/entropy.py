"""The entanglement entropy of an interval, and its response to a quench."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from symff.api.accuracy import takes_accuracy
from symff.api.arguments import Label, expect, read_replicas, real_number
from symff.api.model import Model, definition_of
from symff.api.operator import Operator
from symff.api.quench import estimate_response, quench_terms
from symff.api.series import Entropy, Heading, Response, Term
from symff.api.summation import Summation, omitted_of
from symff.api.sums import read_distances
from symff.domains.domain import Reals
from symff.domains.field import count_of
from symff.errors import InputError
from symff.models.definition import Definition, missing_particles
from symff.observables.copies import require_continuable
from symff.observables.entanglement import is_unitary, logarithm_by_terms, two_particle_law
from symff.observables.quadrature import ROUNDING
from symff.observables.remainder import CORRELATOR
from symff.observables.spectral import bessel_kernel
from symff.presentation.names import Names, replicas_name
from symff.runtime.warn import warn

NEAR_ONE = 1 + Fraction(1, 2**40)  # δ⟨𝒯⟩/(1 − n) is analytic, so this n gives its limit in doubles
LAW_NOTE = (
    "At n = 1 this is the two-particle law: channels of more particles are left out, "
    "of the estimate too."
)


@takes_accuracy
def entropy(
    model: Model,
    r: Any,
    n: Any = 1,
    up_to: float = 5,
    *,
    mass: float = 1.0,
    one_particle: Mapping[Label, Any] | None = None,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Entropy:
    """Give S_n(r) − S_n(∞) for an interval of length r; n = 1 is von Neumann's entropy.

    A whole n > 1 takes every channel, and any other n ≥ 1 those of at most two particles.
    `mass` is as for a `correlator`, and `one_particle` as for `Model.twist_field`.

    >>> import symff
    >>> print(round(symff.entropy(symff.model("ising"), 1.0).total, 6))
    -0.014237
    """
    definition, replicas = definition_of(model), read_replicas(n)
    distances, mass = read_distances(r, mass)
    title = f"Entropy S_{replicas_name(replicas)}(r) − S_{replicas_name(replicas)}(∞)"
    axes = "length $mr$" if mass == 1 else "length $r$", r"$S_n(r) - S_n(\infty)$"
    if replicas == 1:
        return _von_neumann(definition, title, axes, distances, real_number("up_to", up_to), mass)
    if not isinstance(replicas, int) and not replicas.value.free_symbols:
        require_continuable(count_of(replicas))
    twist = model.twist_field(n, one_particle=one_particle)
    summation = Summation.of(twist, None, up_to, tolerance)
    _warn_unless_unitary(summation)
    kernel = bessel_kernel(distances.ravel() * mass, with_slopes=True)
    found = summation.terms(kernel, summation.channels, lambda _: 1, (2, *distances.shape), mass)
    values, slopes = np.swapaxes([term.value.real for term in found.values()], 0, 1)
    scale, whole = 1 / float(1 - twist.replicas), 1 + values.sum(axis=0)
    terms = {
        state: Term(scale * change, abs(scale) * term.error[0] / whole, term.threshold)
        for (state, term), change in zip(found.items(), logarithm_by_terms(values), strict=True)
    }
    summation.estimate_omitted(terms, CORRELATOR, "r", distances)
    heading = summation.heading(title, after=f", with m = {mass:.6g}", axes=axes)
    return Entropy(heading, terms, distances[()], scale * slopes.sum(axis=0) / whole)


def _von_neumann(
    model: Definition,
    title: str,
    axes: tuple[str, str],
    distances: Reals,
    up_to: float,
    mass: float,
) -> Entropy:
    _require_unitary(model)
    smatrix = model.smatrix
    smatrix.field.require_numbers()
    warnings = [missing_particles(model)] if model.lacks_particles else []
    law = two_particle_law(smatrix, distances * mass, up_to)
    terms = {
        pair: Term(value, ROUNDING * abs(value), smatrix.threshold(pair) * mass)
        for pair, (value, _) in law.items()
    }
    title = f"{title} in {model.name}, up to {up_to:g} m, with m = {mass:.6g}"
    pairs = [*law, *(tuple(sorted((a, smatrix.antiparticles[a]))) for a in smatrix.species)]
    values = {pair: value for pair, (value, _) in law.items()}
    thresholds = {pair: smatrix.threshold(pair) for pair in pairs}
    omitted = omitted_of(values, thresholds, CORRELATOR, "r", distances, warnings.append)
    for message in warnings:
        warn(message)
    heading = Heading(title, Names(model), (LAW_NOTE,), tuple(warnings), axes, omitted)
    return Entropy(heading, terms, distances[()], sum(slope for _, slope in law.values()))


@takes_accuracy
def entropy_after_quench(
    perturbation: Operator,
    t: Any,
    n: Any = 1,
    up_to: float = 5,
    *,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Response:
    """Give δS_n(t)/g for a half line, at first order, if H gains g ∫dx Ψ at t = 0.

    It is the `quench` of the twist field over 1 − n, and at n = 1 the limit of that.
    """
    model, replicas = expect("the perturbation", perturbation, Operator).model, read_replicas(n)
    if replicas == 1:
        _require_unitary(definition_of(model))
    twist = model.twist_field(NEAR_ONE if replicas == 1 else n)
    summation, found, times = quench_terms(twist, perturbation, t, up_to, tolerance)
    _warn_unless_unitary(summation)
    scale = 1 / float(1 - twist.replicas)
    terms = {
        state: Term(scale * term.value, abs(scale) * term.error, term.threshold)
        for state, term in found.items()
    }
    estimate_response(summation, terms, times)
    title = f"δS_{replicas_name(replicas)}(t)/g after a quench by g ∫ {summation.symbols[1]}"
    axes = "time $mt$", r"entropy $\delta S_n/g$"
    return Response(summation.heading(title, axes=axes), terms, times)


def _require_unitary(model: Definition) -> None:
    if not is_unitary(model):
        raise InputError(
            f"{model.name} is not unitary, so the two-particle law for the von Neumann entropy "
            "does not hold in it; `correlator` takes its twist fields and their composites"
        )


def _warn_unless_unitary(summation: Summation) -> None:
    if not is_unitary(summation.model):
        summation.warn(
            f"{summation.model.name} is not unitary: this is the formula for 𝒯 alone, while its "
            "ground state calls for the composite of 𝒯 with the field of least weight"
        )
