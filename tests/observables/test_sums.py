import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import k0
from support import model, operator

import symff
from symff.observables import quadrature

RULES = [symff.c_theorem, symff.bulk_energy]


@pytest.mark.parametrize(("name", "total"), [("E7", 0.699969), ("E6", 0.857120)])
def test_all_channels_below_five_masses(name, total):
    series = symff.c_theorem(model(name), up_to=4.99)
    assert len(series.terms) == 25
    assert series.total == pytest.approx(total, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "up_to", "exact", "within"),
    [
        ("lee-yang", 3, Fraction(-22, 5), 1e-7),
        ("M(2,7)", 5, Fraction(-68, 7), 1e-6),
        ("A2", 5, Fraction(4, 5), 1e-3),
        ("A4", 5, Fraction(8, 7), 1e-2),
        *[(f"D{n}", 5, 1, 3e-3) for n in range(4, 9)],
    ],
)
@pytest.mark.slow
def test_the_c_theorem_in_the_families(name, up_to, exact, within):
    series = symff.c_theorem(model(name), up_to=up_to)
    assert series.exact == exact
    assert series.total == pytest.approx(float(exact), rel=within)
    assert abs(series.total - exact) < abs(next(iter(series.terms.values())).value - exact)


@pytest.mark.parametrize(
    ("name", "within"), [("lee-yang", 1e-5), ("M(2,7)", 1e-3), ("E7", 0.01), ("D8", 0.03)]
)
def test_the_bulk_energy(name, within):
    series = symff.bulk_energy(model(name), up_to=5)
    assert series.total == pytest.approx(series.exact, rel=within)


@pytest.mark.parametrize(
    ("name", "field", "exact"),
    [
        ("E8", "sigma", 1 / 16),
        ("E8", "epsilon", 1 / 2),
        ("E7", "mu", 3 / 80),
        ("E7", "mu_prime", 7 / 16),
    ],
)
@pytest.mark.slow
def test_the_delta_sum_rule_approaches_the_weight(name, field, exact):
    coarse, fine = (symff.delta_sum_rule(operator(name, field), up_to) for up_to in (3, 4.99))
    assert float(fine.exact) == exact
    assert 0 < exact - fine.total < min((exact - coarse.total) / 2, 0.05 * exact)


@pytest.mark.parametrize("name", ["E7", "E6", "A2"])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.slow
def test_errors_are_honest_and_defaults_give_the_promised_digits(name, rule):
    best = rule(model(name), up_to=4, tolerance=1e-10)
    for tolerance in (None, 0.1, 1e-3, 1e-6):
        for state, term in rule(model(name), up_to=4, tolerance=tolerance).terms.items():
            assert abs(term.value - best.terms[state].value) <= term.error + best.terms[state].error
            assert term.error <= (tolerance or {3: 1e-7, 4: 1e-4}.get(len(state), 1e-10)) * abs(
                term.value
            )


def test_errors_are_honest_for_five_particles():
    state = ("1",) * 5
    coarse, fine = (
        symff.bulk_energy(model("M(2,7)"), 5, tolerance=t).terms[state] for t in (None, 1e-6)
    )
    assert abs(coarse.value - fine.value) <= coarse.error <= 0.01 * abs(fine.value)


def test_terms_against_plain_quadrature():
    form_factor, masses = operator("E7").form_factor(1, 3), model("E7").masses

    def integral(kernel):
        def integrand(theta):
            mass = np.sqrt(1 + float(masses["3"]) ** 2 + 2 * float(masses["3"]) * np.cosh(theta))
            return abs(form_factor.numpy(theta, 0)) ** 2 * kernel(float(mass)) / (2 * np.pi**2)

        return quad(integrand, 0, 60, epsabs=0, epsrel=1e-12, limit=300, points=[1, 5, 15])[0]

    r = np.array([1e-4, 0.03, 1, 40])
    term = symff.correlator(operator("E7"), r, up_to=3).terms["1", "3"]
    expected = [integral(lambda mass, x=x: 2 * k0(mass * x)) for x in r]
    assert np.all(np.abs(term.value - expected) <= term.error + 2e-12 * term.value)
    assert np.all(term.error <= 1e-10 * term.value)
    first = symff.moment(operator("E7"), 1, up_to=3).terms["1", "3"].value
    radial = float(
        mpmath.quad(lambda x: 4 * mpmath.pi * x**2 * mpmath.besselk(0, x), [0, 1, 9, 60])
    )
    assert first == pytest.approx(integral(lambda mass: radial / mass**3), rel=1e-10)


def test_three_particles_against_the_trapezoid_rule():
    step = 0.1
    a, b = np.meshgrid(*[np.arange(-14, 14, step)] * 2)
    mass = float(model("E7").masses["2"])
    squared = (1 + np.exp(a) + mass * np.exp(b)) * (1 + np.exp(-a) + mass * np.exp(-b))
    values = np.abs(operator("E7").form_factor(1, 1, 2).numpy(0, a, b)) ** 2 / squared**2
    expected = 12 * values.sum() * step**2 / (2 * (2 * np.pi) ** 3)
    assert symff.c_theorem(model("E7"), 3.3).terms["1", "1", "2"].value == pytest.approx(
        expected, rel=1e-8
    )


def test_mixed_correlators_shapes_and_units():
    sigma, epsilon = operator("E8", "sigma"), operator("E8", "epsilon")
    r = np.array([[0.5, 1], [2, 3]])
    mixed = symff.correlator(sigma, r, 3, other=epsilon)
    assert mixed.total.shape == mixed.error.shape == (2, 2) and mixed.exact is None
    assert mixed.total == pytest.approx(
        symff.correlator(epsilon, r, 3, other=sigma).total, rel=1e-12
    )
    lightest = sigma.form_factor(1)(0) * epsilon.form_factor(1)(0) * k0(r) / np.pi
    assert mixed.terms["1",].value == pytest.approx(lightest.astype(float), rel=1e-13)
    plain = symff.correlator(operator("E7"), 1.5, 3).total
    assert isinstance(plain, float)
    assert symff.correlator(operator("E7"), 0.5, 3, mass=3).total == pytest.approx(81 * plain)


def test_results_repeat_and_print():
    series = symff.c_theorem(model("E7"), 3)
    assert series.json() == symff.c_theorem(model("E7"), Fraction(3)).json()
    assert json.loads(series.json())["terms"][2]["state"] == ["1", "1"]
    assert "running sum" in repr(series) and "estimated as omitted" in repr(series)
    assert series._repr_html_().count("<tr>") == len(series.terms) + 4


def test_an_unreachable_tolerance_is_said(monkeypatch):
    monkeypatch.setattr(quadrature, "MAX_WORK", 1)
    with pytest.warns(UserWarning, match=r"\(1 1\) reached the limit"):
        term = symff.c_theorem(model("E7"), 2).terms["1", "1"]
    assert abs(term.value - 0.018274074472) < term.error


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symff.correlator(operator("E7"), [1, 0]), "positive"),
        (lambda: symff.correlator(operator("E7"), [np.nan]), "finite"),
        (lambda: symff.correlator(operator("E7"), 1, other=operator("E6")), "belong to"),
        (lambda: symff.correlator(operator("E7"), 1, other=operator("E7", "sigma")), "no state"),
        (lambda: symff.c_theorem(model("E7"), 1.2), r"below the first channel, \(2\) at 1.28558"),
        (lambda: symff.c_theorem(model("E8"), 8.5), "beyond reach"),
        (lambda: symff.c_theorem(model("E7"), 1e9), "beyond reach"),
        (lambda: symff.c_theorem(model("E7"), tolerance=0), "tolerance"),
        (lambda: symff.c_theorem(operator("E7", "mu")), "Θ alone"),
        (lambda: symff.delta_sum_rule(operator("E7", "sigma")), "vacuum value"),
        (lambda: symff.moment(operator("A2"), -1, 3), "diverges"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(symff.SymffError, match=message):
        call()
