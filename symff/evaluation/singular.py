"""Whether a form factor is zero, finite or infinite at a point. No floating point is involved.

A rapidity is a rational, plus i times one, plus iπ times one. So each z is a root of unity times
powers of two numbers, e^{1/L} and e^{i/L}, and by the Lindemann-Weierstrass theorem these obey no
algebraic relation. They can therefore be sent to random residues, and the algebraic part expanded
along a line through the point as a Laurent series modulo a prime.

A term that is not zero modulo the prime is not zero. One that is zero at two primes of 62 bits is
taken to be zero.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import floor, lcm
from typing import Any

from flint import nmod

from symff.domains.primes import WORD_BITS, PrimeField, root_of_unity, split_primes
from symff.domains.series import LaurentSeries, TruncatedSeries, TruncationError
from symff.errors import LimitError
from symff.evaluation.point import Point
from symff.evaluation.rapidity import Rapidity
from symff.runtime.integers import dump_json

PRIMES = 2
DIRECTIONS = 2
SPARE_TERMS = 4  # beyond the order of the poles, for interpolation nodes that coincide
MAX_TERMS = 4096
MAX_ROOT_ORDER = 2**32  # past this, few primes of 62 bits have such a root of unity


def vanishes_at(point: Point) -> bool:
    """Whether the limit along a general line is zero. Raises PoleError if there is no limit."""
    is_zero = True
    for domain, zs, random_source in islice(_images(point), PRIMES):
        limits = set()
        for _ in range(DIRECTIONS):
            series = _expansion(point, domain, zs, random_source)
            if series.order < 0:
                raise point.pole_error("is infinite here")
            limits.add(series.constant_term())
            if not point.pole_order and any(limits):
                return False
        if len(limits) > 1:
            raise point.pole_error("has no unique limit here")
        is_zero = is_zero and not any(limits)
    return is_zero


def pole_order_at(point: Point) -> int:
    """The order of the pole along a general line; 0 if there is none."""
    orders = (_expansion(point, *image).order for image in islice(_images(point), PRIMES))
    return max(0, -min(orders))


def _images(point: Point) -> Iterator[tuple[PrimeField, list[nmod], random.Random]]:
    """Give the z_i modulo one prime after another. A boost changes no order, so θ_1 is taken as 0.

    The phases of the field are further z, so that a point on a moving pole stays on it.
    """
    solver = point.operator.solver
    field = point.operator.ansatz.field
    indices = [field.step, *(angle.steps for angle in field.free_angles)]
    thetas = [Rapidity(turns=field.angle(index)) for index in indices]
    thetas += [theta - point.rapidities[0] for theta in point.rapidities]
    angles = [theta.turns / 4 for theta in thetas]  # of z = e^{θ/2}, in whole turns
    order = field.base.order
    for angle in angles:
        if lcm(order, angle.denominator) <= MAX_ROOT_ORDER:
            order = lcm(order, angle.denominator)
    parts = [part.as_integer_ratio() for t in thetas for part in (t.real, t.imag, t.turns)]
    seed = solver.key(point.state) + dump_json(parts)
    for prime in split_primes(order, seed, bits=WORD_BITS):
        random_source = random.Random(prime)
        root = nmod(root_of_unity(order, prime), prime)
        # What is left of an angle with a huge denominator counts as one more free number.
        zs = [root ** floor(angle * order % order) for angle in angles]
        leftovers = [angle * order % 1 for angle in angles]
        for exponents in ([t.real for t in thetas], [t.imag for t in thetas], leftovers):
            base = nmod(random_source.randrange(1, prime), prime)
            common = lcm(*(exponent.denominator for exponent in exponents))
            zs = [
                z * base ** (int(n * common) % (prime - 1))
                for z, n in zip(zs, exponents, strict=True)
            ]
        values = [_residue(parameter.value, prime, random_source) for parameter in field.parameters]
        residues = PrimeField(field, prime, [*zs[: len(indices)], *values])
        yield residues, _tied(point, residues, zs[len(indices) :]), random_source


def _tied(point: Point, residues: PrimeField, zs: list[nmod]) -> list[nmod]:
    """Put each pair that lies on a sine's zero exactly on it: free numbers do not add as angles."""
    groups = list(range(len(zs)))
    for i, j, local in point.pairs:
        if not local.rest and groups[i] != groups[j]:
            factor, moved = zs[i] / zs[j] / residues.root(local.shift), groups[j]
            zs = [z * factor if group == moved else z for z, group in zip(zs, groups, strict=True)]
            groups = [groups[i] if group == moved else group for group in groups]
    return zs


def _residue(value: Any, prime: int, random_source: random.Random) -> nmod:
    """A parameter that is no fraction counts as a free number."""
    if value.is_Rational:
        return nmod(value.p, prime) / nmod(value.q, prime)
    return nmod(random_source.randrange(1, prime), prime)


def _expansion(
    point: Point, residues: PrimeField, zs: list[nmod], random_source: random.Random
) -> LaurentSeries:
    """Along one random line, as far as its pole or its constant term."""
    length = point.pole_order + SPARE_TERMS
    while length <= MAX_TERMS:
        domain = TruncatedSeries(residues, length)
        moved = [domain.series([z, random_source.randrange(1, residues.prime)]) for z in zs]
        with suppress(TruncationError):
            series = point.algebraic_part(domain, moved)
            if series.length or series.order > 0:
                return series
        length *= 2
    raise LimitError(
        f"this point is too singular: {MAX_TERMS:,} terms of a series do not resolve it"
    )
