"""Values of a diagonal form factor, which is a rational function of the x_i."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from flint import acb

from symff.domains.precision import decided, working_precision
from symff.errors import PoleError
from symff.evaluation.precision import to_extended
from symff.evaluation.rapidity import Rapidity
from symff.operators.diagonal import Diagonal
from symff.special.kay import constant_ball

TERMS_AT_ONCE = 2_000_000


def diagonal_value(diagonal: Diagonal, rapidities: Sequence[Rapidity], bits: int) -> acb:
    """A ball with `bits` correct bits. The rapidities are in the order of the sorted state."""
    if not diagonal.terms or not diagonal.constant:
        return acb(0)
    field = diagonal.constant.field
    field.require_numbers()
    for i, j, k in diagonal.poles:
        shift, rest = (rapidities[i] - rapidities[j]).reduced(field, [k])
        if field.angle(shift + k) % 2 == 0 and rest.is_rounded_zero():
            angle = field.angle_text(shift)
            raise PoleError(
                f"the diagonal form factor is singular at θ{i + 1} − θ{j + 1} = {angle}"
            )
    places = range(len(rapidities))
    if not any(theta - rapidities[0] for theta in rapidities) and not sum(diagonal.terms.values()):
        return acb(0)

    def compute() -> acb:
        zs = [(theta.ball() / 2).exp() for theta in rapidities]
        powers = [{n: zs[i] ** n for n in {key[i] for key in diagonal.terms}} for i in places]
        terms = (
            prod((powers[i][key[i]] for i in places), start=c.ball())
            for key, c in diagonal.terms.items()
        )
        below = (
            (zs[i] ** 2 - field.root(-2 * k).ball() * zs[j] ** 2) ** n
            for (i, j, k), n in diagonal.poles.items()
        )
        return constant_ball(diagonal.constant) * sum(terms, acb(0)) / prod(below, start=acb(1))

    return decided(compute, bits)


class DiagonalDouble:
    """In extended precision, whose range holds every power. It is plain data, for workers."""

    def __init__(self, diagonal: Diagonal) -> None:
        self.size = len(diagonal.state)
        field = diagonal.constant.field
        field.require_numbers()
        exact = list(diagonal.terms.values())
        exponents = np.array(list(diagonal.terms), dtype=np.int64)
        self.exponents = exponents.reshape(len(exact), self.size)
        height = max((c.height_bits() for c in exact), default=0)
        with working_precision(256 + 2 * height):  # the coordinates of a coefficient can cancel
            constant = constant_ball(diagonal.constant)
            self.coefficients = np.array([to_extended(constant * c.ball()) for c in exact])
            self.poles = [
                (i, j, to_extended(field.root(-2 * k).ball()), n)
                for (i, j, k), n in diagonal.poles.items()
            ]
        self.vanishes = not (diagonal.terms and diagonal.constant)

    def values(self, theta: Any) -> tuple[Any, Any]:
        """At theta[particle, point]: the values, and their relative errors."""
        parts = []
        size = max(1, TERMS_AT_ONCE // max(len(self.exponents), 1))
        extended = np.result_type(theta, np.longdouble)
        with np.errstate(all="ignore"):
            for start in range(0, theta.shape[1], size):
                parts.append(self._values(theta[:, start : start + size].astype(extended)))
            values, errors = (np.concatenate(each) for each in zip(*parts, strict=True))
            return values.astype(complex), errors.astype(float)

    def _values(self, theta: Any) -> tuple[Any, Any]:
        mean = theta.real.mean(axis=0) if self.size else 0
        zs = np.exp((theta - mean) / 2)
        monomials = np.ones((len(self.exponents), theta.shape[1]), theta.dtype)
        for z, exponents in zip(zs, self.exponents.T, strict=True):
            distinct, places = np.unique(exponents, return_inverse=True)
            monomials *= (z ** distinct[:, None])[places]
        values = self.coefficients.real @ monomials + 1j * (self.coefficients.imag @ monomials)
        sizes = np.abs(self.coefficients) @ np.abs(monomials)
        errors = sizes / np.abs(values) * np.abs(self.exponents).max(initial=1)
        degree = int(self.exponents[0].sum())
        for i, j, root, power in self.poles:
            first = zs[i] ** 2
            second = root * zs[j] ** 2
            values = values / (first - second) ** power
            degree = degree - 2 * power
            errors = errors + power * np.abs(first) / np.abs(first - second)
        return values * np.exp(degree * mean / 2), errors * np.finfo(np.longdouble).eps
