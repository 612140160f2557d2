"""The triangular solver, interpolation and the derivation by hand check each other."""

from dataclasses import replace

import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from residues import DIGITS, bound_state_residues_hold, kinematic_residue_holds
from support import allowed_states, close, fresh_operator, model, operator, solver_of

import symff
from symff.api.arguments import species_of
from symff.api.operator import operator_of
from symff.axioms.ansatz import ansatz_of
from symff.axioms.sector import Sector
from symff.domains.primes import split_primes
from symff.evaluation.precise import form_factor_value
from symff.evaluation.precision import to_mpmath
from symff.io.rapidities import read_rapidity
from symff.solvers.solver import Solver
from symff.solvers.verification import satisfies
from symff.symmetric.laurent import SymmetricLaurent

CASES = [
    ("E7", "Theta"),
    ("E7", "mu"),
    ("E7", "sigma_prime"),
    ("E8", "Theta"),
    ("E8", "epsilon"),
    ("E6", "Theta"),
    ("D5", "Theta"),
    ("A3", "Theta"),
    ("M(2,7)", "Theta"),
    ("bullough-dodd", "V"),
    ("sinh-gordon", "V"),
]
every_case = pytest.mark.parametrize("case", CASES, ids=" ".join)


@every_case
@settings(max_examples=8)
@given(data=st.data())
def test_polynomial_and_interpolation_agree(case, data):
    op = operator(*case)
    solver = solver_of(op)
    state = data.draw(st.sampled_from(allowed_states(op, 5.7, 2, 5)).flatmap(st.permutations))
    particles = species_of(solver.smatrix, state)
    assume(solver.routes.constituents(tuple(sorted(particles))))
    # Few distinct values, so that rapidities often coincide.
    theta = [
        read_rapidity(data.draw(st.sampled_from(["0", "0.4", "-1.1+0.2i", "2.3", "-7", "0.9"])))
        for _ in state
    ]
    with mpmath.workdps(30):
        first, second = (
            to_mpmath(form_factor_value(operator_of(op), particles, theta, 103, route))
            for route in ("polynomial", "interpolation")
        )
        assert close(second, first, 29)
        if len(long_state := solver.routes.split_state(tuple(sorted(particles)))) <= 8:
            assume(solver.prepare_interpolation(long_state))
            split = form_factor_value(operator_of(op), particles, theta, 103, "splitting")
            assert close(to_mpmath(split), first, 29)


@every_case
@settings(max_examples=4)
@given(data=st.data())
def test_the_solution_satisfies_every_equation_written_by_hand(case, data):
    op = operator(*case)
    steps = op.form_factor(*data.draw(st.sampled_from(allowed_states(op, 4.6)))).steps()
    terms, field = steps._formula.form.polynomial.terms, op.model._smatrix.field
    values = {k: terms.get(m, field.zero) for k, m in enumerate(steps._derivation.monomials)}
    values[-1] = steps._scale
    for relation in steps._derivation.relations:
        for equation in steps._derivation.equations(relation):
            assert sum((weight * values[k] for k, weight in equation.items()), field.zero) == 0


def test_the_steps_of_p4():
    steps = operator("E7").form_factor(1, 1, 1, 1).steps()
    assert len(steps.unknowns) == 5 == len(steps.ansatz.args)
    assert [(e.kind, len(e)) for e in steps.equations] == [
        ("kinematic", 4),
        ("bound state", 5),
        ("bound state", 5),
    ]
    xs = sympy.symbols("x1:5")
    product = sympy.prod(a + b for k, a in enumerate(xs) for b in xs[:k])
    assert sympy.expand(steps.kernel[0](*xs) + product) == 0
    solution = {c: value.as_expr() for c, value in steps.solution.items()}
    for equation in steps.equations[0].as_exprs():
        assert abs((equation.lhs - equation.rhs).subs(solution).evalf(30)) < 1e-25
    assert len(operator("E7").form_factor(*[1] * 6).steps().kernel) == 4
    assert "higher pole" in {e.kind for e in operator("E7").form_factor(2, 4).steps().equations}
    with pytest.raises(symff.LimitError, match="2,430 unknowns"):
        operator("E7").form_factor(*[1] * 8).steps()


@pytest.mark.parametrize(
    ("name", "particle"),
    [
        ("E6", "H"),
        ("E7", 6),
        pytest.param("E7", 7, marks=pytest.mark.slow),
        ("E8", 5),
        ("E8", 6),
        pytest.param("E8", 7, marks=pytest.mark.slow),
        pytest.param("E8", 8, marks=pytest.mark.slow),
    ],
)
@pytest.mark.slow
def test_heavy_pairs_get_their_mass_though_it_is_not_imposed(name, particle):
    solver = solver_of(operator(name))
    assert solver.plan(species_of(solver.smatrix, [particle] * 2)).left_open
    mass = symff.model(name).masses[str(particle)]
    assert symff.mass_shift(operator(name), particle).exact / mass**2 == 4 * sympy.pi


@pytest.mark.slow
def test_a_long_state_needs_no_polynomial():
    op, state = fresh_operator("E8", "epsilon"), ("1",) * 8
    theta = [mpmath.mpf(k * k) / 23 for k in range(8)]
    with mpmath.workdps(DIGITS):
        assert kinematic_residue_holds(op, state, theta)
        assert bound_state_residues_hold(op, state, theta)
    assert max(map(len, solver_of(op).known)) < 6


def test_a_long_state_at_coinciding_rapidities():
    form_factor = operator("E6").form_factor(*["l", "lb"] * 4)
    theta = ["0", "0", "0.3", "0.3", "1", "1", "-2", "-2"]
    with mpmath.workdps(30):
        nearby = [f"{t}+{k}e-27" for k, t in enumerate(theta)]
        assert close(form_factor(*theta), form_factor(*nearby), 24)
    assert form_factor.numpy(*range(8)) == pytest.approx(complex(form_factor(*range(8))), rel=1e-12)


def test_verification_rejects_a_polynomial_that_is_wrong_in_one_place():
    solver, state = solver_of(operator("E7")), (0,) * 6
    true, plan = solver.polynomial(state), solver.plan(state)
    solver.solve(plan.needs)
    prime = next(split_primes(true.field.order, "test"))

    def passes(coefficients):
        candidate = SymmetricLaurent.from_coefficients(
            true.field, true.counts, true.rows, coefficients
        )
        return satisfies(
            solver.routes,
            solver.known,
            state,
            candidate,
            plan.relations,
            prime,
            against_interpolation=False,
        )

    assert passes(true.coefficients)
    for row in (0, 40, len(true) - 1):
        assert not passes([c + (k == row) for k, c in enumerate(true.coefficients)])


def test_sizes_are_refused_before_any_work():
    assert [operator("E7").form_factor(*[1] * n).unknowns for n in (4, 6, 8, 10)] == [
        5,
        94,
        2430,
        70922,
    ]
    with pytest.raises(symff.LimitError, match="2,247,151 unknowns"):
        operator("E7").tower(12)
    with pytest.raises(symff.LimitError, match="unknowns"):
        operator("E7").form_factor(*[1] * 16)(*range(16))
    with pytest.raises(symff.LimitError, match="15 elementary particles"):
        operator("E8").form_factor(8, 8, 8)(0, 1, 2)
    with pytest.raises(symff.LimitError, match="is built on other states"):
        operator("E6", "epsilon_prime").form_factor(*"l" * 12).text()
    with pytest.raises(symff.LimitError, match="1,000,000 particles"):
        operator("E7").tower(10**6)
    assert "70,922 unknowns" in repr(operator("E7").form_factor(*[1] * 10))
    for count in (3, 0, 2.5):
        with pytest.raises(symff.InputError):
            operator("E6").tower(count)


def test_an_inconsistent_system_is_reported_with_its_state():
    data = solver_of(operator("A2")).system
    too_slow = replace(data, ansatz=ansatz_of(data.smatrix, Sector.local(data.smatrix)))
    with pytest.raises(symff.InconsistentError, match=r"\(1 1 1\)"):
        Solver(too_slow).polynomial((0, 0, 0))
    data = solver_of(operator("E7")).system
    wrong_seed = replace(data, seeds={**data.seeds, (3,): data.seeds[(1,)]})
    with pytest.raises(symff.InconsistentError, match=r"\(1 1 4\)"):
        Solver(wrong_seed).polynomial((0, 0, 3))


def test_an_underdetermined_system_is_reported_with_its_dimension():
    space = model("sinh-gordon").operator_space(charge=1)
    with pytest.raises(symff.UnderdeterminedError, match=r"1 free parameter.*\(1 1 1\)") as caught:
        space.operator(1).form_factor(1, 1, 1)(0, 1, 2)
    assert caught.value.dimension == 1
