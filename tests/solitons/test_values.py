"""Sine-Gordon's form factors: against the axioms, the engine, closed forms and quadrature."""

from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from wolfram import run_wolfram

import symff
from symff.cli.main import main

POINT = (0.7, 0, -0.4, 1.1, -1.5, 2)


@cache
def at(p):
    return symff.model("sine-gordon", p=p)


@pytest.mark.parametrize("p", ["0.37", "2.72"])
def test_the_minimal_form_factor_is_its_integral(p):
    with mpmath.workdps(25):
        q, theta = mpmath.mpf(p), mpmath.mpc("0.7", "2.5")

        def integrand(t):
            above = mpmath.sinh((1 - q) * t) * mpmath.sin(t * (1j - theta / mpmath.pi)) ** 2
            return above / (t * mpmath.sinh(2 * t) * mpmath.cosh(t) * mpmath.sinh(q * t))

        integral = mpmath.quad(integrand, [0, 1, 3, 10, 30])
        expected = -1j * mpmath.sinh(theta / 2) * mpmath.exp(integral)
        assert mpmath.almosteq(at(p).minimal_form_factor("s", "s", theta), expected, 1e-22)


@pytest.mark.parametrize("p", [0.23, 1.5])
def test_the_amplitudes_are_unitary_and_cross(p):
    model, theta = at(p), np.array([0, 0.3, 2 + 0.4j])

    def amplitudes(x):
        pairs = ("s", False), ("sb", False), ("sb", True)
        return [model.s_matrix("s", b, x, reflection=flag) for b, flag in pairs]

    (like, through, back), mirrored = amplitudes(theta), amplitudes(-theta)
    assert like * mirrored[0] == pytest.approx(1) and like[0] == pytest.approx(-1)
    assert (through + back) * (mirrored[1] + mirrored[2]) == pytest.approx(1)
    assert np.allclose(amplitudes(1j * np.pi - theta[1:]), [through[1:], like[1:], back[1:]])
    symbolic = model.s_matrix("s", "sb", sympy.Symbol("t"), reflection=True).subs("t", 0.3)
    assert complex(symbolic) == pytest.approx(back[1])


@settings(max_examples=max(6, settings().max_examples // 8))
@given(
    st.sampled_from([0.23, 0.37, 0.62, 1.5, 2.72]),
    st.integers(-9, 9).map(lambda n: Fraction(n, 20)),
    st.sampled_from(["s", "sb"]),
    st.lists(st.sampled_from(["s", "sb", "1", "2"]), max_size=2),
)
@pytest.mark.slow
def test_the_axioms_hold(p, k, first, others):
    state = [first, "sb", *(a for a in others if a in at(p).particles)]
    operator = at(p).exponential(k, solitons=state.count("s") - state.count("sb"))
    report = operator.form_factor(*state).verify()
    assert report.is_numerical and not report.proved and "not proved" in report.text()
    assert all(equation.holds for equation in report.equations)
    assert {"exchange", "cyclicity"} <= {equation.kind for equation in report.equations}


def test_a_users_formula_meets_the_full_matrix():
    model, theta = at(0.37), at(0.37).operator("Theta")

    def formula(spoil):
        def values(particles, rapidities):
            wrong = spoil if particles == ("sb", "s") else 1
            return wrong * theta.form_factor(*particles).numpy(*rapidities)

        return values

    assert symff.check_axioms(model, formula(1), 2.1).ok
    failures = symff.check_axioms(model, formula(-1), 2.1, semi_local=()).failures
    assert {"exchange", "bound state"} <= {failure.kind for failure in failures}


@pytest.mark.parametrize(
    ("p", "name", "state"),
    [
        ("1", "exp_1/4", ("s", "sb", "sb", "s")),
        ("1/2", "Theta", ("sb", "s", "s", "sb", "s", "sb")),
        ("1/3", "exp_1/4", ("s", 2, "sb")),
        ("1/3", "T", (1, "sb", "s", 1)),
        ("1/4", "exp_-1/2", (3, 2)),
    ],
)
def test_it_joins_the_diagonal_solution(p, name, state):
    point, exact = POINT[: len(state)], at(p).operator(name).form_factor(*state)
    for side in (1, -1):
        beside = at(Fraction(p) + Fraction(side, 10**12)).operator(name).form_factor(*state)
        assert beside.numpy(*point) == pytest.approx(complex(exact(*point)), 1e-9)


@pytest.mark.slow
def test_at_a_reflectionless_point_the_integral_serves_the_new_operators():
    model = at("1/3")
    sine = model.operator("sin_1/2").form_factor("s", "sb")
    first, second = (model.exponential(k).form_factor("s", "sb") for k in ("1/2", "-1/2"))
    assert sine(0, 0) == pytest.approx((first(0, 0) - second(0, 0)) / 2j) and sine(0, 0) != 0
    total = (model.operator("cos") + model.operator("Theta")).form_factor(1, 1)
    ratio = 1 + 1 / float(model.operator("Theta").vacuum_value)
    assert total(0.3, 0) == pytest.approx(ratio * model.operator("Theta").form_factor(1, 1)(0.3, 0))


@pytest.mark.parametrize("name", ["Theta", "Tbar", "phi", "j_minus", "exp_-3/2", "sin_1/2", "cos"])
def test_closed_forms(name):
    symbolic = symff.model("sine-gordon").operator(name).form_factor("sb", "s")
    F = symbolic.subs(p=0.21)
    values = {"p": sympy.Rational(21, 100), "theta_1": sympy.Rational(7, 10), "theta_2": 0}
    assert complex(symbolic.as_expr().subs(values)) == pytest.approx(F.numpy(0.7, 0), 1e-10)
    assert len(symbolic.text().splitlines()) <= 5


def test_a_closed_form_in_mathematica():
    F = at(1.5).operator("Theta").form_factor("s", "sb")
    with mpmath.workdps(20):
        found = run_wolfram(F.mathematica(), [mpmath.mpf(0.75), mpmath.mpf(0)])
    assert complex(found) == pytest.approx(F.numpy(0.75, 0), 1e-9)


def test_many_digits_on_a_far_sheet_at_a_small_coupling():
    for p, first in (("0.07", "0.7"), ("1.5", "0.7 - 4.3i*pi")):
        F = at(p).operator("exp_1").form_factor("s", "sb")
        with mpmath.workdps(30):
            theta = sympy.sympify(first.replace("i*", "*I*"), rational=True)
            expected = F.as_expr().subs({"theta_1": theta, "theta_2": 0}).evalf(35)
            assert mpmath.almosteq(F(first, 0), mpmath.mpmathify(expected), 1e-28, 0)


def test_singular_points():
    model = at(0.37)
    assert model.operator("Theta").form_factor("s", "sb")("i*pi", 0) == pytest.approx(2 * np.pi)
    F = model.exponential(0.3).form_factor("s", "sb", 1)
    assert F(0.5, 0.5, 0) == 0 and F.numpy(0, 1, 0) == pytest.approx(F.numpy(1e-7, 1, 0), 1e-5)
    with pytest.raises(symff.PoleError):
        model.exponential(0.3).form_factor("s", "sb")(0.63j * mpmath.pi, 0)


@pytest.mark.parametrize("p", ["1/3", "2/5", 0.21])
@pytest.mark.parametrize(("name", "state"), [("j_plus", (1, 1, 1)), ("cos_0.3", (2, 1, 1))])
@pytest.mark.slow
def test_the_engines_breathers_are_residues_of_solitons(p, name, state):
    operator, (n, *rest) = at(p).operator(name), state
    F, small = operator.form_factor(*state), 1e-7
    bound = next(b for b in at(p).bound_states("s", "sb") if b.particle == str(n))
    half = 0.5j * (np.pi * float(bound.angle) + small)
    near = operator.form_factor("s", "sb", *rest).numpy(0.7 + half, 0.7 - half, *POINT[1:3])
    assert near * small == pytest.approx(complex(bound.coupling) * complex(F(*POINT[:3])), 1e-5)
    assert F.verify().proved


def test_a_symbolic_breather_formula_states_its_range():
    F = symff.model("sine-gordon").exponential("1/4").form_factor(1, 2)
    values = {"theta_1": sympy.Rational(7, 10), "theta_2": 0}
    found = F.as_expr().subs({"p": sympy.Rational(2, 5), **values})
    assert complex(found) == pytest.approx(complex(F.subs(p="0.4")("0.7", 0)))
    with pytest.raises(symff.InputError, match="between 0 and 1/2"):
        F.as_expr().subs("p", 0.6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: at(0), "must be positive"),
        (lambda: at(0.01), "past the limit"),
        (lambda: at(1.5).exponential(1.2), r"\|k\| < 1.16667"),
        (lambda: at(0.62).operator("Theta").form_factor(2), "unknown particle 2"),
        (lambda: at(1.5).operator("Theta").form_factor(*["s", "sb"] * 4), "at most 6 solitons"),
        (lambda: at(1.5).twist_field(2), "a twist field is not supported"),
        (lambda: at(1.5).operator_space(), "not supported where solitons reflect"),
        (lambda: at(1.5).to_toml(), "a model file is not supported"),
        (lambda: at(1.5).operator("Theta").connected("s"), "between solitons are not supported"),
        (lambda: symff.thermal_value(at(1.5).operator("Theta"), 1), "a thermal value"),
        (lambda: at(1.5).exponential(0.3).form_factor("s", "sb").as_expr(), "a closed form"),
        (lambda: at(1.5).operator("Theta").form_factor("s", "sb").polynomial, "a polynomial"),
        (lambda: at(3).operator("Theta").vacuum_value, "not finite"),
        (lambda: symff.model("sinh-gordon").exponential(1, solitons=1), "has no solitons"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(symff.SymffError, match=message):
        call()


def test_the_command_line_says_that_it_checked_numerically(capsys):
    words = ["sine-gordon", "exp_1/4_solitons_1", "s", "1", "--set", "p=0.37"]
    assert main(["verify", *words]) == main(["derive", *words, "--format", "latex"]) == 0
    assert "Checked numerically, not proved" in capsys.readouterr().out
