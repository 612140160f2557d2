"""The form-factor equations, tested numerically on the lowered form factors alone."""

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from residues import DIGITS, bound_state_residues_hold, kinematic_residue_holds, locality
from support import allowed_states, close, fresh_operator, operator, solver_of

from symff import strategies
from symff.symmetric.laurent import SymmetricLaurent

E7 = [("E7", name) for name in ("Theta", "epsilon", "sigma", "sigma_prime", "mu", "mu_prime")]
E8 = [("E8", name) for name in ("Theta", "sigma", "epsilon")]
USERS = [("sinh-gordon", "V"), ("bullough-dodd", "V")]
OTHERS = [(name, "Theta") for name in ("E6", "A2", "A4", "D4", "D5", "lee-yang", "M(2,7)")]
PHASES = [("A2", "mu"), ("A3", "sigma_2"), ("E6", "mu_prime"), ("D5", "mu_s")]
SPINS = [("A2", "psi"), ("A4", "psi_dagger"), ("E7", "Tbar")]
TWISTS = [("A1", "twist_3"), ("A2", "twist_2"), ("lee-yang", "twist_2_phi_1_2")]
CASES = E7 + E8 + USERS + OTHERS + PHASES + SPINS + TWISTS
every_operator = pytest.mark.parametrize("case", CASES, ids=" ".join)


def draw_point(data, op):
    state = data.draw(strategies.states(op, 5.1, min_size=2, max_size=4))
    theta = data.draw(strategies.rapidities(len(state), imaginary=1.3))
    return state, [mpmath.mpc(t) for t in theta]


@every_operator
@settings(max_examples=10)
@given(data=st.data())
def test_exchange_cyclicity_and_lorentz_invariance(case, data):
    op = operator(*case)
    state, theta = draw_point(data, op)
    with mpmath.workdps(30):
        value, k = op.form_factor(*state)(*theta), data.draw(st.integers(0, len(state) - 2))
        order = [*range(k), k + 1, k, *range(k + 2, len(state))]
        swapped = op.form_factor(*(state[i] for i in order))(*(theta[i] for i in order))
        assert close(
            op.model.s_matrix(state[k], state[k + 1], theta[k] - theta[k + 1]) * swapped, value, 26
        )
        turned = op.form_factor(*state)(theta[0] + 2j * mpmath.pi * op.replicas, *theta[1:])
        cycled = op.form_factor(*state[1:], state[0])(*theta[1:], theta[0])
        assert close(turned, locality(op, state[0]) * cycled, 26)
        boost = mpmath.mpc(1.5, 0.25)
        boosted = op.form_factor(*state)(*(t + boost for t in theta))
        assert close(
            boosted, mpmath.exp(boost * op.spin.numerator / op.spin.denominator) * value, 26
        )


@every_operator
@settings(max_examples=10)
@given(data=st.data())
def test_bound_state_residues(case, data):
    op = operator(*case)
    with mpmath.workdps(DIGITS):
        assert bound_state_residues_hold(op, *draw_point(data, op))


@every_operator
@settings(max_examples=6)
@given(data=st.data())
def test_kinematic_residues(case, data):
    op = operator(*case)
    rest = data.draw(st.sampled_from(allowed_states(op, 3.3, 0, 3)))
    a = data.draw(st.sampled_from([a for a, mass in op.model.masses.items() if mass < 1.5]))
    theta = [mpmath.mpf(data.draw(st.integers(0, 9)) + 10 * k) / 13 for k in range(len(rest) + 2)]
    with mpmath.workdps(DIGITS):
        assert kinematic_residue_holds(op, (op.model.antiparticle(a), a, *rest), theta)


@pytest.mark.parametrize(
    "case", [*E7, *E8, *USERS, ("E6", "Theta"), ("M(2,7)", "Theta")], ids=" ".join
)
@settings(max_examples=8)
@given(data=st.data())
def test_clustering(case, data):
    op = operator(*case)
    state, theta = draw_point(data, op)
    cut = data.draw(st.integers(1, len(state) - 1))
    far = op.form_factor(*state)(*(t + 150 for t in theta[:cut]), *theta[cut:])
    family = [op]
    if op.name.startswith(("mu", "sigma")) and case[0] == "E7":
        family = [
            operator("E7", stem + "_prime" * op.name.endswith("prime")) for stem in ("mu", "sigma")
        ]
    left = sum(o.form_factor(*state[:cut])(*theta[:cut]) for o in family)
    right = sum(o.form_factor(*state[cut:])(*theta[cut:]) for o in family)
    expected = left * right / family[0].form_factor()()
    odd = len(family) > 1 and any(
        sum(a in "136" for a in part) % 2 for part in (state[:cut], state[cut:])
    )
    if odd:  # order and disorder fields are not mutually local, which leaves a phase
        far, expected = abs(far), abs(expected)
    assert abs(far - expected) <= 1e-12 * (abs(expected) or 1)


@pytest.mark.slow
@pytest.mark.parametrize("case", [("E6", "Theta"), *E7, *E8], ids=" ".join)
def test_the_residues_of_every_pair(case):
    op, theta = operator(*case), [mpmath.mpf(0), mpmath.mpf(1) / 3]
    with mpmath.workdps(DIGITS):
        for state in allowed_states(op, 10, 2, 2):
            assert bound_state_residues_hold(op, state, theta), state
            assert kinematic_residue_holds(op, state, theta), state


@pytest.mark.parametrize("row", range(3))
def test_a_perturbed_coefficient_is_caught(row):
    op, state = fresh_operator("E7"), ("1", "1", "1", "1")
    theta, solver = [mpmath.mpf(k * k) / 7 for k in range(4)], solver_of(op)
    with mpmath.workdps(DIGITS):
        assert kinematic_residue_holds(op, state, theta) and bound_state_residues_hold(
            op, state, theta
        )
        true = solver.polynomial((0,) * 4)
        changed = [c + c / 10**9 if k == row else c for k, c in enumerate(true.coefficients)]
        solver.known[(0,) * 4] = SymmetricLaurent.from_coefficients(
            true.field, true.counts, true.rows, changed
        )
        assert not kinematic_residue_holds(op, state, theta)
        assert not bound_state_residues_hold(op, state, theta)
