"""The derivation as it is done on paper: an ansatz in the σ_k, substituted into each equation.

It shares only the relations with the modular solver, so it also serves to check that.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from math import prod

from symff.axioms.relation import Placement, Relation
from symff.axioms.states import tally
from symff.axioms.system import no_solution
from symff.domains.linear import CONSTANT, Form, LinearSystem
from symff.errors import LimitError
from symff.scattering.smatrix import State
from symff.solvers.sigma_form import momentum_factors, sigma_ring
from symff.solvers.solver import Solver
from symff.special.products import SineProduct
from symff.symmetric.basis_change import sigma_monomials, to_sigma_basis
from symff.symmetric.sigma import Exponents, SigmaPolynomial, SigmaRing

MAX_SHOWN_UNKNOWNS = 300


class Derivation:
    """Unknown k multiplies `monomials[k]` in Q, or in Q/P² for Θ."""

    def __init__(self, solver: Solver, state: State) -> None:
        self.solver = solver
        self.state = state
        self.system = solver.system
        unknowns = self.system.unknowns(state)
        if unknowns > MAX_SHOWN_UNKNOWNS:
            raise LimitError(
                f"the state {solver.smatrix.describe(state)} has {unknowns:,} unknowns; "
                f"the steps are written out for at most {MAX_SHOWN_UNKNOWNS}"
            )
        self.ring = sigma_ring(self.system.ansatz, state)
        self.monomials = sigma_monomials(self.system.support(state)) if unknowns else []

    @cached_property
    def relations(self) -> list[Relation]:
        """One for each pole, as far as the state that it leads to can be solved."""
        routes, found = self.solver.routes, {}
        for relation in [*routes.residues(self.state), *routes.higher_poles(self.state)]:
            if relation.hyperplane not in found and routes.is_solvable(relation.target(self.state)):
                found[relation.hyperplane] = relation
        return sorted(found.values(), key=lambda relation: bool(relation.right))

    def equations(self, relation: Relation) -> list[Form]:
        """One for each monomial in the σ of the spectators, with the reference x set to 1."""
        ansatz = self.system.ansatz
        target = relation.target(self.state)
        spectators = relation.spectators(self.state)
        ring = sigma_ring(ansatz, spectators)
        left_sigmas, left_factor = self._restriction(self.state, relation.left, spectators, ring)
        for factor in momentum_factors(self.system, self.state):
            left_factor *= factor.composed(left_sigmas, ring)
        right_sigmas, right = self._restriction(target, relation.right, spectators, ring)
        whole = to_sigma_basis(self.solver.numerator(target), ansatz.support(target))
        right *= whole.composed(right_sigmas, ring)
        weight = ring.zero
        for term in relation.terms:
            product = ring.image(term.coefficient)
            for block, species in enumerate(tally(spectators)[0]):
                above, below = relation.dressing(term, species).split()
                product *= _over_spectators(above, block, ring)
                # Only the single term of a higher pole has sines in a denominator.
                left_factor *= _over_spectators(below, block, ring)
            weight += product
        for block, species in enumerate(tally(spectators)[0]):
            # The two sides were counted from their own lowest powers, which need not agree.
            lowest = ansatz.bounds(target, species)[0] - ansatz.bounds(self.state, species)[0]
            excess = (lowest - relation.dressing(relation.terms[0], species).degree) // 2
            right *= ring.sigma(block, ring.counts[block]) ** max(excess, 0)
            left_factor *= ring.sigma(block, ring.counts[block]) ** max(-excess, 0)
        rows: dict[Exponents, Form] = defaultdict(dict)
        for unknown, exponents in enumerate(self.monomials):
            powers = (s**n for s, n in zip(left_sigmas, exponents, strict=True))
            for key, value in prod(powers, start=left_factor).terms.items():
                rows[key][unknown] = value
        for key, value in (-right * weight).terms.items():
            rows[key][CONSTANT] = value
        return list(rows.values())

    def _restriction(
        self, state: State, placed: Sequence[Placement], spectators: State, ring: SigmaRing
    ) -> tuple[list[SigmaPolynomial], SigmaPolynomial]:
        """The σ_k of a state with some particles placed, and their ∏ z^lowest."""
        field, sigmas, phase = ring.field, [], 0
        for species in tally(state)[0]:
            series = [ring.one]
            if species in spectators:
                block = tally(spectators)[0].index(species)
                series = [ring.sigma(block, k) for k in range(ring.counts[block] + 1)]
            for shift in (shift for a, shift in placed if a == species):
                raised = [ring.zero, *(sigma * field.root(2 * shift) for sigma in series)]
                series = [s + r for s, r in zip([*series, ring.zero], raised, strict=True)]
                phase += shift * self.system.ansatz.bounds(state, species)[0]
            sigmas += series[1:]
        return sigmas, ring.image(field.root(phase))

    def solved(self, relations: list[Relation]) -> LinearSystem:
        """The equations of these poles, reduced."""
        system = LinearSystem()
        for relation in relations:
            for equation in self.equations(relation):
                if not system.impose(equation):
                    raise no_solution(self.solver.smatrix, self.state)
        return system

    def kinematic_kernel(self) -> list[SigmaPolynomial]:
        """A basis of the polynomials of the ansatz that the kinematic equations cannot see."""
        system = self.solved([relation for relation in self.relations if not relation.right])
        basis = []
        for free in range(len(self.monomials)):
            if free not in system.solved:
                vector = {v: form[free] for v, form in system.solved.items() if free in form}
                vector[free] = self.ring.field.one
                basis.append(
                    self.ring.from_terms({self.monomials[v]: c for v, c in vector.items()})
                )
        return basis


def _over_spectators(sines: SineProduct, block: int, ring: SigmaRing) -> SigmaPolynomial:
    """∏_s z_s ⟨k⟩(−θ_s) = ∏_s (ζ^{k−N} + ζ^{N−k} x_s), for each sine of a polynomial."""
    count = ring.counts[block]
    root = ring.field.root
    quarter = sines.divisions
    result = ring.image(ring.field(sines.sign**count))
    for k, power in sines.sines:
        terms = (
            ring.sigma(block, j) * root((k - quarter) * (count - 2 * j)) for j in range(count + 1)
        )
        result *= sum(terms, ring.zero) ** power
    return result
