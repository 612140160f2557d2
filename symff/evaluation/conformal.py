"""The factor that gives an operator its conformal normalisation."""

from collections.abc import Callable
from functools import lru_cache

from flint import acb

from symff.domains.precision import GUARD_BITS, refine, working_precision
from symff.errors import InputError
from symff.operators.superposition import Parts
from symff.special.kay import constant_value

_refined: Callable[[Callable[[], acb], int], acb] = lru_cache(maxsize=64)(refine)


def conformal_scale(name: str, parts: Parts, bits: int) -> acb:
    operator = parts[0]
    known = parts[0].model.conformal
    if len(parts) > 1 or operator.conformal is None or not operator.factor:
        others = f"; it is known for {', '.join(known)} and their multiples" if known else ""
        raise InputError(
            f"the conformal normalisation of {name} in {operator.model.name} is not known to "
            f"symff{others}"
        )
    value, factor = (
        operator.conformal.value or known[operator.conformal.name],
        operator.conformal.factor,
    )
    bits += GUARD_BITS
    with working_precision(bits):
        return _refined(value, bits) * constant_value(factor / operator.factor, bits)
