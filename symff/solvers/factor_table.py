"""The distinct factors in the terms of one interpolation, numbered, and then evaluated together.

A *place* numbers where a particle is: member m of the starting particles, moved by s steps, has
the place m × 2N + s. Members that share an origin are at fixed distances, so a sine between them
can vanish identically. To resolve that, member m is nudged to z e^{mt}, and each factor is
t^order times a power series in t that starts with a number other than zero.
"""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import partial
from math import factorial
from typing import NamedTuple

import numpy as np

from symff.domains.cyclotomic import Cyclotomic, CyclotomicField
from symff.domains.distinct import Indices
from symff.domains.domain import T
from symff.domains.jets import JetDomain, Jets
from symff.domains.shared_products import SharedProducts
from symff.domains.table import CyclotomicTable
from symff.solvers.points import Particle, Points
from symff.special.products import SineProduct

ONE = 0  # the number of the factor 1
Powers = tuple[tuple[int, int], ...]  # ∏ zs[origin]^exponent


class _Atom(NamedTuple):
    """constant × monomial × e^{rate t}, and for a sine the inverse of that as well."""

    constant: int
    monomial: int
    rate: int = 0
    is_sine: bool = False
    vanishes: bool = False  # at t = 0; it is then divided by t
    is_inverted: bool = False


class FactorTable:
    """Each method gives the numbers of some factors, and enters those that are new."""

    def __init__(self, field: CyclotomicField, members: Sequence[Particle]) -> None:
        self.field, self.members, self.period = field, members, field.order // 2
        self._constants = [field.root(k) for k in range(field.order)]
        self._monomials: dict[Powers, int] = {(): 0}
        self._atoms: dict[_Atom, int] = {_Atom(0, 0): 0}
        self._factors: list[list[int]] = [[]]  # the atoms of each
        self._orders = [0]
        self._constant_numbers: dict[Cyclotomic, int] = {field.one: ONE}
        self._numbers: dict[Hashable, Indices] = {}

    def __len__(self) -> int:
        return len(self._factors)

    def orders(self, factors: Indices) -> Indices:
        """The power of t in a product, whose factors run along the first axis."""
        orders: Indices = np.array(self._orders, dtype=np.int32)[factors].sum(axis=0)
        return orders

    def constant(self, value: Cyclotomic) -> int:
        if value not in self._constant_numbers:
            self._constants.append(value)
            self._constant_numbers[value] = self._enter([_Atom(len(self._constants) - 1, 0)])
        return self._constant_numbers[value]

    def powers(self, places: Indices, exponent: int) -> Indices:
        """z^exponent at each place."""
        if not exponent:
            return np.full_like(places, ONE)
        size = len(self.members) * self.period
        return self._look_up(exponent, size, places, partial(self._power, exponent))

    def sines(self, product: SineProduct, first: Indices, second: Indices) -> Indices:
        """The product at the rapidity of each first place less that of the second."""
        count, order = len(self.members), self.field.order
        (i, shift), (j, other_shift) = divmod(first, self.period), divmod(second, self.period)
        keys = (i * count + j) * order + (shift - other_shift) % order
        return self._look_up(product, count * count * order, keys, partial(self._sines, product))

    def _look_up(
        self, kind: Hashable, size: int, keys: Indices, atoms: Callable[[int], list[_Atom]]
    ) -> Indices:
        numbers = self._numbers.get(kind)
        if numbers is None:
            numbers = self._numbers[kind] = np.full(size, -1, dtype=np.int32)
        for key in sorted(set(keys[numbers[keys] < 0].tolist())):
            numbers[key] = self._enter(atoms(key))
        return numbers[keys]

    def _enter(self, atoms: list[_Atom]) -> int:
        self._factors.append([self._atoms.setdefault(atom, len(self._atoms)) for atom in atoms])
        self._orders.append(sum(-1 if a.is_inverted else 1 for a in atoms if a.vanishes))
        return len(self._factors) - 1

    def _monomial(self, powers: Powers) -> int:
        return self._monomials.setdefault(powers, len(self._monomials))

    def _power(self, exponent: int, place: int) -> list[_Atom]:
        member, moved = divmod(place, self.period)
        _, origin, shift = self.members[member]
        root = exponent * (shift + moved) % self.field.order
        return [_Atom(root, self._monomial(((origin, exponent),)), exponent * member)]

    def _sines(self, product: SineProduct, key: int) -> list[_Atom]:
        """⟨k⟩ = ζ^{k−N} z + its inverse."""
        order, period = self.field.order, self.period
        pair, moved = divmod(key, order)
        i, j = divmod(pair, len(self.members))
        first, second = self.members[i], self.members[j]
        is_tied = first.origin == second.origin
        ratio = self._monomial(() if is_tied else ((first.origin, 1), (second.origin, -1)))
        atoms = [] if product.sign > 0 else [_Atom(period, 0)]
        for k, power in product.sines:
            angle = k + moved + first.shift - second.shift
            root, vanishes = (angle - order // 4) % order, is_tied and angle % period == 0
            atoms += [_Atom(root, ratio, i - j, True, vanishes, power < 0)] * abs(power)
        return atoms

    def finished(self, length: int) -> "FactorValues":
        """Ready to be evaluated as series of this length."""
        factors = np.zeros((len(self._factors), max(1, *map(len, self._factors))), dtype=np.int32)
        for row, atoms in zip(factors, self._factors, strict=True):
            row[: len(atoms)] = atoms
        return FactorValues(
            self._constants, list(self._monomials), list(self._atoms), factors, length
        )


class FactorValues:
    """Evaluates a finished table at any points."""

    def __init__(
        self,
        constants: Sequence[Cyclotomic],
        monomials: Sequence[Powers],
        atoms: Sequence[_Atom],
        factors: Indices,
        length: int,
    ) -> None:
        field = constants[0].field
        self._monomials, self._products = monomials, SharedProducts(factors)
        self._constants = CyclotomicTable.of(field, constants)
        self._constant, self._monomial, rates, *flags = np.array(atoms).T
        self._sines, self._vanishing, self._inverted = map(np.flatnonzero, flags)
        self._inverse_root = -self._constant[self._sines] % field.order
        distinct, self._rate = np.unique(rates, return_inverse=True)
        self._exponential = [  # the terms of e^{rate t} after the first
            CyclotomicTable.of(
                field, [field(Fraction(r**m, factorial(m))) for r in distinct.tolist()]
            )
            for m in range(1, length + 1 if len(self._vanishing) else length)
        ]

    def at(self, points: Points[T], jets: JetDomain) -> Jets:
        """A row for each factor, without its power of t."""
        domain, sines = points.domain, self._sines
        reduced, constants = domain.reduced, jets.rows(self._constants)
        monomials, inverses = (
            domain.pack([points.monomial(powers, sign) for powers in self._monomials])
            for sign in (1, -1)
        )
        odd = reduced(constants[self._constant] * monomials[self._monomial])
        mirrored = constants[self._inverse_root] * inverses[self._monomial[sines]]
        even = odd.copy()
        even[sines] = reduced(odd[sines] + mirrored)
        if self._exponential:
            odd[sines] = reduced(odd[sines] - mirrored)
        terms = [even.copy()]
        for m, table in enumerate(self._exponential, 1):
            terms.append(reduced((odd if m % 2 else even) * jets.rows(table)[self._rate]))
        atoms = Jets(domain, terms).truncated(jets.length)
        atoms.put(self._vanishing, Jets(domain, terms[1:]).take(self._vanishing))
        atoms.put(self._inverted, atoms.take(self._inverted).inverse())
        return self._products.values(atoms)
