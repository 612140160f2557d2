"""Form factors at many points in double precision.

With the rapidities sorted, Q is its dominant monomial times a polynomial in the e^−gap ≤ 1, and
that monomial cancels the growth of the pair functions exactly. So nothing overflows, and large
rapidities cause no cancellation. With n replicas, all rapidities and gaps here are those of θ/n.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, reduce, singledispatch
from itertools import combinations
from operator import add, mul
from typing import Any

import numpy as np

from symff.axioms.asymptotics import pair_growth
from symff.axioms.cyclicity import outer_power
from symff.axioms.states import tally
from symff.domains.balls import table_balls
from symff.domains.domain import Complexes, Reals
from symff.domains.modular import Integers
from symff.domains.precision import GUARD_BITS, MOST_BITS_LOST, working_precision
from symff.evaluation.pair_double import ScaledPair, pair_function
from symff.evaluation.precision import extended, to_complex
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.special.kay import constant_value
from symff.symmetric.halves import Halves, degree_bounds

CHUNK = 16_384  # points at a time, which keeps the arrays in a processor's cache
MATRIX_SPEEDUP = 10  # of a product in BLAS over one in NumPy's loops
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
        self._slopes: dict[Order, Reals] = {}
        self._halves: dict[Order, Halves] = {}  # by the earlier half of a state
        self._matrices: dict[tuple[Halves, Any, bool], list[tuple[Any, list[Any]]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        """A worker builds these tables sooner than it would receive them."""
        return {**vars(self), "_halves": {}, "_matrices": {}}

    def parity(self) -> int | None:
        """Q(−θ)/Q(θ) for all rapidities at once, if that is 1 or −1 and nothing else changes."""
        own = self.polynomial
        mirrored = self.polynomial.reflected()
        sector = self.ansatz.sector
        if sector.spin or any(outer_power(sector, a) for a in self.state):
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
                balls = table_balls(self.polynomial.table)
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

    def _blocks(self, order: Order) -> Order:
        return tuple(map(tally(self.state)[0].index, order))

    def _halves_of(self, order: Order) -> Halves:
        earlier = tuple(sorted(order[: (len(order) + 1) // 2]))
        if earlier not in self._halves:
            species, counts = tally(self.state)
            taken = [earlier.count(a) for a in species]
            self._halves[earlier] = Halves(self.polynomial.rows, counts, taken)
        return self._halves[earlier]

    @cached_property
    def work(self) -> int:
        """Roughly, the additions for one point."""
        if len(self.state) < 2:
            return 1
        halves = self._halves_of(self.state)
        self._halves.clear()  # the process that deals out the tasks need not hold every table
        return halves.size // MATRIX_SPEEDUP + len(self.state) * halves.monomials

    def _degrees(self, order: Order) -> tuple[Integers, Integers]:
        return degree_bounds(self.polynomial.rows, self.polynomial.counts, self._blocks(order))

    def slopes(self, order: Order) -> Reals:
        """F grows like e^{slope × gap} as one gap opens, and the last rapidity stays."""
        if order not in self._slopes:
            pairs = self.ansatz.pairs
            sector = self.ansatz.sector
            slopes = []
            for k, top in enumerate(self._degrees(order)[1].tolist(), 1):
                own = sum(
                    pair_growth(pairs, a, order[k:]) + outer_power(sector, a) for a in order[:k]
                )
                slopes.append(own + Fraction(top, 2) + self.momentum.forward)
            self._slopes[order] = np.array(slopes, dtype=float)
        return self._slopes[order]

    @cached_property
    def real_parts(self) -> list[tuple[Any, Any]]:
        """The coefficients as Σ phase × real numbers. Most polynomials need one such term."""
        largest = self.coefficients[np.abs(self.coefficients).argmax()]
        phase = largest / abs(largest)
        turned = self.coefficients / phase
        parts = [(phase, turned.real)]
        if (np.abs(turned.imag) > 8 * np.finfo(np.longdouble).eps * np.abs(turned.real)).any():
            parts.append((1j * phase, turned.imag))
        return [(phase if phase.imag else phase.real, part) for phase, part in parts]

    def _parts(self, halves: Halves, kind: Any, absolute: bool) -> list[tuple[Any, list[Any]]]:
        """Return each phase with its matrices, in the floating-point type `kind`."""
        if (halves, kind, absolute) not in self._matrices:
            parts = [(kind(1), np.abs(self.coefficients))] if absolute else self.real_parts
            self._matrices[halves, kind, absolute] = [
                (
                    phase.astype(np.result_type(kind, 1j) if phase.imag else kind),
                    halves.matrices(part.astype(kind)),
                )
                for phase, part in parts
            ]
        return self._matrices[halves, kind, absolute]

    def scaled_numerator(self, order: Order, ratios: Any, *, absolute: bool = False) -> Any:
        """Return Q over its dominant monomial, or the sum of its terms' sizes, at ratios = e^−gap.

        They are an array [place, point], or a list that is an open grid.
        """
        if len(order) < 2:
            return self.coefficients.astype(complex)
        halves, blocks = self._halves_of(order), self._blocks(order)
        evaluate = halves.on_grid if isinstance(ratios, list) else halves.at_points
        parts = self._parts(halves, ratios[0].real.dtype.type, absolute)
        terms = (_times(phase, evaluate(matrices, blocks, ratios)) for phase, matrices in parts)
        return _times(self._scaled_momentum(order, ratios), reduce(add, terms))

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

    def pair_product(self, particles: Sequence[int], difference: Callable[[int, int], Any]) -> Any:
        """Return ∏ R at real rapidities, without its growth."""
        return over_pairs(
            len(particles),
            lambda i, j: self.pair(particles[i], particles[j]).at_real(difference(i, j)),
        )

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
                least, most = self._degrees(order)
                depths = (most - least) // 2 + 2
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


def over_pairs(count: int, factor: Callable[[int, int], Any]) -> Any:
    """Return ∏_{i<j} factor(i, j). Near neighbours come first: on a grid they span fewest axes."""
    product: Any = 1.0
    for j in range(1, count):
        product = _times(product, reduce(mul, (factor(i, j) for i in reversed(range(j)))))
    return product


def _times(factor: Any, values: Any) -> Any:
    """Multiply, without a pass over the array if the factor is the number 1."""
    return values if np.isscalar(factor) and factor == 1 else factor * values
