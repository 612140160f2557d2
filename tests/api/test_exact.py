"""Exact numbers."""

from fractions import Fraction

import mpmath
import pytest
import sympy
from support import close, model, operator

import symff
from symff.domains.cyclotomic import cyclotomic_field
from symff.special.constants import Constant
from symff.special.products import SineProduct


def test_exact_numbers_mix_with_other_numbers():
    root3, f2 = model("E6").masses["H"] - 1, operator("E7").form_factor(2).constant
    assert root3**2 == 3 == root3 * root3 and root3 == sympy.sqrt(3) and hash(root3**2) == hash(3)
    assert 1 / root3 == root3 * Fraction(1, 3) and 1 < root3 < 2 and abs(1 - root3) == root3 - 1
    assert root3 * model("E7").masses["3"] == 2 * sympy.sqrt(3) * sympy.cos(sympy.pi / 9)
    assert root3**2 == 3.0 and root3 != 3**0.5 and round(root3, 3) == 1.732
    assert f2 + f2 == 2 * f2 != f2
    assert float(f2 + 1) == pytest.approx(1.9604936853) == f2 + 1.0
    assert f"{f2:.10f}" == "0.9604936853"
    with mpmath.workdps(40):
        assert close(root3 * mpmath.mpf(1), mpmath.sqrt(3), 39)


def test_equal_algebraic_numbers_are_equal_in_any_form():
    mass, x = model("E8").masses["2"], sympy.Symbol("x")
    forms = [
        sympy.GoldenRatio,
        sympy.CRootOf(x**2 - x - 1, 1),
        sympy.cbrt(2 + sympy.sqrt(5)),
        sympy.sqrt(sympy.GoldenRatio + 1),
        sympy.GoldenRatio + sympy.cos(sympy.pi / 7) ** 2 + sympy.sin(sympy.pi / 7) ** 2 - 1,
    ]
    for form in forms:
        assert mass == form and mass <= form and not mass < form
        assert mass != form + sympy.Rational(1, 10**3000) and mass < form + sympy.Rational(
            1, 10**50
        )
    assert mass != sympy.CRootOf(x**2 - x - 1, 0) and mass != x and mass != sympy.nan
    assert mass * operator("E7").tower(2).H == 2 * sympy.pi * forms[2]
    assert mass**2 - mass == mpmath.mpf(1) == 1 + 0j == mass**2 - mass


@pytest.mark.parametrize(("m", "k"), [(2, 1), (2, 7), (3, 4), (5, 2), (6, 1), (15, 1)])
def test_the_multiplication_formula_of_k_decides_equality(m, k):
    field, points = cyclotomic_field(120), [k + j * 60 // m for j in range(m)]
    left, right = (
        symff.Exact(product.leading())
        for product in (
            SineProduct.of(field, [(point, j) for j, point in enumerate(points)], [(m * k, 1)]),
            SineProduct.of(field, k_powers=[(point, m) for point in points]),
        )
    )
    assert repr(left) != repr(right) and left == right == left.as_expr()
    assert (
        hash(left) == hash(right)
        and left - right == 0
        and hash(left / right / 3) == hash(Fraction(1, 3))
    )
    assert left != right * symff.Exact(Constant(field.one, k_powers=((1, 2),)))


def test_an_equality_that_cannot_be_proved_is_not_denied():
    one = model("E7").masses["1"]
    with pytest.raises(symff.SymffError, match="cannot prove"):
        assert one == sympy.cos(1) ** 2 + sympy.sin(1) ** 2


def test_integers_past_pythons_limit_on_digits(tmp_path):
    huge = 10**4400
    form_factor = model("E7").operator_space().operator(1, huge).form_factor(1, 1, 2)
    form_factor.save(tmp_path / "huge.json")
    assert symff.load_form_factor(tmp_path / "huge.json").constant == form_factor.constant
    assert all(
        "0" * 4390 in text
        for text in (form_factor.text(), form_factor.latex(), form_factor.mathematica())
    )
    for call in (
        form_factor.operator.form_factor,
        form_factor.operator.tower,
        symff.model,
        lambda n: form_factor(n, 0, 1),
        lambda n: symff.c_theorem(model("E7"), n),
        lambda n: model("E7").operator_space(growth=n),
        lambda n: model("E7").operator_space().operator(1, n**3),
        lambda n: symff.define_model([n], {}),
        lambda n: symff.g(n, 1),
        lambda n: symff.correlator(form_factor.operator, 1, 2),
    ):
        with pytest.raises(symff.SymffError):
            call(huge)
