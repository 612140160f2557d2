"""Whether a moment converges at short distance, as far as the known weights can tell."""

from fractions import Fraction

from symff.operators.operator import LocalOperator


def short_distance_power(first: LocalOperator, second: LocalOperator) -> Fraction | None:
    """k, where ⟨A(r) B(0)⟩ ~ r^−k by the operator product; None if a weight is unknown.

    Fields of one weight give the identity. Others give, unless its coefficient vanishes, the
    lightest field that is known to have a vacuum value.
    """
    one, other = first.scaling_dimension, second.scaling_dimension
    if one is None or other is None:
        return None
    lightest = [op.weight for op in (first, second) if op.seeds.get(())]
    is_alike = first.weight == second.weight and one == other
    lightest.append(Fraction(0) if is_alike else first.model.dimension)
    if first.sector.is_twist != second.sector.is_twist:  # the branch point stays
        lightest = [(first if first.sector.is_twist else second).weight]
    known = [weight for weight in lightest if weight is not None]
    return one + other - 2 * min(known) if known else None


def divergence(first: LocalOperator, second: LocalOperator, p: float) -> str | None:
    """A warning if ∫ d²x |x|^p ⟨A(x) B(0)⟩ diverges."""
    power = short_distance_power(first, second)
    if power is None or p + 2 > power:
        return None
    return (
        f"this sum diverges: by the weights, the correlator grows as r^(−{power}) at short "
        "distance, so the total will not settle as up_to rises"
    )
