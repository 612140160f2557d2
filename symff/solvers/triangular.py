"""The residue equations as a triangular system.

Take K residue equations for one pair of particles, and fix the exponents of all the others. They
are K linear conditions on the coefficients of z_a^n z_b^{s−n}, and can be solved for the K most
balanced n in terms of more spread-out ones. So every monomial with two close exponents follows
from monomials of larger Σ n². The few with no close pair stay free.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from symff.axioms.ansatz import Ansatz
from symff.axioms.relations import Relation
from symff.axioms.states import tally
from symff.domains.modular import Embeddings, Integers, invert_mod
from symff.scattering.smatrix import State
from symff.solvers.dressing import DressedPolynomial
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, block_slices, sort_blocks

Groups = dict[tuple[int, int], list[Relation]]


def group_by_pair(ansatz: Ansatz, relations: Sequence[Relation]) -> Groups:
    """The residue equations of each pair; like particles meet a pole from both sides."""
    groups: Groups = {}
    for relation in relations:
        if relation.kind != "higher pole":
            a, b = relation.pair
            both = [r for r in ansatz.relations.residues(a, b) if abs(r.angle) == relation.angle]
            groups.setdefault((a, b), []).extend(both if a == b else [relation])
    return groups


def _close_pairs(
    state: State, rows: Rows, pair: tuple[int, int], width: int, free: Integers
) -> Iterator[tuple[int, int, Integers]]:
    """Columns i, j and the rows, so far free, whose exponents there are close; marks them."""
    columns = dict(zip(tally(state)[0], block_slices(tally(state)[1]), strict=True))
    first, second = columns[pair[0]], columns[pair[1]]
    for i in range(first.start, first.stop):
        for j in range(max(second.start, i + 1), second.stop):
            close = np.flatnonzero((free > 0) & (np.abs(rows[:, i] - rows[:, j]) < 2 * width))
            free[close] = 0
            yield i, j, close


def count_free(state: State, rows: Rows, groups: Groups) -> int:
    free = np.ones(len(rows), dtype=np.int64)
    for pair, nodes in groups.items():
        list(_close_pairs(state, rows, pair, len(nodes), free))
    return int(free.sum())


@dataclass
class _Group:
    """The monomials that the equations of one pair solve for."""

    nodes: list[Relation]
    solved: Integers
    places: Integers  # of each among the K most balanced
    lowest: Integers  # the first exponent of a among those K
    spectators: Integers  # rows of the right-hand sides
    sides: dict[State, DressedPolynomial]
    reach: int  # exponents of a lie within 2 × reach of `lowest`


class TriangularSystem:
    """Holds the structure, which is the same for every prime and embedding."""

    def __init__(
        self,
        ansatz: Ansatz,
        state: State,
        relations: Sequence[Relation],
        known: Mapping[State, SymmetricLaurent],
    ) -> None:
        self.ansatz, self.state, self.known = ansatz, state, known
        self.index = RowIndex(ansatz.rows(state))
        self.groups: list[_Group] = []
        self._links: list[Integers] = [np.zeros((3, 0), dtype=np.int64)]
        free = np.ones(len(self.index), dtype=np.int64)
        for pair, nodes in group_by_pair(ansatz, relations).items():
            self._add_group(
                nodes, list(_close_pairs(state, self.index.rows, pair, len(nodes), free))
            )
        self.free = np.flatnonzero(free)
        solved, sources, weights = np.concatenate(self._links, axis=1)
        self._links.clear()
        spread = (self.index.rows.astype(np.int64) ** 2).sum(axis=1)[solved]
        order = np.lexsort((solved, -spread))
        self._solved, self._sources, self._weights = solved[order], sources[order], weights[order]
        self._levels = [*np.flatnonzero(np.diff(spread[order], prepend=-1)).tolist(), len(order)]

    def _add_group(self, nodes: list[Relation], close: list[tuple[int, int, Integers]]) -> None:
        rows, width = self.index.rows, len(nodes)
        solved = np.concatenate([found for _, _, found in close])
        if not len(solved):
            return
        i, j = (np.concatenate([np.full(len(c[2]), c[k]) for c in close]) for k in (0, 1))
        own, partner = rows[solved, i].astype(np.int64), rows[solved, j].astype(np.int64)
        places = (own - partner + 2 * width - 1) // 4
        lowest = own - 2 * places
        degree = self.ansatz.degree(self.state, nodes[0].pair[0])
        reach = degree + width
        offset = sum(len(group.nodes) * (2 * group.reach + 1) for group in self.groups)
        weights = offset + places * (2 * reach + 1) + reach
        # A link to the row of zeros gives every solved monomial at least one link.
        self._links.append(np.stack([solved, np.full(len(solved), len(rows)), weights]))
        moved, each = rows[solved], np.arange(len(solved))
        for exponent in range(-degree, degree + 1, 2):
            moved[each, i], moved[each, j] = exponent, own + partner - exponent
            sources = self.index.find(sort_blocks(moved, tally(self.state)[1]))
            distance = (exponent - lowest) // 2
            links = (sources < len(rows)) & ((distance < 0) | (distance >= width))
            self._links.append(np.stack([solved, sources, weights + distance])[:, links])
        others = np.ones(moved.shape, dtype=bool)
        others[each, i] = others[each, j] = False
        exponents = moved[others].reshape(len(solved), len(self.state) - 2)
        wanted = RowIndex(exponents)
        by_target = {node.target(self.state): node for node in nodes}
        sides = {
            target: DressedPolynomial(
                self.ansatz, self.state, node, wanted.rows, self.known[target]
            )
            for target, node in by_target.items()
        }
        self.groups.append(
            _Group(nodes, solved, places, lowest, wanted.find(exponents), sides, reach)
        )

    def solve(self, embeddings: Embeddings) -> Integers:
        """[monomial, embedding, 0] is one solution, and [:, :, 1:] are those of the free ones."""
        prime, size = embeddings.prime, len(self.index)
        values = np.zeros((size + 1, embeddings.count, 1 + len(self.free)), dtype=np.int64)
        values[self.free, :, 1 + np.arange(len(self.free))] = 1
        tables = [self._start(group, embeddings, values) for group in self.groups]
        table = np.concatenate([np.zeros((0, embeddings.count), dtype=np.int64), *tables])
        for start, stop in pairwise(self._levels):
            solved = self._solved[start:stop]
            firsts = np.flatnonzero(np.diff(solved, prepend=-1))
            terms = table[self._weights[start:stop], :, None] * values[self._sources[start:stop]]
            sums = np.add.reduceat(terms % prime, firsts, axis=0)
            values[solved[firsts]] = (values[solved[firsts]] - sums) % prime
        return values[:size]

    def _start(self, group: _Group, embeddings: Embeddings, values: Integers) -> Integers:
        """Enter the right-hand sides, and return the weights of the links."""
        prime, width = embeddings.prime, len(group.nodes)
        angles = np.array([node.angle for node in group.nodes])
        vandermonde = embeddings.roots(2 * np.outer(angles, np.arange(width)))
        inverses = [invert_mod(vandermonde[:, :, k], prime) for k in range(embeddings.count)]
        inverse = np.stack(inverses, axis=2)
        distances = np.arange(-group.reach, group.reach + 1)
        table = np.zeros((width, len(distances), embeddings.count), dtype=np.int64)
        total = np.zeros((len(group.solved), embeddings.count), dtype=np.int64)
        for k, node in enumerate(group.nodes):
            table += inverse[:, k, None] * embeddings.roots(2 * node.angle * distances) % prime
            side = group.sides[node.target(self.state)].coefficients(node, embeddings)
            weight = inverse[group.places, k] * embeddings.roots(-node.angle * group.lowest) % prime
            total += weight * side[group.spectators] % prime
        values[group.solved, :, 0] = total % prime
        return table.reshape(-1, embeddings.count) % prime
