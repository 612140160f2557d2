"""Diagonal form factors, and elements in a box."""

from fractions import Fraction
from itertools import pairwise, permutations, product

import mpmath
import numpy as np
import pytest
import sympy
from support import close, model, operator

import symff
from symff.api.model import definition_of
from symff.api.operator import operator_of
from symff.operators.diagonal import diagonal_of


def kernel(smatrix, a, b, x, y):
    """φ_ab = −Σ p sin πα/(cosh θ − cos πα), exactly, at e^θ = x/y."""
    field = smatrix.field
    powers = smatrix.amplitudes.exponents[a][b]
    return sum(
        (
            -p * field.two_sin(2 * k) / (x / y + y / x - field.two_cos(2 * k))
            for k, p in powers
            if k
        ),
        field.zero,
    )


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("E7", (0,)),
        ("E7", (0, 1)),
        ("E7", (0, 0, 0)),
        ("E6", (0, 0, 1)),
        ("M(2,7)", (0, 0, 1)),
        ("sinh-gordon", (0, 0, 0)),
    ],
)
def test_the_connected_form_factor_of_theta_is_a_chain_of_kernels(name, state):
    smatrix = definition_of(model(name)).smatrix
    diagonal, field = diagonal_of(operator_of(operator(name)), state, "connected"), smatrix.field
    for zs in ([2, 3, 7], [5, 1, 11]):
        xs, expected = [field(z * z) for z in zs], field.zero
        for order in permutations(range(len(state))):
            first, last = order[0], order[-1]
            term = smatrix.masses[state[first]] * smatrix.masses[state[last]]
            for i, j in pairwise(order):
                term *= kernel(smatrix, state[i], state[j], xs[i], xs[j])
            expected += term * (xs[first] / xs[last] + xs[last] / xs[first])
        found = sum(
            c * np.prod([Fraction(z) ** n for z, n in zip(zs, key, strict=False)])
            for key, c in diagonal.terms.items()
        )
        for (i, j, k), power in diagonal.poles.items():
            found /= (xs[i] - field.root(-2 * k) * xs[j]) ** power
        assert symff.Exact(diagonal.constant * (found / expected)) == sympy.pi


@pytest.mark.parametrize("case", ["E8 epsilon 1 1", "E6 epsilon l lb", "E7 T 2 1", "E7 mu 2 2"])
def test_the_symmetric_form_factor_is_the_limit_of_a_boosted_bra(case):
    name, op, *state = case.split()
    element, diagonal = (
        operator(name, op).matrix_element(state, state),
        operator(name, op).symmetric(*state),
    )
    assert close(element("0.3+1e-20", "1e-20", "0.3", 0), diagonal("0.3", 0), 14)
    assert close(diagonal.numpy(np.array([0.4]), 0.4)[0], diagonal(0.4, 0.4), 12)
    assert close(
        complex(diagonal.as_expr().subs({"theta_1": 2, "theta_2": -1}).n()), diagonal(2, -1), 12
    )
    with pytest.raises(symff.PoleError, match="connected"):
        element(0.3, 0, 0.3, 0)


def test_crossing_is_hermitian():
    sigma = operator("E7", "sigma")
    value = sigma.matrix_element([1, 2], [2])(0.3, -0.4, 1)
    assert close(mpmath.conj(sigma.matrix_element([2], [1, 2])(1, 0.3, -0.4)), value, 14)
    assert close(sigma.matrix_element([1, 2], [2]).numpy(0.3, -0.4, 1), value, 12)
    assert "⟨12|σ|2⟩(θ1, θ2, θ3) = F^σ_{212}(θ2 + π i" in sigma.matrix_element([1, 2], [2]).text()


@pytest.mark.parametrize(
    ("name", "particles"),
    [
        ("E8", [(1, -0.5), (1, 1.5)]),
        ("E7", [(1, -1), (1, 0), (1, 2)]),
        ("E6", [("l", 1), ("L", -2)]),
        ("lee-yang", [(1, 3)]),
    ],
)
def test_theta_is_the_derivative_of_the_energy(name, particles):
    length, step, theta = 22, 1e-3, operator(name)
    below, above = (
        symff.finite_volume(model(name), length + side * step).state(*particles).energy
        for side in (-1, 1)
    )
    box = symff.finite_volume(model(name), length)
    state = box.state(*particles)
    expected = float(theta.vacuum_value) + 2 * np.pi * (
        state.energy / length + (above - below) / (2 * step)
    )
    assert box.matrix_element(theta, state, state) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "bra", "ket"),
    [("E7", [(1, 0)], [(1, -1), (1, 0), (1, 1)]), ("E8", [(1, 0), (2, 0)], [(2, 0)])],
)
def test_the_energy_density_has_no_element_between_two_levels_at_rest(name, bra, ket):
    """Θ/2 − T − T̄ is 2π times the density of H. With a particle at rest in both states, that holds
    only with the disconnected term."""
    box = symff.finite_volume(model(name), 30)
    parts = [
        box.matrix_element(operator(name, op), box.state(*bra), box.state(*ket))
        for op in ("T", "Tbar", "Theta")
    ]
    assert abs(parts[0] + parts[1] - parts[2] / 2) < 1e-10 * abs(parts[2])


def test_reordering_a_state_gives_its_amplitude():
    box, epsilon = symff.finite_volume(model("E8"), 25), operator("E8", "epsilon")
    one, other = box.state((1, 1), (2, -1)), box.state((2, -1), (1, 1))
    amplitude = model("E8").s_matrix(1, 2, one.rapidities[0] - one.rapidities[1])
    assert close(
        box.matrix_element(epsilon, other, one),
        amplitude * box.matrix_element(epsilon, one, one),
        10,
    )


def test_the_quantisation_condition_holds_and_no_level_is_missed():
    box = symff.finite_volume(model("E7"), 25)
    levels = box.levels(3.4, momentum=1, charge=1)
    assert [s.energy for s in levels] == sorted(s.energy for s in levels)
    for state in levels:
        pairs = list(zip(state.particles, state.rapidities, strict=True))
        for (a, theta), others in (
            (pair, pairs[:k] + pairs[k + 1 :]) for k, pair in enumerate(pairs)
        ):
            phase = np.exp(1j * float(model("E7").masses[a]) * 25 * np.sinh(theta))
            assert close(
                phase * mpmath.fprod(model("E7").s_matrix(a, b, theta - t) for b, t in others),
                1,
                10,
            )
    tried = (box.state((1, i), (2, 1 - i)) for i in range(-12, 13))
    assert {s for s in tried if s.energy <= 3.4} == {s for s in levels if s.particles == ("1", "2")}
    assert {s.particles for s in levels if len(s.particles) == 1} == {("1",), ("3",), ("6",)}


def test_free_fermions_pass_an_operator_by():
    box, stress = symff.finite_volume(model("ising"), 10), operator("ising", "T")
    short = box.matrix_element(stress, box.state((1, 1)), box.state((1, 2)))
    for first, second in product((-3, 5), repeat=2):
        longer = (box.state((1, k), (1, first), (1, second + 1)) for k in (1, 2))
        assert box.matrix_element(stress, *longer) == pytest.approx(short)


BOX = symff.finite_volume(model("E7"), 20)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: symff.finite_volume(model("E7"), 0), "L must be positive"),
        (lambda: BOX.state((1, 0), (1, 1)), "half an odd number"),
        (lambda: BOX.state((1, 0.5)), "a whole number"),
        (lambda: BOX.state((1, 0.5), (1, 0.5)), "forbids"),
        (lambda: BOX.state(1, 2), r"give \(particle, I\)"),
        (lambda: symff.finite_volume(model("E8"), 5).state((1, 0), (2, 0)), "box is too small"),
        (
            lambda: BOX.matrix_element(operator("E7", "mu"), BOX.state((1, 0)), BOX.state((1, 0))),
            "semi-local",
        ),
        (lambda: BOX.matrix_element(operator("E8"), BOX.state(), BOX.state()), "another model"),
        (
            lambda: BOX.matrix_element(
                operator("E7"), BOX.state(), symff.finite_volume(model("E7"), 9).state()
            ),
            "another box",
        ),
        (lambda: operator("E7", "mu").connected(1), "semi-local"),
        (lambda: operator("E8").connected(1, 1, 1, 1, 1), "the limit is"),
        (lambda: symff.finite_volume(model("E7"), 5000).levels(6), "sets of I"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(symff.SymffError, match=message):
        ask()
