"""The equations for the light states of up to two particles, as one exact linear system."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from itertools import combinations_with_replacement

from symff.axioms.ansatz import Ansatz
from symff.axioms.relation import Placement, Relation
from symff.axioms.splitting import elementary_particles
from symff.axioms.states import tally
from symff.axioms.system import no_solution
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.linear import CONSTANT, Form, LinearSystem, combine
from symff.errors import UnderdeterminedError
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import State
from symff.symmetric.laurent import SymmetricLaurent
from symff.symmetric.monomials import Rows

Weight = Callable[[Sequence[int]], Cyclotomic]  # of a monomial, from each particle's exponent


def monomials_in_order(particles: Sequence[int], rows: Rows) -> Iterator[tuple[int, Sequence[int]]]:
    """(row, the exponent of each particle) for every term of a state of at most two particles."""
    for position, row in enumerate(rows.tolist()):
        if len(row) < 2 or particles[0] <= particles[1]:
            yield position, row
        if len(row) == 2 and particles[0] >= particles[1]:
            is_new = particles[0] != particles[1] or row[0] != row[1]
            if is_new:
                yield position, row[::-1]


def weighted_sum(
    particles: Sequence[int], polynomial: SymmetricLaurent, weight: Weight
) -> Cyclotomic:
    """Σ weight × coefficient, over the terms of a solved light state."""
    terms = monomials_in_order(particles, polynomial.rows)
    products = (polynomial.coefficients[row] * weight(exponents) for row, exponents in terms)
    return sum(products, polynomial.field.zero)


class LightStateSystem:
    """Its variables are the coefficients of each Q.

    The anchors come first, so that they hold the free parameters: the vacuum, single particles,
    and pairs of particles that are not bound states of lighter ones. Other pairs are included
    as they are needed, lightest first.
    """

    def __init__(self, ansatz: Ansatz) -> None:
        self.ansatz, self.smatrix, self.field = ansatz, ansatz.smatrix, ansatz.field
        smatrix, elementary = self.smatrix, elementary_particles(ansatz.smatrix)
        states = [
            state
            for length in range(3)
            for state in combinations_with_replacement(smatrix.species, length)
            if ansatz.allows(state)
        ]
        states.sort(key=lambda state: (len(state), smatrix.threshold(state)))
        self.anchors = [s for s in states if len(s) < 2 or elementary.issuperset(s)]
        self.states = [state for state in states if len(state) < 2]
        self._waiting = [state for state in states if len(state) == 2]
        self._variables: dict[State, range] = {}
        self._owners: list[State] = []
        for state in dict.fromkeys(self.anchors + states):
            start = len(self._owners)
            self._owners += [state] * ansatz.support(state).size
            self._variables[state] = range(start, len(self._owners))
        self._rows: dict[State, Rows] = {}
        self.equations = LinearSystem()
        with progress_bar(len(self.anchors), "light states") as advance:
            for state in self.anchors:
                self.include(state)
                if len(state) == 1:  # its value follows from the lightest pair that makes it
                    sources = [(f.a, f.b) for f in smatrix.fusions if (f.c,) == state]
                    self.include(min(sources, key=smatrix.threshold, default=()))
                advance()

    def copy(self) -> LightStateSystem:
        twin = copy(self)
        twin.equations = self.equations.copy()
        twin.states, twin._waiting = list(self.states), list(self._waiting)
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
        """Add the equations of this pair and of all lighter ones."""
        limit = self.smatrix.threshold(state) if len(state) == 2 else 0
        while self._waiting and self.smatrix.threshold(self._waiting[0]) <= limit:
            pair = self._waiting.pop(0)
            self.states.append(pair)
            for relation in self._relations(*pair):
                if relation.target(pair) in self.states or len(relation.right) < 2:
                    left, right = self.at(relation.left), self.at(relation.right)
                    sides = [(self.field.one, left), (-relation.coefficient, right)]
                    self.impose(combine(sides), pair)

    def _relations(self, a: int, b: int) -> Iterator[Relation]:
        yield from self.ansatz.residues(a, b)
        yield from self.ansatz.higher_poles(a, b)
        if a != b:
            yield from self.ansatz.higher_poles(b, a)

    def impose(self, form: Form, state: State) -> None:
        """Demand form = 0. A contradiction is blamed on `state`."""
        if not self.equations.impose(form):
            raise no_solution(self.smatrix, state)

    def fix(self, form: Form, value: Cyclotomic, state: State) -> None:
        """Demand form = value."""
        self.impose({**form, CONSTANT: -value} if value else form, state)

    def form(self, particles: Sequence[int], weight: Weight) -> Form:
        """Σ weight × coefficient over the terms of Q, as a linear form in the variables."""
        state, form = tuple(sorted(particles)), Form()
        if state in self._variables:
            for row, exponents in monomials_in_order(particles, self.rows(state)):
                variable = self._variables[state][row]
                form[variable] = form.get(variable, self.field.zero) + weight(exponents)
        return {variable: value for variable, value in form.items() if value}

    def at(self, placed: Sequence[Placement]) -> Form:
        """Q with the particles at these shifts."""

        def phase(exponents: Sequence[int]) -> Cyclotomic:
            return self.field.root(sum(p.shift * n for p, n in zip(placed, exponents, strict=True)))

        return self.form([species for species, _ in placed], phase)

    def at_rest(self, state: State) -> Form:
        """Q with every rapidity 0."""
        return self.form(state, lambda _: self.field.one)

    @property
    def parameters(self) -> dict[int, State]:
        """The free variables of the anchors, each with its state."""
        variables = (v for state in self.anchors for v in self._variables[state])
        return {v: self._owners[v] for v in variables if v not in self.equations.solved}

    def evaluate(self, form: Form) -> Cyclotomic | None:
        """The value of a form; None while it depends on a free variable."""
        reduced = self.equations.reduce(form)
        return reduced.get(CONSTANT, self.field.zero) if set(reduced) <= {CONSTANT} else None

    def is_determined(self, state: State) -> bool:
        """Whether the parameters fix the polynomial of this state."""
        allowed, one = {CONSTANT, *self.parameters}, self.field.one
        variables = self._variables.get(state, ())
        return all(set(self.equations.reduce({v: one})) <= allowed for v in variables)

    def adopt(self, state: State, polynomials: Mapping[int, SymmetricLaurent]) -> None:
        """Take a state's polynomial from elsewhere: one for each parameter set to 1."""
        forms: list[Form] = [{v: -self.field.one} for v in self._variables[state]]
        for parameter, polynomial in polynomials.items():
            for form, value in zip(
                forms, polynomial.coefficients_at(self.rows(state)), strict=True
            ):
                if value:
                    form[parameter] = value
        for form in forms:
            self.impose(form, state)

    def seeds(self) -> dict[State, SymmetricLaurent]:
        """The polynomials that the equations so far determine."""
        found = {}
        for state in self.states:
            values = [self.evaluate({v: self.field.one}) for v in self._variables[state]]
            known = [value for value in values if value is not None]
            if len(known) == len(values):
                rows, counts = self.rows(state), tally(state)[1]
                found[state] = SymmetricLaurent.from_coefficients(self.field, counts, rows, known)
        return found

    def left_open(self, reason: str) -> UnderdeterminedError:
        """The error that names the parameters that remain."""
        states = list(self.parameters.values())
        where = ", ".join(self.smatrix.describe(state) for state in dict.fromkeys(states))
        message = f"{reason}: {len(states)} free parameter(s) remain, in the state(s) {where}"
        return UnderdeterminedError(message, len(states))
