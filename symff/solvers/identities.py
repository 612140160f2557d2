"""Decides whether a relation holds between two solved polynomials, as an exact identity.

Each coefficient of the difference of the two sides, times a common denominator, is an algebraic
integer whose conjugates are all at most H in modulus. If it vanishes under every embedding modulo
primes whose product exceeds H, then that product divides it and its norm is too small: it is 0.
"""

from collections.abc import Sequence
from math import lcm

import numpy as np

from symff.axioms.clustering import Limit
from symff.axioms.relation import Placement, Relation
from symff.axioms.states import tally, without
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.modular import Embeddings
from symff.domains.primes import split_primes
from symff.domains.table import CyclotomicTable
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
        terms: list[tuple[Cyclotomic, Dressings]],
    ) -> None:
        self.polynomial, self.spectators = polynomial, spectators
        self.placed, self.terms = placed, terms
        self.degrees = {species: dressing.degree for species, dressing in terms[0][1].items()}
        self.factors = CyclotomicTable.of(polynomial.field, [factor for factor, _ in terms])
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
    denominator = lcm(*(side.denominator for side in sides))
    height = sum(side.height * (denominator // side.denominator) for side in sides)
    size = max(1, ARRAY_SIZE // max(1, *(polynomial.width for polynomial in dressed)))
    primes = split_primes(field.order, "proof", [denominator])
    modulus = 1
    while modulus <= height:
        prime = next(primes)
        modulus *= prime
        for start in range(0, len(field.units), size):
            embeddings = Embeddings(field, prime, field.units[start : start + size])
            parts = [
                polynomial.coefficients(embeddings, [shift for _, shift in side.placed], side.terms)
                for side, polynomial in zip(sides, dressed, strict=True)
            ]
            if embeddings.reduced(np.sum(parts, axis=0)).any():
                return False
    return True


def limit_holds(
    limit: Limit, state: State, whole: SymmetricLaurent, rest: SymmetricLaurent
) -> bool:
    """Whether the highest power of one particle's z has the coefficient that clustering gives."""
    column = state.index(limit.species)
    others = without(state, limit.species)
    top = whole.rows[:, column] == limit.exponent
    powers = np.array([limit.powers[b] for b in others], dtype=np.int16)
    rows = np.delete(whole.rows[top], column, axis=1) - powers
    expected = [coefficient * limit.factor for coefficient in rest.coefficients]
    found = SymmetricLaurent(rest.counts, rows, whole.table.take(top))
    return found == SymmetricLaurent.from_coefficients(rest.field, rest.counts, rest.rows, expected)
