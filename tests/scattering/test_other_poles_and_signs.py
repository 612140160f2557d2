"""Simple poles that are no bound states, signs, and what a model declares."""

import re
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from support import DATA, close

import symff
from symff.api.model import definition_of
from symff.operators.phases import consistent_phases, solutions, with_these_phases

DIRAC = (DATA / "dirac.toml").read_text(encoding="utf-8")
SINE_GORDON = (DATA / "sine-gordon.toml").read_text(encoding="utf-8")


def loaded(text, tmp_path):
    (tmp_path / "m.toml").write_text(text, encoding="utf-8")
    return symff.load_model(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("name", "share"), [("m27-phi12", 1e-6), ("m29-phi12", 1e-6), ("sine-gordon", 1e-3)]
)
def test_the_central_charge(name, share):
    model = symff.load_model(DATA / f"{name}.toml")
    assert symff.c_theorem(model, 4).total == pytest.approx(float(model.central_charge), rel=share)


def test_the_poles_that_a_form_factor_keeps():
    root = symff.load_model(DATA / "m27-phi12.toml").operator_space().scaling_operators()[0]
    angles = {
        pair: [str(p.angle) for p in root.form_factor(*pair).poles()] for pair in [(1, 2), (2, 2)]
    }
    assert angles == {(1, 2): ["11/18", "17/18"], (2, 2): ["5/9", "2/3", "8/9"]}
    assert root.form_factor(1, 2, 2).verify().proved


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("m27-phi12", "f(5/9)", "f(1/3)"),
        ("m27-phi12", "f(11/18)", "f(13/18)"),
        ("m29-phi12", "s(11/24) s(13/24)", "s(7/24) s(17/24)"),
        ("toda-c2", "s(2/9) s(-4/9)", "s(1/9) s(-4/9)"),
    ],
)
def test_one_altered_angle_is_found(name, right, wrong, tmp_path):
    text = (DATA / f"{name}.toml").read_text(encoding="utf-8")
    with pytest.raises(symff.ModelError, match=r"contradicted|fails"):
        loaded(text.replace(right, wrong), tmp_path)


def test_a_wrong_sign_loses_operators_and_is_not_chosen():
    chosen = definition_of(symff.load_model(DATA / "m29-phi12.toml")).smatrix
    positive = with_these_phases(chosen, ())
    counts = [
        solutions(with_these_phases(positive, phases)) for phases in consistent_phases(positive)
    ]
    assert sorted(counts) == [[2], [3], [3], [4]] and solutions(chosen) == [4]


def test_of_two_consistent_theories_the_unitary_one_is_taken():
    model = symff.model("sine-gordon", p="1/2")
    assert [model.bound_states(*pair)[0].coupling ** 2 for pair in (("s", "sb"), ("sb", "s"))] == [
        2,
        2,
    ]
    definition = definition_of(model)
    other = symff.Model(replace(definition, smatrix=with_these_phases(definition.smatrix, ())))
    with pytest.warns(symff.SymffWarning, match="opposite signs"):
        assert symff.c_theorem(other, 3.5).total == pytest.approx(-7, rel=1e-4)


@pytest.mark.parametrize(("n", "k"), [(1, "1/3"), (2, "1/4"), (3, "-2/3"), (4, "1/2")])
def test_the_exponentials_of_sine_gordon(n, k):
    model = symff.model("sine-gordon", p=Fraction(1, n))
    field, opposite = model.exponential(k), model.exponential(-Fraction(k))
    assert field.dimension == Fraction(k) ** 2 / (n + 1) and field.locality["s"] == Fraction(k) % 1
    assert symff.delta_sum_rule(field, 4.1).total == pytest.approx(field.dimension, rel=0.01)
    assert close(field.form_factor("s", "sb")(1, 0), opposite.form_factor("sb", "s")(1, 0), 14)
    assert field.conjugate().form_factor("s", "sb") == opposite.form_factor("s", "sb")
    assert symff.c_theorem(model, 4.1).total == pytest.approx(1, abs=0.01)


def test_unlike_particles_with_a_sign_obey_the_axioms_in_every_form():
    field = symff.model("sine-gordon", p="1/3").exponential("1/3")
    assert symff.check_axioms(field.model, lambda a, t: field.form_factor(*a)(*t), up_to=3.1).ok
    for state in (("sb", "s"), ("sb", 1, "s")):
        form_factor, point = field.form_factor(*state), (0.3, -0.5, 1)[: len(state)]
        exported = form_factor.as_expr().subs({f"theta_{k + 1}": t for k, t in enumerate(point)})
        assert close(complex(exported.n()), form_factor(*point), 12)
        assert close(form_factor.numpy(*point), form_factor(*point), 12)
    twist = field.model.twist_field(2)
    assert symff.delta_sum_rule(twist, 4.1).total == pytest.approx(1 / 16, rel=0.01)


def test_first_breathers_are_sinh_gordon_particles():
    first = symff.model("sine-gordon", p="1/3").exponential("1/3").form_factor(1, 1, 1)
    second = symff.model("sinh-gordon", B="-2/3").exponential("1/3").form_factor(1, 1, 1)
    with mpmath.workdps(30):
        assert close(first(0.1, 0.5, -1), second(0.1, 0.5, -1), 28)


def test_the_dirac_file_needs_the_line_that_its_error_gives(tmp_path):
    with pytest.raises(symff.ModelError) as caught:
        loaded(DIRAC, tmp_path)
    line = re.search(r"antiparticles = .*", str(caught.value))[0]
    for added in (line, "charges = { s = 1, a = -1 }"):
        model = loaded(f"{added}\n{DIRAC}", tmp_path)
        assert symff.c_theorem(model, 4).total == pytest.approx(1)
        assert loaded(model.to_toml(), tmp_path).antiparticle("s") == "a"
    apart = loaded(
        f'antiparticles = {{s = "s", a = "a"}}\nmasses = {{s = 2, a = "3"}}\n{DIRAC}', tmp_path
    )
    assert apart.masses == {"s": 1, "a": Fraction(3, 2)}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('antiparticles = { s = "x" }', "unknown particle 'x'"),
        ('antiparticles = { s = "a", B = "a" }', "two antiparticles"),
        ('antiparticles = ["s", "a"]', "expected a table"),
        ("charges = { s = 1, a = 1 }", "opposite of the `charges`"),
        ('charges = { s = "pi" }', "simple fraction"),
        ('bound_states = ["s a B"]', 'written as "1 1 -> 2"'),
        ('bound_states = ["B B -> B"]', "declared bound state B"),
        ("bound_states = []", "bootstrap fails"),
        ("masses = { s = 1, B = 2 }", "disagree on the mass ratio"),
        ("masses = { s = -1 }", "no positive number"),
        ('parameter = "B"', "no angle of .S. holds"),
    ],
)
def test_bad_declarations(line, message, tmp_path):
    with pytest.raises(symff.InputError, match=message):
        loaded(f"{line}\n{SINE_GORDON}", tmp_path)


def test_theta_says_what_is_free_in_a_toda_theory():
    with pytest.raises(symff.UnderdeterminedError, match=r"∂²φ.*state\(s\) \(2\)"):
        symff.load_model(DATA / "toda-c2.toml").operator("Theta")
