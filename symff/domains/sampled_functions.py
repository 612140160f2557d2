"""From the values of rational functions modulo a prime back to their coefficients.

A random combination of the functions has their common denominator, and every monomial that any of
their numerators has. Its powers of each variable show on a line along that variable. Its monomials
are then found one variable at a time, as in Zippel's method.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from symff.domains.field import Field, Monomial
from symff.domains.modular import (
    Integers,
    Place,
    UnluckyPointError,
    invert_mod,
    matmul_mod,
    to_flint,
)
from symff.domains.table import BigIntegers, NumberTable
from symff.errors import LimitError

FIRST_POINTS = 24  # on each line
MAX_POINTS = 1536
MAX_MONOMIALS = 4000  # that are candidates at once
SPARE_POINTS = 3  # by which a fit must be overdetermined to be believed
Values = Callable[[list[Place]], Integers]  # [function, place], at one prime


class Shape(NamedTuple):
    """The monomials of the numerators and of their denominator. The power of ζ is left out."""

    above: list[Monomial]
    below: list[Monomial]

    def places(self, prime: int, unit: int) -> list[Place]:
        """List the places whose values `coefficients` needs."""
        width = len(self.above[0])
        count = len(self.above) + len(self.below) - 1
        return [(unit, *point) for point in _points(prime, count, width).tolist()]

    def coefficients(self, prime: int, values: Integers) -> Integers:
        """values[function, place, unit] gives [coefficient, unit]: those of each numerator, and
        then those of the denominator, whose last is 1."""
        count, size = values.shape[1], len(self.above)
        points = _points(prime, count, len(self.above[0]))
        above, below = (_monomials(side, points, prime) for side in self)
        inverse = invert_mod(above[:size], prime)
        # These combinations of the values of a numerator vanish.
        tests = np.hstack(
            [-matmul_mod(above[size:], inverse, prime) % prime, np.identity(count - size, np.int64)]
        )
        columns = []
        for own in np.moveaxis(values, 2, 0):
            equations = matmul_mod(tests, _combined(own, prime)[:, None] * below % prime, prime)
            denominator = np.ones(1, dtype=np.int64)
            if len(self.below) > 1:
                lower = matmul_mod(
                    invert_mod(equations[:, :-1], prime), -equations[:, -1:] % prime, prime
                )
                denominator = np.append(lower, 1)
            divisors = matmul_mod(below[:size], denominator[:, None], prime)[:, 0]
            numerators = matmul_mod(own[:, :size] * divisors % prime, inverse.T, prime)
            columns.append(np.append(numerators, denominator))
        return np.stack(columns, axis=1)

    def table(
        self, field: Field, numerators: BigIntegers, powers: Sequence[int], scale: int
    ) -> NumberTable:
        """From the exact `coefficients`: multiples of ζ^powers, over `scale`."""
        above, below = (tuple((k, *m) for m in side for k in powers) for side in self)
        split = len(numerators) - len(self.below)
        terms = zip(below, numerators[split:].ravel().tolist(), strict=True)
        divisor = field.from_monomials({key: Fraction(n, scale) for key, n in terms})
        table = numerators[:split].reshape(-1, len(above))
        used = np.flatnonzero((table != 0).any(axis=0))
        keys = tuple(above[k] for k in used)
        return NumberTable(field, table[:, used], keys, scale, None if divisor == 1 else divisor)


def shape_of(values: Values, prime: int, width: int) -> Shape:
    """Find the denominator and the monomials of functions of `width` variables."""
    origin = _points(prime, 1, width)[0]

    def combination(points: Integers) -> Integers:
        return _combined(values([(1, *point) for point in points.tolist()]), prime)

    powers = _powers_on_lines(combination, origin, prime)
    shape = Shape([()], [()])
    for variable, own in enumerate(powers):
        wider = ([(*m, n) for m in side for n in new] for side, new in zip(shape, own, strict=True))
        is_product = len(shape.above) == len(shape.below) == 1 or len(own[0]) == len(own[1]) == 1
        shape = Shape(*wider)
        if not is_product:
            count = len(shape.above) + len(shape.below) + SPARE_POINTS
            if count > MAX_MONOMIALS:
                raise _too_long()
            points = _points(prime, count, width)
            points[:, variable + 1 :] = origin[variable + 1 :]
            shape = _occurring(shape, points[:, : variable + 1], combination(points), prime)
    return shape


def _too_long() -> LimitError:
    return LimitError("the coefficients of this state are too long as functions of its parameters")


def _points(prime: int, count: int, width: int) -> Integers:
    """Random ones. A longer list begins with the shorter."""
    return np.random.default_rng([prime, width]).integers(2, prime, (count, width))


def _combined(values: Integers, prime: int) -> Integers:
    weights = np.random.default_rng(prime).integers(1, prime, (1, len(values)))
    combination: Integers = matmul_mod(weights, values, prime)[0]
    return combination


def _monomials(monomials: Sequence[Monomial], points: Integers, prime: int) -> Integers:
    """[point, monomial]."""
    table = np.ones((len(points), len(monomials)), dtype=np.int64)
    for column, powers in zip(points.T, np.transpose(monomials), strict=True):
        rising = [np.ones_like(column)]
        for _ in range(powers.max()):
            rising.append(rising[-1] * column % prime)
        table = table * np.transpose(rising)[:, powers] % prime
    return table


def _powers_on_lines(
    combination: Callable[[Integers], Integers], origin: Integers, prime: int
) -> list[tuple[list[int], list[int]]]:
    """For each variable, its powers in the numerator and in the denominator."""
    found: dict[int, tuple[list[int], list[int]]] = {}
    count = FIRST_POINTS
    while waiting := [variable for variable in range(len(origin)) if variable not in found]:
        if count > MAX_POINTS:
            raise _too_long()
        xs = _points(prime, count, 1)[:, 0]
        lines = np.tile(origin, (len(waiting), count, 1))
        lines[range(len(waiting)), :, waiting] = xs
        values = combination(lines.reshape(-1, len(origin))).reshape(-1, count)
        for variable, ys in zip(waiting, values, strict=True):
            if fraction := _fraction_through(xs.tolist(), ys.tolist(), prime):
                above, below = ([n for n, c in enumerate(p.coeffs()) if c] or [0] for p in fraction)
                found[variable] = above, below
        count *= 2
    return [found[variable] for variable in range(len(origin))]


def _fraction_through(
    xs: list[int], ys: list[int], prime: int
) -> tuple[nmod_poly, nmod_poly] | None:
    """The rational function through these points, if it has far fewer coefficients than they."""
    nodes, through = nmod_poly([1], prime), nmod_poly([], prime)
    for x, y in zip(xs, ys, strict=True):  # Newton's interpolation
        through += nodes * ((y - through(x)) / nodes(x))
        nodes *= nmod_poly([-x, 1], prime)
    earlier, cofactor = nmod_poly([], prime), nmod_poly([1], prime)
    while through.degree() + cofactor.degree() + SPARE_POINTS >= len(xs):  # Euclid's algorithm
        quotient, rest = divmod(nodes, through)
        if rest.is_zero():
            return None
        nodes, through = through, rest
        earlier, cofactor = cofactor, earlier - quotient * cofactor
    return through, cofactor


def _occurring(candidates: Shape, points: Integers, values: Integers, prime: int) -> Shape:
    """Those monomials that the one solution of numerator = value × denominator holds."""
    above, below = (_monomials(side, points, prime) for side in candidates)
    kernel, nullity = to_flint(
        np.hstack([above, values[:, None] * below % prime]), prime
    ).nullspace()
    if nullity != 1:
        raise UnluckyPointError
    occurs = iter([bool(kernel[row, 0]) for row in range(kernel.nrows())])
    return Shape(*([monomial for monomial in side if next(occurs)] for side in candidates))
