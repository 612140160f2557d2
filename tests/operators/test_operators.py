from functools import cache

import mpmath
import pytest
import sympy
from support import close, model, operator
from sympy import Rational, cos, pi, sin, sqrt

import symff
from symff.api.exact import read_exact


@pytest.mark.parametrize(
    ("name", "properties", "parameters", "scaling"),
    [
        ("E6", {}, ["", "L"], 1),
        ("E7", {}, ["", "2"], 1),
        ("E7", {"charge": 1}, ["1", "3"], 2),
        ("E7", {"semi_local": [1, 3, 6]}, ["", "2"], 2),
        ("E8", {}, ["", "1", "2"], 2),
        ("M(2,9)", {}, ["", "1", "2", "3"], 3),
        ("D4", {}, ["", "2"], 1),
        ("D8", {}, ["", "2", "4"], 2),
        ("A2", {"charge": 1}, ["1"], 1),
    ],
)
def test_operator_spaces(name, properties, parameters, scaling):
    space = model(name).operator_space(**properties)
    assert ["".join(state) for state in space.parameters] == parameters
    assert len(space.scaling_operators()) == scaling


@pytest.mark.parametrize("name", ["E6", "E7", "D5", "D6", "M(2,11)"])
def test_heavier_pairs_put_no_further_condition_on_the_space(name):
    light = model(name).operator_space()._light
    before, heaviest = (
        light.parameters,
        max(light.smatrix.species, key=light.smatrix.float_masses.__getitem__),
    )
    light.include((heaviest, heaviest))
    assert light.parameters == before


@pytest.mark.parametrize(
    ("name", "root", "state"), [("E8", 0, "113"), ("E7", 0, "123"), ("M(2,7)", 1, "112")]
)
def test_clustering_finds_theta_without_conservation(name, root, state):
    found, theta = model(name).operator_space().scaling_operators()[root], operator(name)
    assert close(
        found.form_factor(*state)(0.1, 0.7, -1),
        theta.form_factor(*state)(0.1, 0.7, -1) / theta.form_factor()(),
        14,
    )


def test_the_disorder_fields_exactly():
    theta = operator("E7").form_factor(2).constant / operator("E7").vacuum_value
    assert (
        operator("E7", "mu").form_factor(2).constant / theta
        == (4 * cos(2 * pi / 9) - 2 * cos(pi / 9)) / 3
    )
    assert (
        operator("E7", "mu_prime").form_factor(2).constant / theta
        == (3 + 4 * cos(pi / 9) + 4 * cos(2 * pi / 9)) / 3
    )
    assert operator("E7", "mu").vacuum_value == operator("E8", "sigma").vacuum_value == 1


def test_the_space_is_linear():
    space = model("E8").operator_space()
    values = [
        space.operator(*p).form_factor(1, 1, 2)(0, 1, 3)
        for p in [(0, 1, 0), (0, 0, 1), (5, 2, "sqrt(5)")]
    ]
    assert close(values[2], 2 * values[0] + 5**0.5 * values[1], 13)
    assert model("E7").operator_space(growth=1).dimension > 2


def test_bad_spaces():
    with pytest.raises(symff.InputError, match="not a symmetry"):
        model("E7").operator_space(semi_local=[1])
    with pytest.raises(symff.InputError, match="growth below 1"):
        model("E7").operator_space(growth=1).scaling_operators()
    with pytest.raises(symff.LimitError, match="growth"):
        model("E7").operator_space(growth=1000)
    with pytest.raises(symff.InputError, match="not exact"):
        model("E7").operator_space().operator(1, 0.5)
    with pytest.raises(symff.UnderdeterminedError, match="Θ"):
        model("bullough-dodd").operator("Theta")
    with pytest.raises(symff.UnderdeterminedError, match="clustering"):
        model("bullough-dodd").operator_space().scaling_operators()
    with pytest.raises(symff.InputError, match="square root"):
        model("lee-yang").clustering_operator({1: 1})


def determinant(entry, size):
    """By expansion in minors, over any ring."""

    @cache
    def minor(row, columns):
        if not columns:
            return 1
        rest = ((k, columns[:k] + columns[k + 1 :]) for k in range(len(columns)))
        return sum(
            (-1) ** k * entry(row, columns[k]) * minor(row + 1, others) for k, others in rest
        )

    return minor(1, tuple(range(1, size + 1)))


def sympy_terms(expression, symbols):
    return sympy.Poly(expression, *symbols).as_dict()


@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_the_lee_yang_determinant(n):
    """F_n = H_n σ_1 σ_{n−1} det σ_{3i−2j+1} ∏ R/(x_i + x_j), with H_n geometric."""
    form_factor = operator("lee-yang").form_factor(*[1] * n)
    symbols = form_factor.polynomial.symbols
    sigma = dict(enumerate([1, *symbols]))
    expected = (
        sigma[1] * sigma[n - 1] * determinant(lambda i, j: sigma.get(3 * i - 2 * j + 1, 0), n - 3)
    )
    terms, wanted = form_factor.polynomial.terms, sympy_terms(expected, symbols)
    [ratio] = {terms[key] / int(value) for key, value in wanted.items()}
    assert terms.keys() == wanted.keys()
    # With each R normalised at iπ, H_n = ⟨Θ⟩ ρ^n ν^{n(n−1)/2}; one and two particles give ρ and ν.
    vacuum = operator("lee-yang").vacuum_value
    rho = operator("lee-yang").form_factor(1).constant / vacuum
    nu = operator("lee-yang").tower(2).H / vacuum / rho**2
    assert form_factor.constant * ratio == vacuum * rho**n * nu ** (n * (n - 1) // 2)


@pytest.mark.parametrize(
    ("half_b", "k"), [(Rational(1, 5), 2), (Rational(2, 7), Rational(1, 2)), (Rational(1, 6), 1)]
)
def test_the_sinh_gordon_determinants(half_b, k):
    """F_n = [k] μ^n det([k+i−j] σ_{2i−j}) ∏ F_min/(x_i + x_j), with μ² F_min(iπ) = 4 sin(πB/2)."""
    theory = symff.define_model([1], {(1, 1): f"f(-{half_b})"}, steps=half_b.q)

    def number(expression):
        return symff.Exact(read_exact(theory._smatrix.field, expression))

    def bracket(n):
        return number(sin(n * pi * half_b)) / number(sin(pi * half_b))

    field = theory.clustering_operator({1: bracket(k) * number(sqrt(4 * sin(pi * half_b)))})
    mu = field.form_factor(1).constant / bracket(k)
    minimal = number(4 * sin(pi * half_b)) / mu**2
    assert close(minimal.to_mpmath(), abs(symff.g(half_b, 200) / mpmath.sinh(100)), 13)
    for n in range(2, 7):
        form_factor = field.form_factor(*[1] * n)
        symbols = form_factor.polynomial.symbols
        sigma, brackets = (
            dict(enumerate([1, *symbols])),
            {d: sympy.Symbol(f"b{d + n}") for d in range(-n, n)},
        )
        formal = determinant(
            lambda i, j, b=brackets, s=sigma: b[i - j] * s.get(2 * i - j, 0), n - 1
        )
        expected = {}
        for key, count in sympy_terms(formal, [*symbols, *brackets.values()]).items():
            term = bracket(k) * int(count)
            for d, power in zip(brackets, key[n:], strict=True):
                term *= bracket(k + d) ** power if power else 1
            expected[key[:n]] = expected.get(key[:n], 0) + term
        scale = form_factor.constant / (mu**n * minimal ** (n * (n - 1) // 2))
        found = {key: value * scale for key, value in form_factor.polynomial.terms.items()}
        assert found == {key: value for key, value in expected.items() if value}


def test_a_space_takes_true_values():
    theta, space = operator("E7"), model("E7").operator_space()
    values = theta.vacuum_value, theta.form_factor(2).constant
    assert space.operator(*values).form_factor(1, 1, 2)(0, 1, 2) == theta.form_factor(1, 1, 2)(
        0, 1, 2
    )
    assert space.operator(0, 1, true_values=True).form_factor(2).constant == 1
    assert space.operator(0, 3).form_factor(2).constant == 3 * space.units[1]
