"""Small whole numbers for the angles by which an interpolation moves its particles."""

from collections.abc import Sequence
from math import prod

from symff.domains.field import Field


class Lattice:
    """Numbers the sums of up to `count` of these moves, so that numbers add as the angles do.

    The multiple of each free angle takes one digit, below that of the fixed angle. In a cyclotomic
    field an angle is its own number.
    """

    def __init__(self, field: Field, moves: Sequence[int], count: int) -> None:
        self.field = field
        free = zip(*(field.split(move)[1:] for move in (0, *moves)), strict=True)
        self._reaches = [count * max(map(abs, multiples)) for multiples in free]
        self.order = field.base.order * prod(2 * reach + 1 for reach in self._reaches)

    def holds(self, index: int) -> bool:
        """Whether an angle has a number."""
        multiples = self.field.split(index)[1:]
        return all(abs(n) <= reach for n, reach in zip(multiples, self._reaches, strict=True))

    def number(self, index: int) -> int:
        total, *multiples = self.field.split(index)
        for multiple, reach in zip(multiples, self._reaches, strict=True):
            total = total * (2 * reach + 1) + multiple
        return total

    def index(self, number: int) -> int:
        """Invert `number`."""
        total = 0
        for angle, reach in zip(self.field.free_angles[::-1], self._reaches[::-1], strict=True):
            number, digit = divmod(number + reach, 2 * reach + 1)
            total += (digit - reach) * angle.steps
        return total + number * self.field.step
