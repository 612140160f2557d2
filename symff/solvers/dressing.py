"""Chosen coefficients of ∏_s U_s(z_s) × Q(right, spectators), the right side of a residue."""

import numpy as np

from symff.axioms.ansatz import Ansatz
from symff.axioms.relations import Relation
from symff.axioms.states import tally
from symff.domains.modular import Embeddings, Integers
from symff.scattering.smatrix import State
from symff.special.products import SineProduct
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, sort_blocks


class DressedPolynomial:
    """Multiplies by one U_s at a time, and only where a wanted coefficient depends on it.

    Spectators still without their U are interchangeable, so their exponents are kept sorted.
    """

    def __init__(
        self,
        ansatz: Ansatz,
        state: State,
        relation: Relation,
        wanted: Rows,
        polynomial: SymmetricLaurent,
    ) -> None:
        self.relations, self.polynomial = ansatz.relations, polynomial
        self.spectators, target = relation.spectators(state), relation.target(state)
        self._gathers: list[Integers] = []
        rows = wanted
        for column, species in enumerate(self.spectators):
            degree = self.relations.dressing(relation, 0, species).degree
            exponents = rows[:, column] - np.arange(-degree, degree + 1, 2)[:, None]
            possible = np.abs(exponents) <= ansatz.degree(target, species)
            earlier = rows[np.nonzero(possible)[1]]
            earlier[:, column] = exponents[possible]
            start = self.spectators.index(species)
            earlier[:, start:] = sort_blocks(earlier[:, start:], [column + 1 - start])
            index = RowIndex(earlier)
            gather = np.full(possible.shape, len(index), dtype=np.int32)
            gather[possible] = index.find(earlier)
            self._gathers.append(gather)
            rows = index.rows
        self._product_exponents = -rows.sum(axis=1, dtype=np.int64)
        if relation.right:
            column = target.index(relation.right[0][0])
            rows = np.insert(rows, column, self._product_exponents, axis=1)
        self._sources = polynomial.index.find(sort_blocks(rows, tally(target)[1]))

    def coefficients(self, relation: Relation, embeddings: Embeddings) -> Integers:
        """For any relation with the same pair and product as the one given at construction."""
        prime, zero = embeddings.prime, np.zeros((1, embeddings.count), dtype=np.int64)
        start = np.concatenate([self.polynomial.reduce(embeddings), zero])[self._sources]
        if relation.right:
            start = start * embeddings.roots(relation.right[0][1] * self._product_exponents) % prime
        total = zero
        for term, coefficient in enumerate(relation.coefficients):
            values = start
            for species, gather in zip(self.spectators[::-1], self._gathers[::-1], strict=True):
                factor = _expand(self.relations.dressing(relation, term, species), embeddings)
                padded = np.concatenate([values, zero])
                values = np.zeros((gather.shape[1], embeddings.count), dtype=np.int64)
                for weight, sources in zip(factor, gather, strict=True):
                    values += padded[sources] * weight % prime
                values %= prime
            total = (total + values * embeddings.image(coefficient)) % prime
        return total


def _expand(dressing: SineProduct, embeddings: Embeddings) -> Integers:
    """The coefficients of z^−degree, z^(2−degree) … z^degree in U(−θ_s)."""
    prime, quarter = embeddings.prime, dressing.divisions
    coefficients = np.zeros((dressing.degree + 1, embeddings.count), dtype=np.int64)
    coefficients[0] = dressing.sign % prime
    for k, power in dressing.sines:
        for _ in range(power):
            raised = np.roll(coefficients, 1, axis=0) * embeddings.roots(quarter - k) % prime
            coefficients = (coefficients * embeddings.roots(k - quarter) + raised) % prime
    return coefficients
