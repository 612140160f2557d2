"""Picking operators out of the space of solutions: by conservation, clustering or given values."""

from collections.abc import Iterator, Mapping
from functools import cmp_to_key

from symff.axioms.ansatz import Ansatz, OperatorData
from symff.domains.cyclotomic import Cyclotomic
from symff.domains.linear import Form, combine
from symff.domains.roots import eigenvalues, square_root
from symff.errors import InputError, UnderdeterminedError
from symff.scattering.smatrix import State
from symff.solvers.light import LightStateSystem
from symff.solvers.solver import Solver
from symff.special.constants import Constant

Limits = dict[int, Cyclotomic]  # particle → the factor that remains when it goes to infinity


def left_open_error(light: LightStateSystem, reason: str) -> UnderdeterminedError:
    states = list(light.parameters.values())
    where = ", ".join(light.smatrix.describe(state) for state in dict.fromkeys(states))
    return UnderdeterminedError(
        f"{reason}: {len(states)} free parameter(s) remain, in the state(s) {where}", len(states)
    )


def scaling_operators(space: LightStateSystem) -> list[OperatorData]:
    """The solutions that cluster, by increasing |F_a/⟨O⟩| of the lightest neutral particle a.

    Sending a neutral particle to infinity maps the space to itself; they are its eigenvectors.
    """
    if space.ansatz.growth:
        raise InputError("clustering needs a space of growth 0")
    smatrix = space.smatrix
    probes = [
        a
        for a in sorted(smatrix.species, key=smatrix.float_masses.__getitem__)
        if smatrix.symmetry.charge((a,)) == smatrix.symmetry.neutral
    ]
    found = [_normalised(*line) for line in _eigenlines(space.copy(), probes, {})]
    # The identity clusters too.
    found = [data for data in found if any(len(q) for state, q in data.seeds.items() if state)]
    return sorted(found, key=cmp_to_key(_compare))


def _compare(first: OperatorData, second: OperatorData) -> int:
    for one, other in zip(first.clustering.values(), second.clustering.values(), strict=False):
        x, y = one.value, other.value
        if order := (x * x.conjugate() - y * y.conjugate()).sign() or (x - y).sign():
            return order
    return 0


def _eigenlines(
    light: LightStateSystem, probes: list[int], limits: Limits
) -> Iterator[tuple[LightStateSystem, Limits]]:
    if len(light.parameters) > 1 and (not probes or max(map(len, light.parameters.values())) > 1):
        raise left_open_error(
            light, "clustering alone does not separate the operators of this space"
        )
    if len(light.parameters) == 1 and (limits or not probes):
        yield light, limits
    elif light.parameters:
        probe, zero = probes[0], light.field.zero
        pairs = [tuple(sorted((probe, *state))) for state in light.parameters.values()]
        for pair in pairs:
            light.include(pair)
        for pair in pairs:
            if not light.is_determined(pair):
                basis = {v: _basis_operator(light, v) for v in light.parameters}
                light.adopt(pair, {v: Solver(data).polynomial(pair) for v, data in basis.items()})
        images = [
            light.system.reduce(light.at_infinity(probe, state))
            for state in light.parameters.values()
        ]
        matrix = [[image.get(v, zero) for v in light.parameters] for image in images]
        for limit in eigenvalues(matrix):
            branch = light.copy()
            impose_clustering(branch, probe, dict.fromkeys(short_states(branch), limit))
            yield from _eigenlines(branch, probes[1:], {**limits, probe: limit})


def short_states(light: LightStateSystem) -> list[State]:
    return [state for state in light.anchors if len(state) < 2]


def impose_clustering(light: LightStateSystem, a: int, limits: Mapping[State, Cyclotomic]) -> None:
    for rest, limit in limits.items():
        state = tuple(sorted((a, *rest)))
        if state in light.states:
            terms = [(light.field.one, light.at_infinity(a, rest)), (-limit, _form(light, rest))]
            light.impose(combine(terms), state)


def _form(light: LightStateSystem, short_state: State) -> Form:
    return light.value(tuple((a, 0) for a in short_state))


def _normalised(light: LightStateSystem, limits: Limits) -> OperatorData:
    """⟨O⟩ = 1 where there is one. Otherwise the lightest F_a is positive: see `_first_value`."""
    [(variable, state)] = light.parameters.items()
    one = light.field.one
    light.fix({variable: one}, one, state)
    scale = Constant(one)
    if len(state) == 1:
        scale = _first_value(light, state[0], limits) / light.ansatz.pairs.factors[state[0]]
    clustering = {a: Constant(limit) for a, limit in limits.items()}
    return OperatorData(light.ansatz, {light.charges[0]: scale}, light.seeds(), clustering)


def _first_value(light: LightStateSystem, a: int, limits: Limits) -> Constant:
    """F_a² = |F_aa(∞)| of the dual disorder field, if there is one; else F_a = 1."""
    smatrix, ansatz = light.smatrix, light.ansatz
    charges = [smatrix.symmetry.charge((b,)) for b in smatrix.species]
    odd = frozenset(b for b, charge in enumerate(charges) if charge != smatrix.symmetry.neutral)
    if limits and not ansatz.semi_local and len({charges[b] for b in odd}) == 1:
        dual = LightStateSystem(Ansatz(smatrix, odd), [smatrix.symmetry.neutral])
        form = dual.at_infinity(a, (a,))
        for probe, limit in limits.items():
            impose_clustering(dual, probe, dict.fromkeys(short_states(dual), limit))
        if () in dual.parameters.values():
            dual.fix(dual.value(()), light.field.one, ())
            value = dual.evaluate(form)
            if value and (size := square_root(value * value.conjugate())):
                return ansatz.pairs.factors[a] * Constant(size).sqrt()
    return Constant(light.field.one)


def _basis_operator(space: LightStateSystem, variable: int) -> OperatorData:
    return given_operator(space, {variable: space.field.one})


def given_operator(space: LightStateSystem, values: Mapping[int, Cyclotomic]) -> OperatorData:
    """The solution whose free parameters have these values, or zero where none is given."""
    light = space.copy()
    for variable, state in space.parameters.items():
        light.fix({variable: light.field.one}, values.get(variable, light.field.zero), state)
    scales = dict.fromkeys(light.charges, Constant(light.field.one))
    return OperatorData(light.ansatz, scales, light.seeds(), {})
