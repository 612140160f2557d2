"""Picking operators out of the space of solutions: by conservation, clustering or given values."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cmp_to_key

from symff.algebra.cyclotomic import Cyclotomic
from symff.algebra.linear import Form, combine
from symff.algebra.roots import eigenvalues, square_root
from symff.bootstrap.ansatz import Ansatz, OperatorData
from symff.bootstrap.light import LightSystem
from symff.bootstrap.solver import Solver
from symff.errors import InputError, UnderdeterminedError
from symff.scattering.constants import Constant
from symff.scattering.smatrix import SMatrix, State

Limits = dict[int, Cyclotomic]  # particle → the factor that remains when it goes to infinity


def trace_operator(smatrix: SMatrix, dimension: Fraction | None) -> OperatorData:
    """Θ: it vanishes with P², and F_āa(iπ) = 2π m_a² for as few particles as will fix it."""
    growth = Fraction(1, smatrix.steps) if dimension is None else max(dimension, Fraction(0))
    ansatz, neutral = Ansatz(smatrix, growth=growth), smatrix.symmetry.neutral
    light, bulk_energy = LightSystem(ansatz, [neutral]), smatrix.bulk_energy()
    if bulk_energy is not None:
        light.fix(light.value(()), -2 * bulk_energy, ())
    done: set[State] = set()
    for a in sorted(smatrix.species, key=smatrix.float_masses.__getitem__):
        light.fix(light.diagonal(a), smatrix.masses[a] ** 2, (smatrix.antiparticles[a], a))
        for state in light.states:
            conjugates = len(state) < 2 or smatrix.antiparticles[state[0]] == state[1]
            if not conjugates and state not in done:
                done.add(state)
                for form in light.conservation(*state):
                    light.impose(form, state)
        if not any(light.parameters.values()):
            scales = {neutral: Constant(smatrix.field(2), pi=1)}
            return OperatorData(ansatz, scales, light.seeds(), {}, conserved=True)
    raise _left_open(light, "conservation and F(iπ) = 2πm² do not single out Θ in this model")


def _left_open(light: LightSystem, reason: str) -> UnderdeterminedError:
    states = list(light.parameters.values())
    where = ", ".join(light.smatrix.describe(state) for state in dict.fromkeys(states))
    return UnderdeterminedError(
        f"{reason}: {len(states)} free parameter(s) remain, in the state(s) {where}", len(states)
    )


def scaling_operators(space: LightSystem) -> list[OperatorData]:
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
    light: LightSystem, probes: list[int], limits: Limits
) -> Iterator[tuple[LightSystem, Limits]]:
    if len(light.parameters) > 1 and (not probes or max(map(len, light.parameters.values())) > 1):
        raise _left_open(light, "clustering alone does not separate the operators of this space")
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
            _impose_clustering(branch, probe, dict.fromkeys(_short_states(branch), limit))
            yield from _eigenlines(branch, probes[1:], {**limits, probe: limit})


def _short_states(light: LightSystem) -> list[State]:
    return [state for state in light.anchors if len(state) < 2]


def _impose_clustering(light: LightSystem, a: int, limits: Mapping[State, Cyclotomic]) -> None:
    for rest, limit in limits.items():
        state = tuple(sorted((a, *rest)))
        if state in light.states:
            terms = [(light.field.one, light.at_infinity(a, rest)), (-limit, _form(light, rest))]
            light.impose(combine(terms), state)


def _form(light: LightSystem, short_state: State) -> Form:
    return light.value(tuple((a, 0) for a in short_state))


def _normalised(light: LightSystem, limits: Limits) -> OperatorData:
    """⟨O⟩ = 1 where there is one. Otherwise the lightest F_a is positive: see `_first_value`."""
    [(variable, state)] = light.parameters.items()
    one = light.field.one
    light.fix({variable: one}, one, state)
    scale = Constant(one)
    if len(state) == 1:
        scale = _first_value(light, state[0], limits) / light.ansatz.pairs.factors[state[0]]
    clustering = {a: Constant(limit) for a, limit in limits.items()}
    return OperatorData(light.ansatz, {light.charges[0]: scale}, light.seeds(), clustering)


def _first_value(light: LightSystem, a: int, limits: Limits) -> Constant:
    """F_a² = |F_aa(∞)| of the dual disorder field, if there is one; else F_a = 1."""
    smatrix, ansatz = light.smatrix, light.ansatz
    charges = [smatrix.symmetry.charge((b,)) for b in smatrix.species]
    odd = frozenset(b for b, charge in enumerate(charges) if charge != smatrix.symmetry.neutral)
    if limits and not ansatz.semi_local and len({charges[b] for b in odd}) == 1:
        dual = LightSystem(Ansatz(smatrix, odd), [smatrix.symmetry.neutral])
        form = dual.at_infinity(a, (a,))
        for probe, limit in limits.items():
            _impose_clustering(dual, probe, dict.fromkeys(_short_states(dual), limit))
        if () in dual.parameters.values():
            dual.fix(dual.value(()), light.field.one, ())
            value = dual.evaluate(form)
            if value and (size := square_root(value * value.conjugate())):
                return ansatz.pairs.factors[a] * Constant(size).sqrt()
    return Constant(light.field.one)


def given_operator(space: LightSystem, values: Mapping[int, Cyclotomic]) -> OperatorData:
    """The solution whose free parameters have these values, or zero where none is given."""
    light = space.copy()
    for variable, state in space.parameters.items():
        light.fix({variable: light.field.one}, values.get(variable, light.field.zero), state)
    scales = dict.fromkeys(light.charges, Constant(light.field.one))
    return OperatorData(light.ansatz, scales, light.seeds(), {})


def _basis_operator(space: LightSystem, variable: int) -> OperatorData:
    return given_operator(space, {variable: space.field.one})


def clustering_operator(smatrix: SMatrix, one_particle: Mapping[int, Constant]) -> OperatorData:
    """⟨O⟩ = 1, the given F_a in the units of `Pairs.unit`, and F_{a…}(θ_a → ∞) = F_a F_…."""
    ansatz, symmetry, one = Ansatz(smatrix), smatrix.symmetry, smatrix.field.one
    pairs = ansatz.pairs
    clustering = {a: value * pairs.unit(a) / pairs.factors[a] for a, value in one_particle.items()}
    scales = {symmetry.neutral: Constant(one)}
    for a, value in clustering.items():
        scales.setdefault(symmetry.charge((a,)), value or Constant(one))
    light = LightSystem(ansatz, scales)
    draft = OperatorData(ansatz, scales, {}, clustering)
    light.fix(light.value(()), one, ())
    for a in clustering:
        try:
            limits = {rest: draft.cluster_constant((a, *rest), a) for rest in _short_states(light)}
        except ArithmeticError:
            unit = (pairs.factors[a] / pairs.unit(a)).sines
            root = " ".join(f"2sin({Fraction(k, 2 * smatrix.steps)} π)" for k, _ in unit)
            raise InputError(
                f"the value for particle {smatrix.labels[a]} does not fit the field "
                f"Q(ζ_{smatrix.field.order}): it must be an element of it"
                + (f" times the square root of {root}" if root else "")
                + "; a larger `steps` in the model makes the field larger"
            ) from None
        _impose_clustering(light, a, limits)
    if light.parameters:
        raise _left_open(light, "these values and clustering do not fix an operator")
    return OperatorData(ansatz, scales, light.seeds(), clustering)
