"""Whether a moment converges at short distance, as far as the known weights can tell."""

from fractions import Fraction

from symff.operators.operator import LocalOperator


def short_distance_power(first: LocalOperator, second: LocalOperator) -> Fraction | None:
    """k, where ⟨A(r) B(0)⟩ ~ r^−k by the operator product; None if a weight is unknown.

    Fields of one weight give the identity. Others give, unless its coefficient vanishes, the
    lightest field that is known to have a vacuum value.
    """
    if first.weight is None or second.weight is None:
        return None
    lightest = [op.weight for op in (first, second) if op.seeds.get(())]
    lightest.append(Fraction(0) if first.weight == second.weight else first.model.dimension)
    known = [weight for weight in lightest if weight is not None]
    return 2 * (first.weight + second.weight - min(known)) if known else None


def divergence(first: LocalOperator, second: LocalOperator, p: float) -> str | None:
    """A warning if ∫ d²x |x|^p ⟨A(x) B(0)⟩ diverges."""
    power = short_distance_power(first, second)
    if power is None or p + 2 > power:
        return None
    return (
        f"this sum diverges: by the weights, the correlator grows as r^(−{power}) at short "
        "distance, so the total will not settle as up_to rises"
    )
