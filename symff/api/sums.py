"""Spectral sums.

For one channel, ∫dμ stands for ∫ dθ₂ … dθₙ F^A F^B† / ((2π)ⁿ ∏ multiplicity!), and M for the
invariant mass. `up_to` keeps the channels whose threshold is at most that many lightest masses.
In its place may stand an `accuracy`, relative to the total, that `omitted` is to reach.
`tolerance` is the relative error wanted of each term; by default it is 1e-11 for two particles,
1e-8 for three, 2e-5 for four and 3e-3 beyond.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symff.api.accuracy import takes_accuracy
from symff.api.arguments import expect, real_number, sample_points
from symff.api.exact import with_closed_form
from symff.api.labelled import ByLabel
from symff.api.model import Model
from symff.api.operator import Operator, parts_of
from symff.api.series import Correlator, Peak, Series, Spectrum
from symff.api.summation import Summation
from symff.axioms.states import THRESHOLD_ROUNDING
from symff.domains.domain import Reals
from symff.errors import InputError, LimitError
from symff.evaluation.precise import vacuum_number
from symff.models.definition import sign_of_coupling
from symff.observables.channels import Channel
from symff.observables.reach import MAX_SHELL_WORK
from symff.observables.remainder import CORRELATOR
from symff.observables.spectral import bessel_kernel
from symff.observables.structure import MAX_WIDTHS, LineShape, continuum
from symff.observables.sum_rules import (
    C_THEOREM,
    bulk_energy_rule,
    moment_rule,
    particle_peaks,
    weight_rule,
)
from symff.presentation.model_tables import BULK_ENERGY_NOTE

MIN_DISTANCE, MAX_DISTANCE = 1e-8, 1e6
MAX_FREQUENCY = 1e3
CONFORMAL_NOTE = "Both operators have the conformal normalisation."
MIN_MASS, MAX_MASS = 1e-30, 1e30


def _model(model: Any, rule: str) -> Model:
    if isinstance(model, Operator):
        raise InputError(
            f"{rule} applies to Θ alone: pass the model, not the operator {model.name}"
        )
    return expect("the model", model, Model)


@takes_accuracy
def c_theorem(
    model: Model, up_to: float = 5, *, accuracy: float | None = None, tolerance: float | None = None
) -> Series:
    """Sum the central charge c = 12 ∫dμ / M⁴, with the form factors of Θ.

    >>> import symff
    >>> series = symff.c_theorem(symff.model("lee-yang"), up_to=3)
    >>> round(series.total, 6), series.exact
    (-4.4, Fraction(-22, 5))
    """
    theta = _model(model, "the c-theorem").operator("Theta")
    summation = Summation.of(theta, None, up_to, tolerance)
    return summation.moment("Central charge c", C_THEOREM, model.central_charge)


@takes_accuracy
def bulk_energy(
    model: Model, up_to: float = 5, *, accuracy: float | None = None, tolerance: float | None = None
) -> Series:
    """Sum U = ∫dμ / (4πΔ M²), with the form factors of Θ and the perturbation's weight Δ."""
    dimension = _model(model, "the sum rule for U").dimension
    energy = model.bulk_energy
    if not dimension or energy is None:
        raise InputError(
            f"the sum rule for U does not apply to {model.name}: "
            "it needs a finite U and a nonzero `dimension`"
        )
    summation = Summation.of(model.operator("Theta"), None, up_to, tolerance)
    exact = with_closed_form(energy)
    return summation.moment("Bulk energy U", bulk_energy_rule(dimension), exact, BULK_ENERGY_NOTE)


@takes_accuracy
def delta_sum_rule(
    operator: Operator,
    up_to: float = 5,
    *,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Series:
    """Sum the weight Δ = −∫dμ / (M² ⟨O⟩), with the form factors of Θ and O."""
    parts = parts_of(operator)
    theta = parts_of(operator.model.operator("Theta"))
    vacua = [part.constant_value(()) for part in parts]
    # Dividing by one part's vacuum value exactly lets a real sum be known as real.
    if first := next(filter(None, vacua), None):
        parts = tuple(part.inside(part.factor.field.joined(first.field)) for part in parts)
        parts = tuple(p.changed(factor=p.factor / first.inside(p.factor.field)) for p in parts)
    if not (vacuum := sum(vacuum_number(part) or 0j for part in parts)):
        raise InputError(
            f"the Δ sum rule does not apply to {operator.name}: it needs a nonzero vacuum value"
        )
    rule = weight_rule(vacuum if vacuum.imag else vacuum.real)
    summation = Summation(theta, parts, ["Theta", operator.name], up_to, tolerance)
    return summation.moment(f"Weight Δ of {summation.symbols[1]}", rule, operator.dimension)


@takes_accuracy
def moment(
    operator: Operator,
    p: float,
    up_to: float = 5,
    *,
    other: Operator | None = None,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Series:
    """Sum ∫ d²x |x|^p ⟨A(x) B(0)⟩_c = 2^{p+2} π Γ(1 + p/2)² ∫dμ / M^{p+2}, for −2 < p ≤ 40."""
    p = real_number("p", p, -2, 40)
    if p == -2:
        raise InputError("the moment p = −2 diverges at short distance")
    summation = Summation.of(operator, other, up_to, tolerance)
    title = "Moment {:g} of ⟨{} {}⟩".format(p, *summation.symbols)
    return summation.moment(title, moment_rule(p), None)


@takes_accuracy
def correlator(
    operator: Operator,
    r: Any,
    up_to: float = 5,
    *,
    other: Operator | None = None,
    mass: float = 1.0,
    conformal: bool = False,
    accuracy: float | None = None,
    tolerance: float | None = None,
) -> Correlator:
    """Sum ⟨A(r) B(0)⟩_c = ∫dμ 2 K_s(M r), for the total spin s and a Euclidean time r.

    B is `other`; by default it is A itself, or A† if only that has a correlator with A.
    `conformal` gives both operators the conformal normalisation.

    `mass` is the lightest mass in the units of 1/r, such as ``model.mass(g)``. It scales the
    distances, and gives Θ its dimension of mass².
    """
    distances, mass = read_distances(r, mass)
    scaled = distances.ravel() * mass
    summation = Summation.of(operator, other, up_to, tolerance)
    factor = summation.conformal_factor(mass) if conformal else None

    def scale(channel: Channel) -> Any:
        return mass**channel.mass_power if factor is None else factor

    terms = summation.terms(bessel_kernel(scaled), summation.channels, scale, distances.shape, mass)
    summation.estimate_omitted(terms, CORRELATOR, "r", distances)
    title = "⟨{}(r) {}(0)⟩".format(*summation.symbols)
    axes = "distance $mr$" if mass == 1 else "distance $r$", "connected correlator $G(r)$"
    notes = _conformal_notes(summation) if conformal else []
    heading = summation.heading(title, *notes, after=f", with m = {mass:.6g}", axes=axes)
    return Correlator(heading, terms, distances[()], summation.disconnected(mass, factor))


def read_distances(r: Any, mass: Any) -> tuple[Reals, float]:
    distances = sample_points("r", r)
    mass = real_number("mass", mass, MIN_MASS, MAX_MASS)
    if distances.min() <= 0:
        raise InputError(f"a distance must be positive, not {distances.min():g}")
    if distances.min() * mass < MIN_DISTANCE or distances.max() * mass > MAX_DISTANCE:
        raise LimitError(f"mass × distance must be from {MIN_DISTANCE:g} to {MAX_DISTANCE:g}")
    return distances, mass


def structure_factor(
    operator: Operator,
    omega: Any,
    up_to: float = 5,
    *,
    q: float = 0.0,
    other: Operator | None = None,
    lorentzian: float | None = None,
    gaussian: float | None = None,
    mass: float = 1.0,
    conformal: bool = False,
    tolerance: float | None = None,
) -> Spectrum:
    """Sum S(ω, q) = ∫ dt dx e^{iωt − iqx} ⟨A(x, t) B(0)⟩_c.

    At q = 0 it is (2π)² ∫dμ δ(ω − M) / M.

    The terms are the continuum, zero up to and at their thresholds; the one-particle peaks are
    listed apart. `lorentzian` or `gaussian` is the half width at half maximum of a broadening.
    `mass` is the lightest mass m in the units of ω, q and the width; the values are those of m²S.
    `other` and `conformal` are as for a `correlator`.
    """
    frequencies = sample_points("omega", omega)
    mass = real_number("mass", mass, MIN_MASS, MAX_MASS)
    scaled = frequencies.ravel() / mass
    momentum = real_number("q", q) / mass
    if max(np.abs(scaled).max(), abs(momentum)) > MAX_FREQUENCY:
        raise LimitError(f"omega and q may be at most {MAX_FREQUENCY:g} lightest masses in size")
    shape = _line_shape(lorentzian, gaussian, mass, float(np.ptp(scaled)))
    summation = Summation.of(operator, other, up_to, tolerance, MAX_SHELL_WORK)
    factor = summation.conformal_factor(mass) if conformal else 1
    channels = [channel.moving(momentum) for channel in summation.channels]
    highest = np.sqrt(max(max(scaled.max(), 0) ** 2 - momentum**2, 0))
    if highest > summation.up_to + THRESHOLD_ROUNDING:
        summation.warn(
            f"S is incomplete where √(ω² − q²) is above up_to = {summation.up_to:g} masses, and "
            f"these frequencies reach {highest:.6g}"
        )
    peaks = ByLabel[str, Peak]()
    broadened = np.zeros(frequencies.shape)
    for label, (energy, weight) in particle_peaks(channels, momentum).items():
        peaks[label] = Peak(energy * mass, factor * weight * mass)
        if shape is not None:
            broadened = broadened + factor * weight * shape(frequencies / mass - energy)
    longer = [channel for channel in channels if len(channel.state) > 1]
    terms = summation.terms(
        continuum(scaled, momentum, shape), longer, lambda _: factor, frequencies.shape, mass
    )
    title = f"Structure factor of ⟨{' '.join(summation.symbols)}⟩ at q = {momentum * mass:g}"
    notes = [] if mass == 1 else [_mass_note(channels)]
    if conformal:
        notes = [*_conformal_notes(summation), "The values and the weights are those of m²S."]
    axes = r"frequency $\omega/m$" if mass == 1 else r"frequency $\omega$", r"$m^2 S(\omega, q)$"
    heading = summation.heading(title, *notes, after=f", with m = {mass:.6g}", axes=axes)
    return Spectrum(heading, terms, frequencies[()], peaks, broadened[()] if shape else None)


def _conformal_notes(summation: Summation) -> list[str]:
    return [CONFORMAL_NOTE, f"The {sign_of_coupling(summation.model)}."]


def _mass_note(channels: Sequence[Channel]) -> str:
    note = "The values and the weights are those of m²S, which has no dimension"
    return note + (", with Θ in units of m²." if any(c.mass_power for c in channels) else ".")


def _line_shape(
    lorentzian: float | None, gaussian: float | None, mass: float, span: float
) -> LineShape | None:
    """The broadening in units of the lightest mass, in which the frequencies cover `span`."""
    if lorentzian is not None and gaussian is not None:
        raise InputError("choose a lorentzian or a gaussian broadening, not both")
    if lorentzian is None and gaussian is None:
        return None
    name, width = ("gaussian", gaussian) if lorentzian is None else ("lorentzian", lorentzian)
    scaled = real_number(f"the {name} width", width, 1e-6 * mass, 10 * mass) / mass
    if span > MAX_WIDTHS * scaled:
        raise LimitError(
            f"the frequencies may span at most {MAX_WIDTHS:,} widths of the broadening"
        )
    return LineShape(name, scaled)
