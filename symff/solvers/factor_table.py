"""The distinct factors in the terms of one interpolation.

A *place* numbers where a particle is: member m of the starting particles, moved by the angle s of a
`Lattice`, has the place m × period + s. Members that share an origin are at fixed distances, so a
sine between them can vanish identically. To resolve that, member m is nudged to z e^{mt}, and each
factor is t^order times a power series in t that starts with a number other than zero.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from symff.domains.distinct import Indices, distinct_rows
from symff.domains.domain import Array
from symff.domains.field import Element, Field
from symff.solvers.factor_values import INVERSE_SINE, PLAIN, SINE, FactorValues
from symff.solvers.lattice import Lattice
from symff.solvers.points import Particle
from symff.special.products import SineProduct

ONE = 0  # the code, and the number, of the factor 1
# A constant, a power of z, or sines between two places. The tuple keeps the constant 2 from z².
Kind = tuple[Element] | int | SineProduct


class FactorTable:
    """Every conceivable factor has a *code*. Those that are used get consecutive *numbers*."""

    def __init__(self, field: Field, members: Sequence[Particle], moves: Sequence[int]) -> None:
        """`moves` are the angles by which one fusion can move a particle."""
        self.field = field
        self.lattice = Lattice(field, [*moves, *(m.shift for m in members)], 2 * len(members))
        self.order, self.period = self.lattice.order, self.lattice.order // 2
        self._count = len(members)
        # One more member, with z = 1, lets a power of one z be written as a ratio.
        self._origins = np.array([*(member.origin for member in members), -1])
        self._shifts = np.array([self.lattice.number(member.shift) for member in members])
        # A root is that of multiple × an angle of the lattice + another angle: these two, numbered.
        self._families: dict[tuple[int, int], int] = {(1, 0): 0}
        self._starts: dict[Kind, int] = {(field.one,): ONE}
        self._codes = self._used = 1
        # By code. They have room for more codes, so that they are seldom copied.
        self._orders, self._numbers = np.zeros((2, 1), dtype=np.int32)
        i, j, angles = self._pairs(np.arange(self._count**2 * self.order))
        self._tied = np.flatnonzero(self._origins[i] == self._origins[j])  # keys of `sines`
        self._tied_angles = angles[self._tied] % self.period

    def __len__(self) -> int:
        return self._used

    def constant(self, value: Element) -> int:
        return self._start((value,), 1)

    def powers(self, places: Indices, exponent: int) -> Indices:
        """z^exponent at each place."""
        if not exponent:
            return np.full_like(places, ONE)
        return self._start(exponent, self._count * self.period) + places

    def sines(self, product: SineProduct, first: Indices, second: Indices) -> Indices:
        """The product at the rapidity of each first place less that of the second."""
        count, order = self._count, self.order
        i, shift = divmod(first, self.period)
        j, other_shift = divmod(second, self.period)
        keys: Indices = (i * count + j) * order + (shift - other_shift) % order
        return self._start(product, count * count * order) + keys

    def _start(self, kind: Kind, size: int) -> int:
        """The first code of a kind. The others follow it."""
        if kind not in self._starts:
            start = self._starts[kind] = self._codes
            self._codes += size
            if self._codes > len(self._orders):
                self._orders = np.append(self._orders, np.zeros(self._codes, dtype=np.int32))
                self._numbers = np.append(self._numbers, np.full(self._codes, -1, dtype=np.int32))
            if isinstance(kind, SineProduct):
                by_angle = np.zeros(self.period, dtype=np.int32)
                for k, power in kind.sines:
                    if self.lattice.holds(k):
                        by_angle[-self.lattice.number(k) % self.period] = power
                self._orders[start + self._tied] = by_angle[self._tied_angles]
        return self._starts[kind]

    def _pairs(self, keys: Array) -> tuple[Array, Array, Array]:
        """The two members, and how many steps the first is ahead, for keys of `sines`."""
        pairs, moved = divmod(keys, self.order)
        i, j = divmod(pairs, self._count)
        return i, j, moved + self._shifts[i] - self._shifts[j]

    def orders(self, codes: Indices) -> Indices:
        """The power of t in a product, whose factors run along the first axis."""
        orders: Indices = self._orders[codes].sum(axis=0)
        return orders

    def numbers(self, codes: Indices) -> Indices:
        """The rows that these factors will have in `FactorValues.at`."""
        is_new = np.zeros(self._codes, dtype=bool)
        is_new[codes[self._numbers[codes] < 0]] = True
        new = np.flatnonzero(is_new)
        self._numbers[new] = self._used + np.arange(len(new))
        self._used += len(new)
        return self._numbers[codes]

    def _roots(self, multiple: int, angles: Array, added: int) -> Array:
        """Number the roots of multiple × each angle of the lattice + the angle `added`."""
        fixed = self.field.split(added)[0] * self.field.step
        family = self._families.setdefault((multiple, added - fixed), len(self._families))
        numbers: Array = family * self.order + (angles + self.lattice.number(fixed)) % self.order
        return numbers

    def _atoms(self, kind: Kind, keys: Array, constants: list[Element]) -> list[tuple[Any, ...]]:
        """Break up the factors with these keys. A constant that is no root joins `constants`."""
        nobody = self._count
        if isinstance(kind, SineProduct):  # ⟨k⟩ = ζ^{k−N} z + its inverse
            i, j, angles = self._pairs(keys)
            atoms: list[tuple[Any, ...]] = [
                (0 if kind.sign > 0 else self.period, nobody, nobody, 0, PLAIN)
            ]
            for k, power in kind.sines:
                roots = self._roots(1, angles, k - self.field.divisions)
                atoms += [(roots, i, j, 1, SINE if power > 0 else INVERSE_SINE)] * abs(power)
            return atoms
        if isinstance(kind, int):
            i, moved = divmod(keys, self.period)
            return [(self._roots(kind, self._shifts[i] + moved, 0), i, nobody, kind, PLAIN)]
        constants += kind
        return [(-len(constants), nobody, nobody, 0, PLAIN)]

    def _constants_in_order(self, numbers: Indices, count: int) -> tuple[tuple[int, ...], Indices]:
        """List the roots that are used, and renumber: first `count` constants, then the roots."""
        distinct, places = np.unique(numbers, return_inverse=True)
        families = list(self._families)
        roots: dict[int, int] = {}
        renumbered = []
        for number in distinct.tolist():
            if number < 0:
                renumbered.append(-number - 1)
            else:
                multiple, added = families[number // self.order]
                index = multiple * self.lattice.index(number % self.order) + added
                renumbered.append(count + roots.setdefault(index % self.field.order, len(roots)))
        return tuple(roots), np.array(renumbered, dtype=np.int32)[places]

    def finished(self, length: int) -> FactorValues:
        """Ready to be evaluated as series of this length."""
        constants: list[Element] = []
        entries = []
        edges = [*self._starts.values(), self._codes]
        for kind, (start, stop) in zip(self._starts, pairwise(edges), strict=True):
            keys = np.flatnonzero(self._numbers[start:stop] >= 0)
            entries.append((self._numbers[start + keys], self._atoms(kind, keys, constants)))
        one = (0, self._count, self._count, 0, PLAIN)
        table = np.tile(np.array(one, np.int32), (len(self), max(len(a) for _, a in entries), 1))
        for numbers, atoms in entries:
            block = np.empty((len(atoms), len(one), len(numbers)), dtype=np.int32)
            for column, atom in enumerate(atoms):
                for place, values in enumerate(atom):
                    block[column, place] = values
            table[numbers, : len(atoms)] = block.transpose(2, 0, 1)
        distinct, factors = distinct_rows(table.reshape(-1, len(one)))
        roots, distinct[:, 0] = self._constants_in_order(distinct[:, 0], len(constants))
        factors = factors.reshape(len(self), -1)
        return FactorValues(constants, roots, self._origins, distinct, factors, length)
