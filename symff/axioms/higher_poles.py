"""The equations at double and triple poles of S: (2.26) and (2.27), Figures 2 and 3.

    F_ab(iφ + iε) ≈ Γ Γ F_ce(iγ) / ε

They need no diagrams. Let b be made of e and d, and let a also sit on a pole with d, where the
two make c. Then Q(a, e, d) has two expressions, through Q(a, b) and through Q(c, e).
"""

from collections.abc import Callable
from functools import partial

from symff.axioms.pairs import PairFunctions
from symff.axioms.relation import Placement, Relation, Term
from symff.special.constants import Constant, product_of

BoundStates = Callable[[int, int], list[Relation]]


def higher_pole_relations(
    pairs: PairFunctions, bound_states: BoundStates, a: int, b: int
) -> list[Relation]:
    """With b at θ. `bound_states(a, b)` gives the bound-state equations of a pair."""
    found: dict[tuple[int, tuple[Placement, ...]], Relation] = {}
    for e, d in dict.fromkeys((f.a, f.b) for f in pairs.smatrix.fusions if f.c == b):
        for makes_b in bound_states(e, d):
            for makes_c in bound_states(a, d):
                if makes_b.right[0].species == b and _meet_on_a_pole(makes_b, makes_c):
                    left, right = _placements(makes_b, makes_c)
                    key = left[0].shift, tuple(sorted(right))
                    if key not in found:
                        term = Term(partial(_ratio, makes_b, makes_c))
                        found[key] = Relation("higher pole", pairs, left, right, (term,))
    return list(found.values())


def _meet_on_a_pole(makes_b: Relation, makes_c: Relation) -> bool:
    """Whether a and e lie on one side of d, at a pole of F_ab that Q(a, e, d) can see."""
    if makes_c.left == makes_b.left or makes_c.angle * makes_b.angle < 0:
        return False
    a, b = makes_c.left[0], makes_b.right[0]
    has_pole = bool(makes_b.pairs.orders.get((a.species, b.species, abs(a.shift - b.shift))))
    return has_pole and makes_b.order_at(a) == 0


def _placements(
    makes_b: Relation, makes_c: Relation
) -> tuple[tuple[Placement, ...], tuple[Placement, ...]]:
    """Return the places of (a, b) and of (c, e), measured from b."""
    origin = makes_b.right[0].shift
    a, b, c, e = (
        Placement(species, shift - origin)
        for species, shift in (makes_c.left[0], makes_b.right[0], makes_c.right[0], makes_b.left[0])
    )
    return (a, b), (c, e)


def _ratio(makes_b: Relation, makes_c: Relation) -> Constant:
    """Q(a, b)/Q(c, e)."""
    a, e = makes_c.left[0], makes_b.left[0]
    if makes_c.order_at(e):
        return Constant(makes_b.pairs.field.zero)
    above = [(makes_c.product, 1), *makes_c.leading_at(e)]
    below = [(makes_b.product, 1), *makes_b.leading_at(a)]
    return product_of([*above, *((factor, -power) for factor, power in below)])
