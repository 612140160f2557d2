"""The pole of a bound state, equation (2.18) and Figure 1.

    F_{a b …}(θ_a, θ_b, …) ≈ Γ_ab^c F_{c …}(θ_c, …) / ε^{r+1},   with θ_a − θ_b = iu + iε,

where S_ab ≈ (−1)^r Γ²/ε^{2r+1}. For r = 1 this is the paper's equation (2.27).
"""

from functools import partial

from symff.axioms.particle_factors import ParticleFactors
from symff.axioms.relation import Placement, Relation, Term
from symff.scattering.amplitudes import Fusion


def bound_state_relations(factors: ParticleFactors, fusion: Fusion) -> list[Relation]:
    """Return a fusion's equations, with b at θ and a on either side of it."""
    return [
        Relation(
            "bound state",
            factors.pairs,
            (Placement(fusion.a, side * fusion.angle), Placement(fusion.b, 0)),
            (Placement(fusion.c, side * fusion.fall),),
            (Term(partial(factors.fusion_product, ordered)),),
        )
        for side, ordered in ((1, fusion), (-1, fusion.mirrored()))
    ]
