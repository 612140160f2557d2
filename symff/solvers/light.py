"""The equations of the states that hold an operator's parameters, as one exact linear system."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from itertools import combinations_with_replacement

from symff.axioms.ansatz import Ansatz
from symff.axioms.conservation import NO_MOMENTUM
from symff.axioms.relation import Relation
from symff.axioms.splitting import elementary_particles
from symff.axioms.states import tally
from symff.axioms.system import System, no_solution
from symff.domains.field import Element
from symff.domains.linear import CONSTANT, Form, LinearSystem
from symff.errors import UnderdeterminedError
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.solvers.matching import matched_coefficients
from symff.solvers.routes import Routes
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Rows

IDLE_PAIRS = 24
Weight = Callable[[Sequence[int]], Element]  # of a monomial, from each particle's exponent


def monomials_in_order(particles: Sequence[int], rows: Rows) -> Iterator[tuple[int, Sequence[int]]]:
    """(row, the exponent of each particle) for every term of a state of at most two particles."""
    for position, row in enumerate(rows.tolist()):
        if len(row) < 2 or particles[0] <= particles[1]:
            yield position, row
        if len(row) == 2 and particles[0] >= particles[1]:
            is_new = particles[0] != particles[1] or row[0] != row[1]
            if is_new:
                yield position, row[::-1]


def weighted_sum(particles: Sequence[int], polynomial: SymmetricLaurent, weight: Weight) -> Element:
    """Σ weight × coefficient, over the terms of a solved light state."""
    terms = monomials_in_order(particles, polynomial.rows)
    products = (polynomial.coefficients[row] * weight(exponents) for row, exponents in terms)
    return sum(products, polynomial.field.zero)


class LightStateSystem:
    """Its variables are the coefficients of each Q.

    The anchors come first, so that they hold the free parameters: the vacuum, single particles,
    and pairs of particles that are not bound states of lighter ones. It starts with no equations;
    `waiting` lists the pairs whose equations can still be added, lightest first.
    """

    def __init__(self, ansatz: Ansatz, more_anchors: Sequence[State] = ()) -> None:
        self.ansatz = ansatz
        self.smatrix = smatrix = ansatz.smatrix
        self.field = ansatz.field
        elementary = elementary_particles(smatrix)
        states = [
            state
            for length in range(3)
            for state in combinations_with_replacement(smatrix.species, length)
            if ansatz.allows(state)
        ]
        states.sort(key=lambda state: (len(state), smatrix.threshold(state)))
        self.anchors = [s for s in states if len(s) < 2 or elementary.issuperset(s)]
        self.anchors += [state for state in more_anchors if state not in self.anchors]
        self.states = [state for state in states if len(state) < 2]
        self.waiting: list[State] = [state for state in states if len(state) == 2]
        self._variables: dict[State, range] = {}
        self._rows: dict[State, Rows] = {}
        self.equations = LinearSystem()
        for state in self.anchors:
            self.variables(state)

    def variables(self, state: State) -> range:
        """One for each monomial, numbered when they are first asked for."""
        if state not in self._variables:
            start = sum(map(len, self._variables.values()))
            size = self.ansatz.support(state).size if self.ansatz.allows(state) else 0
            self._variables[state] = range(start, start + size)
        return self._variables[state]

    def state_of(self, variable: int) -> State:
        return next(state for state, own in self._variables.items() if variable in own)

    def copy(self) -> LightStateSystem:
        twin = copy(self)
        twin.equations = self.equations.copy()
        twin.states, twin.waiting = list(self.states), list(self.waiting)
        return twin

    @property
    def short_states(self) -> list[State]:
        """The vacuum and the single particles of the sector."""
        return [state for state in self.anchors if len(state) < 2]

    def rows(self, state: State) -> Rows:
        if state not in self._rows:
            self._rows[state] = self.ansatz.support(state).rows()
        return self._rows[state]

    def include(self, state: State) -> None:
        """Add the equations of this pair and of all lighter ones.

        If many pairs have left every one-particle value free, the rest are not expected to fix
        any. A pair that has no higher pole, and so rests on no other, is then added alone.
        """
        limit = self.smatrix.threshold(state) if len(state) == 2 else 0
        while self.waiting and self.smatrix.threshold(self.waiting[0]) <= limit:
            if self._is_idle() and not self._has_higher_pole(*state):
                if state in self.waiting:
                    self.add(state)
                return
            self.add(self.waiting[0])

    def _has_higher_pole(self, a: int, b: int) -> bool:
        bound = {fusion.angle for fusion in self.smatrix.fusions_of(a, b)}
        return not bound.issuperset(self.ansatz.pairs.poles(a, b))

    def _is_idle(self) -> bool:
        short = [v for state in self.short_states for v in self.variables(state)]
        is_free = self.equations.solved.keys().isdisjoint(short)
        return is_free and len(self.states) > len(self.short_states) + IDLE_PAIRS

    def add(self, pair: State, *, all_higher_poles: bool = True) -> None:
        """Add the equations between one waiting pair and the states so far.

        Without `all_higher_poles`, those between two states that are already fixed are left out.
        """
        self.waiting.remove(pair)
        self.states.append(pair)
        for relation in self.ansatz.residues(*pair):
            self._impose_relation(relation, pair)
        for order in dict.fromkeys([pair, pair[::-1]]):
            for relation in self.ansatz.higher_poles(*order):
                target = relation.target(pair)
                if target in self.states and (
                    all_higher_poles or not (self._is_fixed(pair) and self._is_fixed(target))
                ):
                    self._impose_relation(relation, pair)

    def add_longer(self, state: State) -> None:
        """Add the equations of a state of any length, after those of the states it rests on."""
        if len(state) <= 2:
            self.include(state)
        elif state not in self.states:
            routes = Routes(System(self.ansatz, {}, NO_MOMENTUM, {}))
            by_pole: dict[tuple[int, int, int], Relation] = {}
            for relation in routes.candidates(state):
                by_pole.setdefault(relation.hyperplane, relation)
            relations = list(by_pole.values())
            for relation in relations:
                self.add_longer(relation.target(state))
            self.states.append(state)
            for relation in relations:
                self._impose_relation(relation, state)

    def _is_fixed(self, state: State) -> bool:
        return all(map(self.equations.is_constant, self.variables(state)))

    def _impose_relation(self, relation: Relation, state: State) -> None:
        for form in matched_coefficients(relation, state, self._unknowns):
            self.impose(form, state)

    def _unknowns(self, state: State) -> tuple[Rows, range]:
        variables = self.variables(state)
        return self.rows(state)[: len(variables)], variables

    def impose(self, form: Form, state: State) -> None:
        """Demand form = 0. A contradiction is blamed on `state`."""
        if not self.equations.impose(form):
            raise no_solution(self.smatrix, state)

    def fix(self, form: Form, value: Element, state: State) -> None:
        """Demand form = value."""
        self.impose({**form, CONSTANT: -value} if value else form, state)

    def form(self, particles: Sequence[int], weight: Weight) -> Form:
        """Σ weight × coefficient over the terms of Q, as a linear form in the variables."""
        state = tuple(sorted(particles))
        form = Form()
        if variables := self.variables(state):
            for row, exponents in monomials_in_order(particles, self.rows(state)):
                variable = variables[row]
                form[variable] = form.get(variable, self.field.zero) + weight(exponents)
        return {variable: value for variable, value in form.items() if value}

    def at_rest(self, state: State) -> Form:
        """Q with every rapidity 0."""
        return self.form(state, lambda _: self.field.one)

    @property
    def parameters(self) -> dict[int, State]:
        """The free variables of the anchors, each with its state."""
        solved = self.equations.solved
        return {
            v: state for state in self.anchors for v in self.variables(state) if v not in solved
        }

    def evaluate(self, form: Form) -> Element | None:
        """The value of a form; None while it depends on a free variable."""
        reduced = self.equations.reduce(form)
        return reduced.get(CONSTANT, self.field.zero) if set(reduced) <= {CONSTANT} else None

    def is_determined(self, state: State) -> bool:
        """Whether the parameters fix the polynomial of this state."""
        allowed = {CONSTANT, *self.parameters}
        one = self.field.one
        return all(set(self.equations.reduce({v: one})) <= allowed for v in self.variables(state))

    def adopt(self, state: State, polynomials: Mapping[int, SymmetricLaurent]) -> None:
        """Take a state's polynomial from elsewhere: one for each parameter set to 1."""
        forms: list[Form] = [{v: -self.field.one} for v in self.variables(state)]
        for parameter, polynomial in polynomials.items():
            values = polynomial.coefficients_at(self.rows(state))
            for form, value in zip(forms, values, strict=True):
                if value:
                    form[parameter] = value
        for form in forms:
            self.impose(form, state)

    def seeds(self) -> dict[State, SymmetricLaurent]:
        """The polynomials that the equations so far determine."""
        found = {}
        for state in self.states:
            values = [self.evaluate({v: self.field.one}) for v in self.variables(state)]
            known = [value for value in values if value is not None]
            if len(known) == len(values):
                rows = self.rows(state)
                counts = tally(state)[1]
                found[state] = SymmetricLaurent.from_coefficients(self.field, counts, rows, known)
        return found

    def left_open(self, reason: str) -> UnderdeterminedError:
        """The error that names the parameters that remain."""
        states = list(self.parameters.values())
        where = ", ".join(self.smatrix.describe(state) for state in dict.fromkeys(states))
        message = f"{reason}: {len(states)} free parameter(s) remain, in the state(s) {where}"
        return UnderdeterminedError(message, len(states))


def light_states(ansatz: Ansatz, more_anchors: Sequence[State] = ()) -> LightStateSystem:
    """With every pair up to the anchors, and up to the lightest that makes each particle."""
    light = LightStateSystem(ansatz, more_anchors)
    smatrix = ansatz.smatrix
    with progress_bar(len(light.anchors), "light states") as advance:
        for state in light.anchors:
            light.add_longer(state)
            sources = [(f.a, f.b) for f in smatrix.fusions if (f.c,) == state]
            light.include(min(sources, key=smatrix.threshold, default=()))
            advance()
    return light
