"""The Hermitian conjugate of an operator.

    F†_{a_1 … a_n}(θ_1, …, θ_n) = η_{a_1} … η_{a_n} conj F_{ā_n … ā_1}(θ_n, …, θ_1)

at real rapidities. The signs η are 1 in a unitary model; elsewhere they undo Γ → conj Γ.
"""

from dataclasses import replace
from math import prod

import numpy as np
from flint import nmod_mat

from symff.axioms.ansatz import ansatz_of
from symff.axioms.states import tally
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import SMatrix, State
from symff.symmetric.laurent import SymmetricLaurent


def is_in_own_conjugate_sector(operator: LocalOperator) -> bool:
    """Whether the operator has a two-point function with itself."""
    symmetry, sector = operator.smatrix.symmetry, operator.sector
    charges = {symmetry.opposite(charge) for charge in sector.charges}
    return charges == set(sector.charges) and not any(2 * turns % 1 for turns in sector.locality)


def conjugate_operator(operator: LocalOperator) -> LocalOperator:
    smatrix, sector, factors = operator.smatrix, operator.sector, operator.ansatz.factors
    anti, opposite = smatrix.antiparticles, smatrix.symmetry.opposite
    signs = _signs(smatrix)
    changes = [(factors[anti[a]] / factors[a]).to_field() * signs[a] for a in smatrix.species]

    def conjugated(state: State, polynomial: SymmetricLaurent) -> SymmetricLaurent:
        target, factor = smatrix.conjugate(state), prod(changes[anti[a]] for a in state)
        values = [value.conjugate() * factor for value in polynomial.coefficients]
        turned = SymmetricLaurent.from_coefficients(
            polynomial.field, polynomial.counts, polynomial.rows, values
        )
        columns = np.argsort([anti[a] for a in state], kind="stable")
        return turned.rearranged(tally(target)[1], polynomial.rows[:, columns])

    charges, locality = (
        tuple(map(opposite, sector.charges)),
        tuple(sector.locality[b] for b in anti),
    )
    conformal = operator.conformal
    return replace(
        operator,
        ansatz=ansatz_of(smatrix, replace(sector, charges=charges, locality=locality)),
        seeds={smatrix.conjugate(s): conjugated(s, seed) for s, seed in operator.seeds.items()},
        scales={opposite(charge): scale.conjugate() for charge, scale in operator.scales.items()},
        factor=operator.factor.conjugate() * sector.crossing_sign,
        clustering={
            anti[a]: x.conjugate() * changes[anti[a]] for a, x in operator.clustering.items()
        },
        conformal=conformal and conformal._replace(factor=conformal.factor.conjugate()),
    )


def _signs(smatrix: SMatrix) -> list[int]:
    """η_a η_b η_c = conj Γ/Γ for every fusion, and η_ā = η_a: a linear problem over GF(2)."""
    equations: list[tuple[State, bool]] = [
        (pair, False) for pair in enumerate(smatrix.antiparticles)
    ]
    equations += [
        ((f.a, f.b, f.c), not smatrix.coupling(f).value.is_real()) for f in smatrix.fusions
    ]
    rows = [
        [*(particles.count(a) for a in smatrix.species), int(odd)] for particles, odd in equations
    ]
    reduced, rank = nmod_mat(rows, 2).rref()
    signs = [1] * len(smatrix.species)
    for entries in reduced.tolist()[:rank]:
        pivot = [int(entry) for entry in entries].index(1)
        if pivot == len(signs):
            raise InputError("the couplings of this model admit no conjugation of operators")
        signs[pivot] = (-1) ** int(entries[-1])
    return signs
