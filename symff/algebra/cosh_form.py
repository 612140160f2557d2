"""States of two and three particles as the paper tabulates them: polynomials in cosh θ_ij."""

from collections import defaultdict
from fractions import Fraction

from flint import fmpz_poly

from symff.algebra.conventions import paper_form
from symff.axioms.states import by_species, conjugate_places, tally
from symff.domains.field import Element
from symff.errors import InputError
from symff.operators.operator import LocalOperator
from symff.special.constants import Constant
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing

Powers = tuple[int, ...]


def cosh_coefficients(
    operator: LocalOperator, particles: tuple[int, ...]
) -> dict[Powers, Constant]:
    """Keys are the powers of cosh θ12, or of cosh θ12, cosh θ13 and cosh θ23."""
    if len(particles) not in (2, 3):
        raise InputError(f"cosh coefficients need two or three particles, not {len(particles)}")
    if operator.sector.spin or operator.sector.is_twist:
        raise InputError("cosh coefficients are for scalar operators without replicas")
    state = tuple(sorted(particles))
    smatrix = operator.smatrix
    form = paper_form(operator, state)
    species = tally(state)[0]
    if not form.polynomial:
        return {}
    ring = SigmaRing(smatrix.field, (1,) * len(state))
    xs = [ring.sigma(k, 1) for k in range(len(state))]
    in_x = form.polynomial.value(ring, by_species(particles, xs))
    numerator, extra = _with_paper_denominator(operator, particles, xs, in_x)
    in_momentum = 1 if form.momentum else 0  # its two factors are ∏ x × P²
    shifts = [
        form.powers[species.index(a)] - in_momentum + power
        for a, power in zip(particles, extra, strict=True)
    ]
    laurent = {
        tuple(n - shift for n, shift in zip(exponents, shifts, strict=True)): value
        for exponents, value in numerator.terms.items()
    }
    constant = form.constant * smatrix.ordering_sign(particles)
    if len(state) == 2 and form.momentum:  # the paper factors out P² / (2 m_a m_b)
        constant *= 2 * smatrix.masses[state[0]] * smatrix.masses[state[1]]
    return {key: constant * value for key, value in _in_cosh(laurent).items()}


def _with_paper_denominator(
    operator: LocalOperator,
    particles: tuple[int, ...],
    xs: list[SigmaPolynomial],
    numerator: SigmaPolynomial,
) -> tuple[SigmaPolynomial, list[Fraction]]:
    """Trade ∏ (x_i + x_j) for the paper's denominator, which brings powers of each 1/x_i."""
    poles = conjugate_places(operator.smatrix, particles)
    half = numerator.ring.field(Fraction(1, 2))
    if len(poles) == 1 and len(particles) == 3:
        # cosh θ_ik + cosh θ_jk = (x_i + x_j)(x_i x_j + x_k²) / (2 x_i x_j x_k)
        [(i, j)] = poles
        return numerator * (xs[i] * xs[j] + xs[3 - i - j] ** 2) * half, [Fraction(1)] * 3
    if poles and len(particles) == 2 and operator.sector.is_local(particles[0]):
        return numerator / (xs[0] + xs[1]), [Fraction(0)] * 2
    # cosh(θ_ij/2) = (x_i + x_j) / (2 √(x_i x_j))
    powers = [Fraction(sum(k in pole for pole in poles), 2) for k in range(len(particles))]
    return numerator * half ** len(poles), powers


def _in_cosh(laurent: dict[tuple[Fraction, ...], Element]) -> dict[Powers, Element]:
    """cosh(mu + nv) = T_m T_n + sinh u sinh v U_{m−1} U_{n−1}, with u = θ13 and v = θ23."""
    result: dict[Powers, list[Element]] = defaultdict(list)
    for exponents, value in laurent.items():
        mirrored = laurent.get(tuple(-n for n in exponents))
        if mirrored != value or any(n.denominator > 1 for n in exponents):
            raise InputError("this form factor is not a polynomial in the cosh θ_ij")
        m = int(exponents[0])
        n = int(exponents[1]) if len(exponents) == 3 else 0
        for i, first in enumerate(fmpz_poly.chebyshev_t(abs(m)).coeffs()):
            for j, second in enumerate(fmpz_poly.chebyshev_t(abs(n)).coeffs()):
                result[0, i, j].append(value * int(first * second))
        if m * n:  # sinh u sinh v = cosh u cosh v − cosh θ12
            for i, first in enumerate(fmpz_poly.chebyshev_u(abs(m) - 1).coeffs()):
                for j, second in enumerate(fmpz_poly.chebyshev_u(abs(n) - 1).coeffs()):
                    term = value * int(first * second) * (1 if m * n > 0 else -1)
                    result[0, i + 1, j + 1].append(term)
                    result[1, i, j].append(-term)
    pair = len(next(iter(laurent))) == 2
    totals = {key: sum(parts[1:], parts[0]) for key, parts in sorted(result.items())}
    return {key[1:2] if pair else key: total for key, total in totals.items() if total}
