"""Structure factors and first-order perturbation theory."""

import numpy as np
import pytest
from scipy.integrate import quad
from support import close, operator

import symff

beyond_up_to = pytest.mark.filterwarnings("ignore:S is incomplete")
SIGMA, EPSILON = operator("E8", "sigma"), operator("E8", "epsilon")


@beyond_up_to
def test_the_integral_of_s_over_omega_is_the_zeroth_moment():
    """∫ dω S/ω = π M₀, channel by channel."""
    moments = symff.moment(SIGMA, 0, up_to=4).terms
    nodes, weights = np.polynomial.legendre.leggauss(60)
    for state, term in moments.items():
        if len(state) == 1:
            peak = symff.structure_factor(SIGMA, 1.0, up_to=4).peaks[state[0]]
            assert peak.weight / peak.energy == pytest.approx(np.pi * term.value, rel=1e-12)
        elif state in [
            ("1", "1"),
            ("1", "2"),
            ("2", "2"),
            ("1", "1", "1"),
            ("1", "1", "2"),
            ("1",) * 4,
        ]:
            s = 5.5 * ((nodes + 1) / 2) ** 2  # ω = threshold × cosh s
            found = symff.structure_factor(
                SIGMA, term.threshold * np.cosh(s), term.threshold, tolerance=1e-4
            )
            integral = (found.terms[state].value * np.tanh(s) * 2.75 * (nodes + 1) * weights).sum()
            assert integral == pytest.approx(
                np.pi * term.value, rel=5e-3 if len(state) > 2 else 5e-4
            )


@beyond_up_to
def test_thresholds():
    gaps = np.array([-1e-3, 0, 1e-10, 4e-10])
    for state, exponent in [(("1", "1"), 0.5), (("1", "2"), -0.5), (("1", "1", "1"), 3)]:
        threshold = symff.structure_factor(SIGMA, 1.0, up_to=3).terms[state].threshold
        values = symff.structure_factor(SIGMA, threshold + gaps, up_to=3).terms[state].value
        assert values[:2].tolist() == [0, 0]
        assert values[3] / values[2] == pytest.approx(4**exponent, rel=1e-4)


@beyond_up_to
def test_momentum_and_units():
    rest = symff.structure_factor(SIGMA, [2.5, 3.2], 3)
    moving = symff.structure_factor(SIGMA, 2 * np.hypot([2.5, 3.2], 1.5), 3, q=3, mass=2)
    assert moving.total == pytest.approx(rest.total, rel=1e-9)
    assert moving.peaks["1"].energy == pytest.approx(2 * np.hypot(1, 1.5))
    assert moving.peaks["1"].weight == pytest.approx(2 * rest.peaks["1"].weight / np.hypot(1, 1.5))
    assert rest.with_peaks is None
    assert symff.structure_factor(SIGMA, [1, 2], 1.5).total.tolist() == [0, 0]


@pytest.mark.parametrize("shape", ["lorentzian", "gaussian"])
@beyond_up_to
def test_broadening_is_a_convolution(shape):
    width, q, omega = 0.05, 0.7, np.array([1.2, 2.7, 3.1])
    found = symff.structure_factor(SIGMA, omega, 2.7, q=q, **{shape: width})
    mass, form_factor = float(SIGMA.model.masses["2"]), SIGMA.form_factor(1, 2)

    def profile(x):
        if shape == "lorentzian":
            return width / np.pi / (x * x + width * width)
        return np.sqrt(np.log(2) / np.pi) / width * 2 ** -((x / width) ** 2)

    def integrand(theta, w):
        energy = np.sqrt(1 + mass**2 + 2 * mass * np.cosh(theta) + q * q)
        return 2 * abs(form_factor.numpy(theta, 0)) ** 2 / energy * profile(w - energy)

    expected = [
        quad(integrand, 0, 25, (w,), epsabs=1e-12, points=[0.3, 0.8, 1.3, 2], limit=200)[0]
        for w in omega
    ]
    assert found.terms["1", "2"].value == pytest.approx(expected, abs=1e-9)
    peaks = sum(p.weight * profile(omega - p.energy) for p in found.peaks.values())
    assert found.with_peaks == pytest.approx(found.total + peaks)


def test_the_published_decays_under_the_thermal_perturbation():
    """Delfino, Grinza and Mussardo, hep-th/0507133."""
    fourth, fifth = (symff.decay_widths(EPSILON, particle) for particle in (4, 5))
    assert round(sum(fifth.values()) / sum(fourth.values()), 3) == 0.233
    assert round(100 * fifth["1", "1"] / sum(fifth.values())) == 47
    assert symff.decay_widths(EPSILON, 3) == {}


def test_the_integrable_perturbation_only_rescales_the_masses():
    ratios = {symff.mass_shift(SIGMA, a).exact / SIGMA.model.masses[a] ** 2 for a in "12345"}
    assert len(ratios) == 1
    # Clustering finds the same operator without knowing that it is conserved.
    root = SIGMA.model.operator_space().scaling_operators()[0]
    assert abs(root.form_factor(1, 1)("i*pi", 0) * 2 - float(*ratios)) < 1e-12
    computed = symff.decay_widths(root, 5)
    assert symff.decay_widths(SIGMA, 5) == pytest.approx(computed, abs=1e-25)
    assert len(computed) == 2


def test_selection_rules_and_confinement():
    assert symff.mass_shift(operator("E7", "sigma"), 2) == 0
    assert list(symff.decay_widths(operator("E7", "sigma"), 5)) == [("1", "2")]
    mu = operator("E7", "mu")
    assert close(symff.mass_shift(mu, 2), 2 * mu.form_factor(2, 2)("i*pi", 0), 14)
    with pytest.raises(symff.InputError, match="semi-local"):
        symff.mass_shift(mu, 1)


def test_bad_broadening():
    with pytest.raises(symff.InputError, match="not both"):
        symff.structure_factor(SIGMA, 1, 2, lorentzian=0.1, gaussian=0.1)
    with pytest.raises(symff.InputError, match="width"):
        symff.structure_factor(SIGMA, 1, 2, gaussian=-1)
