"""Lagrange's formula in the rapidity of one particle, for many placings of one state at once.

    P = z^offset ∏ sines × Σ_nodes P(node) / (z_node^offset × its sine × the other sines there)

Each sine vanishes at one node, and the residue equation of that node gives P(node). Clustering
may supply a last node at infinity. P is Q over the operator's momentum factor.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from symff.axioms.clustering import Limit
from symff.axioms.relation import Relation
from symff.axioms.states import tally, without
from symff.axioms.system import System
from symff.domains.distinct import Indices
from symff.domains.field import Element
from symff.scattering.smatrix import State
from symff.solvers.factor_table import FactorTable
from symff.solvers.routes import InterpolationStep
from symff.special.products import SineProduct
from symff.symmetric.monomials import block_slices


class Summand(NamedTuple):
    """For each row: ∏ factors × the solved polynomial of `state` with its particles at `places`."""

    factors: list[Indices]
    state: State
    places: Indices


class Lagrange:
    """`places` has a row for each placing of the state, and a column for each particle."""

    def __init__(
        self,
        system: System,
        table: FactorTable,
        state: State,
        step: InterpolationStep,
        places: Indices,
    ) -> None:
        self.system, self.table, self.step = system, table, step
        self.field = system.ansatz.field
        position = state.index(step.species)
        self.moving = places[:, position]
        self.rest = np.delete(places, position, axis=1)
        self.species = without(state, step.species)
        kinds, counts = tally(self.species)
        self._blocks = [
            (a, self.rest.T[block]) for a, block in zip(kinds, block_slices(counts), strict=True)
        ]

    def _nodes(self, species: int) -> tuple[Relation, ...]:
        return self.step.nodes.get(species, ())

    def common_factors(self) -> list[Indices]:
        """z^offset ∏ sines."""
        factors = [self.table.powers(self.moving, self.step.offset)]
        for species, columns in self._blocks:
            sines = [(-node.angle, 1) for node in self._nodes(species)]
            factors += list(
                self.table.sines(SineProduct.of(self.field, sines), self.moving, columns)
            )
        return factors

    def summands(self) -> Iterator[Summand]:
        if self.step.limit is not None:
            yield self._at_infinity(self.step.limit)
        for partner, species in enumerate(self.species):
            for node in self._nodes(species):
                yield from self._at_node(partner, node)

    def _at_infinity(self, limit: Limit) -> Summand:
        """The highest power of P, over that of the common factors."""
        table, phase, factors = self.table, 0, []
        for species, places in zip(self.species, self.rest.T, strict=True):
            nodes = self._nodes(species)
            phase += sum(node.angle + self.field.divisions for node in nodes)
            factors.append(table.powers(places, limit.powers[species] + len(nodes)))
        constant = np.full_like(self.moving, table.constant(limit.factor * table.field.root(phase)))
        return Summand([constant, table.powers(self.moving, 1), *factors], self.species, self.rest)

    def _at_node(self, partner: int, node: Relation) -> Iterator[Summand]:
        """Yield a summand for each term of the residue equation."""
        table = self.table
        offset = self.step.offset
        at = self.rest[:, partner]
        state, places, changes_sign = self._after(partner, node)
        own_sine = SineProduct.of(self.field, [(-node.angle, -1)])
        for term in range(len(node.terms)):
            constant = _own_constant(node, term, self._nodes(self.species[partner]), offset)
            signed = np.array([table.constant(constant), table.constant(-constant)], np.int32)
            factors = [signed[changes_sign], table.powers(at, node.boost - offset)]
            pairs: list[Indices] = []
            for species, columns in self._blocks:
                product = _dressing_over_sines(node, term, self._nodes(species), species)
                pairs += list(table.sines(product, at, columns))
            pairs[partner] = table.sines(own_sine, self.moving, at)
            yield Summand(factors + pairs, state, places)

    def _after(self, partner: int, node: Relation) -> tuple[State, Indices, Indices]:
        """The state that a residue leaves, its places, and 1 where these change its sign.

        A whole turn sends z to −z; taking it out lets more values be shared.
        """
        others = self.species[:partner] + self.species[partner + 1 :]
        places = np.delete(self.rest, partner, axis=1)
        at = self.rest[:, partner]
        if not node.right:
            return others, places, np.zeros_like(at)
        [(species, shift)], period = node.right, self.table.period
        turns, moved = divmod(at % period + self.table.lattice.number(shift), period)
        state = tuple(sorted([*others, species]))
        first = state.index(species)
        places = np.insert(places, first, at - at % period + moved, axis=1)
        places[:, first : first + state.count(species)].sort(axis=1)
        return state, places, turns * self.system.ansatz.bounds(state, species)[0] % 2


def over_momentum(system: System, table: FactorTable, summand: Summand) -> Summand:
    """Divided by the momentum factor, if its state is one whose polynomial keeps that."""
    factors, state, places = summand
    if system.momentum_of(state) == system.momentum:
        return summand
    constant, power, sines = system.momentum.inverse_when_short(system.ansatz.pairs, state)
    extra = [np.full(len(places), table.constant(constant), dtype=np.int32)]
    extra += [table.powers(column, power) for column in places.T]
    if len(state) == 2:
        extra.append(table.sines(sines, *places.T))
    return Summand([*factors, *extra], state, places)


@lru_cache(maxsize=4096)
def _own_constant(node: Relation, term: int, nodes: tuple[Relation, ...], offset: int) -> Element:
    """The term's coefficient, over the sines to the other nodes of the same partner."""
    field = node.pairs.field
    sines = (field.two_sin(node.angle - other.angle) for other in nodes if other is not node)
    return node.terms[term].coefficient / prod(sines, start=field.root(node.angle * offset))


@lru_cache(maxsize=16384)
def _dressing_over_sines(
    node: Relation, term: int, nodes: tuple[Relation, ...], species: int
) -> SineProduct:
    """Cancelling sines before dividing keeps many nearby nodes from being singular."""
    dressing = node.dressing(node.terms[term], species)
    between = [(node.angle - other.angle, -1) for other in nodes]
    return dressing * SineProduct.of(dressing.field, between)
