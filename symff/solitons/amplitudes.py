"""The amplitudes of two solitons, and their minimal form factor, as functions of one rapidity."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import acb

from symff.domains.domain import Array
from symff.evaluation.precision import to_complex
from symff.evaluation.rapidity import Rapidity
from symff.observables.axiom_check import Exchanges, exchanged
from symff.scattering.reflecting import ReflectingSMatrix
from symff.scattering.smatrix import SMatrix
from symff.solitons.functions import (
    Functions,
    Product,
    like_amplitude,
    minimal,
    reflection,
    transmission,
)
from symff.solitons.numbers import Numbers
from symff.solitons.values import ERROR_ALLOWED, formula_ball, formula_floats, require_near

PRODUCTS: dict[str, Callable[[Fraction, Fraction], Product]] = {
    "like": like_amplitude,
    "transmission": transmission,
    "reflection": reflection,
    "minimal": minimal,
}


class PairFunction(NamedTuple):
    """It offers what a `NormalisedProduct` does."""

    product: Callable[[Fraction, Fraction], Product]  # of p and the height
    p: Fraction

    def _formula(self, numbers: Numbers, p: Fraction, points: list[tuple[Array, Fraction]]) -> Any:
        (x, height), (origin, base) = points
        value = Functions(numbers, p, x - origin).value(self.product(p, height - base))
        return value, np.abs(value)

    def ball(self, theta: Rapidity, bits: int, name: str) -> acb:
        require_near([0, float(theta.real)], [0, float(theta.height)])
        return formula_ball(self._formula, self.p, [theta, Rapidity()], bits, name)

    def array(self, theta: Array, read: Callable[[complex], Rapidity], name: str) -> Array:
        flat = np.ravel(theta)
        if not flat.size:
            return np.zeros(np.shape(theta), dtype=complex)
        [values], errors = formula_floats(self._formula, self.p, np.array([flat, 0 * flat]), 1)
        values = values.astype(complex)
        for k in np.flatnonzero(~(errors <= ERROR_ALLOWED)):
            values[k] = to_complex(self.ball(read(flat[k]), 53, name))
        return np.reshape(values, np.shape(theta))


@exchanged.register
def _exchanged(smatrix: ReflectingSMatrix, a: int, b: int, theta: complex) -> Exchanges:
    if not smatrix.reflects(a, b):
        return exchanged.dispatch(SMatrix)(smatrix, a, b, theta)
    p = 2 * smatrix.field.angle(smatrix.field.free_angles[0].steps)
    outcomes = {(a, a): like_amplitude} if a == b else {(b, a): transmission, (a, b): reflection}
    return {
        pair: complex(PairFunction(product, p).array(np.array(theta), _exact, "S"))
        for pair, product in outcomes.items()
    }


def _exact(theta: complex) -> Rapidity:
    return Rapidity(Fraction(theta.real), Fraction(theta.imag))
