"""Amplitudes written as papers print them: ``-f(5/9) f(1/9)`` or ``s(8)^3 s(6)``."""

import re
from fractions import Fraction

from symff.errors import InputError
from symff.io.numbers import read_formula
from symff.scattering.blocks import MAX_POWER, AmplitudeBlock

_INTEGER = r"[-+]?\s*[0-9]{1,9}"
_ANGLE = rf"{_INTEGER}\s*/\s*[0-9]{{1,9}}|[-+]?\s*[0-9]{{0,9}}\.[0-9]{{1,9}}|{_INTEGER}"
_POWER = rf"(?:\s*(?:\^|\*\*)\s*[({{]?\s*({_INTEGER})\s*[)}}]?)?\s*[*·]?\s*"
_BLOCK = re.compile(rf"([fs])\s*_?\s*[({{\[]\s*({_ANGLE})\s*[)}}\]]{_POWER}")
_NESTED = r"(?:[^(){}\[\]]|\((?:[^()]|\([^()]*\))*\)){1,200}"
_MOVING_BLOCK = re.compile(rf"([fs])\s*_?\s*[({{\[]({_NESTED})[)}}\]]{_POWER}")
MAX_NUMERATOR = 1000  # or denominator, in an angle that holds the parameter


def read_blocks(
    text: str, steps: int | None, parameter: str | None = None
) -> tuple[int, list[AmplitudeBlock]]:
    """The sign and the blocks. A whole number counts steps of π/steps; any other is α itself."""
    rest = text.replace("−", "-").strip().lower()
    sign = -1 if rest.startswith("-") else 1
    rest = (rest[1:] if rest.startswith(("+", "-")) else rest).strip()
    if not rest:
        raise InputError('the amplitude is empty; write "1" for no scattering')
    found: list[AmplitudeBlock] = []
    while rest and (found or rest != "1"):
        match = _BLOCK.match(rest) or (_MOVING_BLOCK.match(rest) if parameter else None)
        if not match:
            raise InputError(f"cannot read {rest[:30]!r}; blocks look like f(2/3), s(5)^2, f(-1/5)")
        kind, angle, power = (re.sub(r"\s", "", part or "1") for part in match.groups())
        if abs(int(power)) > MAX_POWER:
            raise InputError(f"the power in {match[0].strip()} is past the limit of {MAX_POWER}")
        if match.re is _BLOCK:
            found.append(AmplitudeBlock(kind, _alpha(angle, steps), int(power)))
        else:
            alpha, slope = _linear(angle, str(parameter))
            found.append(AmplitudeBlock(kind, alpha, int(power), slope))
        rest = rest[match.end() :]
    return sign, found


def _alpha(angle: str, steps: int | None) -> Fraction:
    """The angle as a fraction of π."""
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


def _linear(angle: str, parameter: str) -> tuple[Fraction, Fraction]:
    """α and the slope, from the angle's values at a few points."""
    name = rf"(?<![a-z]){re.escape(parameter.lower())}(?![a-z0-9])"
    points = [Fraction(n, 1009) for n in (1, 2, 3001, -7001)]
    numbers = [read_formula(re.sub(name, f"({point})", angle)) for point in points]
    if all(number.is_Rational for number in numbers):
        values = [Fraction(number.p, number.q) for number in numbers]
        slope = (values[1] - values[0]) / (points[1] - points[0])
        alpha = values[0] - slope * points[0]
        sizes = (abs(n) for number in (alpha, slope) for n in number.as_integer_ratio())
        if values == [alpha + slope * point for point in points] and max(sizes) <= MAX_NUMERATOR:
            return alpha, slope
    raise InputError(
        f"the angle {angle[:40]} is not a simple fraction plus a simple multiple of {parameter}"
    )
