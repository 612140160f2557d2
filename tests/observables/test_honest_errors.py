"""What a series leaves out, the corrections in a box, twisted boxes and other ensembles."""

import json
from math import inf, pi

import numpy as np
import pytest
from scipy.integrate import quad

import symff
from symff.api.model import definition_of
from symff.observables.phase_shifts import phase_shifts_of
from symff.observables.remainder import SUM_RULE, remainder

E7, E8, ISING, LEE_YANG = map(symff.model, ("E7", "E8", "ising", "lee-yang"))


def within_three(estimate, truth):
    return bool(np.all((estimate / truth > 1 / 3) & (estimate / truth < 3)))


@pytest.mark.parametrize(
    "summed",
    [
        lambda: symff.delta_sum_rule(E7.operator("t"), 4),
        lambda: symff.c_theorem(E8, 3.5),
        lambda: symff.bulk_energy(LEE_YANG, 4),
    ],
)
def test_omitted_is_near_what_a_sum_rule_misses(summed):
    series = summed()
    assert within_three(series.omitted, float(series.exact) - series.total)
    assert not within_three(-series.omitted, float(series.exact) - series.total)
    assert json.loads(series.json())["omitted"] == series.omitted
    assert "omitted" in str(series)
    assert series.csv().splitlines()[0].endswith('"omitted"')


@pytest.mark.parametrize(
    "summed",
    [
        lambda up_to: symff.correlator(E8.operator("sigma"), [0.5, 1], up_to),
        lambda up_to: symff.entropy(E8, [0.5, 1], 2, up_to),
        lambda up_to: symff.quench(E8.operator("sigma"), E8.operator("sigma"), [2, 9], up_to),
    ],
)
def test_omitted_is_near_what_a_deeper_sum_adds(summed):
    shallow, deep = summed(2.7), summed(3.7)
    assert within_three(shallow.omitted, deep.total + deep.omitted - shallow.total)
    assert shallow.plot().axes[0].collections


def test_a_free_field_omits_nothing_and_one_term_says_nothing():
    assert symff.c_theorem(ISING, 4).omitted == 0
    assert symff.c_theorem(LEE_YANG, 1).omitted is None


def test_terms_that_rise_give_no_estimate():
    states = {(0,) * n: float(n) for n in range(1, 7)}
    assert np.isnan(remainder({(0,) * n: 30.0**n for n in (1, 2, 3)}, states, SUM_RULE))
    with pytest.warns(symff.SymffWarning, match="not converging at R = 0.01"):
        series = symff.thermal_value(E8.operator("sigma"), [0.01, 4], 2.7)
    assert json.loads(series.json())["omitted"] == [None, series.omitted[1]]


def test_an_accuracy_gets_the_shallowest_sum():
    series = symff.c_theorem(E8, accuracy=1e-3)
    assert abs(series.total - 0.5) < 1e-3 * 0.5 < abs(symff.c_theorem(E8, 2.5).total - 0.5)
    assert "up to 3 m" in str(series) or "up to 3.5 m" in str(series)
    with pytest.raises(symff.LimitError, match="beyond reach: up_to = 5 gives"):
        symff.delta_sum_rule(E7.operator("t"), accuracy=1e-9, tolerance=1e-2)
    with pytest.raises(symff.InputError, match="not both"):
        symff.c_theorem(E8, 3, accuracy=0.1)


# Lee-Yang's gaps are from its excited-state TBA, and the others from Hamiltonian truncation.
@pytest.mark.parametrize(
    ("model", "length", "particles", "gap"),
    [
        (LEE_YANG, 8, [(1, 0)], 1.0024791203),
        (LEE_YANG, 8, [(1, 1)], 1.2709782575),
        (LEE_YANG, 12, [(1, -0.5), (1, 1.5)], 2.4857113783),
        (E7, 9, [(2, 0)], 1.25928),
        (E7, 14, [(4, 0)], 1.9453),
        (E8, 10.5, [(1, 0)], 0.986085),
        (E8, 23, [(3, 0)], 1.98013),
    ],
)
def test_the_error_of_a_level_covers_its_remainder(model, length, particles, gap):
    state = symff.finite_volume(model, length).state(*particles)
    miss = abs(state.energy + state.correction - gap)
    assert miss < state.error < 50 * miss
    assert state.error < abs(state.energy - gap)


def test_a_heavy_particle_in_a_small_box_claims_nothing():
    state = symff.finite_volume(E8, 8).state((3, 0))
    with pytest.warns(symff.SymffWarning, match="do not fall"):
        assert (state.correction, state.error) == (0, inf)


def test_a_free_fermion_has_its_exact_gap():
    def vacuum(sign):
        def integrand(x):
            return np.cosh(x) * np.log(1 + sign * np.exp(-8 * np.cosh(x)))

        return -quad(integrand, -4, 4)[0] / (2 * pi)

    state = symff.finite_volume(ISING, 8).state((1, 0))
    assert abs(state.correction - (vacuum(-1) - vacuum(1))) < state.error < 1e-6


@pytest.mark.parametrize(
    "particles", [[("s", 1)], [("s", -0.5), ("s", 1.5)], [("s", -0.5), ("sb", 1.5)]]
)
def test_corrections_of_solitons_join_the_diagonal_ones(particles):
    near, at = (
        symff.finite_volume(symff.model("sine-gordon", p=p), 10).state(*particles).correction
        for p in (0.33334, "1/3")
    )
    assert near == pytest.approx(at, rel=1e-3)


@pytest.mark.parametrize("p", [0.37, 1.6])
def test_a_soliton_at_the_rapidity_of_another_gains_the_phase_of_the_pair(p):
    shifts = phase_shifts_of(definition_of(symff.model("sine-gordon", p=p)).smatrix)
    for kind, sign in ((shifts.even, 1), (shifts.odd, -1)):
        gaps = np.array([[0j], [0.7]])
        trace = 2 * shifts.transfer(0, [kind, kind], gaps, np.zeros(2))[0]
        assert trace == pytest.approx(sign * np.exp(1j * shifts.shift(kind, kind, 0.7)))


def test_the_disorder_field_joins_two_boxes():
    plain, twisted = symff.finite_volume(ISING, 8), symff.finite_volume(ISING, 8, twist={1: "1/2"})
    bra, ket = plain.state((1, -0.5), (1, 0.5)), twisted.state((1, -1), (1, 1))
    element = plain.matrix_element(ISING.operator("mu"), bra, ket)
    assert abs(element) == pytest.approx(0.36540, abs=1e-5)
    assert 1e-4 * abs(element) < element.error < 1e-2
    with pytest.raises(symff.InputError, match="box with twist"):
        plain.matrix_element(ISING.operator("mu"), bra, bra)


def test_the_direction_of_a_twist_keeps_the_dirac_fermions_anticommutator():
    """Σ |⟨I′|O|I⟩|² − Σ |⟨0|O|I, I′⟩|² = 1, since O mixes the modes linearly."""
    model = symff.model("sine-gordon", p=1)
    operator = model.exponential("1/4")
    turns = operator.locality["s"]
    plain = symff.finite_volume(model, 8)
    twisted = symff.finite_volume(model, 8, twist={"s": -turns, "sb": turns})
    ket, total = plain.state(("s", 1)), 0.0
    pairs = symff.finite_volume(model, 8, twist={"s": "1/2", "sb": "1/2"})  # with the same modes
    offset = (-turns) % 1
    for n in range(-60, 60):
        total += abs(twisted.matrix_element(operator, twisted.state(("s", n + offset)), ket)) ** 2
        pair = pairs.state(("s", 1), ("sb", n))
        total -= abs(pairs.matrix_element(operator, pairs.state(), pair)) ** 2
    assert total == pytest.approx(1, abs=1e-3)


def test_a_free_fermion_at_a_chemical_potential():
    state = symff.tba(ISING, 2, chemical_potentials={1: 0.8})

    def integral(power):
        return quad(lambda x: np.cosh(x) ** power / (1 + np.exp(2 * np.cosh(x) - 1.6)), -5, 5)[0]

    assert state.densities[1] == pytest.approx(integral(1) / (2 * pi), rel=1e-9)
    assert state.energy_density == pytest.approx(integral(2) / (2 * pi), rel=1e-9)
    same = symff.tba(ISING, 2, driving=lambda _, theta: 2 * np.cosh(theta) - 1.6)
    assert same.c_eff == pytest.approx(state.c_eff, rel=1e-10)


@pytest.mark.parametrize(
    ("name", "potentials"), [("sinh-gordon", {1: 0.4}), ("toda-A2", {1: 0.3, 2: -0.2})]
)
@pytest.mark.slow
def test_theta_is_the_derivative_of_the_free_energy(name, potentials):
    """Θ = (2π/R) d(RE)/dR at fixed Rμ."""
    model = symff.model(name, B="2/5")

    def at(R):
        scaled = {a: mu * 6 / R for a, mu in potentials.items()}
        return symff.tba(model, R, chemical_potentials=scaled)

    truth = -(pi**2) / 18 * (at(6.0001).c_eff - at(5.9999).c_eff) / 2e-4
    series = symff.thermal_value(model.operator("Theta"), at(6), 3)
    assert series.total == pytest.approx(truth, rel=1e-5)
    assert symff.thermal_value(model.operator("Theta"), 6, 3).total != pytest.approx(truth, rel=0.1)


@pytest.mark.parametrize(
    ("driving", "message"),
    [
        (lambda *_: None, "must return a real number"),
        (lambda _, theta: 1j * np.cosh(theta), "must return a real number"),
        (lambda _, theta: -np.cosh(theta), "driving term"),
        (3, "is a function"),
        (lambda theta: theta, "two arguments"),
    ],
)
def test_a_bad_driving_term_is_named(driving, message):
    with pytest.raises(symff.SymffError, match=message):
        symff.tba(LEE_YANG, driving=driving)
