"""Amplitudes as products of the blocks s_α and f_α."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from symff.domains.field import Field
from symff.errors import InputError
from symff.scattering.amplitudes import Exponents, exponents_of
from symff.special.products import SineProduct

MAX_POWER = 16


@dataclass(frozen=True)
class AmplitudeBlock:
    kind: str  # "s", or "f" for f_α = −s_α s_{1−α}
    alpha: Fraction
    power: int
    slope: Fraction = Fraction(0)  # the angle is α + slope × the model's parameter


def block_index(field: Field, block: AmplitudeBlock) -> int:
    """A block with a slope needs a field whose free angle is a multiple of the parameter."""
    if not block.slope:
        return field.index(block.alpha)
    free = field.free_angles[0]
    return field.index(block.alpha) + int(block.slope / free.coefficient) * free.steps


def blocks_to_exponents(field: Field, sign: int, blocks: Iterable[AmplitudeBlock]) -> Exponents:
    half_turn = field.divisions
    angles = []
    for block in blocks:
        k = block_index(field, block)
        angles.append((k, block.power))
        if block.kind == "f":
            angles.append((half_turn - k, block.power))
            sign *= (-1) ** (block.power % 2)
    sines = [(side * k, side * power) for k, power in angles for side in (1, -1)]
    exponents = exponents_of(SineProduct.of(field, sines, sign=sign))
    assert exponents is not None  # every block is unitary
    if any(abs(power) > 2 * MAX_POWER for _, power in exponents):
        raise InputError(f"a pole or zero has an order past the limit of {2 * MAX_POWER}")
    return exponents


def _block(field: Field, kind: str, k: int, power: int) -> AmplitudeBlock:
    """A zero is written as a block of a negative angle."""
    fixed, *multiples = field.split(k if power > 0 else -k)
    slope = sum(n * free.coefficient for n, free in zip(multiples, field.free_angles, strict=True))
    return AmplitudeBlock(kind, Fraction(fixed, field.base.divisions), abs(power), Fraction(slope))


def exponents_to_blocks(
    field: Field, exponents: Exponents, bound_states: set[int], *, crossing_symmetric: bool
) -> tuple[int, list[AmplitudeBlock]]:
    """Find a sign and blocks, where each f is named by the angle at which its bound state lies."""
    blocks = []
    for k, order in reversed(exponents):
        power, crossed = order, field.divisions - k
        if crossing_symmetric:
            if crossed in bound_states - {k} or (k > crossed and k not in bound_states):
                continue
            power = order // 2 if k == crossed else order
        if k and power:
            blocks.append(_block(field, "f" if crossing_symmetric else "s", k, power))
    return (1 if blocks_to_exponents(field, 1, blocks) == exponents else -1), blocks
