"""The polynomials of an operator as exact functions of the coupling and of the free F_a.

The poles are at rational angles, so only the right sides of the equations hold the coupling.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from symff.axioms.clustering import Limit
from symff.axioms.conservation import trace_diagonal
from symff.axioms.kinematic_pole import diagonal_slope, kinematic_constant
from symff.axioms.relation import Relation
from symff.axioms.states import tally, without
from symff.axioms.system import System, no_solution
from symff.errors import LimitError, UnderdeterminedError
from symff.runtime.progress import progress_bar
from symff.scattering.family import StandIn
from symff.scattering.smatrix import State
from symff.solvers.constant_matrix import Condition, Monomial, holds, solve_conditions
from symff.solvers.light import monomials_in_order
from symff.solvers.parametric_equations import Coefficients, ParametricEquations
from symff.solvers.proof import Check, Proof
from symff.solvers.routes import Routes

MAX_PARAMETRIC_UNKNOWNS = 3_000


class _ClusteringRoutes(Routes):
    """The limit of every particle counts as an equation."""

    def limits(self, state: State) -> list[Limit]:
        found = (self.system.limit(state, a) for a in tally(state)[0])
        return [] if self.is_given(state) else list(filter(None, found))

    def kernel_dimension(
        self, state: State, relations: Sequence[Relation], limits: Sequence[Limit] = ()
    ) -> int:
        return super().kernel_dimension(state, relations, self.limits(state))


class ParametricSolver:
    """`system` is that of the stand-in. Its seeds only mark the states that define the operator:
    those in `given`, and for Θ each particle with its antiparticle."""

    def __init__(
        self, system: System, stand_in: StandIn, given: Mapping[State, Coefficients]
    ) -> None:
        self.system = system
        self.smatrix = system.smatrix
        self.routes = _ClusteringRoutes(system)
        self.equations = ParametricEquations(system, stand_in)
        self.ring = self.equations.ring
        self.known = dict(given)

    def polynomial(self, state: State) -> Coefficients:
        """Q without its momentum factor."""
        self.solve([state])
        return self.known[state]

    def solve(self, states: Iterable[State]) -> None:
        schedule: dict[State, None] = {}
        for state in states:
            self._schedule(state, schedule)
        if schedule:
            with progress_bar(len(schedule), "solving states") as advance:
                for state in schedule:
                    self.known[state] = self._solve(state)
                    advance()

    def _schedule(self, state: State, schedule: dict[State, None]) -> None:
        """It checks the limit before any work."""
        if state not in self.known and state not in schedule:
            if (unknowns := self.system.unknowns(state)) > MAX_PARAMETRIC_UNKNOWNS:
                raise LimitError(
                    f"the state {self.smatrix.describe(state)} has {unknowns:,} unknowns; with a "
                    f"real or symbolic parameter the limit is {MAX_PARAMETRIC_UNKNOWNS:,}"
                )
            for needed in self.needs(state):
                self._schedule(needed, schedule)
            schedule[state] = None

    def relations(self, state: State) -> list[Relation]:
        """Those that fix a state that needs no splitting."""
        routes = self.routes
        if not self.system.unknowns(state):
            return []
        if state in self.system.seeds:
            return [
                r
                for r in routes.residues(state) + routes.higher_poles(state)
                if routes.is_direct(r.target(state))
            ]
        if step := routes.step(state):
            return [node for nodes in step.nodes.values() for node in nodes]
        chosen = routes.equations(state, routes.is_direct)[0]
        mirrors = (
            r
            for c in chosen
            if c.kind == "bound state"
            for r in self.system.ansatz.residues(*c.pair)
            if c.pair[0] == c.pair[1] and r.angle == -c.angle
        )
        return [*chosen, *mirrors]

    def _string(self, state: State) -> Relation | None:
        """The heaviest particle's constituents, if the residues leave the state open."""
        if self.routes.is_direct(state):
            return None
        left_open = self.routes.equations(state, self.routes.is_direct)[1]
        if self.routes.constituents(state) is None:
            name = self.smatrix.describe(state)
            raise UnderdeterminedError(
                f"the equations leave {left_open} free parameter(s) in the state {name}", left_open
            )
        strings = filter(None, map(self.system.ansatz.splitting, state))
        return max(strings, key=lambda string: len(string.left))

    def needs(self, state: State) -> list[State]:
        if string := self._string(state):
            rest = without(state, string.right[0].species)
            return [tuple(sorted([*rest, *(species for species, _ in string.left)]))]
        targets = [relation.target(state) for relation in self.relations(state)]
        return targets + [without(state, limit.species) for limit in self.routes.limits(state)]

    def monomials(self, state: State) -> list[Monomial]:
        return (
            list(map(tuple, self.system.support(state).rows().tolist()))
            if self.system.unknowns(state)
            else []
        )

    def _solve(self, state: State) -> Coefficients:
        """A heavy particle comes from its constituents; other states from their equations."""
        if string := self._string(state):
            [longer] = self.needs(state)
            place = state.index(string.right[0].species)
            lookup = self.equations.fused(string, state, self.known[longer])
            values = ((m, lookup(m[:place] + m[place + 1 :])) for m in self.monomials(state))
            solution = {monomial: value.reduced() for monomial, value in values if value}
            return self._checked(state, solution, self.routes.residues(state), [])
        groups: dict[object, list[Condition]] = {c.right: [c] for c in self.other_conditions(state)}
        relations = self.relations(state)
        for relation in relations:
            target = self.known[relation.target(state)]
            for exponents, condition in self.equations.conditions(relation, state, target).items():
                groups.setdefault((relation.pair, exponents), []).append(condition)
        found = solve_conditions(self.ring, self.monomials(state), list(groups.values()))
        if isinstance(found, int):
            name = self.smatrix.describe(state)
            raise UnderdeterminedError(
                f"the equations leave {found} free parameter(s) in the state {name}", found
            )
        spare = [r for r in self.routes.residues(state) if r not in relations]
        return self._checked(state, found, spare, [c for group in groups.values() for c in group])

    def other_conditions(self, state: State) -> list[Condition]:
        """Clustering, or F_āa(iπ) = 2πm² for Θ."""
        equations = self.equations
        monomials = self.monomials(state)
        if limits := self.routes.limits(state):
            rests = ((limit, self.polynomial(without(state, limit.species))) for limit in limits)
            return [
                c
                for limit, rest in rests
                for c in equations.limit_conditions(limit, state, rest, monomials)
            ]
        if state not in self.system.seeds or len(state) != 2:
            return []
        weights = dict.fromkeys(monomials, equations.field.zero)
        for row, exponents in monomials_in_order(state, self.system.support(state).rows()):
            weights[monomials[row]] += diagonal_slope(equations.field, exponents)
        kappa = kinematic_constant(self.system.ansatz.factors, state[1])
        value = kappa * trace_diagonal(self.smatrix, state[1])
        return [Condition(weights, partial(equations.number, value))]

    def relation_holds(self, relation: Relation, state: State, solution: Coefficients) -> bool:
        """As an identity in the coupling and the parameters."""
        conditions = self.equations.conditions(relation, state, self.known[relation.target(state)])
        return all(holds(condition, solution, self.ring) for condition in conditions.values())

    def _checked(
        self,
        state: State,
        solution: Coefficients,
        spare: list[Relation],
        conditions: list[Condition],
    ) -> Coefficients:
        """The solution, once it obeys its conditions and each `spare` relation in reach."""
        usable = (relation for relation in spare if relation.target(state) in self.known)
        is_right = all(holds(condition, solution, self.ring) for condition in conditions)
        if not is_right or not all(self.relation_holds(r, state, solution) for r in usable):
            raise no_solution(self.smatrix, state)
        return solution

    def prove(self, state: State) -> Proof:
        """Every residue equation of a state and of those that it rests on."""
        self.solve([state])
        states = [state] if self.system.ansatz.allows(state) else []
        checks = []
        for current in states:
            states += [
                needed for needed in dict.fromkeys(self.needs(current)) if needed not in states
            ]
            solution, fixing = self.polynomial(current), self.relations(current)
            inside = set(solution) <= set(self.monomials(current))
            checks.append(Check(current, "ansatz", None, None, False, inside))
            for relation in dict.fromkeys(fixing + self.routes.residues(current)):
                self.solve([target := relation.target(current)])
                verdict = self.relation_holds(relation, current, solution)
                checks.append(
                    Check(current, relation.kind, relation, target, relation in fixing, verdict)
                )
            if others := self.other_conditions(current):
                kind = "clustering" if self.routes.limits(current) else "normalisation"
                checks.append(
                    Check(
                        current,
                        kind,
                        None,
                        None,
                        True,
                        all(holds(c, solution, self.ring) for c in others),
                    )
                )
        return Proof({}, checks)
