"""Phases, spin, the named primaries and their conformal normalisation."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from support import close, model, operator

import symff

POINT = ("0.3", "-0.5", "1.1")


@pytest.mark.parametrize(
    "case",
    [
        "A2 mu",
        "A4 mu_2",
        "E6 mu",
        "E6 mu_prime",
        "E6 epsilon_prime",
        "E7 t",
        "M(2,9) phi_1_4",
        "D5 mu_s",
        "D6 mu_prime_c",
        "D7 cos_3",
        "D8 cos_4",
    ],
)
def test_the_sum_rule_approaches_the_weight(case):
    """Heavier fields converge more slowly: the share left out goes as a power of the threshold."""
    op = operator(*case.split())
    early, late = (
        abs(symff.delta_sum_rule(op, up_to).total / op.dimension - 1) for up_to in (2.1, 4.1)
    )
    assert late < 0.7 * early and late < max(0.02, op.dimension / 3)


@pytest.mark.parametrize(("name", "state"), [("E7", "1 1 2"), ("E6", "l lb"), ("A3", "2 1 1")])
def test_the_stress_tensor_is_conserved(name, state):
    labels = state.split()
    point = [mpmath.mpf(theta) for theta in POINT[: len(labels)]]
    forward, backward = (
        sum(
            float(model(name).masses[a]) * mpmath.exp(side * t)
            for a, t in zip(labels, point, strict=True)
        )
        for side in (1, -1)
    )
    theta, right, left = (
        operator(name, op).form_factor(*labels)(*point) for op in ("Theta", "T", "Tbar")
    )
    assert close(4 * backward * right, forward * theta, 13)
    assert close(4 * forward * left, backward * theta, 13)


def test_conjugates():
    def same(first, second, *state):
        return first.form_factor(*state) == second.form_factor(*state)

    assert same(operator("A4", "sigma_1").conjugate(), operator("A4", "sigma_4"), 2, 2)
    assert same(operator("A4", "mu_2_dagger"), operator("A4", "mu_3"), 1, 1, 3)
    assert same(operator("M(2,7)").conjugate(), operator("M(2,7)"), 1, 1, 1)
    turned = ("i" * operator("E6", "sigma")).conjugate()
    assert same(turned, operator("E6", "sigma†") * "-i", "l", "l")
    assert turned.form_factor("lb", "lb", "l").verify().proved


def test_an_order_field_is_normalised_by_its_disorder_field():
    for name, order, disorder, a in [
        ("E6", "sigma_prime", "mu_prime", "l"),
        ("D5", "sigma_s", "mu_s", "s"),
        ("D4", "sigma_prime_c", "mu_prime_c", "c"),
    ]:
        pair = operator(name, disorder).form_factor(a, model(name).antiparticle(a))
        limits = [abs(pair(side * 150, 0)) for side in (1, -1)]
        value = operator(name, order).form_factor(a)(0)
        assert value > 0 and any(close(value**2, limit, 12) for limit in limits)


@pytest.mark.parametrize("name", ["D4", "D5"])
def test_an_order_field_fixed_on_one_particle_clusters_on_two(name):
    order, ratio = operator(name, "sigma_prime_s"), operator(name, "mu_prime_s").form_factor(2)(0)
    far = order.form_factor(2, 1, "c")(150, 0.3, -0.4)
    assert close(far, ratio * order.form_factor(1, "c")(0.3, -0.4), 12)
    assert not close(ratio, operator(name, "mu_s").form_factor(2)(0), 1)


def test_free_fermion_correlators_are_bessel_functions():
    r = np.array([0.01, 0.7, 3])
    k0, k1 = (np.array([float(mpmath.besselk(order, x)) for x in r]) for order in (0, 1))
    assert symff.correlator(operator("A1", "psi"), r, 3).total == pytest.approx(k1 / np.pi)
    energy = symff.correlator(operator("A1", "epsilon"), r, 4, conformal=True)
    assert energy.total == pytest.approx(k1**2 - k0**2, rel=1e-10) and energy.disconnected is None


@pytest.mark.parametrize("name", ["A1", "lee-yang", "E7"])
def test_the_stress_tensor_gives_the_central_charge_at_short_distance(name):
    r, c = 1e-4, symff.c_theorem(model(name), up_to=3.5).total
    for op in ("T", "Tbar"):
        assert r**4 * symff.correlator(operator(name, op), r, 3.5).total == pytest.approx(
            c / 2, 1e-4
        )


def test_a_spin_weighs_the_spectrum_by_the_rapidity_of_the_state():
    omega, q = np.array([2.6, 2.9]), 0.8
    theta, right = (
        symff.structure_factor(operator("E7", op), omega, 3, q=q) for op in ("Theta", "T")
    )
    assert right.total == pytest.approx(theta.total * ((omega + q) / (omega - q) / 4) ** 2)
    energy = theta.peaks[2].energy
    ratio = right.peaks[2].weight / theta.peaks[2].weight
    assert ratio == pytest.approx(((energy + q) / (energy - q) / 4) ** 2)


@pytest.mark.parametrize("name", ["A1", "E7", "E6"])
def test_conformal_correlators_approach_their_power(name):
    """The first correction, from ⟨ε⟩, has opposite signs for σ and μ."""
    r, ratios = 0.025, []
    for field in (operator(name, "sigma"), operator(name, "mu")):
        series = symff.correlator(field, r, 4, conformal=True, mass=2, tolerance=1e-4)
        ratios.append((series.total + series.disconnected) * r ** float(4 * field.dimension))
    assert np.mean(ratios) == pytest.approx(1, abs=0.02)


def test_the_lee_yang_field_has_a_negative_norm():
    """⟨φφ⟩ = r^(4/5) + C ⟨φ⟩ r^(2/5) + …, so the coefficient of r^(4/5) is 1 only if N² < 0."""
    r = np.geomspace(0.01, 0.1, 9)
    series = symff.correlator(operator("lee-yang", "phi_1_2"), r, 5, conformal=True)
    powers = np.column_stack([r**0.8, r**0.4, r**2.8])
    fit = np.linalg.lstsq(powers, series.total + series.disconnected, rcond=None)[0]
    assert fit[0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("name", ["E6", "E7", "E8", "M(2,5)", "M(2,7)", "M(2,13)"])
def test_vacuum_values_give_the_mass_coupling_relation(name):
    """⟨Θ⟩ = 4π(1 − Δ) g ⟨Φ⟩, against the relation from the Bethe ansatz."""
    theory = model(name)
    with mpmath.workdps(40):
        power = 2 - 2 * mpmath.mpf(theory.dimension.numerator) / theory.dimension.denominator
        coupling = 1 / (2 * mpmath.pi * power * abs(theory.operator("Theta").conformal_scale))
        assert close(coupling ** (-1 / power), mpmath.mpf(theory.mass_coupling.n(45)), 37)


def test_known_constants_and_multiples():
    assert model("lee-yang").mass(1) == pytest.approx(2.6429446630, abs=1e-10)
    assert model("ising").mass(1) == pytest.approx(2 * np.pi)
    with mpmath.workdps(50):
        exact = mpmath.root(2, 12) * mpmath.exp(-mpmath.mpf(1) / 8) * mpmath.glaisher**1.5
        assert close((operator("A1", "mu") / 3).conformal_scale, 3 * exact, 48)
    for op in (operator("A2", "mu"), operator("E8", "sigma") + operator("E8", "epsilon")):
        with pytest.raises(symff.InputError, match="is not known"):
            symff.correlator(op, 1, 2, conformal=True)


def test_spaces_take_phases_spin_and_growth():
    space = model("A2").operator_space(charge=1, locality={1: "-1/3"}, spin="2/3")
    [root] = space.scaling_operators()
    assert root.locality == {"1": Fraction(2, 3), "2": Fraction(1, 3)}
    assert root.form_factor(2, 2) == operator("A2", "psi").form_factor(2, 2)
    assert model("E7").operator_space(growth="1/2").dimension == 3


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("A2", {"locality": {1: "1/4"}}, "not additive under fusion"),
        ("A2", {"charge": 1, "locality": {1: "1/3"}}, "forbid the spin 0"),
        ("E7", {"spin": "1/2"}, "forbid the spin 1/2"),
        ("E7", {"spin": 1, "growth": 0}, "the sector is empty"),
        ("E7", {"spin": 1, "replicas": 2}, "twist field with a spin"),
        ("E7", {"spin": "pi"}, "must be a fraction"),
    ],
)
def test_impossible_sectors_say_why(name, arguments, message):
    with pytest.raises(symff.InputError, match=message):
        model(name).operator_space(**arguments)


def test_an_empty_sector_of_signs_is_still_a_space():
    with pytest.warns(symff.SymffWarning, match="forbid the spin"):
        assert model("E7").operator_space(charge=1, semi_local=[1, 3, 6]).dimension == 0


def test_what_needs_a_scalar_refuses_a_spin():
    with pytest.raises(symff.InputError, match="has a spin"):
        symff.mass_shift(operator("E7", "T"), 1)
    with pytest.raises(symff.InputError, match="spins that cancel"):
        symff.moment(operator("E7", "T"), 4, 2)


@pytest.mark.parametrize("case", ["A2 psi 2 2", "E6 sigma_prime l L", "E7 T 1 1", "A2 twist_3 1 2"])
def test_every_kind_of_operator_is_saved_exported_and_continued(case, tmp_path):
    name, op, *state = case.split()
    form_factor = operator(name, op).form_factor(*state)
    form_factor.save(tmp_path / "f.json")
    loaded = symff.load_form_factor(tmp_path / "f.json")
    assert loaded == form_factor and loaded.text() == form_factor.text()
    longer = [*state, state[0], model(name).antiparticle(state[0])]
    assert loaded.operator.form_factor(*longer) == operator(name, op).form_factor(*longer)
    value = form_factor.as_expr().subs({"theta_1": 0.3, "theta_2": -0.5}).n()
    assert close(complex(value), form_factor(0.3, -0.5), 12)
    (tmp_path / "m.toml").write_text(model(name).to_toml(), encoding="utf-8")
    assert symff.load_model(tmp_path / "m.toml").operator(op).form_factor(*state) == form_factor
