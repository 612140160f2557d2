"""Decides by counting alone which equations determine a state.

A relation gives Q on a hyperplane x_a = ω x_b. What a set of them leaves open is the product of
those linear factors times any polynomial of the remaining degrees, so no rank is ever computed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

from symff.axioms.ansatz import OperatorData
from symff.axioms.relations import Relation
from symff.axioms.splitting import splitting
from symff.axioms.states import tally, without
from symff.scattering.smatrix import State
from symff.symmetric.monomials import count_monomials

MAX_CONSTITUENTS = 12


@dataclass(frozen=True, eq=False)
class InterpolationStep:
    """Interpolation in the rapidity of one particle."""

    species: int
    nodes: dict[int, tuple[Relation, ...]]  # by the species of the other particle
    surplus: int  # nodes beyond degree + 1; −1 where clustering supplies the last


class Routes:
    """A state is *direct* if it follows from shorter or lighter ones, with no splitting."""

    def __init__(self, operator: OperatorData) -> None:
        self.operator, self.smatrix = operator, operator.smatrix
        self.relations = operator.ansatz.relations
        self._steps: dict[State, InterpolationStep | None] = {}
        self._direct: dict[State, bool] = {}
        self._solvable: dict[State, bool] = {}

    def is_given(self, state: State) -> bool:
        return state in self.operator.seeds or not self.operator.unknowns(state)

    def is_direct(self, state: State) -> bool:
        if state not in self._direct:
            self._direct[state] = (
                self.is_given(state)
                or self.step(state) is not None
                or not self.equations(state, self.is_direct)[1]
            )
        return self._direct[state]

    def is_solvable(self, state: State) -> bool:
        if state not in self._solvable:
            self._solvable[state] = (
                self.is_direct(state)
                or self.constituents(state) is not None
                or not self.equations(state, self.is_solvable)[1]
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
            for relation in self.relations.residues(a, b)
            if a != b or relation.angle > 0
        ]
        return sorted(found, key=lambda relation: self._rank(relation.target(state)))

    def higher_poles(self, state: State) -> list[Relation]:
        """Those that lead to lighter states, lightest first."""
        pairs = dict.fromkeys(p for a, b in self._species_pairs(state) for p in ((a, b), (b, a)))
        ranked = [
            (self._rank(relation.target(state)), relation)
            for pair in pairs
            for relation in self.relations.higher_poles(*pair)
        ]
        ranked.sort(key=lambda entry: entry[0])
        return [relation for rank, relation in ranked if rank < self._rank(state)]

    def _candidates(self, state: State) -> Iterator[Relation]:
        yield from self.residues(state)
        yield from self.higher_poles(state)

    def equations(
        self, state: State, usable: Callable[[State], bool]
    ) -> tuple[list[Relation], int]:
        """As few relations as determine the state, and the dimension that they leave open."""
        chosen: dict[tuple[int, int, int], Relation] = {}
        left_open = self.operator.unknowns(state)
        for relation in self._candidates(state) if left_open else ():
            if hyperplane(relation) not in chosen and usable(relation.target(state)):
                chosen[hyperplane(relation)] = relation
                left_open = self.kernel_dimension(state, list(chosen.values()))
                if not left_open:
                    break
        return list(chosen.values()), left_open

    def kernel_dimension(self, state: State, relations: Sequence[Relation]) -> int:
        species, counts = tally(state)
        degrees = dict(zip(species, self.operator.free_degrees(state), strict=True))
        for relation in relations:
            a, b = relation.pair
            if a != b:
                degrees[a] -= state.count(b)
                degrees[b] -= state.count(a)
            else:
                degrees[a] -= (state.count(a) - 1) * (1 if relation.kind == "kinematic" else 2)
        return count_monomials(counts, tuple(degrees.values()))

    def step(self, state: State) -> InterpolationStep | None:
        """The interpolation that leads to the lightest states, if one has enough nodes."""
        if state not in self._steps:
            candidates = [self._step(state, a, lambda _: True) for a in tally(state)[0]]
            order = sorted(
                (step for step in candidates if step),
                key=lambda step: (
                    max(map(self.smatrix.threshold, self.targets(state, step))) if step.nodes else 0
                ),
            )
            attempts = (self._step(state, step.species, self.is_direct) for step in order)
            self._steps[state] = next((step for step in attempts if step), None)
        return self._steps[state]

    def _step(
        self, state: State, a: int, usable: Callable[[State], bool]
    ) -> InterpolationStep | None:
        operator, rest = self.operator, without(state, a)
        if not rest or (operator.conserved and not operator.has_momentum_factor(state)):
            return None
        surplus = -1 - operator.free_degrees(state)[tally(state)[0].index(a)]
        enough = -1 if self._clusters(state, a) and usable(rest) else 0
        candidates = [r for b in tally(rest)[0] for r in self.relations.residues(a, b)]
        nodes: dict[int, tuple[Relation, ...]] = {}
        for relation in sorted(candidates, key=lambda r: self.smatrix.threshold(r.target(state))):
            if surplus < enough and usable(relation.target(state)):
                b = relation.pair[1]
                nodes[b] = (*nodes.get(b, ()), relation)
                surplus += rest.count(b)
        return InterpolationStep(a, nodes, surplus) if surplus >= enough else None

    def _clusters(self, state: State, a: int) -> bool:
        ansatz = self.operator.ansatz
        return (
            a in self.operator.clustering
            and ansatz.degree(state, a) == -2 * ansatz.pair_growth(state, a)
            and all((2 * ansatz.pairs.growth[a][b]).denominator == 1 for b in state)
        )

    def targets(self, state: State, step: InterpolationStep) -> set[State]:
        found = {relation.target(state) for nodes in step.nodes.values() for relation in nodes}
        return found | {without(state, step.species)} if step.surplus < 0 else found

    def split_state(self, state: State) -> State | None:
        """The elementary particles that make up a state."""
        strings = [splitting(self.smatrix, a) for a in state]
        return tuple(sorted(a for s in strings if s for a, _ in s.left)) if all(strings) else None

    def constituents(self, state: State) -> State | None:
        """The state whose interpolation gives values of this one: itself, or its split state."""
        long_state = state if self.step(state) else self.split_state(state)
        if long_state is None or len(long_state) > MAX_CONSTITUENTS:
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


def hyperplane(relation: Relation) -> tuple[int, int, int]:
    a, b = relation.pair
    if a == b:
        return a, b, abs(relation.angle)
    return (a, b, relation.angle) if a < b else (b, a, -relation.angle)
