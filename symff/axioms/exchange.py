"""Exchange, or Watson's equation: the first of the equations (2.13).

    F(…, θ_i, θ_j, …) = S_{a_i a_j}(θ_i − θ_j) F(…, θ_j, θ_i, …)

One minimal form factor for each pair solves it, so what remains of F is symmetric.
"""

from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct, h_block


def minimal_form_factor(smatrix: SMatrix, a: int, b: int, replicas: int = 1) -> SineProduct:
    """F^min_ab = ∏_α h_α^{p_α} up to a constant, equation (2.15).

    With n replicas the period is 2πin, and each block α gives ∏_{j<n} h_{(α+2j)/n}(θ/n).
    """
    divisions = smatrix.divisions * replicas
    product = SineProduct(divisions)
    for k, power in enumerate(smatrix.amplitudes.exponents[a][b]):
        if power:
            for copy in range(replicas):
                product *= h_block(divisions, k + 2 * copy * smatrix.divisions) ** power
    return product
