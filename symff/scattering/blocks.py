"""Amplitudes as products of the blocks s_α and f_α."""

from dataclasses import dataclass
from fractions import Fraction

from symff.errors import InputError
from symff.scattering.amplitudes import Exponents, exponents_of
from symff.special.products import SineProduct, s_block

MAX_POWER = 16


@dataclass(frozen=True)
class AmplitudeBlock:
    kind: str  # "s", or "f" for f_α = −s_α s_{1−α}
    alpha: Fraction
    power: int
    slope: Fraction = Fraction(0)  # the angle is α + slope × the model's parameter


def blocks_to_exponents(sign: int, blocks: list[AmplitudeBlock], divisions: int) -> Exponents:
    product = SineProduct(divisions, sign)
    for block in blocks:
        k = int(block.alpha * divisions)
        factor = s_block(divisions, k)
        if block.kind == "f":
            factor *= s_block(divisions, divisions - k) * SineProduct(divisions, -1)
        product *= factor**block.power
    exponents = exponents_of(product)
    assert exponents is not None  # every block is unitary
    if max(map(abs, exponents)) > 2 * MAX_POWER:
        raise InputError(f"a pole or zero has an order past the limit of {2 * MAX_POWER}")
    return exponents


def exponents_to_blocks(
    exponents: Exponents, bound_states: set[int], *, crossing_symmetric: bool
) -> tuple[int, list[AmplitudeBlock]]:
    """The inverse, where each f is named by the angle at which its bound state lies."""
    divisions, blocks = len(exponents), []
    for k in reversed(range(1, divisions)):
        power, crossed = exponents[k], divisions - k
        if crossing_symmetric:
            if crossed in bound_states - {k} or (k > crossed and k not in bound_states):
                continue
            power = power // 2 if k == crossed else power
        if power:
            alpha = Fraction(k if power > 0 else -k, divisions)
            blocks.append(AmplitudeBlock("f" if crossing_symmetric else "s", alpha, abs(power)))
    return (1 if blocks_to_exponents(1, blocks, divisions) == exponents else -1), blocks
