"""The residue equations as a triangular system.

Take K residue equations for one pair of particles, and fix the exponents of all the others. They
are K linear conditions on the coefficients of z_a^n z_b^{s−n}, and can be solved for the K most
balanced n in terms of more spread-out ones. So every monomial with two close exponents follows
from monomials of larger Σ n². The few with no close pair stay free.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from symff.axioms.relation import Relation
from symff.axioms.states import tally
from symff.axioms.system import System
from symff.domains.distinct import Indices
from symff.domains.modular import Embeddings, Integers, Residues
from symff.scattering.smatrix import State
from symff.solvers.dressing import RightSide
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import RowIndex, Rows, block_slices, sort_blocks, take_rows
from symff.symmetric.sigma import elementary

Groups = dict[tuple[int, int], list[Relation]]


def group_by_pair(system: System, state: State, relations: Sequence[Relation]) -> Groups:
    """The relations that fit the triangular system, by pair. The others go to the dense one."""
    groups: Groups = {}
    for relation in relations:
        if relation.is_residue and system.is_polynomial_identity(state, relation):
            a, b = relation.pair
            nodes = [relation]
            if a == b:  # like particles meet a pole from both sides
                nodes = [r for r in system.ansatz.residues(a, b) if abs(r.angle) == relation.angle]
            groups.setdefault((a, b), []).extend(nodes)
    return groups


class _ClosePair(NamedTuple):
    """The rows whose exponents in the columns i and j are close."""

    i: int
    j: int
    rows: Integers


def _assign(
    state: State, rows: Rows, groups: Groups
) -> tuple[dict[tuple[int, int], list[_ClosePair]], Integers]:
    """Give each row to the first pair of columns that can solve for it. The rest are free."""
    species, counts = tally(state)
    columns = dict(zip(species, block_slices(counts), strict=True))
    free = np.ones(len(rows), dtype=bool)
    assigned: dict[tuple[int, int], list[_ClosePair]] = {pair: [] for pair in groups}
    for (a, b), nodes in groups.items():
        for i in range(columns[a].start, columns[a].stop):
            for j in range(max(columns[b].start, i + 1), columns[b].stop):
                close = np.flatnonzero(free & (np.abs(rows[:, i] - rows[:, j]) < 2 * len(nodes)))
                free[close] = False
                assigned[a, b].append(_ClosePair(i, j, close))
    return assigned, np.flatnonzero(free)


def count_free(state: State, rows: Rows, groups: Groups) -> int:
    """How many monomials the triangular system leaves to the dense one."""
    return len(_assign(state, rows, groups)[1])


def _inverse_vandermonde(nodes: Sequence[Residues]) -> Integers:
    """[power, node, embedding]: the coefficients of each node's Lagrange polynomial."""
    one = nodes[0] ** 0
    columns = []
    for node in nodes:
        others = [other for other in nodes if other is not node]
        scale = prod((node - other for other in others), start=one) ** -1
        columns.append([(c * scale).values for c in elementary([-x for x in others], one)[::-1]])
    return np.swapaxes(columns, 0, 1)


@dataclass
class _Group:
    """The monomials that the equations of one pair solve for."""

    nodes: list[Relation]
    solved: Integers
    places: Integers  # of each among the K most balanced
    lowest: Integers  # the first exponent of a among those K
    spectators: Indices  # rows of the right-hand sides
    sides: dict[State, RightSide]
    reach: int  # exponents of a lie within 2 × reach of `lowest`


class TriangularSystem:
    """Holds the structure, which is the same for every prime and embedding."""

    def __init__(
        self,
        system: System,
        state: State,
        relations: Sequence[Relation],
        known: Mapping[State, SymmetricLaurent],
    ) -> None:
        self.support = system.support(state)
        self.state = state
        self.known = known
        self.index = RowIndex(self.support.rows())
        self.groups: list[_Group] = []
        self._links: list[Integers] = [np.zeros((3, 0), dtype=np.int64)]
        groups = group_by_pair(system, state, relations)
        assigned, self.free = _assign(state, self.index.rows, groups)
        for pair, nodes in groups.items():
            self._add_group(nodes, assigned[pair])
        solved, sources, weights = np.concatenate(self._links, axis=1)
        self._links.clear()
        spread = (self.index.rows.astype(np.int64) ** 2).sum(axis=1)[solved]
        order = np.lexsort((solved, -spread))
        self._solved = solved[order]
        self._sources = sources[order]
        self._weights = weights[order]
        self._levels = [*np.flatnonzero(np.diff(spread[order], prepend=-1)).tolist(), len(order)]

    def _add_group(self, nodes: list[Relation], close: list[_ClosePair]) -> None:
        """Link each solved monomial to the more spread-out ones on its line z_a^n z_b^{s−n}."""
        rows, width = self.index.rows, len(nodes)
        solved = np.concatenate([pair.rows for pair in close])
        if not len(solved):
            return
        sizes = [len(pair.rows) for pair in close]
        i, j = np.repeat([(pair.i, pair.j) for pair in close], sizes, axis=0).T
        own = rows[solved, i].astype(np.int64)
        partner = rows[solved, j].astype(np.int64)
        places = (own - partner + 2 * width - 1) // 4
        lowest = own - 2 * places
        block = tally(self.state)[0].index(nodes[0].pair[0])
        least, most = self.support.lowest[block], self.support.highest[block]
        reach = (most - least) // 2 + width
        offset = sum(len(group.nodes) * (2 * group.reach + 1) for group in self.groups)
        weights = offset + places * (2 * reach + 1) + reach
        # A link to the row of zeros gives every solved monomial at least one link.
        self._links.append(np.stack([solved, np.full(len(solved), len(rows)), weights]))
        moved = take_rows(rows, solved)
        each = np.arange(len(solved))
        for exponent in range(least, most + 1, 2):
            moved[each, i] = exponent
            moved[each, j] = own + partner - exponent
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
            target: RightSide(node, self.state, self.known[target], wanted.rows)
            for target, node in by_target.items()
        }
        self.groups.append(_Group(nodes, solved, places, lowest, wanted.positions, sides, reach))

    def solve(self, embeddings: Embeddings) -> Integers:
        """[monomial, embedding, 0] is one solution, and [:, :, 1:] are those of the free ones."""
        reduced = embeddings.reduced
        size = len(self.index)
        values = np.zeros((size + 1, embeddings.count, 1 + len(self.free)), dtype=np.int64)
        values[self.free, :, 1 + np.arange(len(self.free))] = 1
        tables = [self._start(group, embeddings, values) for group in self.groups]
        table = np.concatenate([np.zeros((0, embeddings.count), dtype=np.int64), *tables])
        for start, stop in pairwise(self._levels):
            solved = self._solved[start:stop]
            firsts = np.flatnonzero(np.diff(solved, prepend=-1))
            terms = table[self._weights[start:stop], :, None] * values[self._sources[start:stop]]
            sums = np.add.reduceat(reduced(terms), firsts, axis=0)
            values[solved[firsts]] = reduced(values[solved[firsts]] - sums)
        return values[:size]

    def _start(self, group: _Group, embeddings: Embeddings, values: Integers) -> Integers:
        """Enter the right-hand sides, and return the weights of the links."""
        reduced = embeddings.reduced
        width = len(group.nodes)
        inverse = _inverse_vandermonde([embeddings.root(2 * node.angle) for node in group.nodes])
        distances = np.arange(-group.reach, group.reach + 1)
        table = np.zeros((width, len(distances), embeddings.count), dtype=np.int64)
        total = np.zeros((len(group.solved), embeddings.count), dtype=np.int64)
        for k, node in enumerate(group.nodes):
            table += reduced(inverse[:, k, None] * embeddings.roots(node.angle, 2 * distances))
            side = group.sides[node.target(self.state)].coefficients(node, embeddings)
            weight = reduced(inverse[group.places, k] * embeddings.roots(node.angle, -group.lowest))
            total += reduced(weight * side[group.spectators])
        values[group.solved, :, 0] = reduced(total)
        return reduced(table.reshape(-1, embeddings.count))
