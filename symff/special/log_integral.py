"""∫₀^∞ dt/t g(t) in closed form, for a ratio g of sums of exponentials that vanishes at t = 0.

Write g = Σ c_n e^{−nt}. The integral is Z′(0), where Z(s) = Σ c_n n^{−s}. Far enough on, c_n is a
polynomial in n on each residue class, so Z is a finite sum of Hurwitz zeta functions.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm

from flint import acb, acb_series, arb, fmpq, fmpq_poly

from symff.domains.precision import rational

Exponentials = Mapping[Fraction, Fraction]  # a → the coefficient of e^{at}


def sinh(a: Fraction | int) -> Exponentials:
    return added({Fraction(a): Fraction(1, 2)}, {Fraction(-a): Fraction(-1, 2)})


def cosh(a: Fraction | int, weight: int = 1) -> Exponentials:
    return added({Fraction(a): Fraction(weight, 2)}, {Fraction(-a): Fraction(weight, 2)})


def added(*terms: Exponentials) -> Exponentials:
    total: dict[Fraction, Fraction] = {}
    for term in terms:
        for a, coefficient in term.items():
            total[a] = total.get(a, Fraction(0)) + coefficient
    return total


def multiplied(first: Exponentials, *others: Exponentials) -> Exponentials:
    for other in others:
        first = added(*({a + b: c * d for b, d in other.items()} for a, c in first.items()))
    return first


def log_integral(above: Exponentials, below: Sequence[Fraction]) -> arb:
    """Of g = above / ∏ sinh(bt) over the b in `below`, at FLINT's working precision.

    A term that grows is continued analytically, and the real part is taken.
    """
    unit = lcm(*(Fraction(a).denominator for a in (*above, *below)))
    strides = [int(2 * b * unit) for b in below]
    # 1/sinh(bt) = 2 e^{−bt} / (1 − e^{−2bt})
    start = {int((sum(below) - a) * unit): c * 2 ** len(below) for a, c in above.items() if c}
    first = min(start)
    tail = max(*start, 0) + 1
    period = lcm(*strides)
    series = [start.get(n, Fraction(0)) for n in range(first, tail + len(below) * period)]
    for stride in strides:
        for k in range(stride, len(series)):
            series[k] += series[k - stride]
    coefficients = Counter(dict(enumerate(series, first)))
    if coefficients[0]:
        raise ArithmeticError("the integral diverges")
    total = -sum(
        (rational(coefficients[n]) * arb(abs(n)).log() for n in range(first, tail) if n), arb(0)
    )
    for n in range(tail, tail + period):
        values = [rational(coefficients[n + j * period]) for j in range(len(below))]
        total += _residue_class(values, fmpq(n, period), period)
    return total


def _residue_class(values: Sequence[fmpq], offset: fmpq, period: int) -> arb:
    """d/ds of Σ_j p(j + offset) (period (j + offset))^{−s} at 0, where p begins with `values`."""
    polynomial = fmpq_poly([])
    basis = fmpq_poly([1])
    for j, value in enumerate(values):  # Newton's interpolation
        polynomial += basis * (value - polynomial(offset + j)) / basis(offset + j)
        basis *= fmpq_poly([-offset - j, 1])
    total = arb(0)
    for power, coefficient in enumerate(polynomial.coeffs()):
        if coefficient:
            zeta = acb_series([-power, 1], prec=2).zeta(acb(offset))
            total += coefficient * (zeta[1] - arb(period).log() * zeta[0]).real
    return total
