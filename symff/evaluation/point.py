"""A form factor at one set of exact rapidities, split into an algebraic part and a regular one.

Each pair function is shifted so that any pole or zero near the point is one of its sines. Those
sines times Q are the algebraic part, which any domain can compute. The rest never vanishes.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Literal, NamedTuple

from flint import acb, ctx

from symff.axioms.ansatz import Ansatz
from symff.axioms.cyclicity import outer_power
from symff.domains.domain import Domain, T
from symff.domains.precision import real_ball
from symff.errors import PoleError
from symff.evaluation.products import LocalProduct
from symff.evaluation.rapidity import Rapidity
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.solvers.interpolation import interpolate
from symff.solvers.points import Points, at_origins
from symff.special.kay import constant_ball

Route = Literal["polynomial", "interpolation", "splitting"]


class PairAtPoint(NamedTuple):
    """R(θ_i − θ_j), about the nearest angle at which it could be singular."""

    i: int
    j: int
    local: LocalProduct


class Point:
    """The particles may come in any order. With n replicas, `rapidities` are θ/n."""

    def __init__(
        self,
        operator: LocalOperator,
        particles: Sequence[int],
        rapidities: Sequence[Rapidity],
        route: Route,
    ) -> None:
        self.operator = operator
        self.particles = particles
        self.route = route
        self.rapidities = rapidities
        self.state = tuple(sorted(particles))
        self.pairs: list[PairAtPoint] = []
        for i, j in combinations(range(len(particles)), 2):
            product = operator.ansatz.pairs[particles[i], particles[j]]
            local = LocalProduct.of(product, rapidities[i] - rapidities[j])
            self.pairs.append(PairAtPoint(i, j, local))
        self.orders = [pair.local.order for pair in self.pairs]
        self.pole_order = sum(max(-order, 0) for order in self.orders)
        self.closeness = max((pair.local.rest.smallness() for pair in self.pairs), default=0)

    def snapped_to_poles(self) -> "Point | None":
        """The exact point that rounded inputs such as mp.pi stand for, if it is on a new pole."""
        rapidities = list(self.rapidities)
        moved = False
        groups = list(range(len(rapidities)))  # particles that are tied together move together
        for i, j, (shift, function, rest) in self.pairs:
            if function.order < 0 and rest.is_rounded_zero() and groups[i] != groups[j]:
                gap = rapidities[j] - rapidities[i]
                gap = replace(gap, turns=gap.turns + function.field.angle(shift))
                rapidities = [
                    r - gap if group == groups[j] else r
                    for r, group in zip(rapidities, groups, strict=True)
                ]
                groups = [groups[i] if group == groups[j] else group for group in groups]
                moved |= bool(gap)
        return Point(self.operator, self.particles, rapidities, self.route) if moved else None

    def algebraic_part(self, domain: Domain[T], zs: Sequence[T]) -> T:
        """The sines of ∏R, times Q, at z_i = zs[i]."""
        solver = self.operator.solver
        system = solver.system
        order = sorted(range(len(zs)), key=self.particles.__getitem__)
        points = Points(domain, [zs[k] for k in order])
        value = points.momentum(
            system.momentum_of(self.state), system.smatrix, at_origins(self.state)
        )
        for i, j, local in self.pairs:
            value *= points.sines(local.function, order.index(i), order.index(j), -local.shift)
        if self.route == "polynomial":
            return value * solver.known[self.state].evaluator(domain)(points.zs, points.inverses)
        split = self.route == "splitting"
        return value * interpolate(solver.routes, solver.known, self.state, points, split)

    def regular_part(self) -> acb:
        """The constant, the powers of K and the outer powers of the x_i."""
        value = _prefactor(self.operator, self.state, ctx.prec)
        for pair in self.pairs:
            value *= _k_powers(pair.local, ctx.prec)
        for a, theta in zip(self.particles, self.rapidities, strict=True):
            if power := outer_power(self.operator.sector, a):
                value *= (theta.ball() * real_ball(power)).exp()
        return value

    def pole_error(self, verdict: str) -> PoleError:
        """Return an error that names each pole that the point lies on."""
        smatrix = self.operator.smatrix
        poles = [
            f"θ{i + 1} − θ{j + 1} = {_pole_text(self.operator.ansatz, local.shift)} is "
            + pole_origin(self.operator.ansatz, self.particles[i], self.particles[j], local.shift)
            for i, j, local in self.pairs
            if local.order < 0
        ]
        return PoleError(f"F{smatrix.describe(self.particles)} {verdict}: " + "; ".join(poles))


def _pole_text(ansatz: Ansatz, shift: int) -> str:
    """Past the first sheet, an unknown n makes a sum of unlike angles, which is given in digits."""
    if ansatz.field.replicas and ansatz.field.split(shift)[0]:
        return f"{float(ansatz.pairs.height(shift)):.6g}iπ"
    return ansatz.smatrix.field.angle_text(shift)


def pole_origin(ansatz: Ansatz, a: int, b: int, shift: int) -> str:
    """What a pole of R_ab at this many steps is."""
    smatrix = ansatz.smatrix
    angle = min(shift, 2 * ansatz.divisions - shift)
    for fusion in smatrix.fusions_of(a, b):
        if fusion.angle == angle:
            return f"the pole of the bound state {smatrix.labels[fusion.c]}"
    if angle == smatrix.divisions:
        return "the kinematic pole"
    if (a, b, angle) in smatrix.amplitudes.poles:
        return "a rescattering pole"
    is_physical = 0 < ansatz.pairs.height(shift) < 1
    return (
        "a pole that has come in from another sheet" if is_physical else "a pole on another sheet"
    )


@lru_cache(maxsize=4096)
def _k_powers(local: LocalProduct, bits: int) -> acb:
    """Neighbouring values, such as the elements of a matrix, share most of their pairs."""
    return local.k_powers()


@lru_cache(maxsize=512)
def _prefactor(operator: LocalOperator, state: State, bits: int) -> acb:
    return constant_ball(operator.prefactor(state))
