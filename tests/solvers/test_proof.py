"""`F.verify()`, and every other check, on true and on corrupted input."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import prod

import pytest
from support import (
    allowed_states,
    fresh_operator,
    model,
    operator,
    solver_of,
    with_one_wrong_coefficient,
)

import symff
from symff.api.arguments import species_of
from symff.axioms.ansatz import ansatz_of
from symff.axioms.conservation import NO_MOMENTUM
from symff.domains.primes import split_primes
from symff.solvers import lifting
from symff.solvers import solver as solver_module
from symff.solvers.solver import Solver
from symff.solvers.verification import interpolation_is_consistent, interpolation_tests, satisfies
from symff.symmetric.laurent import SymmetricLaurent

NAMED = [(name, op) for name in ("E6", "E7") for op in symff.model(name).operators]


@pytest.mark.slow
@pytest.mark.parametrize("case", NAMED, ids=" ".join)
def test_every_state_to_five_masses_is_proved(case):
    op = operator(*case)
    states = allowed_states(op, 5.0001, 0, 5)
    assert len(states) > 10
    assert [state for state in states if not op.form_factor(*state).verify().proved] == []


def test_the_report_lists_each_equation_and_those_that_fix_the_state():
    report = operator("E7").form_factor(2, 1, 1).verify()
    own = [e for e in report.equations if e.state == ("1", "1", "2") and e.target is not None]
    poles = 1 + len(model("E7").bound_states(1, 1)) + 2 * len(model("E7").bound_states(1, 2))
    assert report.proved and len(own) == poles and not report.left_open
    assert [(e.kind, e.target) for e in own if e.fixes] == [
        ("kinematic", ("2",)),
        ("bound state", ("1", "1")),
    ]
    assert json.loads(report.json())["proved"] and "Proved" in report.text()
    assert operator("E7").form_factor(1, 2).verify().proved


def test_a_heavy_pair_is_proved_as_the_residue_of_a_longer_state():
    report = operator("E7").form_factor(6, 6).verify()
    [source] = [e for e in report.equations if e.fixes and e.target == ("6", "6")]
    assert report.proved and len(source.state) == 3 and source.kind == "bound state"


def test_a_heavy_pair_without_such_a_state_is_not_called_proved(monkeypatch):
    monkeypatch.setattr("symff.solvers.proof.MAX_SOURCE_UNKNOWNS", 0)
    report = operator("E7").form_factor(6, 6).verify()
    assert not report.proved and all(equation.holds for equation in report.equations)
    assert report.left_open == {("6", "6"): 1} and "1 parameter(s) of (6 6)" in report.text()


def test_a_state_past_the_limit_is_refused():
    with pytest.raises(symff.LimitError, match="70,922 unknowns"):
        operator("E7").form_factor(*[1] * 10).verify()


@pytest.mark.parametrize(
    ("case", "state", "spoiled", "kind"),
    [
        (("E7", "Theta"), "111111", "111111", "kinematic"),
        (("E7", "Theta"), "111111", "1111", "bound state"),
        (("E7", "Theta"), "1111", "114", "bound state"),
        (("E7", "Theta"), "112", "11", "normalisation"),
        (("E7", "mu"), "1122", "1122", "kinematic"),
        (("E7", "mu"), "124"[1:] + "2", "224", "higher pole"),
        (("E8", "epsilon"), "34", "34", "higher pole"),
        (("sinh-gordon", "V"), "1111", "111", "clustering"),
    ],
)
@pytest.mark.parametrize("row", [0, -1])
def test_one_wrong_coefficient_spoils_the_proof(case, state, spoiled, kind, row):
    op = fresh_operator(*case)
    assert op.form_factor(*state).verify().proved
    solver = solver_of(op)
    key = species_of(solver.smatrix, spoiled)
    solver.known[key] = with_one_wrong_coefficient(solver.polynomial(key), row)
    report = op.form_factor(*state).verify()
    assert not report.proved and "FAILS" in report.text()
    assert kind in {equation.kind for equation in report.equations if not equation.holds}


def test_an_error_that_the_first_primes_and_embeddings_cannot_see_is_found():
    op, state = fresh_operator("E7"), (0,) * 4
    solver = solver_of(op)
    true = solver.polynomial(state)
    blind = prod(islice(split_primes(true.field.order, "proof"), 12))
    wrong = [c + blind * (k == 0) for k, c in enumerate(true.coefficients)]
    solver.known[state] = SymmetricLaurent.from_coefficients(
        true.field, true.counts, true.rows, wrong
    )
    assert not op.form_factor(1, 1, 1, 1).verify().proved


def test_a_polynomial_outside_the_ansatz_is_not_proved():
    op, state = fresh_operator("E7"), (0,) * 4
    solver = solver_of(op)
    numerator = solver.numerator(state)
    solver.known[state] = numerator
    assert not op.form_factor(1, 1, 1, 1).verify().proved
    solver.adopt(state, with_one_wrong_coefficient(numerator))  # P² no longer divides it
    assert not op.form_factor(1, 1, 1, 1).verify().proved


@pytest.mark.parametrize(
    ("name", "state"), [("epsilon", "123"), ("Theta", "134"), ("epsilon", "1112")]
)
def test_the_test_of_an_interpolation_fails_for_any_corrupted_input(name, state):
    solver = solver_of(fresh_operator("E8", name))
    routes, state = solver.routes, species_of(solver.smatrix, state)
    assert solver.prepare_interpolation(state)
    long_state = routes.constituents(state)
    tests, prime = interpolation_tests(routes, long_state), next(split_primes(120, "test"))
    assert interpolation_is_consistent(routes, solver.known, long_state, tests, prime)
    for leaf in routes.leaves(long_state):
        known = solver.known | {leaf: with_one_wrong_coefficient(solver.known[leaf])}
        assert not interpolation_is_consistent(routes, known, long_state, tests, prime), leaf


def test_a_state_that_was_only_needed_is_also_compared_with_interpolation(monkeypatch):
    compared, original = [], solver_module.satisfies

    def watched(*arguments, against_interpolation):
        compared.extend([arguments[2]] if against_interpolation else [])
        return original(*arguments, against_interpolation=against_interpolation)

    monkeypatch.setattr(solver_module, "satisfies", watched)
    with symff.settings(cache=False):
        fresh_operator("E7").tower(6)
    assert {(0,) * 4, (0,) * 6} <= set(compared)


def test_comparison_with_interpolation_fails_on_its_own():
    solver, state = solver_of(operator("E7")), (0,) * 4
    true, prime = solver.polynomial(state), next(split_primes(72, "test"))
    solver.solve(solver.plan(state).needs)
    verdicts = [
        satisfies(solver.routes, solver.known, state, q, [], prime, against_interpolation=True)
        for q in (true, with_one_wrong_coefficient(true))
    ]
    assert verdicts == [True, False]


def test_zero_is_not_accepted_where_the_ansatz_is_empty_but_a_residue_is_not():
    system = solver_of(operator("E7")).system
    slower = replace(system.ansatz.sector, growth=(Fraction(-1), Fraction(-1)))
    solver = Solver(replace(system, ansatz=ansatz_of(system.smatrix, slower), momentum=NO_MOMENTUM))
    assert solver.system.unknowns((0, 0, 1)) < system.ansatz.support((0, 0, 1)).size
    with pytest.raises(symff.InconsistentError):
        solver.polynomial((0, 0, 1))


@pytest.mark.parametrize("power", [1, -1])
def test_values_made_of_the_first_primes_are_right(power, monkeypatch):
    def from_the_top(order, seed, avoid, bits):
        return split_primes(order, "fixed", avoid, bits)

    monkeypatch.setattr(lifting, "split_primes", from_the_top)
    space, unlucky = model("E7").operator_space(), prod(islice(split_primes(72, "fixed"), 2))
    plain = space.operator(0, 1).form_factor(1, 1, 2)
    for value in (Fraction(unlucky) ** power, Fraction(2147482873 * 2147482801) ** power):
        found = space.operator(0, value).form_factor(1, 1, 2)
        assert (found.polynomial, found.constant) == (plain.polynomial, plain.constant * value)
