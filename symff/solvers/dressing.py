"""Chosen coefficients of one side of a relation: ∏_s U_s(z_s) × Q(placed particles, spectators)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from symff.axioms.relation import Relation
from symff.axioms.states import tally
from symff.domains.domain import CHUNK
from symff.domains.field import Element
from symff.domains.modular import Embeddings, Integers
from symff.scattering.smatrix import State
from symff.special.products import SineProduct
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, sort_blocks, take_rows

Dressings = Mapping[int, SineProduct]  # a polynomial for each species of spectator


class DressedPolynomial:
    """Multiplies by one U_s at a time, and only where a wanted coefficient depends on it.

    Spectators still without their U are interchangeable, so their exponents are kept sorted.
    The reference z is 1, which loses nothing since both sides are homogeneous.
    """

    def __init__(
        self,
        polynomial: SymmetricLaurent,
        spectators: State,
        placed: Sequence[int],
        degrees: Mapping[int, int],
        wanted: Rows,
    ) -> None:
        """`placed` lists the species of the other particles, and `degrees` those of the U_s."""
        self.polynomial, self.spectators = polynomial, spectators
        self._state = tuple(sorted([*spectators, *placed]))
        self._gathers: list[NDArray[np.int32]] = []
        rows = wanted
        for column, species in enumerate(spectators):
            rows = self._undress(rows, column, species, degrees[species])
        self._size = len(rows)
        self._lookups = [self._look_up(rows, placed, own) for own in self._exponents(rows, placed)]

    def _range(self, species: int) -> range:
        """The powers of z that this species has in the polynomial."""
        columns = self.polynomial.rows[:, np.array(self._state) == species]
        return range(columns.min(), columns.max() + 1, 2) if columns.size else range(0)

    def _undress(self, rows: Rows, column: int, species: int, degree: int) -> Rows:
        """The rows needed before one spectator gets its U; records where each goes."""
        powers = self._range(species)
        exponents = rows[:, column] - np.arange(-degree, degree + 1, 2, dtype=np.int16)[:, None]
        possible = (exponents >= powers.start) & (exponents < powers.stop)
        earlier = take_rows(rows, np.nonzero(possible)[1])
        earlier[:, column] = exponents[possible]
        start = self.spectators.index(species)
        earlier[:, start:] = sort_blocks(earlier[:, start:], [column + 1 - start])
        index = RowIndex(earlier)
        gather = np.full(possible.shape, len(index), dtype=np.int32)
        gather[possible] = index.positions
        self._gathers.append(gather)
        return index.rows

    def _exponents(self, rows: Rows, placed: Sequence[int]) -> Iterator[Rows]:
        """Each way to share the rest of the degree among at most two placed particles."""
        total = self.polynomial.rows[:1].sum()
        rest = (total - rows.sum(axis=1)).astype(np.int16)[:, None]
        if len(placed) < 2:
            yield rest[:, : len(placed)]
        else:
            for first in self._range(placed[0]):
                yield np.column_stack([np.full_like(rest, first), rest - first])

    def _look_up(
        self, rows: Rows, placed: Sequence[int], own: Rows
    ) -> tuple[Integers, Integers, Integers]:
        """Which rows occur in Q with these exponents of the placed particles, and where."""
        order = np.argsort([*self.spectators, *placed], kind="stable")
        whole = sort_blocks(np.column_stack([rows, own])[:, order], self.polynomial.counts)
        sources = self.polynomial.index.find(whole)
        found = np.flatnonzero(sources < len(self.polynomial))
        return found, sources[found], own[found].astype(np.int64)

    @property
    def width(self) -> int:
        """The rows of the largest array that `coefficients` holds."""
        return max([self._size, *(gather.shape[1] for gather in self._gathers)])

    def coefficients(
        self,
        embeddings: Embeddings,
        shifts: Sequence[int],
        terms: Iterable[tuple[Element, Dressings]],
    ) -> Integers:
        """Of Σ_terms coefficient × ∏ U × Q, with the placed particles at these shifts."""
        reduced = embeddings.reduced
        images = embeddings.images(self.polynomial.table)
        moves = np.array([embeddings.field.split(k) for k in (0, *shifts)], dtype=np.int64)[1:]
        start = np.zeros((self._size, embeddings.count), dtype=np.int64)
        for found, sources, exponents in self._lookups:
            phases = embeddings.monomials(exponents @ moves)
            start[found] += reduced(images[sources] * phases)
        start, parts = reduced(start), []
        for coefficient, dressings in terms:
            values = start
            for species, gather in zip(self.spectators[::-1], self._gathers[::-1], strict=True):
                # U is a function of θ − θ_s, so its powers of z_s run backwards.
                factor = embeddings.images(dressings[species].expansion)[::-1]
                values = _multiplied(values, factor, gather, embeddings)
            parts.append(reduced(values * embeddings.convert(coefficient).values))
        return reduced(np.sum(parts, axis=0))


def _multiplied(
    values: Integers, factor: Integers, gather: NDArray[np.int32], embeddings: Embeddings
) -> Integers:
    """Σ_k factor[k] × values[gather[k]], where a position past the end stands for zero.

    With the factors between ±p/2, four products fit in an int64 before they need reducing.
    """
    prime = embeddings.prime
    size = max(1, CHUNK // embeddings.count)
    padded = np.zeros((embeddings.count, len(values) + 1), dtype=np.int64)
    padded[:, :-1] = values.T
    centred = (factor[:, :, None] + prime // 2) % prime - prime // 2
    result = np.empty((embeddings.count, gather.shape[1]), dtype=np.int64)
    for start in range(0, gather.shape[1], size):
        total = np.zeros((), dtype=np.int64)
        for k, positions in enumerate(gather[:, start : start + size]):
            total = total + padded.take(positions, axis=1) * centred[k]
            if k % 4 == 3 or k == len(gather) - 1:
                total = embeddings.reduced(total)
        result[:, start : start + size] = total
    return result.T


class RightSide:
    """The right side of the relations that share one pair and one target."""

    def __init__(
        self, relation: Relation, state: State, target: SymmetricLaurent, wanted: Rows
    ) -> None:
        self.spectators = relation.spectators(state)
        degrees = {s: u.degree for s, u in numerators(relation, state)[0][1].items()}
        placed = [species for species, _ in relation.right]
        self.state = state
        self.dressed = DressedPolynomial(target, self.spectators, placed, degrees, wanted)

    def coefficients(self, relation: Relation, embeddings: Embeddings) -> Integers:
        shifts = [shift for _, shift in relation.right]
        return self.dressed.coefficients(embeddings, shifts, numerators(relation, self.state))


def numerators(relation: Relation, state: State) -> list[tuple[Element, Dressings]]:
    """Each term's coefficient and dressings. Only at a higher pole do they have denominators."""
    species = tally(relation.spectators(state))[0]
    return [
        (term.coefficient, {s: relation.dressing(term, s).split()[0] for s in species})
        for term in relation.terms
    ]
