"""Decides exactly whether the integrand of a channel is real, imaginary or neither."""

from functools import reduce
from math import prod
from typing import Literal

import numpy as np

from symff.domains.cyclotomic import cyclotomic_field
from symff.domains.field import Element, Field
from symff.evaluation.double import DoubleFormFactor

Reality = Literal["real", "imaginary", "complex"]


def reality_of(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> Reality:
    """At real rapidities, everything in F^A F^B† is real but the constants and the polynomials."""
    sides = incoming, outgoing
    own = {table: table.conjugate_ratio(table) for table in {s.polynomial.table for s in sides}}
    phases = [own[side.polynomial.table] for side in sides]
    if None in phases:
        phases = [_mutually_conjugate(incoming, outgoing)]
    if None in phases:
        return "complex"
    # Each is conj(factor)/factor. The operators may lie in fields that nothing joins.
    phases += [c.conjugate().value / c.value for c in (side.exact_constant for side in sides)]
    spin = outgoing.ansatz.sector.spin
    crossing = cyclotomic_field(4 * spin.denominator).turn(-spin)
    by_field = {crossing.field: crossing}
    for phase in filter(None, phases):
        by_field[phase.field] = phase * by_field.get(phase.field, 1)
    fixed = [phase.fixed() for phase in by_field.values()]
    if None in fixed:
        return "complex"
    field = reduce(Field.joined, (phase.field for phase in fixed))
    total = prod(phase.inside(field) for phase in fixed)
    return "real" if total == 1 else "imaginary" if total == -1 else "complex"


def _mutually_conjugate(incoming: DoubleFormFactor, outgoing: DoubleFormFactor) -> Element | None:
    """conj(Q_A Q_B) / Q_A Q_B, if Q_B is a constant times the conjugate of Q_A."""
    if incoming.polynomial.field.replicas != outgoing.polynomial.field.replicas:
        return None
    first = incoming.polynomial
    second = outgoing.polynomial
    anti = incoming.smatrix.antiparticles
    columns = np.argsort([anti[a] for a in outgoing.state], kind="stable")
    second = second.rearranged(first.counts, second.rows[:, columns])
    if len(first) != len(second) or np.ptp(first.rows - second.rows, axis=0).any():
        return None
    ratio = first.table.conjugate_ratio(second.table)
    return None if ratio is None else ratio / ratio.conjugate()
