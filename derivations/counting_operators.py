"""The operators of each spin, counted by the bootstrap and by the Virasoro characters."""

from report import Listing, Results, show

import symff

# (p, q), the places in the Kac table of the neutral primaries that stay bounded, and the spins.
MODELS = {
    "lee-yang": ((2, 5), [(1, 1), (1, 2)], 8),
    "M(2,7)": ((2, 7), [(1, 1), (1, 2), (1, 3)], 7),
    "E7": ((4, 5), [(1, 1), (1, 2)], 6),
    "E8": ((3, 4), [(1, 1), (1, 2), (1, 3)], 4),
}


def character(p: int, q: int, r: int, s: int, level: int) -> int:
    """The number of descendants at this level, by the formula of Rocha-Caridi."""
    counts = [0] * (level + 1)
    for k in range(-level - 1, level + 2):
        for sign in (1, -1):
            square = (2 * p * q * k + q * r - sign * p * s) ** 2 - (q * r - p * s) ** 2
            if square // (4 * p * q) <= level:
                counts[square // (4 * p * q)] += sign
    for mode in range(1, level + 1):
        for n in range(mode, level + 1):
            counts[n] += counts[n - mode]
    return counts[level]


def both_counts(name: str, spin: int) -> tuple[int, int]:
    """Of the operators that grow to one side only, which are the chiral descendants."""
    (p, q), places, _ = MODELS[name]
    space = symff.model(name).operator_space(spin=spin, growth=(spin, 0))
    return space.dimension, sum(character(p, q, r, s, spin) for r, s in places)


def results() -> Results:
    rows = []
    for name, (_, _, highest) in MODELS.items():
        columns = zip(*(both_counts(name, spin) for spin in range(highest + 1)), strict=True)
        rows.append([name, *(", ".join(map(str, column)) for column in columns)])
    yield (
        "Operators of spin 0, 1, 2, and so on",
        Listing(["model", "bootstrap", "characters"], rows),
    )


if __name__ == "__main__":
    show(results())
