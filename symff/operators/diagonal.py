"""Diagonal form factors, exactly. They are limits of F(θ_n + iπ + ε_n, …, θ_1 + iπ + ε_1, θ_1, …).

Each particle's own kinematic pole gives 1/ε_i, and Q vanishes to the same order. So only the terms
of degree n of Q in the ε matter: that of ε_1 … ε_n is the connected limit, and their sum the
symmetric one. The K of the other pair functions cancel, which leaves a rational function.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, product
from math import factorial
from typing import Literal

from symff.axioms.particle_factors import kinematic_residue
from symff.axioms.states import by_species, distinct_orders, tally
from symff.domains.field import Element
from symff.errors import InputError, LimitError
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import State
from symff.special.constants import Constant
from symff.symmetric.monomials import block_slices
from symff.symmetric.sigma import SigmaPolynomial, SigmaRing

DiagonalKind = Literal["connected", "symmetric"]
Divisor = tuple[int, int, int]  # (i, j, k) for the factor x_i − e^{−iπk/N} x_j
Blocks = tuple[tuple[int, ...], ...]  # the exponents that are left, for each species
Sums = dict[tuple[Blocks, tuple[int, ...], int], Element]
MAX_DIAGONAL_UNKNOWNS = 15_000


@dataclass(frozen=True)
class Diagonal:
    """constant × Σ terms[powers] ∏ x_i^{powers_i/2} / ∏ poles, for the particles of `state`."""

    state: State
    constant: Constant
    terms: dict[tuple[int, ...], Element]
    poles: Counter[Divisor]


def doubled(operator: LocalOperator, state: State) -> State:
    """The state with its crossed partners."""
    return tuple(sorted([*state, *operator.smatrix.conjugate(state)]))


def require_diagonal(operator: LocalOperator, state: State) -> None:
    """Before any work."""
    smatrix = operator.smatrix
    if operator.sector.is_twist:
        raise InputError(f"{operator.name} is a twist field, whose diagonal elements are infinite")
    for a in state:
        if not operator.sector.is_local(a):
            raise InputError(
                f"particle {smatrix.labels[a]} is semi-local against {operator.name}, so its "
                "diagonal element is infinite"
            )
    unknowns = operator.solver.system.unknowns(doubled(operator, state))
    if unknowns > MAX_DIAGONAL_UNKNOWNS:
        raise LimitError(
            f"the diagonal element of {smatrix.describe(state)} needs a form factor with "
            f"{unknowns:,} unknowns; the limit is {MAX_DIAGONAL_UNKNOWNS:,}"
        )
    operator.solver.schedule([doubled(operator, state)])


@lru_cache(maxsize=512)
def diagonal_of(operator: LocalOperator, state: State, kind: DiagonalKind) -> Diagonal:
    """The leading terms of Q, times the sines that the pair functions leave."""
    require_diagonal(operator, state)
    pairs = operator.ansatz.pairs
    anti = operator.smatrix.antiparticles
    half_turn = operator.ansatz.divisions
    field = pairs.field
    places = range(len(state))
    constant = operator.prefactor(doubled(operator, state))
    for a in state:  # R ≈ residue × i/ε
        constant *= kinematic_residue(pairs, a) * field.i
    terms = _leading_terms(operator, state, kind)
    poles = Counter[Divisor]()
    ring = SigmaRing(field, (1,) * len(state))
    lowest = [min((powers[i] for powers in terms), default=0) for i in places]
    numerator = ring.from_terms(
        {
            tuple((n - low) // 2 for n, low in zip(powers, lowest, strict=True)): c
            for powers, c in terms.items()
        }
    )
    for i, j in combinations(places, 2):
        a, b = state[i], state[j]
        between = pairs[a, b] * pairs[anti[a], b].shifted(half_turn)
        between *= (pairs[anti[b], anti[a]] * pairs[anti[b], a].shifted(half_turn)).reflected()
        assert not between.k_powers
        constant *= between.sign
        for k, power in between.sines:  # ⟨k⟩ = ζ^{k−N} (x_i − ζ^{−2k} x_j)/√(x_i x_j)
            constant *= field.root(power * (k - half_turn))
            lowest[i], lowest[j] = lowest[i] - power, lowest[j] - power
            factor = ring.sigma(i, 1) - ring.sigma(j, 1) * field.root(-2 * k)
            numerator, poles[i, j, k] = _times_power(numerator, factor, power)
    terms = {
        tuple(2 * n + low for n, low in zip(powers, lowest, strict=True)): c
        for powers, c in numerator.terms.items()
    }
    return Diagonal(state, constant, terms, +poles)


def _times_power(
    numerator: SigmaPolynomial, factor: SigmaPolynomial, power: int
) -> tuple[SigmaPolynomial, int]:
    """numerator × factor^power, as a polynomial and the power that stays below it."""
    if power > 0:
        return numerator * factor**power, 0
    with suppress(ArithmeticError):
        while power:
            numerator = numerator / factor
            power += 1
    return numerator, -power


def _leading_terms(
    operator: LocalOperator, state: State, kind: DiagonalKind
) -> dict[tuple[int, ...], Element]:
    """Return the leading terms of Q, by the power of each z_i.

    One particle after another takes two exponents out of each monomial: its own, and that of its
    crossed partner, which brings i^n e^{nε/2}. Like particles take theirs in descending order.
    """
    whole = doubled(operator, state)
    anti = operator.smatrix.antiparticles
    field = operator.ansatz.field
    solved = operator.solver.numerator(whole)
    species, counts = tally(whole)
    # By what is left, the powers taken so far, and the sum of the partners' exponents.
    sums: Sums = {
        (tuple(tuple(row[block]) for block in block_slices(counts)), (), 0): coefficient
        for row, coefficient in zip(solved.rows.tolist(), solved.coefficients, strict=True)
    }
    phases = [field.i**n for n in range(4)]
    for place, a in enumerate(state):
        follows = place and state[place - 1] == a
        later: Sums = defaultdict(lambda: field.zero)
        for (blocks, taken, total), value in sums.items():
            for crossed, fewer in _choices(blocks, species.index(anti[a])):
                weighted = value * phases[crossed % 4] * (crossed if kind == "connected" else 1)
                new_total = total + crossed if kind == "symmetric" else 0
                for own, rest in _choices(fewer, species.index(a)):
                    if not follows or own + crossed <= taken[-1]:
                        later[rest, (*taken, own + crossed), new_total] += weighted
        sums = {key: value for key, value in later.items() if value}
    terms: dict[tuple[int, ...], Element] = defaultdict(lambda: field.zero)
    for (_, taken, total), value in sums.items():
        weight = Fraction(total ** len(state), factorial(len(state))) if kind == "symmetric" else 1
        terms[taken] += value * (weight * Fraction(1, 2 ** len(state)))
    return {
        order: value
        for taken, value in terms.items()
        if value
        for order in _rearrangements(state, taken)
    }


def _choices(blocks: Blocks, index: int) -> Iterator[tuple[int, Blocks]]:
    """Each distinct exponent of one block, and what is left without it."""
    block = blocks[index]
    for exponent in set(block):
        place = block.index(exponent)
        yield exponent, (*blocks[:index], block[:place] + block[place + 1 :], *blocks[index + 1 :])


def _rearrangements(state: State, powers: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    orders = (distinct_orders(tuple(own)) for own in by_species(state, powers))
    return (sum(choice, ()) for choice in product(*orders))


def is_real(diagonal: Diagonal) -> bool:
    """At real rapidities, exactly. Each pole's conjugate is then a pole too."""
    period = 2 * diagonal.constant.field.divisions
    if any(diagonal.poles[i, j, -k % period] != n for (i, j, k), n in diagonal.poles.items()):
        return False
    return all((diagonal.constant * value).is_real() for value in diagonal.terms.values())
