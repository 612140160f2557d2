"""Form factors at many points in double precision.

With the rapidities sorted, Q is its dominant monomial times a polynomial in the e^−gap ≤ 1, and
that monomial cancels the growth of the pair functions exactly. So nothing overflows, and large
rapidities cause no cancellation. With n replicas, all rapidities and gaps here are those of θ/n.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, singledispatch
from itertools import combinations
from typing import Any

import numpy as np

from symff.axioms.asymptotics import pair_growth
from symff.axioms.cyclicity import outer_power
from symff.axioms.states import tally
from symff.domains.balls import Balls
from symff.domains.precision import GUARD_BITS, MOST_BITS_LOST, working_precision
from symff.evaluation.pair_double import Complexes, Reals, ScaledPair, pair_function
from symff.evaluation.precision import extended, to_complex
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.special.kay import constant_value
from symff.symmetric.ladder import LadderLevel, climb, meeting_level, sum_on_grid

ARRAY_SIZE = 1_000_000  # numbers in the largest intermediate array
CHUNK = 16_384  # points at a time, which keeps the arrays in a processor's cache
MATRIX_SPEEDUP = 2  # of a product in BLAS over one in NumPy's loops
ERROR_ALLOWED = 2e-13  # in the estimate, so that the true error stays below 1e-12
Order = tuple[int, ...]  # species, by descending rapidity


class DoubleFormFactor:
    """constant × ∏ R × Q. It holds plain data, so workers can receive it."""

    def __init__(self, operator: LocalOperator, state: State) -> None:
        operator.ansatz.field.require_numbers()
        self.ansatz = operator.ansatz
        self.smatrix = operator.smatrix
        self.state = state
        self.polynomial = operator.solver.polynomial(state)
        self.momentum = operator.solver.system.momentum_of(state)
        self.mass_power = operator.mass_power
        self.exact_constant = operator.prefactor(state)
        self.constant = to_complex(constant_value(self.exact_constant, 53))
        self.vanishes = not (len(self.polynomial) and self.exact_constant)

    def parity(self) -> int | None:
        """Q(−θ)/Q(θ) for all rapidities at once, if that is 1 or −1 and nothing else changes."""
        own = self.polynomial
        mirrored = self.polynomial.reflected()
        sector = self.ansatz.sector
        if sector.spin or sector.is_twist or any(outer_power(sector, a) for a in self.state):
            return None
        if self.momentum.forward != self.momentum.backward or (own.rows != mirrored.rows).any():
            return None
        first, second = own.table.numerators, mirrored.table.numerators
        return next((sign for sign in (1, -1) if (first == sign * second).all()), None)

    def singular_angle(self, a: int, b: int) -> float:
        """Return the distance from the real axis of the nearest pole or zero of a pair."""
        poles, angle = self.ansatz.pairs.poles(a, b), self.smatrix.field.angle
        singular = (k for k, p in self.smatrix.amplitudes.blocks(a, b) if p < 0 or k in poles)
        return float(min((abs(angle(k)) for k in singular), default=1)) * np.pi

    @cached_property
    def coefficients(self) -> Any:
        """Rounded to extended precision, from two doubles each."""
        bits = 2 * self.polynomial.table.height.bit_length() + 128
        while True:
            with working_precision(bits):
                balls = Balls(self.ansatz.field).images(self.polynomial.table)
                # At special values of its variables, a coefficient can be a hidden zero.
                is_last = bits > MOST_BITS_LOST and not self.ansatz.field.is_cyclotomic
                if is_last or all(
                    ball.is_zero() or ball.rel_accuracy_bits() > 64 + GUARD_BITS for ball in balls
                ):
                    high = [to_complex(ball) for ball in balls]
                    low = [
                        to_complex(ball - rounded)
                        for ball, rounded in zip(balls, high, strict=True)
                    ]
                    return np.array(high, dtype=np.clongdouble) + np.nan_to_num(low)
            bits *= 2

    @property
    def fits_doubles(self) -> bool:
        """Whether products of two such form factors neither overflow nor underflow."""
        largest = np.abs(self.coefficients).max(initial=0)
        return all(1e-70 < size < 1e70 for size in (largest, abs(self.constant)))

    def pair(self, a: int, b: int) -> ScaledPair:
        return pair_function(self.ansatz.pairs[a, b])

    def _ladder(self, order: Order) -> list[LadderLevel]:
        return self.polynomial.ladder(tuple(map(tally(self.state)[0].index, order)))

    def work(self, order: Order) -> int:
        """Additions for one point."""
        return sum(len(level.sources) for level in self._ladder(order))

    @cached_property
    def _slopes(self) -> dict[Order, Reals]:
        return {}

    def slopes(self, order: Order) -> Reals:
        """F grows like e^{slope × gap} as one gap opens, and the last rapidity stays."""
        if order not in self._slopes:
            pairs = self.ansatz.pairs
            sector = self.ansatz.sector
            slopes = []
            for k, level in enumerate(self._ladder(order)[:-1], 1):
                own = sum(
                    pair_growth(pairs, a, order[k:]) + outer_power(sector, a) for a in order[:k]
                )
                slopes.append(own + Fraction(level.top, 2) + self.momentum.forward)
            self._slopes[order] = np.array(slopes, dtype=float)
        return self._slopes[order]

    def scaled_numerator(self, order: Order, ratios: Any, *, absolute: bool = False) -> Any:
        """Q over its dominant monomial, at ratios = e^−gap; or the sum of its terms' sizes."""
        ladder = self._ladder(order)
        coefficients = self.coefficients
        if ratios.real.dtype != np.longdouble:
            coefficients = coefficients.astype(complex)
        coefficients = np.abs(coefficients) if absolute else coefficients
        size = max(1, ARRAY_SIZE // max(len(level.depths) for level in ladder))
        parts = []
        for start in range(0, ratios.shape[1], size):
            part = ratios[:, start : start + size]
            monomials = climb(ladder, np.ones((1, part.shape[1]), dtype=part.dtype), part)
            parts.append(_combination(coefficients, monomials))
        return np.concatenate(parts) * self._scaled_momentum(order, ratios)

    @cached_property
    def _real_parts(self) -> list[tuple[complex, Reals]]:
        """The coefficients as Σ phase × real numbers. Most polynomials need one such term."""
        largest = self.coefficients[np.abs(self.coefficients).argmax()]
        phase = largest / abs(largest)
        turned = self.coefficients / phase
        parts = [(complex(phase), turned.real.astype(float))]
        if (np.abs(turned.imag) > np.finfo(float).eps * np.abs(turned.real)).any():
            parts.append((complex(1j * phase), turned.imag.astype(float)))
        return [(phase if phase.imag else phase.real, part) for phase, part in parts]

    def numerator_on_grid(self, order: Order, ratios: Sequence[Any]) -> Any:
        """`scaled_numerator`, where each ratio varies along its own axis."""
        ladder = self._ladder(order)
        momentum = self._scaled_momentum(order, ratios)
        return sum(
            phase * (momentum * sum_on_grid(ladder, part, ratios))
            for phase, part in self._real_parts
        )

    def grid_work(self, order: Order) -> int:
        """For one point of a product grid, where the products are those of a matrix product."""
        ladder = self._ladder(order)
        return len(ladder[meeting_level(ladder)].depths) // MATRIX_SPEEDUP

    def _scaled_momentum(self, order: Order, ratios: Any) -> Any:
        """P₊ over the first x and P₋ times the last, by Horner's rule."""
        if self.momentum.is_trivial:
            return 1.0
        masses = [self.smatrix.float_masses[a] for a in order]
        forward, backward = masses[-1], masses[0]
        for k in range(len(ratios)):
            forward = masses[-2 - k] + ratios[-1 - k] * forward
            backward = masses[k + 1] + ratios[k] * backward
        return forward**self.momentum.forward * backward**self.momentum.backward

    def pair_product(
        self,
        particles: Sequence[int],
        difference: Callable[[int, int], Any],
        copies: Callable[[int, int], int] = lambda i, j: 0,
        value: Callable[[ScaledPair, Reals], Any] = ScaledPair.at_real,
    ) -> Any:
        """∏ R at real rapidities, without its growth. Between `copies`, up to a phase.

        Near neighbours are multiplied first, since on a grid they vary along the fewest axes.
        """
        product: Any = 1.0
        replicas = self.ansatz.sector.copies
        for j in range(len(particles)):
            column: Any = 1.0
            for i in reversed(range(j)):
                pair = self.pair(particles[i], particles[j])
                if apart := copies(i, j) and abs(copies(i, j)) % replicas:
                    shift = 2 * self.smatrix.divisions * int(min(apart, replicas - apart))
                    pair = pair_function(pair.product.shifted(shift))
                column = column * value(pair, difference(i, j))
            product = product * column
        return product

    def values(self, particles: tuple[int, ...], theta: Any) -> Complexes:
        """F at theta[particle, point]; NaN where even extended precision cannot deliver it."""
        values = np.zeros(theta.shape[1], dtype=complex)
        if self.vanishes:
            return values
        with np.errstate(all="ignore"):
            if not self.fits_doubles:
                return np.full_like(values, np.nan)
            if len(particles) < 2:
                boost = np.exp(float(self.ansatz.sector.spin) * theta.sum(axis=0))
                values[:] = self.constant * complex(self.coefficients[0]) * boost
                return values
            for start in range(0, theta.shape[1], CHUNK):
                chunk = theta[:, start : start + CHUNK]
                found = self._attempt(particles, chunk)
                poor = np.flatnonzero(np.isnan(found))
                if len(poor):
                    extended = chunk[:, poor].astype(np.result_type(chunk, np.longdouble))
                    found[poor] = self._attempt(particles, extended)
                values[start : start + CHUNK] = found
        return values

    def _attempt(self, particles: tuple[int, ...], theta: Any) -> Any:
        """In the precision of theta, with NaN where the estimated error is too large."""
        precision = np.finfo(theta.dtype)
        sector = self.ansatz.sector
        if sector.is_twist:
            theta = theta / theta.real.dtype.type(extended(Fraction(sector.copies)))
        numerator, exponent, errors = self._numerator(particles, theta)
        if sector.spin:
            last = np.take_along_axis(theta, theta.real.argmin(axis=0)[None], axis=0)[0]
            exponent += last * sector.spin.numerator / sector.spin.denominator
        errors += np.abs(exponent)
        values = self.constant * numerator
        if np.iscomplexobj(theta):  # far sheets hold high powers, so add logarithms
            for i, j in combinations(range(len(particles)), 2):
                pair = self.pair(particles[i], particles[j])
                logarithm, error = pair.logarithm(theta[i] - theta[j])
                exponent, errors = exponent + logarithm, errors + error
        else:
            values *= self.pair_product(particles, lambda i, j: theta[i] - theta[j])
        growth = np.exp(exponent)
        floor = precision.tiny / precision.eps
        is_good = errors * precision.eps <= ERROR_ALLOWED
        is_good &= (np.abs(numerator) > floor) & (np.abs(values) > floor) & (np.abs(growth) > floor)
        values = np.where(is_good, values * growth, np.nan)
        for i, j in combinations(range(len(particles)), 2):
            if self.pair(particles[i], particles[j]).product.order > 0 and np.isrealobj(theta):
                values[theta[i] == theta[j]] = 0
        return values

    def _numerator(self, particles: tuple[int, ...], theta: Any) -> tuple[Any, Any, Any]:
        """The scaled Q, the exponent of its growth, and its error in units of rounding."""
        ranking = np.argsort(-theta.real, axis=0, kind="stable")
        gaps = -np.diff(np.take_along_axis(theta, ranking, axis=0), axis=0)
        species = np.array(particles)[ranking]
        kinds = np.searchsorted(tally(self.state)[0], species)
        codes = np.ravel_multi_index(tuple(kinds), (len(set(particles)),) * len(particles))
        values = np.empty(theta.shape[1], dtype=np.result_type(theta, complex))
        exponent = np.empty_like(theta[0])
        errors = np.empty_like(theta[0].real)
        for code in np.unique(codes):
            points = np.flatnonzero(codes == code)
            order = tuple(species[:, points[0]].tolist())
            own = gaps[:, points]
            ratios = np.exp(-own)
            values[points] = found = self.scaled_numerator(order, ratios)
            exponent[points] = np.einsum("i,ij->j", self.slopes(order), own)
            error = self.scaled_numerator(order, np.abs(ratios), absolute=True) / np.abs(found)
            if np.iscomplexobj(theta):  # a rounded gap turns each term's phase
                depths = np.array([level.deepest + 2 for level in self._ladder(order)[:-1]])
                error *= 1 + np.einsum("i,ij->j", depths, np.abs(own.imag)) / 2
            errors[points] = error
        if not self.momentum.is_trivial:  # the masses are doubles in any precision
            errors += self._momentum_error(particles, theta)
        return values, exponent, errors

    def _momentum_error(self, particles: tuple[int, ...], theta: Any) -> Any:
        """At complex rapidities the terms of the total momentum can cancel."""
        if np.isrealobj(theta):
            return 0
        masses = np.array([self.smatrix.float_masses[a] for a in particles])[:, None]
        error = 0
        for signed in (theta, -theta):
            terms = masses * np.exp(signed - signed.real.max(axis=0))
            error += np.abs(terms).sum(axis=0) / np.abs(terms.sum(axis=0))
        return error * np.finfo(float).eps / np.finfo(theta.dtype).eps


@singledispatch
def doubles_of(operator: LocalOperator, state: State) -> Any:
    """Return an object with the `values`, `slopes` and `vanishes` of a `DoubleFormFactor`."""
    return DoubleFormFactor(operator, state)


def _combination(coefficients: Any, monomials: Any) -> Any:
    """Σ coefficient × monomial. Unlike BLAS, einsum sums in one order on any number of threads."""
    total = np.einsum("i,ij->j", np.ascontiguousarray(coefficients.real), monomials)
    if np.iscomplexobj(coefficients):
        return total + 1j * np.einsum("i,ij->j", np.ascontiguousarray(coefficients.imag), monomials)
    return total
