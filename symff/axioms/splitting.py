"""Heavy particles as strings of elementary ones, by repeated bound-state equations."""

from functools import lru_cache
from itertools import combinations, product
from math import gcd

from symff.axioms.relations import Relation, relations_of
from symff.scattering.amplitudes import Fusion
from symff.scattering.smatrix import SMatrix

STRINGS_KEPT = 6  # for each particle, as material for the heavier ones


def _from_lighter(smatrix: SMatrix, c: int) -> list[Fusion]:
    mass = smatrix.threshold
    return [f for f in smatrix.fusions if f.c == c and max(mass([f.a]), mass([f.b])) < mass([c])]


@lru_cache(maxsize=64)
def elementary_particles(smatrix: SMatrix) -> frozenset[int]:
    """Those that are not bound states of lighter ones."""
    return frozenset(c for c in smatrix.species if not _from_lighter(smatrix, c))


def splitting(smatrix: SMatrix, c: int) -> Relation | None:
    """Q(constituents, …) in terms of Q(c, …)."""
    return next(iter(_strings(smatrix, c)), None)


@lru_cache(maxsize=1024)
def _strings(smatrix: SMatrix, c: int) -> list[Relation]:
    if c in elementary_particles(smatrix):
        return [Relation("splitting", ((c, 0),), ((c, 0),), (smatrix.field.one,))]
    candidates = [
        (fusion, first, second)
        for fusion in _from_lighter(smatrix, c)
        for first, second in product(_strings(smatrix, fusion.a), _strings(smatrix, fusion.b))
    ]
    spacing = _spacing(smatrix)

    def cost(candidate: tuple[Fusion, Relation, Relation]) -> tuple[int, int]:
        shifts = [shift for _, shift in _constituents(*candidate)]
        return len(shifts), sum((s - t) % spacing == 0 for s, t in combinations(shifts, 2))

    found: dict[tuple[tuple[int, int], ...], Relation] = {}
    for candidate in sorted(candidates, key=cost):
        if _constituents(*candidate) not in found and (string := _join(smatrix, *candidate)):
            found[string.left] = string
            if len(found) == STRINGS_KEPT:
                break
    return list(found.values())


def _spacing(smatrix: SMatrix) -> int:
    """Constituents a multiple of this apart can make interpolation nodes coincide."""
    elementary = elementary_particles(smatrix)
    among = (f for f in smatrix.fusions if elementary.issuperset((f.a, f.b, f.c)))
    return gcd(smatrix.divisions, *(f.rise for f in among))


def _constituents(fusion: Fusion, first: Relation, second: Relation) -> tuple[tuple[int, int], ...]:
    rising = [(species, shift + fusion.rise) for species, shift in first.left]
    return tuple(
        sorted(rising + [(species, shift - fusion.fall) for species, shift in second.left])
    )


def _join(smatrix: SMatrix, fusion: Fusion, first: Relation, second: Relation) -> Relation | None:
    """None if the longer form factor vanishes on this string, and so says nothing."""
    relations = relations_of(smatrix, frozenset())
    constant = relations.pairs.bound_constant(fusion) * first.coefficients[0]
    constant *= second.coefficients[0] * relations.factor_at(first, fusion.b, -fusion.angle)
    for species, shift in first.left:
        constant *= relations.factor_at(second, species, shift + fusion.angle)
    if not constant:
        return None
    left = _constituents(fusion, first, second)
    return Relation("splitting", left, ((fusion.c, 0),), (constant,))
