"""Decides whether a relation holds between two solved polynomials, as an exact identity.

Each coefficient of the difference of the two sides, times a common denominator, is an algebraic
integer whose conjugates are all at most H in modulus. If it vanishes under every embedding modulo
primes whose product exceeds H, then that product divides it and its norm is too small: it is 0.

With variables in the field, the difference is a polynomial in them whose possible monomials are
known. It is evaluated at as many powers of one point, and these values have a Vandermonde matrix.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from math import lcm, prod

import numpy as np

from symff.axioms.clustering import Limit
from symff.axioms.relation import Placement, Relation
from symff.axioms.states import tally
from symff.domains.distinct import distinct_rows
from symff.domains.field import Element, Field
from symff.domains.modular import Embeddings, Integers, Place, UnluckyPointError
from symff.domains.primes import split_primes
from symff.domains.table import NumberTable
from symff.scattering.smatrix import State
from symff.solvers.dressing import DressedPolynomial, Dressings, numerators
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, Support, rows_between

ARRAY_SIZE = 2_000_000  # residues in the largest array, which then stays in a processor's cache


class _Side:
    """Σ_terms coefficient × ∏ dressings × polynomial(placed particles, spectators)."""

    def __init__(
        self,
        polynomial: SymmetricLaurent,
        spectators: State,
        placed: Sequence[Placement],
        terms: list[tuple[Element, Dressings]],
    ) -> None:
        self.polynomial, self.spectators = polynomial, spectators
        self.placed, self.terms = placed, terms
        self.degrees = {species: dressing.degree for species, dressing in terms[0][1].items()}
        self.factors = NumberTable.of(polynomial.field, [factor for factor, _ in terms])
        self.denominator = polynomial.table.denominator * self.factors.denominator

    @property
    def height(self) -> int:
        """Bounds denominator × any coefficient. A sine has two terms, each of modulus 1."""
        shares = int(np.ptp(self.polynomial.rows)) + 1 if len(self.placed) > 1 else 1
        sines = sum(self.degrees[species] for species in self.spectators)
        return (
            self.polynomial.table.height * shares * self.factors.height * len(self.terms) << sines
        )

    def rows(self) -> Rows:
        """Every monomial in the spectators that this side can hold."""
        species, counts = tally(self.spectators)
        state = np.array(sorted([*self.spectators, *(a for a, _ in self.placed)]))
        rows = self.polynomial.rows
        spread = sum(self.degrees[a] for a in self.spectators)
        lowest = {a: int(rows[:, state == a].min()) for a in state.tolist()}
        highest = {a: int(rows[:, state == a].max()) for a in state.tolist()}
        total = int(rows[0].sum())
        least = total - spread - sum(highest[a] for a, _ in self.placed)
        most = total + spread - sum(lowest[a] for a, _ in self.placed)
        below = tuple(lowest[a] - self.degrees[a] for a in species)
        above = tuple(highest[a] + self.degrees[a] for a in species)
        return rows_between(Support(counts, below, above, total), least, most)

    @property
    def divisors(self) -> list[NumberTable]:
        """The polynomials in the field's variables that this side is divided by."""
        tables = self.polynomial.table.divisor_table, self.factors.divisor_table
        return [table for table in tables if table is not None]

    def variable_powers(self, cleared: Sequence[NumberTable]) -> Integers:
        """List every monomial in the field's variables that this side can hold, times `cleared`."""
        field = self.polynomial.field
        reach = np.zeros(field.width - 1, dtype=np.int64)
        moves = [(shift, int(np.abs(self.polynomial.rows).max())) for _, shift in self.placed]
        moves += [sine for _, own in self.terms for a in self.spectators for sine in own[a].sines]
        for angle, power in moves:
            steps = np.array(field.split(angle)[1:], dtype=np.int64)
            reach[: len(steps)] += power * np.abs(steps)
        powers = np.array(list(product(*(range(-n, n + 1) for n in reach))), dtype=np.int32)
        for table in (self.factors, *cleared, self.polynomial.table):
            own = distinct_rows(table.exponents[:, 1:].astype(np.int32))[0]
            powers = distinct_rows((powers[:, None] + own).reshape(-1, len(reach)))[0]
        return np.pad(powers, ((0, 0), (1, 0))).astype(np.int64)

    def dressed(self, wanted: Rows) -> DressedPolynomial:
        species = [a for a, _ in self.placed]
        return DressedPolynomial(self.polynomial, self.spectators, species, self.degrees, wanted)


def relation_holds(
    relation: Relation, state: State, left: SymmetricLaurent, right: SymmetricLaurent
) -> bool:
    """`left` is the polynomial of the state and `right` that of the relation's target."""
    field = left.field
    spectators = relation.spectators(state)
    below = {s: relation.dressing(relation.terms[0], s).split()[1] for s in tally(spectators)[0]}
    negated = [(-coefficient, dressings) for coefficient, dressings in numerators(relation, state)]
    both = [
        _Side(left, spectators, relation.left, [(field.one, below)]),
        _Side(right, spectators, relation.right, negated),
    ]
    sides = [side for side in both if len(side.polynomial)]
    if not sides:
        return True
    wanted = RowIndex(np.concatenate([side.rows() for side in sides])).rows
    dressed = [side.dressed(wanted) for side in sides]
    cleared = [
        [t for other in sides if other is not side for t in other.divisors] for side in sides
    ]
    denominator = lcm(*(side.denominator for side in sides))
    height = sum(
        side.height * (denominator // side.denominator) * prod(table.height for table in own)
        for side, own in zip(sides, cleared, strict=True)
    )
    powers = None
    if field.width > 1:
        powers = np.unique(np.concatenate(list(map(_Side.variable_powers, sides, cleared))), axis=0)
    size = max(1, ARRAY_SIZE // max(1, *(polynomial.width for polynomial in dressed)))

    def vanishes(prime: int) -> bool:
        places = _telling_places(field, prime, powers)
        for start in range(0, len(places), size):
            embeddings = Embeddings(field, prime, places[start : start + size])
            parts = [
                polynomial.coefficients(embeddings, [shift for _, shift in side.placed], side.terms)
                for side, polynomial in zip(sides, dressed, strict=True)
            ]
            if embeddings.reduced(np.sum(parts, axis=0)).any():
                return False
        return True

    primes = split_primes(field.base.order, "proof", [denominator])
    modulus = 1
    while modulus <= height:
        prime = next(primes)
        with suppress(UnluckyPointError):
            if not vanishes(prime):
                return False
            modulus *= prime
    return True


def _telling_places(field: Field, prime: int, powers: Integers | None) -> list[Place]:
    """A polynomial with these monomials that vanishes at all these places is 0 modulo the prime."""
    if powers is None:
        return list(zip(field.base.units))
    start = Embeddings(field, prime, [1])
    if len(np.unique(start.monomials(powers))) < len(powers):
        raise UnluckyPointError
    point = start.places[0, 1:].tolist()
    points = [[pow(x, k, prime) for x in point] for k in range(1, len(powers) + 1)]
    return [(unit, *own) for unit in field.base.units for own in points]


def limit_holds(
    limit: Limit, state: State, whole: SymmetricLaurent, rest: SymmetricLaurent
) -> bool:
    """Whether the highest power of one particle's z has the coefficient that clustering gives."""
    top, rows = limit.top_rows(state, whole.rows)
    expected = [coefficient * limit.factor for coefficient in rest.coefficients]
    found = SymmetricLaurent(rest.counts, rows, whole.table.take(top))
    return found == SymmetricLaurent.from_coefficients(rest.field, rest.counts, rest.rows, expected)
