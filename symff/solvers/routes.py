"""Decides by counting alone which equations determine a state.

A relation gives Q on a hyperplane x_a = ω x_b. What a set of them leaves open is the product of
those linear factors times any polynomial of the remaining degrees, so no rank is ever computed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from symff.axioms.clustering import Limit
from symff.axioms.relation import Relation
from symff.axioms.states import tally, without
from symff.axioms.system import System
from symff.scattering.smatrix import State

# Each further particle makes an interpolation three or four times as slow. A value takes one, and
# an exact polynomial thousands.
MAX_CONSTITUENTS, MAX_FOR_A_VALUE = 12, 14


@dataclass(frozen=True, eq=False)
class InterpolationStep:
    """Interpolation in the rapidity of one particle."""

    species: int
    nodes: dict[int, tuple[Relation, ...]]  # by the species of the other particle
    limit: Limit | None  # where the value at infinity stands in for the last node
    offset: int  # the power of z that moves the exponents of the sines onto those of Q


class Equations(NamedTuple):
    """What is chosen to determine a state, and the dimension that it leaves open."""

    relations: list[Relation]
    limits: list[Limit]
    left_open: int


class Routes:
    """A state is *direct* if it follows from shorter or lighter ones, with no splitting."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.ansatz = system.ansatz
        self.smatrix = system.smatrix
        self._steps: dict[State, InterpolationStep | None] = {}
        self._direct: dict[State, bool] = {}
        self._solvable: dict[State, bool] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Routes, (self.system,)

    def is_given(self, state: State) -> bool:
        """Whether it is a light state of the operator, or has no monomials."""
        return state in self.system.seeds or not self.system.unknowns(state)

    def is_direct(self, state: State) -> bool:
        if state not in self._direct:
            self._direct[state] = (
                self.is_given(state)
                or self.step(state) is not None
                or not self.equations(state, self.is_direct).left_open
            )
        return self._direct[state]

    def is_solvable(self, state: State) -> bool:
        """Whether any method determines it, splitting included."""
        if state not in self._solvable:
            self._solvable[state] = (
                self.is_direct(state)
                or self.constituents(state) is not None
                or not self.equations(state, self.is_solvable).left_open
            )
        return self._solvable[state]

    def _rank(self, state: State) -> tuple[int, float]:
        return len(state), self.smatrix.threshold(state)

    def _species_pairs(self, state: State) -> list[tuple[int, int]]:
        pairs = combinations_with_replacement(tally(state)[0], 2)
        return [(a, b) for a, b in pairs if b in without(state, a)]

    def residues(self, state: State) -> list[Relation]:
        """One for each hyperplane, those that lead to light states first."""
        found = [
            relation
            for a, b in self._species_pairs(state)
            for relation in self.ansatz.residues(a, b)
            if a != b or relation.angle > 0
        ]
        return sorted(found, key=lambda relation: self._rank(relation.target(state)))

    def higher_poles(self, state: State) -> list[Relation]:
        """List the equations at higher poles that lead to lighter states, lightest first."""
        pairs = dict.fromkeys(p for a, b in self._species_pairs(state) for p in ((a, b), (b, a)))
        ranked = [
            (self._rank(relation.target(state)), relation)
            for pair in pairs
            for relation in self.ansatz.higher_poles(*pair)
        ]
        ranked.sort(key=lambda entry: entry[0])
        return [relation for rank, relation in ranked if rank < self._rank(state)]

    def candidates(self, state: State) -> Iterator[Relation]:
        """Every equation that leads to a shorter or lighter state."""
        yield from self.residues(state)
        yield from self.higher_poles(state)

    def equations(self, state: State, usable: Callable[[State], bool]) -> Equations:
        """As few relations as determine the state, and the limits too if poles are not enough."""
        chosen: dict[tuple[int, int, int], Relation] = {}
        left_open = self.system.unknowns(state)
        if not left_open:
            return Equations([], [], 0)
        for relation in self.candidates(state):
            if relation.hyperplane not in chosen and usable(relation.target(state)):
                chosen[relation.hyperplane] = relation
                left_open = self.kernel_dimension(state, list(chosen.values()))
                if not left_open:
                    break
        relations, limits = list(chosen.values()), []
        for a in tally(state)[0]:
            limit = self.system.limit(state, a) if left_open else None
            if limit is not None and usable(without(state, a)):
                limits.append(limit)
                left_open = self.kernel_dimension(state, relations, limits)
        return Equations(relations, limits, left_open)

    def kernel_dimension(
        self, state: State, relations: Sequence[Relation], limits: Sequence[Limit] = ()
    ) -> int:
        """How many polynomials vanish on all these hyperplanes, and in these limits."""
        factors = dict.fromkeys(tally(state)[0], 0)  # the linear factors that hold each variable
        for relation in relations:
            a, b = relation.pair
            if a != b:
                factors[a] += state.count(b)
                factors[b] += state.count(a)
            else:
                factors[a] += (state.count(a) - 1) * (2 if relation.has_mirror else 1)
        capped = {limit.species for limit in limits}
        above = [count + 2 * (a in capped) for a, count in factors.items()]
        return self.system.support(state).narrowed(list(factors.values()), above).size

    def step(self, state: State) -> InterpolationStep | None:
        """The interpolation that leads to the lightest states, if one has enough nodes."""

        def heaviest_target(step: InterpolationStep) -> float:
            return max(map(self.smatrix.threshold, self.targets(state, step))) if step.nodes else 0

        if state not in self._steps:
            conceivable = (self._step(state, a, lambda _: True) for a in tally(state)[0])
            ranked = sorted(filter(None, conceivable), key=heaviest_target)
            attempts = (self._step(state, step.species, self.is_direct) for step in ranked)
            self._steps.setdefault(state, next(filter(None, attempts), None))
        return self._steps[state]

    def _step(
        self, state: State, a: int, usable: Callable[[State], bool]
    ) -> InterpolationStep | None:
        """Interpolation in a particle a, if the nodes with usable targets are enough."""
        system = self.system
        rest = without(state, a)
        if not rest or system.momentum_of(state) != system.momentum:
            return None
        support = system.support(state)
        block = tally(state)[0].index(a)
        lowest, highest = support.lowest[block], support.highest[block]
        missing = (highest - lowest) // 2 + 1  # one node for each power of z_a
        limit = system.limit(state, a)
        allowance = 1 if limit is not None and usable(rest) else 0
        candidates = [r for b in tally(rest)[0] for r in self.ansatz.residues(a, b)]
        nodes: dict[int, tuple[Relation, ...]] = {}
        for relation in sorted(candidates, key=lambda r: self.smatrix.threshold(r.target(state))):
            if missing > allowance and usable(relation.target(state)):
                b = relation.pair[1]
                nodes[b] = (*nodes.get(b, ()), relation)
                missing -= rest.count(b)
        if missing > allowance:
            return None
        offset = (lowest + highest) // 2 - missing % 2
        return InterpolationStep(a, nodes, limit if missing > 0 else None, offset)

    def targets(self, state: State, step: InterpolationStep) -> set[State]:
        """The states that one step of interpolation leads to."""
        found = {relation.target(state) for nodes in step.nodes.values() for relation in nodes}
        return found | {without(state, step.species)} if step.limit else found

    def split_state(self, state: State) -> State | None:
        """The elementary particles that make up a state."""
        particles: list[int] = []
        for a in state:
            string = self.ansatz.splitting(a)
            if string is None:
                return None
            particles += [species for species, _ in string.left]
        return tuple(sorted(particles))

    def constituents(self, state: State, most: int = MAX_CONSTITUENTS) -> State | None:
        """The state whose interpolation gives values of this one: itself, or its split state."""
        long_state = state if self.step(state) else self.split_state(state)
        if long_state is None or len(long_state) > most:
            return None
        usable = self.step(state) if long_state == state else self.is_direct(long_state)
        return long_state if usable else None

    def leaves(self, state: State) -> list[State]:
        """The states whose polynomials the interpolation of a direct state ends on."""
        seen, waiting, leaves = {state}, [state], []
        while waiting:
            current = waiting.pop()
            step = None if self.is_given(current) else self.step(current)
            if step is None:
                leaves.append(current)
            else:
                waiting += sorted(self.targets(current, step) - seen)
                seen.update(waiting)
        return leaves
