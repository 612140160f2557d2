"""The constants C of m = C g^{1/(2 − 2Δ)}, for conformally normalised perturbing fields.

They come from the thermodynamic Bethe ansatz, not from the bootstrap, so they are data.
"""

from collections import Counter
from fractions import Fraction
from typing import Any


def _constant(power: str, ratios: str, above: str, below: str, *factors: Any) -> Any:
    """(4π² ∏ γ(ratio))^power × ∏ Γ(above) / ∏ Γ(below) × factors, with γ(x) = Γ(x)/Γ(1 − x).

    It is left unevaluated: to simplify it, SymPy finds signs by setting mpmath's global precision.
    """
    from sympy import Mul, Pow, Rational, gamma, pi

    def numbers(text: str) -> list[Any]:
        return [Rational(word) for word in text.split()]

    def quotient(outside: list[Any], top: list[Any], bottom: list[Any]) -> Any:
        powers = Counter(top)
        powers.subtract(bottom)
        gammas = [(gamma(x, evaluate=False), n) for x, n in powers.items()]
        raised = [value if n == 1 else Pow(value, n, evaluate=False) for value, n in gammas]
        return Mul(*outside, *raised, evaluate=False)

    bracket = quotient([4, pi**2], numbers(ratios), [1 - x for x in numbers(ratios)])
    scale = Pow(bracket, Rational(power), evaluate=False)
    return quotient([*factors, scale], numbers(above), numbers(below))


def e6_constant() -> Any:
    return _constant("7/24", "4/7 9/14 5/7 11/14", "1/4 13/12", "1/2 2/3 7/6", 2)


def e7_constant() -> Any:
    return _constant("5/18", "4/5 3/5 7/10 7/10", "2/9 19/18", "1/2 2/3 10/9", 2)


def e8_constant() -> Any:
    from sympy import pi, sin

    return _constant("4/15", "3/4 13/16 13/16", "1/5", "2/3 8/15", 4, sin(pi / 5, evaluate=False))


def phi_13_constant(xi: Fraction, breather: Fraction) -> Any:
    """Of a minimal model with this ξ, whose lightest mass is 2 sin(π × breather) kinks."""
    from sympy import Rational, gamma, gammasimp, pi, sin, sqrt

    x = Rational(xi)
    ratios = gamma(3 * x / (1 + x)) / gamma((1 - 2 * x) / (1 + x))
    ratios *= gamma(x / (1 + x)) / gamma(1 / (1 + x))
    squared = abs(gammasimp(ratios)) * ((1 + x) ** 2 / (pi * (1 - x) * (1 - 2 * x))) ** 2
    scale = sqrt(pi) * gamma((1 + x) / 2) / (2 * gamma(x / 2))
    return 2 * sin(pi * Rational(breather)) / scale * squared ** (-(1 + x) / 8)
