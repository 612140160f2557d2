"""Tables of diagonal two-particle amplitudes, and the search for their bound states."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from symff.domains.field import Field
from symff.scattering.declared import Declared
from symff.special.constants import Powers, collect
from symff.special.products import SineProduct

# (k, p) for each factor of S = ∏ (−s_α)^p, where k is the index of α and 0 ≤ α < 1.
# The factor with α = 0 is a sign: it is there if S(0) = −1.
Exponents = Powers

_ROWS = fmpz_mpoly_ctx.get(("angle", "spectator"), "lex")


@dataclass(frozen=True)
class Fusion:
    """a at θ + i rise and b at θ − i fall make c at θ. The angles are given by their indices."""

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


def amplitude_of(field: Field, exponents: Exponents) -> SineProduct:
    sines = [(side * k, side * power) for k, power in exponents for side in (1, -1)]
    return SineProduct.of(field, sines, sign=(-1) ** (sum(p for _, p in exponents) % 2))


def exponents_of(amplitude: SineProduct) -> Exponents | None:
    """Invert `amplitude_of`. The result is None unless S(θ) S(−θ) = 1."""
    field = amplitude.field
    if amplitude * amplitude.reflected() != SineProduct(field):
        return None
    powers = tuple((k, n) for k, n in amplitude.sines if 0 < k < field.divisions)
    return powers if amplitude_of(field, powers).sign == amplitude.sign else ((0, 1), *powers)


@dataclass(frozen=True)
class Amplitudes:
    """S_ab for every pair, as given: nothing is known yet about their consistency."""

    labels: tuple[str, ...]
    field: Field
    exponents: tuple[tuple[Exponents, ...], ...]
    declared: Declared = dataclasses.field(default_factory=Declared)
    phases: tuple[int, ...] = ()  # of each fusion's Γ, in quarter turns; none if all are 0

    @property
    def divisions(self) -> int:
        return self.field.divisions

    @property
    def species(self) -> range:
        return range(len(self.labels))

    @cached_property
    def table(self) -> list[list[SineProduct]]:
        distinct = {
            entry: amplitude_of(self.field, entry) for entry in set(sum(self.exponents, ()))
        }
        return [[distinct[entry] for entry in row] for row in self.exponents]

    def name(self, a: int, b: int) -> str:
        return f"S({self.labels[a]}, {self.labels[b]})"

    def has_sign(self, a: int, b: int) -> bool:
        """Whether S_ab(0) = −1."""
        return self.exponents[a][b][:1] == ((0, 1),)

    def blocks(self, a: int, b: int) -> Exponents:
        """The factors of S_ab without its sign: a pole for each p > 0, and a zero for p < 0."""
        return self.exponents[a][b][self.has_sign(a, b) :]

    @cached_property
    def poles(self) -> dict[tuple[int, int, int], int]:
        """The order of the pole (a, b, angle), for both orders of the particles."""
        pairs = product(self.species, repeat=2)
        return {(a, b, k): p for a, b in pairs for k, p in self.blocks(a, b) if p > 0}

    def over(self, field: Field) -> "Amplitudes":
        """Return the same amplitudes over a larger field."""

        def moved(entry: Exponents) -> Exponents:
            return collect((field.index_from(self.field, k), p) for k, p in entry)

        exponents = tuple(tuple(map(moved, row)) for row in self.exponents)
        return dataclasses.replace(self, field=field, exponents=exponents)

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
        """(a, b, angle) with a ≤ b for each pole of odd order."""
        return ((a, b, k) for (a, b, k), order in self.poles.items() if a <= b and order % 2)

    @cached_property
    def _rows(self) -> list[fmpz_mpoly]:
        """For each a, Σ (the power of ⟨k⟩ in S_ad) x^k y^d. A shift is then a product."""
        return [
            _ROWS.from_dict({(k, d): n for d, entry in enumerate(row) for k, n in entry.sines})
            for row in self.table
        ]

    @cached_property
    def _at_infinity(self) -> list[list[int]]:
        """[a][d]: the phase of S_ad(∞), as an index. With the poles and zeros, it fixes S."""
        half_turn = self.divisions
        return [[sum((k - half_turn) * p for k, p in e) for e in row] for row in self.exponents]

    @cached_property
    def _by_entry(self) -> dict[tuple[int, Powers, int], list[int]]:
        """The particles c that have a given S_cd, by d, its sines and its phase at infinity."""
        owners = defaultdict(list)
        for c, d in product(self.species, repeat=2):
            owners[
                d, self.table[c][d].sines, self._at_infinity[c][d] % (2 * self.divisions)
            ].append(c)
        return dict(owners)

    def _fused_sines(self, a: int, b: int, angle: int, d: int) -> Powers:
        """The sines of S_ad(θ) S_bd(θ − i angle)."""
        moved = (((k - angle) % (2 * self.divisions), n) for k, n in self.table[b][d].sines)
        return collect([*self.table[a][d].sines, *moved])

    def candidates(self, a: int, b: int, angle: int, d: int) -> Iterator[Fusion]:
        """The fusions at this pole that satisfy the bootstrap equation with the spectator d.

        An amplitude has a zero opposite each pole, which leaves few shifts to try.
        """
        period = 2 * self.divisions
        sines = self._fused_sines(a, b, angle, d)
        phase = (self._at_infinity[a][d] + self._at_infinity[b][d]) % period
        doubled = (-(sines[0][0] + k) % period for k, n in sines if n == -sines[0][1])
        for rise in sorted({twice // 2 for twice in doubled if 0 < twice < 2 * angle}):
            shifted = tuple(sorted(((k + rise) % period, n) for k, n in sines))
            for c in self._by_entry.get((d, shifted, phase), ()):
                if self.declared.conserves((a, b), (c,)):
                    yield Fusion(a, b, c, rise, angle - rise)

    def failing_spectators(self, fusion: Fusion) -> list[int]:
        """The particles d for which the bootstrap equation of a fusion fails."""
        a, b, c = fusion.a, fusion.b, fusion.c
        period, x, rows = 2 * self.divisions, _ROWS.gen(0), self._rows
        excess = rows[a] * x**fusion.rise + rows[b] * x ** (period - fusion.fall) - rows[c]
        failing = {int(d) for _, d in (excess % (x**period - 1)).monoms()}
        phases = zip(*(self._at_infinity[leg] for leg in (a, b, c)), strict=True)
        return [d for d, (p, q, r) in enumerate(phases) if d in failing or (p + q - r) % period]

    def bound_states(self, a: int, b: int, angle: int) -> Iterator[Fusion]:
        """The fusions at this pole that satisfy the bootstrap with every spectator."""
        telling = next((d for d in self.species if self._fused_sines(a, b, angle, d)), 0)
        return (f for f in self.candidates(a, b, angle, telling) if not self.failing_spectators(f))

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
