"""Functions of the coupling as products of sines times a short Fourier series, or in the [n]."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_poly

from symff.domains.cyclotomic import Cyclotomic
from symff.domains.precision import rational
from symff.domains.trigonometric import Q, Trigonometric
from symff.presentation.closed_form import number_tree, rational_content
from symff.presentation.constant_form import constant_tree
from symff.presentation.tree import (
    COS,
    KAY,
    PI,
    SIN,
    Node,
    Symbol,
    call,
    gathered,
    number,
    plus,
    power,
    times,
)
from symff.scattering.family import StandIn
from symff.special.constants import Constant, collect

HALF = Fraction(1, 2)


class CouplingTrees:
    """Reads the stand-in's sines back as functions of the symbol `coupling`."""

    def __init__(self, stand_in: StandIn, coupling: Symbol) -> None:
        self.stand_in, self.coupling = stand_in, coupling

    def linear(self, fixed: Fraction, slope: Fraction) -> Node:
        """fixed + slope × B, over one denominator."""
        terms: list[tuple[Fraction, Node]] = [(fixed, number(1)), (slope, self.coupling)]
        common = lcm(fixed.denominator, slope.denominator)
        ordered = sorted(terms, key=lambda term: term[0] < 0)
        return times(Fraction(1, common), plus(times(n * common, node) for n, node in ordered))

    def angle(self, index: int) -> Node:
        return self.linear(*self.stand_in.angle(index))

    def _sine(self, k: int, j: int) -> Node:
        """2 sin(πk/2N + πjt/2), which is positive for the sines of a constant."""
        fixed = Fraction(k, 2 * self.stand_in.divisions)
        slope = j * self.stand_in.unit / 2
        if fixed > HALF:
            fixed, slope = 1 - fixed, -slope
        if fixed == HALF:
            return call(COS, times(abs(slope), PI, self.coupling))
        return call(SIN, times(PI, self.linear(fixed, slope)))

    def constant(self, constant: Constant) -> Node:
        """The factors that do not move with the coupling, times those that do."""
        stand_in = self.stand_in
        moving = []
        twos = 0
        sines, k_powers = [], []
        for index, doubled in constant.sines:
            k, j = stand_in.split(index)
            if j:
                moving.append(power(self._sine(k, j), Fraction(doubled, 2)))
                twos += doubled
            else:
                sines.append((k, doubled))
        for index, doubled in constant.k_powers:
            fixed, slope = stand_in.angle(index)
            if slope:
                moving.append(
                    power(call(KAY, self.linear(fixed / 2, slope / 2)), Fraction(doubled, 2))
                )
            else:
                k_powers.append((stand_in.split(index)[0], doubled))
        radicand = constant.radicand and stand_in.restricted(constant.radicand)
        sines.append((stand_in.divisions, twos))  # this sine is 2
        rest = Constant(
            stand_in.restricted(constant.value),
            collect(sines),
            collect(k_powers),
            constant.pi,
            radicand,
        )
        return times(constant_tree(rest), *moving)

    def polynomial(self, value: Trigonometric, parameters: Sequence[Node]) -> Node:
        return plus(
            times(
                self.function(part), *(power(x, n) for x, n in zip(parameters, powers, strict=True))
            )
            for powers, part in value.by_parameters().items()
        )

    def function(self, value: Trigonometric) -> Node:
        """Of the coupling alone."""
        ring = value.ring
        sines = Counter[tuple[int, int]]()
        for (k, j), n in value.denominator.items():
            if j:
                value = (value * ring.sine(k, j, n)).reduced()
                sines[k, j] = -n
        candidates = [(k, j) for j in (4, 2, 1) for k in range(0, 2 * self.stand_in.divisions, j)]
        for k, j in candidates if self.stand_in.unit else []:
            while set((quotient := (value * ring.sine(k, j, -1)).reduced()).denominator) <= {Q}:
                value = quotient
                sines[k, j] = sines[k, j] + 1
        factors = (power(self._sine(*key), n) for key, n in sines.items())
        return gathered(
            times(Fraction(2) ** sines.total(), self._series(value.fourier_series()), *factors)
        )

    def _series(self, series: Mapping[int, Cyclotomic]) -> Node:
        """From the coefficients of exponentials to cosines and sines."""
        zero = self.stand_in.field.zero
        terms = list[tuple[Cyclotomic, Node]]()
        for j in sorted({abs(j) for j in series}):
            up = series.get(j, zero)
            down = series.get(-j, zero)
            angle = times(j * self.stand_in.unit / 2, PI, self.coupling)
            if j:
                terms.append((up + down, call(COS, angle)))
                terms.append(((up - down) * zero.field.i, call(SIN, angle)))
            else:
                terms.append((up, number(1)))
        terms = [(weight, node) for weight, node in terms if weight]
        common = zero.field(rational_content([weight for weight, _ in terms]))
        return times(
            number_tree(common), plus(times(number_tree(w / common), node) for w, node in terms)
        )


def bracket(offset: int, k: Symbol | None = None) -> Symbol:
    """[offset], or [k + offset]."""
    shift = f" {'+' if offset > 0 else '−'} {abs(offset)}" if offset else ""
    text, latex = (k.text + shift, k.latex + shift.replace("−", "-")) if k else (str(offset),) * 2
    return Symbol(f"{'k' if k else 'n'}{offset}", f"[{text}]", f"[{latex}]")


def in_brackets(parts: Mapping[int, Mapping[int, Fraction]], k: Symbol) -> Node:
    """From the coefficient of [k]^m cos(jπB/2), by m and j. [2] is 2 cos(πB/2), and
    [k + j][k − j] = [k]² − [j]²."""
    context = fmpq_mpoly_ctx.get(("k", "c"), "lex")
    kappa, two = context.gens()

    def in_two(chebyshev: fmpz_poly) -> fmpq_mpoly:
        return sum((c * (two / 2) ** n for n, c in enumerate(chebyshev.coeffs())), 0 * two)

    terms = (
        kappa**m * in_two(fmpz_poly.chebyshev_t(j)) * rational(c)
        for m, series in parts.items()
        for j, c in series.items()
    )
    rest = sum(terms, 0 * two)
    factors = Counter[Symbol]()
    for j in range(max(rest.degrees()[1], 0) + 1, 0, -1):
        own = in_two(fmpz_poly.chebyshev_u(j - 1))
        for divisor, symbols in (
            (kappa**2 - own**2, [bracket(-j, k), bracket(j, k)]),
            (own, [bracket(j)]),
        ):
            while not divisor.is_one() and (rest % divisor).is_zero():
                rest /= divisor
                factors.update(symbols)
    lowest = int(min(m for m, _ in rest.monoms()))
    monomials = (
        times(
            Fraction(int(c.p), int(c.q)),
            power(bracket(0, k), int(m) - lowest),
            power(bracket(2), int(n)),
        )
        for (m, n), c in rest.to_dict().items()
    )
    return times(
        power(bracket(0, k), lowest), *(power(*item) for item in factors.items()), plus(monomials)
    )
