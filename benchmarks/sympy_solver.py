"""The baseline: towers solved in SymPy alone, with sparse polynomials and `DomainMatrix`.

It is given, free, what symff's solver starts from (the light states and the constants of each
equation) and symff's choice of equations. It works in Q(ζ_2N), half the degree of symff's field,
by keeping one overall constant of each state apart. Kinematic substitutions are done over the
integers, and the image of each monomial is built from that of a shorter one.
"""

import time
from collections import defaultdict
from functools import cache
from math import prod
from operator import mul

from sympy import QQ, ZZ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from symff.axioms.states import tally
from symff.solvers.sigma_form import momentum_factors
from symff.symmetric.basis_change import sigma_monomials, to_sigma_basis


class SympySolver:
    def __init__(self, solver):
        self.solver, self.system, self.ansatz = solver, solver.system, solver.system.ansatz
        self.root = solver.smatrix.field.root
        self.field = QQ.cyclotomic_field(2 * solver.smatrix.divisions)
        self.solved = {}
        self.reduction_seconds = 0.0

    def number(self, value):
        numerators, denominator = value.coordinates()
        assert not any(numerators[1::2])
        return self.field([QQ(n, denominator) for n in numerators[::2][::-1]])

    def ring(self, state, domain=None):
        return PolyRing([f"s{k}" for k in range(len(state))], domain or self.field)

    def convert(self, state, polynomial):
        return self.ring(state)({k: self.number(v) for k, v in polynomial.terms.items()})

    def polynomial(self, state):
        """Q in the σ_k, as a constant and a polynomial."""
        if state not in self.solved:
            if state in self.system.seeds:
                seed = to_sigma_basis(self.system.seeds[state], self.ansatz.support(state))
                constant = next(iter(seed.terms.values()))
                self.solved[state] = constant, self.convert(state, seed * constant.inverse())
            else:
                self.solved[state] = self.solve(state)
        return self.solved[state]

    def solve(self, state):
        routes = self.solver.routes
        relations, limits, left_open = routes.equations(state, routes.is_direct)
        assert not (left_open or limits)
        assert all(relation.kind != "higher pole" for relation in relations)
        monomials = sigma_monomials(self.system.support(state))
        factors = (self.convert(state, f) for f in momentum_factors(self.system, state))
        momentum, rows, scale = prod(factors, start=self.ring(state).one), [], None
        for relation in sorted(relations, key=lambda relation: relation.kind != "kinematic"):
            constant, right = self.right_side(state, relation)
            scale = scale or constant
            ring = self.ring(relation.spectators(state))
            image = self.restriction(state, relation.left, relation.spectators(state))
            right = (right * self.number(constant / scale)).exquo(self.apply(image, momentum, ring))
            equations = defaultdict(dict)
            for column, monomial in enumerate(monomials):
                for key, value in image(monomial).items():
                    equations[key][column] = self.field.convert(value)
            for key, value in right.items():
                equations[key][len(monomials)] = value
            rows += equations.values()
        start = time.perf_counter()
        matrix = DomainMatrix(dict(enumerate(rows)), (len(rows), len(monomials) + 1), self.field)
        reduced, pivots = matrix.rref()
        self.reduction_seconds += time.perf_counter() - start
        assert pivots == tuple(range(len(monomials)))
        terms = {
            monomials[k]: row.get(len(monomials), self.field.zero)
            for k, row in reduced.to_dod().items()
        }
        return scale, self.ring(state)(terms) * momentum

    def sigmas(self, ring, spectators, species):
        own = (ring.gens[k] for k, a in enumerate(spectators) if a == species)
        return [ring.one, *own]

    def restriction(self, state, placed, spectators):
        """The image of a monomial in the σ of the state, with some particles placed."""
        steps = self.solver.smatrix.divisions
        whole = all(shift % steps == 0 for _, shift in placed)
        ring, images = self.ring(spectators, ZZ if whole else None), []
        for species in tally(state)[0]:
            series = self.sigmas(ring, spectators, species)
            for shift in (shift for a, shift in placed if a == species):
                x = (-1) ** (shift // steps % 2) if whole else self.number(self.root(2 * shift))
                raised = [ring.zero, *(sigma * x for sigma in series)]
                series = [s + r for s, r in zip([*series, ring.zero], raised, strict=True)]
            images += series[1:]

        @cache
        def image(monomial):
            k = next((k for k, n in enumerate(monomial) if n), None)
            if k is None:
                return ring.one
            return image((*monomial[:k], monomial[k] - 1, *monomial[k + 1 :])) * images[k]

        return image

    def apply(self, image, polynomial, ring):
        terms = (image(key).set_ring(ring) * value for key, value in polynomial.items())
        return sum(terms, ring.zero)

    def right_side(self, state, relation):
        spectators, target = relation.spectators(state), relation.target(state)
        ring = self.ring(spectators)
        bounds = self.ansatz.bounds
        steps = self.solver.smatrix.divisions
        constant, lower = self.polynomial(target)
        constant *= self.root(
            sum(shift * bounds(state, a)[1] for a, shift in relation.left)
            - sum(shift * bounds(target, a)[1] for a, shift in relation.right)
        )
        weight, first = ring.zero, None
        for term in relation.terms:
            product, coefficient = ring.one, term.coefficient
            for species in tally(spectators)[0]:
                sigmas = self.sigmas(ring, spectators, species)
                dressing = relation.dressing(term, species)
                coefficient *= dressing.sign ** (len(sigmas) - 1)
                for k, power in dressing.sines:
                    coefficient *= self.root((k - steps) * (len(sigmas) - 1) * power)
                    phases = (
                        self.number(self.root(2 * j * (steps - k))) for j in range(len(sigmas))
                    )
                    product *= sum(map(mul, sigmas, phases), ring.zero) ** power
            first = first or coefficient
            weight += product * self.number(coefficient / first)
        image = self.restriction(target, relation.right, spectators)
        return constant * first, weight * self.apply(image, lower, ring)
