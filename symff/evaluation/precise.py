"""The value of a form factor at one point, to any precision."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial, singledispatch

from flint import acb, arb, ctx

from symff.domains.balls import Balls
from symff.domains.precision import GUARD_BITS, SPARE_BITS, decided, refine, working_precision
from symff.errors import LimitError, UnderdeterminedError
from symff.evaluation.point import Point, Route
from symff.evaluation.precision import to_complex
from symff.evaluation.rapidity import Rapidity
from symff.evaluation.singular import vanishes_at
from symff.operators.operator import LocalOperator
from symff.runtime.progress import progress_bar
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.interpolation import recursion_of
from symff.solvers.solver import Solver
from symff.special.kay import constant_value

POLYNOMIAL_UNKNOWNS = 500  # in all the states to solve; up to here that beats interpolating
POLYNOMIAL_TERMS = 10_000  # up to here, so does evaluating a known one
LONG_STATE_UNKNOWNS = 100_000  # up to here, solving beats interpolating over twelve constituents
FEW_CONSTITUENTS = 8  # up to here, a value from them takes milliseconds, and nothing is solved
SOLVING_COST = 50  # of one unknown, in the numbers that an interpolation holds, as measured
MAX_INTERPOLATED_SPREAD = 1000  # past this, interpolation needs tens of thousands of bits
BITS_LOST_PER_PARTICLE = 20  # by interpolation, as measured, and 2 more for each unit of spread
CLOSER_BITS = 64  # by which the second approach to a singular point is closer than the first
SIMPLE_DENOMINATOR = 60


def choose_route(solver: Solver, state: State, spread: int = 0) -> Route:
    """Choose the cheaper way to a value. Whether there is one never depends on what is cached."""
    unknowns = solver.system.unknowns
    if solver.is_known(state):
        cheap = len(solver.known[state]) <= POLYNOMIAL_TERMS
    elif _has_cost_enough(solver, state):
        cheap = True
    elif spread <= MAX_INTERPOLATED_SPREAD and is_split_quickly(solver, state):
        return "splitting"
    else:
        cheap = len(state) <= 2 or (
            unknowns(state) <= POLYNOMIAL_UNKNOWNS
            and solver.smatrix.field.is_cyclotomic
            and solver.routes.is_direct(state)
            and sum(map(unknowns, solver.schedule([state]))) <= POLYNOMIAL_UNKNOWNS
        )
    if cheap or _is_long_but_solvable(solver, state) or _may_tie_nodes(solver.smatrix):
        return "polynomial"
    if spread <= MAX_INTERPOLATED_SPREAD:
        return "interpolation" if solver.prepare_interpolation(state) else "polynomial"
    try:
        solver.schedule([state])
    except LimitError as error:
        raise LimitError(
            f"rapidities that differ by more than {MAX_INTERPOLATED_SPREAD:,} need the whole "
            f"polynomial, but {error}"
        ) from None
    return "polynomial"


def _has_cost_enough(solver: Solver, state: State) -> bool:
    """Tell whether a state's values so far have cost as much as solving it would."""
    unknowns = solver.system.unknowns(state)
    if not solver.interpolated[state] or not solver.smatrix.field.is_cyclotomic:
        return False
    is_long = len(solver.routes.split_state(state) or ()) > FEW_CONSTITUENTS
    cost = SOLVING_COST * (unknowns + 100) * (20 if is_long else 1)
    is_dear = unknowns <= POLYNOMIAL_TERMS and solver.interpolated[state] > cost
    return is_dear and _is_solvable(solver, state)


def is_split_quickly(solver: Solver, state: State) -> bool:
    """Tell whether a value had better come from the elementary particles of a state.

    Many states share these, and their one test. But an interpolation grows threefold with each
    particle, so where the polynomials are smaller than that, solving is as quick.
    """
    routes = solver.routes
    if not (solver.smatrix.field.is_cyclotomic and solver.system.unknowns(state)):
        return False
    long_state = routes.split_state(state) or ()
    return (
        1 < len(state) < len(long_state) <= FEW_CONSTITUENTS
        and solver.system.unknowns(long_state) > 3 ** len(long_state)
        and routes.step(long_state) is not None
        and solver.prepare_interpolation(long_state)
    )


def _may_tie_nodes(smatrix: SMatrix) -> bool:
    """At a simple fraction, moving poles can meet. A polynomial then takes the limit by itself."""
    field = smatrix.field
    moving = (f.rise for f in smatrix.fusions if not field.is_fixed(f.rise))
    return any(field.angle(k).denominator <= SIMPLE_DENOMINATOR for k in moving)


def _is_long_but_solvable(solver: Solver, state: State) -> bool:
    most = LONG_STATE_UNKNOWNS if solver.smatrix.field.is_cyclotomic else 0
    is_long = not solver.routes.constituents(state) and solver.system.unknowns(state) <= most
    return is_long and _is_solvable(solver, state)


def _is_solvable(solver: Solver, state: State) -> bool:
    try:
        solver.schedule([state])
    except (LimitError, UnderdeterminedError):
        return False
    return True


@singledispatch
def form_factor_value(
    operator: LocalOperator,
    particles: Sequence[int],
    rapidities: Sequence[Rapidity],
    bits: int,
    route: Route | None = None,
) -> acb:
    """A ball with `bits` correct bits. It is 0 only where the form factor is shown to be."""
    if not particles:
        return constant_value(operator.constant_value(()), bits)
    operator.ansatz.field.require_numbers()
    solver = operator.solver
    state = tuple(sorted(particles))
    scaled = [theta / operator.sector.copies for theta in rapidities]
    reals = [theta.real for theta in scaled]
    spread = int(max(reals, default=0) - min(reals, default=0))
    route = route or choose_route(solver, state, spread)
    if route == "interpolation":
        solver.prepare_interpolation(state)
    if not operator.scale(state) or (route == "polynomial" and not len(solver.polynomial(state))):
        return acb(0)
    point = Point(operator, particles, scaled, route)
    loss = point.closeness
    if route != "polynomial":
        solver.interpolated[state] += recursion_of(solver.routes, state, route == "splitting").width
        loss += (BITS_LOST_PER_PARTICLE + 2 * spread) * len(particles)
        loss += 2 * point.closeness  # the constituents of near particles are near as well
    with progress_bar(None, "interpolating") if route != "polynomial" else nullcontext():
        if snapped := point.snapped_to_poles():
            vanishes_at(snapped)  # it raises at a true pole
        algebraic = _algebraic_part(point, bits + 2, loss)
    regular = refine(point.regular_part, bits + 2, point.closeness)
    with working_precision(bits + 2 * GUARD_BITS):
        return regular * algebraic


def summed_value(
    parts: Sequence[LocalOperator],
    particles: Sequence[int],
    rapidities: Sequence[Rapidity],
    bits: int,
) -> acb:
    """Evaluate a sum of operators whose values cannot cancel exactly."""
    if len(parts) == 1:
        return form_factor_value(parts[0], particles, rapidities, bits)

    def compute() -> acb:
        return sum((form_factor_value(p, particles, rapidities, ctx.prec) for p in parts), acb(0))

    return (refine if all(p.ansatz.field.is_cyclotomic for p in parts) else decided)(compute, bits)


def vacuum_number(operator: LocalOperator) -> complex | None:
    """Return ⟨O⟩, or None if it is not finite."""
    if not operator.has_vacuum_value:
        return None
    return to_complex(constant_value(operator.constant_value(()), 53))


def _algebraic_part(point: Point, bits: int, loss: int) -> acb:
    """Directly if the ball is sharp, else as a zero or a limit. `loss` is in bits."""
    if point.pole_order:
        return acb(0) if vanishes_at(point) else _limit(point, bits, loss)
    if any(point.orders):
        return acb(0)
    with working_precision(bits + loss + GUARD_BITS + SPARE_BITS):
        first = _nudged(point, None)
    if first.is_finite() and first.rel_accuracy_bits() >= bits + GUARD_BITS:
        return first
    if first.contains(0) and vanishes_at(point):
        return acb(0)
    if first.is_finite() and not point.operator.ansatz.field.is_cyclotomic:
        return decided(partial(_nudged, point, None), bits + 2 * loss)  # parameters may be related
    if first.is_finite():
        return refine(partial(_nudged, point, None), bits, 2 * loss + SPARE_BITS)
    return _limit(point, bits, loss)  # interpolation nodes coincide


def _limit(point: Point, bits: int, loss: int) -> acb:
    """Of a value that is known to be finite and not zero: approach until the digits settle."""
    depth = bits + loss + 2 * GUARD_BITS
    while True:
        far, near = (
            refine(partial(_nudged, point, d), bits, 2 * depth)
            for d in (depth, depth + CLOSER_BITS)
        )
        with working_precision(bits + SPARE_BITS):
            gap = abs(far - near).upper()
            if gap <= abs(near).mid() * arb(2) ** -(bits + 4):
                return near + acb(arb(0, gap), arb(0, gap))
        depth *= 2


def _nudged(point: Point, depth: int | None) -> acb:
    """The algebraic part at the point itself, or 2^−depth away in a direction that depth picks."""
    zs = [(theta.ball() / 2).exp() for theta in point.rapidities]
    if depth is not None:  # sines of square roots have no linear relation among them
        zs = [
            z * (1 + arb(2) ** -depth * arb(k + 2 + depth).sqrt().sin()) for k, z in enumerate(zs)
        ]
    return point.algebraic_part(Balls(point.operator.ansatz.field), zs)
