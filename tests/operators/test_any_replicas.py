"""Twist fields at a real or symbolic n, in models with zeros, and with a flux."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from support import model

import symff
from symff.expressions import Kn

N = sympy.Symbol("n")
POINT = (0.7, 0, -0.4, 1.1)
SINH_GORDON = symff.model("sinh-gordon", B="1/2")


def sine_gordon(p):
    return symff.model("sine-gordon", p=p)


@pytest.mark.parametrize("n", ["0.3", "1", "2.371", "40"])
def test_the_double_sine_is_its_integral(n):
    with mpmath.workdps(30):
        m, y = mpmath.mpf(n), mpmath.mpc("0.2", "0.5")

        def integrand(t):
            with mpmath.extradps(90):
                exact = mpmath.sinh(y * t) / (2 * mpmath.sinh(t) * mpmath.sinh(m * t))
                return (exact - y / (2 * m * t)) / t

        expected = mpmath.exp(mpmath.quad(integrand, [0, 0.05, 0.3, 1, 3, 10, 30, 80, mpmath.inf]))
        w = (sympy.Rational(n) - 1 - sympy.Rational("0.2") - sympy.I / 2) / 2
        assert mpmath.almosteq(
            mpmath.mpmathify(Kn(w, sympy.Rational(n)).evalf(30)), expected, 1e-22
        )


@pytest.mark.parametrize(
    ("owner", "composite", "state"),
    [
        (model("lee-yang"), None, (1, 1, 1)),
        (model("lee-yang"), "phi_1_2", (1, 1)),
        (model("potts"), "mu", (1, 1, 1)),
        (model("E7"), None, (1, 3)),
        (sine_gordon("1/2"), None, ("s", "sb", 1)),
        (symff.model("toda-A2", B=0.37), None, (1, 2)),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_a_real_n_joins_the_whole_one_on_any_sheet(owner, composite, state):
    near = 3 + Fraction(1, 10**30)
    whole, real = (owner.twist_field(n, composite).form_factor(*state) for n in (3, near))
    for height in (0, 2.5, -11, 40):
        point = (0.7 + 1j * height, *POINT[1 : len(state)])
        with mpmath.workdps(30):
            assert mpmath.almosteq(real(*point), whole(*point), 1e-25, 0)
        assert real.numpy(*point) == pytest.approx(complex(whole(*point)), 1e-11)
    assert real.verify().proved and real != whole


@pytest.mark.parametrize("n", ["0.7", "2.371", "sqrt(2)", 50])
@pytest.mark.parametrize(("name", "composite"), [("lee-yang", None), ("potts", "mu")])
def test_the_axioms_hold(name, composite, n):
    twist = model(name).twist_field(n, composite)

    def values(particles, rapidities):
        return complex(twist.form_factor(*particles)(*rapidities))

    assert symff.check_axioms(model(name), values, 3, replicas=n).ok
    assert not symff.check_axioms(model(name), values, 2, replicas="2.5").ok


@pytest.mark.parametrize("coupling", [0.37, 0])
def test_a_pair_in_sinh_gordon_and_in_the_free_boson(coupling):
    owner = symff.model("sinh-gordon", B=coupling) if coupling else model("free-boson")
    n, theta = 2.371, 0.7

    def logarithm(t):
        weight = mpmath.sinh(t * coupling / 4) * mpmath.sinh(t * (2 - coupling) / 4)
        waves = mpmath.cosh(t * (n + 1j * theta / mpmath.pi)) - mpmath.cosh(t * (n - 1))
        return -2 * weight * waves / (t * mpmath.sinh(n * t) * mpmath.cosh(t / 2))

    # The integral converges slowly at real θ, so the pair is taken on Im θ = π.
    theta += 1j * np.pi
    minimal = mpmath.exp(mpmath.quad(logarithm, np.linspace(0, 40, 21)))
    poles = np.sinh((1j * np.pi - theta) / (2 * n)) * np.sinh((1j * np.pi + theta) / (2 * n))
    expected = np.sin(np.pi / n) / (2 * n * poles) * complex(minimal)
    assert owner.twist_field(n).form_factor(1, 1).numpy(theta, 0) == pytest.approx(expected, 1e-10)


def test_models_with_zeros():
    twist = SINH_GORDON.twist_field(2)
    assert abs(twist.form_factor(1, 1)(0.7, 0)) == pytest.approx(0.46894653, abs=5e-9)
    assert twist.form_factor(1).constant == 0 and twist.form_factor(1, 1, 1, 1).verify().proved
    free, weak = model("free-boson"), symff.model("sinh-gordon", B=1e-9)
    values = [m.twist_field(2.371).form_factor(1, 1, 1, 1).numpy(*POINT) for m in (free, weak)]
    assert values[0] == pytest.approx(values[1], 1e-7)
    assert symff.c_theorem(free, 4).total == pytest.approx(1)


@pytest.mark.parametrize("n", [2, 2.371])
def test_a_free_value_may_be_given(n):
    owner = symff.model("bullough-dodd", B=0.4)
    with pytest.raises(symff.UnderdeterminedError, match="one_particle="):
        owner.twist_field(n)
    twist = owner.twist_field(n, one_particle={1: "f"})
    F = twist.form_factor(1, 1).subs(f=0.3)
    assert F.verify().proved
    assert n != 2 or F.operator.form_factor(1, 1, 1).verify().proved
    assert F(200, 0) == pytest.approx(F.operator.form_factor(1)(0) ** 2)


@pytest.mark.parametrize("n", [3, 2.371])
@pytest.mark.parametrize(
    ("owner", "composite", "up_to", "tolerance"),
    [
        (model("ising"), "mu", 2, 1e-10),
        (model("potts"), "mu", 3, 0.01),
        (model("A3"), "mu_2", 3.5, 0.02),
        (model("E6"), "mu", 3.5, 0.02),
        (model("E7"), "mu", 3.5, 0.02),
        (model("D4"), "mu_s", 3, 0.02),
        (sine_gordon(1), "exp_-0.3137", 2, 1e-10),
        (sine_gordon("1/3"), "exp_0.3137", 3, 0.02),
        (sine_gordon("1/3"), "exp_1/4", 3, 0.02),
        (sine_gordon("1/3"), None, 3, 0.02),
        (model("free-boson"), None, 2, 1e-10),
        (SINH_GORDON, None, 4, 0.01),
    ],
    ids=lambda value: getattr(value, "name", str(value)),
)
@pytest.mark.slow
def test_the_sum_rule_gives_the_weight(owner, composite, up_to, tolerance, n):
    inner = owner.operator(composite).dimension if composite else 0
    weight = owner.central_charge * (n - 1 / n) / 24 + inner / n
    series = symff.delta_sum_rule(owner.twist_field(n, composite), up_to)
    assert series.exact == pytest.approx(weight) and series.total == pytest.approx(
        weight, tolerance
    )


def test_a_real_flux_joins_the_fraction_beside_it():
    owner = sine_gordon("1/3")
    fields = [owner.exponential(k) for k in ("1/4", "0.250000000001")]
    for operators in (fields, [owner.twist_field(2, field) for field in fields]):
        fraction, real = (operator.form_factor("s", "sb", 1) for operator in operators)
        assert (
            real(*POINT[:3]) == pytest.approx(fraction(*POINT[:3]), 1e-9) and real.verify().proved
        )


@pytest.mark.parametrize("name", ["ising", "lee-yang", "sinh-gordon"])
def test_a_symbolic_n(name):
    twist = symff.model(name).twist_field(N)
    F, values = twist.form_factor(1, 1), {"n": sympy.Rational(5, 2)}
    assert len(F.text().splitlines()) <= 7
    values |= {"B": sympy.Rational(2, 5)} if name == "sinh-gordon" else {}
    expression = F.as_expr().subs({**values, "theta_1": sympy.Rational(7, 10), "theta_2": 0})
    assert complex(expression) == pytest.approx(complex(F.subs(values)("0.7", 0)), 1e-13)
    assert (twist.dimension - twist.model.central_charge * (N - 1 / N) / 24).expand() == 0
    with pytest.raises(symff.InputError, match="need a value for"):
        F(0.7, 0)


@pytest.mark.slow
def test_derivatives_and_limits_in_sympy():
    F = model("lee-yang").twist_field("2.371").form_factor(1, 1)
    theta = sympy.Symbol("theta_1")
    expression = F.as_expr().subs("theta_2", 0)
    slope = mpmath.diff(lambda t: F(t, 0), 0.75, 2)
    assert complex(expression.diff(theta, 2).subs(theta, 0.75)) == pytest.approx(complex(slope))
    assert complex(sympy.limit(expression, theta, sympy.oo)) == pytest.approx(complex(F(200, 0)))


@pytest.mark.slow
def test_a_whole_n_is_not_held_to_small_fields():
    twist = model("potts").twist_field(90)
    F = twist.form_factor(1, 2)
    assert twist.replicas == 90
    assert F.on_copies(2, 1)("0.3", 0) == pytest.approx(F("0.3 + 2i*pi", 0))
    beside = model("potts").twist_field("90.000000001")
    totals = [symff.correlator(field, 1, 2).total for field in (twist, beside)]
    assert totals[0] == pytest.approx(totals[1], 1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.twist_field(-2.5), "must be positive"),
        (lambda m: m.twist_field(2 + 1j), "must be real"),
        (lambda m: m.twist_field(float("nan")), "finite"),
        (lambda m: m.twist_field(1.0), "other than 1"),
        (lambda m: m.twist_field(101), "past the limit"),
        (lambda m: m.twist_field(2.5).form_factor(1, 2).on_copies(1, 2), "no whole number"),
        (lambda m: m.twist_field(2.5).form_factor(1, 2)("i*pi", 0), "kinematic pole"),
        (lambda m: m.twist_field(2, one_particle={1: 1}), "clustering fixes"),
        (lambda m: m.operator_space(locality={1: 0.3}, replicas=2.5), "not additive"),
        (lambda m: symff.correlator(m.twist_field(2, "mu"), 1, other=m.twist_field(2)), "opposite"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(symff.SymffError, match=message):
        call(model("potts"))
