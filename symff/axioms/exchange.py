"""Exchange, or Watson's equation: the first of the equations (2.13).

    F(…, θ_i, θ_j, …) = S_{a_i a_j}(θ_i − θ_j) F(…, θ_j, θ_i, …)

One minimal form factor for each pair solves it, so what remains of F is symmetric.
"""

from functools import lru_cache
from math import lcm

from symff.domains.field import Field, Replicas
from symff.domains.rational_functions import over_any_replicas
from symff.errors import InputError
from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct, h_blocks


@lru_cache(maxsize=64)
def replica_field(smatrix: SMatrix, replicas: Replicas) -> Field:
    """Return the field of θ/n, in which each angle of the S-matrix keeps its index."""
    if isinstance(replicas, int):
        return smatrix.field.over_replicas(replicas)
    entries = (entry for row in smatrix.amplitudes.exponents for entry in row)
    drifts = [sum(k * p for k, p in entry) for entry in entries]  # they give the phases at infinity
    if not all(map(smatrix.field.is_fixed, drifts)):
        raise InputError(
            "this number of replicas needs pair functions whose growth does not move with the "
            "coupling; give the coupling as a simple fraction"
        )
    divisions = lcm(*(smatrix.field.angle(drift).denominator for drift in drifts))
    return over_any_replicas(smatrix.field, replicas, divisions)


def minimal_form_factor(smatrix: SMatrix, a: int, b: int, replicas: Replicas = 1) -> SineProduct:
    """F^min_ab = ∏_α h_α^{p_α}, equation (2.15), up to a constant.

    It solves F^min_ab(θ) = S_ab(θ) F^min_ba(−θ). S(0) = −1 forces the zero of h_0 on like particles
    alone; unlike ones have F^min_ba = −F^min_ab in its place. With n replicas, K(w, n) takes the
    place of K in h_α. For a small whole n that equals ∏_{j<n} h_{(α+2j)/n}(θ/n).
    """
    field = replica_field(smatrix, replicas)
    copies = range(0, 2 * field.half_turn, 2 * smatrix.divisions)
    blocks = [(k + start, p) for k, p in smatrix.amplitudes.exponents[a][b] for start in copies]
    zero = [(0, -1)] if a != b and smatrix.amplitudes.has_sign(a, b) else []
    return h_blocks(field, blocks) * SineProduct.of(field, zero, sign=smatrix.ordering_sign((a, b)))
