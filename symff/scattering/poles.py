"""Where the poles of an S-matrix come from, and which of them a form factor has.

A pole is a bound state in one of its channels, or comes from the pole of a constituent with the
other particle. The second kind includes simple poles, by the mechanism of Coleman and Thun.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

from symff.scattering.amplitudes import Amplitudes, Fusion
from symff.special.products import SineProduct, h_blocks

Place = tuple[int, int, int]  # a, b, and the angle in steps


def poles_of(amplitudes: Amplitudes) -> dict[Place, int]:
    """The order of each, for both orders of the particles."""
    return {
        (a, b, k): power
        for a, b in product(amplitudes.species, repeat=2)
        for k, power in enumerate(amplitudes.exponents[a][b])
        if k and power > 0
    }


def unexplained_poles(
    amplitudes: Amplitudes, anti: Sequence[int], fusions: Sequence[Fusion]
) -> list[Place]:
    """Those that no bound state accounts for, directly or through constituents."""
    left = poles_of(amplitudes)
    half_turn = amplitudes.divisions
    parts: dict[int, set[tuple[int, int]]] = {a: set() for a in amplitudes.species}
    for fusion in fusions:
        parts[fusion.a] |= {(fusion.c, -fusion.rise), (fusion.c, fusion.rise)}
    waiting = [(f.a, f.b, f.angle) for f in fusions]
    while waiting and left:
        a, b, k = place = waiting.pop()
        if left.pop(place, None):
            waiting += [(b, a, k), (anti[a], b, half_turn - k)]
            waiting += left.keys() & {(c, b, k + shift) for c, shift in parts[a]}
    return list(left)


def form_factor_poles(
    amplitudes: Amplitudes, anti: Sequence[int], fusions: Sequence[Fusion]
) -> dict[Place, int]:
    """Half the order of each pole of S: rounded down if its only bound state is in the crossed
    channel, else up. Then less any that would stay as a pole in a bound-state equation."""
    poles = poles_of(amplitudes)
    direct = {(f.a, f.b, f.angle) for f in fusions}
    crossed = {(anti[a], b, amplitudes.divisions - k) for a, b, k in direct} - direct
    orders = {place: (power + (place not in crossed)) // 2 for place, power in poles.items()}
    if any(power % 2 and place not in direct | crossed for place, power in poles.items()):
        while place := _excess_pole(amplitudes, anti, fusions, orders):
            a, b, k = place
            for image in {(a, b, k), (b, a, k), (anti[a], anti[b], k), (anti[b], anti[a], k)}:
                orders[image] -= 1
    return orders


def _excess_pole(
    amplitudes: Amplitudes, anti: Sequence[int], fusions: Sequence[Fusion], orders: dict[Place, int]
) -> Place | None:
    """A pole of R_cd that is left in R_cd/(R_ad R_bd), for some fusion a b → c."""
    half_turn = amplitudes.divisions

    @cache
    def pair(a: int, b: int) -> SineProduct:
        poles = [
            (side * k, -orders.get((a, b, k), 0)) for k in range(half_turn) for side in (1, -1)
        ]
        if anti[a] == b:
            poles.append((half_turn, -1))
        return minimal_product(amplitudes, a, b) * SineProduct.of(half_turn, poles)

    for f, d in product(fusions, amplitudes.species):
        dressing = pair(f.c, d) / (pair(f.a, d).shifted(f.rise) * pair(f.b, d).shifted(-f.fall))
        for k, power in dressing.sines:
            place = f.c, d, min(k, 2 * half_turn - k)
            if power < 0 and orders.get(place):
                return place
    return None


def minimal_product(amplitudes: Amplitudes, a: int, b: int, replicas: int = 1) -> SineProduct:
    """∏_α h_α^{p_α} up to a constant; with n replicas each block gives ∏_{j<n} h_{(α+2j)/n}(θ/n).

    S(0) = −1 forces the zero of h_0 on like particles alone. For unlike ones it is left out.
    """
    divisions = amplitudes.divisions * replicas
    exponents = amplitudes.exponents[a][b]
    copies = range(0, 2 * divisions, 2 * amplitudes.divisions)
    blocks = [(k + start, power) for k, power in enumerate(exponents) if power for start in copies]
    whole = h_blocks(divisions, blocks)
    return whole if a == b else whole / SineProduct.of(divisions, [(0, exponents[0])])
