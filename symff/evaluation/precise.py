"""The value of a form factor at one point, to any precision."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Literal

from flint import acb, arb

from symff.domains.balls import GUARD_BITS, refine, working_precision
from symff.domains.cyclotomic import Cyclotomic
from symff.errors import LimitError, PoleError
from symff.evaluation.products import kays_at, sines_at
from symff.evaluation.rapidity import Rapidity
from symff.scattering.smatrix import State
from symff.solvers.interpolation import interpolate, split_particles
from symff.solvers.solver import Solver
from symff.special.angles import angle_text
from symff.special.constants import Constant
from symff.special.kay import constant_ball

Route = Literal["polynomial", "interpolation"]
POLYNOMIAL_UNKNOWNS = 500  # in all the states to solve; up to here that beats interpolating
POLYNOMIAL_TERMS = 10_000  # up to here, so does evaluating a known one
MAX_INTERPOLATED_SPREAD = 1000


def choose_route(solver: Solver, state: State) -> Route:
    if solver.is_known(state):
        cheap = len(solver.known[state]) <= POLYNOMIAL_TERMS
    else:
        unknowns = solver.operator.unknowns
        cheap = len(state) <= 2 or (
            unknowns(state) <= POLYNOMIAL_UNKNOWNS
            and solver.routes.is_direct(state)
            and sum(map(unknowns, solver.schedule([state]))) <= POLYNOMIAL_UNKNOWNS
        )
    return "polynomial" if cheap or not solver.prepare_interpolation(state) else "interpolation"


def form_factor_value(
    solver: Solver,
    factor: Constant,
    particles: Sequence[int],
    rapidities: Sequence[Rapidity],
    bits: int,
    route: Route | None = None,
) -> acb:
    """`factor` times the solver's operator. The particles may come in any order."""
    state = tuple(sorted(particles))
    route = route or choose_route(solver, state)
    if route == "interpolation":
        solver.prepare_interpolation(state)
    elif not len(solver.polynomial(state)):
        return acb(0)
    point = _Point(solver, particles, rapidities, route)
    if snapped := point.snapped_to_poles():
        _Point(solver, particles, snapped, route).algebraic_part(32)  # raises at a true pole
    algebraic = point.algebraic_part(bits + 2)
    constant = factor * solver.operator.prefactor(state)

    def transcendental() -> acb:
        value = constant_ball(constant)
        for _, _, _, function, rest in point.pairs:
            value *= kays_at(function, rest.ball())
        return value

    regular = refine(transcendental, bits + 2, point.closeness)
    with working_precision(bits + 2 * GUARD_BITS):
        return regular * algebraic


class _Point:
    """Each pair function is shifted so that any pole or zero near the point is one of its sines."""

    def __init__(
        self, solver: Solver, particles: Sequence[int], rapidities: Sequence[Rapidity], route: Route
    ) -> None:
        self.solver, self.particles, self.route = solver, particles, route
        self.rapidities, self.state = rapidities, tuple(sorted(particles))
        self.pairs = []
        functions = solver.operator.ansatz.pairs.functions
        for i, j in combinations(range(len(particles)), 2):
            shift, rest = (rapidities[i] - rapidities[j]).reduced(solver.smatrix.divisions)
            function = functions[particles[i]][particles[j]].shifted(shift)
            self.pairs.append((i, j, shift, function, rest))
        self.closeness = max((rest.smallness() for *_, rest in self.pairs), default=0)
        spread = int(max((abs(rest.real) for *_, rest in self.pairs), default=0))
        self.loss = self.closeness
        if route == "interpolation":
            if spread > MAX_INTERPOLATED_SPREAD:
                raise LimitError(
                    f"the rapidities of so long a state may differ by {MAX_INTERPOLATED_SPREAD:,} "
                    "at most"
                )
            self.loss += (20 + 2 * spread) * len(particles)

    def snapped_to_poles(self) -> list[Rapidity] | None:
        """The exact point that rounded inputs such as mp.pi stand for, if it is singular."""
        rapidities, moved = list(self.rapidities), False
        groups = list(range(len(rapidities)))
        for i, j, shift, function, rest in self.pairs:
            if function.order < 0 and rest.is_rounded_zero() and groups[i] != groups[j]:
                gap = rapidities[j] - rapidities[i]
                gap = replace(gap, turns=gap.turns + Fraction(shift, function.divisions))
                rapidities = [
                    r - gap if group == groups[j] else r
                    for r, group in zip(rapidities, groups, strict=True)
                ]
                groups = [groups[i] if group == groups[j] else group for group in groups]
                moved |= bool(gap)
        return rapidities if moved else None

    def algebraic_part(self, bits: int) -> acb:
        """The sines of the pair functions times Q."""
        orders = [function.order for *_, function, rest in self.pairs if not rest]
        if min(orders, default=0) >= 0:
            if any(orders):
                return acb(0)
            with working_precision(bits + self.loss + 64):
                first = self._nudged(arb(0), 0)
            if first.rel_accuracy_bits() >= bits + GUARD_BITS:
                return first
            if first.is_finite():
                return refine(lambda: self._nudged(arb(0), 0), bits, 2 * self.loss + 64)
        return self._limit(bits)

    def _limit(self, bits: int) -> acb:
        """Approach a singular point from two directions, the second much closer."""
        depth, trend = bits + self.loss + 32, 0
        for _ in range(3):
            far, near = self._approach(depth, 1, bits), self._approach(depth + 64, 2, bits)
            with working_precision(bits + 64):
                gap, size = abs(far - near).upper(), abs(near).mid()
                if gap <= size * arb(2) ** -(bits + 4):
                    return near + acb(arb(0, gap), arb(0, gap))
                previous = trend
                trend = int(size > abs(far) * 2**32) - int(size * 2**32 < abs(far))
            if trend > 0:
                break
            if trend < 0 and previous < 0:
                return acb(0)
            depth *= 2
        raise PoleError(self._describe_poles(is_pole=trend > 0))

    def _approach(self, depth: int, direction: int, bits: int) -> acb:
        return refine(lambda: self._nudged(arb(2) ** -depth, direction), bits, 2 * depth)

    def _nudged(self, size: arb, direction: int) -> acb:
        nudges = _nudges(size, direction, len(self.particles))
        value = acb(1)
        for i, j, _, function, rest in self.pairs:
            value *= sines_at(function, rest.ball() + (nudges[i] - nudges[j]))
        order = sorted(range(len(self.particles)), key=self.particles.__getitem__)
        zs = [
            (((self.rapidities[k] - self.rapidities[0]).ball() + nudges[k]) / 2).exp()
            for k in order
        ]
        solver, embed = self.solver, Cyclotomic.ball
        if self.route == "polynomial":
            return acb(value * solver.known[self.state].evaluator(embed)(zs))
        state, zs, ratio = split_particles(solver.routes, self.state, embed, zs)
        if state != self.state:  # the constituents of one particle are singular together
            inner = _nudges(size * abs(ratio).mid().min(1), direction + 2, len(state))
            zs = [z * (1 + nudge) for z, nudge in zip(zs, inner, strict=True)]
        return acb(value * interpolate(solver.routes, solver.known, state, embed, zs) / ratio)

    def _describe_poles(self, *, is_pole: bool) -> str:
        smatrix, poles = self.solver.smatrix, []
        for i, j, shift, function, rest in self.pairs:
            if function.order < 0 and not rest:
                a, b = self.particles[i], self.particles[j]
                angle = min(shift, 2 * smatrix.divisions - shift)
                bound = [f.c for f in smatrix.fusions_of(a, b) if f.angle == angle]
                if bound:
                    kind = f"the pole of the bound state {smatrix.labels[bound[0]]}"
                elif angle == smatrix.divisions:
                    kind = "the kinematic pole"
                else:
                    kind = "a rescattering pole" if angle > 0 else "a pole on another sheet"
                poles.append(
                    f"θ{i + 1} − θ{j + 1} = {angle_text(shift, smatrix.divisions)} is {kind}"
                )
        verdict = "is infinite here" if is_pole else "has no unique limit here"
        return f"F{smatrix.describe(self.particles)} {verdict}: " + "; ".join(poles)


def _nudges(size: arb, direction: int, count: int) -> list[arb]:
    """Displacements with no linear relation among them."""
    return [size * arb(k + 2 + 37 * direction).sqrt().sin() for k in range(count)]
