"""Form factors at many points in double precision.

With the rapidities sorted, Q is its dominant monomial times a polynomial in the e^−gap ≤ 1, and
that monomial cancels the growth of the pair functions exactly. So nothing overflows, and large
rapidities cause no cancellation.
"""

from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from symff.axioms.pairs import pair_functions_of
from symff.axioms.states import tally
from symff.domains.balls import refine
from symff.evaluation.pair_double import Complexes, Reals, ScaledPair, pair_function
from symff.scattering.smatrix import SMatrix, State
from symff.special.constants import Constant
from symff.special.kay import constant_value
from symff.symmetric.ladder import climb_scaled
from symff.symmetric.laurent import SymmetricLaurent

ARRAY_SIZE = 1_000_000  # numbers in the largest intermediate array
CHUNK = 16_384
ERROR_ALLOWED = 1e-13  # in Q, from cancellation among its terms
Order = tuple[int, ...]  # species, by descending rapidity


class DoubleFormFactor:
    """constant × ∏ R × Q. It holds plain data, so workers can receive it."""

    def __init__(
        self, smatrix: SMatrix, state: State, polynomial: SymmetricLaurent, constant: Constant
    ) -> None:
        self.smatrix, self.state, self.polynomial = smatrix, state, polynomial
        self.constant = complex(constant_value(constant, 53))

    @cached_property
    def _coefficients(self) -> Any:
        """Rounded to extended precision, from two doubles each."""
        table = np.zeros(len(self.polynomial), dtype=np.clongdouble)
        for k, coefficient in enumerate(self.polynomial.coefficients):
            high = complex(refine(coefficient.ball, 64))
            low = coefficient - Fraction(high.real) - coefficient.field.i * Fraction(high.imag)
            table[k] = np.clongdouble(high) + complex(low)
        return table

    def pair(self, a: int, b: int) -> ScaledPair:
        return pair_function(pair_functions_of(self.smatrix).functions[a][b])

    def _ladder(self, order: Order) -> Any:
        return self.polynomial.ladder(tuple(map(tally(self.state)[0].index, order)))

    def work(self, order: Order) -> int:
        """Additions for one point."""
        return sum(len(level.sources) for level in self._ladder(order))

    def slopes(self, order: Order) -> Reals:
        """F grows like e^{slope × gap} as one gap between the sorted rapidities opens."""
        growth, ladder = pair_functions_of(self.smatrix).growth, self._ladder(order)
        across = [
            sum(
                (growth[a][b] for a in order[:k] for b in order[k:]), Fraction(ladder[k - 1].top, 2)
            )
            for k in range(1, len(order))
        ]
        return np.array(across, dtype=float)

    def scaled_polynomial(self, order: Order, ratios: Any, *, absolute: bool = False) -> Any:
        """Q over its dominant monomial, at ratios = e^−gap; or the sum of its terms' sizes."""
        ladder = self._ladder(order)
        extended = ratios.real.dtype == np.longdouble
        coefficients = self._coefficients if extended else self._coefficients.astype(complex)
        size = max(1, ARRAY_SIZE // max(len(level.depths) for level in ladder))
        parts = []
        for start in range(0, ratios.shape[1], size):
            monomials = climb_scaled(ladder, ratios[:, start : start + size])
            if absolute:
                parts.append(np.einsum("i,ij->j", np.abs(coefficients), monomials))
            else:  # einsum, unlike BLAS, sums in the same order on any number of threads
                real, imag = (
                    np.einsum("i,ij->j", np.ascontiguousarray(part), monomials)
                    for part in (coefficients.real, coefficients.imag)
                )
                parts.append(real + 1j * imag)
        return np.concatenate(parts)

    def values(self, particles: tuple[int, ...], theta: Any) -> Complexes:
        """F at theta[particle, point]; NaN where double precision cannot deliver it."""
        if not len(self.polynomial):
            return np.zeros(theta.shape[1], dtype=complex)
        if len(particles) < 2:
            return np.full(theta.shape[1], self.constant * complex(self._coefficients[0]))
        chunks = (theta[:, k : k + CHUNK] for k in range(0, theta.shape[1], CHUNK))
        with np.errstate(all="ignore"):
            return np.concatenate([[], *(self._chunk(particles, chunk) for chunk in chunks)])

    def _chunk(self, particles: tuple[int, ...], theta: Any) -> Complexes:
        values = np.full(theta.shape[1], self.constant)
        for i, j in combinations(range(len(particles)), 2):
            pair, difference = self.pair(particles[i], particles[j]), theta[i] - theta[j]
            real = not np.iscomplexobj(theta)
            values *= pair.at_real(difference) if real else pair.at_complex(difference)
        ranking = np.argsort(-theta.real, axis=0, kind="stable")
        gaps = -np.diff(np.take_along_axis(theta, ranking, axis=0), axis=0)
        species = np.array(particles)[ranking]
        kinds = np.searchsorted(tally(self.state)[0], species)
        codes = np.ravel_multi_index(tuple(kinds), (len(set(particles)),) * len(particles))
        for code in np.unique(codes):
            points = np.flatnonzero(codes == code)
            order = tuple(species[:, points[0]].tolist())
            growth = np.einsum("i,ij->j", self.slopes(order), gaps[:, points])
            values[points] *= self._guarded(order, gaps[:, points]) * np.exp(growth)
        return values

    def _guarded(self, order: Order, gaps: Any) -> Any:
        """Where terms cancel, try again in extended precision."""
        ratios = np.exp(-gaps)
        values = self.scaled_polynomial(order, ratios)
        sizes = self.scaled_polynomial(order, np.abs(ratios), absolute=True)
        poor = np.flatnonzero(sizes * np.finfo(float).eps > ERROR_ALLOWED * np.abs(values))
        if len(poor):
            extended = gaps[:, poor].astype(np.result_type(gaps, np.longdouble))
            better = self.scaled_polynomial(order, np.exp(-extended))
            # The gaps were rounded to doubles, which no later precision can undo.
            rounding = max(np.finfo(np.longdouble).eps, 1e-18 if np.isrealobj(gaps) else 1e-16)
            good = sizes[poor] * rounding <= ERROR_ALLOWED * np.abs(better)
            values[poor] = np.where(good, better, np.nan)
        return values
