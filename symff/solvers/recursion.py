"""One interpolation, unrolled into arrays of indices that serve every point and every domain.

Many orders of residues lead to the same particles in the same places, and each such value is
computed once. Where particles are tied together, as the constituents of a heavy one are, most
terms vanish and are left out. A few may instead have poles that cancel; only those, and the
values that they use, are carried as series in the nudge t.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from symff.domains.distinct import Indices, distinct_rows
from symff.domains.domain import CHUNK, Array, T
from symff.domains.jets import JetDomain, Jets
from symff.domains.shared_products import SharedProducts, product_of_rows
from symff.scattering.smatrix import State
from symff.solvers.factor_table import ONE, FactorTable
from symff.solvers.lagrange import Lagrange, Summand, over_momentum
from symff.solvers.points import Particle, Points
from symff.solvers.routes import Routes
from symff.symmetric.laurent import SymmetricLaurent


@dataclass
class _Terms:
    """Term k adds t^order × products[k] × the value `sources[k]` to row `rows[k]` of a stage."""

    order: int
    length: int  # of the series that matters
    rows: Indices  # ascending
    products: SharedProducts
    sources: Indices


@dataclass
class _Stage:
    """The values of one state: common factors × sums of terms, or else its polynomial."""

    state: State
    values: slice
    length: int
    common: SharedProducts | None = None
    terms: list[_Terms] = field(default_factory=list)
    coordinates: tuple[Indices, ...] = ()  # the factors z and 1/z of each particle


class _Request(NamedTuple):
    """Values that some terms need. Their numbers go into `sources[terms]` once they are known."""

    places: Indices
    length: int
    sources: Indices
    terms: Array


class Recursion:
    """Interpolates a direct state, with its particles at these points."""

    def __init__(self, routes: Routes, particles: Sequence[Particle]) -> None:
        self._system, self._size = routes.system, 1
        moves = [fusion.fall for fusion in routes.smatrix.fusions]
        self._table = FactorTable(routes.ansatz.field, particles, moves)
        self._requests: dict[State, list[_Request]] = defaultdict(list)
        self._stages = [
            _Stage((), slice(0, 1), 1)
        ]  # the result: one term, which asks for the state
        places = self._table.period * np.arange(len(particles), dtype=np.int32)[None]
        one = [np.array([ONE], dtype=np.int32)]
        state = tuple(p.species for p in particles)
        self._unroll(self._stages[0], np.ones(1, np.int32), one, [Summand(one, state, places)])
        while self._requests:
            state = max(self._requests, key=len)
            stage, places, lengths = self._gather(state)
            if step := None if routes.is_given(state) else routes.step(state):
                formula = Lagrange(routes.system, self._table, state, step, places)
                self._unroll(stage, lengths, formula.common_factors(), list(formula.summands()))
            else:
                codes = (self._table.powers(places.T, exponent) for exponent in (1, -1))
                stage.coordinates = tuple(map(self._table.numbers, codes))
        self._length = max(terms.length for stage in self._stages for terms in stage.terms)

        self._factors = self._table.finished(self._length)
        self.width = self._length * (self._size + len(self._table))  # numbers held for each point

    def _gather(self, state: State) -> tuple[_Stage, Indices, Indices]:
        """Number the distinct values that have been asked of a state."""
        requests = self._requests.pop(state)
        places, ranks = distinct_rows(np.concatenate([request.places for request in requests]))
        lengths = np.zeros(len(places), dtype=np.int32)
        start = 0
        for request in requests:
            own = ranks[start : start + len(request.places)]
            lengths[own] = np.maximum(lengths[own], request.length)
            request.sources[request.terms] = self._size + own
            start += len(own)
        stage = _Stage(state, slice(self._size, self._size + len(places)), int(lengths.max()))
        self._stages.append(stage)
        self._size += len(places)
        return stage, places, lengths

    def _unroll(
        self, stage: _Stage, wanted: Indices, common: list[Indices], summands: list[Summand]
    ) -> None:
        """Keep the terms that reach the `wanted` length of their row, and ask for their values."""
        table, count = self._table, len(wanted)
        summands = [over_momentum(self._system, table, summand) for summand in summands]
        width = max(len(summand.factors) for summand in summands)
        factors = np.full((width, count, len(summands)), ONE, dtype=np.int32)
        for k, summand in enumerate(summands):
            factors[: len(summand.factors), :, k] = summand.factors
        stage.common = SharedProducts(table.numbers(np.transpose(common)))
        orders = table.orders(factors) + table.orders(np.array(common))[:, None]
        for order, length, rows, which in _by_order(orders, wanted):
            sources = np.empty(len(rows), dtype=np.int32)
            products = SharedProducts(table.numbers(factors[:, rows, which].T))
            stage.terms.append(_Terms(order, length, rows.astype(np.int32), products, sources))
            for k, summand in enumerate(summands):
                if len(terms := np.flatnonzero(which == k)):
                    request = _Request(summand.places[rows[terms]], length, sources, terms)
                    self._requests[summand.state].append(request)

    def value(self, known: Mapping[State, SymmetricLaurent], points: Points[T]) -> T:
        """`known` holds the polynomials of `routes.leaves(state)`."""
        domain = points.domain
        jets = JetDomain(domain, domain.pack([domain.one, *points.zs])[:1], self._length)
        factors = self._factors.at(points, jets)
        values = jets.zeros(self._size)
        for stage in reversed(self._stages):
            if stage.common is None:
                zs, inverses = ([factors.take(c) for c in side] for side in stage.coordinates)
                values.put(stage.values, known[stage.state].evaluator(jets)(zs, inverses))
            else:
                total = jets.zeros(stage.values.stop - stage.values.start).truncated(stage.length)
                for terms in stage.terms:
                    _add(terms, factors, values, total)
                common = stage.common.values(factors.truncated(stage.length))
                values.put(stage.values, common * total)
        return domain.unpack(values.terms[0][:1].copy())[0]


def _by_order(orders: Indices, wanted: Indices) -> Iterator[tuple[int, int, Array, Array]]:
    """(order, length of series, row, summand) of the terms that matter, in groups."""
    for order in range(int(orders.min()), int(orders.max()) + 1):
        for length in range(1, int(wanted.max()) - order + 1):
            rows, which = np.nonzero((orders == order) & (wanted == order + length)[:, None])
            if len(rows):
                yield order, length, rows, which


def _add(terms: _Terms, factors: Jets, values: Jets, total: Jets) -> None:
    """Negative powers of t cancel in the sum, since P is a polynomial, and are not formed."""
    parts = terms.products.parts(factors.truncated(terms.length))
    parts.append((values.truncated(terms.length), terms.sources))
    size = max(1, CHUNK // np.size(values.terms[0][:1]))
    for start in range(0, len(terms.rows), size):
        chunk = slice(start, start + size)
        rows = terms.rows[chunk]
        firsts = np.flatnonzero(np.diff(rows, prepend=-1))
        for power, coefficients in enumerate(product_of_rows(parts, chunk).terms, terms.order):
            if power >= 0:
                sums = total.terms[power][rows[firsts]] + np.add.reduceat(coefficients, firsts)
                total.terms[power][rows[firsts]] = total.domain.reduced(sums)
