"""The relations of a stand-in S-matrix, read as equations for functions of the coupling."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, combinations_with_replacement, product
from math import prod

from symff.axioms.clustering import Limit
from symff.axioms.relation import Placement, Relation, Term
from symff.axioms.states import tally, without
from symff.axioms.system import System
from symff.domains.trigonometric import Trigonometric, trigonometric_ring
from symff.errors import LimitError
from symff.scattering.family import StandIn
from symff.scattering.smatrix import State
from symff.solvers.constant_matrix import Condition, Monomial, Weights
from symff.special.constants import Constant
from symff.special.products import SineProduct

Coefficients = dict[Monomial, Trigonometric]  # by the exponents of the z_i, each block descending
Expansion = dict[int, Trigonometric]  # in one z
Lookup = Callable[[Monomial], Trigonometric]  # by the exponents of the spectators


def in_order(particles: Sequence[int], exponents: Sequence[int]) -> Monomial:
    """The monomial that stands for these exponents of these particles."""
    pairs = sorted((a, -n) for a, n in zip(particles, exponents, strict=True))
    return tuple(-n for _, n in pairs)


class ParametricEquations:
    """The reference z is 1, which loses nothing since both sides are homogeneous."""

    def __init__(self, system: System, stand_in: StandIn) -> None:
        self.system = system
        self.stand_in = stand_in
        self.field = stand_in.field
        self.ring = trigonometric_ring(self.field, len(system.smatrix.species))
        self.expansion = cache(self._expansion)

    def number(self, constant: Constant) -> Trigonometric:
        """Of a product of whole powers of sines."""
        sines = (self.ring.sine(*self.stand_in.split(k), n // 2) for k, n in constant.sines)
        return prod(sines, start=self.ring(self.stand_in.restricted(constant.value)))

    def _expansion(self, dressing: SineProduct) -> Expansion:
        """Of a polynomial U(θ − θ_s), in z_s."""
        ring, quarter = self.ring, self.stand_in.divisions
        series = {0: ring(self.field(dressing.sign))}
        for index, power in dressing.sines:
            k, j = self.stand_in.split(index)
            factor = {-1: ring.phase(k - quarter, j), 1: ring.phase(quarter - k, -j)}
            for _ in range(power):
                powers = {n + step for n in series for step in factor}
                series = {
                    n: ring.total(series[n - s] * c for s, c in factor.items() if n - s in series)
                    for n in powers
                }
        return series

    def _range(self, state: State, a: int) -> range:
        support = self.system.support(state)
        block = tally(state)[0].index(a)
        return range(support.lowest[block], support.highest[block] + 1, 2)

    def placed(
        self, placed: Sequence[Placement], spectators: State, exponents: Monomial
    ) -> Weights:
        """One coefficient of Q with some particles at fixed shifts, as weights of its monomials."""
        particles = (*(species for species, _ in placed), *spectators)
        state = tuple(sorted(particles))
        weights = Weights()
        if any(n not in self._range(state, a) for a, n in zip(spectators, exponents, strict=True)):
            return weights
        left = self.system.support(state).total - sum(exponents)
        for own in product(*(self._range(state, species) for species, _ in placed)):
            if sum(own) == left:
                turn = sum(n * shift for n, (_, shift) in zip(own, placed, strict=True))
                monomial = in_order(particles, own + exponents)
                phase = self.field.root(turn // self.stand_in.refinement)
                weights[monomial] = weights.get(monomial, self.field.zero) + phase
        return weights

    def lookup(
        self, solved: Coefficients, placed: Sequence[Placement], spectators: State
    ) -> Lookup:
        def coefficient(exponents: Monomial) -> Trigonometric:
            weights = self.placed(placed, spectators, exponents).items()
            return self.ring.total(solved[m] * weight for m, weight in weights if m in solved)

        return cache(coefficient)

    def _dressed(self, inner: Lookup, spectators: State, place: int, series: Expansion) -> Lookup:
        """Times U for one more spectator. Those after it have none yet, and are interchangeable."""

        def coefficient(exponents: Monomial) -> Trigonometric:
            before = exponents[:place]
            own = exponents[place]
            after = exponents[place + 1 :]
            keys = (
                (before + in_order(spectators[place:], (own - n, *after)), c)
                for n, c in series.items()
            )
            return self.ring.total(value * c for key, c in keys if (value := inner(key)))

        return cache(coefficient)

    def _term(self, relation: Relation, term: Term, spectators: State, target: Lookup) -> Lookup:
        for place in range(len(spectators)):
            numerator = relation.dressing(term, spectators[place]).split()[0]
            target = self._dressed(target, spectators, place, self.expansion(numerator))
        constant = self.number(term.product)
        return lambda exponents: target(exponents) * constant

    def _momentum(self, placed: Sequence[Placement], spectators: State) -> list[Weights]:
        """P₊ and P₋, by the exponents of the spectators."""
        masses = [self.stand_in.restricted(mass) for mass in self.system.smatrix.masses]
        factors, places = [], range(len(spectators))
        for side in (2, -2):
            own = (
                masses[a] * self.field.root(side * shift // self.stand_in.refinement)
                for a, shift in placed
            )
            factor = {(0,) * len(spectators): sum(own, self.field.zero)}
            factors.append(
                factor
                | {tuple(side * (k == j) for k in places): masses[spectators[j]] for j in places}
            )
        return factors

    def _multiplier(self, relation: Relation, state: State) -> Weights:
        """What multiplies Q on the left: denominators of the U, and a P² that the right lacks."""
        spectators = relation.spectators(state)
        factors = []
        for place, species in enumerate(spectators):
            below = relation.dressing(relation.terms[0], species).split()[1]
            if any(self.stand_in.split(index)[1] for index, _ in below.sines):
                raise LimitError(
                    f"the {relation.describe()} has a denominator that moves with the coupling"
                )
            series = (
                (n, c.fourier_series().get(0, self.field.zero))
                for n, c in self.expansion(below).items()
            )
            factors.append(
                {tuple(n * (k == place) for k in range(len(spectators))): c for n, c in series}
            )
        if self.system.momentum_of(state) > self.system.momentum_of(relation.target(state)):
            factors += self._momentum(relation.left, spectators)
        total = {(0,) * len(spectators): self.field.one}
        for factor in factors:
            terms = product(total.items(), factor.items())
            total = {}
            for (one, x), (other, y) in terms:
                key = tuple(map(sum, zip(one, other, strict=True)))
                total[key] = total.get(key, self.field.zero) + x * y
        return total

    def conditions(
        self, relation: Relation, state: State, target: Coefficients
    ) -> dict[Monomial, Condition]:
        """For every monomial in the spectators that either side can have."""
        spectators = relation.spectators(state)
        multiplier = self._multiplier(relation, state)
        lookup = self.lookup(target, relation.right, spectators)
        terms = [self._term(relation, term, spectators, lookup) for term in relation.terms]
        extra = self.field.one
        if self.system.momentum_of(state) < self.system.momentum_of(relation.target(state)):
            extra = prod((factor[()] for factor in self._momentum(relation.left, ())), start=extra)

        def right(exponents: Monomial) -> Trigonometric:
            return self.ring.total(term(exponents) for term in terms) * extra

        left = cache(partial(self.placed, relation.left, spectators))
        found = {}
        for exponents in self._exponents(relation, state):
            weights = Weights()
            for shift, factor in multiplier.items():
                moved = in_order(spectators, [n - s for n, s in zip(exponents, shift, strict=True)])
                for monomial, weight in left(moved).items():
                    weights[monomial] = weights.get(monomial, self.field.zero) + factor * weight
            found[exponents] = Condition(
                {m: w for m, w in weights.items() if w}, cache(partial(right, exponents))
            )
        return found

    def _exponents(self, relation: Relation, state: State) -> Iterator[Monomial]:
        blocks, target = [], relation.target(state)
        for a, count in zip(*tally(relation.spectators(state)), strict=True):
            above, below = (part.degree for part in relation.dressing(relation.terms[0], a).split())
            own = self._range(state, a)
            theirs = self._range(target, a)
            reach = below + 2 * (not self.system.is_polynomial_identity(state, relation))
            powers = {
                *range(own.start - reach, own.stop + reach, 2),
                *range(theirs.start - above, theirs.stop + above, 2),
            }
            blocks.append(combinations_with_replacement(sorted(powers, reverse=True), count))
        return (tuple(chain(*choice)) for choice in product(*blocks))

    def limit_conditions(
        self, limit: Limit, state: State, rest: Coefficients, monomials: Sequence[Monomial]
    ) -> list[Condition]:
        """Clustering, with the particle's parameter as its constant."""
        others = without(state, limit.species)
        place = state.index(limit.species)
        factor = self.ring.parameter(limit.species) * self.stand_in.restricted(limit.factor)

        def right(monomial: Monomial) -> Trigonometric:
            exponents = zip(others, monomial[:place] + monomial[place + 1 :], strict=True)
            return (
                rest.get(tuple(n - limit.powers[b] for b, n in exponents), self.ring.zero) * factor
            )

        return [
            Condition({m: self.field.one}, partial(right, m))
            for m in monomials
            if m[place] == limit.exponent
        ]

    def fused(self, string: Relation, state: State, longer: Coefficients) -> Lookup:
        """Q of a state, from that of the one in which a particle is its `string`."""
        spectators = without(state, string.right[0].species)
        lookup = self.lookup(longer, string.left, spectators)
        for place, species in enumerate(spectators):
            dressing = string.dressing(string.terms[0], species)
            highest = self._range(state, species).stop
            lookup = self._undressed(lookup, place, dressing, highest)
        inverse = self.number(string.product**-1)
        return lambda exponents: lookup(exponents) * inverse

    def _undressed(self, inner: Lookup, place: int, dressing: SineProduct, stop: int) -> Lookup:
        """Over U for one spectator, by long division from its highest power, which is a phase."""
        series = self.expansion(dressing)
        top = dressing.degree
        quarter = self.stand_in.divisions
        inverse = self.ring(self.field(dressing.sign))
        for index, power in dressing.sines:
            k, j = self.stand_in.split(index)
            inverse *= self.ring.phase(power * (k - quarter), power * j)

        @cache
        def coefficient(exponents: Monomial) -> Trigonometric:
            def at(shift: int) -> Monomial:
                return (*exponents[:place], exponents[place] + shift, *exponents[place + 1 :])

            if exponents[place] >= stop:
                return self.ring.zero
            known = (-(coefficient(at(top - n)) * c) for n, c in series.items() if n < top)
            return self.ring.total([inner(at(top)), *known]) * inverse

        return coefficient
