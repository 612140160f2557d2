"""Sum rules, each as a multiple of one moment of the spectral measure dμ."""

from collections.abc import Sequence
from fractions import Fraction
from math import gamma, hypot, pi
from typing import Any, NamedTuple

from symff.observables.channels import Channel


class SumRule(NamedTuple):
    """scale × ∫dμ / M^(p+2)."""

    p: float
    scale: complex


C_THEOREM = SumRule(2, 12)


def bulk_energy_rule(dimension: Fraction) -> SumRule:
    """Give U from ⟨Θ Θ⟩, for a perturbation of this weight."""
    return SumRule(0, 1 / (4 * pi * dimension))


def weight_rule(vacuum_value: complex) -> SumRule:
    """Give the weight Δ of O from ⟨Θ O⟩."""
    return SumRule(0, -1 / vacuum_value)


def moment_rule(p: float) -> SumRule:
    """Give ∫ d²x |x|^p ⟨A(x) B(0)⟩."""
    return SumRule(p, 2 ** (p + 2) * pi * gamma(1 + p / 2) ** 2)


def particle_peaks(channels: Sequence[Channel], momentum: float) -> dict[str, tuple[float, Any]]:
    """Give each particle's term of a structure factor, weight × δ(ω − energy), as that pair."""
    peaks: dict[str, tuple[float, Any]] = {}
    for channel in channels:
        if len(channel.state) == 1 and not channel.vanishes:
            energy = hypot(channel.threshold, momentum)
            weight = (2 * pi) ** 2 * channel.one_particle_weight() / energy
            label = channel.smatrix.labels[channel.state[0]]
            peaks[label] = energy, peaks.get(label, (0, 0))[1] + weight
    return peaks
