"""Tests the axioms on a function that is known only through its values.

Values in double precision are enough: a Laurent coefficient is the mean over a small circle.
"""

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, singledispatch
from itertools import combinations, permutations
from math import exp, inf, pi
from operator import mul

from symff.axioms.ansatz import Ansatz, ansatz_of
from symff.axioms.pairs import pair_functions_of, pole_orders
from symff.axioms.relation import Relation
from symff.axioms.sector import Sector
from symff.axioms.states import distinct_orders, tally, without
from symff.evaluation.precision import to_complex
from symff.operators.space import sector_of
from symff.scattering.amplitudes import Fusion
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.special.kay import constant_value

Function = Callable[
    [tuple[int, ...], Sequence[complex]], complex | None
]  # None for a missing state
Expected = Callable[[Sequence[complex]], complex | None]  # the right side of a residue

# Two sets of simple rapidities, far enough apart to keep clear of every other pole.
POINTS = ((0.3, -0.4, 1.1, -1.3, 0.7, 1.8, -0.8, 2.3), (-0.2, 0.9, -1.0, 0.4, 1.6, -1.5, 2.1, -0.6))
BOOST = 0.25
NODES = 4
RADIUS = 1 / 300  # of the distance to the next pole; the error is its power NODES


@dataclass(frozen=True)
class Comparison:
    """The two sides of one equation at one point. They count as zero below `scale`."""

    left: complex
    right: complex
    rapidities: tuple[complex, ...]
    scale: float = 0.0

    def holds(self, tolerance: float) -> bool:
        size = max(abs(self.left), abs(self.right), self.scale)
        return (
            cmath.isfinite(self.left - self.right)
            and abs(self.left - self.right) <= tolerance * size
        )

    @property
    def ratio(self) -> complex | None:
        return self.left / self.right if self.right else None


@dataclass(frozen=True)
class AxiomTest:
    """One equation. `at(point)` compares its sides, or gives None if a state is missing."""

    kind: str
    description: str
    particles: tuple[int, ...]
    target: State | None
    at: Callable[[Sequence[float]], Comparison | None]


Exchanges = Mapping[tuple[int, int], complex]


@singledispatch
def exchanged(smatrix: SMatrix, a: int, b: int, theta: complex) -> Exchanges:
    """Return the amplitudes S of F_ab(θ₁, θ₂) = Σ S F_cd(θ₂, θ₁), by the pair (c, d)."""

    def sine(k: int, power: int) -> complex:
        return (-2j * cmath.sinh((theta + 1j * pi * smatrix.field.angle(k)) / 2)) ** power

    return {(b, a): smatrix.amplitudes.table[a][b].sines_value(complex(1), sine)}


class AxiomTests:
    """The equations of one sector, for one function."""

    def __init__(self, smatrix: SMatrix, sector: Sector, function: Function) -> None:
        self.smatrix = smatrix
        self.sector = sector
        self._given = function
        smatrix.field.require_numbers()
        self._orders = pole_orders(smatrix)

    def _angle(self, index: int) -> complex:
        """Return i times an angle."""
        return 1j * pi * float(self.smatrix.field.angle(index))

    def _clearance(self, a: int, b: int, steps: int) -> float:
        """Return the distance from a pole of a pair to the nearest other singular angle."""
        product, angle = self.smatrix.amplitudes.table[a][b], self.smatrix.field.angle
        gaps = (angle(steps + k) % 2 for k in (0, self.smatrix.divisions, *product.indices))
        return pi * float(min(min(gap, 2 - gap) for gap in gaps if gap))

    def _moved(
        self, particles: tuple[int, ...], thetas: Sequence[complex], places: range
    ) -> dict[tuple[int, ...], complex]:
        """Return the states and amplitudes from moving one particle past the next few."""
        found = {particles: complex(1)}
        for k in places:
            earlier, found = found, defaultdict(complex)
            for state, factor in earlier.items():
                gap = thetas[places[0]] - thetas[k + 1]
                for pair, amplitude in exchanged(self.smatrix, state[k], state[k + 1], gap).items():
                    found[*state[:k], *pair, *state[k + 2 :]] += factor * amplitude
        return found

    def value(self, particles: Sequence[int], thetas: Sequence[complex]) -> complex | None:
        """An order that the function lacks follows from one that it has, if no pair reflects."""
        seen = set()
        for order in permutations(range(len(particles))):
            arranged = tuple(particles[k] for k in order)
            swaps = [(i, j) for j, i in combinations(order, 2) if i < j]
            if arranged in seen or any(
                self.smatrix.reflects(particles[i], particles[j]) for i, j in swaps
            ):
                continue
            seen.add(arranged)
            if (value := self._given(arranged, [thetas[k] for k in order])) is not None:
                for i, j in swaps:
                    gap = thetas[i] - thetas[j]
                    value *= sum(exchanged(self.smatrix, particles[i], particles[j], gap).values())
                return value
        return None

    def of_state(self, state: State) -> Iterator[AxiomTest]:
        """Every equation that has this state on its left side."""
        if state:
            yield AxiomTest(
                "Lorentz covariance", "Lorentz covariance", state, None, partial(self.boost, state)
            )
        for a in tally(state)[0]:
            particles = (a, *without(state, a))
            name = f"cyclicity of particle {self.smatrix.labels[a]}"
            yield AxiomTest("cyclicity", name, particles, None, partial(self.cyclicity, particles))
        solitons = tuple(a for a in state if self.smatrix.reflects(a, a))  # they come first
        for order in (own + state[len(solitons) :] for own in distinct_orders(solitons)):
            for k in range(len(state) - 1):
                name = f"exchange of the places {k + 1} and {k + 2}"
                yield AxiomTest("exchange", name, order, None, partial(self.exchange, order, k))
            yield from self._residues(order) if len(solitons) > 1 else ()
        for a in tally(state)[0]:
            for b in tally(without(state, a))[0]:
                if not self.smatrix.reflects(a, b):
                    yield from self._residues((a, b, *without(without(state, a), b)))

    def boost(self, state: State, point: Sequence[float]) -> Comparison | None:
        thetas = tuple(point[: len(state)])
        moved = self.value(state, [t + BOOST for t in thetas])
        still = self.value(state, thetas)
        return _compared(moved, still, exp(self.sector.spin * BOOST), thetas)

    def cyclicity(self, particles: tuple[int, ...], point: Sequence[float]) -> Comparison | None:
        first, *rest = thetas = tuple(point[: len(particles)])
        turned = self.value(particles, [first + 2j * pi * self.sector.copies, *rest])
        cycled = self.value([*particles[1:], particles[0]], [*rest, first])
        return _compared(turned, cycled, self._phase(particles[0]), thetas)

    def exchange(self, state: State, k: int, point: Sequence[float]) -> Comparison | None:
        thetas = tuple(point[: len(state)])
        swapped = [*thetas[:k], thetas[k + 1], thetas[k], *thetas[k + 2 :]]
        outcomes = self._moved(state, thetas, range(k, k + 1))
        right = _combination(outcomes, lambda particles: self._given(particles, swapped))
        return _compared(self._given(state, thetas), right, 1, thetas)

    def _phase(self, a: int) -> complex:
        return cmath.exp(2j * pi * self.sector.locality[a])

    def _residues(self, particles: tuple[int, ...]) -> Iterator[AxiomTest]:
        """Yield a test for each pole of the first two particles."""
        smatrix = self.smatrix
        a, b = particles[:2]
        rest = particles[2:]

        def test(kind: str, steps: int, made: Sequence[int], right: Expected) -> AxiomTest:
            angle = smatrix.field.angle_text(steps)
            name = f"{kind} equation of the pair {smatrix.describe((a, b))} at θ = {angle}"
            target = tuple(sorted([*made, *rest]))
            if kind == "kinematic":
                target = without(without(tuple(sorted(particles)), a), smatrix.antiparticles[a])
            return AxiomTest(
                kind, name, particles, target, partial(self._residue, particles, steps, right)
            )

        if smatrix.antiparticles[a] == b or (
            smatrix.reflects(a, b) and smatrix.antiparticles[a] in rest
        ):
            yield test("kinematic", smatrix.divisions, [], partial(self._kinematic, particles))
        covered = set()
        for fusion in smatrix.fusions_of(a, b):
            covered.add(fusion.angle)
            yield test("bound state", fusion.angle, [fusion.c], partial(self._bound, fusion, rest))
        if not smatrix.is_partial and pair_functions_of(smatrix).poles(a, b).keys() - covered:
            sector = sector_of(
                smatrix, (), Sector.local(smatrix).locality, replicas=self.sector.replicas
            )
            local = ansatz_of(smatrix, sector)
            relations = local.higher_poles(a, b)
            for relation in sorted(relations, key=lambda r: smatrix.threshold(r.target((a, b)))):
                made = relation.target((a, b))
                is_lighter = smatrix.threshold(made) < smatrix.threshold((a, b))
                if relation.angle > 0 and relation.angle not in covered and is_lighter:
                    covered.add(relation.angle)
                    right = partial(self._higher, local, relation, rest)
                    yield test("higher pole", relation.angle, made, right)

    def _laurent(
        self, particles: Sequence[int], thetas: Sequence[complex], steps: int, order: int
    ) -> tuple[complex, complex, float] | None:
        """In θ_1 = thetas[0] + iε: the coefficients of ε^−order and of ε^−(order + 1), the second
        over the radius, and the size of the function times ε^order on the circle."""
        leading = beyond = complex(0)
        size = 0.0
        radius = RADIUS * min(self._clearance(particles[0], particles[1], steps), 0.1)
        for k in range(NODES):
            turn = cmath.exp(2j * pi * (k + 0.5) / NODES)
            value = self.value(particles, [thetas[0] + 1j * radius * turn, *thetas[1:]])
            if value is None:
                return None
            value *= (radius * turn) ** order / NODES
            leading += value
            beyond += value * turn
            size += abs(value)
        return leading, beyond, size

    def _residue(
        self, particles: tuple[int, ...], steps: int, right: Expected, point: Sequence[float]
    ) -> Comparison | None:
        """The leading coefficient at θ_1 − θ_2 = iπ steps/N, against what `right` expects."""
        thetas = (point[1] + self._angle(steps), *point[1 : len(particles)])
        is_simple = steps == self.smatrix.divisions or self.smatrix.reflects(
            particles[0], particles[1]
        )
        order = 1 if is_simple else self._orders.get((particles[0], particles[1], steps), 0)
        found = self._laurent(particles, thetas, steps, order)
        expected = None if found is None else right(thetas)
        if found is None or expected is None:
            return None
        leading, beyond, size = found
        if abs(beyond) > size / 2:  # the pole is of a higher order than it may be
            leading = complex(inf)
        return Comparison(leading, expected, thetas, 0 if expected else size / RADIUS)

    def _kinematic(self, particles: tuple[int, ...], thetas: Sequence[complex]) -> complex | None:
        """The second particle meets the first directly, or after passing all the others."""
        first, anti = particles[0], self.smatrix.antiparticles[particles[0]]
        weights = defaultdict(complex, {particles[2:]: complex(particles[1] == anti)})
        if not self.sector.is_twist:
            passed = self._moved(particles, thetas, range(1, len(particles) - 1))
            for state, amplitude in passed.items():
                weights[state[1:-1]] -= self._phase(first) * amplitude * (state[-1] == anti)
        kept = {
            state: w for state, w in weights.items() if abs(w) > 1e-12
        }  # else zero, but rounded
        return _combination(kept, lambda rest: self.value(rest, thetas[2:]))

    def _bound(
        self, fusion: Fusion, rest: tuple[int, ...], thetas: Sequence[complex]
    ) -> complex | None:
        fused = self.value([fusion.c, *rest], [thetas[1] + self._angle(fusion.fall), *thetas[2:]])
        coupling = to_complex(constant_value(self.smatrix.coupling(fusion), 53))
        return None if fused is None else coupling * fused

    def _higher(
        self, ansatz: Ansatz, relation: Relation, rest: tuple[int, ...], thetas: Sequence[complex]
    ) -> complex | None:
        """The leading coefficients of the two pairs have the ratio that the relation gives."""
        factor = Constant(relation.coefficient)
        orders = []
        for (first, second), sign in ((relation.left, 1), (relation.right, -1)):
            pair = first.species, second.species
            there = ansatz.pairs[pair].shifted(first.shift - second.shift)
            scale = Fraction(self.sector.copies) ** -there.order
            factor *= (ansatz.factors.of_state(pair) * there.leading() * scale) ** sign
            orders.append(-there.order)
        made, shifts = zip(*relation.right, strict=True)
        moved = [thetas[1] + self._angle(shift) for shift in shifts]
        found = self._laurent(
            [*made, *rest], [*moved, *thetas[2:]], shifts[0] - shifts[1], orders[1]
        )
        if found is None:
            return None
        is_zero = abs(found[0]) < RADIUS ** (NODES - 1) * found[2]  # within the circle's error
        return 0 if is_zero else to_complex(constant_value(factor, 53)) * found[0]


def _combination(
    weights: Mapping[tuple[int, ...], complex], value: Callable[[tuple[int, ...]], complex | None]
) -> complex | None:
    values = [value(particles) for particles in weights]
    return None if None in values else sum(map(mul, weights.values(), values), 0j)


def _compared(
    left: complex | None, right: complex | None, factor: complex, thetas: tuple[float, ...]
) -> Comparison | None:
    return None if left is None or right is None else Comparison(left, factor * right, thetas)
