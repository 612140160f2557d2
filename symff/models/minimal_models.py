"""Vacuum values of the conformally normalised primaries of perturbed minimal models.

The formulas are those of Fateev, Lukyanov, Zamolodchikov and Zamolodchikov. They do not come from
the bootstrap, so they are data; the tests hold them against the bulk energies and correlators.
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb

from symff.domains.precision import rational, real_ball
from symff.special.log_integral import Exponentials, added, cosh, log_integral, multiplied, sinh


@dataclass(frozen=True)
class MinimalModel:
    """M(p, q) perturbed by Φ_{1,direction}. The lightest mass is 2 sin(π × breather) kinks."""

    p: int
    q: int
    direction: int
    breather: Fraction = Fraction(1, 6)

    @property
    def xi(self) -> Fraction:
        return Fraction(self.p, self.q - self.p)

    def _eta(self, row: int, column: int) -> Fraction:
        return (self.xi + 1) * row - self.xi * column

    def weight(self, row: int, column: int) -> Fraction:
        """Δ of the field at this place in the Kac table."""
        return (self._eta(row, column) ** 2 - 1) / (4 * self.xi * (self.xi + 1))

    def vacuum_value(self, row: int, column: int, copies: int = 1) -> acb:
        """⟨Φ⟩ at m = 1, where ⟨Φ(r) Φ(0)⟩ → r^{−4Δ}; over √2 if the field comes in two `copies`."""
        eta, weight = self._eta(row, column), self.weight(row, column)
        above, below = self._kernel()
        regulator = multiplied({Fraction(-4): -2 * weight}, *map(sinh, below))
        integrand = added(multiplied(above, sinh(eta - 1), sinh(eta + 1)), regulator)
        kink_mass = 1 / (2 * arb.sin_pi_fmpq(rational(self.breather)))
        vacuum = _sine(self.q * row - self.p * column, self.p) / _sine(self.q - self.p, self.p)
        size = abs(vacuum) * (self._mass_scale() * kink_mass) ** real_ball(2 * weight)
        size *= log_integral(integrand, below).exp() / arb(copies).sqrt()
        # In M(2, q) every other field has a negative norm, once its vacuum value is real.
        return acb(0, size) if self.p == 2 and column % 2 == 0 else acb(size)

    def _kernel(self) -> tuple[Exponentials, list[Fraction]]:
        """f(t), as a numerator and the arguments of the sinh in its denominator."""
        xi = self.xi
        if self.direction == 3:
            return multiplied(cosh(2), sinh(1)), [Fraction(2), xi, xi + 1]
        bracket = added(cosh(3 * xi + 6), cosh(xi + 4), cosh(3 * xi + 4, -1), cosh(xi), cosh(0))
        return multiplied(sinh(xi + 2), bracket), [3 * xi + 6, 2 * xi + 2, xi]

    def _mass_scale(self) -> arb:
        xi, pi = self.xi, arb.pi()
        if self.direction == 3:
            return pi.sqrt() * _gamma((3 + xi) / 2) / (2 * _gamma(xi / 2))
        above = pi * real_ball(xi + 1) * _gamma((2 * xi + 2) / (3 * xi + 6))
        below = arb(4).root(3) * arb(3).sqrt() * _gamma(Fraction(1, 3)) * _gamma(xi / (3 * xi + 6))
        return above / below


def _sine(numerator: int, denominator: int) -> arb:
    return arb.sin_pi_fmpq(rational(Fraction(numerator, denominator)))


def _gamma(argument: Fraction) -> arb:
    return arb.gamma_fmpq(rational(argument))


def unit_value() -> acb:
    """For a field that has the conformal normalisation as it stands."""
    return acb(1)
