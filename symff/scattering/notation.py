"""Amplitudes written as papers print them: ``-f(5/9) f(1/9)`` or ``s(8)^3 s(6)``."""

import re
from dataclasses import dataclass
from fractions import Fraction

from symff.errors import InputError
from symff.scattering.amplitudes import Exponents, exponents_of
from symff.scattering.products import Product, s_block

MAX_POWER = 16
_INTEGER = r"[-+]?\s*[0-9]{1,9}"
_ANGLE = rf"{_INTEGER}\s*/\s*[0-9]{{1,9}}|[-+]?\s*[0-9]{{0,9}}\.[0-9]{{1,9}}|{_INTEGER}"
_BLOCK = re.compile(
    rf"([fs])\s*_?\s*[({{\[]\s*({_ANGLE})\s*[)}}\]]"
    rf"(?:\s*(?:\^|\*\*)\s*[({{]?\s*({_INTEGER})\s*[)}}]?)?\s*[*·]?\s*"
)


@dataclass(frozen=True)
class Block:
    kind: str  # "s", or "f" for f_α = −s_α s_{1−α}
    alpha: Fraction
    power: int


def read_blocks(text: str, steps: int | None) -> tuple[int, list[Block]]:
    """The sign and the blocks. A whole number counts steps of π/steps; any other is α itself."""
    rest = text.replace("−", "-").strip().lower()
    sign = -1 if rest.startswith("-") else 1
    rest = (rest[1:] if rest.startswith(("+", "-")) else rest).strip()
    if not rest:
        raise InputError('the amplitude is empty; write "1" for no scattering')
    found: list[Block] = []
    while rest and (found or rest != "1"):
        match = _BLOCK.match(rest)
        if not match:
            raise InputError(f"cannot read {rest[:30]!r}; blocks look like f(2/3), s(5)^2, f(-1/5)")
        kind, angle, power = (re.sub(r"\s", "", part or "1") for part in match.groups())
        if abs(int(power)) > MAX_POWER:
            raise InputError(f"the power in {match[0].strip()} is past the limit of {MAX_POWER}")
        found.append(Block(kind, _alpha(angle, steps), int(power)))
        rest = rest[match.end() :]
    return sign, found


def _alpha(angle: str, steps: int | None) -> Fraction:
    if re.search(r"/0+$", angle):
        raise InputError(f"the angle {angle} divides by zero")
    alpha = Fraction(angle)
    if angle.lstrip("+-").isdigit():
        if steps is None:
            raise InputError(
                f"the angle {angle} is a whole number, which counts steps of π/N: "
                "give N as `steps`, or write the angle as a fraction of π"
            )
        alpha /= steps
    if abs(alpha) > 1:
        raise InputError(f"the angle {angle} is more than π")
    return alpha


def blocks_to_exponents(sign: int, blocks: list[Block], steps: int) -> Exponents:
    product = Product(steps, sign)
    for block in blocks:
        k = int(block.alpha * steps)
        factor = s_block(steps, k)
        if block.kind == "f":
            factor *= s_block(steps, steps - k) * Product(steps, -1)
        product *= factor**block.power
    exponents = exponents_of(product)
    assert exponents is not None  # every block is unitary
    if max(map(abs, exponents)) > 2 * MAX_POWER:
        raise InputError(f"a pole or zero has an order past the limit of {2 * MAX_POWER}")
    return exponents


def exponents_to_blocks(
    exponents: Exponents, bound_states: set[int], *, crossing_symmetric: bool
) -> tuple[int, list[Block]]:
    """The inverse, where each f is named by the angle at which its bound state lies."""
    steps, blocks = len(exponents), []
    for k in reversed(range(1, steps)):
        power, crossed = exponents[k], steps - k
        if crossing_symmetric:
            if crossed in bound_states - {k} or (k > crossed and k not in bound_states):
                continue
            power = power // 2 if k == crossed else power
        if power:
            alpha = Fraction(k if power > 0 else -k, steps)
            blocks.append(Block("f" if crossing_symmetric else "s", alpha, abs(power)))
    return (1 if blocks_to_exponents(1, blocks, steps) == exponents else -1), blocks
