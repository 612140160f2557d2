"""Real and symbolic couplings."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close, compile_latex, needs_latex

import symff
from symff.api.operator import operator_of
from symff.cli.main import main
from symff.symmetric.laurent import linear_combination

B, K, F = sympy.symbols("B k F")
POINT = (0.1, 0.5, -1, 2)


def in_q_and_x(expression):
    """With q = e^{iπB/2} and x = q^k, so that identities are those of rational functions."""
    q, x = sympy.symbols("q x")

    def sine(call):
        n = call.args[0] / (sympy.pi * B / 2)
        phase = q ** n.subs(K, 0) * x ** n.diff(K)
        return phase - 1 / phase  # each sine comes with one below it

    return expression.replace(lambda e: e.func == sympy.sin, sine)


@pytest.mark.parametrize("n", range(2, 7))
def test_sinh_gordon_is_a_determinant(n):
    polynomial = symff.model("sinh-gordon").exponential(K).form_factor(*[1] * n).polynomial
    sigmas = [1, *polynomial.symbols]
    field = sympy.QQ.frac_field(*sympy.symbols("q x"))
    ring = field[polynomial.symbols]

    def entry(i, j):
        bracket = sympy.sin((K + i - j) * sympy.pi * B / 2) / sympy.sin(sympy.pi * B / 2)
        return ring(in_q_and_x(bracket) * sigmas[2 * i - j]) if 0 <= 2 * i - j <= n else ring.zero

    def minor(rows, columns):
        if not rows:
            return ring.one
        terms = (
            (-1) ** place * own * minor(rows[1:], columns[:place] + columns[place + 1 :])
            for place, j in enumerate(columns)
            if (own := entry(rows[0], j))
        )
        return sum(terms, ring.zero)

    determinant = minor(list(range(1, n)), list(range(1, n)))
    assert {key: field(in_q_and_x(value)) for key, value in polynomial.terms.items()} == dict(
        determinant
    )


@settings(max_examples=12)
@given(data=st.data())
def test_a_symbolic_result_at_a_fraction_is_the_cyclotomic_one(data):
    name, op = data.draw(
        st.sampled_from(
            [
                ("sinh-gordon", "Theta"),
                ("sinh-gordon", "phi"),
                ("sinh-gordon", "exp_2"),
                ("toda-A2", "Theta"),
                ("toda-A3", "T"),
            ]
        )
    )
    value = data.draw(st.fractions(Fraction(1, 5), Fraction(9, 5), max_denominator=5))
    exact = symff.model(name, B=value).operator(op)
    state = data.draw(symff.strategies.states(exact, 4, max_size=4))
    point = data.draw(symff.strategies.rapidities(len(state)))
    expression = symff.model(name).operator(op).form_factor(*state).as_expr()
    numbers = {f"theta_{k + 1}": sympy.Rational(theta) for k, theta in enumerate(point)}
    found = expression.subs(B, value).subs(numbers).n(20)
    assert close(complex(found), exact.form_factor(*state)(*point), 13)


@pytest.mark.parametrize("value", ["3/5", "7/5"])
def test_bullough_dodd_against_the_cyclotomic_engine(value):
    """The square root is that of the coupling, so this F_1 lies in the field."""
    root = "sqrt(sin(pi/5) * sin(7*pi/15) / sin(pi/3))"
    exact = symff.model("bullough-dodd", B=value).clustering_operator({1: root})
    assert isinstance(exact.vacuum_value, symff.Exact)
    with mpmath.workdps(40):
        nearby = mpmath.mpf(Fraction(value).numerator) / 5
        real = symff.model("bullough-dodd").clustering_operator({1: F}).subs(B=nearby, F=root)
        assert close(
            real.form_factor(1, 1, 1, 1)(*POINT), exact.form_factor(1, 1, 1, 1)(*POINT), 36
        )


def test_at_the_collision_of_bullough_dodd_the_value_is_the_limit():
    form_factor = symff.model("bullough-dodd").clustering_operator({1: "0.8"}).form_factor(1, 1, 1)
    assert close(form_factor.subs(B=1)(*POINT[:3]), form_factor.subs(B=1 + 1e-9)(*POINT[:3]), 8)


@pytest.mark.parametrize(
    ("name", "value", "share"),
    [
        ("sinh-gordon", 0.37, 1e-3),
        ("sinh-gordon", 0.002, 1e-9),
        ("toda-A2", "sqrt(2)", 0.01),
        ("toda-A3", 0.3, 0.02),
    ],
)
def test_the_central_charge_is_the_rank(name, value, share):
    series = symff.c_theorem(symff.model(name, B=value), 4)
    assert series.total == pytest.approx(float(series.exact), rel=share)


def test_values_numpy_poles_and_proofs_at_a_real_coupling():
    model = symff.model("toda-D4", B=0.37)
    field = model.clustering_operator({1: 0.4, 2: 0.9, "s": 0.5, "c": -0.7})
    pair = field.form_factor(2, 2)
    assert close(pair(0.3, 0), model.s_matrix(2, 2, 0.3) * pair(-0.3, 0), 13)
    assert close(pair.numpy(np.array([0.3 + 7j]), 0)[0], pair(0.3 + 7j, 0), 11)
    assert pair.verify().proved
    bound = model.bound_states(1, "s")[0]
    near = field.form_factor(1, "s")(f"({bound.angle})*i*pi + 1e-20*i", 0) * 1e-20
    assert close(near, complex(bound.coupling.n()) * field.form_factor("c")(0), 13)
    with pytest.raises(symff.PoleError):
        field.form_factor(1, "s")(f"({bound.angle})*i*pi", 0)
    assert close(
        symff.model("toda-A3", B=0.3).operator("Theta").form_factor(2, 2)("i*pi", 0),
        4 * mpmath.pi,
        14,
    )


def test_a_wrong_coefficient_is_not_proved(tmp_path):
    symff.model("sinh-gordon").exponential(K).form_factor(1, 1, 1).save(tmp_path / "f.json")
    loaded = symff.load_form_factor(tmp_path / "f.json")
    assert loaded.verify().proved
    solver = operator_of(loaded.operator).solver
    solver.adopt(
        (0, 0, 0), linear_combination([(solver.smatrix.field(2), solver.numerator((0, 0, 0)))])
    )
    assert not loaded.verify().proved


@pytest.mark.parametrize("op", ["Theta", "T", "phi", "exp_2.3"])
def test_saving(op, tmp_path):
    count = 3 if op == "phi" else 4
    form_factor = symff.model("sinh-gordon", B=0.37).operator(op).form_factor(*[1] * count)
    form_factor.save(tmp_path / "f.json")
    loaded = symff.load_form_factor(tmp_path / "f.json")
    assert (
        loaded(*POINT[:count]) == form_factor(*POINT[:count])
        and loaded.text() == form_factor.text()
    )


def test_a_file_declares_a_parameter_and_the_command_line_sets_it(tmp_path, capsys):
    path = tmp_path / "m.toml"
    path.write_text('particles = [1]\nparameter = { g = "1/2" }\n[S]\n"1 1" = "f(-g/2)"\n')
    assert symff.load_model(path).parameters == {"g": sympy.Rational(1, 2)}
    assert main(["eval", str(path), "Theta", "1", "1", "--at", "1", "0", "--set", "g=0.3731"]) == 0
    assert (
        main(["eval", "sinh-gordon", "Theta", "1", "1", "--at", "1", "0", "--set", "B=0.3731"]) == 0
    )
    first, second = capsys.readouterr().out.splitlines()
    assert first == second


@needs_latex
def test_it_typesets(tmp_path):
    results = [
        symff.model("sinh-gordon").exponential(K).form_factor(*[1] * 5),
        symff.model("bullough-dodd").clustering_operator({1: F}).form_factor(1, 1, 1),
        symff.model("toda-A2", B=0.3).operator("Theta").form_factor(1, 1, 1),
        symff.model("toda-D4"),
    ]
    assert "Overfull" not in compile_latex(
        symff.document(*results).latex(standalone=True), tmp_path
    )


def define(text):
    return symff.define_model([1], {(1, 1): text}, parameter="B")


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: symff.model("sinh-gordon", B=2), "collide"),
        (lambda: symff.model("toda-A2", B=3), "between 0 and 2"),
        (lambda: symff.model("sinh-gordon", B=1j), "must be real"),
        (lambda: symff.model("sinh-gordon", B=B / 2), "one plainly named symbol"),
        (lambda: symff.model("sinh-gordon", p=1), "the parameter of sinh-gordon is B"),
        (lambda: symff.model("E7", B=1), "has no parameter"),
        (
            lambda: symff.model("sinh-gordon").operator("Theta").form_factor(1, 1)(0, 1),
            "value for B",
        ),
        (lambda: symff.model("sinh-gordon").exponential(K).subs(x=1), "no symbol 'x'"),
        (lambda: symff.model("bullough-dodd").operator("Theta"), "∂²φ"),
        (lambda: symff.model("toda-A2").clustering_operator({1: 1}), r"those of \(2\) too"),
        (lambda: symff.model("E8").clustering_operator({1: 0.4}), "not exact"),
        (lambda: symff.model("sinh-gordon").exponential(1).form_factor(*[1] * 12).text(), "limit"),
        (lambda: define("f(-B^2)"), "not a simple fraction plus"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(symff.SymffError, match=message):
        ask()


def test_operators_at_different_couplings_do_not_mix():
    first, second = (symff.model("sinh-gordon", B=value).operator("Theta") for value in (0.3, 0.31))
    with pytest.raises(symff.InputError, match="two models named"):
        symff.correlator(first, 1, 2, other=second)
