"""Q(ζ) with free angles and parameters: rational functions of their phases q = e^{iπt/2}.

The equations need no rational angle, only angles that cancel identically. So a free angle t gets
an index too: that of a sample point of its range, which decides orders and signs, plus one in a
digit of its own, which no sum of other angles can reach. The digits of an index then tell which
multiple of each angle it holds.
"""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import count, takewhile
from math import lcm, prod
from operator import mul
from typing import Any, cast
from weakref import WeakValueDictionary

import numpy as np
from flint import acb, ctx, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField, cyclotomic_field
from symff.domains.field import Element, Field, FreeAngle, Monomial, Scalar, Variable
from symff.domains.precision import decided, real_ball
from symff.domains.sympy_numbers import ball_of
from symff.errors import PoleError, SymffError

RADIX = 2**32
DIGITS = 4  # below those of the sample point
SAMPLE_STEP = 2**64  # the resolution of sample points
MAX_PHASE_ORDER = 20_000  # up to here, phases that are roots of unity get an exact test for zero

_FIELDS: WeakValueDictionary[Any, FunctionField] = WeakValueDictionary()
_LOCK = threading.RLock()


def marked_index(sample: int, digit: int) -> int:
    """The index of an angle that has this digit to itself."""
    index: int = sample * RADIX**DIGITS + RADIX**digit
    return index


def function_field(
    base: CyclotomicField,
    step: int,
    free_angles: tuple[FreeAngle, ...],
    parameters: tuple[Variable, ...] = (),
) -> Field:
    """The one field with these data; `base` itself if there are none."""
    key = base, step, free_angles, parameters
    if step == 1 and not parameters:
        return base
    with _LOCK:
        return _FIELDS.get(key) or _FIELDS.setdefault(key, FunctionField(*key))


def with_free_angle(
    base: CyclotomicField, variable: Variable, coefficient: Fraction, sample: Fraction
) -> Field:
    """The angle is coefficient × variable. Its index is that at this value of the variable."""
    index = marked_index(round(coefficient * sample * base.divisions * SAMPLE_STEP), 1)
    angle = FreeAngle(index, coefficient, ((variable, 1),))
    return function_field(base, marked_index(SAMPLE_STEP, 0), (angle,))


def over_any_replicas(field: Field, replicas: Variable, divisions: int) -> Field:
    """Return the field in which each index stands for its angle over n, whatever n is.

    Its fixed angles are the multiples of π/divisions, whose indices exceed all the others.
    """
    below = ((replicas, -1),)
    angles = [FreeAngle(field.step, Fraction(1, field.base.divisions), below)]
    angles += [angle._replace(variables=angle.variables + below) for angle in field.free_angles]
    step = marked_index(SAMPLE_STEP**2, 2)
    return function_field(cyclotomic_field(4 * divisions), step, tuple(angles), field.parameters)


def with_parameters(field: Field, parameters: Iterable[Variable]) -> Field:
    """Return the field with these parameters in place of its own."""
    return function_field(
        field.base, field.step, field.free_angles, tuple(dict.fromkeys(parameters))
    )


def at_values(field: Field, values: Mapping[Variable, Any]) -> Field:
    """With other values for some variables of its free angles, and the same indices."""

    def moved(angle: FreeAngle) -> FreeAngle:
        variables = ((v._replace(value=values.get(v, v.value)), n) for v, n in angle.variables)
        return angle._replace(variables=tuple(variables))

    return function_field(
        field.base, field.step, tuple(map(moved, field.free_angles)), field.parameters
    )


class FunctionField(Field):
    """FLINT holds polynomials in (ζ, each phase, each parameter). See `function_field`."""

    base: CyclotomicField

    def __init__(
        self,
        base: CyclotomicField,
        step: int,
        free_angles: tuple[FreeAngle, ...],
        parameters: tuple[Variable, ...],
    ) -> None:
        self.base, self.step, self.order = base, step, base.order * step
        self.free_angles, self.parameters = free_angles, parameters
        self.context = fmpz_mpoly_ctx.get(("t", self.width), "lex")
        self.unit = self.context.constant(1)
        self.modulus = self.monomial((0,)) * 0
        for power, coefficient in enumerate(base.modulus.numer().coeffs()):
            self.modulus += coefficient * self.monomial((power,))
        self._steps = [step, *(angle.steps for angle in free_angles)]
        self._places = [(index & -index) for index in self._steps]
        self._roots: dict[int, RationalFunction] = {}
        self._splits: dict[int, tuple[int, ...]] = {}
        self.zero, self.one = self(0), self(1)
        self.i = self.root(self.divisions)

    def __reduce__(self) -> tuple[Any, ...]:
        return function_field, (self.base, self.step, self.free_angles, self.parameters)

    def __repr__(self) -> str:
        return f"function_field{self.__reduce__()[1]}"

    def __call__(self, value: int | Fraction) -> RationalFunction:
        return RationalFunction(self, self.unit * value.numerator, self.unit * value.denominator)

    def monomial(self, powers: Sequence[int]) -> fmpz_mpoly:
        """Powers that are not given are zero."""
        return self.context.from_dict({(*powers, *[0] * (self.width - len(powers))): 1})

    def quotient(self, numerator: fmpz_mpoly, denominator: fmpz_mpoly) -> RationalFunction:
        """In lowest terms. The denominator is free of ζ, and its first coefficient is positive."""
        if numerator and numerator.monomial(0)[0] >= self.base.degree:
            numerator %= self.modulus
        if not denominator.is_one() and not (common := numerator.gcd(denominator)).is_one():
            numerator, denominator = numerator / common, denominator / common
        return RationalFunction(self, numerator, denominator)

    def parameter(self, variable: Variable) -> Element:
        place = self.width - len(self.parameters) + self.parameters.index(variable)
        return RationalFunction(self, self.context.gen(place), self.unit)

    def split(self, index: int) -> tuple[int, ...]:
        if self.step == 1:
            return (index,)
        if index not in self._splits:
            half = RADIX // 2
            raised = index + sum(half * RADIX**digit for digit in range(DIGITS))
            found = tuple(raised // place % RADIX - half for place in self._places)
            if sum(map(mul, found, self._steps)) != index:
                raise ArithmeticError("this index is no sum of the angles of the field")
            self._splits[index] = found
        return self._splits[index]

    def root(self, power: int) -> RationalFunction:
        if power not in self._roots:
            fixed, *free = self.split(power)
            above = self.monomial([fixed % self.base.order, *(max(j, 0) for j in free)])
            below = self.monomial([0, *(max(-j, 0) for j in free)])
            self._roots[power] = self.quotient(above, below)
        return self._roots[power]

    def from_monomials(self, terms: Mapping[Monomial, Any]) -> RationalFunction:
        common = lcm(*(int(c.denominator) for c in terms.values()))
        whole = {powers: (c * common).numerator for powers, c in terms.items()}
        return self.quotient(self.context.from_dict(whole), self.unit * common)

    def from_data(self, data: dict[str, Any]) -> RationalFunction:
        above, below = (
            self.context.from_dict({tuple(term[:-1]): term[-1] for term in data[side]})
            for side in ("above", "below")
        )
        return RationalFunction(self, above, self.unit) / RationalFunction(self, below, self.unit)

    def dot(self, pairs: Iterable[tuple[Any, Any]]) -> RationalFunction:
        """Common factors are cancelled once, which is the dear step."""
        products = ((a.numerator * b.numerator, a.denominator * b.denominator) for a, b in pairs)
        numerator, denominator = next(products, (self.unit * 0, self.unit))
        for above, below in products:
            common = denominator.gcd(below)
            numerator = numerator * (below / common) + above * (denominator / common)
            denominator *= below / common
        return self.quotient(numerator, denominator)

    def common_divisor(self, numbers: Iterable[Any]) -> Element | None:
        common = self.unit
        for number in numbers:
            if number.denominator != common:
                common *= number.denominator / common.gcd(number.denominator)
        return None if common.is_constant() else RationalFunction(self, common, self.unit)

    def refined(self, factor: int) -> Field:
        sample, mark = divmod(self.step, RADIX**DIGITS)
        step = sample // factor * RADIX**DIGITS + mark
        return function_field(self.base.refined(factor), step, self.free_angles, self.parameters)

    def over_replicas(self, count: int) -> Field:
        angles = tuple(a._replace(coefficient=a.coefficient / count) for a in self.free_angles)
        return function_field(self.base.refined(count), self.step, angles, self.parameters)

    def holding(self, field: Field) -> Field:
        theirs = {angle.variables: angle.coefficient for angle in field.free_angles}
        if not theirs.keys() <= {angle.variables for angle in self.free_angles}:
            raise ArithmeticError("the fields belong to different couplings")
        ratios = (theirs.get(a.variables, a.coefficient) / a.coefficient for a in self.free_angles)
        finer = self.over_replicas(lcm(*(ratio.denominator for ratio in ratios)))
        finer = finer.refined(lcm(finer.base.order, field.base.order) // finer.base.order)
        return with_parameters(finer, [*self.parameters, *field.parameters])

    def generator_ball(self, place: int, *, at_sample: bool = False) -> acb:
        """Evaluate ζ, a phase or a parameter, at FLINT's working precision."""
        if place >= len(self._steps):
            parameter = self.parameters[place - len(self._steps)]
            self.require_numbers([parameter])
            return ball_of(parameter.value)
        index = self._steps[place]
        angle = real_ball(self.sample_angle(index)) if at_sample else self.angle_ball(index)
        return acb(angle / 2).exp_pi_i()

    def vanishes(self, polynomial: fmpz_mpoly) -> bool:
        """Whether it is zero at the field's values, because its phases are roots of unity."""
        turns = [self.angle(index) / 4 for index in self._steps]
        order = lcm(*(turn.denominator for turn in turns))
        if order > MAX_PHASE_ORDER:
            return polynomial.is_zero()
        images: dict[Monomial, list[Any]] = defaultdict(lambda: [0] * order)
        for powers, coefficient in polynomial.to_dict().items():
            turn = sum(int(n) * t for n, t in zip(powers, turns, strict=False))
            images[powers[len(turns) :]][int(turn * order) % order] += coefficient
        return not any(fmpz_poly(image) % fmpz_poly.cyclotomic(order) for image in images.values())


class RationalFunction(Element):
    """A numerator modulo the cyclotomic polynomial, over a denominator that is free of ζ."""

    __slots__ = ("denominator", "field", "numerator")
    field: FunctionField

    def __init__(
        self, field: FunctionField, numerator: fmpz_mpoly, denominator: fmpz_mpoly
    ) -> None:
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def __reduce__(self) -> tuple[Any, ...]:
        return self.field.from_data, (self.to_data(),)

    def to_data(self) -> dict[str, Any]:
        sides = {"above": self.numerator, "below": self.denominator}
        return {
            side: [[*map(int, powers), int(c)] for powers, c in polynomial.to_dict().items()]
            for side, polynomial in sides.items()
        }

    def _lift(self, other: Any) -> RationalFunction:
        if not isinstance(other, Element):
            return self.field(other)
        if other.field is not self.field:
            raise ValueError("the numbers lie in different fields")
        return cast(RationalFunction, other)

    def __add__(self, other: Scalar) -> RationalFunction:
        own = self._lift(other)
        if own.denominator == self.denominator:
            return self.field.quotient(self.numerator + own.numerator, self.denominator)
        return self.field.dot([(self, self.field.one), (own, self.field.one)])

    def __mul__(self, other: Scalar) -> RationalFunction:
        own = self._lift(other)
        return self.field.quotient(
            self.numerator * own.numerator, self.denominator * own.denominator
        )

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.field, -self.numerator, self.denominator)

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | Fraction):
            return self.as_fraction() == other
        if not isinstance(other, RationalFunction):
            return NotImplemented
        is_alike = self.field is other.field and self.numerator == other.numerator
        return is_alike and self.denominator == other.denominator

    def __hash__(self) -> int:
        value = self.as_fraction()
        return hash(
            int(self.numerator(*range(3, 3 + self.field.width))) if value is None else value
        )

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def inverse(self) -> RationalFunction:
        """The numerator is multiplied by its conjugates, one subgroup after another."""
        if not self:
            raise ZeroDivisionError("division by zero in a field of functions")
        field = self.field
        zeta, *others = field.context.gens()
        above, below = self.denominator, self.numerator
        for units in _galois_chain(field.base):
            if below.degrees()[0]:
                images = [below.compose(zeta**unit, *others) % field.modulus for unit in units]
                for image in images if images[0] != below else ():
                    above, below = above * image % field.modulus, below * image % field.modulus
        return field.quotient(
            *((above, below) if below.leading_coefficient() > 0 else (-above, -below))
        )

    def _mapped(self, field: FunctionField, images: Sequence[Sequence[int]]) -> RationalFunction:
        """With each generator sent to a monomial, in which powers may be negative."""
        matrix = np.array(images, dtype=np.int64)
        sides = self.numerator, self.denominator
        rows = [
            np.array(side.monoms(), dtype=np.int64).reshape(-1, len(matrix)) @ matrix
            for side in sides
        ]
        lowest = np.concatenate(rows).min(axis=0)
        mapped = []
        for side, own in zip(sides, rows, strict=True):
            own[:, 1:] -= lowest[1:]
            own[:, 0] %= field.base.order
            keys = map(tuple, own.tolist())
            mapped.append(field.context.from_dict(dict(zip(keys, side.coeffs(), strict=True))))
        sign = 1 if mapped[1].leading_coefficient() > 0 else -1
        return field.quotient(mapped[0] * sign, mapped[1] * sign)

    def conjugate(self) -> RationalFunction:
        field = self.field
        if self.numerator.is_constant() and self.denominator.is_constant():
            return self
        signs = [-1] * (1 + len(field.free_angles)) + [1] * len(field.parameters)
        return self._mapped(field, np.diag(signs).tolist())

    def inside(self, field: Field) -> Element:
        own = self.field
        if field is own:
            return self
        assert isinstance(field, FunctionField)
        angles = [own.step, *(angle.steps for angle in own.free_angles)]
        zeros = [0] * len(field.parameters)
        images = [[*field.split(field.index_from(own, index)), *zeros] for index in angles]
        zeros = [0] * (1 + len(field.free_angles))
        images += [
            [*zeros, *(int(p == other) for other in field.parameters)] for p in own.parameters
        ]
        return self._mapped(field, images)

    def whole_terms(self) -> tuple[dict[Monomial, int], int]:
        assert self.denominator.is_constant()
        terms = {tuple(map(int, powers)): int(c) for powers, c in self.numerator.to_dict().items()}
        return terms, int(self.denominator.leading_coefficient())

    def fixed(self) -> Cyclotomic | None:
        if not self.denominator.is_constant() or any(n > 0 for n in self.numerator.degrees()[1:]):
            return None
        return self.field.base.from_monomials({powers[:1]: c for powers, c in self.monomials()})

    def as_fraction(self) -> Fraction | None:
        if not (self.numerator.is_constant() and self.denominator.is_constant()):
            return None
        above = self.numerator.leading_coefficient() if self else 0
        return Fraction(int(above), int(self.denominator.leading_coefficient()))

    def height_bits(self) -> int:
        return max(c.bit_length() for c in (*self.numerator.coeffs(), *self.denominator.coeffs()))

    def at_its_values(self) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """The numerator and the denominator, differentiated until the latter does not vanish.

        Clearing ζ from a denominator gives it zeros at roots of unity that are no poles.
        """
        field, above, below = self.field, self.numerator, self.denominator
        phases = range(1, 1 + len(field.free_angles))
        while field.vanishes(below):
            if not field.vanishes(above):
                raise PoleError("the result is infinite at exactly this value of its parameter")
            above, below = (
                sum((side.derivative(k) * field.context.gen(k) * 101**k for k in phases), 0 * side)
                for side in (above, below)
            )
        return above, below

    def _ball_of(self, polynomial: fmpz_mpoly, *, at_sample: bool = False) -> acb:
        powers = monomial_balls(self.field, polynomial.monoms(), at_sample=at_sample)
        return sum(map(mul, powers, polynomial.coeffs()), acb(0))

    def ball(self) -> acb:
        value = self._ball_of(self.numerator) / self._ball_of(self.denominator)
        if not self or not value.contains(0):
            return value
        above, below = self.at_its_values()
        return acb(0) if self.field.vanishes(above) else self._ball_of(above) / self._ball_of(below)

    def estimate(self) -> float:
        if (fixed := self.fixed()) is not None or not self.field.symbols:
            return float(self if fixed is None else fixed)
        return float(decided(self._at_sample, 64).real)

    def sign(self) -> int:
        """At the values of the variables. With symbols, or at a zero, it is at the sample point."""
        if (fixed := self.fixed()) is not None:
            return fixed.sign()
        part = self.real()
        if not part:
            return 0
        with suppress(SymffError):
            if not (ball := decided(part.ball, 1)).is_zero():
                return 1 if ball.real > 0 else -1
        return 1 if decided(part._at_sample, 1).real > 0 else -1

    def _at_sample(self) -> acb:
        sides = self.numerator, self.denominator
        above, below = (self._ball_of(side, at_sample=True) for side in sides)
        return above / below


def monomial_balls(
    field: FunctionField, monomials: Iterable[Sequence[int]], *, at_sample: bool = False
) -> list[acb]:
    """Evaluate monomials in the field's generators, at FLINT's working precision."""
    power = _powers(field, at_sample, ctx.prec)
    return [
        prod((power(place, n) for place, n in enumerate(powers) if n), start=acb(1))
        for powers in monomials
    ]


@lru_cache(maxsize=64)
def _powers(field: FunctionField, at_sample: bool, bits: int) -> Callable[[int, int], acb]:
    generator = cache(partial(field.generator_ball, at_sample=at_sample))
    return cache(lambda place, exponent: generator(place) ** int(exponent))


@lru_cache(maxsize=64)
def _galois_chain(base: CyclotomicField) -> list[list[int]]:
    """Cosets that build the Galois group from ever larger subgroups, each without the identity."""
    group, chain = {1}, []

    def is_new(unit: int) -> bool:
        return unit not in group

    while len(group) < base.degree:
        cycles = (
            list(takewhile(is_new, (pow(unit, n, base.order) for n in count(1))))
            for unit in reversed(base.units)
        )
        chain.append(min(filter(None, cycles), key=len))
        group |= {old * unit % base.order for old in group for unit in chain[-1]}
    return chain
