"""Derivatives of a product of sines and K. Its logarithmic derivative is elementary:

d/dw log(sin(πw)^n K(w)^m) = (n + m w) π cot πw.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import factorial
from operator import mul

from flint import acb, arb, ctx, fmpq

from symff.domains.domain import T
from symff.domains.precision import real_ball, working_precision
from symff.evaluation.products import LocalProduct
from symff.special.products import SineProduct

CIRCLE_BITS = 32  # that each node of a circle gains


def taylor_ratios(
    product: SineProduct,
    count: int,
    pi: T,
    cotangent: Callable[[int], T | None],
    argument: Callable[[int], T],
    number: Callable[[Fraction], T],
) -> list[T]:
    """The first coefficients, in δ = w′ − w, of the product over its leading term.

    `argument(k)` is w + k/2N, and `cotangent(k)` is cot π of that, or None where it is infinite.
    `number` converts a fraction.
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
            weight = n + m * argument(k)
        for j in range(count):
            slope[j] += pi * (weight * series[j] + (m * series[j - 1] if j else zero))
    ratios = [one]
    for j in range(1, count):
        total = sum((slope[i] * ratios[j - 1 - i] for i in range(j)), zero)
        ratios.append(total / number(Fraction(j)))
    return ratios


def _cotangent_series(start: T, count: int, pi: T, number: Callable[[Fraction], T]) -> list[T]:
    """Return the Taylor coefficients of c = cot πw, from c′ = −π(1 + c²)."""
    series = [start]
    for j in range(count - 1):
        square = sum((series[i] * series[j - i] for i in range(j + 1)), number(Fraction(j == 0)))
        series.append(-pi * square / number(Fraction(j + 1)))
    return series


def _regular_cotangent(count: int, pi: T, number: Callable[[Fraction], T]) -> list[T]:
    """Return the Taylor coefficients of cot πδ − 1/πδ."""
    series = []
    for j in range(count):
        bernoulli = (
            fmpq.bernoulli(j + 1) * (-4) ** ((j + 1) // 2) / factorial(j + 1) if j % 2 else fmpq(0)
        )
        series.append(number(Fraction(int(bernoulli.p), int(bernoulli.q))) * pi**j)
    return series


def derivative_ball(local: LocalProduct, order: int) -> acb:
    """Return the derivative of this order in θ, at FLINT's working precision, off the poles."""
    if order < local.order:
        return acb(0)

    def cotangent(k: int) -> acb | None:
        return local.argument(k).cot_pi() if k or local.rest else None

    count = order - local.order + 1
    has_replicas = local.function.field.replicas is not None
    elementary = replace(local.function, k_powers=()) if has_replicas else local.function
    ratios = taylor_ratios(
        elementary, count, acb.pi(), cotangent, local.argument, lambda q: acb(real_ball(q))
    )
    ratio = sum(map(mul, ratios, _kay_ratios(local, count)[::-1])) if has_replicas else ratios[-1]
    return local.leading() * ratio * factorial(order) / acb(0, 2 * arb.pi()) ** order


def _kay_ratios(local: LocalProduct, count: int) -> list[acb]:
    """The same for the K(w, n), which are regular within 1/4 in w, as means over a small circle."""
    nodes = count + ctx.prec // CIRCLE_BITS + 1
    error = arb(0, arb(2) ** -ctx.prec)
    with working_precision(ctx.prec + (CIRCLE_BITS + 8) * count):
        radius = arb(2) ** -(CIRCLE_BITS + 8)
        offsets = [radius * acb(fmpq(2 * j, nodes)).exp_pi_i() for j in range(nodes)]
        values = [local.k_powers(offset) / local.k_powers() for offset in offsets]
        means = (
            sum(value / offset**k for value, offset in zip(values, offsets, strict=True)) / nodes
            for k in range(count)
        )
        return [mean + acb(error, error) for mean in means]
