"""A residue equation between unknown polynomials, as linear equations for their coefficients."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise, product

import numpy as np

from symff.axioms.relation import Placement, Relation
from symff.axioms.states import by_species, distinct_orders
from symff.domains.field import Field
from symff.domains.linear import Form, combine
from symff.scattering.smatrix import State
from symff.special.products import SineProduct
from symff.symmetric.monomials import Rows

Terms = dict[tuple[int, ...], Form]  # by the exponent of each spectator's z
Unknowns = Callable[[State], tuple[Rows, Sequence[int]]]  # the monomials, and a variable for each


def matched_coefficients(relation: Relation, state: State, unknowns: Unknowns) -> list[Form]:
    """Left side less right side, for each monomial in the spectators. The reference z is 1."""
    field, spectators = relation.pairs.field, relation.spectators(state)
    left, right = (
        _restricted(field, placed, spectators, unknowns)
        for placed in (relation.left, relation.right)
    )
    sides = []
    for term in relation.terms:
        above = [relation.dressing(term, a).split()[0] for a in spectators]
        sides.append((-term.coefficient, _dressed(right, above)))
    below = [relation.dressing(relation.terms[0], a).split()[1] for a in spectators]
    sides.append((field.one, _dressed(left, below)))
    monomials = {key for _, terms in sides for key in terms if _descends(spectators, key)}
    return [
        combine((weight, terms.get(key, {})) for weight, terms in sides)
        for key in sorted(monomials)
    ]


def _descends(spectators: State, exponents: tuple[int, ...]) -> bool:
    """Both sides are symmetric in like spectators, so one order of their exponents is enough."""
    return all(
        a != b or m >= n for (a, m), (b, n) in pairwise(zip(spectators, exponents, strict=True))
    )


def _restricted(
    field: Field, placed: Sequence[Placement], spectators: State, unknowns: Unknowns
) -> Terms:
    """Q with some particles at fixed shifts."""
    particles = [*(species for species, _ in placed), *spectators]
    state = tuple(sorted(particles))
    columns = np.argsort(np.argsort(particles, kind="stable")).tolist()
    rows, variables = unknowns(state)
    terms: Terms = defaultdict(dict)
    for row, variable in zip(rows.tolist(), variables, strict=True):
        orders = (distinct_orders(tuple(own)) for own in by_species(state, row))
        for choice in product(*orders):
            whole = sum(choice, ())
            exponents = [whole[column] for column in columns]
            phase = field.root(sum(p.shift * n for p, n in zip(placed, exponents, strict=False)))
            form = terms[tuple(exponents[len(placed) :])]
            form[variable] = form.get(variable, field.zero) + phase
    return terms


def _dressed(terms: Terms, dressings: Sequence[SineProduct]) -> Terms:
    """Times U(θ − θ_s) for each spectator s, whose powers of z_s run backwards."""
    for place, dressing in enumerate(dressings):
        products = defaultdict(list)
        powers = range(dressing.degree, -dressing.degree - 1, -2)
        for key, form in terms.items():
            for power, weight in zip(powers, dressing.expansion.numbers, strict=True):
                products[*key[:place], key[place] + power, *key[place + 1 :]].append((weight, form))
        terms = {key: combine(parts) for key, parts in products.items()}
    return terms
