"""Functions of a field's variables, as products of sines times short Fourier series."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import lcm, prod
from typing import Any, cast

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_poly, nmod_mpoly, nmod_mpoly_ctx

from symff.closed_forms.tree import (
    COS,
    PI,
    SIN,
    Node,
    Symbol,
    Times,
    call,
    gathered,
    number,
    plus,
    power,
    times,
)
from symff.closed_forms.variables import abbreviation, angle_tree, sine_tree, variable_symbol
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.field import Element, Field, Monomial, Variable
from symff.domains.primes import root_of_unity, split_primes
from symff.domains.rational_functions import FunctionField, RationalFunction
from symff.special.constants import Powers, collect, scaled, sine_power

MOST_MULTIPLE = 24  # of a free angle, in a sine that is looked for; of π/n, up to two half turns
Fixed = Callable[[Cyclotomic], Node]  # writes a cyclotomic number


def _modular(field: FunctionField, polynomial: fmpz_mpoly, prime: int) -> nmod_mpoly:
    root, context = root_of_unity(field.base.order, prime), _context(field, prime)
    terms: dict[tuple[int, ...], int] = defaultdict(int)
    for (k, *powers), coefficient in polynomial.to_dict().items():
        terms[*powers,] += int(coefficient) * pow(root, int(k), prime)
    return context.from_dict({key: value % prime for key, value in terms.items()})


def _context(field: FunctionField, prime: int) -> nmod_mpoly_ctx:
    return nmod_mpoly_ctx.get(("q", field.width - 1), modulus=prime)


def _candidates(field: FunctionField, degrees: Sequence[int]) -> Iterator[int]:
    """Give the moving sines that polynomials of these degrees could hold, the fastest first."""
    reaches = [min(max(n, 0) // 2, MOST_MULTIPLE) for n in degrees[: len(field.free_angles)]]
    if field.replicas:
        reaches[0] = min(max(degrees[0], 0) // 2, int(2 / field.free_angles[0].coefficient))
    every = product(*(range(-n, n + 1) for n in reaches))
    for multiples in sorted(every, key=lambda own: -sum(map(abs, own))):
        if next((n for n in multiples if n), 0) > 0:
            free = sum(
                n * angle.steps for n, angle in zip(multiples, field.free_angles, strict=True)
            )
            for fixed in range(0, 2 * field.divisions, field.step):
                index = (fixed + free) % (2 * field.divisions)
                yield min(index, 2 * field.divisions - index)


@lru_cache(maxsize=4096)
def moving_sines(value: Element) -> Powers:
    """Find the moving sines that divide a number. Residues only propose them."""
    field = value.field
    if not isinstance(value, RationalFunction) or not field.free_angles or not value:
        return ()
    prime = next(split_primes(field.base.order, "sines"))
    sides = [_modular(value.field, side, prime) for side in (value.numerator, value.denominator)]
    common = sides[0].gcd(sides[1])
    found = []
    for side, sign in zip(sides, (1, -1), strict=True):
        rest = side / common
        for index in _candidates(value.field, (rest / rest.term_content()).degrees()):
            exact = cast(RationalFunction, sine_power(field, index, 1))
            sine = _modular(value.field, exact.numerator, prime)
            while (division := divmod(rest, sine))[1].is_zero():
                rest = division[0]
                found.append((index, sign))
    return collect(found)


def sines_value(field: Field, sines: Powers) -> Element:
    return prod((sine_power(field, k, n) for k, n in sines), start=field.one)


def sines_tree(field: Field, doubled: Powers) -> Node:
    """Write ∏ sin(πα/2)^(n/2)."""
    factors: list[Node | int] = []
    for k, n in doubled:
        sine = sine_tree(field, k)
        if isinstance(sine, Times) and n % 2 == 0:
            factors.append((-1) ** (n // 2 % 2))
            sine = times(-1, sine)
        factors.append(power(sine, Fraction(n, 2)))
    return times(*factors)


def function_tree(value: RationalFunction, fixed: Fixed) -> Node:
    """Write a number that depends on some variable."""
    field = value.field
    if (in_brackets := _in_brackets(value)) is not None:
        return in_brackets
    sines = moving_sines(value)
    rest = value * sines_value(field, scaled(sines, -1)) * Fraction(2) ** sum(n for _, n in sines)
    above, below = (
        RationalFunction(field, side, field.unit) for side in (rest.numerator, rest.denominator)
    )
    if len(rest.denominator) == 1 and not any(
        rest.denominator.degrees()[1 + len(field.free_angles) :]
    ):
        body = _by_parameters(rest, fixed)
    else:
        ends = (rest.denominator * rest.denominator.term_content()).degrees()  # highest + lowest
        angles = zip(field.free_angles, ends[1:], strict=False)
        centre = field.root(-sum(angle.steps * (int(n) // 2) for angle, n in angles))
        trees = [_by_parameters(side * centre, fixed) for side in (above, below)]
        body = times(trees[0], _inverse(trees[1]))
    return gathered(times(body, sines_tree(field, scaled(sines, 2))))


def _inverse(node: Node) -> Node:
    parts = node if isinstance(node, Times) else Times(Fraction(1), (node,))
    return times(1 / parts.coefficient, *(power(factor, -1) for factor in parts.factors))


def _by_parameters(value: RationalFunction, fixed: Fixed) -> Node:
    """Write a number whose denominator is a monomial in the phases."""
    field, count = value.field, len(value.field.free_angles)
    groups: dict[Monomial, dict[Monomial, Any]] = defaultdict(dict)
    for powers, coefficient in value.numerator.to_dict().items():
        groups[powers[1 + count :]][*powers[: 1 + count], *[0] * len(field.parameters)] = (
            coefficient
        )
    if list(groups) == [(0,) * len(field.parameters)]:
        return _fourier_series(value, fixed)
    symbols = [variable_symbol(variable) for variable in field.parameters]
    lowest = [int(min(column)) for column in zip(*groups, strict=True)]
    terms = []
    for powers, own in groups.items():
        part = field.quotient(field.context.from_dict(own), value.denominator)
        cyclotomic = part.fixed()
        tree = function_tree(part, fixed) if cyclotomic is None else fixed(cyclotomic)
        exponents = (int(n) - low for n, low in zip(powers, lowest, strict=True))
        terms.append(times(tree, *map(power, symbols, exponents)))
    return times(*map(power, symbols, lowest), plus(terms))


def _fourier_series(value: RationalFunction, fixed: Fixed) -> Node:
    """Write a Laurent polynomial in the phases in cosines and sines."""
    field, base = value.field, value.field.base
    [(lowest, scale)] = value.denominator.to_dict().items()
    series: dict[int, Element] = defaultdict(lambda: base.zero)
    for powers, coefficient in value.numerator.to_dict().items():
        multiples = zip(field.free_angles, powers[1:], lowest[1:], strict=False)
        index = sum(angle.steps * int(n - low) for angle, n, low in multiples)
        series[index] += base.root(int(powers[0])) * Fraction(int(coefficient), int(scale))
    terms: list[tuple[Any, Node]] = [(series[0], number(1))]
    for index in sorted({abs(index) for index in series} - {0}):
        up, down = series[index], series[-index]
        angle = times(PI, angle_tree(field, index, Fraction(1, 2)))
        terms += [(up + down, call(COS, angle)), ((up - down) * base.i, call(SIN, angle))]
    terms = [(weight, node) for weight, node in terms if weight]
    first = terms[0][0]
    ratios = [(weight / first).as_fraction() for weight, _ in terms]
    common = first / lcm(*(r.denominator for r in ratios)) if None not in ratios else base.one
    return times(fixed(common), plus(times(fixed(w / common), node) for w, node in terms))


def bracket_symbol(field: Field, offset: int, k: Variable | None = None) -> Symbol:
    """Return [offset], or [k + offset], where [n] = sin(πnt)/sin(πt) for the free angle t."""
    from sympy import pi, sin

    shift = f" {'+' if offset > 0 else '−'} {abs(offset)}" if offset else ""
    text, latex = str(offset), str(offset)
    if k is not None:
        own = variable_symbol(k)
        text, latex = own.text + shift, own.latex + shift.replace("−", "-")
    angle = pi * field.free_angles[0].value
    meaning = sin((offset + (k.value if k else 0)) * angle) / sin(angle)
    return abbreviation(f"[{text}]", f"[{latex}]", meaning)


def _in_brackets(value: RationalFunction) -> Node | None:
    """Write a polynomial in [k] and [2] = 2 cos πt, with [k]² − [j]² as [k − j][k + j]."""
    field = value.field
    if len(field.free_angles) != 1 or [v.bracket_of is None for v in field.parameters] != [False]:
        return None
    if len(value.denominator) > 1 or value.denominator.degrees()[2] or not value.is_real():
        return None
    [((_, lowest, _), scale)] = value.denominator.to_dict().items()
    terms = value.numerator.to_dict()
    if any(zeta or (n - lowest) % 2 for zeta, n, _ in terms):
        return None
    kappa, two = fmpq_mpoly_ctx.get(("k", "c"), "lex").gens()

    def in_two(chebyshev: fmpz_poly) -> fmpq_mpoly:
        return sum((c * (two / 2) ** n for n, c in enumerate(chebyshev.coeffs())), 0 * two)

    cosines = (
        kappa**m * in_two(fmpz_poly.chebyshev_t(abs(int(n - lowest)) // 2)) * c / scale
        for (_, n, m), c in terms.items()
    )
    rest, k = sum(cosines, 0 * two), field.parameters[0].bracket_of
    factors: list[Node] = []
    for j in range(max(rest.degrees()[1], 0) + 1, 0, -1):
        own = in_two(fmpz_poly.chebyshev_u(j - 1))
        for divisor, offsets in ((kappa**2 - own**2, [(-j, k), (j, k)]), (own, [(j, None)])):
            while not divisor.is_one() and (rest % divisor).is_zero():
                rest /= divisor
                factors += [bracket_symbol(field, *offset) for offset in offsets]
    least = int(min(m for m, _ in rest.monoms()))
    own_k, second = variable_symbol(field.parameters[0]), bracket_symbol(field, 2)
    monomials = (
        times(Fraction(int(c.p), int(c.q)), power(own_k, int(m) - least), power(second, int(n)))
        for (m, n), c in rest.to_dict().items()
    )
    return gathered(times(power(own_k, least), *factors, plus(monomials)))


def shared_sines(values: Sequence[Element]) -> Element:
    """Return the product of the moving sines that all these numbers have."""
    each = [dict(moving_sines(value)) for value in values]
    least = [(k, min(own.get(k, 0) for own in each)) for k in set().union(*each)]
    return sines_value(values[0].field, collect(least))
