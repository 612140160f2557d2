from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mpf, pi
from support import allowed_states, close, operator

import symff
from symff.io.numbers import read_formula

F11, F112 = (operator("E7").form_factor(*state) for state in ("11", "112"))
CASES = [
    ("E7", "Theta"),
    ("E7", "mu"),
    ("E8", "epsilon"),
    ("E6", "Theta"),
    ("A2", "Theta"),
    ("bullough-dodd", "V"),
]


def f11_by_the_paper(theta):
    value = -2j * pi * mpmath.sinh(theta / 2)
    for alpha in (mpf(5) / 9, mpf(1) / 9):
        value *= symff.g(alpha, theta) * 2 * mpmath.cospi(alpha / 2) ** 2
        value /= mpmath.cospi(alpha) - mpmath.cosh(theta)
    return value


@pytest.mark.parametrize("digits", [15, 1000])
@pytest.mark.parametrize(
    "theta", ["0.3", "200", "-0.4+1.5i", "0.1-23i", "1e-300", "5i*pi/9+1e-40", "i*pi+1e-25"]
)
def test_values_are_correct_to_the_working_precision(theta, digits):
    with mpmath.workdps(digits):
        found = F11(theta, 0)
    with mpmath.workdps(digits + 60):
        number = mpmath.mpmathify(read_formula(theta).evalf(digits + 60))
        assert close(found, f11_by_the_paper(number), digits)


def test_removable_singularities():
    assert close(F11(1j * pi, 0), 2 * pi, 15) and close(F11(1j * np.pi + 0.25, 0.25), 2 * pi, 15)
    assert F11(0.5, 0.5) == 0 == F112(0.1, 0.1, 0.7)
    with mpmath.workdps(1000):
        assert close(
            operator("E6").form_factor("h", "hb")("i*pi", 0), 2 * pi * (2 + mpmath.sqrt(3)), 999
        )
    with mpmath.workdps(50):
        form_factor = operator("E7").form_factor(1, 2, 3)
        assert close(form_factor(1, 1, 1), form_factor(1, "1+1e-45", "1-3e-45"), 40)


def test_zeros_are_exact():
    assert operator("E7").form_factor(1, 2)(0.3, 0) == 0
    assert operator("E7").form_factor(1, 2).polynomial.as_expr() == 0
    assert operator("E7").form_factor(*[1] * 13)(*range(13)) == 0
    assert operator("E8", "epsilon").form_factor(1, 1)("2i*pi", 0) == 0


@pytest.mark.parametrize(
    ("rapidities", "message"),
    [
        (("5i*pi/9", 0, 1), r"θ1 − θ2 = 5iπ/9 is the pole of the bound state 2"),
        ((0.5, 1, 0.5 - 13j * np.pi / 18), r"θ1 − θ3 = 13iπ/18 is the pole of the bound state 1"),
        ((1j * pi, 0, 1), "θ1 − θ2 = iπ is the kinematic pole"),
        ((0, sympy.I * sympy.pi * 10 / 9, 1), "another sheet"),
    ],
)
def test_a_true_pole_is_named(rapidities, message):
    with pytest.raises(symff.PoleError, match=message):
        F112(*rapidities)


def test_a_limit_that_depends_on_the_direction_is_refused():
    with pytest.raises(symff.PoleError, match="no unique limit"):
        operator("E7").form_factor(1, 1, 1, 1)("1+i*pi", "i*pi", 0, 1)


def test_every_kind_of_number_is_accepted():
    expected = F11("0.25", 0)
    for theta in (
        0.25,
        Fraction(1, 4),
        mpf("0.25"),
        np.float32(0.25),
        np.array(0.25),
        sympy.Rational(1, 4),
        sympy.Float(0.25),
        0.25 + 0j,
        " 1/4 ",
        "2.5e-1",
        "sqrt(1/16)",
    ):
        assert F11(theta, np.int64(0)) == expected
    assert F11("2i*pi/3", 0) == F11("2iπ/3", 0) == F11(2 * sympy.I * sympy.pi / 3, 0)
    assert close(F11(sympy.log(2), 0), F11(mpmath.log(2), 0), 14)


@pytest.mark.parametrize(
    ("theta", "message"),
    [
        (float("nan"), "finite"),
        (mpmath.inf, "finite"),
        ("1/0", "finite"),
        (sympy.Symbol("x"), "finite number"),
        (None, "must be a number"),
        ([1, 2], "F.numpy"),
        ("__import__('os')", "cannot read"),
        ("9^9^9^9", "powers"),
        ("exp(exp(99))", "too large"),
        ("(" * 99, "nested"),
        ("1e999999999", "out of range"),
        (1e300, "in size"),
    ],
)
def test_bad_rapidities(theta, message):
    with pytest.raises(symff.SymffError, match=message):
        F11(theta, 0)


def test_bad_calls():
    with pytest.raises(symff.InputError, match="2, not 1"):
        F11(0.3)
    with mpmath.workdps(10**5), pytest.raises(symff.LimitError, match="10,000 digits"):
        F11(0.3, 0)
    with pytest.raises(symff.InputError, match="finite"):
        F11.numpy([0, np.inf], 1)
    with pytest.raises(symff.InputError, match="broadcast"):
        F11.numpy([0, 1], [1, 2, 3])
    with pytest.raises(symff.PoleError, match="bound state 2"):
        F11.numpy(5j * np.pi / 9, 0)


@pytest.mark.parametrize("case", CASES, ids=" ".join)
@settings(max_examples=30)
@given(data=st.data())
def test_numpy_agrees_with_mpmath(case, data):
    op = operator(*case)
    state = data.draw(st.sampled_from(allowed_states(op, 5.3, 2, 5)).flatmap(st.permutations))
    real = st.floats(-40, 40) | st.floats(-1, 1) | st.floats(39, 40)
    rapidity = data.draw(st.sampled_from([real, st.builds(complex, real, st.floats(-7, 7))]))
    theta = [data.draw(rapidity) for _ in state]
    expected = complex(op.form_factor(*state)(*theta))
    assert abs(op.form_factor(*state).numpy(*theta) - expected) <= 1e-12 * abs(expected) + 1e-300


def test_numpy_broadcasts_and_survives_removable_singularities():
    values = F112.numpy(np.linspace(0, 1, 3)[:, None], [0.5, 2], -1)
    assert values.shape == (3, 2) and values[1, 0] == 0
    assert values[2, 1] == pytest.approx(complex(F112(1, 2, -1)), rel=1e-13)
    assert F11.numpy([1j * np.pi, 0], 0) == pytest.approx([2 * np.pi, 0], rel=1e-14)
    assert F11.numpy([], 0).shape == (0,)
    assert operator("E7").form_factor(2).numpy([1, 2]) == pytest.approx([0.9604936853481771] * 2)
    assert operator("E7").form_factor().numpy() == pytest.approx(-1.1838734557288)
