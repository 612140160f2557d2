"""Spectral sums and first-order perturbation theory.

For one channel, ∫dμ stands for ∫ dθ₂ … dθₙ F^A F^B† / ((2π)ⁿ ∏ multiplicity!), and M for the
invariant mass. `up_to` keeps the channels whose threshold is at most that many lightest masses.
`tolerance` is the relative error wanted of each term; by default it is 1e-11 for two particles,
1e-8 for three, 2e-5 for four and 3e-3 beyond.
"""

import warnings
from collections.abc import Sequence
from math import gamma, hypot, pi
from typing import Any

import numpy as np

from symff.api.arguments import Label, expect, real_number, sample_points, species_of
from symff.api.exact import ExactComplex, ExactFloat, with_closed_form
from symff.api.model import Model
from symff.api.operator import Operator
from symff.api.series import Correlator, Peak, Series, Spectrum, Term
from symff.errors import InputError, LimitError
from symff.observables.channels import Channel, find_channels
from symff.observables.perturbation import mass_squared_shift, partial_widths
from symff.observables.quadrature import Integral, integrate
from symff.observables.spectral import bessel_kernel, inverse_power
from symff.observables.structure import MAX_WIDTHS, LineShape, continuum
from symff.presentation.names import operator_symbol

MIN_DISTANCE, MAX_DISTANCE = 1e-8, 1e6
MAX_FREQUENCY = 1e3
Terms = dict[tuple[int, ...], Term]


def _channels(
    first: Operator, second: Operator | None, up_to: float, tolerance: float | None
) -> list[Channel]:
    expect("the operator", first, Operator)
    second = first if second is None else expect("the other operator", second, Operator)
    if first.model._smatrix is not second.model._smatrix:
        raise InputError(f"the operators belong to {first.model.name} and {second.model.name}")
    if tolerance is not None:
        real_number("tolerance", tolerance, 1e-12, 0.1)
    return find_channels(first._operator, second._operator, real_number("up_to", up_to))


def _terms(
    integral: Integral,
    channels: Sequence[Channel],
    tolerance: float | None,
    scale: float,
    shape: tuple[int, ...] = (),
    unit: float = 1.0,
) -> Terms:
    estimates = integrate(integral, channels, tolerance and float(tolerance), int(np.prod(shape)))
    terms = {}
    for channel, estimate in zip(channels, estimates, strict=True):
        if not estimate.converged:
            state = channel.smatrix.describe(channel.state)
            message = f"the channel {state} reached the limit on work first; see its error"
            warnings.warn(message, stacklevel=3)
        value, error = (
            scale * estimate.value.reshape(shape),
            abs(scale) * estimate.error.reshape(shape),
        )
        plain: Any = np.asarray if shape else float
        terms[channel.state] = Term(plain(value), plain(error), channel.threshold * unit)
    return terms


def _scope(operator: Operator, up_to: float) -> str:
    return f"in {operator.model.name}, up to {float(up_to):g} m"


def _power_sum(
    title: str,
    operators: tuple[Operator, Operator | None],
    power: float,
    scale: float,
    exact: Any,
    up_to: float,
    tolerance: float | None,
) -> Series:
    channels, model = _channels(*operators, up_to, tolerance), operators[0].model
    terms = _terms(inverse_power(channels, power), channels, tolerance, scale)
    return Series(f"{title} {_scope(operators[0], up_to)}", model._names, terms, exact)


def _model(model: Any, rule: str) -> Model:
    if isinstance(model, Operator):
        raise InputError(
            f"{rule} applies to Θ alone: pass the model, not the operator {model.name}"
        )
    return expect("the model", model, Model)


def _symbols(first: Operator, second: Operator | None) -> tuple[str, str]:
    names = [expect("the operator", op, Operator).name for op in (first, second or first)]
    return operator_symbol(names[0]).text, operator_symbol(names[1]).text


def c_theorem(model: Model, up_to: float = 5, *, tolerance: float | None = None) -> Series:
    """c = 12 ∫dμ / M⁴, with the form factors of Θ.

    >>> import symff
    >>> series = symff.c_theorem(symff.model("lee-yang"), up_to=3)
    >>> round(series.total, 6), series.exact
    (-4.4, Fraction(-22, 5))
    """
    theta = _model(model, "the c-theorem").operator("Theta")
    return _power_sum(
        "Central charge c", (theta, None), 4, 12, model.central_charge, up_to, tolerance
    )


def bulk_energy(model: Model, up_to: float = 5, *, tolerance: float | None = None) -> Series:
    """U = ∫dμ / (4πΔ M²), with the form factors of Θ and the weight Δ of the perturbation."""
    dimension, energy = _model(model, "the sum rule for U").dimension, model.bulk_energy
    if not dimension or energy is None:
        raise InputError(
            f"the sum rule for U does not apply to {model.name}: "
            "it needs a finite U and a nonzero `dimension`"
        )
    operators, exact = (model.operator("Theta"), None), with_closed_form(energy._constant)
    return _power_sum(
        "Bulk energy U", operators, 2, 1 / (4 * pi * dimension), exact, up_to, tolerance
    )


def delta_sum_rule(
    operator: Operator, up_to: float = 5, *, tolerance: float | None = None
) -> Series:
    """Δ = −∫dμ / (M² ⟨O⟩), with the form factors of Θ and O."""
    vacuum = complex(expect("the operator", operator, Operator).vacuum_value)
    if not vacuum.real or vacuum.imag:
        raise InputError(
            f"the Δ sum rule does not apply to {operator.name}: "
            "it needs a real, nonzero vacuum value"
        )
    operators = (operator.model.operator("Theta"), operator)
    title = f"Weight Δ of {_symbols(operator, None)[0]}"
    return _power_sum(title, operators, 2, -1 / vacuum.real, operator.dimension, up_to, tolerance)


def moment(
    operator: Operator,
    p: float,
    up_to: float = 5,
    *,
    other: Operator | None = None,
    tolerance: float | None = None,
) -> Series:
    """∫ d²x |x|^p ⟨A(x) B(0)⟩_c = 2^{p+2} π Γ(1 + p/2)² ∫dμ / M^{p+2}, for −2 < p ≤ 40."""
    p = real_number("p", p, -2, 40)
    if p == -2:
        raise InputError("the moment p = −2 diverges at short distance")
    title = "Moment {:g} of ⟨{} {}⟩".format(p, *_symbols(operator, other))
    scale = 2 ** (p + 2) * pi * gamma(1 + p / 2) ** 2
    return _power_sum(title, (operator, other), p + 2, scale, None, up_to, tolerance)


def correlator(
    operator: Operator,
    r: Any,
    up_to: float = 5,
    *,
    other: Operator | None = None,
    mass: float = 1.0,
    tolerance: float | None = None,
) -> Correlator:
    """⟨A(r) B(0)⟩_c = ∫dμ 2 K₀(M r), where B is `other` or A itself.

    `mass` is the lightest mass in the units of 1/r, such as ``model.mass(g)``. It scales the
    distances, and gives Θ its dimension of mass².
    """
    distances, mass = sample_points("r", r), real_number("mass", mass, 1e-30, 1e30)
    if distances.min() <= 0:
        raise InputError(f"a distance must be positive, not {distances.min():g}")
    scaled = distances.ravel() * mass
    if scaled.min() < MIN_DISTANCE or scaled.max() > MAX_DISTANCE:
        raise LimitError(f"mass × distance must be from {MIN_DISTANCE:g} to {MAX_DISTANCE:g}")
    channels = _channels(operator, other, up_to, tolerance)
    scale = mass ** sum(2 * op._operator.is_trace for op in (operator, other or operator))
    terms = _terms(bessel_kernel(scaled), channels, tolerance, scale, distances.shape, mass)
    title = "⟨{}(r) {}(0)⟩".format(*_symbols(operator, other))
    title += f" {_scope(operator, up_to)}, with m = {mass:.6g}"
    return Correlator(title, operator.model._names, terms, distances[()])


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
    tolerance: float | None = None,
) -> Spectrum:
    """S(ω, q) = ∫ dt dx e^{iωt − iqx} ⟨A(x, t) B(0)⟩_c; at q = 0, (2π)² ∫dμ δ(ω − M) / M.

    The terms are the continuum, zero up to and at their thresholds; the one-particle peaks are
    listed apart. `lorentzian` or `gaussian` is the half width at half maximum of a broadening.
    `mass` is the lightest mass in the units of ω, q and the width; S keeps its value for mass 1.
    """
    frequencies, mass = sample_points("omega", omega), real_number("mass", mass, 1e-30, 1e30)
    scaled, momentum = frequencies.ravel() / mass, real_number("q", q) / mass
    if max(np.abs(scaled).max(), abs(momentum)) > MAX_FREQUENCY:
        raise LimitError(f"omega and q may be at most {MAX_FREQUENCY:g} lightest masses in size")
    shape = _line_shape(lorentzian, gaussian, mass, float(np.ptp(scaled)))
    channels, names = _channels(operator, other, up_to, tolerance), operator.model._names
    peaks, broadened = {}, np.zeros(frequencies.shape)
    for channel in channels:
        if len(channel.state) == 1 and not channel.vanishes:
            energy = hypot(channel.threshold, momentum)
            weight = (2 * pi) ** 2 * channel.one_particle_weight() / energy
            peaks[names.labels[channel.state[0]]] = Peak(energy * mass, weight * mass)
            if shape is not None:
                broadened = broadened + weight * shape(frequencies / mass - energy)
    longer = [channel for channel in channels if len(channel.state) > 1]
    terms = _terms(
        continuum(scaled, momentum, shape), longer, tolerance, 1, frequencies.shape, mass
    )
    title = "Structure factor of ⟨{} {}⟩".format(*_symbols(operator, other))
    title += f" at q = {float(q):g} {_scope(operator, up_to)}, with m = {mass:.6g}"
    return Spectrum(title, names, terms, frequencies[()], peaks, shape and broadened[()])


def _line_shape(
    lorentzian: float | None, gaussian: float | None, mass: float, span: float
) -> LineShape | None:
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


def mass_shift(operator: Operator, particle: Label) -> ExactFloat | ExactComplex:
    """δ(m²)/g = 2 F_āa(iπ) under a perturbation g ∫ O: a float, with its closed form as `.exact`.

    >>> import symff
    >>> symff.mass_shift(symff.model("E7").operator("Theta"), 1).exact
    4π
    """
    source = expect("the operator", operator, Operator)._operator
    return with_closed_form(
        mass_squared_shift(source, *species_of(source.solver.smatrix, [particle]))
    )


def decay_widths(operator: Operator, particle: Label) -> dict[tuple[str, str], float]:
    """Γ/g² for each decay into two particles that energy and symmetry allow under g ∫ O."""
    source = expect("the operator", operator, Operator)._operator
    widths = partial_widths(source, *species_of(source.solver.smatrix, [particle]))
    labels = source.solver.smatrix.labels
    return {(labels[a], labels[b]): width for (a, b), width in widths.items()}
