"""States of several particles."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from symff.scattering.smatrix import SMatrix, State

Value = TypeVar("Value")
THRESHOLD_ROUNDING = 1e-9  # by which a channel may exceed up_to and still be kept


@lru_cache(maxsize=65536)
def tally(state: State) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The species of a sorted state, and how many there are of each."""
    counts = Counter(state)
    return tuple(counts), tuple(counts.values())


def by_species(particles: Sequence[int], values: Sequence[Value]) -> list[list[Value]]:
    """Group one value for each particle by species, in the order of `tally`."""
    pairs = list(zip(particles, values, strict=True))
    return [[value for b, value in pairs if b == a] for a in sorted(set(particles))]


def conjugate_places(smatrix: SMatrix, particles: Sequence[int]) -> list[tuple[int, int]]:
    """The places i < j of a particle and its antiparticle, where the kinematic poles are."""
    places = range(len(particles))
    anti = smatrix.antiparticles
    return [(i, j) for i, j in combinations(places, 2) if anti[particles[i]] == particles[j]]


def without(state: State, species: int) -> State:
    """The state with one particle of this species fewer."""
    position = state.index(species)
    return state[:position] + state[position + 1 :]


def states_up_to(smatrix: SMatrix, up_to: float, start: State = ()) -> Iterator[State]:
    """Every state up to this threshold that extends `start`."""
    for a in smatrix.species[start[-1] if start else 0 :]:
        if smatrix.threshold((*start, a)) <= up_to + THRESHOLD_ROUNDING:
            yield (*start, a)
            yield from states_up_to(smatrix, up_to, (*start, a))


def distinct_orders(values: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Every way to arrange these values, each once."""
    if not values:
        return [()]
    return [
        (a, *rest) for a in dict.fromkeys(values) for rest in distinct_orders(without(values, a))
    ]
