"""A form factor with every factor cancelled that numerator and denominator share."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly

from symff.algebra.conventions import PaperForm
from symff.axioms.ansatz import Ansatz
from symff.axioms.states import conjugate_places, tally
from symff.domains.domain import ExactField
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing

MOST_TERMS = 300  # only free particles lose their kinematic poles, and their Q are short


@dataclass(frozen=True)
class Cancelled:
    """F = constant × ∏ factors / (∏ σ_m^power × ∏_poles (x_i + x_j)) × ∏ R."""

    constant: Constant
    factors: tuple[SigmaPolynomial, ...]  # the last is the one that was solved for
    powers: tuple[Fraction, ...]
    poles: tuple[tuple[int, int], ...]  # places of particles


def cancelled(ansatz: Ansatz, particles: Sequence[int], form: PaperForm) -> Cancelled:
    """First the kinematic poles that Q cancels, and then the powers of each last σ."""
    state = tuple(sorted(particles))
    polynomial = form.polynomial
    ring = polynomial.ring
    species = tally(state)[0]
    poles = conjugate_places(ansatz.smatrix, particles)
    if ansatz.sector.replicas == 1 and len(polynomial.terms) <= MOST_TERMS:
        for a, b in sorted({tuple(sorted((particles[i], particles[j]))) for i, j in poles}):
            blocks = species.index(a), species.index(b)
            if _vanishes_on_the_pole(polynomial, *blocks):
                with suppress(ArithmeticError):
                    polynomial /= _pole_product(ring, *blocks)
                    poles = [(i, j) for i, j in poles if particles[i] not in (a, b)]
    factors = [*form.momentum, polynomial]
    powers = list(form.powers)
    for block, count in enumerate(ring.counts):
        column = sum(ring.counts[: block + 1]) - 1
        for k, factor in enumerate(factors):
            shared = min((exponents[column] for exponents in factor.terms), default=0)
            if shared:
                factors[k] = factor / ring.sigma(block, count) ** shared
                powers[block] -= shared
    return Cancelled(form.constant, tuple(factors), tuple(powers), tuple(poles))


def _vanishes_on_the_pole(polynomial: SigmaPolynomial, first: int, second: int) -> bool:
    """At one point of it, which is quick and rules most polynomials out."""
    field, counts = polynomial.ring.field, polynomial.ring.counts
    xs = [
        [field(7 * block + k * k + 2) for k in range(count)] for block, count in enumerate(counts)
    ]
    xs[second][-1] = -xs[first][0]
    return not polynomial.value(ExactField(field), xs)


def _pole_product(ring: SigmaRing, first: int, second: int) -> SigmaPolynomial:
    """∏ (x_i + x_j) between two blocks, or within one, as a resultant."""
    t = ring.context.gen(ring.size)  # it stands for ζ elsewhere, but is eliminated here

    def with_roots(block: int, sign: int) -> fmpq_mpoly:
        count = ring.counts[block]
        terms = (
            ring.sigma(block, k).raw * (-sign) ** k * t ** (count - k) for k in range(count + 1)
        )
        return sum(terms, ring.zero.raw)

    product = with_roots(first, 1).resultant(with_roots(second, -1), ring.size)
    if first == second:  # each pair comes twice, and each x once with itself
        count = ring.counts[first]
        product = (product / (2**count * ring.sigma(first, count).raw)).sqrt()
    result = SigmaPolynomial(ring, product)
    at_ones = result.value(ExactField(ring.field), [[ring.field.one] * n for n in ring.counts])
    return result * ring.field(at_ones.sign())
