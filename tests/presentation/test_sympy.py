"""SymPy's algorithms on results, against numerical differences of the values."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy
from support import model, operator

import symff

X = sympy.Symbol("x")
OTHERS = [sympy.Rational(1, 5), sympy.Rational(-1, 3)]
CASES = [("E8", "sigma", "1 1"), ("E7", "mu", "1 1"), ("E7", "Theta", "1 1 2")]


def in_one_rapidity(name, op, state):
    """The expression and the function, with the other rapidities fixed."""
    form_factor = operator(name, op).form_factor(*state.split())
    thetas = sympy.symbols(f"theta_1:{len(form_factor.particles) + 1}")
    others = OTHERS[: len(thetas) - 1]
    expression = form_factor.as_expr().subs(dict(zip(thetas, [X, *others], strict=True)))
    return expression, lambda theta: form_factor(theta, *others)


def near(found, expected, tolerance=1e-11):
    return complex(found) == pytest.approx(complex(expected), rel=tolerance, abs=0)


@pytest.mark.parametrize("case", CASES, ids=" ".join)
def test_derivatives_conjugates_and_numpy(case):
    expression, function = in_one_rapidity(*case)
    assert near(expression.diff(X).subs(X, 0.7).n(), mpmath.diff(function, 0.7))
    assert near(sympy.conjugate(expression).subs(X, 0.7).n(), mpmath.conj(function(0.7)))
    values = sympy.lambdify(X, expression, "numpy")(np.array([0.7, 60]))
    assert near(values[0], function(0.7)) and near(values[1], function(60))
    assert sympy.sympify(sympy.srepr(expression)) == expression
    assert pickle.loads(pickle.dumps(expression)) == expression


@pytest.mark.slow
def test_series_limits_and_the_point_i_pi():
    expression, function = in_one_rapidity("E8", "sigma", "1 1")
    series = expression.series(X, 1, 3).removeO()
    assert near(series.subs(X, 1.0001).n(), function(1.0001), 1e-10)
    for side in (sympy.oo, -sympy.oo):
        assert near(sympy.limit(expression, X, side).n(), 0.4107555, 1e-7)
    theta = operator("E7").form_factor(1, 1).as_expr()
    assert theta.subs({"theta_1": sympy.I * sympy.pi, "theta_2": 0}) == 2 * sympy.pi


@pytest.mark.parametrize("case", [("E8", "sigma", "1 1"), ("E7", "mu", "1 1")], ids=" ".join)
def test_residues_at_every_pole(case):
    expression, function = in_one_rapidity(*case)
    form_factor = operator(*case[:2]).form_factor(1, 1)
    for pole in form_factor.poles():
        point = OTHERS[0] + sympy.I * sympy.pi * pole.angle
        expected = function(point + sympy.Rational(1, 10**20)) / 10**20
        assert near(sympy.residue(expression, X, point).n(), expected)
        assert near(form_factor.residue(pole), expected)


def test_poles_are_listed_with_their_origin():
    poles = operator("E7").form_factor(1, 1, 2).poles()
    assert [(str(p.angle), p.origin, p.particle) for p in poles if p.places == (1, 2)] == [
        ("1/9", "bound state", "4"),
        ("5/9", "bound state", "2"),
        ("1", "kinematic", None),
    ]
    assert "kinematic" not in {p.origin for p in operator("E7").form_factor(1, 1).poles()}
    heavy = operator("E7").form_factor(4, 4)
    [double] = [pole for pole in heavy.poles() if pole.order == 2]
    with mpmath.workdps(40):
        centre = 1j * mpmath.pi * double.angle.numerator / double.angle.denominator
        circle = [mpmath.expjpi(mpmath.mpf(k) / 4) / 10**4 for k in range(8)]
        expected = sum(heavy(centre + z, 0) * z for z in circle) / 8
    assert near(heavy.residue(double).n(), expected)


def test_limits_at_infinity_are_exact():
    theta = operator("E7")
    assert theta.form_factor(1, 1).limit() == 0
    assert theta.form_factor(2, 2).limit(2, -1) == theta.form_factor(2).constant ** 2 / (
        theta.vacuum_value
    )
    remaining = theta.form_factor(2, 1, 1).limit().subs({"theta_2": 1, "theta_3": 0})
    assert near(remaining.n(), theta.form_factor(2, 1, 1)(90, 1, 0))
    with pytest.raises(symff.InputError, match="place must be from 1 to 2"):
        theta.form_factor(1, 1).limit(3)


def test_amplitudes_take_symbols_and_arrays():
    tim, points = model("E7"), np.array([0.3, -2 + 0.4j])
    functions = [
        lambda t: tim.s_matrix(1, 2, t),
        lambda t: tim.minimal_form_factor(1, 1, t),
        lambda t: symff.g("1/3", t),
        lambda t: symff.h("2/5", t),
    ]
    for function in functions:
        for value, point in zip(function(points), points.tolist(), strict=True):
            assert near(value, function(point))
            assert near(function(X).subs(X, point).n(), function(point))
    ratio = tim.minimal_form_factor(1, 1, 0.3) / tim.minimal_form_factor(1, 1, -0.3)
    assert near(ratio, tim.s_matrix(1, 1, 0.3))
