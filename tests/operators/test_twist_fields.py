"""Branch-point twist fields."""

from itertools import combinations, product
from math import prod

import mpmath
import numpy as np
import pytest
import sympy
from scipy.special import k0
from support import close, model, operator

import symff
from symff.api.exact import read_exact
from symff.api.operator import operator_of


def pfaffian(entry, places):
    if not places:
        return 1
    first, *rest = places
    return sum(
        (-1) ** k * entry(first, other) * pfaffian(entry, rest[:k] + rest[k + 1 :])
        for k, other in enumerate(rest)
    )


@pytest.mark.parametrize(("n", "count"), [(2, 4), (3, 4), (2, 6), (4, 6)])
def test_in_the_ising_model_they_are_pfaffians(n, count):
    """Exactly, at rational x = e^{θ/n}. R is a constant times (x − y)/(x² − 2xy cos(π/n) + y²)."""
    twist, xs = model("ising").twist_field(n), [2, 3, 7, 11, 19, 31][:count]
    middle = exact_cosine(twist, n)

    def ratio(x, y):
        return (x - y) / (x * x + y * y - middle * x * y)

    def entry(i, j):
        return ratio(xs[i], xs[j])

    def solved(points):
        form_factor = twist.form_factor(*[1] * len(points))
        pairs = prod(ratio(x, y) for x, y in combinations(points, 2))
        return form_factor.polynomial(*points) * pairs

    other = [5, 1, 13, 4, 17, 8][:count]
    first = solved(xs) / pfaffian(entry, list(range(count)))
    weight = prod(xs)
    xs[:] = other
    second = solved(xs) / pfaffian(entry, list(range(count)))
    assert any(first * prod(xs) ** k == second * weight**k for k in range(-count, count))
    with mpmath.workdps(30):
        pair = twist.form_factor(1, 1)
        expected = pfaffian(lambda i, j: pair(i * i / 8, j * j / 8), list(range(count)))
        assert close(
            twist.form_factor(*[1] * count)(*(i * i / 8 for i in range(count))), expected, 22
        )


def exact_cosine(op, n):
    return symff.Exact(read_exact(operator_of(op).ansatz.field, 2 * sympy.cos(sympy.pi / n)))


@pytest.mark.parametrize(
    ("name", "n", "composite", "share"),
    [
        ("ising", 5, None, 1e-9),
        ("A2", 2, None, 0.01),
        ("lee-yang", 3, "phi_1_2", 0.002),
        ("D4", 2, None, 0.01),
        ("E7", 2, "t", 0.06),
        ("E8", 2, "epsilon", 0.06),
    ],
)
def test_the_sum_rule_approaches_the_weight(name, n, composite, share):
    series = symff.delta_sum_rule(model(name).twist_field(n, composite), up_to=3.5)
    assert abs(series.total / float(series.exact) - 1) < share


def test_particles_on_different_copies_commute_and_go_round_the_branch_point():
    form_factor = model("lee-yang").twist_field(3).form_factor(1, 1, 1)
    value = form_factor.on_copies(1, 3, 1)(0.2, -0.4, 1)
    assert close(form_factor.on_copies(3, 1, 1)(-0.4, 0.2, 1), value, 14)
    assert close(form_factor.on_copies(2, 1, 2)(0.2, -0.4, 1), value, 14)
    assert close(form_factor.on_copies(1, 3, 1).numpy(0.2, -0.4, 1), value, 11)
    expression = form_factor.on_copies(1, 3, 1).as_expr()
    assert close(
        complex(expression.subs({"theta_1": 0.2, "theta_2": -0.4, "theta_3": 1}).n()), value, 11
    )
    assert "(θ2 + 4π i, θ1, θ3)" in form_factor.on_copies(1, 3, 1).text()


def test_a_correlator_sums_over_the_copies():
    twist, r = model("A2").twist_field(3), 1.5
    theta = np.linspace(-6, 6, 61)
    first, second = (axis.ravel() for axis in np.meshgrid(theta, theta))
    mass = np.sqrt(3 + 2 * (np.cosh(first) + np.cosh(second) + np.cosh(first - second)))
    form_factor = twist.form_factor(1, 1, 1)
    squares = sum(
        np.abs(form_factor.on_copies(*copies, 1).numpy(first, second, 0)) ** 2
        for copies in product((1, 2, 3), repeat=2)
    )
    expected = 3 * (squares * 2 * k0(mass * r)).sum() * 0.2**2 / (6 * (2 * np.pi) ** 3)
    assert symff.correlator(twist, r, 3).terms[1, 1, 1].value == pytest.approx(expected, rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("n", range(2, 7))
def test_e8(n):
    series = symff.delta_sum_rule(model("E8").twist_field(n), up_to=3.1)
    assert series.total == pytest.approx(float(series.exact), rel=0.03)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: model("E7").twist_field(1), "other than 1"),
        (lambda: model("E7").twist_field(2, "sigma"), "needs a neutral scalar"),
        (lambda: model("A2").twist_field(2, "epsilon"), "no particle is neutral"),
        (lambda: operator("A1", "twist_2").form_factor(1, 1).on_copies(1, 3), "numbered 1 to 2"),
        (lambda: operator("A1").form_factor(1, 1).on_copies(1, 1), "no twist field"),
        (lambda: symff.mass_shift(operator("A1", "twist_2"), 1), "is a twist field"),
        (
            lambda: symff.correlator(operator("A1", "twist_2"), 1, other=operator("A1", "twist_3")),
            "different numbers",
        ),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(symff.SymffError, match=message):
        ask()
