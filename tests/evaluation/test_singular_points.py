"""Poles and zeros that rounding would hide, and values far from the real axis."""

import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import close, fresh_operator, model, operator

import symff
from symff.api.operator import operator_of
from symff.cli.main import main
from symff.evaluation.precise import form_factor_value
from symff.evaluation.precision import to_mpmath
from symff.io.rapidities import read_rapidity


@pytest.mark.parametrize("far", [1, 150, 99_999, "-700+0.5i", "1e-400"])
@pytest.mark.parametrize(("case", "state"), [(("E7", "Theta"), "112"), (("E8", "epsilon"), "111")])
def test_a_pole_is_a_pole_however_small_its_residue(case, state, far):
    with pytest.raises(symff.PoleError, match="is infinite here"):
        operator(*case).form_factor(*state)("i*pi", 0, far)


def test_the_same_for_rounded_input_and_for_a_long_state():
    with pytest.raises(symff.PoleError, match="is infinite here"):
        operator("E7").form_factor(1, 1, 2).numpy(1j * np.pi, 0, 150)
    with pytest.raises(symff.PoleError, match="is infinite here"):
        fresh_operator("E7").form_factor(*[1] * 8)("i*pi", *range(6), 300)


def test_a_tiny_dependence_on_the_direction_is_seen():
    with pytest.raises(symff.PoleError, match="no unique limit"):
        operator("E7").form_factor(1, 1, 1, 1)("400+i*pi", "i*pi", 0, 400)


def test_a_tiny_value_is_not_taken_for_zero():
    form_factor = operator("E7").form_factor(1, 1, 1, 1)
    near, far = (form_factor(0, "2i*pi/3", "4i*pi/3", gap) for gap in (100, 20_000))
    assert close(far, near * mpmath.exp(-1.5 * 19_900), 13)
    assert close(far, mpmath.mpf("3.773e-13028") * 1j, 3)


def test_a_zero_of_the_polynomial_is_shown_to_be_one():
    # The total momentum of three like particles vanishes here.
    assert operator("M(2,7)").form_factor(1, 1, 1)("1/7", "1/7+2i*pi/3", "1/7+4i*pi/3") == 0
    theta = symff.define_model([1], {(1, 1): "-1"}, dimension="1/2").operator("Theta")
    assert theta.form_factor(*[1] * 8)(*range(8)) == 0


def test_a_removable_pole_reached_through_constituents():
    op, theta = operator_of(operator("E8", "epsilon")), [read_rapidity("i*pi"), read_rapidity(0)]
    first, second = (
        to_mpmath(form_factor_value(op, (4, 4), theta, 53, route))
        for route in ("polynomial", "interpolation")
    )
    assert close(second, first, 15)


def test_the_cache_does_not_decide_whether_there_is_an_answer(empty_cache):
    theta = [*range(7), 1500]
    cold = fresh_operator("E7").form_factor(*[1] * 8)(*theta)
    assert cold == fresh_operator("E7").form_factor(*[1] * 8)(*theta)
    near = operator("E7").form_factor(*[1] * 8)(*range(7), 100)
    assert close(cold, near * mpmath.exp(-700), 13)
    with pytest.raises(symff.LimitError, match="differ by more than 1,000"):
        operator("E7").form_factor(*[1] * 12)(*range(11), 1500)


@pytest.mark.parametrize(
    ("case", "state"),
    [
        (("E8", "Theta"), "33"),
        (("E8", "epsilon"), "44"),
        (("E7", "mu"), "121"),
        (("E6", "Theta"), "LH"),
    ],
)
@given(st.floats(-5, 5), st.floats(-1, 1), st.sampled_from([10, 100, 1000, 90_000]))
def test_numpy_is_accurate_on_every_sheet(case, state, real, height, scale):
    form_factor = operator(*case).form_factor(*state)
    theta = [complex(real, height * scale), 0.1 + 0.3j, -0.77][: len(state)]
    expected = complex(form_factor(*theta))
    if abs(expected) < 1e300:
        assert abs(form_factor.numpy(*theta) - expected) <= 1e-12 * abs(expected) + 1e-320


def test_numpy_at_the_ends_of_the_range_of_doubles():
    for case, state, theta in [
        (("E8", "Theta"), "33", (1.4 + 572.8j, 0)),
        (("E8", "epsilon"), "44", (0.4 + 100j, 0)),
        (("E7", "Theta"), "1111", (0, 1e-100, 2e-100, 1)),
        (("A2", "Theta"), "111", (0, 700, 1400)),
    ]:
        form_factor = operator(*case).form_factor(*state)
        assert close(form_factor.numpy(*theta), form_factor(*theta), 12)


def test_threads_get_every_digit():
    form_factor, exact = operator("E7").form_factor(1, 1), operator("E7").form_factor(2).constant

    def work(k):
        return form_factor(k / 7, 0.0), form_factor(f"tan({k}/9)", 0), float(exact), hash(exact)

    interval = sys.getswitchinterval()
    with mpmath.workdps(50), ThreadPoolExecutor(4) as pool:
        expected = [work(k) for k in range(1, 100)]
        sys.setswitchinterval(1e-5)
        try:
            assert list(pool.map(work, range(1, 100))) == expected
        finally:
            sys.setswitchinterval(interval)


def test_the_precision_of_mpmath_is_never_set(monkeypatch):
    def refuse(*_):
        raise AssertionError("the precision was set")

    for name in ("prec", "dps"):
        getter = getattr(type(mpmath.mp), name).fget
        monkeypatch.setattr(type(mpmath.mp), name, property(getter, refuse), raising=False)
    form_factor = fresh_operator("E7").form_factor(1, 1)
    assert form_factor(0.5, "sqrt(2)+tan(1)*i") and form_factor.numpy(1j * np.pi, 0)
    assert "≈" in form_factor.operator.form_factor(2).text()
    assert float(form_factor.constant) and model("E7").mass(1)
    assert main(["eval", "E7", "Theta", "2", "--digits", "40"]) == 0


@pytest.mark.parametrize("text", ["2/3i*pi", "1/2j", "pi/3i", "1/-2.5i"])
def test_a_unit_joined_to_a_divisor_is_refused(text):
    with pytest.raises(symff.InputError, match=r"ambiguous.*\(…/.*\)\*[ij] or …/\(.*\*[ij]\)"):
        operator("E7").form_factor(1, 1)(text, 0)
