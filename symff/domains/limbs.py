"""Long integers as a few machine words each, so that NumPy and SciPy can take their sums."""

from dataclasses import dataclass

import numpy as np

from symff.domains.modular import Integers
from symff.domains.table import BigIntegers


@dataclass(frozen=True)
class Limbs:
    """A number is Σ_k array[…, k] × 2^(bits × k), modulo 2^(bits × count)."""

    bits: int
    count: int

    def split(self, numbers: BigIntegers) -> Integers:
        limbs = ((numbers >> self.bits * k) % 2**self.bits for k in range(self.count))
        return np.stack([limb.astype(np.int64) for limb in limbs], axis=-1)

    def carry(self, limbs: Integers) -> None:
        """Bring each limb back between 0 and 2^bits, in place."""
        for k in range(self.count - 1):
            limbs[..., k + 1] += limbs[..., k] >> self.bits
        limbs &= 2**self.bits - 1

    def join(self, limbs: Integers) -> BigIntegers:
        """The numbers of least size with these carried limbs."""
        total = limbs[..., -1] - (limbs[..., -1] >> self.bits - 1 << self.bits)
        numbers: BigIntegers = total.astype(object)
        for k in reversed(range(self.count - 1)):
            numbers = (numbers << self.bits) + limbs[..., k].astype(object)
        return numbers
