"""Recognises a number as a product of a few given ones, such as cosines or masses.

The logarithms of a number's conjugates add under multiplication, so one fixed combination of them
is a fingerprint that a table can look up. Floating point only proposes; the caller checks.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

import numpy as np

from symff.closed_forms.tree import COS, PI, SIN, Node, call, length, power, times
from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.precision import refine, working_precision
from symff.special.constants import Powers, collect

MATCH = 1e-9  # between fingerprints, which are of order one
MOST_PAIRS = 4000  # up to here, products of four are looked up too
MOST_PROPOSALS = 4
MOST_SINES = 6  # more than this many in front of a sum no longer read as a closed form
MOST_BITS_TO_SHORTEN = 1000  # no sines will make longer coefficients short
MOST_BITS = 60  # a product of a few cosines has far shorter coordinates


class Factors:
    """Positive numbers of one field, each with its name."""

    def __init__(self, field: CyclotomicField, named: Iterable[tuple[Cyclotomic, Node]]) -> None:
        units = np.array(field.units)
        self._roots = np.exp(2j * np.pi * np.outer(np.arange(field.degree), units) / field.order)
        weights = np.sin(np.minimum(units, field.order - units) ** 1.5)
        self._weights = weights - weights.mean()  # so that a rational factor does not count
        marked = [(number, node, self._fingerprint(number)) for number, node in named]
        self._named = [(number, node) for number, node, mark in marked if abs(mark) > MATCH]
        self._lengths = [length(node) for _, node in self._named]
        marks = np.array([mark for _, _, mark in marked if abs(mark) > MATCH])
        # Entry k > 0 stands for the k-th number, −k for its inverse, and 0 for no factor.
        singles = np.arange(-len(marks), len(marks) + 1)
        values = np.concatenate([-marks[::-1], [0], marks])
        first, second = np.triu_indices(len(singles))
        order = np.argsort(values[first] + values[second], kind="stable")
        self._pairs = np.column_stack([singles[first], singles[second]])[order]
        self._marks = (values[first] + values[second])[order]
        is_few = len(order) <= MOST_PAIRS
        self._starts = np.flatnonzero((self._pairs == 0).any(axis=1) | is_few)

    def _fingerprint(self, number: Cyclotomic) -> float:
        coordinates = np.array(number.coordinates()[0], dtype=float)
        conjugates = np.abs(coordinates @ self._roots[: len(coordinates)])
        return float(np.log(np.maximum(conjugates, np.finfo(float).tiny)) @ self._weights)

    def proposals(self, value: Cyclotomic) -> Iterator[tuple[Cyclotomic, Node]]:
        """(rest, product) with value = rest × product, where the rest is probably simple."""
        if value.polynomial.numer().height_bits() > MOST_BITS:
            return
        wanted = self._fingerprint(value) - self._marks[self._starts]
        low, high = (np.searchsorted(self._marks, wanted + gap) for gap in (-MATCH, MATCH))
        found = {
            collect((abs(k), 1 if k > 0 else -1) for k in (*start, *end) if k)
            for index in np.flatnonzero(high > low)
            for start, end in product(
                [self._pairs[self._starts[index]].tolist()],
                self._pairs[low[index] : high[index]].tolist(),
            )
        }
        for powers in sorted(found, key=self._cost)[:MOST_PROPOSALS]:
            rest = prod((self._named[k - 1][0] ** -n for k, n in powers), start=value)
            yield rest, times(*(power(self._named[k - 1][1], n) for k, n in powers))

    def _cost(self, powers: Powers) -> tuple[int, Powers]:
        names = sum(self._lengths[k - 1] + abs(n) + (n < 0) for k, n in powers)
        return names, powers


def cosine_tree(turn: Fraction) -> Node:
    """cos(π turn), or the sine that equals it if that has the simpler angle."""
    other = Fraction(1, 2) - turn
    if other.denominator < turn.denominator:
        return call(SIN, times(other, PI))
    return call(COS, times(turn, PI))


@lru_cache(maxsize=64)
def cosine_factors(field: CyclotomicField) -> Factors:
    """The cosines of the first quadrant."""
    return Factors(
        field,
        (
            (field.two_cos(k) / 2, cosine_tree(Fraction(2 * k, field.order)))
            for k in range(1, field.order // 4)
        ),
    )


def _log_modulus(number: Cyclotomic) -> float:
    ball = refine(number.ball, 30)
    with working_precision(53):
        return float(abs(ball).log())


def sines_pulled_out(value: Cyclotomic) -> Iterator[tuple[Cyclotomic, Powers]]:
    """value = rest × ∏ sine^power, with more and more sines, so that the conjugates of the rest
    become alike in size. Then the rest has small coefficients."""
    field = value.field
    indices = np.arange(1, value.field.order // 4)
    yield value, ()
    if not len(indices) or value.polynomial.numer().height_bits() > MOST_BITS_TO_SHORTEN:
        return
    sizes = np.array([_log_modulus(value.mapped(field, unit)) for unit in field.units])
    sines = np.log(np.abs(np.sin(2 * np.pi * np.outer(indices, field.units) / field.order)))
    sizes = sizes - sizes.mean()
    sines = sines - sines.mean(axis=1, keepdims=True)
    norms = np.maximum((sines**2).sum(axis=1), 1e-9)
    pulled = collect([])
    for _ in range(MOST_SINES):
        powers = np.rint(sines @ sizes / norms + 1e-6)
        gains = np.round(powers * (2 * sines @ sizes - powers * norms), 6)
        best = int(np.argmax(gains))
        if gains[best] <= 0:
            return
        k, n = int(indices[best]), int(powers[best])
        value = value / field.two_sin(k) ** n
        pulled = collect([*pulled, (k, n)])
        sizes = sizes - n * sines[best]
        yield value, pulled
