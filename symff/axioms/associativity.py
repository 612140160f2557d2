"""Three particles that fuse into one along two routes must give the same residue on both.

    Γ_ab^c Γ_cd^f × (pair functions) = Γ_bd^e Γ_ae^f × (pair functions)

One route may be a kinematic pole. The sizes agree by the bootstrap. The phases are powers of i, so
they obey linear equations modulo 4.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from symff.axioms.bound_state_pole import bound_state_relations
from symff.axioms.kinematic_pole import kinematic_relations
from symff.axioms.particle_factors import ParticleFactors
from symff.axioms.relation import Placement
from symff.axioms.sector import Sector
from symff.domains.field import Element
from symff.errors import ModelError
from symff.scattering.amplitudes import Fusion

Point = tuple[tuple[Placement, ...], int]  # three particles, and the one at 0 that they make
Route = tuple[tuple[Fusion, ...], Element]  # its fusions, and Q of the three over Q of the one


def phase_equations(factors: ParticleFactors) -> list[list[int]]:
    """Rows (n_1, …, n_k, n) that say Σ n_j φ_j + n = 0 modulo 4, for the changes φ of phase."""
    smatrix = factors.pairs.smatrix
    routes = defaultdict[Point, list[Route]](list)
    for point, route in _double_fusions(factors):
        routes[point].append(route)
    quarters = {smatrix.field.i**k: k for k in range(4)}
    rows = set()
    for point, found in routes.items():
        (first, value), *others = [*found, *_through_kinematic_poles(factors, point)]
        for second, other in others:
            if other / value not in quarters:
                three = smatrix.describe(species for species, _ in point[0])
                raise ModelError(
                    f"the residues of the two ways in which {three} fuse differ in size"
                )
            counts = (second.count(fusion) - first.count(fusion) for fusion in smatrix.fusions)
            rows.add((*counts, quarters[other / value]))
    return [list(row) for row in sorted(rows)]


def _double_fusions(factors: ParticleFactors) -> Iterator[tuple[Point, Route]]:
    """Each way in which two particles fuse, and the result then fuses with a third."""
    fusions = factors.pairs.smatrix.fusions
    for first in fusions:
        relation = bound_state_relations(factors, first)[0]
        for second in fusions:
            legs = Placement(second.a, second.rise), Placement(second.b, -second.fall)
            for made, third in permutations(legs):
                if made.species != first.c:
                    continue
                a = Placement(first.a, made.shift + first.rise)
                b = Placement(first.b, made.shift - first.fall)
                dressing = relation.dressing_at(Placement(third.species, third.shift - b.shift))
                if not dressing.order:
                    product = relation.product * factors.fusion_product(second) * dressing.leading()
                    value = product.to_field()
                    yield (tuple(sorted((a, b, third))), second.c), ((first, second), value)


def _through_kinematic_poles(factors: ParticleFactors, point: Point) -> Iterator[Route]:
    smatrix, (placed, made) = factors.pairs.smatrix, point
    for anti, a, third in permutations(placed):
        on_pole = anti == (smatrix.antiparticles[a.species], a.shift + smatrix.divisions)
        if on_pole and third == (made, 0):
            [relation] = kinematic_relations(factors, Sector.local(smatrix), a.species)
            value = smatrix.field.zero
            for term in relation.terms:
                if not (dressing := relation.dressing(term, made).shifted(a.shift)).order:
                    value += term.coefficient * dressing.leading().to_field()
            if value:
                yield (), value
