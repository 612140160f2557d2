"""Values with no ansatz: Lagrange interpolation in one rapidity after another.

As a function of one z, Q is known at each of its poles, and perhaps at infinity. The values here
are those of Q over the operator's momentum factor, which needs fewer nodes.
"""

from collections.abc import Mapping
from functools import lru_cache

from symff.axioms.relation import Relation
from symff.domains.domain import T
from symff.scattering.smatrix import State
from symff.solvers.points import Particle, Points, at_origins
from symff.solvers.recursion import Recursion
from symff.solvers.routes import Routes
from symff.symmetric.laurent import SymmetricLaurent

Known = Mapping[State, SymmetricLaurent]


@lru_cache(maxsize=256)
def recursion_at(routes: Routes, particles: tuple[Particle, ...]) -> Recursion:
    """Unrolled once, for all points and primes. The particles are sorted."""
    return Recursion(routes, particles)


def _strings(routes: Routes, state: State, split: bool) -> list[tuple[Particle, Relation]]:
    """Return each particle with its string of elementary ones, if the state is to be split."""
    if routes.step(state) and not split:
        return []
    strings = [(whole, routes.ansatz.splitting(whole.species)) for whole in at_origins(state)]
    return [(whole, string) for whole, string in strings if string is not None]


def _parts(whole: Particle, string: Relation) -> list[Particle]:
    return [Particle(species, whole.origin, shift) for species, shift in string.left]


def recursion_of(routes: Routes, state: State, split: bool = False) -> Recursion:
    """Return the recursion for the constituents of a state."""
    parts = [part for string in _strings(routes, state, split) for part in _parts(*string)]
    return recursion_at(routes, tuple(sorted(parts or at_origins(state))))


def interpolate(
    routes: Routes, known: Known, state: State, points: Points[T], split: bool = False
) -> T:
    """Return the solved polynomial of a state, given those of the leaves of its constituents.

    With `split`, these are its elementary particles even if it could be interpolated as it is.
    Where nodes of different particles coincide this divides by zero; the caller then moves them.
    """
    system = routes.system
    particles = at_origins(state)
    value = recursion_of(routes, state, split).value(known, points)
    if system.momentum_of(state) != system.momentum:
        value = value * points.momentum(system.momentum, system.smatrix, particles)
    for whole, string in _strings(routes, state, split):
        particles.remove(whole)
        value = value / points.weight(string, whole.origin, particles)
        particles += _parts(whole, string)
    return value
