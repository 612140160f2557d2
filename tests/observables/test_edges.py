"""Complex sums, honest errors, and numbers that need a warning."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from support import model, operator

import symff

SPACE = model("E7").operator_space()
REAL, TILTED = SPACE.operator(0, 1), SPACE.operator(0, "2+i")
SUMS = [
    lambda other: symff.correlator(REAL, 1, 3.3, other=other),
    lambda other: symff.correlator(REAL, [0.5, 2], 3.3, other=other),
    lambda other: symff.moment(REAL, 2, 3.3, other=other),
    lambda other: symff.structure_factor(REAL, [2.5, 3.3], 3.3, other=other),
    lambda other: symff.structure_factor(REAL, [1.3, 2.5], 3, other=other, gaussian=0.1),
]


@pytest.mark.parametrize("summed", SUMS)
def test_sums_are_linear_over_the_complex_numbers(summed, tmp_path):
    real, imaginary, tilted = map(summed, (REAL, SPACE.operator(0, "i"), TILTED))
    assert np.isrealobj(real.total) and np.isrealobj(tilted.error)
    assert np.all(imaginary.total.real == 0) and imaginary.total == pytest.approx(1j * real.total)
    assert tilted.total == pytest.approx((2 + 1j) * real.total)
    for label, peak in getattr(real, "peaks", {}).items():
        assert type(peak.weight) is float
        assert tilted.peaks[label].weight == pytest.approx((2 + 1j) * peak.weight)
    assert json.loads(tilted.json())["total"]["im"] == pytest.approx(np.imag(tilted.total))
    assert "imaginary part" in tilted.csv() and "i" in tilted.latex()
    tilted.plot(tmp_path / "complex.png")


def test_a_real_sum_of_complex_operators_is_a_float():
    space = model("E8").operator_space()
    first, second = space.operator(0, 1, "i"), space.operator(0, 1, "-i")
    parts = [symff.correlator(space.operator(0, *v), 1, 3).total for v in ((1, 0), (0, 1))]
    total = symff.correlator(first, 1, 3, other=second).total
    assert type(total) is float and total == pytest.approx(sum(parts))
    with pytest.warns(symff.SymffWarning, match="not Hermitian"):
        assert type(symff.correlator(first, 1, 3).total) is complex


def test_the_delta_sum_rule_divides_by_a_complex_vacuum_value():
    found, expected = (
        symff.delta_sum_rule(SPACE.operator(*v), 3).total for v in (("i", 1), (1, 1))
    )
    assert found == pytest.approx(expected / 1j)


@pytest.mark.parametrize(
    ("case", "state"), [(("E7", "Theta"), "11"), (("E8", "epsilon"), "12"), (("A2", "Theta"), "12")]
)
@pytest.mark.parametrize("p", [-0.33, 3, 15, 40])
@pytest.mark.filterwarnings("ignore:this sum diverges")
@pytest.mark.slow
def test_the_error_of_a_moment_covers_the_truth(case, state, p):
    op = operator(*case)
    form_factor, (a, b) = op.form_factor(*state), (float(op.model.masses[k]) for k in state)

    def integrand(theta):
        squared = a * a + b * b + 2 * a * b * np.cosh(theta)
        return abs(form_factor.numpy(theta, 0)) ** 2 * squared ** (-p / 2 - 1)

    cuts = [0, 0.25, 0.5, 1, 2, 4, 8, 16, 40, 100, 250, 700]
    integral = sum(quad(integrand, *ends, epsabs=0, epsrel=1e-13)[0] for ends in pairwise(cuts))
    expected = (
        2 ** (p + 2) * math.gamma(1 + p / 2) ** 2 * integral / (2 * np.pi) / state.count(state[0])
    )
    term = symff.moment(op, p, a + b).terms[tuple(state)]
    assert abs(term.value - expected) <= term.error <= 1e-10 * expected


@pytest.mark.parametrize(
    ("summed", "message"),
    [
        (lambda: symff.moment(operator("E8", "epsilon"), 0, 2), "diverges"),
        (lambda: symff.moment(operator("E7", "mu_prime"), -0.25, 2), "diverges"),
        (
            lambda: symff.moment(operator("E8", "sigma"), -1, 2, other=operator("E8", "epsilon")),
            "diverges",
        ),
        (lambda: symff.structure_factor(operator("E7"), [2, 3.1], 3), "incomplete"),
        (
            lambda: symff.bulk_energy(
                symff.define_model([1], {(1, 1): "f(2/3)"}, dimension="1/5"), 2
            ),
            "opposite signs",
        ),
    ],
)
def test_a_misleading_number_comes_with_a_warning(summed, message):
    with pytest.warns(symff.SymffWarning, match=message) as caught:
        series = summed()
    assert caught[0].filename == __file__
    assert all(message in text for text in (repr(series), series.latex(), series.json()))


def test_sums_just_inside_their_range_do_not_warn():
    assert not symff.moment(operator("E8", "epsilon"), 0.1, 2).warnings
    assert not symff.structure_factor(
        operator("E7"), np.hypot(3, 2) * 1.1, 3, q=2.2, mass=1.1
    ).warnings


def test_output_states_its_conventions():
    assert "m²S" in symff.structure_factor(operator("E8", "sigma"), 2.5, 2.2, mass=1.2).text()
    assert "−U m²" in symff.bulk_energy(model("E7"), 2).text() and "−U m²" in model("E7").text()
    assert f"units of {float(SPACE.units[1]):.10g}" in repr(SPACE)


def test_models_are_told_apart_by_their_s_matrices_alone():
    first = symff.define_model([1], {(1, 1): "f(2/3)"}).operator("Theta")
    for k in range(70):
        symff.define_model([f"p{k}"], {(f"p{k}", f"p{k}"): "-1"})
    second = symff.define_model([1], {(1, 1): "f(2/3)"}).operator("Theta")
    assert symff.correlator(first, 1, 2, other=second).total == symff.correlator(first, 1, 2).total
