"""What makes a sum faster must not change it."""

import numpy as np
import pytest
from support import model, operator, with_one_wrong_coefficient

import symff
from symff.api.operator import operator_of
from symff.evaluation.double import DoubleFormFactor
from symff.observables import quadrature, structure


def assert_agree(first, second):
    for state, term in first.terms.items():
        other = second.terms[state]
        assert np.all(abs(term.value - other.value) <= term.error + other.error), state


@pytest.mark.parametrize("case", [("E7", "Theta", "t"), ("E6", "mu", None), ("E7", "T", "T")])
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
def test_a_spectrum_that_is_interpolated_keeps_its_accuracy_at_the_edge(monkeypatch):
    omega = [4.00001, 4.001, 4.3, 6, 25]
    direct = symff.structure_factor(operator("lee-yang"), omega, 4)
    monkeypatch.setattr(structure, "MANY_FREQUENCIES", 2)
    interpolated = symff.structure_factor(operator("lee-yang"), omega, 4)
    assert_agree(direct, interpolated)
    found, expected = (series.terms[1, 1, 1, 1] for series in (interpolated, direct))
    assert np.all(found.value != expected.value) and np.all(found.error < 1e-4 * abs(found.value))


@pytest.mark.slow
def test_the_channels_up_to_seven_masses_supply_most_of_what_six_leave_out():
    six, seven = (symff.c_theorem(model("E7"), up_to) for up_to in (6, 7))
    assert 0 < seven.exact - seven.total < (six.exact - six.total) / 5
