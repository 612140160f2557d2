"""The equations for the light states of up to two particles, as one exact linear system."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from copy import copy
from fractions import Fraction
from itertools import combinations_with_replacement

from symff.axioms.ansatz import Ansatz, no_solution
from symff.axioms.relations import Placed, Relation
from symff.axioms.splitting import elementary_particles
from symff.axioms.states import tally
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.linear import CONSTANT, Form, LinearSystem, combine
from symff.scattering.smatrix import State
from symff.scattering.symmetry import Charge
from symff.symmetric.laurent import SymmetricLaurent


def diagonal_weight(ansatz: Ansatz, a: int, power: int) -> Cyclotomic:
    """What z_ā^power in Q adds to F_āa(iπ) / scale, by l'Hôpital's rule at the kinematic pole."""
    slope = ansatz.smatrix.field.i ** ((power - 1) % 4) * Fraction(power, 2)
    return -slope / ansatz.pairs.kinematic_constant(a)


class LightStateSystem:
    """Its variables are the coefficients of each Q.

    The anchors come first, so that they hold the free parameters: the vacuum, single particles,
    and pairs of particles that are not bound states of lighter ones.
    """

    def __init__(self, ansatz: Ansatz, charges: Collection[Charge]) -> None:
        self.charges = tuple(charges)
        self.ansatz, self.smatrix, self.field = ansatz, ansatz.smatrix, ansatz.smatrix.field
        smatrix, elementary = self.smatrix, elementary_particles(ansatz.smatrix)
        states = [
            state
            for length in range(3)
            for state in combinations_with_replacement(smatrix.species, length)
            if smatrix.symmetry.charge(state) in charges
        ]
        states.sort(key=lambda state: (len(state), smatrix.threshold(state)))
        self.anchors = [s for s in states if len(s) < 2 or elementary.issuperset(s)]
        self._waiting = [state for state in states if len(state) == 2]
        self.states = [state for state in states if len(state) < 2]
        self._variables: dict[State, range] = {}
        self._owners: list[State] = []
        for state in dict.fromkeys(self.anchors + states):
            start = len(self._owners)
            self._owners += [state] * ansatz.size(state)
            self._variables[state] = range(start, len(self._owners))
        self._exponents = {state: ansatz.rows(state).tolist() for state in states}
        self.system = LinearSystem()
        for state in self.anchors:
            self.include(state)
            if len(state) == 1:
                sources = [(f.a, f.b) for f in smatrix.fusions if (f.c,) == state]
                self.include(min(sources, key=smatrix.threshold, default=()))

    def copy(self) -> LightStateSystem:
        twin = copy(self)
        twin.system = self.system.copy()
        twin.states, twin._waiting = list(self.states), list(self._waiting)
        return twin

    def include(self, state: State) -> None:
        """Add the equations of this pair and of all lighter ones."""
        limit = self.smatrix.threshold(state) if len(state) == 2 else 0
        while self._waiting and self.smatrix.threshold(self._waiting[0]) <= limit:
            pair = self._waiting.pop(0)
            self.states.append(pair)
            for relation in self._relations(*pair):
                if relation.target(pair) in self.states or len(relation.right) < 2:
                    self.impose(self._equation(relation), pair)

    def _relations(self, a: int, b: int) -> Iterator[Relation]:
        relations = self.ansatz.relations
        yield from relations.residues(a, b)
        yield from relations.higher_poles(a, b)
        if a != b:
            yield from relations.higher_poles(b, a)

    def _equation(self, relation: Relation) -> Form:
        weight = sum(relation.coefficients, self.field.zero)
        left, right = self.value(relation.left), self.value(relation.right)
        return combine([(self.field.one, left), (-weight, right)])

    def impose(self, form: Form, state: State) -> None:
        if not self.system.impose(form):
            raise no_solution(self.smatrix, state)

    def fix(self, form: Form, value: Cyclotomic, state: State) -> None:
        self.impose({**form, CONSTANT: -value} if value else form, state)

    def _terms(self, particles: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        """(variable, power of the first particle's z) for each monomial of Q."""
        state = tuple(sorted(particles))
        for variable, row in zip(
            self._variables.get(state, ()), self._exponents.get(state, ()), strict=True
        ):
            if len(state) < 2:
                yield variable, 0
            else:
                for power in {row[k] for k in range(2) if state[k] == particles[0]}:
                    yield variable, power

    def value(self, placed: Placed) -> Form:
        """Q with the particles at these shifts."""
        angle = placed[0][1] - placed[-1][1] if placed else 0
        terms = self._terms(tuple(species for species, _ in placed))
        return combine((self.field.root(angle * n), {v: self.field.one}) for v, n in terms)

    def at_infinity(self, a: int, rest: State) -> Form:
        """The limit of R × Q as θ_a → ∞, with at most one other particle."""
        if not rest:
            return self.value(((a, 0),))
        self.include((a, *rest))
        function = self.ansatz.pairs.functions[a][rest[0]]
        return {v: function.phase for v, n in self._terms((a, *rest)) if n == -2 * function.growth}

    def diagonal(self, a: int) -> Form:
        """F_āa(iπ) / scale."""
        anti, one = self.smatrix.antiparticles[a], self.field.one
        self.include((anti, a))
        terms = self._terms((anti, a))
        return combine((diagonal_weight(self.ansatz, a, n), {v: one}) for v, n in terms)

    def conservation(self, a: int, b: int) -> list[Form]:
        """The conditions for P² to divide Q: it vanishes at x_a/x_b = −m_a/m_b and the inverse."""
        root, one = -self.smatrix.masses[a] / self.smatrix.masses[b], self.field.one
        terms = list(self._terms((a, b)))
        first = combine((root ** (n // 2), {v: one}) for v, n in terms)
        if root == -1:  # a double zero
            return [first, combine((root ** (n // 2) * n, {v: one}) for v, n in terms)]
        return [first, combine((root ** -(n // 2), {v: one}) for v, n in terms)]

    @property
    def parameters(self) -> dict[int, State]:
        """The free variables of the anchors, each with its state."""
        variables = (v for state in self.anchors for v in self._variables[state])
        return {v: self._owners[v] for v in variables if v not in self.system.solved}

    def evaluate(self, form: Form) -> Cyclotomic | None:
        """The value of a form; None while it depends on a free variable."""
        reduced = self.system.reduce(form)
        return reduced.get(CONSTANT, self.field.zero) if set(reduced) <= {CONSTANT} else None

    def is_determined(self, state: State) -> bool:
        """Whether the parameters fix the polynomial of this state."""
        forms = (self.system.reduce({v: self.field.one}) for v in self._variables.get(state, ()))
        return all(set(form) <= {CONSTANT, *self.parameters} for form in forms)

    def adopt(self, state: State, polynomials: Mapping[int, SymmetricLaurent]) -> None:
        """Take a state's polynomial from elsewhere: one for each parameter set to 1."""
        rows = self.ansatz.rows(state)
        forms: list[Form] = [{v: -self.field.one} for v in self._variables[state]]
        for parameter, polynomial in polynomials.items():
            for form, position in zip(forms, polynomial.index.find(rows), strict=True):
                if position < len(polynomial):
                    form[parameter] = polynomial.coefficients[position]
        for form in forms:
            self.impose(form, state)

    def seeds(self) -> dict[State, SymmetricLaurent]:
        """The polynomials that the equations so far determine."""
        found = {}
        for state in self.states:
            values = [self.evaluate({v: self.field.one}) for v in self._variables[state]]
            known = [value for value in values if value is not None]
            if len(known) == len(values):
                rows, counts = self.ansatz.rows(state), tally(state)[1]
                found[state] = SymmetricLaurent.from_coefficients(self.field, counts, rows, known)
        return found
