"""Values of a form factor at a real coupling, in ball arithmetic and in doubles."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, permutations
from math import factorial, prod
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb

from symff.axioms.states import tally
from symff.domains.balls import Balls
from symff.domains.precision import real_ball, working_precision
from symff.domains.trigonometric import PointOfRing
from symff.errors import InputError, PoleError
from symff.evaluation.double import DoubleFormFactor
from symff.evaluation.pair_double import ScaledPair
from symff.evaluation.precision import decided, to_complex, to_extended
from symff.evaluation.rapidity import Rapidity
from symff.models.definition import Definition
from symff.operators.parametric import ParametricOperator, vacuum_expression
from symff.scattering.family import StandIn
from symff.scattering.smatrix import State
from symff.solvers.light import monomials_in_order
from symff.solvers.parametric_equations import Coefficients
from symff.special.constants import Constant
from symff.special.from_sympy import ball_of
from symff.special.kay import constant_ball, kay
from symff.special.products import SineProduct, shift_rule
from symff.symmetric.ladder import monomials_at
from symff.symmetric.laurent import SymmetricLaurent

DOUBLE_BITS = 256  # for coefficients that are then rounded


class Angles:
    """A model's true angles, at the working precision when it is made."""

    def __init__(self, model: Definition) -> None:
        self.stand_in = model.stand_in or StandIn(model.smatrix.divisions)
        self.coupling = ball_of(model.coupling) if model.stand_in else acb(0)

    def turn(self, index: int) -> acb:
        """The offset of w."""
        fixed, slope = self.stand_in.angle(index)
        return (real_ball(fixed) + real_ball(slope) * self.coupling) / 2

    def constant(self, constant: Constant) -> acb:
        value = constant_ball(replace(constant, sines=(), k_powers=()))
        for index, doubled in constant.sines:
            value *= (2 * self.turn(index).sin_pi()).sqrt() ** doubled
        for index, doubled in constant.k_powers:
            value *= kay(self.turn(index)).real.sqrt() ** doubled
        return value

    def product(self, product: SineProduct, theta: acb) -> acb:
        """A product of sines and K, on any sheet."""
        value = acb(product.sign)
        sines = dict(product.sines)
        k_powers = dict(product.k_powers)
        for index in {*sines, *k_powers}:
            w = theta / acb(0, 2 * arb.pi()) + self.turn(index)
            turns = round(float(w.real))
            k_power = k_powers.get(index, 0)
            flips, sine_power = shift_rule(turns, sines.get(index, 0), k_power)
            value *= (-1) ** (flips % 2) * (2 * (w - turns).sin_pi()) ** sine_power
            value *= kay(w - turns) ** k_power if k_power else 1
        return value


class Numbers(Angles):
    """The same, with an operator's own parameters."""

    def __init__(self, operator: ParametricOperator) -> None:
        import sympy

        if operator.symbols:
            names = ", ".join(sorted(map(str, operator.symbols)))
            raise InputError(
                f"numbers need a value for {names}; give it to the model "
                "(--set on the command line) or with `subs`"
            )
        super().__init__(operator.model)
        self.operator = operator
        self.factor = ball_of(sympy.S.One * operator.factor)

    @cached_property
    def parameters(self) -> list[acb]:
        operator = self.operator
        return [
            ball_of(operator.values[a]) * self.constant(operator.value_ratio(a))
            if operator.values
            else acb(0)
            for a in operator.smatrix.species
        ]

    @cached_property
    def point(self) -> PointOfRing:
        q = (real_ball(self.stand_in.unit) * self.coupling / 2).exp_pi_i()
        return PointOfRing(self.stand_in.field, q, self.parameters)

    @property
    def vacuum(self) -> acb:
        return ball_of(vacuum_expression(self.operator))

    def prefactor(self, state: State) -> acb:
        return self.factor * self.constant(self.operator.prefactor(state))


class _Pair(NamedTuple):
    """R = function(rest), where `rest` is the rapidity less the nearest `shift` steps."""

    function: SineProduct
    rest: Rapidity
    shift: int


def _pairs_at(
    operator: ParametricOperator, particles: Sequence[int], rapidities: Sequence[Rapidity]
) -> Iterator[_Pair]:
    """A rapidity within rounding of a pole counts as lying on it."""
    stand_in = operator.stand_in
    for i, j in combinations(range(len(particles)), 2):
        shift, rest = (rapidities[i] - rapidities[j]).reduced(stand_in.divisions)
        function = operator.ansatz.pairs[particles[i], particles[j]]
        function = function.shifted(shift * stand_in.refinement)
        is_on_pole = function.order < 0 and rest.is_rounded_zero()
        yield _Pair(function, Rapidity() if is_on_pole else rest, shift)


def _numerator(
    operator: ParametricOperator,
    solved: Coefficients,
    particles: Sequence[int],
    rapidities: Sequence[Rapidity],
) -> Callable[[], acb]:
    """All of F but the pair functions, at whatever the working precision is."""
    state = tuple(sorted(particles))
    placed = sorted(zip(particles, rapidities, strict=True), key=lambda pair: pair[0])
    shape = _with_unit_coefficients(operator, state, solved)

    def value() -> acb:
        numbers = Numbers(operator)
        balls = Balls(operator.stand_in.field)
        zs = [(theta.ball() / 2).exp() for _, theta in placed]
        masses = [operator.smatrix.masses[a].ball() for a in state]
        momentum = operator.system.momentum_of(state).value(acb(1), masses, zs, [1 / z for z in zs])
        dominant, monomials = monomials_at(shape.ladder(), balls, zs)
        coefficients = [solved[tuple(row)].ball(numbers.point) for row in shape.rows.tolist()]
        polynomial = dominant * balls.combination(balls.pack(coefficients), monomials)
        return numbers.prefactor(state) * momentum * polynomial

    return value


def parametric_value(
    operator: ParametricOperator,
    particles: Sequence[int],
    rapidities: Sequence[Rapidity],
    bits: int,
) -> acb:
    """A ball with `bits` correct bits, at the true values of the parameters."""
    if not particles:
        return decided(lambda: Numbers(operator).vacuum, bits)
    if not (solved := operator.polynomial(tuple(sorted(particles)))):
        return acb(0)
    pairs = list(_pairs_at(operator, particles, rapidities))
    orders = [pair.function.order for pair in pairs if not pair.rest]
    poles = -sum(order for order in orders if order < 0)
    if poles and len(particles) == 2:
        solved = _removed_pole(operator, particles, solved, pairs[0].shift, poles)
    elif not poles and any(orders):
        return acb(0)
    numerator = _numerator(operator, solved, particles, rapidities)

    def whole() -> acb:
        numbers = Numbers(operator)
        factors = (
            numbers.product(f, rest.ball()) if rest else numbers.constant(f.leading())
            for f, rest, _ in pairs
        )
        return prod(factors, start=numerator())

    if poles and len(particles) > 2 and not decided(numerator, 10).is_zero():
        state = operator.smatrix.describe(particles)
        raise PoleError(f"F{state} is infinite here: a pair lies on a pole")
    return decided(whole, bits)


def _removed_pole(
    operator: ParametricOperator,
    particles: Sequence[int],
    solved: Coefficients,
    shift: int,
    order: int,
) -> Coefficients:
    """Q/ε^order of a pair, as its derivative in θ_1 = iε, if Q vanishes so fast."""
    ring = operator.solver.ring
    rows = np.array(list(solved), dtype=np.int16)
    monomials, field = list(solved), ring.field
    terms = [(monomials[row], n[0]) for row, n in monomials_in_order(particles, rows)]
    for power in range(order + 1):
        weights = (
            (m, field.root(shift * n) * (field.i * Fraction(n, 2)) ** power) for m, n in terms
        )
        derivative = ring.total(solved[m] * weight for m, weight in weights)
        if derivative and power < order:
            raise PoleError(
                f"F{operator.smatrix.describe(particles)} is infinite here: the pair lies on a pole"
            )
    # One monomial with this value at the point: the boost is that of the second particle.
    total = sum(monomials[0])
    middle = (total // 2, total - total // 2)
    phase = field.root(-shift * middle[particles[0] > particles[1]])
    return {middle: derivative * (phase / factorial(order))}


def _with_unit_coefficients(
    operator: ParametricOperator, state: State, solved: Coefficients
) -> SymmetricLaurent:
    """It holds the monomials, in the order that evaluation wants."""
    rows = np.array(list(solved), dtype=np.int16).reshape(len(solved), len(state))
    field = operator.stand_in.field
    ordered = np.unique(rows, axis=0) if rows.size else rows
    return SymmetricLaurent.from_coefficients(
        field, tally(state)[1], ordered, [field.one] * len(rows)
    )


class ParametricDouble(DoubleFormFactor):
    """The same interface, with coefficients and angles at the true coupling."""

    def __init__(self, operator: ParametricOperator, state: State) -> None:
        self.ansatz = operator.ansatz
        self.smatrix = operator.smatrix
        self.state = state
        self.momentum = operator.system.momentum_of(state)
        self.mass_power = operator.mass_power
        solved = operator.polynomial(state)
        self.polynomial = _with_unit_coefficients(operator, state, solved)
        with working_precision(DOUBLE_BITS):
            numbers = Numbers(operator)
            balls = [
                solved[tuple(row)].ball(numbers.point) for row in self.polynomial.rows.tolist()
            ]
            prefactor = numbers.prefactor(state)
            self.constant = to_complex(prefactor)
            self.coefficients = np.array([to_extended(ball) for ball in balls])
            self.vanishes = prefactor.is_zero() or all(ball.is_zero() for ball in balls)
            self._phase = _phase_of(solved, prefactor, numbers.parameters)
            self._pairs = {}
            for pair in permutations(state, 2):
                function = self.ansatz.pairs[pair]
                turns = {
                    k: to_extended(numbers.turn(k)).real
                    for k, _ in function.sines + function.k_powers
                }
                self._pairs[pair] = _scaled_pair(function, tuple(turns.items()))

    def pair(self, a: int, b: int) -> ScaledPair:
        return self._pairs[a, b]

    def phase(self) -> int | None:
        return self._phase

    def parity(self) -> None:
        """Not known, since the exact coefficients are not kept."""

    def singular_angle(self, a: int, b: int) -> float:
        return self.pair(a, b).distance


@lru_cache(maxsize=256)
def _scaled_pair(function: SineProduct, turns: tuple[tuple[int, Any], ...]) -> ScaledPair:
    return ScaledPair(function, dict(turns))


def _phase_of(solved: Coefficients, prefactor: acb, parameters: Sequence[acb]) -> int | None:
    """Exactly: each ball here is a product, so a part that vanishes is exactly zero."""

    def sign(ball: acb) -> int:
        return 1 if ball.imag.is_zero() else -1 if ball.real.is_zero() else 0

    signs = set()
    for coefficient in solved.values():
        for powers, part in coefficient.by_parameters().items():
            own = 1 if not part.conjugate() - part else -1 if not part.conjugate() + part else 0
            signs.add(own * prod(sign(x) ** n for x, n in zip(parameters, powers, strict=True)))
    if len(signs) != 1:
        return None
    return signs.pop() * sign(prefactor) or None
