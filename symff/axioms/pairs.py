"""The pair functions R_ab: the minimal form factors over all their poles."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

from symff.axioms.exchange import minimal_form_factor, replica_field
from symff.domains.field import Replicas, count_of
from symff.scattering.poles import Pole
from symff.scattering.smatrix import SMatrix
from symff.special.constants import Constant
from symff.special.products import SineProduct


@lru_cache(maxsize=64)
def pair_functions_of(smatrix: SMatrix, replicas: Replicas = 1) -> "PairFunctions":
    return PairFunctions(smatrix, replicas, pole_orders(smatrix))


class PairFunctions:
    """`pairs[a, b]` is R_ab. They are the same for every operator with this many replicas."""

    def __init__(self, smatrix: SMatrix, replicas: Replicas, orders: Mapping[Pole, int]) -> None:
        self.smatrix, self.replicas, self.orders = smatrix, replicas, orders
        self.field = replica_field(smatrix, replicas)
        self.divisions = self.field.divisions
        self._functions: dict[tuple[int, int], SineProduct] = {}
        self._leading: dict[tuple[int, int, int], Constant] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return pair_functions_of, (self.smatrix, self.replicas)

    def height(self, index: int) -> Fraction:
        """Return θ/iπ where θ/n is at the angle with this index."""
        return self.field.angle(index) * count_of(self.replicas)

    def poles(self, a: int, b: int) -> dict[int, int]:
        """The order of each pole of F_ab between 0 and iπ, by its angle."""
        angles = (k for k, _ in self.smatrix.amplitudes.blocks(a, b))
        return {k: order for k in angles if (order := self.orders.get((a, b, k)))}

    def dynamical_poles(self, a: int, b: int) -> SineProduct:
        """D_ab = ∏_α 𝒫_α^{i_α} up to a constant, equations (2.20) and (2.23)."""
        sines = [(side * k, order) for k, order in self.poles(a, b).items() for side in (1, -1)]
        return SineProduct.of(self.field, sines)

    def kinematic_poles(self) -> SineProduct:
        """2 cosh(θ/2). With replicas, iπ and −iπ are different points, and each has a pole."""
        sides = (1,) if self.replicas == 1 else (1, -1)
        return SineProduct.of(self.field, [(side * self.smatrix.divisions, 1) for side in sides])

    def __getitem__(self, pair: tuple[int, int]) -> SineProduct:
        if pair not in self._functions:
            a, b = pair
            function = minimal_form_factor(self.smatrix, a, b, self.replicas)
            function /= self.dynamical_poles(a, b)
            if self.smatrix.antiparticles[a] == b:
                function /= self.kinematic_poles()
            self._functions[pair] = function
        return self._functions[pair]

    def leading(self, a: int, b: int, angle: int) -> Constant:
        """The first coefficient of R_ab in ε, at θ = i angle + iε."""
        if (a, b, angle) not in self._leading:
            self._leading[a, b, angle] = self[a, b].shifted(angle).leading()
        return self._leading[a, b, angle]

    def dressing(
        self, left: Iterable[tuple[int, int]], right: Iterable[tuple[int, int]], spectator: int
    ) -> SineProduct:
        """U = ∏_right R(θ + shift − θ_s) / ∏_left R(θ + shift − θ_s), for (species, shift).

        The K cancel, by the bootstrap.
        """
        dressing = SineProduct(self.field)
        for species, shift in right:
            dressing *= self[species, spectator].shifted(shift)
        for species, shift in left:
            dressing /= self[species, spectator].shifted(shift)
        return dressing


@lru_cache(maxsize=64)
def pole_orders(smatrix: SMatrix) -> dict[Pole, int]:
    """A form factor has half the order of each pole of S.

    It is rounded down if the only bound state is in the crossed channel, and otherwise up. Then any
    pole is dropped that would stay in a bound-state equation.
    """
    poles, anti = smatrix.amplitudes.poles, smatrix.antiparticles
    direct = {(f.a, f.b, f.angle) for f in smatrix.fusions}
    crossed = {(anti[a], b, smatrix.divisions - k) for a, b, k in direct} - direct
    if smatrix.is_partial:  # two breathers that make an unlisted one do so at a small angle
        unlisted = poles.keys() - crossed - direct
        crossed |= {(a, b, k) for a, b, k in unlisted if 2 * k > smatrix.divisions}
    orders = {pole: (power + (pole not in crossed)) // 2 for pole, power in poles.items()}
    if not smatrix.is_partial and any(
        power % 2 and pole not in direct and pole not in crossed for pole, power in poles.items()
    ):
        while excess := _excess_pole(PairFunctions(smatrix, 1, orders)):
            a, b, k = excess
            for image in {(a, b, k), (b, a, k), (anti[a], anti[b], k), (anti[b], anti[a], k)}:
                orders[image] -= 1
    return orders


def _excess_pole(pairs: PairFunctions) -> Pole | None:
    """Find a pole of R_cd that is left in R_cd/(R_ad R_bd), for some fusion a b → c."""
    for f, d in product(pairs.smatrix.fusions, pairs.smatrix.species):
        for k, power in pairs.dressing([(f.a, f.rise), (f.b, -f.fall)], [(f.c, 0)], d).sines:
            pole = f.c, d, min(k, 2 * pairs.divisions - k)
            if power < 0 and pairs.orders.get(pole):
                return pole
    return None
