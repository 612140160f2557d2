"""Every feature at a real or symbolic coupling, and poles that move with it."""

import copy
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy
from support import DATA, close

import symff
from symff.axioms.system import System

B, T = sympy.Symbol("B"), sympy.Symbol("t", real=True)
THETA_1, THETA_2 = sympy.symbols("theta_1 theta_2")
POINT = (0.3, -0.5, 1.1)


def numbers(value):
    """Whatever a feature gives, at B = 2/5 and at fixed rapidities."""
    if isinstance(value, list | tuple):
        return [z for part in value for z in numbers(part)]
    value = sympy.sympify(value)
    known = {"B": "2/5", "theta_1": "1/3", "theta_2": "-1/5", "theta_3": "1", "theta_4": "2"}
    return [complex(value.subs({s: known[s.name] for s in value.free_symbols}).n(20))]


def fields(model):
    return model.clustering_operator(dict.fromkeys(model.particles, "4/5"))


def residues(model):
    F = fields(model).form_factor(1, 1, 1)
    return [F.residue(pole) for pole in F.poles()[:2]]


def tower_polynomial(model):
    polynomial = model.operator("exp_2").tower(3).Q
    return polynomial.as_expr().subs({s: k + 2 for k, s in enumerate(polynomial.symbols)})


EXACT = {
    "sum": lambda m: (fields(m) - 3 * m.clustering_operator({1: 2})).form_factor(1, 1).as_expr(),
    "conjugate": lambda m: (sympy.I * fields(m)).conjugate().form_factor(1, 1, 1).as_expr(),
    "poles": lambda m: [pole.angle for pole in fields(m).form_factor(1, 1, 1).poles()],
    "residue": residues,
    "limit": lambda m: fields(m).form_factor(1, 1, 1).limit(2),
    "connected": lambda m: fields(m).connected(1, 1).as_expr(),
    "symmetric": lambda m: fields(m).symmetric(1, 1).as_expr(),
    "mass shift": lambda m: symff.mass_shift(fields(m), 1),
}


@pytest.mark.parametrize("coupling", [0.4, B])
@pytest.mark.parametrize("name", ["sinh-gordon", "bullough-dodd"])
@pytest.mark.parametrize("feature", EXACT)
@pytest.mark.slow
def test_exact_features_agree_with_the_fraction(feature, name, coupling):
    found, expected = (numbers(EXACT[feature](symff.model(name, B=b))) for b in (coupling, "2/5"))
    assert found == pytest.approx(expected, rel=1e-12) and any(expected)


def diagonal_in_a_box(operator):
    box = symff.finite_volume(operator.model, 9)
    state = box.state((1, -0.5), (1, 1.5))
    return box.matrix_element(operator, state, state)


NUMERICAL = {
    "thermal value": lambda o: symff.thermal_value(o, 2, 3).total,
    "box": diagonal_in_a_box,
    "correlator": lambda o: symff.correlator(o, 1, 3).total,
    "quench": lambda o: symff.quench(o, o, 1, 3).total,
}


@pytest.mark.parametrize("feature", NUMERICAL)
def test_numerical_features_agree_with_the_fraction_or_ask_for_the_symbol(feature):
    found, expected = (
        NUMERICAL[feature](symff.model("sinh-gordon", B=b).exponential(2)) for b in (0.4, "2/5")
    )
    assert close(found, expected, 9)
    with pytest.raises(symff.InputError, match="value for B"):
        NUMERICAL[feature](symff.model("sinh-gordon").exponential(2))


@pytest.mark.parametrize("coupling", [0.4, B])
def test_towers_steps_tables_and_spaces(coupling):
    model, exact = symff.model("sinh-gordon", B=coupling), symff.model("sinh-gordon", B="2/5")
    assert numbers(tower_polynomial(model)) == pytest.approx(numbers(tower_polynomial(exact)))
    theta = model.operator("Theta")
    assert "kinematic" in theta.form_factor(1, 1, 1, 1).steps().text()
    tables = (m.exponential(2).form_factor(1, 1).cosh_coefficients() for m in (model, exact))
    assert np.allclose(*(numbers(list(table.values())) for table in tables))
    assert model.operator_space().dimension == exact.operator_space().dimension


def test_check_axioms_and_decay_widths_at_a_real_coupling():
    model = symff.model("sinh-gordon", B=0.37)
    field = model.exponential(1)
    assert symff.check_axioms(model, lambda state, t: field.form_factor(*state)(*t)).ok
    found, expected = (
        symff.decay_widths(fields(symff.model("toda-C2", x=x)), 2) for x in (0.22, "11/50")
    )
    assert found == pytest.approx(expected)


def test_sympy_takes_limits_series_and_residues():
    F = symff.model("sinh-gordon", B=0.37).operator("Theta").form_factor(1, 1)
    expression = F.as_expr().subs({THETA_1: T, THETA_2: 0})
    assert close(complex(sympy.limit(expression, T, sympy.oo)), F(200, 0), 14)
    assert complex(F(200, 0)) == pytest.approx(7.26888, abs=1e-5)
    limit = sympy.limit(symff.g(0.2, T) * sympy.exp(-T / 2), T, sympy.oo)
    assert complex(limit) == pytest.approx(-0.4285j, abs=1e-4)
    slope = expression.series(T, 0, 2).removeO().coeff(T)
    assert close(complex(slope.n()), F("1e-30", 0) * 1e30, 13)
    assert close(complex(sympy.residue(expression / T**2, T, 0).n()), complex(slope.n()), 13)


@pytest.mark.parametrize("coupling", [0.37, B])
def test_equality_copies_and_pickles(coupling):
    model = symff.model("sinh-gordon", B=coupling)
    F, mirrored = (model.exponential(k).form_factor(1, 1) for k in (1, -1))
    assert F.polynomial == F.polynomial and mirrored == F
    assert model.exponential(2).form_factor(1, 1) != F
    assert copy.deepcopy(F.operator).form_factor(1, 1) == F
    script = "import pickle, sys; o = pickle.load(sys.stdin.buffer); "
    script += "pickle.dump(o.form_factor(1, 1), sys.stdout.buffer)"
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(F.operator), capture_output=True
    )
    assert pickle.loads(done.stdout) == F


def test_an_export_refuses_a_coupling_outside_its_range():
    F = fields(symff.model("bullough-dodd")).form_factor(1, 1)
    expression = F.as_expr().subs({THETA_1: sympy.Rational(0.3), THETA_2: 0})
    assert close(complex(expression.subs(B, 0.6).n()), F.subs(B=0.6)(0.3, 0), 13)
    with pytest.raises(symff.InputError, match="between 0 and 1"):
        expression.subs(B, 1.6)
    assert all("0 < B < 1" in text for text in (F.text(), F.latex()))
    assert "inRange" in F.mathematica()


def test_lambdify_takes_an_array_of_couplings():
    F = symff.model("sinh-gordon").operator("Theta").form_factor(1, 1)
    function = sympy.lambdify([B, THETA_1, THETA_2], F.as_expr(), "numpy")
    expected = [complex(F.subs(B=b)(0.3, 0)) for b in (0.2, 0.7)]
    assert function(np.array([0.2, 0.7]), 0.3, 0) == pytest.approx(expected)


@pytest.mark.parametrize("coupling", [-0.5, "-1/2"])
def test_a_continued_zero_is_a_pole(coupling):
    F = symff.model("sinh-gordon", B=coupling).operator("Theta").form_factor(1, 1)
    with pytest.raises(symff.PoleError):
        F("i*pi/4", 0)


def test_uniqueness_is_counted(monkeypatch):
    F = fields(symff.model("toda-D4", B=0.37)).form_factor(2, 2)
    report = F.verify()
    assert report.proved and any(e.fixes and e.kind == "clustering" for e in report.equations)
    monkeypatch.setattr(System, "limit", lambda *_: None)
    report = F.verify()
    assert not report.proved and min(report.left_open.values()) > 0


def define(text, **values):
    return symff.define_model([1], {(1, 1): text}, parameter="B").at(**values)


def test_three_moving_zeros_and_amplitudes_that_cancel():
    model = define("f(-B/2) f(-B/3) f(-B/4)", B=0.37)
    F = model.operator_space().operator(1, 2, 3).form_factor(1, 1)
    assert close(F(0.3, 0), model.s_matrix(1, 1, 0.3) * F(-0.3, 0), 13)
    with pytest.raises(symff.SymffError, match="B cancels"):
        define("f(-B/2) f(B/2)", B=0.37).operator("Theta").form_factor(1, 1)(0.3, 0)


def test_poles_move_in_c2():
    model = symff.load_model(DATA / "toda-c2-moving.toml", x=sympy.Symbol("x"))
    mass = sympy.sympify(model.masses[2])
    assert close(complex(mass.subs("x", 0.22)), 2 * mpmath.cos(mpmath.pi * 0.22), 14)
    symbolic = fields(model).form_factor(1, 1, 2)
    assert symbolic.verify().proved
    for x in 0.22, "11/50":
        F = fields(symff.model("toda-C2", x=x)).form_factor(1, 1, 2)
        assert close(F(*POINT), symbolic.subs(x=x)(*POINT), 13)
        assert close(F(*POINT), symbolic.subs(x=0.22)(*POINT), 12)


def test_where_poles_meet_zeros_the_result_is_the_limit():
    there, near = (symff.load_model(DATA / "toda-c2-moving.toml", x=x) for x in ("1/5", 0.2 + 1e-9))
    assert close(complex(there.masses[2]), (1 + 5**0.5) / 2, 14)
    assert close(*(fields(m).form_factor(1, 1, 2)(*POINT) for m in (there, near)), 6)


@pytest.mark.parametrize(("name", "x"), [("toda-C2", 0.22), ("toda-G2", 0.13)])
@pytest.mark.slow
def test_each_bound_state_is_a_residue(name, x):
    model = symff.model(name, x=x)
    field = fields(model)
    for a, b in (1, 1), (1, 2), (2, 2):
        for bound in model.bound_states(a, b):
            near = field.form_factor(a, b)(
                sympy.I * (sympy.pi * bound.angle + sympy.Rational(1, 10**20)), 0
            )
            expected = complex(bound.coupling) * field.form_factor(bound.particle)(0)
            assert close(near * 1e-20, expected, 12)
    assert field.form_factor(1, 1, 1).verify().proved
