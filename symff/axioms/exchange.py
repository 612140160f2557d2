"""Exchange, or Watson's equation: the first of the equations (2.13).

    F(…, θ_i, θ_j, …) = S_{a_i a_j}(θ_i − θ_j) F(…, θ_j, θ_i, …)

One minimal form factor for each pair solves it, so what remains of F is symmetric.
"""

from symff.scattering.poles import minimal_product
from symff.scattering.smatrix import SMatrix
from symff.special.products import SineProduct


def minimal_form_factor(smatrix: SMatrix, a: int, b: int, replicas: int = 1) -> SineProduct:
    """F^min_ab, equation (2.15), up to a constant. It solves F^min_ab(θ) = S_ab(θ) F^min_ba(−θ).

    Unlike particles with S(0) = −1 have F^min_ba = −F^min_ab.
    """
    product = minimal_product(smatrix.amplitudes, a, b, replicas)
    return product * SineProduct(product.divisions, smatrix.ordering_sign((a, b)))
