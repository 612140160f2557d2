"""The two functions of sine-Gordon, f and χ, on any sheet.

    f(θ) = −i sinh(θ/2) exp ∫₀^∞ dt/t sinh((1 − p)t) sin²((iπ − θ)t/π) / (sinh 2t cosh t sinh pt)
    χ(x) = sech x exp ∫₀^∞ 2dt/t sinh((p − 1)t) sin²(xt/π) / (sinh 2t sinh pt)

Shift rules bring x + iπ height into the strip where an integral converges quickly. They are applied
to the height alone, exactly, which leaves a `Product` of simple functions of the real part x.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, pi, prod
from typing import Any, Literal, NamedTuple

import numpy as np

from symff.domains.domain import Array
from symff.solitons.numbers import Numbers

HALF = Fraction(1, 2)


class Atom(NamedTuple):
    """sinh(x/scale + iπ height); the exponential of f or χ at that height; or a constant."""

    kind: Literal["sinh", "f", "chi", "i", "A", "sine"]  # the last is i sin(π/p)
    height: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)


Product = Mapping[Atom, int]  # the power of each
MINUS = {Atom("i"): 2}


def multiplied(*above: Product, over: Sequence[Product] = ()) -> Product:
    powers: Counter[Atom] = Counter()
    for factor in above:
        powers.update(factor)
    for factor in over:
        powers.subtract(factor)
    return {atom: power for atom, power in powers.items() if power}


def sinh(height: Fraction, scale: Fraction | int = 1) -> Product:
    """sinh((x + iπ height)/scale)."""
    turns = floor(height / scale + HALF)
    return {Atom("sinh", height / scale - turns, Fraction(scale)): 1, Atom("i"): 2 * turns}


@lru_cache(maxsize=4096)
def chi(p: Fraction, height: Fraction) -> Product:
    """χ(x + iπa) = −χ(x) sinh((x + iπ/2)/b)/sinh((x − iπ/2 + iπa)/b), for {a, b} = {2, p}."""
    for step, scale in sorted([(Fraction(2), p), (p, Fraction(2))], reverse=True):
        if abs(height) > step / 2:
            low = height - step if height > 0 else height
            ratio = multiplied(
                MINUS, sinh(low + HALF, scale), over=[sinh(low - HALF + step, scale)]
            )
            if height > 0:
                return multiplied(chi(p, low), ratio)
            return multiplied(chi(p, height + step), over=[ratio])
    return multiplied({Atom("chi", height): 1, Atom("i"): 1}, over=[sinh(height + HALF)])


@lru_cache(maxsize=4096)
def minimal(p: Fraction, height: Fraction) -> Product:
    """f, by f(θ) f(θ + iπ) χ(θ − iπ/2) = A = f(iπ/2)²."""
    if abs(height - 1) <= HALF:
        return multiplied({Atom("f", height - 1): 1, Atom("i"): -1}, sinh(height, 2))
    other = height + 1 if height < 1 else height - 1
    return multiplied({Atom("A"): 1}, over=[minimal(p, other), chi(p, min(height, other) - HALF)])


def weight(p: Fraction, height: Fraction) -> Product:
    """ω(x) = χ(x + iπ)/sinh((x − iπ/2)/p), with poles at ±iπ(pm + 2l − 1/2) for m, l ≥ 0."""
    return multiplied(chi(p, height + 1), over=[sinh(height - HALF, p)])


def like_amplitude(p: Fraction, height: Fraction) -> Product:
    """S_ss = f(θ)/f(−θ)."""
    return multiplied(chi(p, height + HALF), over=[chi(p, height - HALF)])


def breather_amplitude(p: Fraction, n: int, height: Fraction) -> Product:
    """S between a soliton and the breather n."""
    heights = [height + p * (n + 1 - 2 * j) / 2 for j in range(1, n + 1)]
    angles = [(1 - p) / 2, (1 + p) / 2]
    return multiplied(
        {Atom("i"): 2 * n},
        *(sinh(own + angle, 2) for own in heights for angle in angles),
        over=[sinh(own - angle, 2) for own in heights for angle in angles],
    )


def transmission(p: Fraction, height: Fraction) -> Product:
    """S_T = S_ss sinh(θ/p)/sinh((iπ − θ)/p)."""
    return multiplied(MINUS, like_amplitude(p, height), sinh(height, p), over=[sinh(height - 1, p)])


def reflection(p: Fraction, height: Fraction) -> Product:
    """S_R = S_ss i sin(π/p)/sinh((iπ − θ)/p)."""
    return multiplied(
        MINUS, like_amplitude(p, height), {Atom("sine"): 1}, over=[sinh(height - 1, p)]
    )


class Functions:
    """The values of products at the real parts `x`, an array."""

    def __init__(self, numbers: Numbers, p: Fraction, x: Array) -> None:
        self.numbers, self.p, self.x = numbers, p, x
        self._known: dict[Atom, Any] = {}
        self._waves: tuple[Array, Array, Array] | None = None

    def value(self, product: Product) -> Any:
        total = self.numbers.i ** (product.get(Atom("i"), 0) % 4) + 0 * self.x
        for atom, power in product.items():
            if atom.kind != "i":
                if (value := self._known.get(atom)) is None:
                    value = self._known[atom] = self._atom(atom)
                total = total * value if power == 1 else total * value**power
        return total

    def _atom(self, atom: Atom) -> Any:
        numbers = self.numbers
        if atom.kind == "A":
            return leading(numbers, self.p, minimal(self.p, HALF), 0) ** 2
        if atom.kind == "sine":
            return leading(numbers, self.p, sinh(Fraction(1), self.p), 0)
        if atom.kind == "sinh":
            scaled, angle = self.x / numbers.of(atom.scale), numbers.pi * numbers.of(atom.height)
            return np.sinh(scaled) * np.cos(angle) + np.cosh(scaled) * (numbers.i * np.sin(angle))
        return numbers.blurred(np.exp(self._integral(atom)))

    def _frequency(self) -> float:
        """2π over the step in t that the midpoint rule needs."""
        largest = np.abs(self.x.astype(complex)).max(initial=0)
        return float(2 * largest / pi + (self.numbers.depth + 6) * max(2, float(self.p)) / pi)

    def _weights(self, atom: Atom, t: Array) -> Array:
        """Of sin²(xt/π) at the nodes t, which are the odd multiples of half a step."""
        p = self.numbers.of(self.p)
        common = 2 * t[0] * np.sinh((p - 1) * t) / (t * np.sinh(2 * t) * np.sinh(p * t))
        weights: Array = 2 * common if atom.kind == "chi" else -common / np.cosh(t)
        return weights

    def _nodes(self, step: Any) -> Array:
        count = int(self.numbers.depth / complex(step).real) + 1
        nodes: Array = (2 * self.numbers.whole(count) + 1) * step / 2
        return nodes

    def _integral(self, atom: Atom) -> Any:
        numbers = self.numbers
        if self._waves is None:
            t = self._nodes(2 * numbers.pi / ceil(self._frequency()))
            phases = np.outer(self.x, 2 * t / numbers.pi)
            self._waves = t, np.cos(phases), np.sin(phases)
        t, cosines, sines = self._waves
        weights, rise = self._weights(atom, t), 2 * t * numbers.of(atom.height)
        waves = cosines @ (weights * np.cosh(rise)) - numbers.i * (
            sines @ (weights * np.sinh(rise))
        )
        return (weights.sum() - waves) / 2


class OnLine(Functions):
    """The same at x[row, node] = starts[row] + node × step, by a Fourier transform."""

    def __init__(self, numbers: Numbers, p: Fraction, starts: Array, count: int) -> None:
        super().__init__(numbers, p, starts[:, None] + numbers.whole(count) * numbers.step)

    def _integral(self, atom: Atom) -> Any:
        numbers, (rows, count) = self.numbers, self.x.shape
        least = max(count, self._frequency() * pi / (2 * complex(numbers.step).real))
        size = 1 << int(least).bit_length()
        t = self._nodes(numbers.pi**2 / (numbers.step * size))
        weights = self._weights(atom, t)
        starts = self.x[:, 0] + numbers.i * numbers.pi * numbers.of(atom.height)
        waves = np.exp(np.outer(starts, -2 * numbers.i * t / numbers.pi))
        folded, places = np.zeros((size, rows), dtype=waves.dtype), np.arange(len(t))
        np.add.at(folded, places % size, (weights * waves).T)
        np.add.at(folded, ~places % size, (weights / waves).T)  # the nodes below t = 0
        half_step = np.exp(-numbers.i * numbers.pi * numbers.whole(count) / size)
        return (weights.sum() - numbers.transform(folded.T)[:, :count] * half_step / 2) / 2


def leading(numbers: Numbers, p: Fraction, product: Product, order: int) -> Any:
    """Return the coefficient of x^order at x = 0. ZeroDivisionError if a lower power occurs."""
    vanishing = {atom: n for atom, n in product.items() if atom.kind == "sinh" and not atom.height}
    if sum(vanishing.values()) < order:
        raise ZeroDivisionError("two poles coincide")
    slopes = prod(numbers.of(atom.scale) ** -n for atom, n in vanishing.items())
    rest = _at_zero(numbers, p).value(multiplied(product, over=[vanishing]))[0]
    return rest * slopes * int(sum(vanishing.values()) == order)


@lru_cache(maxsize=16)
def _at_zero(numbers: Numbers, p: Fraction) -> Functions:
    return Functions(numbers, p, numbers.whole(1))
