"""Finds the entries to blame when a table of amplitudes breaks crossing or the bootstrap.

One misprint spoils many equations. Each spoiled equation, solved for each of its entries,
proposes a correction; the true one is proposed far more often than any other.
"""

from collections import Counter
from collections.abc import Iterator

from symff.scattering.amplitudes import Amplitudes, Exponents, Fusion, exponents_of
from symff.special.products import SineProduct

MOST_REPORTED = 6


def suspected_misprints(amplitudes: Amplitudes) -> list[str]:
    """One sentence for each entry that the rest of the table contradicts."""
    equations = [
        [(min(a, b), max(a, b), exponents_of(amplitude)) for a, b, amplitude in proposals]
        for proposals in _broken_equations(amplitudes)
    ]
    sentences: list[str] = []
    while len(sentences) < MOST_REPORTED:
        votes = Counter(
            (a, b, p) for fixes in equations for a, b, p in dict.fromkeys(fixes) if p is not None
        )
        if not votes:
            break
        (a, b, exponents), count = votes.most_common(1)[0]
        if count < 2:
            break
        sentences.append(_describe(amplitudes, a, b, exponents, count))
        equations = [fixes for fixes in equations if all(fix[:2] != (a, b) for fix in fixes)]
    return sentences


def _broken_equations(amplitudes: Amplitudes) -> Iterator[list[tuple[int, int, SineProduct]]]:
    """For each, what every entry in it would have to be if the others were right."""
    table, species = amplitudes.table, amplitudes.species
    for a in species:
        crossed = [amplitudes.crossed(a, b) for b in species]
        anti = amplitudes.nearest_antiparticle(a)
        for b in species:
            if table[anti][b] != crossed[b] and anti != a:
                yield [(anti, b, crossed[b]), (a, b, amplitudes.crossed(anti, b))]
    for fusion in _likely_fusions(amplitudes):
        a, b, c = fusion.a, fusion.b, fusion.c
        for d in amplitudes.failing_spectators(fusion):
            excess = table[c][d] / amplitudes.fused(fusion, d)
            yield [
                (c, d, table[c][d] / excess),
                (a, d, table[a][d] * excess.shifted(-fusion.rise)),
                (b, d, table[b][d] * excess.shifted(fusion.fall)),
            ]


def _likely_fusions(amplitudes: Amplitudes) -> Iterator[Fusion]:
    """Those that satisfy the bootstrap with at least half of the spectators."""
    species = amplitudes.species
    for a, b, angle in amplitudes.odd_poles():
        votes = Counter(f for d in species for f in amplitudes.candidates(a, b, angle, d))
        for fusion, count in votes.most_common(1):
            if 2 * count >= len(species):
                yield fusion


def _describe(amplitudes: Amplitudes, a: int, b: int, exponents: Exponents, votes: int) -> str:
    field = amplitudes.field
    given, wanted = Counter(dict(amplitudes.exponents[a][b])), Counter(dict(exponents))
    changes = []
    for k in sorted({*given, *wanted} - {0}):
        if given[k] != wanted[k]:
            where = f"θ = {field.angle_text(k)}"
            if field.is_cyclotomic:
                where += f" (α = {field.angle(k)}, step {k} of {field.divisions})"
            changes.append(f"at {where} the pole has order {given[k]} and should have {wanted[k]}")
    if given[0] != wanted[0]:
        changes.append(f"its sign should make S(0) = {-1 if wanted[0] else 1}")
    return f"{amplitudes.name(a, b)} is contradicted by {votes} equations: " + "; ".join(changes)
