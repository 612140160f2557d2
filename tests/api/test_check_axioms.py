"""A user's own formulas, right and wrong."""

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import model, operator

import symff
from symff import strategies


def values_of(op, spoil=lambda particles, rapidities: 1):
    def function(particles, rapidities):
        return op.form_factor(*particles)(*rapidities) * spoil(particles, rapidities)

    return function


@pytest.mark.slow
@pytest.mark.parametrize("name", ["E6", "E7", "E8", "A2", "A3", "D4", "D5", "M(2,7)"])
def test_every_operator_of_the_catalogue_passes(name):
    for op in map(model(name).operator, model(name).operators):
        report = symff.check_axioms(op.model, values_of(op), up_to=3.3)
        assert report.ok and report.checked > 5, (op, report)


def test_one_part_in_ten_thousand_is_caught_and_called_a_normalisation():
    spoiled = values_of(operator("E7"), lambda state, _: 1 + 1e-4 * (sorted(state) == ["1", "3"]))
    report = symff.check_axioms(model("E7"), spoiled, up_to=3)
    assert not report.ok and "a constant: a normalisation" in report.text()
    assert {tuple(sorted(f.particles)) for f in report.failures} == {("1", "3")}
    assert all(f.is_constant and abs(f.ratio - 1.0001) < 1e-7 for f in report.failures)


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda t: 1 + mpmath.sinh(t[0] - t[1]) / 10**4, "exchange"),
        (lambda t: 1 + mpmath.cosh((t[0] - t[1]) / 3) / 10**4, "cyclicity"),
        (lambda t: 1 + mpmath.exp(t[0] + t[1]) / 10**4, "Lorentz"),
        (lambda t: -1, "bound state"),
    ],
)
def test_each_axiom_can_fail(spoil, kind):
    spoiled = values_of(operator("lee-yang"), lambda s, t: spoil(t) if len(s) == 2 else 1)
    report = symff.check_axioms(model("lee-yang"), spoiled, up_to=3)
    assert any(kind in failure.kind for failure in report.failures)


def test_expressions_are_taken_for_the_states_that_one_has():
    mu = operator("E7", "mu")
    formulas = {state: mu.form_factor(*state).as_expr() for state in [(), (2,), (1, 1)]}
    assert "γ = 1/2 for 1" in symff.check_axioms(model("E7"), formulas).text()
    assert symff.check_axioms(model("E7"), formulas).ok
    report = symff.check_axioms(model("E7"), formulas | {(): sympy.Integer(-1)})
    assert {f.kind for f in report.failures} == {"kinematic"} and "a sign" in report.text()
    with pytest.raises(symff.InputError, match="nothing was checked"):
        symff.check_axioms(model("E7"), lambda particles, rapidities: None)


@settings(max_examples=15)
@given(data=st.data())
def test_points_on_poles_are_poles(data):
    op = data.draw(strategies.models(3).filter(lambda m: m.name != "A1")).operator("Theta")
    form_factor = op.form_factor(*data.draw(strategies.states(op, 4.1, min_size=3)))
    point = data.draw(strategies.points_on_poles(form_factor))
    with pytest.raises(symff.PoleError):
        form_factor(*point.rapidities)
