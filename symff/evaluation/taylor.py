"""Derivatives of a product of sines and K. Its logarithmic derivative is elementary:

d/dw log(sin(πw)^n K(w)^m) = (n + m w) π cot πw.
"""

from collections.abc import Callable
from fractions import Fraction
from math import factorial

from flint import acb, arb, fmpq

from symff.domains.domain import T
from symff.domains.precision import real_ball
from symff.evaluation.products import k_powers_at
from symff.evaluation.rapidity import Rapidity
from symff.special.products import SineProduct


def taylor_ratios(
    product: SineProduct,
    count: int,
    pi: T,
    cotangent: Callable[[int], T | None],
    w: T,
    number: Callable[[Fraction], T],
) -> list[T]:
    """The first coefficients, in δ = w′ − w, of the product over its leading term.

    `cotangent(k)` is cot π(w + k/2N), or None where that is infinite. `number` converts a fraction.
    """
    zero, one = number(Fraction(0)), number(Fraction(1))
    sines, k_powers = dict(product.sines), dict(product.k_powers)
    slope = [zero] * count  # of the logarithm
    for k in sines.keys() | k_powers.keys():
        n, m = (number(Fraction(powers.get(k, 0))) for powers in (sines, k_powers))
        start = cotangent(k)
        if start is None:  # the term n/δ belongs to the leading power
            series = _regular_cotangent(count, pi, number)
            weight = n
            slope[0] += m
        else:
            series = _cotangent_series(start, count, pi, number)
            weight = n + m * (w + number(Fraction(k, 2 * product.divisions)))
        for j in range(count):
            slope[j] += pi * (weight * series[j] + (m * series[j - 1] if j else zero))
    ratios = [one]
    for j in range(1, count):
        total = sum((slope[i] * ratios[j - 1 - i] for i in range(j)), zero)
        ratios.append(total / number(Fraction(j)))
    return ratios


def _cotangent_series(start: T, count: int, pi: T, number: Callable[[Fraction], T]) -> list[T]:
    """From c′ = −π(1 + c²)."""
    series = [start]
    for j in range(count - 1):
        square = sum((series[i] * series[j - i] for i in range(j + 1)), number(Fraction(j == 0)))
        series.append(-pi * square / number(Fraction(j + 1)))
    return series


def _regular_cotangent(count: int, pi: T, number: Callable[[Fraction], T]) -> list[T]:
    """Of cot πδ − 1/πδ."""
    series = []
    for j in range(count):
        bernoulli = (
            fmpq.bernoulli(j + 1) * (-4) ** ((j + 1) // 2) / factorial(j + 1) if j % 2 else fmpq(0)
        )
        series.append(number(Fraction(int(bernoulli.p), int(bernoulli.q))) * pi**j)
    return series


def derivative_ball(product: SineProduct, theta: Rapidity, order: int) -> acb:
    """The derivative of this order in θ, at FLINT's working precision. θ is not on a pole."""
    shift, rest = theta.reduced(product.divisions)
    shifted = product.shifted(shift)
    ball = rest.ball()
    two_pi_i = acb(0, 2 * arb.pi())
    w = ball / two_pi_i
    vanishing = 0 if rest else shifted.order
    if order < vanishing:
        return acb(0)

    def argument(k: int) -> acb:
        return w + real_ball(Fraction(k, 2 * product.divisions))

    def sine(k: int, power: int) -> acb:
        """A sine that vanishes gives its slope in w."""
        return (2 * argument(k).sin_pi() if k or rest else 2 * acb.pi()) ** power

    def cotangent(k: int) -> acb | None:
        return argument(k).cot_pi() if k or rest else None

    ratios = taylor_ratios(
        shifted, order - vanishing + 1, acb.pi(), cotangent, w, lambda q: acb(real_ball(q))
    )
    leading = shifted.sines_value(acb(1), sine) * k_powers_at(shifted, ball)
    return leading * ratios[-1] * factorial(order) / two_pi_i**order
