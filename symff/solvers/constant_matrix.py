"""Linear equations with a cyclotomic matrix, whose right sides are functions of a coupling.

The equations that share their spectators' exponents are solved for their most balanced monomials,
which makes the system triangular. The few monomials that stay free are fixed by the rest.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.trigonometric import Trigonometric, TrigonometricRing

Monomial = tuple[int, ...]
Weights = dict[Monomial, Cyclotomic]


class Condition(NamedTuple):
    """Σ weight × coefficient = right(). The right side is dear, and many are never needed."""

    weights: Weights
    right: Callable[[], Trigonometric]


class _Affine(NamedTuple):
    """value + Σ weight × the coefficient of a free monomial."""

    value: Trigonometric
    weights: Weights


def _spread(monomial: Monomial) -> tuple[int, Monomial]:
    return sum(n * n for n in monomial), monomial


def _weights(terms: Iterable[tuple[Cyclotomic, Weights]]) -> Weights:
    total: Weights = {}
    for factor, weights in terms:
        for monomial, weight in weights.items():
            total[monomial] = total.get(monomial, factor.field.zero) + factor * weight
    return {monomial: weight for monomial, weight in total.items() if weight}


def _right_side(
    ring: TrigonometricRing, terms: Sequence[tuple[Cyclotomic, Condition]]
) -> Trigonometric:
    return ring.total(condition.right() * factor for factor, condition in terms)


def _combined(ring: TrigonometricRing, *terms: tuple[Cyclotomic, Condition]) -> Condition:
    return Condition(_weights((f, c.weights) for f, c in terms), partial(_right_side, ring, terms))


def _echelon(ring: TrigonometricRing, group: Sequence[Condition]) -> dict[Monomial, Condition]:
    """By the most balanced monomial of each."""
    pivots: dict[Monomial, Condition] = {}
    for condition in group:
        while condition.weights:
            pivot = min(condition.weights, key=_spread)
            if pivot not in pivots:
                pivots[pivot] = _combined(ring, (condition.weights[pivot].inverse(), condition))
                break
            condition = _combined(
                ring, (ring.field.one, condition), (-condition.weights[pivot], pivots[pivot])
            )
    return pivots


def solve_conditions(
    ring: TrigonometricRing, monomials: Sequence[Monomial], groups: Sequence[Sequence[Condition]]
) -> dict[Monomial, Trigonometric] | int:
    """The nonzero coefficients, or the number of parameters that stay free. It checks nothing."""
    one = ring.field.one
    pivots = dict[Monomial, Condition]()
    for group in groups:
        for pivot, condition in _echelon(ring, group).items():
            pivots.setdefault(pivot, condition)

    def combination(terms: Iterable[tuple[Cyclotomic, _Affine]], start: Trigonometric) -> _Affine:
        listed = list(terms)
        value = ring.total([start, *(part.value * factor for factor, part in listed)])
        return _Affine(value, _weights((factor, part.weights) for factor, part in listed))

    found: dict[Monomial, _Affine] = {}
    for monomial in sorted(monomials, key=_spread, reverse=True):
        found[monomial] = _Affine(ring.zero, {monomial: one})
        if solving := pivots.get(monomial):
            others = ((-w, found[m]) for m, w in solving.weights.items() if m != monomial)
            found[monomial] = combination(others, solving.right())
    free = len(monomials) - len(pivots)
    for condition in (condition for group in groups for condition in group):
        if free and (left := _weights((w, found[m].weights) for m, w in condition.weights.items())):
            residual = combination(
                ((w, found[m]) for m, w in condition.weights.items()), -condition.right()
            )
            fixed, weight = min(left.items(), key=lambda item: item[0])
            for monomial, known in found.items():
                if fixed in known.weights:
                    terms = [(one, known), (-known.weights[fixed] / weight, residual)]
                    found[monomial] = combination(terms, ring.zero)
            free -= 1
    return free or {m: known.value.reduced() for m, known in found.items() if known.value}


def holds(
    condition: Condition, solution: dict[Monomial, Trigonometric], ring: TrigonometricRing
) -> bool:
    terms = (solution[m] * weight for m, weight in condition.weights.items() if m in solution)
    return not ring.total([*terms, -condition.right()])
