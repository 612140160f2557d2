"""A check that owes nothing to the bootstrap: the critical Ising chain in a longitudinal field,

    H = −Σ (Z_j Z_{j+1} + X_j + h Z_j),

on a ring, at zero momentum. Its two lowest excitations should be the two lightest E8 particles.
"""

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import eigsh

import symff


def diagonalise(length: int, field: float) -> np.ndarray:
    """m_1, m_2/m_1, and the weight of the second peak of Σ Z over that of the first."""

    def rotated(states: np.ndarray, by: int) -> np.ndarray:
        return ((states << by) | (states >> (length - by))) & (2**length - 1)

    smallest = everything = np.arange(2**length, dtype=np.int32)
    for by in range(1, length):
        smallest = np.minimum(smallest, rotated(everything, by))
    basis, orbit, sizes = np.unique(smallest, return_inverse=True, return_counts=True)

    magnetisation = length - 2.0 * np.bitwise_count(basis)
    bonds = length - 2.0 * np.bitwise_count(basis ^ rotated(basis, 1))
    sources = np.tile(np.arange(len(basis)), length)
    targets = np.concatenate([orbit[basis ^ (1 << site)] for site in range(length)])
    flips = coo_array((np.sqrt(sizes[sources] / sizes[targets]), (targets, sources))).tocsr()
    hamiltonian = -flips - diags_array(bonds + field * magnetisation)

    energies, vectors = eigsh(hamiltonian, k=3, which="SA", v0=np.sqrt(sizes), tol=1e-10)
    gaps = energies[1:] - energies[0]
    weights = ((vectors[:, 0] * magnetisation) @ vectors[:, 1:]) ** 2
    return np.array([gaps[0], gaps[1] / gaps[0], weights[1] / weights[0]])


def continuum_limits(length: int) -> tuple[np.ndarray, np.ndarray]:
    """Both ratios extrapolated in m_1², as lattice corrections go: by a line and by a parabola."""
    fields = (0.2, 0.3, 0.4)
    table = np.array([diagonalise(length, field) for field in fields])
    for field, row in zip(fields, table, strict=True):
        print(f" {length}  {field:.1f}  " + "  ".join(f"{x:.5f}" for x in row))
    squares, ratios = table[:, 0] ** 2, table[:, 1:]
    return np.polyfit(squares[:2], ratios[:2], 1)[-1], np.polyfit(squares, ratios, 2)[-1]


def main() -> None:
    print("  L   h   m_1      m_2/m_1  weight ratio")
    (_, shorter), (line, estimate) = continuum_limits(20), continuum_limits(22)
    # Finite-size effects fall exponentially, so the last change is more than what remains.
    finite_size, spacing = np.abs(estimate - shorter), np.abs(estimate - line)
    peaks = symff.structure_factor(symff.model("E8").operator("sigma"), 1.0, up_to=2).peaks
    exact = np.array([peaks["2"].energy, peaks["2"].weight / peaks["1"].weight])
    for k, name in enumerate(["m_2/m_1", "weight ratio"]):
        print(
            f"{name}: chain {estimate[k]:.4f} ± {finite_size[k]:.4f} (finite size) "
            f"± {spacing[k]:.4f} (lattice spacing); symff {exact[k]:.4f}"
        )
    assert np.all(np.abs(estimate - exact) < finite_size + spacing)


if __name__ == "__main__":
    main()
