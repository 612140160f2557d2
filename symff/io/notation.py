"""Amplitudes written as papers print them: ``-f(5/9) f(1/9)`` or ``s(8)^3 s(6)``."""

import re
from fractions import Fraction

from symff.errors import InputError
from symff.scattering.blocks import MAX_POWER, AmplitudeBlock

_INTEGER = r"[-+]?\s*[0-9]{1,9}"
_ANGLE = rf"{_INTEGER}\s*/\s*[0-9]{{1,9}}|[-+]?\s*[0-9]{{0,9}}\.[0-9]{{1,9}}|{_INTEGER}"
_BLOCK = re.compile(
    rf"([fs])\s*_?\s*[({{\[]\s*({_ANGLE})\s*[)}}\]]"
    rf"(?:\s*(?:\^|\*\*)\s*[({{]?\s*({_INTEGER})\s*[)}}]?)?\s*[*·]?\s*"
)


def read_blocks(text: str, steps: int | None) -> tuple[int, list[AmplitudeBlock]]:
    """The sign and the blocks. A whole number counts steps of π/steps; any other is α itself."""
    rest = text.replace("−", "-").strip().lower()
    sign = -1 if rest.startswith("-") else 1
    rest = (rest[1:] if rest.startswith(("+", "-")) else rest).strip()
    if not rest:
        raise InputError('the amplitude is empty; write "1" for no scattering')
    found: list[AmplitudeBlock] = []
    while rest and (found or rest != "1"):
        match = _BLOCK.match(rest)
        if not match:
            raise InputError(f"cannot read {rest[:30]!r}; blocks look like f(2/3), s(5)^2, f(-1/5)")
        kind, angle, power = (re.sub(r"\s", "", part or "1") for part in match.groups())
        if abs(int(power)) > MAX_POWER:
            raise InputError(f"the power in {match[0].strip()} is past the limit of {MAX_POWER}")
        found.append(AmplitudeBlock(kind, _alpha(angle, steps), int(power)))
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
