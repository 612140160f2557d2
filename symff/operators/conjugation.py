"""The Hermitian conjugate of an operator.

    F†_{a_1 … a_n}(θ_1, …, θ_n) = η_{a_1} … η_{a_n} conj F_{ā_n … ā_1}(θ_n, …, θ_1)

at real rapidities. The signs η are 1 in a unitary model; elsewhere they undo Γ → conj Γ.
"""

from dataclasses import replace
from math import prod

import numpy as np

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.states import tally
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.operators.phases import conjugation_signs
from symff.scattering.smatrix import State
from symff.symmetric.laurent import SymmetricLaurent


def is_in_own_conjugate_sector(ansatz: Ansatz) -> bool:
    """Whether its operators have two-point functions with themselves."""
    symmetry, sector = ansatz.smatrix.symmetry, ansatz.sector
    charges = {symmetry.opposite(charge) for charge in sector.charges}
    return charges == set(sector.charges) and not any(2 * turns % 1 for turns in sector.locality)


def conjugate_operator(operator: LocalOperator) -> LocalOperator:
    """O†, from the conjugates of the seeds. Nothing is solved again."""
    smatrix = operator.smatrix
    sector = operator.sector
    factors = operator.ansatz.factors
    anti = smatrix.antiparticles
    opposite = smatrix.symmetry.opposite
    if (signs := conjugation_signs(smatrix)) is None:
        raise InputError("the couplings of this model admit no conjugation of operators")
    changes = [(factors[anti[a]] / factors[a]).to_field() * signs[a] for a in smatrix.species]

    def conjugated(state: State, polynomial: SymmetricLaurent) -> SymmetricLaurent:
        target = smatrix.conjugate(state)
        factor = prod(changes[anti[a]] for a in state)
        sign = smatrix.crossing_sign(state)
        values = [value.conjugate() * factor * sign for value in polynomial.coefficients]
        turned = SymmetricLaurent.from_coefficients(
            polynomial.field, polynomial.counts, polynomial.rows, values
        )
        columns = np.argsort([anti[a] for a in state], kind="stable")
        return turned.rearranged(tally(target)[1], polynomial.rows[:, columns])

    charges = tuple(map(opposite, sector.charges))
    locality = tuple(sector.locality[b] for b in anti)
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
