"""Where the poles of an S-matrix come from.

A pole is a bound state in one of its channels, or comes from the pole of a constituent with the
other particle. The second kind includes simple poles, by the mechanism of Coleman and Thun.
"""

from collections import deque
from collections.abc import Iterable, Sequence

from symff.scattering.amplitudes import Amplitudes, Fusion

Pole = tuple[int, int, int]  # a, b, and the index of the angle


def unexplained_poles(
    amplitudes: Amplitudes, anti: Sequence[int], fusions: Sequence[Fusion]
) -> list[Pole]:
    """Those that no bound state accounts for, directly or through constituents."""
    left = dict(amplitudes.poles)
    half_turn = amplitudes.divisions
    parts: dict[int, set[tuple[int, int]]] = {a: set() for a in amplitudes.species}
    for fusion in fusions:
        parts[fusion.a] |= {(fusion.c, -fusion.rise), (fusion.c, fusion.rise)}
    explained: deque[Pole] = deque()

    def explain(poles: Iterable[Pole]) -> None:
        for a, b, k in poles:
            if left.pop((a, b, k), None):
                explained.append((a, b, k))
                explain([(b, a, k), (anti[a], b, half_turn - k)])

    explain((f.a, f.b, f.angle) for f in fusions)
    while explained and left:
        a, b, k = explained.popleft()
        explain((c, b, k + shift) for c, shift in parts[a])
    return list(left)
