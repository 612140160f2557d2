"""The thermodynamic Bethe ansatz, thermal values and quenches."""

import mpmath
import numpy as np
import pytest
from support import model, operator

import symff


def test_lee_yang_against_published_values():
    """From the public repository Uni20-dev/bethe."""
    result = symff.tba(model("lee-yang"), [0.1, 1, 5])
    expected = np.array([-0.20835015785667577, -0.15320688011013006, -0.006408441082412908])
    assert np.all(np.abs(result.c_eff + 6 / np.pi * expected) <= result.error + 1e-15)
    assert result.energy * result.R == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("E6", 6 / 7),
        ("E7", 0.7),
        ("E8", 0.5),
        ("A1", 0.5),
        ("A4", 8 / 7),
        ("D5", 1),
        ("M(2,9)", 2 / 3),
    ],
)
def test_the_ultraviolet_limit(name, limit):
    assert symff.tba(model(name), 1e-6).c_eff == pytest.approx(limit, abs=1e-9)


def test_models_with_a_coupling():
    assert symff.tba(symff.model("sine-gordon", p="1/3"), 1e-6).c_eff == pytest.approx(1, abs=1e-9)
    real, exact = (
        symff.tba(symff.model("toda-A2", B=value), [1e-6, 1e-3]).c_eff for value in (0.4, "0.4")
    )
    assert real == pytest.approx(exact, rel=1e-11) and 1.9 < real[1] < real[0] < 2


@pytest.mark.parametrize(("amplitude", "sign"), [("1", 1), ("-1", -1)])
def test_free_particles_of_either_statistics(amplitude, sign):
    free = symff.define_model([1], {(1, 1): amplitude})
    for radius in (0.5, 100):
        expected = (
            6
            * radius
            / np.pi**2
            * sum(sign ** (n + 1) * mpmath.besselk(1, n * radius) / n for n in range(1, 80))
        )
        result = symff.tba(free, radius)
        assert abs(result.c_eff - expected) <= result.error < 1e-10 * expected


def test_pseudo_energies_solve_the_equation():
    result, theta = symff.tba(model("lee-yang"), 1), np.linspace(-8, 8, 401)
    kernel = -np.sqrt(3) * 2 * np.cosh(theta - 0.3) / (2 * np.cosh(2 * theta - 0.6) + 1) * 2
    convolved = (
        (kernel * np.logaddexp(0, -result.pseudo_energy(1, theta))).sum() * 0.04 / (2 * np.pi)
    )
    assert result.pseudo_energy(1, 0.3) == pytest.approx(np.cosh(0.3) - convolved, rel=1e-10)


@pytest.mark.parametrize(
    ("name", "radius", "up_to", "share"),
    [
        ("ising", 0.05, 3, 1e-7),
        ("lee-yang", 3, 4, 1e-6),
        ("E7", 6, 3.1, 1e-4),
        ("sinh-gordon", 3, 3, 1e-4),
    ],
)
def test_the_thermal_value_of_theta_is_that_of_the_tba(name, radius, up_to, share):
    radii = radius * np.array([1 - 1e-5, 1 + 1e-5])
    slope = np.diff(radii * symff.tba(model(name), radii).energy) / np.diff(radii)
    assert symff.thermal_value(operator(name), radius, up_to).total == pytest.approx(
        2 * np.pi / radius * slope[0], rel=share
    )


@pytest.mark.parametrize("time", [0.01, 3, 200])
def test_a_quench_against_a_contour_integral(time):
    """For μ and Θ of the Ising model, the integral over M can be turned to imaginary M."""

    def density(mass):
        return -mpmath.sqrt(mass - 2) * mpmath.sqrt(mass + 2) / (np.pi * mass**3)

    wave = mpmath.quad(
        lambda u: density(2 + 1j * u * u) * mpmath.exp((2j - u * u) * time) * 2j * u,
        [0, 0.1, 1, 10, mpmath.inf],
    )
    expected = -4 * np.pi * (-1 / 8 - wave.real) / 2
    series = symff.quench(operator("ising", "mu"), operator("ising"), [0, time], 2)
    assert (
        abs(series.total[1] - expected) <= series.error[1] < 1e-9 and abs(series.total[0]) < 1e-14
    )


@pytest.mark.parametrize("name", ["sigma", pytest.param("twist_2", marks=pytest.mark.slow)])
def test_late_times_oscillate_round_the_sum_rule(name):
    field = operator("E8", name)

    series, weights = (
        symff.quench(field, operator("E8"), 5000, 3.1),
        symff.delta_sum_rule(field, 3.1),
    )
    for state in [(1, 1), (1, 1, 1)]:
        assert series.terms[state].value == pytest.approx(
            4 * np.pi * weights.terms[state].value, rel=0.01
        )
    rough = symff.quench(field, operator("E8"), 5000, 3.1, tolerance=1e-3)
    assert abs(series.total - rough.total) <= rough.error


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: symff.tba(model("E7"), [1, 0]), "R must be positive"),
        (lambda: symff.tba(model("E7"), 101), "from 1e-06 to 100"),
        (lambda: symff.tba(symff.model("sinh-gordon"), 1), "value for B"),
        (lambda: symff.tba(symff.define_model([1], {(1, 1): "-f(-1/4)"}), 0.01), "no solution"),
        (lambda: symff.thermal_value(operator("E8"), 3, 5), "goes as far as"),
        (lambda: symff.thermal_value(operator("E7", "mu"), 3), "semi-local"),
        (lambda: symff.quench(operator("E7"), operator("E7"), -1), "negative"),
        (lambda: symff.quench(operator("E7"), operator("E7", "T"), 1), "must be a scalar"),
        (lambda: symff.quench(operator("ising"), operator("ising"), 1), "diverges"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(symff.SymffError, match=message):
        ask()


@pytest.mark.filterwarnings("error:Glyph")
def test_the_symbol_of_a_twist_field_can_be_drawn(tmp_path):
    symff.correlator(symff.model("ising").twist_field(2), [1, 2], 2).plot(tmp_path / "twist.png")
    assert (tmp_path / "twist.png").stat().st_size > 1000
