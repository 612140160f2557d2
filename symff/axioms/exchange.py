"""Exchange, or Watson's equation: the first of the equations (2.13).

    F(…, θ_i, θ_j, …) = S_{a_i a_j}(θ_i − θ_j) F(…, θ_j, θ_i, …)

One minimal form factor for each pair solves it, so what remains of F is symmetric.
"""

from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct, h_blocks


def minimal_form_factor(smatrix: SMatrix, a: int, b: int, replicas: int = 1) -> SineProduct:
    """F^min_ab = ∏_α h_α^{p_α}, equation (2.15), up to a constant.

    It solves F^min_ab(θ) = S_ab(θ) F^min_ba(−θ). S(0) = −1 forces the zero of h_0 on like particles
    alone; unlike ones have F^min_ba = −F^min_ab in its place. With n replicas, each block gives
    ∏_{j<n} h_{(α+2j)/n}(θ/n).
    """
    field = smatrix.field.over_replicas(replicas)
    copies = range(0, 2 * field.divisions, 2 * smatrix.divisions)
    blocks = [(k + start, p) for k, p in smatrix.amplitudes.exponents[a][b] for start in copies]
    zero = [(0, -1)] if a != b and smatrix.amplitudes.has_sign(a, b) else []
    return h_blocks(field, blocks) * SineProduct.of(field, zero, sign=smatrix.ordering_sign((a, b)))
