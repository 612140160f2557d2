"""Roots of polynomials inside a cyclotomic field.

As in Trager's method, the product of a polynomial's conjugates is factored over Q. A factor that
shares just one root with the polynomial tells which root to follow from one embedding to the next,
so the root is found modulo primes, reconstructed, and then checked exactly.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import log
from typing import cast

import numpy as np
from flint import acb, acb_mat, acb_poly, arb, fmpq_poly, fmpz_mat, fmpz_poly, nmod_poly

from symff.domains.balls import Balls
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.modular import Embeddings
from symff.domains.precision import working_precision
from symff.domains.primes import split_primes
from symff.domains.reconstruction import Reconstruction, coset_leaders, probe_units
from symff.domains.table import NumberTable
from symff.runtime.integers import dump_json

BOUNDING_PRIMES = 8  # each has an even chance, or better, to expose a root outside the field

Polynomial = list[Cyclotomic]  # constant term first


def roots(polynomial: Polynomial) -> list[Cyclotomic]:
    """The distinct roots of a monic polynomial that lie in the field of its coefficients."""
    field = polynomial[0].field
    if all(c.polynomial.degree() < 1 for c in polynomial):
        rational = fmpq_poly([c.polynomial[0] for c in polynomial]).roots()
        if sum(count for _, count in rational) == len(polynomial) - 1:
            return [field(Fraction(int(root.p), int(root.q))) for root, _ in rational]
    polynomial = _squarefree(polynomial)
    if len(polynomial) == 2:
        return [-polynomial[0]]
    images = islice(_images(polynomial, field.units[:BOUNDING_PRIMES]), BOUNDING_PRIMES)
    most = min(len(image.roots()) for _, embedded in images for image in embedded)
    found: list[Cyclotomic] = []
    multiple = 0
    while len(found) < most:
        # Roots that are conjugate over Q share a factor; an offset tells them apart.
        offset = field.root(1) * multiple
        shifted = _shifted(polynomial, offset)
        norm = norm_polynomial(shifted)
        factors = norm.factor()[1]
        for factor, _ in factors:
            root = _common_root(shifted, factor)
            if root is not None and root + offset not in found:
                found.append(root + offset)
        is_squarefree = all(power == 1 for _, power in factors)
        if is_squarefree and norm.degree() == field.degree * (len(polynomial) - 1):
            break
        multiple += 1
    return found


def norm_polynomial(polynomial: Polynomial) -> fmpz_poly:
    """A multiple of the product of the distinct conjugates of a polynomial."""
    field = polynomial[0].field
    table = NumberTable.of(field, polynomial)
    whole = [coefficient * table.denominator for coefficient in polynomial]
    units = _distinct_conjugates(whole)
    # The product has whole coefficients, so balls that hold one integer each prove them.
    with working_precision(table.height.bit_length() + 64):
        sizes = (sum(map(abs, row), arb(1)) for row in _conjugate_balls(table, units))
        bits = int(sum(float(size.upper().log()) for size in sizes) / log(2)) + 128
    while True:
        with working_precision(bits):
            images = _conjugate_balls(table, units)
            product = _product(list(map(acb_poly, images))).unique_fmpz_poly()
        if product is not None:
            return product
        bits *= 2


def _conjugate_balls(table: NumberTable, units: Sequence[int]) -> list[list[acb]]:
    """Return the numerators of a table under each embedding."""
    root, powers = Balls(table.field).root, table.exponents[:, 0].tolist()
    basis = acb_mat([[root(unit * power) for power in powers] for unit in units])
    rows: list[list[acb]] = (basis * acb_mat(fmpz_mat(table.numerators.T.tolist()))).tolist()
    return rows


def _distinct_conjugates(polynomial: Polynomial) -> list[int]:
    """Return one embedding for each conjugate. Images modulo a prime say which may be equal."""
    field = polynomial[0].field
    _, images = next(_images(polynomial, field.units))
    fixing = {1}
    for unit, image in zip(field.units, images, strict=True):
        is_open = unit not in fixing and image == images[0]
        if is_open and all(c.mapped(field, unit) == c for c in polynomial):
            fixing = {
                known * pow(unit, k, field.order) % field.order
                for known in fixing
                for k in range(field.degree)
            }
    return coset_leaders(field, list(fixing))


def _product(factors: Sequence[acb_poly]) -> acb_poly:
    """By halves, so that FLINT's fast multiplication meets factors of equal length."""
    middle = len(factors) // 2
    return _product(factors[:middle]) * _product(factors[middle:]) if middle else factors[0]


def _images(polynomial: Polynomial, units: Sequence[int]) -> Iterator[tuple[int, list[nmod_poly]]]:
    """Prime after prime, the polynomial under each of these embeddings."""
    field = polynomial[0].field
    table = NumberTable.of(field, polynomial)
    seed = dump_json([coefficient.to_data() for coefficient in polynomial])
    for prime in split_primes(field.order, seed, [table.denominator]):
        columns = Embeddings(field, prime, units).images(table).T
        yield prime, [nmod_poly(column, prime) for column in columns.tolist()]


def _common_root(polynomial: Polynomial, factor: fmpz_poly) -> Cyclotomic | None:
    """The root that the polynomial shares with a factor of its norm, if there is just one."""
    field, lift = polynomial[0].field, None
    if field.degree % factor.degree():
        return None
    for used, (prime, embedded) in enumerate(_images(polynomial, field.units)):
        common = [image.gcd(nmod_poly(factor, prime)) for image in embedded]
        if all(divisor.degree() != 1 for divisor in common):
            return None
        if any(divisor.degree() != 1 for divisor in common):  # two roots met by chance
            continue
        values = {unit: int(-divisor[0]) for unit, divisor in zip(field.units, common, strict=True)}
        if lift is None:
            lift = Reconstruction(field, prime, np.array([[values[u] for u in probe_units(field)]]))
        lift.add(prime, np.array([[values[unit] for unit in lift.units]]))
        is_power_of_two = used & (used + 1) == 0  # trying only then keeps the attempts few
        if is_power_of_two and (result := lift.result()):
            [root] = NumberTable(field, result[0], tuple(zip(lift.powers)), result[1]).numbers
            if not _shifted(polynomial, cast(Cyclotomic, root))[0]:
                return cast(Cyclotomic, root)
    return None


def _shifted(polynomial: Polynomial, offset: Cyclotomic) -> Polynomial:
    """p(x + offset), by Horner's rule."""
    shifted = list(polynomial)
    for start in range(len(shifted) - 1):
        for k in reversed(range(start, len(shifted) - 1)):
            shifted[k] += offset * shifted[k + 1]
    return shifted


def _squarefree(polynomial: Polynomial) -> Polynomial:
    """Most polynomials are, and one image shows it far faster than Euclid's algorithm."""
    _, [image] = next(_images(polynomial, [1]))
    if image.gcd(image.derivative()).degree() == 0:
        return polynomial
    derivative = [k * c for k, c in enumerate(polynomial)][1:]
    return _divide(polynomial, _gcd(polynomial, derivative))[0]


def _divide(dividend: Polynomial, monic: Polynomial) -> tuple[Polynomial, Polynomial]:
    quotient, rest = [], list(dividend)
    while len(rest) >= len(monic):
        lead = rest.pop()
        quotient.append(lead)
        for k in range(1, len(monic)):
            rest[-k] -= lead * monic[-k - 1]
    return quotient[::-1], _trimmed(rest)


def _trimmed(polynomial: Polynomial) -> Polynomial:
    while polynomial and not polynomial[-1]:
        polynomial = polynomial[:-1]
    return polynomial


def _gcd(monic: Polynomial, other: Polynomial) -> Polynomial:
    other = _trimmed(other)
    while other:
        scale = other[-1].inverse()
        other = [c * scale for c in other]
        monic, other = other, _divide(monic, other)[1]
    return monic
