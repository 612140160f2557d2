"""The results that the paper prints correctly."""

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import as_printed, close, exact, operator, phase, points
from sympy import Rational, cos, pi, sin, sqrt

import symff
from symff.api.model import definition_of
from symff.presentation.names import Names


def test_p4_of_e7_exactly():
    c1 = 2 * (4 * cos(pi / 18) - 11 * cos(pi / 6) + 12 * cos(5 * pi / 18) - 8 * cos(7 * pi / 18))
    c1 /= 3 + 5 * cos(5 * pi / 9) + cos(pi / 3) - 3 * cos(pi / 9)
    c2 = 4 * (2 * sin(pi / 9) + sin(pi / 3) + 2 * sin(4 * pi / 9))
    c5 = -4 * (sin(pi / 9) + sin(4 * pi / 9))
    expected = {
        (2, 0, 0, 1): c1,
        (0, 1, 0, 1): c2,
        (1, 1, 1, 0): c5 - c1,
        (0, 0, 2, 0): c1,
        (0, 3, 0, 0): c5,
    }
    assert operator("E7").tower(4).P.terms == expected
    assert operator("E7").tower(4).P.terms[0, 3, 0, 0] != c5 + Rational(1, 10**40)
    assert operator("E7").form_factor(1, 1, 1, 1).polynomial == operator("E7").tower(4).Q


def test_p2_of_e6_exactly():
    c1, c2 = -(9 + 5 * sqrt(3)) / 2, -3 * (5 + 3 * sqrt(3)) / 2
    c3, c4 = -3 * (1 + sqrt(3)) / 2, -(3 + sqrt(3))
    polynomial = operator("E6").tower(4).P
    s1, s2, b1, b2 = polynomial.symbols
    expected = c1 * (s2**2 + b2**2) + c2 * s1 * b1 * (s2 + b2) + c3 * (s1**2 * b2 + b1**2 * s2)
    assert sympy.expand(polynomial.as_expr() - expected - c4 * (s1**2 * b1**2 + s2 * b2)) == 0
    assert repr(polynomial.terms[0, 2, 0, 0]) == "−(9 + 5 √3)/2"


@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_constants_h(n):
    with mpmath.workdps(30):
        ninths = [mpmath.mpf(k) / 9 for k in (5, 1)]
        base = 16 * mpmath.fprod(
            symff.g(a, 0) * mpmath.cospi(a / 2) ** 4 / mpmath.sinpi(a) for a in ninths
        )
        assert close(
            operator("E7").tower(2 * n).H.to_mpmath(), 2 * mpmath.pi * base ** (-n * (n - 1)), 27
        )
        sixths = [mpmath.mpf(k) / 6 for k in (1, 4, 3)]
        base = 2 * (mpmath.tan(mpmath.pi / 6) * mpmath.tan(5 * mpmath.pi / 12)) ** 2
        base *= mpmath.fprod(symff.g(a, 0) * mpmath.sinpi(a) for a in sixths)
        assert close(
            operator("E6").tower(2 * n).H.to_mpmath(),
            2 * mpmath.pi * base ** (-n * (n - 1) // 2),
            27,
        )


@pytest.mark.parametrize(
    ("name", "state", "printed"),
    [
        ("E7", "2", "0.9604936853"),
        ("E7", "4", "-0.4500141924"),
        ("E7", "5", "0.2641467199"),
        ("E7", "7", "-0.0556906385"),
        ("E6", "L", "1.261353947"),
        ("E6", "H", "0.292037405"),
    ],
)
def test_tables_4_and_9(name, state, printed):
    assert as_printed(operator(name).form_factor(state).constant, printed)


@pytest.mark.parametrize(
    ("name", "state", "printed"),
    [
        ("E7", "1 1", "6.283185307"),
        ("E7", "1 3", "30.70767637"),
        ("E7", "2 2", "15.09207695 4.707833688"),
        ("E7", "2 4", "79.32168252 16.15028004"),
        ("E7", "3 3", "295.3281130 396.9648559 123.8295119"),
        ("E7", "2 5", "3534.798444 4062.255130 556.5589101"),
        ("E6", "l lb", "6.283185307"),
        ("E6", "L L", "21.76559237 9.199221756"),
        ("E6", "l hb", "25.22648264"),
    ],
)
def test_tables_5_and_10(name, state, printed):
    found = operator(name).form_factor(*state.split()).cosh_coefficients()
    assert list(found) == list(range(len(printed.split())))
    # Rounded to the printed digits, each is within one unit of the last.
    assert all(
        as_printed(a, text, 1.5) for a, text in zip(found.values(), printed.split(), strict=True)
    )


def test_f112_and_appendix_b():
    for name, state, first, second in [
        ("E7", "1 1 2", "-39.74991118", "-198.2424080"),
        ("E6", "l lb L", "-70.50661963", "-235.9197474"),
    ]:
        p = operator(name).form_factor(*state.split()).cosh_coefficients()
        assert p[0, 0, 0] == -p[1, 0, 0] == p[0, 1, 1] / 2
        assert p[0, 1, 0] == p[0, 0, 1]
        assert as_printed(p[0, 0, 0], first) and as_printed(p[0, 1, 0], second)
    [only] = operator("E6").form_factor("l", "l", "l").cosh_coefficients().values()
    assert as_printed(only, "-102.3375342")
    p = operator("E6").form_factor("l", "l", "h").cosh_coefficients()
    found = [p[0, 0, 0], p[0, 1, 0], p[1, 0, 0], p[0, 1, 1]]
    assert all(map(as_printed, found, ["78134.00044", "72661.45729", "31793.68905", "43430.98692"]))


@given(st.sampled_from([1, 2]), st.data())
def test_the_bound_state_recursion_of_e7(n, data):
    x, *xs = data.draw(points("E7", 2 * n))
    coupling, phi = symff.model("E7").bound_states(1, 1)[1].coupling, phase("E7", Rational(-4, 9))
    right = (-1) ** (n + 1) * phase("E7", Rational(-10 * n - 1, 18)) * coupling**2 * x**5
    right *= exact("E7", 4 * cos(5 * pi / 18) * cos(8 * pi / 18)) * operator("E7").tower(2 * n).Q(
        x, *xs
    )
    for other in xs:
        for alpha in (Rational(8, 9), Rational(5, 9), Rational(4, 3), 1):
            right *= x - phase("E7", alpha) * other
    assert operator("E7").tower(2 * n + 2).Q(-phi * x, x, phi * x, *xs) == right


@given(st.sampled_from([1, 2]), st.data())
def test_the_bound_state_recursion_of_e6(n, data):
    y, bar, *xs = data.draw(points("E6", 2 * n))
    coupling, eta = (
        symff.model("E6").bound_states("l", "l")[1].coupling,
        phase("E6", Rational(1, 3)),
    )
    right = -(coupling**2) * y * bar * (y + bar) * operator("E6").tower(2 * n).Q(y, bar, *xs)
    for sixths in (7, -7, 3, -3):
        right *= bar - phase("E6", Rational(sixths, 6)) * y
    for x, x_bar in zip(xs[::2], xs[1::2], strict=True):
        right *= (bar + x) * (y + x_bar)
        for turn in (phase("E6", Rational(5, 6)), phase("E6", Rational(-5, 6))):
            right *= (bar - turn * x_bar) * (y - turn * x)
    assert operator("E6").tower(2 * n + 2).Q(eta * bar, eta * y, bar / eta, y / eta, *xs) == right


def test_the_six_particle_tower_of_e6_assembles_as_the_paper_says():
    tower, theta = operator("E6").tower(6), [mpmath.mpf(k * k) / 11 for k in range(6)]
    xs = [mpmath.exp(t) for t in theta]

    def pair(t, zeros, poles):
        value = mpmath.fprod(symff.h(Rational(k, 6), t) for k in zeros)
        return value / mpmath.fprod(
            symff.h(Rational(k, 6), t) * symff.h(Rational(-k, 6), t) for k in poles
        )

    value = tower.H * tower.Q(*xs) / mpmath.fprod(xs) ** 2
    for j in range(6):
        for i in range(j):
            t = theta[i] - theta[j]
            value *= (
                pair(t, (5, 2, 3), (3,)) / (xs[i] + xs[j])
                if (i + j) % 2
                else pair(t, (0, 1, 4, 3), (1, 4))
            )
    assert close(value, operator("E6").form_factor(*tower.particles)(*theta), 8)


@given(
    st.sampled_from(
        [
            ("E7", "Theta", 4),
            ("E7", "mu", 2),
            ("E7", "sigma", 3),
            ("E8", "epsilon", 2),
            ("E8", "Theta", 3),
            ("lee-yang", "Theta", 3),
            ("A3", "Theta", 4),
        ]
    ),
    st.data(),
)
def test_every_tower_obeys_its_recursion_exactly(case, data):
    name, operator_name, n = case
    x, *xs = data.draw(points(name, n + 1))
    short, long = (operator(name, operator_name).tower(count) for count in (n, n + 2))
    assert long.Q(-x, x, *xs) == short.recursion(x, *xs)


def test_the_recursion_notices_a_wrong_coefficient():
    two, four = operator("E7").tower(2), operator("E7").tower(4)
    wrong = four.P._factors[0] + four.P._factors[0].ring.from_terms(
        {(0, 3, 0, 0): symff.model("E7")._smatrix.field.one / 10**30}
    )
    altered = symff.Polynomial(
        "Q", Names(definition_of(symff.model("E7"))), (0,) * 4, [*four.Q._factors[:2], wrong]
    )
    assert four.Q(-3, 3, 1, 2) == two.recursion(3, 1, 2) != altered(-3, 3, 1, 2)


def test_the_recursion_applies_to_symbols():
    x, y, z = sympy.symbols("x y z")
    for name in ("E6", "E7"):
        two, four = operator(name).tower(2), operator(name).tower(4)
        assert four.Q(-x, x, y, sqrt(3) * z) == two.recursion(x, y, sqrt(3) * z) != 0
        general = four.Q(-x, x, 1 / y, 2).subs({x: 3, y: 1})
        assert complex(general) == pytest.approx(complex(two.recursion(3.0, 1, 2)))
