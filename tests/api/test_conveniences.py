"""Results behave as the numbers, keys and vectors that they are."""

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from support import close, fresh_operator, model, operator

import symff


def test_exact_numbers_work_with_numpy():
    golden = model("E8").masses[2]
    assert np.array([1.0, 2.0]) * golden == pytest.approx([1.6180339887, 3.2360679775])
    assert np.exp(golden) == pytest.approx(np.exp(1.6180339887))
    assert (int(golden), float(2**golden)) == (1, pytest.approx(2**1.6180339887))
    imaginary = operator("lee-yang").form_factor(1).constant
    assert imaginary.conjugate() == -imaginary and imaginary.real == 0


def test_integers_and_greek_letters_are_names():
    series = symff.c_theorem(model("E7"), up_to=2.1)
    assert series.terms[1, 1] is series.terms["1", "1"]
    assert model("E7").operator("σ′") is operator("E7", "sigma_prime")
    assert model("E7").operator("Θ") is operator("E7")


def test_equal_form_factors_compare_equal():
    theta = operator("E7")
    assert fresh_operator("E7").form_factor(1, 3) == theta.form_factor(1, 3)
    assert (operator("E7", "epsilon") * theta.vacuum_value).form_factor(2) == theta.form_factor(2)
    assert (2 * theta).form_factor(1, 3) != theta.form_factor(1, 3) != theta.form_factor(3, 1)


def test_operators_of_one_sector_add():
    sigma, epsilon, theta = (operator("E8", name) for name in ("sigma", "epsilon", "Theta"))
    for first, second in [(sigma, epsilon), (theta, epsilon)]:
        both = sympy.sqrt(5) * first - second / 3
        values = [op.form_factor(1, 1, 1)(0.3, 0, 1) for op in (both, first, second)]
        assert close(values[0], 5**0.5 * values[1] - values[2] / 3, 13)
        assert both.form_factor(1, 1, 1).verify().proved
    assert (sigma - sigma).form_factor(1, 1)(1, 0) == 0
    with pytest.raises(symff.InputError, match="one sector add"):
        operator("E7", "mu") + operator("E7", "sigma")


def test_plots_draw_on_given_axes_and_name_them():
    axes = Figure().subplots()
    series = symff.correlator(operator("E7"), np.geomspace(0.01, 3, 9), up_to=2.1)
    assert series.plot(ax=axes) is axes.figure
    assert "distance" in axes.get_xlabel() and "$" in axes.get_ylabel()
