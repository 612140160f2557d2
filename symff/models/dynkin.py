"""The minimal S-matrix of a simply laced or tadpole diagram."""

from collections.abc import Iterable, Sequence

import numpy as np

from symff.scattering.amplitudes import Amplitudes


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
    return Amplitudes(tuple(labels), tuple(tuple(map(tuple, row)) for row in powers.tolist()))
