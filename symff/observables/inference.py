"""Reads the spin, the locality and the replicas of a user's form factors off their values."""

import cmath
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import isfinite, log, pi

from symff.axioms.locality import continued_phases
from symff.axioms.sector import Sector
from symff.axioms.states import tally, without
from symff.domains.field import Replicas
from symff.observables.axiom_check import BOOST, POINTS, AxiomTests, Function
from symff.scattering.smatrix import SMatrix, State

MOST_TRIED = 12  # replicas
MOST_DENOMINATOR = 1000  # of a spin or a phase
CLOSE = 1e-7


def inferred_sector(
    smatrix: SMatrix,
    function: Function,
    states: Sequence[State],
    locality: Sequence[Fraction] | None,
    spin: Fraction | None,
    replicas: Replicas | None,
) -> Sector:
    """What is not given comes from the lightest states. What fits nothing is taken as usual for
    a local scalar, so that the equation then fails."""
    plain = Sector.local(smatrix)
    tests = AxiomTests(smatrix, plain, function)
    seen = [state for state in states if state and tests.value(state, POINTS[0][: len(state)])]
    if spin is None:
        ratios = (c.ratio for s in seen[:1] if (c := tests.boost(s, POINTS[0])))
        spin = next((_fraction(log(abs(ratio)) / BOOST) for ratio in ratios if ratio), None)
    count: Replicas
    for count in range(1, MOST_TRIED + 1) if replicas is None else [replicas]:
        phases = _phases(AxiomTests(smatrix, replace(plain, replicas=count), function), seen)
        if phases is not None:
            break
    else:
        count, phases = replicas or 1, {}
    if locality is None:
        locality = continued_phases(smatrix, {a: phases[a] for a in smatrix.by_mass if a in phases})
        if not smatrix.symmetry.is_additive(locality):
            locality = plain.locality
    return replace(plain, locality=tuple(locality), spin=spin or Fraction(0), replicas=count)


def _fraction(value: float) -> Fraction | None:
    if not isfinite(value):
        return None
    fraction = Fraction(value).limit_denominator(MOST_DENOMINATOR)
    return fraction if abs(fraction - value) < CLOSE else None


def _phases(tests: AxiomTests, states: Sequence[State]) -> dict[int, Fraction] | None:
    """γ_a from the first state that holds a; None if the lightest pair gives no phase."""
    phases: dict[int, Fraction] = {}
    first_pair = next((state for state in states if len(state) > 1), None)
    for state in states:
        for a in tally(state)[0]:
            if a not in phases or state == first_pair:
                comparison = tests.cyclicity((a, *without(state, a)), POINTS[0])
                ratio = comparison.ratio if comparison else None
                turns = _fraction(cmath.phase(ratio) / (2 * pi)) if ratio else None
                if ratio and turns is not None and abs(abs(ratio) - 1) < CLOSE:
                    phases.setdefault(a, turns % 1)
                elif state == first_pair:
                    return None
    return phases
