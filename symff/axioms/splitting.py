"""Heavy particles as strings of elementary ones, by repeated bound-state equations."""

from functools import lru_cache
from itertools import combinations, product
from math import gcd

from symff.axioms.particle_factors import ParticleFactors
from symff.axioms.relation import Placement, Relation, Term
from symff.scattering.amplitudes import Fusion
from symff.scattering.smatrix import SMatrix
from symff.special.constants import Constant, product_of

STRINGS_KEPT = 6  # for each particle, as material for the heavier ones


def _from_lighter(smatrix: SMatrix, c: int) -> list[Fusion]:
    mass = smatrix.threshold
    return [f for f in smatrix.fusions if f.c == c and max(mass([f.a]), mass([f.b])) < mass([c])]


@lru_cache(maxsize=64)
def elementary_particles(smatrix: SMatrix) -> frozenset[int]:
    """Those that are not bound states of lighter ones."""
    return frozenset(c for c in smatrix.species if not _from_lighter(smatrix, c))


def splitting(factors: ParticleFactors, c: int) -> Relation | None:
    """Q(constituents, …) in terms of Q(c, …), if some string of them reaches c."""
    return next(iter(_strings(factors, c)), None)


@lru_cache(maxsize=1024)
def _strings(factors: ParticleFactors, c: int) -> list[Relation]:
    """The best few: the shortest, and those with the fewest coinciding nodes."""
    pairs, smatrix = factors.pairs, factors.pairs.smatrix
    if c in elementary_particles(smatrix):
        itself = (Placement(c, 0),)
        return [Relation("splitting", pairs, itself, itself, (Term(Constant(pairs.field.one)),))]
    candidates = [
        (fusion, first, second)
        for fusion in _from_lighter(smatrix, c)
        for first, second in product(_strings(factors, fusion.a), _strings(factors, fusion.b))
    ]
    spacing = _spacing(smatrix)

    def cost(candidate: tuple[Fusion, Relation, Relation]) -> tuple[int, int]:
        shifts = [shift for _, shift in _constituents(*candidate)]
        return len(shifts), sum((s - t) % spacing == 0 for s, t in combinations(shifts, 2))

    found: dict[tuple[Placement, ...], Relation] = {}
    for candidate in sorted(candidates, key=cost):
        if _constituents(*candidate) not in found and (string := _join(factors, *candidate)):
            found[string.left] = string
            if len(found) == STRINGS_KEPT:
                break
    return list(found.values())


def _spacing(smatrix: SMatrix) -> int:
    """Constituents a multiple of this apart can make interpolation nodes coincide."""
    elementary = elementary_particles(smatrix)
    among = (f for f in smatrix.fusions if elementary.issuperset((f.a, f.b, f.c)))
    return gcd(smatrix.divisions, *(f.rise for f in among if smatrix.field.is_fixed(f.rise)))


def _constituents(fusion: Fusion, first: Relation, second: Relation) -> tuple[Placement, ...]:
    rising = [Placement(species, shift + fusion.rise) for species, shift in first.left]
    falling = [Placement(species, shift - fusion.fall) for species, shift in second.left]
    return tuple(sorted(rising + falling))


def _join(
    factors: ParticleFactors, fusion: Fusion, first: Relation, second: Relation
) -> Relation | None:
    """None if the longer form factor vanishes on this string, and so says nothing."""
    meetings = [(first, Placement(fusion.b, -fusion.angle))]
    meetings += [
        (second, Placement(species, shift + fusion.angle)) for species, shift in first.left
    ]
    if sum(string.order_at(spectator) for string, spectator in meetings):
        return None
    parts = [(factors.fusion_product(fusion), 1), (first.product, 1), (second.product, 1)]
    term = Term(
        product_of(parts + [part for string, at in meetings for part in string.leading_at(at)])
    )
    left = _constituents(fusion, first, second)
    right = (Placement(fusion.c, 0),)
    return Relation("splitting", factors.pairs, left, right, (term,))
