"""The pair functions R_ab: the minimal form factors over all their poles."""

from functools import lru_cache
from typing import Any

from symff.axioms.exchange import minimal_form_factor
from symff.domains.cyclotomic import cyclotomic_field
from symff.scattering.smatrix import SMatrix
from symff.special.constants import Constant
from symff.special.products import SineProduct


def dynamical_poles(smatrix: SMatrix, a: int, b: int, replicas: int) -> SineProduct:
    """D_ab = ∏_α 𝒫_α^{i_α} up to a constant, equations (2.20) and (2.23)."""
    orders = [(k, smatrix.pole_order(a, b, k)) for k in range(1, smatrix.divisions)]
    sines = [(side * k, order) for k, order in orders if order for side in (1, -1)]
    return SineProduct.of(smatrix.divisions * replicas, sines)


def kinematic_poles(smatrix: SMatrix, replicas: int) -> SineProduct:
    """2 cosh(θ/2). With replicas, iπ and −iπ are different points, and each has a pole."""
    half_turn = smatrix.divisions
    sines = [(half_turn, 1)] if replicas == 1 else [(half_turn, 1), (-half_turn, 1)]
    return SineProduct.of(half_turn * replicas, sines)


@lru_cache(maxsize=64)
def pair_functions_of(smatrix: SMatrix, replicas: int = 1) -> "PairFunctions":
    return PairFunctions(smatrix, replicas)


class PairFunctions:
    """`pairs[a, b]` is R_ab. They are the same for every operator with this many replicas."""

    def __init__(self, smatrix: SMatrix, replicas: int) -> None:
        self.smatrix, self.replicas = smatrix, replicas
        self.divisions = smatrix.divisions * replicas
        self.field = cyclotomic_field(4 * self.divisions)
        self._functions: dict[tuple[int, int], SineProduct] = {}
        self._leading: dict[tuple[int, int, int], Constant] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return pair_functions_of, (self.smatrix, self.replicas)

    def __getitem__(self, pair: tuple[int, int]) -> SineProduct:
        if pair not in self._functions:
            smatrix, (a, b) = self.smatrix, pair
            function = minimal_form_factor(smatrix, a, b, self.replicas)
            function /= dynamical_poles(smatrix, a, b, self.replicas)
            if smatrix.antiparticles[a] == b:
                function /= kinematic_poles(smatrix, self.replicas)
            self._functions[pair] = function
        return self._functions[pair]

    def leading(self, a: int, b: int, angle: int) -> Constant:
        """The first coefficient of R_ab in ε, at θ = iπ angle/N + iε."""
        if (a, b, angle) not in self._leading:
            self._leading[a, b, angle] = self[a, b].shifted(angle).leading()
        return self._leading[a, b, angle]
