"""The sine-Gordon model at its reflectionless points p = 1/n."""

from collections import Counter
from fractions import Fraction

from symff.domains.cyclotomic import cyclotomic_field
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.declared import Declared
from symff.special.constants import collect

SOLITON, ANTISOLITON = 0, 1  # breather k is the species k + 1


def sine_gordon_amplitudes(n: int) -> Amplitudes:
    """In steps of πp/2, where [x] is −s(x/2n) and {x} is [x][2n − x]."""
    half_turn, breathers = 2 * n, range(1, n)

    def blocks(sign_flips: int, single: list[int], double: list[int]) -> Exponents:
        powers = Counter([*single, *double, *(half_turn - x for x in double)])
        return collect([(0, sign_flips % 2), *((x, powers[x]) for x in range(1, half_turn))])

    def amplitude(a: int, b: int) -> Exponents:
        k, j = sorted((a - 1, b - 1))
        if j < 1 and a == b:
            return blocks(1, [2 * step for step in breathers], [])
        if j < 1:
            return blocks(n, [half_turn - 2 * step for step in breathers], [])
        if k < 1:
            return blocks(j, [n - j + 2 * step for step in range(1, j)] * 2, [n - j])
        inner = [j - k + 2 * step for step in range(1, k)] * 2
        return blocks(j == k, [], [j + k, j - k, *inner])

    fusions = [(SOLITON, ANTISOLITON, k + 1) for k in breathers]
    fusions += [(j + 1, k + 1, j + k + 1) for j in breathers for k in range(j, n - j)]
    charge = (Fraction(1), Fraction(-1), *[Fraction(0)] * (n - 1))
    species = range(n + 1)
    return Amplitudes(
        ("s", "sb", *map(str, breathers)),
        cyclotomic_field(4 * half_turn),
        tuple(tuple(amplitude(a, b) for b in species) for a in species),
        Declared(charges=(charge,), bound_states=tuple(fusions)),
    )
