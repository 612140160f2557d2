"""The scaling operators of a sector: the solutions that cluster.

Sending a neutral particle, the probe, to infinity maps the space of solutions to itself. They are
the eigenvectors of that map.
"""

from collections.abc import Iterator
from functools import cmp_to_key

from symff.domains.eigenvalues import eigenvalues
from symff.domains.field import Element
from symff.errors import InputError
from symff.models.definition import Definition
from symff.operators.duality import value_from_z2_dual
from symff.operators.given import at_infinity, given_operator, impose_clustering
from symff.operators.operator import LocalOperator
from symff.scattering.smatrix import SMatrix, State
from symff.solvers.light import LightStateSystem
from symff.special.constants import Constant

Limits = dict[int, Element]  # λ_a of each probe


def scaling_operators(model: Definition, space: LightStateSystem) -> list[LocalOperator]:
    """By increasing |F_a/⟨O⟩| of the lightest neutral particle a. The identity is left out."""
    if max(space.ansatz.sector.growth) >= 1:
        raise InputError("clustering needs a growth below 1, so that the limits are finite")
    probes = probes_of(space.smatrix)
    found = [_normalised(model, *line) for line in _eigenlines(model, space.copy(), probes, {})]
    return sorted(filter(_reaches_a_particle, found), key=cmp_to_key(_compare))


def clustering_like(
    model: Definition, space: LightStateSystem, disorder: LocalOperator
) -> LocalOperator:
    """The order field of a disorder field: the solution with the same λ_a."""
    light = space.copy()
    limits = {a: limit.to_field() for a, limit in disorder.clustering.items()}
    for probe, limit in limits.items():
        _determine(model, light, [tuple(sorted((probe, *rest))) for rest in light.short_states])
        impose_clustering(light, probe, dict.fromkeys(light.short_states, limit))
    if len(light.parameters) != 1:
        raise InputError(f"no single operator of this sector clusters as {disorder.name} does")
    return _normalised(model, light, limits)


def has_probe_map(space: LightStateSystem) -> bool:
    """Whether pairs give the probe's map, which takes parameters on one particle at most."""
    return all(len(state) < 2 for state in space.parameters.values())


def probes_of(smatrix: SMatrix) -> list[int]:
    """The neutral particles, lightest first. They are local against every operator."""
    return [a for a in smatrix.by_mass if smatrix.symmetry.charge((a,)) == smatrix.symmetry.neutral]


def _reaches_a_particle(operator: LocalOperator) -> bool:
    return any(len(polynomial) for state, polynomial in operator.seeds.items() if state)


def _compare(first: LocalOperator, second: LocalOperator) -> int:
    for one, other in zip(first.clustering.values(), second.clustering.values(), strict=False):
        x, y = one.value, other.value
        if order := (x * x.conjugate() - y * y.conjugate()).sign() or (x - y).sign():
            return order
    return 0


def _eigenlines(
    model: Definition, light: LightStateSystem, probes: list[int], limits: Limits
) -> Iterator[tuple[LightStateSystem, Limits]]:
    """Split the space by one probe after another, until each part is a line."""
    states = list(light.parameters.values())
    if len(states) > 1 and not (probes and has_probe_map(light)):
        raise light.left_open("clustering alone does not separate the operators of this space")
    if len(states) == 1 and (limits or not probes):
        yield light, limits
    elif states:
        probe = probes[0]
        for limit in eigenvalues(_clustering_matrix(model, light, probe)):
            branch = light.copy()
            impose_clustering(branch, probe, dict.fromkeys(branch.short_states, limit))
            yield from _eigenlines(model, branch, probes[1:], {**limits, probe: limit})


def _clustering_matrix(
    model: Definition, light: LightStateSystem, probe: int
) -> list[list[Element]]:
    """The probe's map, on the parameters of the space."""
    _determine(model, light, [tuple(sorted((probe, *s))) for s in light.parameters.values()])
    images = [
        light.equations.reduce(at_infinity(light, probe, state))
        for state in light.parameters.values()
    ]
    return [[image.get(v, light.field.zero) for v in light.parameters] for image in images]


def _determine(model: Definition, light: LightStateSystem, pairs: list[State]) -> None:
    """Express these pairs by the parameters of the space."""
    for pair in pairs:
        light.include(pair)
    for pair in pairs:
        if not light.is_determined(pair):  # by the pair equations; the full solver may do it
            basis = {
                v: given_operator(model, light, {v: light.field.one}) for v in light.parameters
            }
            light.adopt(pair, {v: op.solver.polynomial(pair) for v, op in basis.items()})


def _normalised(model: Definition, light: LightStateSystem, limits: Limits) -> LocalOperator:
    """⟨O⟩ = 1 where there is one. Otherwise the lightest F_a is positive, and 1 without a dual."""
    [(variable, state)] = light.parameters.items()
    one = light.field.one
    light.fix({variable: one}, one, state)
    scale = Constant(one)
    if len(state) == 1:
        value = value_from_z2_dual(light, state[0], limits) or scale
        scale = value / light.ansatz.factors.of_state(state)
    clustering = {a: Constant(limit) for a, limit in limits.items()}
    return LocalOperator.from_light_states(model, light, scale, clustering=clustering)
