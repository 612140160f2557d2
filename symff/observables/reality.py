"""Decides exactly whether the integrand of a channel is real, imaginary or neither."""

from typing import Literal

import numpy as np

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Element, Field
from symff.evaluation.double import DoubleFormFactor
from symff.symmetric.laurent import SymmetricLaurent

Reality = Literal["real", "imaginary", "complex"]


def reality_of(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> Reality:
    """At real rapidities, everything in F^A F^B† is real but the constants and the polynomials."""
    first, second = incoming.polynomial, outgoing.polynomial
    crossing = outgoing.ansatz.sector.spin / 2
    field = first.field.joined(second.field).joined(cyclotomic_field(4 * crossing.denominator))
    constant = incoming.exact_constant.inside(field) * field.turn(crossing)
    constant *= outgoing.exact_constant.inside(field)
    phase = _each_real(first, second, field) or _mutually_conjugate(incoming, outgoing)
    if phase is not None:
        conjugated = constant.conjugate().value * phase.inside(field)
        if conjugated == constant.value:
            return "real"
        if conjugated == -constant.value:
            return "imaginary"
    return "complex"


def _each_real(first: SymmetricLaurent, second: SymmetricLaurent, field: Field) -> Element | None:
    """conj(Q_A Q_B) / Q_A Q_B, if each is a constant times a real polynomial."""
    one = first.table.conjugate_ratio(first.table)
    other = one if second is first else second.table.conjugate_ratio(second.table)
    return None if one is None or other is None else one.inside(field) * other.inside(field)


def _mutually_conjugate(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> Element | None:
    """The same, if Q_B is a constant times the conjugate of Q_A."""
    first = incoming.polynomial
    second = outgoing.polynomial
    anti = incoming.smatrix.antiparticles
    columns = np.argsort([anti[a] for a in outgoing.state], kind="stable")
    second = second.rearranged(first.counts, second.rows[:, columns])
    if len(first) != len(second) or np.ptp(first.rows - second.rows, axis=0).any():
        return None
    ratio = first.table.conjugate_ratio(second.table)
    return None if ratio is None else ratio / ratio.conjugate()
