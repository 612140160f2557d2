"""The minimal S-matrix of a simply laced or tadpole diagram."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from symff.domains.cyclotomic import cyclotomic_field
from symff.scattering.amplitudes import Amplitudes, Exponents
from symff.scattering.blocks import AmplitudeBlock
from symff.scattering.family import Amplitude, Family
from symff.special.constants import collect


def amplitudes_of_diagram(labels: Sequence[str], edges: Iterable[tuple[str, str]]) -> Amplitudes:
    """S_ab = ∏ (−s_{k/N})^{n_{k−1} + n_{k+1}}, where n_{k+1} = I n_k − n_{k−1} and n_N = 0."""
    size = len(labels)
    incidence = np.zeros((size, size), dtype=np.int64)
    for first, second in edges:
        a, b = labels.index(first), labels.index(second)
        incidence[a, b] = incidence[b, a] = 1
    n = [np.zeros_like(incidence), np.identity(size, dtype=np.int64)]
    while n[-1].any():
        n.append(incidence @ n[-1] - n[-2])
    powers = np.stack([n[1], *(incidence @ n_k for n_k in n[1:-1])], axis=2)
    table = tuple(tuple(collect(enumerate(entry)) for entry in row) for row in powers.tolist())
    return Amplitudes(tuple(labels), cyclotomic_field(4 * powers.shape[2]), table)


def toda_family(minimal: Amplitudes) -> Family:
    """The minimal S-matrix over ∏_x (s_{(x−1+B)/N} s_{(x+1−B)/N})^{n_x}."""
    size = minimal.divisions

    def amplitude(exponents: Exponents) -> Amplitude:
        powers = Counter(dict(exponents))
        counts = [0, powers[0]]  # the n_x
        for x in range(1, size - 1):
            counts.append(powers[x] - counts[x - 1])
        blocks = [AmplitudeBlock("s", Fraction(k, size), p) for k, p in exponents if k]
        blocks += [
            AmplitudeBlock("s", Fraction(x - side, size), -count, Fraction(side, size))
            for x, count in enumerate(counts)
            for side in (1, -1)
            if count
        ]
        return (-1) ** powers.total(), tuple(blocks)

    table = tuple(tuple(map(amplitude, row)) for row in minimal.exponents)
    return Family("B", minimal.labels, table, size, interval=(Fraction(0), Fraction(2)))
