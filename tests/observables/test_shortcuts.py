"""What makes a sum faster must not change it."""

import numpy as np
import pytest
from support import model, operator, with_one_wrong_coefficient

import symff
from symff.api.box import corrections_of, levels_of
from symff.api.operator import operator_of
from symff.evaluation.double import DoubleFormFactor
from symff.observables import quadrature, wrapping
from symff.operators import counting
from symff.solvers import light


def assert_agree(first, second):
    for state, term in first.terms.items():
        other = second.terms[state]
        assert np.all(abs(term.value - other.value) <= term.error + other.error), state


@pytest.mark.parametrize(
    "case",
    [
        ("E7", "Theta", "t"),
        ("E6", "mu", None),
        ("E7", "T", "T"),
        ("E7", "twist_3", None),
        ("E6", "twist_2", "Theta"),
        ("E7", "twist_2.5", None),
    ],
)
def test_an_order_stands_for_its_reverse_only_where_that_is_true(case, monkeypatch):
    name, first, second = case

    def correlator():
        other = second and operator(name, second)
        return symff.correlator(operator(name, first), [0.3, 2], 3.6, other=other)

    halved = correlator()
    monkeypatch.setattr(DoubleFormFactor, "parity", lambda self: None)
    assert_agree(halved, correlator())


def test_parity_is_decided_on_every_coefficient():
    form_factor = DoubleFormFactor(operator_of(operator("E7")), (0, 0, 1, 1))
    assert form_factor.parity() == 1
    form_factor.polynomial = with_one_wrong_coefficient(form_factor.polynomial, 1)
    assert form_factor.parity() is None


def test_the_parts_of_a_channel_add_up(monkeypatch):
    whole = symff.c_theorem(model("E6"), 4)
    monkeypatch.setattr(quadrature, "TASK_WORK", 1)
    assert_agree(whole, symff.c_theorem(model("E6"), 4))


@pytest.mark.filterwarnings("ignore:S is incomplete")
def test_a_spectrum_that_is_interpolated_keeps_its_accuracy_at_the_edge():
    omega = [4.00001, 4.001, 4.3, 6, 25]
    direct = symff.structure_factor(operator("lee-yang"), omega, 4)
    many = [*omega, *np.linspace(4.1, 20, 100)]
    interpolated = symff.structure_factor(operator("lee-yang"), many, 4)
    found, expected = (series.terms[1, 1, 1, 1] for series in (interpolated, direct))
    assert np.all(abs(found.value[:5] - expected.value) <= found.error[:5] + expected.error)
    assert np.all(found.value[:5] != expected.value) and np.all(
        found.error < 1e-4 * abs(found.value)
    )


@pytest.mark.slow
def test_the_channels_up_to_seven_masses_supply_most_of_what_six_leave_out():
    six, seven = (symff.c_theorem(model("E7"), up_to) for up_to in (6, 7))
    assert 0 < seven.exact - seven.total < (six.exact - six.total) / 5


@pytest.mark.filterwarnings("ignore::symff.SymffWarning")
def test_boxes_that_are_solved_together_have_their_own_levels():
    lengths = (17, 24, 31)
    together = levels_of([symff.finite_volume(model("E8"), L) for L in lengths], 3.3, 0, None)
    shifts = corrections_of([state for levels in together for state in levels])
    alone = [s for L in lengths for s in symff.finite_volume(model("E8"), L).levels(3.3)]
    assert [str(state) for levels in together for state in levels] == list(map(str, alone))
    for shift, state in zip(shifts, alone, strict=True):
        assert (shift.correction, shift.error) == pytest.approx((state.correction, state.error))


def test_contours_that_are_skipped_do_not_matter(monkeypatch):
    def corrections():
        return [state.correction for state in symff.finite_volume(model("E7"), 22).levels(2.7)]

    pruned = corrections()
    monkeypatch.setattr(wrapping, "NEGLIGIBLE", 0)
    assert pruned == pytest.approx(corrections(), rel=1e-9, abs=1e-18)
    monkeypatch.setattr(wrapping, "NEGLIGIBLE", 10)
    assert pruned != pytest.approx(corrections(), rel=1e-9, abs=1e-18)


def test_a_large_space_is_the_same_with_every_pair_tested(monkeypatch):
    def roots():
        space = symff.model("M(2,21)").operator_space()
        return space.dimension, [op.form_factor(3).constant for op in space.scaling_operators()]

    quick = roots()
    monkeypatch.setattr(counting, "MOST_TESTED_PARTICLES", 24)
    monkeypatch.setattr(light, "IDLE_PAIRS", 1000)
    assert quick == roots() and quick[0] == 10
