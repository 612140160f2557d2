"""Tables of diagonal two-particle amplitudes, and the search for their bound states."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from symff.scattering.declared import Declared
from symff.special.products import SineProduct, s_block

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
    product = SineProduct(divisions, -1 if sum(exponents) % 2 else 1)
    for k, power in enumerate(exponents):
        if power:
            product *= s_block(divisions, k) ** power
    return product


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

    def crossed(self, a: int, b: int) -> SineProduct:
        """S_ab(iπ − θ), which crossing equates with S_āb(θ)."""
        return self.table[a][b].shifted(self.divisions).reflected()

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
    def _by_entry(self) -> dict[tuple[int, SineProduct], list[int]]:
        owners = defaultdict(list)
        for c in self.species:
            for d in self.species:
                owners[d, self.table[c][d]].append(c)
        return dict(owners)

    def candidates(self, a: int, b: int, angle: int, d: int) -> Iterator[Fusion]:
        """The fusions at this pole that satisfy the bootstrap equation with the spectator d."""
        for rise in range(1, angle):
            fused = self.fused(Fusion(a, b, 0, rise, angle - rise), d)
            for c in self._by_entry.get((d, fused), ()):
                if self.declared.conserves((a, b), (c,)):
                    yield Fusion(a, b, c, rise, angle - rise)

    def failing_spectators(self, fusion: Fusion) -> Iterator[int]:
        return (d for d in self.species if self.fused(fusion, d) != self.table[fusion.c][d])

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
