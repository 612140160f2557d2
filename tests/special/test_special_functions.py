from fractions import Fraction

import mpmath
import paper
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import cosh, exp, inf, pi, sin, sinh
from support import close

import symff

ALPHAS = st.integers(1, 17).map(lambda k: mpmath.mpf(k) / 18) | st.floats(0.05, 0.95).map(
    mpmath.mpf
)


def integral(kernel, theta):
    def integrand(t):
        return kernel(t) * sin((1j * pi - theta) * t / (2 * pi)) ** 2 / t

    return exp(2 * mpmath.quad(integrand, [0, 2, 5, 10, 20, 40, inf]))


@settings(max_examples=8)
@given(ALPHAS, st.floats(-2, 2), st.floats(2, 4.2))
def test_the_papers_integrals(alpha, real, imaginary):
    theta = mpmath.mpc(real, imaginary)
    h = integral(lambda t: sinh((1 - alpha) * t) / sinh(t) ** 2, theta)
    g = integral(lambda t: cosh((alpha - 0.5) * t) / (cosh(t / 2) * sinh(t)), theta)
    assert close(symff.h(alpha, theta), h, 11)
    assert close(symff.g(alpha, theta), g, 11)


@given(ALPHAS, st.floats(0.01, 200), st.floats(-40, 40))
def test_functional_equations_on_every_sheet(alpha, real, imaginary):
    with mpmath.workdps(40):
        theta = mpmath.mpc(real, imaginary)
        assert close(symff.h(alpha, theta), -paper.s(alpha, theta) * symff.h(alpha, -theta), 35)
        assert close(symff.g(alpha, theta), -paper.f(alpha, theta) * symff.g(alpha, -theta), 35)
        assert close(symff.h(alpha, 1j * pi + theta), symff.h(alpha, 1j * pi - theta), 35)
        pole = (mpmath.cospi(alpha) - cosh(theta)) / (2 * mpmath.cospi(alpha / 2) ** 2)
        assert close(symff.h(alpha, theta) * symff.h(-alpha, theta), pole, 35)


def test_special_values_and_a_thousand_digits():
    assert symff.h("1/9", "i*pi") == symff.h(1, 0.3) == 1
    assert symff.g(0, 0) == 0
    with mpmath.workdps(1000):
        alpha, theta = Fraction(1, 9), mpmath.mpf(3) / 10
        left = symff.g(alpha, theta + 1j * pi) * symff.g(alpha, theta)
        assert close(left, -1j * symff.g(alpha, 0) * (sinh(theta) / sin(pi / 9) + 1j), 997)


def test_errors():
    with pytest.raises(symff.PoleError, match="order 1"):
        symff.h("1/3", "-5i*pi/3")
    with pytest.raises(symff.InputError, match="α"):
        symff.g(7, 0.1)
    with pytest.raises(symff.InputError, match="finite"):
        symff.g(0.5, float("nan"))
