"""Hamiltonian truncation of the tricritical Ising model, beside the bootstrap.

It shares nothing with the bootstrap but the mass-coupling constant. H is the conformal Hamiltonian
on a circle plus g ∫ ε, on the states at rest whose chiral level is at most a cut-off.
"""

import warnings
from functools import cache
from math import gamma, pi, sqrt

import numpy as np
from matplotlib.figure import Figure
from report import Listing, Picture, Results, show
from scipy.sparse.linalg import LinearOperator, eigsh

import symff

CENTRAL_CHARGE = 0.7
WEIGHTS = {"1": 0, "ε": 1 / 10, "t": 3 / 5, "ε″": 3 / 2, "σ": 3 / 80, "σ′": 7 / 16}
SECTORS = {"even": ("1", "ε", "t", "ε″"), "odd": ("σ", "σ′")}
C = 2 / 3 * sqrt(gamma(4 / 5) * gamma(2 / 5) ** 3 / (gamma(1 / 5) * gamma(3 / 5) ** 3))
TRIPLES = {
    "ε ε t": C,
    "ε t ε″": 3 / 7,
    "σ σ ε": 3 * C / 2,
    "σ σ′ ε": 1 / 2,
    "σ σ t": C / 4,
    "σ σ′ t": 3 / 4,
    "σ σ ε″": 1 / 56,
    "σ′ σ′ ε″": 7 / 8,
} | {f"1 {field} {field}": 1 for field in WEIGHTS}
STRUCTURE = {tuple(sorted(key.split())): value for key, value in TRIPLES.items()}
LOW, HIGH = 8, 11  # two cut-offs, whose difference gives the error
LENGTH, LENGTHS = 20, (14, 17, 20, 23, 26)
MODEL = symff.model("E7")


@cache
def module(field):
    """For each level: L₋₁ and L₋₂ into it in orthonormal bases, and the inverse of both at once."""
    h, empty = WEIGHTS[field], np.zeros((0, 0))
    first, second, inverse = {-1: empty, 0: np.zeros((1, 0))}, {-1: empty, 0: np.zeros((1, 0))}, {}
    for n in range(1, HIGH + 1):
        one, two, below = first[n - 1], second[n - 1], first[n - 2]
        deeper = second.get(n - 2)
        ones = one @ one.T + 2 * (h + n - 1) * np.eye(len(one))
        mixed = two @ below.T + 3 * one
        twos = deeper @ deeper.T + (4 * (h + n - 2) + CENTRAL_CHARGE / 2) * np.eye(len(below))
        norms, vectors = np.linalg.eigh(np.block([[ones, mixed], [mixed.T, twos]]))
        kept = norms > 1e-8  # the others are null vectors
        both = (vectors[:, kept] * np.sqrt(norms[kept])).T
        first[n], second[n] = both[:, : len(one)], both[:, len(one) :]
        inverse[n] = (vectors[:, kept] / np.sqrt(norms[kept])).T
    return {1: first, 2: second}, inverse


def size(field, level):
    return len(module(field)[0][1][level]) if level >= 0 else 0


@cache
def vertex(bra, field, ket, m, n):
    """⟨bra, m| φ(1) |ket, n⟩ for one chirality, from [L_k, φ] = kΔφ + [L₀, φ]."""
    if not size(bra, m) or not size(ket, n):
        return np.zeros((size(bra, m), size(ket, n)))
    if m == 0:
        return vertex(ket, field, bra, n, 0).T if n else np.ones((1, 1))
    blocks = []
    for k in (1, 2):
        factor = k * WEIGHTS[field] + WEIGHTS[bra] + m - k - WEIGHTS[ket] - n
        lowered = vertex(bra, field, ket, m - k, n - k) @ module(ket)[0][k][n].T
        blocks.append(lowered + factor * vertex(bra, field, ket, m - k, n))
    return module(bra)[1][m] @ np.vstack(blocks)


@cache
def blocks(sector, cut):
    """A state at rest is a matrix of left by right states, for each module and level."""
    places, start = {}, 0
    for field in SECTORS[sector]:
        for level in range(cut + 1):
            if count := size(field, level):
                places[field, level], start = slice(start, start + count**2), start + count**2
    return places, start


def apply(field, vector, source, target, cut):
    """φ on the plane, as V X Vᵀ on each block."""
    places, total = blocks(target, cut)
    result = np.zeros(total)
    for (ket, n), own in blocks(source, cut)[0].items():
        state = vector[own].reshape(size(ket, n), -1)
        for (bra, m), place in places.items():
            if constant := STRUCTURE.get(tuple(sorted((bra, field, ket)))):
                chiral = vertex(bra, field, ket, m, n)
                result[place] += constant * (chiral @ state @ chiral.T).ravel()
    return result


def lowest(sector, length, cut, count):
    """The energies and states that are even under reflection."""
    (places, total), scale = blocks(sector, cut), 2 * pi / length
    conformal, mirror = np.zeros(total), np.arange(total)
    for (field, level), place in places.items():
        conformal[place] = scale * (2 * (WEIGHTS[field] + level) - CENTRAL_CHARGE / 12)
        mirror[place] = mirror[place].reshape(size(field, level), -1).T.ravel()
    strength = MODEL.mass(1) ** (2 * WEIGHTS["ε"] - 2) * length * scale ** (2 * WEIGHTS["ε"])

    def hamiltonian(vector):
        even = (vector + vector[mirror]) / 2
        return (
            conformal * even
            + strength * apply("ε", even, sector, sector, cut)
            + 10 * (vector - even)
        )

    operator = LinearOperator((total, total), hamiltonian, dtype=float)
    return eigsh(operator, count, which="SA", v0=np.exp(-conformal), tol=1e-9)


@cache
def truncated(length, cut):
    (even, evens), (odd, odds) = lowest("even", length, cut, 4), lowest("odd", length, cut, 2)
    vacuum, one, two = evens[:, 0], odds[:, 0], evens[:, 1]

    def element(bra, field, ket, source):
        value = bra @ apply(field, ket, source, "even", cut)
        return abs(value) * (2 * pi / length) ** (2 * WEIGHTS[field])

    return [
        odd[0] - even[0],
        even[1] - even[0],
        odd[1] - even[0],
        even[3] - even[0],
        -even[0] / length,
        element(vacuum, "ε", vacuum, "even"),
        element(vacuum, "ε", two, "even"),
        element(two, "ε", two, "even"),
        element(vacuum, "σ", one, "odd"),
        element(two, "σ", one, "odd"),
        element(vacuum, "σ′", one, "odd"),
    ]


def bootstrap(length):
    box = symff.finite_volume(MODEL, length)
    vacuum, one, two = box.state(), box.state((1, 0)), box.state((2, 0))

    def element(bra, name, ket):
        operator = MODEL.operator(name)
        return abs(box.matrix_element(operator, bra, ket)) * float(operator.conformal_scale)

    return {
        "$m_1$": one.energy,
        "$m_2$": two.energy,
        "$m_3$": box.state((3, 0)).energy,
        "$E_{11}$": box.state((1, -0.5), (1, 0.5)).energy,
        "$U$": float(MODEL.bulk_energy),
        r"$\langle 0|\epsilon|0\rangle$": element(vacuum, "epsilon", vacuum),
        r"$\langle 0|\epsilon|2\rangle$": element(vacuum, "epsilon", two),
        r"$\langle 2|\epsilon|2\rangle$": element(two, "epsilon", two),
        r"$\langle 0|\sigma|1\rangle$": element(vacuum, "sigma", one),
        r"$\langle 2|\sigma|1\rangle$": element(two, "sigma", one),
        r"$\langle 0|\sigma'|1\rangle$": element(vacuum, "sigma_prime", one),
    }


def with_errors(length):
    """The error is what is left if the cut-off dependence goes as 1/level."""
    low, high = (np.array(truncated(length, cut)) for cut in (LOW, HIGH))
    return high, np.abs(high - low) * LOW / (HIGH - LOW)


def corrected_levels():
    """The four lightest particles at rest, in boxes where the cut-off matters little."""
    for length in (9, 12, 14):
        even, odd = lowest("even", length, HIGH, 3)[0], lowest("odd", length, HIGH, 2)[0]
        box = symff.finite_volume(MODEL, length)
        for a, level in enumerate((odd[0], even[1], odd[1], even[2]), 1):
            state = box.state((a, 0))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", symff.SymffWarning)  # the error shows it
                gap, error = state.energy + state.correction, state.error
            numbers = f"{state.energy:.4f}", f"{gap:.4f}", f"{error:.1g}", f"{level - even[0]:.4f}"
            yield [str(length), str(a), *numbers]


class AgainstLength:
    def __repr__(self):
        return f"the same for mL = {', '.join(map(str, LENGTHS))}"

    def plot(self, path):
        figure, fine = Figure(figsize=(8, 3.8), layout="constrained"), np.linspace(13, 27, 29)
        curves, names = (
            np.array([list(bootstrap(x).values()) for x in fine]),
            list(bootstrap(LENGTH)),
        )
        values, errors = np.array([with_errors(length) for length in LENGTHS]).transpose(1, 2, 0)
        for axes, rows, label in zip(
            figure.subplots(1, 2), (range(4), range(5, 11)), ("energy", "modulus"), strict=True
        ):
            for row in rows:
                [line] = axes.plot(fine, curves[:, row], lw=1, label=names[row])
                axes.errorbar(LENGTHS, values[row], errors[row], fmt="o", ms=3, c=line.get_color())
            axes.set(xlabel="length $mL$", ylabel=label)
            axes.legend(frameon=False, fontsize=8, loc="center left", bbox_to_anchor=(1, 0.5))
        figure.savefig(path, metadata={"CreationDate": None})


def results() -> Results:
    rows = [
        [name, f"{exact:.4f}", f"{value:.4f}", f"{error:.4f}"]
        for (name, exact), value, error in zip(
            bootstrap(LENGTH).items(), *with_errors(LENGTH), strict=True
        )
    ]
    header = ["", "bootstrap", "truncation", "cut-off error"]
    yield f"Energies and conformally normalised elements at $mL = {LENGTH}$", Listing(header, rows)
    header = ["$mL$", "particle", "Bethe-Yang", "corrected", "error", "truncation"]
    yield "Gaps with their exponential corrections", Listing(header, list(corrected_levels()))
    yield (
        "Truncation (points) and bootstrap (lines) against the length",
        Picture("truncation", AgainstLength()),
    )


if __name__ == "__main__":
    show(results())
    AgainstLength().plot("truncation.pdf")
