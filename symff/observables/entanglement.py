"""Entanglement entropies from the correlator G of two twist fields, with ⟨𝒯⟩ = 1.

    S_n(r) − S_n(∞) = log(1 + G(r)) / (1 − n)

As n → 1 in a unitary model, the two kinematic poles pinch the sum over copies, and each particle
leaves −K₀(2mr)/8, whatever its S-matrix.
"""

import numpy as np

from symff.axioms.states import THRESHOLD_ROUNDING
from symff.domains.domain import Reals
from symff.errors import InputError
from symff.models.definition import Definition
from symff.observables.reach import NoChannelError
from symff.operators.phases import conjugation_signs
from symff.scattering.smatrix import SMatrix, State


def is_unitary(model: Definition) -> bool:
    """Tell whether a model is unitary, as far as its weights and couplings show."""
    weights = model.central_charge or 0, model.dimension or 0
    return min(weights) >= 0 and set(conjugation_signs(model.smatrix) or [-1]) == {1}


def two_particle_law(smatrix: SMatrix, distances: Reals, up_to: float) -> dict[State, Reals]:
    """Return what each pair of antiparticles adds to S_1 and to r dS_1/dr, as two rows."""
    from scipy.special import k0, k1

    found: dict[State, Reals] = {}
    for a in smatrix.by_mass:
        pair = tuple(sorted((a, smatrix.antiparticles[a])))
        if smatrix.threshold(pair) <= up_to + THRESHOLD_ROUNDING:
            x = 2 * smatrix.float_masses[a] * distances
            found[pair] = found.get(pair, 0) + np.array([-k0(x), x * k1(x)]) / 8
    if not found:
        raise NoChannelError(f"up_to = {up_to:g} is below the first channel, a pair at 2")
    return found


def logarithm_by_terms(terms: Reals) -> Reals:
    """Return what each of terms[channel, …] adds to log(1 + the sum of the earlier ones)."""
    earlier = 1 + np.cumsum(terms, axis=0) - terms
    if (earlier + terms <= 0).any():
        raise InputError(
            "the correlator of the twist fields is not positive at these distances, so it gives "
            "no entropy; take larger ones"
        )
    changes: Reals = np.log1p(terms / earlier)
    return changes
