"""The phases of the couplings Γ, where positive ones will not do.

Associativity fixes most of them. Those that it leaves open, up to redefining the particles, are
chosen so that the equations of the pairs have the most solutions: a wrong sign loses operators.

One S-matrix can belong to two theories: sine-Gordon at p = 1/2 has c = 1 or, with other phases,
c = −7. The unitary one is taken unless the model gives a negative c or Δ.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from flint import fmpz_mat, nmod_mat

from symff.axioms.ansatz import ansatz_of
from symff.axioms.associativity import phase_equations
from symff.axioms.sector import Sector
from symff.errors import LimitError, ModelError
from symff.models.definition import Definition
from symff.scattering.smatrix import SMatrix, State, smatrix_of
from symff.solvers.light import light_states

Phases = tuple[int, ...]
MAX_CHOICES = 64
ALWAYS_CHECKED = 4  # particles, up to which even a regular model is checked


def with_phases(definition: Definition) -> Definition:
    """Return the model with the phases of its couplings, ready to solve."""
    smatrix = definition.smatrix
    if (
        smatrix.amplitudes.phases
        or not smatrix.fusions
        or smatrix.is_partial
        or _is_regular(smatrix)
    ):
        return definition
    is_unitary = min(definition.central_charge or 0, definition.dimension or 0) >= 0
    return replace(definition, smatrix=_settled(smatrix, prefer_unitary=is_unitary))


def _is_regular(smatrix: SMatrix) -> bool:
    """Whether it is like the minimal and the Toda models, whose Γ are positive or i times that."""
    amplitudes = smatrix.amplitudes
    anti = smatrix.antiparticles
    species = smatrix.species
    direct = {(f.a, f.b, f.angle) for f in smatrix.fusions}
    bound = direct | {(anti[a], b, smatrix.divisions - k) for a, b, k in direct}
    if any(power % 2 and place not in bound for place, power in amplitudes.poles.items()):
        return False
    if any(amplitudes.has_sign(a, b) for a in species for b in species[:a]):
        return False
    has_zeros = any(p < 0 for row in amplitudes.exponents for entry in row for _, p in entry)
    return not has_zeros or len(species) > ALWAYS_CHECKED


def with_these_phases(smatrix: SMatrix, phases: Sequence[int]) -> SMatrix:
    return smatrix_of(replace(smatrix.amplitudes, phases=tuple(phases) if any(phases) else ()))


@lru_cache(maxsize=64)
def _settled(smatrix: SMatrix, *, prefer_unitary: bool) -> SMatrix:
    """Among the consistent phases, those that leave the pairs the most solutions."""
    choices = [with_these_phases(smatrix, phases) for phases in consistent_phases(smatrix)]
    if prefer_unitary:
        real = [1] * len(smatrix.species)
        choices = [choice for choice in choices if conjugation_signs(choice) == real] or choices
    if len(choices) > 1:
        counts = [solutions(choice) for choice in choices]
        choices = [choice for choice, n in zip(choices, counts, strict=True) if n == max(counts)]
    if len(choices) > 1 and choices[0] != smatrix:
        raise ModelError(
            f"the signs of the couplings Γ are not determined: {len(choices)} choices obey "
            "associativity and the equations of the pairs equally well"
        )
    return _with_positive_first_fusions(choices[0])


def _with_positive_first_fusions(smatrix: SMatrix) -> SMatrix:
    """The sign of a neutral bound state is a convention: Γ > 0 for the first pair that makes it."""
    for c in smatrix.by_mass if smatrix.amplitudes.phases else ():
        fusion = next((f for f in smatrix.fusions if f.c == c and c not in (f.a, f.b)), None)
        if fusion and smatrix.antiparticles[c] == c and smatrix.coupling(fusion).value == -1:
            phases = smatrix.amplitudes.phases or (0,) * len(smatrix.fusions)
            flips = (2 * (f.a, f.b, f.c).count(c) for f in smatrix.fusions)
            smatrix = with_these_phases(
                smatrix, [(x + y) % 4 for x, y in zip(phases, flips, strict=True)]
            )
    return smatrix


def solutions(smatrix: SMatrix) -> list[int]:
    """How many bounded local scalars solve all pairs: neutral ones, then each other charge."""
    states = [(), *((a,) for a in smatrix.species)]
    counts = []
    for charge in dict.fromkeys(map(smatrix.symmetry.charge, states)):
        space = light_states(ansatz_of(smatrix, replace(Sector.local(smatrix), charges=(charge,))))
        space.include((smatrix.by_mass[-1],) * 2)
        counts.append(len(space.parameters))
    return counts


def consistent_phases(smatrix: SMatrix) -> list[Phases]:
    """One from each class that redefinitions of the particles relate; the positive one first."""
    size = len(smatrix.fusions)
    equations = _echelon(
        phase_equations(ansatz_of(smatrix, Sector.local(smatrix)).factors), size + 1
    )
    if equations[size][size] != 4:
        raise ModelError("no phases of the couplings Γ make the fusions associative")
    redefinitions = _echelon(list(_redefinitions(smatrix)), size)
    start = _solved(equations, [0] * size + [1], size)
    moves = [
        _solved(equations, [0] * k + [4 // equations[k][k]] + [0] * (size - k), k)
        for k in range(size)
        if equations[k][k] > 1
    ]
    found = [_reduced(start, redefinitions)]
    for phases in found:
        for move in moves:
            other = _reduced([x + y for x, y in zip(phases, move, strict=True)], redefinitions)
            if other not in found:
                found.append(other)
        if len(found) > MAX_CHOICES:
            raise LimitError(f"the signs of the couplings Γ leave more than {MAX_CHOICES} choices")
    return sorted(found)


def _redefinitions(smatrix: SMatrix) -> Iterator[list[int]]:
    """A → iA with Ā → −iĀ, or A → −A for a particle that is its own antiparticle."""
    for a, anti in enumerate(smatrix.antiparticles):
        change = {a: 2} if a == anti else {a: 1, anti: -1}
        yield [
            change.get(f.a, 0) + change.get(f.b, 0) - change.get(f.c, 0) for f in smatrix.fusions
        ]


def _echelon(rows: list[list[int]], size: int) -> list[list[int]]:
    """A triangular basis of the rows, modulo 4. Its diagonal holds 1, 2 or 4."""
    fours = [[4 * (j == k) for j in range(size)] for k in range(size)]
    return [[int(entry) for entry in row] for row in fmpz_mat(rows + fours).hnf().tolist()[:size]]


def _solved(equations: list[list[int]], values: list[int], count: int) -> list[int]:
    """With its first `count` values filled in by back substitution, and without the last."""
    for k in reversed(range(count)):
        rest = sum(n * value for n, value in zip(equations[k], values, strict=True))
        values[k] = -rest % 4 // equations[k][k]
    return values[:-1]


def _reduced(phases: Sequence[int], basis: list[list[int]]) -> Phases:
    for k, row in enumerate(basis):
        times = phases[k] // row[k]
        phases = [phase - times * entry for phase, entry in zip(phases, row, strict=True)]
    return tuple(phases)


@lru_cache(maxsize=64)
def conjugation_signs(smatrix: SMatrix) -> list[int] | None:
    """η_a η_b η_c = conj Γ_b̄ā/Γ_ab for every fusion, and η_ā = η_a. A unitary model has η = 1."""
    anti = smatrix.antiparticles
    equations: list[tuple[State, bool]] = [(pair, False) for pair in enumerate(anti)]
    for f in smatrix.fusions:
        [image] = (g for g in smatrix.fusions_of(anti[f.b], anti[f.a]) if g.angle == f.angle)
        is_odd = smatrix.coupling(image).value.conjugate() != smatrix.coupling(f).value
        equations.append(((f.a, f.b, f.c), is_odd))
    rows = [[*map(particles.count, smatrix.species), int(odd)] for particles, odd in equations]
    reduced, rank = nmod_mat(rows, 2).rref()
    signs = [1] * len(anti)
    for entries in reduced.tolist()[:rank]:
        pivot = [int(entry) for entry in entries].index(1)
        if pivot == len(signs):
            return None
        signs[pivot] = (-1) ** int(entries[-1])
    return signs
