"""Each entry of docs/errata.md."""

from functools import cache

import mpmath
import paper
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from mpmath import exp, pi, sin, sinh
from residues import DIGITS, kinematic_residue_holds
from support import as_printed, close, exact, model, operator, phase, points
from sympy import Rational

import symff


@cache
def row(name, state):
    series = (rule(model(name), up_to=4) for rule in (symff.c_theorem, symff.bulk_energy))
    return tuple(s.terms[tuple(state.split())].value for s in series)


def test_the_mass_m7():
    masses = model("E7").masses
    assert masses["7"] == masses["3"] * exact("E7", 2 * sympy.cos(sympy.pi / 18))


def test_table_2():
    with pytest.raises(symff.ModelError) as caught:
        paper.e7_from_table(paper.TABLE_2)
    blamed = [line for line in str(caught.value).splitlines() if "contradicted" in line]
    assert sorted(line.split(" is ")[0] for line in blamed) == ["S(4, 4)", "S(6, 7)"]
    assert "step 4 of 18) the pole has order 0 and should have 1" in str(caught.value)
    assert "step 7 of 18) the pole has order 0 and should have 6" in str(caught.value)
    assert paper.e7_from_table(paper.TABLE_2_CORRECTED).masses == model("E7").masses


@given(st.sampled_from([1, 2, 3]), st.data())
def test_the_kinematic_recursion_of_e7(n, data):
    x, *xs = data.draw(points("E7", 2 * n + 1))
    products = [1, 1]
    for k, side in enumerate((1, -1)):
        for alpha in (Rational(5, 9), Rational(1, 9)):
            for other in xs:
                products[k] *= x + side * phase("E7", -alpha) * other
                products[k] *= x - side * phase("E7", alpha) * other
    factor = -exact("E7", sympy.I) * x * (products[0] - products[1])
    assert operator("E7").tower(2 * n).recursion_factor(x, *xs) == factor
    if n < 3:
        assert operator("E7").tower(2 * n + 2).Q(-x, x, *xs) == factor * operator("E7").tower(
            2 * n
        ).Q(*xs)


@given(st.sampled_from([1, 2, 3]), st.data())
def test_the_kinematic_recursion_of_e6(n, data):
    x, *xs = data.draw(points("E6", 2 * n + 1))
    products = [1, 1]
    for k, side in enumerate((1, -1)):
        for alpha in (Rational(1, 6), Rational(2, 3), Rational(1, 2)):
            for own, bar in zip(xs[::2], xs[1::2], strict=True):
                products[k] *= x - phase("E6", side * alpha) * bar
                products[k] *= x - phase("E6", side * (1 - alpha)) * own
    factor = (-1) ** (n + 1) * exact("E6", sympy.I) * x * (products[0] - products[1])
    short = operator("E6").tower(2 * n)
    assert short.recursion_factor(x, *xs) == factor
    if n < 3:
        assert operator("E6").tower(2 * n + 2).Q(-x, x, *xs) == factor * short.Q(*xs)


def test_the_sign_in_e6_is_the_one_that_the_residue_axiom_demands():
    with mpmath.workdps(DIGITS):
        theta = [mpmath.mpf(k * k) / 11 for k in range(6)]
        assert kinematic_residue_holds(operator("E6"), ("l", "lb") * 3, theta)


def test_the_second_recursion_of_e7_cannot_fix_c1():
    steps = operator("E7").form_factor(1, 1, 1, 1).steps()
    [kernel], phi = steps.kernel, phase("E7", Rational(-4, 9))
    assert kernel(-phi * 2, 2, phi * 2, 5) == 0 != kernel(1, 2, 3, 5)
    fixing = [e for e in steps.equations if len(e) == 5]
    assert [e.target for e in fixing] == [("1", "1", "2"), ("1", "1", "4")]


def test_the_heading_of_tables_3_and_8():
    assert as_printed(symff.c_theorem(model("E7"), up_to=2).terms["2",].threshold, "1.28558")


@pytest.mark.parametrize(
    ("name", "state", "right"),
    [("E7", "1 3", "0.0025563"), ("E7", "2 4", "0.0006020"), ("E6", "h hb", "0.0001009")],
)
def test_the_halved_rows(name, state, right):
    printed = (paper.TABLE_3 | paper.TABLE_8)[state][0]
    assert as_printed(row(name, state)[0], right, 0.5) and as_printed(
        row(name, state)[0] / 2, printed
    )


@pytest.mark.parametrize(
    ("name", "state", "right"),
    [
        ("E7", "1 1 2", "0.0007154 0.0012273"),
        ("E6", "l lb L", "0.0014443 0.0023494"),
        ("E6", "l l l", "0.0004200 0.0005410"),
        ("E6", "l l h", "0.0000889 0.0002028"),
        ("E6", "l l lb lb", "0.0000964 0.0003974"),
        ("E7", "1 1", "0.0182741 0.0071135"),
        ("E7", "2 2", "0.0032550 0.0025198"),
        ("E6", "L L", "0.0024419 0.0019393"),
        ("E6", "l hb", "0.0023887 0.0016745"),
    ],
)
@pytest.mark.slow
def test_the_inaccurate_rows(name, state, right):
    assert all(
        as_printed(v, text, 0.5) for v, text in zip(row(name, state), right.split(), strict=True)
    )
    assert not all(map(as_printed, row(name, state), (paper.TABLE_3 | paper.TABLE_8)[state]))


def test_the_other_rows_are_right():
    for name, states in [("E7", ["2", "4", "5", "7", "3 3", "2 5"]), ("E6", ["L", "l lb", "H"])]:
        for state in states:
            assert all(map(as_printed, row(name, state), (paper.TABLE_3 | paper.TABLE_8)[state]))


def test_the_sum_of_table_3_omits_a_row():
    rest = sum(float(u) for state, (_, u) in paper.TABLE_3.items() if state != "1 1 2")
    assert as_printed(rest, "0.0914150")


def test_table_10():
    found = operator("E6").form_factor("h", "hb").cosh_coefficients().values()
    assert all(map(as_printed, found, ["414.1182427", "565.6960396", "175.0269638"]))
    assert not any(map(as_printed, found, ["414.1182423", "565.6960386", "175.0269632"]))


def test_the_fusion_of_an_antiparticle_with_a_singlet():
    assert {bound.particle for bound in model("E6").bound_states("lb", "L")} == {"lb", "hb"}


def test_f_is_minus_the_product_of_two_s():
    assert close(paper.f(0.3, 0.8), -paper.s(0.3, 0.8) * paper.s(0.7, 0.8), 13)


def test_the_mixed_form_of_h():
    alpha, theta, depth = mpmath.mpf(1) / 3, mpmath.mpf("0.7"), 4
    hat = (1j * pi - theta) / (2 * pi)

    def factor(k):
        return (
            (1 + (hat / (k + (1 + alpha) / 2)) ** 2) / (1 + (hat / (k + (3 - alpha) / 2)) ** 2)
        ) ** (k + 1)

    def integrand(t):
        damping = (depth + 1 - depth * exp(-2 * t)) * exp(-2 * depth * t)
        return damping * sinh((1 - alpha) * t) / sinh(t) ** 2 * sin(hat * t) ** 2 / t

    value = mpmath.fprod(map(factor, range(depth))) * exp(2 * mpmath.quad(integrand, [0, 1, 10]))
    assert close(value, symff.h(alpha, theta), 12)
    assert not close(value * factor(depth) * factor(depth + 1), symff.h(alpha, theta), 2)
