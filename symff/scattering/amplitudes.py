"""Tables of diagonal two-particle amplitudes, and the search for their bound states."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from symff.scattering.declared import Declared
from symff.special.products import SineProduct

Exponents = tuple[int, ...]  # p_0 … p_{N−1} of S = ∏ (−s_{k/N})^{p_k}; p_0 = 1 if S(0) = −1


@dataclass(frozen=True)
class Fusion:
    """a at θ + iπ rise/N and b at θ − iπ fall/N make c at θ."""

    a: int
    b: int
    c: int
    rise: int
    fall: int

    @property
    def angle(self) -> int:
        return self.rise + self.fall

    def mirrored(self) -> "Fusion":
        return Fusion(self.b, self.a, self.c, self.fall, self.rise)


def amplitude_of(exponents: Exponents) -> SineProduct:
    divisions = len(exponents)
    sines = [
        (side * k, side * power) for k, power in enumerate(exponents) if power for side in (1, -1)
    ]
    return SineProduct.of(divisions, sines, sign=-1 if sum(exponents) % 2 else 1)


def exponents_of(amplitude: SineProduct) -> Exponents | None:
    """The inverse of `amplitude_of`; None unless S(θ) S(−θ) = 1."""
    if amplitude * amplitude.reflected() != SineProduct(amplitude.divisions):
        return None
    sines = dict(amplitude.sines)
    powers = [sines.get(k, 0) for k in range(1, amplitude.divisions)]
    return (int(amplitude_of((0, *powers)).sign != amplitude.sign), *powers)


@dataclass(frozen=True)
class Amplitudes:
    """S_ab for every pair, as given: nothing is known yet about their consistency."""

    labels: tuple[str, ...]
    exponents: tuple[tuple[Exponents, ...], ...]
    declared: Declared = field(default_factory=Declared)
    phases: tuple[int, ...] = ()  # of each fusion's Γ, in quarter turns; none if all are 0

    @property
    def divisions(self) -> int:
        return len(self.exponents[0][0])

    @property
    def species(self) -> range:
        return range(len(self.labels))

    @cached_property
    def table(self) -> list[list[SineProduct]]:
        return [[amplitude_of(entry) for entry in row] for row in self.exponents]

    def name(self, a: int, b: int) -> str:
        return f"S({self.labels[a]}, {self.labels[b]})"

    @cached_property
    def _crossed(self) -> list[list[SineProduct]]:
        distinct = {amplitude for row in self.table for amplitude in row}
        images = {s: s.shifted(self.divisions).reflected() for s in distinct}
        return [[images[amplitude] for amplitude in row] for row in self.table]

    def crossed(self, a: int, b: int) -> SineProduct:
        """S_ab(iπ − θ), which crossing equates with S_āb(θ)."""
        return self._crossed[a][b]

    def fused(self, fusion: Fusion, d: int) -> SineProduct:
        """S_ad(θ + i rise) S_bd(θ − i fall), which the bootstrap equates with S_cd(θ)."""
        rising, falling = self.table[fusion.a][d], self.table[fusion.b][d]
        return rising.shifted(fusion.rise) * falling.shifted(-fusion.fall)

    def odd_poles(self) -> Iterator[tuple[int, int, int]]:
        """(a, b, k) with a ≤ b for each pole of odd order at iπk/N."""
        for a in self.species:
            for b in self.species[a:]:
                for k, power in enumerate(self.exponents[a][b]):
                    if k and power > 0 and power % 2:
                        yield a, b, k

    @cached_property
    def _sines(self) -> NDArray[np.int64]:
        """[a, d, k]: the power of ⟨k⟩ in S_ad, over two periods, so that a shift is a slice."""
        powers = np.array(self.exponents, dtype=np.int64)
        powers[..., 0] = 0
        period = np.concatenate(
            [powers, np.zeros_like(powers[..., :1]), -powers[..., :0:-1]], axis=2
        )
        return np.concatenate([period, period], axis=2)

    @cached_property
    def _at_infinity(self) -> NDArray[np.int64]:
        """[a, d]: the phase of S_ad(∞), in steps. With the poles and zeros, it fixes S."""
        steps = np.arange(self.divisions) - self.divisions
        phases: NDArray[np.int64] = np.array(self.exponents, dtype=np.int64) @ steps
        return phases

    def _fused_sines(
        self, a: int, b: int, rise: int, fall: int, d: int | slice
    ) -> NDArray[np.int64]:
        period = 2 * self.divisions
        return (
            self._sines[a, d, period - rise : 2 * period - rise]
            + self._sines[b, d, fall : period + fall]
        )

    @cached_property
    def _by_entry(self) -> dict[tuple[int, bytes, int], list[int]]:
        """The particles c that have a given S_cd, by d, its sines and its phase at infinity."""
        owners = defaultdict(list)
        period = 2 * self.divisions
        for c, d in product(self.species, repeat=2):
            sines = self._sines[c, d, :period].tobytes()
            owners[d, sines, self._at_infinity[c, d] % period].append(c)
        return dict(owners)

    def candidates(self, a: int, b: int, angle: int, d: int) -> Iterator[Fusion]:
        """The fusions at this pole that satisfy the bootstrap equation with the spectator d."""
        phase = (self._at_infinity[a, d] + self._at_infinity[b, d]) % (2 * self.divisions)
        for rise in range(1, angle):
            sines = self._fused_sines(a, b, rise, angle - rise, d)
            for c in self._by_entry.get((d, sines.tobytes(), phase), ()):
                if self.declared.conserves((a, b), (c,)):
                    yield Fusion(a, b, c, rise, angle - rise)

    def failing_spectators(self, fusion: Fusion) -> Iterator[int]:
        a, b, c = fusion.a, fusion.b, fusion.c
        period = 2 * self.divisions
        fused = self._fused_sines(a, b, fusion.rise, fusion.fall, slice(None))
        differs = fused != self._sines[c, :, :period]
        turned = (self._at_infinity[a] + self._at_infinity[b] - self._at_infinity[c]) % period
        return iter(np.flatnonzero(differs.any(axis=1) | (turned != 0)).tolist())

    def bound_states(self, a: int, b: int, angle: int) -> Iterator[Fusion]:
        """The fusions at this pole that satisfy the bootstrap with every spectator."""
        candidates = self.candidates(a, b, angle, 0)
        return (f for f in candidates if next(self.failing_spectators(f), None) is None)

    def nearest_antiparticle(self, a: int) -> int:
        """The particle whose amplitudes agree most often with the crossed ones of a."""
        crossed = [self.crossed(a, b) for b in self.species]
        return max(
            self.species,
            key=lambda c: (
                self.declared.may_be_conjugate(a, c),
                sum(self.table[c][b] == crossed[b] for b in self.species),
                c == a,
            ),
        )
