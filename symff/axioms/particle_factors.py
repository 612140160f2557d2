"""The factor Z_a that each particle brings to F, chosen so that every equation is cyclotomic.

Saved results depend on this choice: changing it needs a new file format.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import nmod_mat

from symff.axioms.exchange import minimal_form_factor
from symff.axioms.pairs import PairFunctions
from symff.errors import ModelError
from symff.scattering.amplitudes import Fusion
from symff.scattering.smatrix import State
from symff.special.constants import Constant, Powers, product_of


def kinematic_residue(pairs: PairFunctions, a: int) -> Constant:
    """Return the residue of R_āa at iπ."""
    return pairs.leading(pairs.smatrix.antiparticles[a], a, pairs.smatrix.divisions)


def natural_unit(pairs: PairFunctions, a: int) -> Constant:
    """The size that the kinematic pole gives F_a. It cancels every K in the equations."""
    residue = kinematic_residue(pairs, a)
    return (residue * residue.value.sign()).sqrt() ** -1


def coupling_of(pairs: PairFunctions, fusion: Fusion) -> Constant:
    """Γ, with the residue taken in θ/n. Its size is then read off S = F^min(θ)/F^min(−θ)."""
    coupling, field = pairs.smatrix.coupling(fusion), pairs.field
    if pairs.replicas == 1:
        return coupling
    minimal = minimal_form_factor(pairs.smatrix, fusion.a, fusion.b, pairs.replicas)
    above, below = (minimal.shifted(side * fusion.angle).leading() for side in (1, -1))
    quarters = next(k for k in range(4) if coupling.value == coupling.field.i**k)
    return replace(above / below, value=field.one).sqrt() * field.i**quarters


def fusion_ratio(pairs: PairFunctions, fusion: Fusion, factors: Sequence[Constant]) -> Constant:
    """κ = Γ Z_c / (Z_a Z_b × first coefficient of R_ab at the pole)."""
    residue = pairs.leading(fusion.a, fusion.b, fusion.angle)
    coupling = coupling_of(pairs, fusion)
    below = (factors[fusion.a], -1), (factors[fusion.b], -1), (residue, -1)
    return product_of([(coupling, 1), (factors[fusion.c], 1), *below])


@lru_cache(maxsize=64)
def particle_factors_of(pairs: PairFunctions) -> "ParticleFactors":
    return ParticleFactors(pairs)


class ParticleFactors:
    """`factors[a]` is Z_a: `natural_unit`, times the square roots of some sines."""

    def __init__(self, pairs: PairFunctions) -> None:
        self.pairs = pairs
        self._factors = _without_square_roots(pairs)
        self._products: dict[Fusion, Constant] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return particle_factors_of, (self.pairs,)

    def __getitem__(self, a: int) -> Constant:
        return self._factors[a]

    def of_state(self, state: State) -> Constant:
        """∏ Z_a. Residues are taken in θ/n for n replicas, which leaves 1/√n for each particle."""
        field, replicas = self.pairs.field, self.pairs.replicas
        if isinstance(replicas, int):
            product = Constant(field(Fraction(1, replicas))).sqrt() ** len(state)
        else:  # K(0, n) = 1/√n
            product = Constant(field.one, k_powers=((0, 2),)) ** len(state)
        for a in state:
            product *= self[a]
        return product

    def fusion_product(self, fusion: Fusion) -> Constant:
        """`fusion_ratio`, in which these factors leave no square root."""
        if fusion not in self._products:
            self._products[fusion] = fusion_ratio(self.pairs, fusion, self._factors)
        return self._products[fusion]


def _without_square_roots(pairs: PairFunctions) -> list[Constant]:
    """Which roots of sines to give each particle is a linear problem over GF(2).

    A row holds an equation's particles, and then the sines whose roots would stay in it.
    """
    smatrix, one = pairs.smatrix, pairs.field.one
    units = [natural_unit(pairs, a) for a in smatrix.species]
    equations: list[tuple[State, Powers]] = [(p, ()) for p in enumerate(smatrix.antiparticles)]
    for fusion in smatrix.fusions:
        if fusion.a <= fusion.b:
            ratio = fusion_ratio(pairs, fusion, units)
            if ratio.k_powers:
                raise ModelError(
                    "cannot account for the residue of the pole of "
                    f"{smatrix.amplitudes.name(fusion.a, fusion.b)} at "
                    f"θ = {smatrix.field.angle_text(fusion.angle)}"
                )
            equations.append(((fusion.a, fusion.b, fusion.c), ratio.sines))
    sine_indices = sorted({k for _, sines in equations for k, n in sines if n % 2})
    # In a tower the last particles may be formal, and their sines must not reach the others.
    columns = smatrix.species[::-1] if smatrix.is_partial else smatrix.species
    rows = [
        [*map(particles.count, columns), *(doubled.get(k, 0) for k in sine_indices)]
        for particles, sines in equations
        for doubled in [dict(sines)]
    ]
    reduced, rank = nmod_mat(rows, 2).rref()
    for entries in reduced.tolist()[:rank]:
        bits = [int(entry) for entry in entries]
        pivot = bits.index(1)
        if pivot >= len(units):
            raise ModelError("the couplings of this S-matrix do not fit in a cyclotomic field")
        chosen = [k for k, bit in zip(sine_indices, bits[len(units) :], strict=True) if bit]
        units[columns[pivot]] *= Constant(one, tuple((k, 1) for k in chosen))
    return units
