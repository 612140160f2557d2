"""What every field of exact numbers offers: arithmetic, and a phase for each angle.

An angle is a whole number, its *index*. The index `divisions` is the angle π, and `root(k)` is
e^{iπk/2 divisions}. Indices add, and compare, as their angles do.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, Self, cast

from flint import acb, arb, fmpq

from symff.domains.precision import decided, real_ball
from symff.domains.sympy_numbers import ball_of, nearby_fraction
from symff.errors import InputError

Monomial = tuple[int, ...]  # the powers of ζ, of each free phase, and of each parameter


class Variable(NamedTuple):
    """A real number or a symbol, in SymPy, that exact arithmetic treats as an unknown."""

    name: str
    value: Any
    bracket_of: Any = None  # the variable k, if this one is [k] = sin(πkB/2)/sin(πB/2)


class FreeAngle(NamedTuple):
    """coefficient × ∏ variable^power, in units of π."""

    steps: int  # its index
    coefficient: Fraction
    variables: tuple[tuple[Variable, int], ...]

    @property
    def value(self) -> Any:
        return prod((v.value**power for v, power in self.variables), start=self.coefficient)


Replicas = int | Variable  # a number of copies: any that is no small whole one is an unknown
SAMPLE_COPIES = Fraction(20_123, 10_007)  # what a symbolic number of copies decides signs with


def count_of(replicas: Replicas) -> Fraction | int:
    """An irrational number is rounded, and a symbol is at its sample point."""
    if isinstance(replicas, int):
        return replicas
    return SAMPLE_COPIES if replicas.value.free_symbols else nearby_fraction(replicas.value)


def missing_values(names: Iterable[str]) -> InputError:
    return InputError(
        f"numbers need a value for {', '.join(names)}; give it to the model "
        "(--set on the command line) or with `subs`"
    )


class Field(ABC):
    """Q(ζ), perhaps extended by the phases of some free angles and by parameters.

    Equal fields are one object.
    """

    order: int  # the index of the angle 4π
    base: Any  # the cyclotomic field Q(ζ) within it
    step: int = 1  # the index of the angle whose root is ζ
    free_angles: tuple[FreeAngle, ...] = ()
    parameters: tuple[Variable, ...] = ()
    zero: Element
    one: Element
    i: Element

    @abstractmethod
    def __call__(self, value: int | Fraction) -> Element: ...

    @abstractmethod
    def split(self, index: int) -> tuple[int, ...]:
        """An angle as multiples of `step` and of each free angle."""

    @abstractmethod
    def root(self, power: int) -> Element:
        """e^{iπα/2} for the angle α with this index."""

    @abstractmethod
    def from_monomials(self, terms: Mapping[Monomial, Any]) -> Element:
        """Σ rational coefficient × monomial."""

    @abstractmethod
    def from_data(self, data: dict[str, Any]) -> Element:
        """The inverse of `Element.to_data`."""

    @abstractmethod
    def dot(self, pairs: Iterable[tuple[Element, Element]]) -> Element:
        """Σ a b."""

    @abstractmethod
    def common_divisor(self, numbers: Iterable[Element]) -> Element | None:
        """What makes polynomials of them all, if they are not that already."""

    @abstractmethod
    def refined(self, factor: int) -> Field:
        """Return the field with `step` divided into so many parts."""

    @abstractmethod
    def over_replicas(self, count: int) -> Field:
        """The field in which each index stands for its angle over `count`."""

    @abstractmethod
    def holding(self, field: Field) -> Field:
        """This field, with a finer step and more parameters if the other one has those."""

    @property
    def divisions(self) -> int:
        """The index of the angle π."""
        return self.order // 4

    @cached_property
    def replicas(self) -> Variable | None:
        """n, in a field whose free angles are those of an S-matrix over n."""
        first = self.free_angles[0].variables if self.free_angles else ()
        return next((variable for variable, power in first if power < 0), None)

    @cached_property
    def copies(self) -> Fraction | int:
        """The value of `replicas`, or 1."""
        return count_of(self.replicas or 1)

    @cached_property
    def half_turn(self) -> int:
        """The index of the angle π/n."""
        if self.replicas is None:
            return self.divisions
        return int(self.free_angles[0].steps / self.free_angles[0].coefficient)

    @property
    def width(self) -> int:
        """The length of a monomial."""
        return 1 + len(self.free_angles) + len(self.parameters)

    @property
    def is_cyclotomic(self) -> bool:
        return self is self.base

    @property
    def key(self) -> Any:
        """Equal, in any process, for fields that differ only in the values of their variables."""
        return self.base.order, self.step, [a.steps for a in self.free_angles], self.width

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        """Give the variables of the free angles, and then the parameters."""
        of_angles = (variable for angle in self.free_angles for variable, _ in angle.variables)
        return tuple(dict.fromkeys([*of_angles, *self.parameters]))

    @cached_property
    def symbols(self) -> frozenset[Any]:
        """The SymPy symbols that have no value yet."""
        return frozenset(s for variable in self.variables for s in variable.value.free_symbols)

    def require_numbers(self, variables: Iterable[Variable] | None = None) -> None:
        """Refuse, by name, the symbols in these variables; by default in all."""
        chosen = self.variables if variables is None else variables
        if names := sorted({s.name for variable in chosen for s in variable.value.free_symbols}):
            raise missing_values(names)

    def joined(self, other: Field) -> Field:
        """The smallest field that holds both."""
        if other is self:
            return self
        larger, smaller = sorted(
            (self, other), key=lambda f: (-len(f.free_angles), -f.step, -f.width)
        )
        return larger.holding(smaller)

    def index(self, angle: Fraction) -> int:
        """Return the index of a rational angle, which must be a multiple of `step`."""
        steps = angle * self.base.divisions
        if steps.denominator != 1:
            raise ArithmeticError(f"the angle {angle} π is not in Q(ζ_{self.base.order})")
        return int(steps) * self.step

    def index_from(self, field: Field, index: int) -> int:
        """The index here of an angle of a smaller field."""
        fixed, *multiples = field.split(index)
        total: int = fixed * (self.base.order // field.base.order) * self.step
        for multiple, angle in zip(multiples, field.free_angles, strict=True):
            [own] = (own for own in self.free_angles if own.variables == angle.variables)
            total += multiple * int(angle.coefficient / own.coefficient) * own.steps
        return total

    def is_fixed(self, index: int) -> bool:
        """Whether an angle is rational, whatever the variables are."""
        return not any(self.split(index)[1:])

    def _combined(self, index: int, convert: Callable[[Fraction], Any], values: Any) -> Any:
        fixed, *multiples = self.split(index)
        total = convert(Fraction(fixed, self.base.divisions))
        for place, multiple in enumerate(multiples):
            total += multiple * values(place) if multiple else 0
        return total

    def angle(self, index: int) -> Fraction:
        """In units of π. An irrational one is rounded; one with a symbol is at a sample point."""
        angle: Fraction = self._combined(index, Fraction, self._nearby.__getitem__)
        return angle

    @cached_property
    def _nearby(self) -> list[Fraction]:
        def on_one_copy(angle: FreeAngle) -> Fraction:
            own = angle._replace(variables=tuple((v, n) for v, n in angle.variables if n > 0))
            if not own.variables or own.value.free_symbols:
                return Fraction(angle.steps, self.half_turn)
            return nearby_fraction(own.value)

        return [on_one_copy(angle) / self.copies for angle in self.free_angles]

    def sample_angle(self, index: int) -> Fraction:
        """Return `step` or a free angle at the sample point, in units of π."""
        if self.replicas is None or index == self.step:
            return Fraction(index, self.divisions)
        return Fraction(index, self.half_turn) / SAMPLE_COPIES

    def angle_ball(self, index: int) -> arb:
        """Return an angle in units of π, at FLINT's working precision."""

        def value(place: int) -> arb:
            self.require_numbers(variable for variable, _ in self.free_angles[place].variables)
            return ball_of(self.free_angles[place].value).real

        ball: arb = self._combined(index, real_ball, value)
        return ball

    def angle_expression(self, index: int) -> Any:
        """Return an angle in units of π, in SymPy."""
        from sympy import Rational

        return self._combined(index, Rational, lambda place: self.free_angles[place].value)

    def angle_text(self, index: int) -> str:
        """i times the angle, as people write it."""
        if not self.is_fixed(index):
            from sympy import Rational, Symbol

            def named(place: int) -> Any:
                _, coefficient, variables = self.free_angles[place]
                return prod((Symbol(v.name) ** n for v, n in variables), start=coefficient)

            return f"iπ({self._combined(index, Rational, named)})".replace("*", "")
        alpha = self.angle(index)
        count = {1: "", -1: "-"}.get(alpha.numerator, str(alpha.numerator))
        return f"{count}iπ/{alpha.denominator}".removesuffix("/1") if alpha else "0"

    def turn(self, fraction: Fraction) -> Element:
        """exp(2πi × fraction), which must lie in the field."""
        return self.root(self.index(4 * fraction))

    def two_sin(self, k: int) -> Element:
        """2 sin(πα/2) for the angle α with this index."""
        return self.root(k - self.divisions) + self.root(self.divisions - k)

    def two_cos(self, k: int) -> Element:
        """2 cos(πα/2)."""
        return self.root(k) + self.root(-k)


class Element(ABC):
    """An immutable number of a `Field`."""

    __slots__ = ()
    field: Field

    @abstractmethod
    def __add__(self, other: Scalar) -> Self: ...

    @abstractmethod
    def __mul__(self, other: Scalar) -> Self: ...

    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def __bool__(self) -> bool: ...

    @abstractmethod
    def __eq__(self, other: object) -> bool: ...

    @abstractmethod
    def __hash__(self) -> int: ...

    @abstractmethod
    def inverse(self) -> Self: ...

    @abstractmethod
    def conjugate(self) -> Self:
        """Return the complex conjugate, for real values of the variables."""

    @abstractmethod
    def whole_terms(self) -> tuple[dict[Monomial, int], int]:
        """The numerators of the terms of a polynomial, and their denominator."""

    @abstractmethod
    def fixed(self) -> Any:
        """The number in the cyclotomic field `base`; None if it depends on a variable."""

    @abstractmethod
    def as_fraction(self) -> Fraction | None:
        """The number, if it is rational."""

    @abstractmethod
    def inside(self, field: Field) -> Element:
        """Return the same number in a larger field."""

    @abstractmethod
    def ball(self) -> acb:
        """The complex value at FLINT's working precision."""

    @abstractmethod
    def sign(self) -> int:
        """The sign of the real part, proved with balls that exclude zero."""

    @abstractmethod
    def height_bits(self) -> int:
        """The length of the longest integer that it is written with."""

    @abstractmethod
    def to_data(self) -> dict[str, Any]:
        """Write the number as plain JSON values."""

    def __radd__(self, other: Scalar) -> Self:
        return self + other

    def __rmul__(self, other: Scalar) -> Self:
        return self * other

    def __sub__(self, other: Scalar) -> Self:
        return self + -other

    def __rsub__(self, other: Scalar) -> Self:
        return -self + other

    def __truediv__(self, other: Scalar) -> Self:
        return self * (other.inverse() if isinstance(other, Element) else 1 / Fraction(other))

    def __rtruediv__(self, other: Scalar) -> Self:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Self:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else cast(Self, self.field.one)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def monomials(self) -> Iterable[tuple[Monomial, fmpq]]:
        """The terms of a number that is a polynomial."""
        terms, denominator = self.whole_terms()
        return ((powers, fmpq(numerator, denominator)) for powers, numerator in terms.items())

    def real(self) -> Self:
        return (self + self.conjugate()) * Fraction(1, 2)

    def is_real(self) -> bool:
        return self == self.conjugate()

    def __complex__(self) -> complex:
        return complex(decided(self.ball, 112 + 2 * self.height_bits()))

    def __float__(self) -> float:
        return complex(self).real

    def estimate(self) -> float:
        """Return the real part, at the sample point if a symbol has no value. It orders work."""
        return float(self)


Scalar = Element | int | Fraction
