"""Field elements as short sums of cosines, sines or square roots, or as short products."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import gcd, lcm, prod

from flint import fmpq, fmpq_mat, fmpz

from symff.closed_forms.function_form import function_tree, shared_sines
from symff.closed_forms.product_form import Factors, cosine_factors, sines_pulled_out
from symff.closed_forms.tree import (
    COS,
    IMAGINARY,
    PI,
    SIN,
    Node,
    call,
    length,
    number,
    plus,
    power,
    times,
)
from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.field import Element
from symff.domains.rational_functions import RationalFunction

Terms = list[tuple[Fraction, Node]]
Cosines = dict[int, int]  # k → multiple of cos(2πk/order), for 0 ≤ k < order/4


SAMPLE = 12  # coefficients that decide a normalisation
_HALF_ROOTS: dict[Node, int] = {
    call(function, times(Fraction(1, denominator), PI)): square
    for function, denominator, square in ((COS, 6, 3), (SIN, 3, 3), (COS, 4, 2), (SIN, 4, 2))
}


def _folded(order: int, k: int) -> tuple[int, int]:
    """cos(2πk/order) as a sign times a cosine of the first quadrant."""
    k = min(k % order, -k % order)
    return (k, int(4 * k < order)) if 4 * k <= order else (order // 2 - k, -1)


def _cosines(order: int, multiples: list[tuple[int, int]]) -> Cosines:
    found: Cosines = {}
    for k, multiple in multiples:
        index, sign = _folded(order, k)
        found[index] = found.get(index, 0) + sign * multiple
    return {k: multiple for k, multiple in found.items() if multiple}


def _primes(order: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(order).factor()]


@cache
def _identities(order: int) -> list[Cosines]:
    """The vertices of a regular polygon sum to zero."""
    found = (
        _cosines(order, [(k + j * order // prime, 1) for j in range(prime)])
        for prime in _primes(order)[1:]
        for k in range(order // prime)
    )
    unique = {frozenset(identity): identity for identity in found if identity}
    return list(unique.values())


def _cost(order: int, cosines: Cosines) -> tuple[int, int, int]:
    """Few terms, then simple angles, then small numbers."""
    return (
        len(cosines),
        sum(order // gcd(k, order) for k in cosines),
        sum(map(abs, cosines.values())),
    )


def _shortened(order: int, cosines: Cosines) -> Cosines:
    """Use one identity after another, as long as any makes the sum cheaper."""
    best = _cost(order, cosines)
    while True:
        start = cosines
        for identity in _identities(order):
            for k, weight in identity.items():
                if k in cosines and cosines[k] % weight == 0:
                    multiple = cosines[k] // weight
                    changed = {j: cosines.get(j, 0) - multiple * w for j, w in identity.items()}
                    trial = {j: c for j, c in (cosines | changed).items() if c}
                    if (cost := _cost(order, trial)) < best:
                        cosines, best = trial, cost
        if cosines is start:
            return cosines


@cache
def _circular(order: int, k: int, *, sine: bool) -> tuple[Fraction, Node]:
    """cos(2πk/order), by name."""
    angle = Fraction(2 * k, order)
    if angle in (0, Fraction(1, 3)):
        return Fraction(1, 2 if angle else 1), number(1)
    if sine:
        return Fraction(1), call(SIN, times(Fraction(1, 2) - angle, PI))
    return Fraction(1), call(COS, times(angle, PI))


def _trigonometric(value: Cyclotomic) -> Terms:
    order = value.field.order
    numerators, denominator = value.coordinates()
    cosines = _shortened(
        order, _cosines(order, [(k, 2 * n) for k, n in enumerate(numerators) if n])
    )
    angles = [Fraction(2 * k, order) for k in cosines if k]
    sine = sum((Fraction(1, 2) - a).denominator - a.denominator for a in angles) < 0
    collected: dict[Node, Fraction] = {}
    for k in sorted(cosines, key=lambda k: (k > 0 and 6 * k != order, -k if sine else k)):
        scale, node = _circular(order, k, sine=sine)
        collected[node] = collected.get(node, 0) + scale * cosines[k] / (2 * denominator)
    return [(weight, node) for node, weight in collected.items() if weight]


@cache
def _square_roots(field: CyclotomicField) -> dict[int, Cyclotomic]:
    """√d for each squarefree d that the field has a root of, by Gauss sums."""
    roots = {2: field.two_cos(field.order // 8)} if field.order % 8 == 0 else {}
    for p in _primes(field.order)[1:]:
        total = sum((field.root(k * k * field.order // p) for k in range(p)), field.zero)
        roots[p] = total if p % 4 == 1 else -field.i * total
    subsets = (s for size in range(len(roots) + 1) for s in combinations(roots, size))
    return dict(sorted((prod(s), prod((roots[p] for p in s), start=field.one)) for s in subsets))


def _as_row(value: Cyclotomic) -> list[fmpq]:
    return [value.polynomial[k] for k in range(value.field.degree)]


@cache
def _root_projection(field: CyclotomicField) -> tuple[fmpq_mat, fmpq_mat]:
    basis = fmpq_mat([_as_row(root) for root in _square_roots(field).values()])
    return basis, basis.transpose() * (basis * basis.transpose()).inv()


def _radicals(value: Cyclotomic) -> Terms | None:
    basis, projection = _root_projection(value.field)
    row = fmpq_mat([_as_row(value)])
    weights = row * projection
    if weights * basis != row:
        return None
    return [
        (Fraction(int(w.p), int(w.q)), number(1) if d == 1 else power(number(d), Fraction(1, 2)))
        for d, w in zip(_square_roots(value.field), weights.entries(), strict=True)
        if w
    ]


def _real_terms(value: Cyclotomic) -> Terms:
    radicals = _radicals(value) if value else []
    if radicals is not None and len(radicals) <= 2:
        return radicals
    cosines = _trigonometric(value)
    return radicals if radicals is not None and len(radicals) <= len(cosines) else cosines


def _content(weights: list[Fraction]) -> Fraction:
    return Fraction(gcd(*(w.numerator for w in weights)), lcm(*(w.denominator for w in weights)))


def _parts(value: Cyclotomic) -> tuple[Cyclotomic, Cyclotomic]:
    real = value.real()
    return real, (real - value) * value.field.i


def rational_content(values: list[Cyclotomic]) -> Fraction:
    """The factor common to the closed forms of all these numbers."""
    weights = [w for value in values for part in _parts(value) for w, _ in _real_terms(part)]
    return _content(weights) * (values[0].sign() or 1)


def _with_radicals(terms: Terms) -> Terms:
    """The sines and cosines that everyone knows as square roots, written so."""
    collected: dict[Node, Fraction] = {}
    for weight, node in terms:
        if node in _HALF_ROOTS:
            weight = weight / 2
            node = power(number(_HALF_ROOTS[node]), Fraction(1, 2))
        collected[node] = collected.get(node, 0) + weight
    return [(weight, node) for node, weight in collected.items()]


def _factored(terms: Terms, sign: int) -> Node:
    """A rational number times a positive sum that opens with a positive term."""
    common = _content([weight for weight, _ in terms]) * sign
    first = next((k for k, (weight, _) in enumerate(terms) if weight * common > 0), 0)
    terms = terms[first : first + 1] + terms[:first] + terms[first + 1 :]
    return times(common, plus(times(weight / common, node) for weight, node in terms))


def _real_tree(value: Cyclotomic, extra: Factors | None) -> Node:
    terms = _real_terms(value)
    best = _factored(_with_radicals(terms), value.sign())
    if len(terms) > 1:
        for factors in filter(None, [cosine_factors(value.field), extra]):
            for rest, product in factors.proposals(value):
                radicals = _radicals(rest)
                if radicals is not None and len(radicals) == 1:
                    best = min(best, times(*radicals[0], product), key=length)
                    break
    return best


def _complex(real: Node, imaginary: Node) -> Node:
    return plus([real, times(IMAGINARY, imaginary)])


def sum_tree(value: Cyclotomic) -> Node:
    """As a plain sum. Its length decides the released split of F into constant and polynomial."""
    return _complex(*(_factored(_real_terms(part), part.sign()) for part in _parts(value)))


def number_tree(value: Element, extra: Factors | None = None) -> Node:
    """Return the shortest form found. `extra` offers more numbers to build a product from."""
    if (fixed := value.fixed()) is None:
        assert isinstance(value, RationalFunction)
        return function_tree(value, number_tree)
    return _complex(*(_real_tree(part, extra) for part in _parts(fixed)))


def common_factor(values: Sequence[Element], extra: Factors | None = None) -> Element:
    """Find the factor that leaves the shortest ratios: one of the numbers, or some sines."""
    field = values[0].field
    if len(values) == 1 and not field.is_cyclotomic:
        return values[0]
    sines = shared_sines(values)
    rests = [value if sines == 1 else value / sines for value in values]
    if fixed := [own for rest in rests if (own := rest.fixed()) is not None]:
        return sines * _fixed_factor(fixed, extra).inside(field)
    return sines


def _fixed_factor(values: Sequence[Cyclotomic], extra: Factors | None) -> Cyclotomic:
    sample = list(values[:: max(1, len(values) // SAMPLE)])

    def cost(divisor: Cyclotomic) -> int:
        inverse = divisor.inverse()
        return sum(length(number_tree(value * inverse, extra)) for value in sample)

    middle = sample[len(sample) // 2]
    *_, (rest, _) = sines_pulled_out(middle)
    sines = middle / rest
    neutral = sines * rational_content([value / sines for value in sample])
    # Dividing by a long sum would spread its norm over every denominator.
    simple = [value for value in (*sample, values[-1]) if _has_small_norm(value / neutral)]
    return min(dict.fromkeys([*simple, neutral]), key=cost)


def _has_small_norm(value: Cyclotomic) -> bool:
    """Whether its inverse has no prime in the denominator but those of the field."""
    denominator = value.inverse().coordinates()[1]
    return pow(value.field.order, denominator.bit_length(), denominator) == 0
