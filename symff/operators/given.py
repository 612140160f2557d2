"""Operators that are given by their values on the lightest states."""

from collections.abc import Mapping
from fractions import Fraction

from symff.axioms.ansatz import Ansatz, OperatorData
from symff.errors import InputError
from symff.operators.scaling import impose_clustering, left_open_error, short_states
from symff.scattering.smatrix import SMatrix
from symff.solvers.light import LightStateSystem
from symff.special.constants import Constant


def clustering_operator(smatrix: SMatrix, one_particle: Mapping[int, Constant]) -> OperatorData:
    """⟨O⟩ = 1, the given F_a in natural units, and F_{a…}(θ_a → ∞) = F_a F_…."""
    ansatz, symmetry, one = Ansatz(smatrix), smatrix.symmetry, smatrix.field.one
    pairs = ansatz.pairs
    clustering = {a: value * pairs.unit(a) / pairs.factors[a] for a, value in one_particle.items()}
    scales = {symmetry.neutral: Constant(one)}
    for a, value in clustering.items():
        scales.setdefault(symmetry.charge((a,)), value or Constant(one))
    light = LightStateSystem(ansatz, scales)
    draft = OperatorData(ansatz, scales, {}, clustering)
    light.fix(light.value(()), one, ())
    for a in clustering:
        try:
            limits = {rest: draft.cluster_constant((a, *rest), a) for rest in short_states(light)}
        except ArithmeticError:
            unit = (pairs.factors[a] / pairs.unit(a)).sines
            root = " ".join(f"2sin({Fraction(k, 2 * smatrix.divisions)} π)" for k, _ in unit)
            raise InputError(
                f"the value for particle {smatrix.labels[a]} does not fit the field "
                f"Q(ζ_{smatrix.field.order}): it must be an element of it"
                + (f" times the square root of {root}" if root else "")
                + "; a larger `steps` in the model makes the field larger"
            ) from None
        impose_clustering(light, a, limits)
    if light.parameters:
        raise left_open_error(light, "these values and clustering do not fix an operator")
    return OperatorData(ansatz, scales, light.seeds(), clustering)
