"""The Hermitian conjugate of an operator.

    F†_{a_1 … a_n}(θ_1, …, θ_n) = e^{−iπs} η_{a_1} … η_{a_n} conj F_{ā_n … ā_1}(θ_n, …, θ_1)

at real rapidities, so that crossing gives ⟨θ|O†|0⟩ = conj ⟨0|O|θ⟩.
The signs η are 1 in a unitary model; elsewhere they undo Γ → conj Γ.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import singledispatch
from math import prod

import numpy as np

from symff.axioms.ansatz import ansatz_of
from symff.axioms.sector import Sector
from symff.axioms.states import tally
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.operators.phases import conjugation_signs
from symff.operators.superposition import Parts, are_one_function, superposed
from symff.scattering.smatrix import SMatrix, State
from symff.symmetric.laurent import SymmetricLaurent


def is_in_own_conjugate_sector(sectors: Sequence[Sector], smatrix: SMatrix) -> bool:
    """Whether a sum of operators of these sectors could be Hermitian, with real correlators."""
    charges = {charge for sector in sectors for charge in sector.charges}
    is_closed = charges == set(map(smatrix.symmetry.opposite, charges))
    has_signs = not any(2 * turns % 1 for turns in sectors[0].locality)
    return is_closed and has_signs and sectors[0].spin.denominator == 1


def is_hermitian(parts: Parts) -> bool:
    """Exactly, by the light states. It counts as so in a model that has no conjugation."""
    if all(part.is_trace and part.factor.value.is_real() for part in parts):
        return True
    if conjugation_signs(parts[0].smatrix) is None:
        return True
    conjugates = tuple(map(conjugate_operator, parts))
    if not all(part.seeds for part in parts):
        negated = (part.changed(factor=part.factor * -1) for part in conjugates)
        return not any(part.factor for part in superposed([*parts, *negated]) if not part.seeds)
    states = set.intersection(*(set(part.seeds) for part in (*parts, *conjugates)))
    states |= {state for part in (*parts, *conjugates) for state in part.seeds if len(state) == 1}
    return all(are_one_function(parts, conjugates, state) for state in sorted(states, key=len))


@singledispatch
def conjugate_operator(operator: LocalOperator) -> LocalOperator:
    """O†, from the conjugates of the seeds. Nothing is solved again."""
    turns = -operator.sector.spin / 2
    field = operator.ansatz.field
    operator = operator.inside(field.refined((turns * field.base.order).denominator))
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
    conformal, phase = operator.conformal, operator.ansatz.field.turn(turns)
    total = replace(
        operator,
        ansatz=ansatz_of(smatrix, replace(sector, charges=charges, locality=locality)),
        seeds={smatrix.conjugate(s): conjugated(s, seed) for s, seed in operator.seeds.items()},
        scales={opposite(charge): scale.conjugate() for charge, scale in operator.scales.items()},
        factor=operator.factor.conjugate() * phase,
        clustering={
            anti[a]: x.conjugate() * changes[anti[a]] for a, x in operator.clustering.items()
        },
        conformal=conformal and conformal._replace(factor=conformal.factor.conjugate() * phase),
        exponential=operator.exponential
        and operator.exponential._replace(root=operator.exponential.root.conjugate()),
        flux=operator.flux and -operator.flux,
        summands=(),
    )
    if not operator.summands:
        return total
    # A sum has lost the clustering that fixes its longer states, so its parts are conjugated.
    [merged] = superposed(conjugate_operator(part) for part in operator.summands)
    ratio = operator.factor / operator.summands[0].factor.inside(operator.factor.field)
    merged = merged.inside(total.factor.field)
    return merged.changed(factor=merged.factor * ratio.conjugate(), name=operator.name)
