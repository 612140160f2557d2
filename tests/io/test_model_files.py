from fractions import Fraction

import pytest
from support import DATA, close, model, operator

import symff

POTTS = """\
name = "Potts"
particles = ["q", "qbar"]
dimension = "2/5"

[S]
"q q" = "s(2/3)"
"qbar qbar" = "s(2/3)"
"q qbar" = "-s(1/3)"
"""


def load(tmp_path, content):
    path = tmp_path / "model.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return symff.load_model(path)


@pytest.mark.parametrize(
    "name", ["E6", "E7", "E8", "A4", "D5", "M(2,9)", "sinh-gordon", "bullough-dodd"]
)
def test_every_model_survives_a_round_trip(name, tmp_path):
    twin = load(tmp_path, model(name).to_toml())
    assert twin._smatrix == model(name)._smatrix
    assert (twin.operators, twin.to_toml()) == (model(name).operators, model(name).to_toml())


@pytest.mark.parametrize("name", ["Theta", "mu_prime", "sigma"])
def test_e7_read_back_gives_the_same_exact_form_factors(name, tmp_path):
    with symff.settings(cache=False):
        twin = load(tmp_path, model("E7").to_toml()).operator(name)
        for state in ["2", "3", "24", "112", "122", "1111"]:
            found, expected = twin.form_factor(*state), operator("E7", name).form_factor(*state)
            assert (found.polynomial, found.constant) == (expected.polynomial, expected.constant)


def test_the_first_format_keeps_opening():
    theory = symff.load_model(DATA / "model-format-1.toml")
    assert close(
        theory.operator("mu").form_factor(1, 1)(1, 0),
        operator("E7", "mu").form_factor(1, 1)(1, 0),
        15,
    )


@pytest.mark.parametrize(
    "content",
    [
        POTTS.encode("utf-8-sig"),
        POTTS.encode("utf-16"),
        POTTS.encode("utf-16-le"),
        POTTS.encode("utf-16-be"),
        POTTS.encode("utf-32"),
        POTTS.replace("\n", "\r\n"),
        POTTS.replace("\n", "\r"),
        POTTS.replace(" ", "\u00a0"),
        POTTS.replace("\n", "  \t\n  ")
        .replace('"q q"', '" q   q "')
        .replace("s(2/3)", " S ( 2 / 3 ) "),
        POTTS.replace('"q qbar" = "-', '"qbar, q" = "−'),
        "steps = 3\n" + POTTS.replace("2/3", "2").replace("s(1/3)", "s_{1}"),
        POTTS.replace('"2/5"', "0.4").replace("-s(1/3)", "f(1/3) * s(-2/3)^1"),
        POTTS + '"qbar q" = "-s(1/3)"\n',
    ],
)
def test_files_as_people_save_them(content, tmp_path):
    assert load(tmp_path, content).to_toml() == load(tmp_path, POTTS).to_toml()


def test_masses_fusions_and_theta_follow_from_the_amplitudes(tmp_path):
    theory = load(tmp_path, POTTS.replace('dimension = "2/5"', ""))
    assert (theory.antiparticle("q"), theory.masses["qbar"]) == ("qbar", 1)
    assert [(b.particle, b.angle) for b in theory.bound_states("q", "q")] == [
        ("qbar", Fraction(2, 3))
    ]
    assert theory.operator("Theta").form_factor(*"qqq")(0, 1, 2) == operator("A2").form_factor(
        1, 1, 1
    )(0, 1, 2)
    finer = load(tmp_path, "steps = 12\n" + POTTS).operator("Theta")
    assert close(
        finer.form_factor(*"qqq")(0, 1, 2), operator("A2").form_factor(1, 1, 1)(0, 1, 2), 15
    )
    with pytest.raises(symff.InputError, match="dimension"):
        symff.bulk_energy(theory)


def test_the_free_fermion():
    theta = symff.define_model([1], {(1, 1): "-1"}, dimension="1/2").operator("Theta")
    assert close(theta.form_factor(1, 1)(2, 0), -2j * 3.141592653589793 * 1.1752011936438014, 14)
    assert theta.form_factor(1, 1, 1, 1).polynomial == 0
    assert symff.c_theorem(theta.model, 4).total == pytest.approx(0.5, rel=1e-11)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            POTTS.replace("particles", "particle"),
            "unknown key 'particle'; did you mean 'particles'",
        ),
        (POTTS.replace("[S]", "[s]"), "did you mean 'S'"),
        (POTTS.replace('"2/5"', "2/5"), "line 3"),
        (POTTS.replace('"q q"', '"q p"'), "key 'q p': unknown particle 'p'"),
        (POTTS.replace('"q q" = "s(2/3)"', ""), '"q q" is missing'),
        (POTTS.replace("s(2/3)", "s(2)", 1), "key 'q q'.*give N as `steps`"),
        (POTTS.replace("s(2/3)", "s(0.667)", 1), "key 'q q'.*limit is π/60"),
        (POTTS.replace("s(2/3)", "s(2/0)", 1), "divides by zero"),
        (POTTS.replace("s(2/3)", "s(2/3)^999", 1), "limit of 16"),
        (POTTS.replace("s(2/3)", "exec(1)", 1), "key 'q q': cannot read"),
        (POTTS.replace('"s(2/3)"', '["2/3"]', 1), "in quotes"),
        (POTTS + '"qbar q" = "s(1/3)"\n', "breaks parity"),
        (POTTS + "steps = 3\n", "unknown particle|above the"),
        (POTTS.replace("-s(1/3)", "s(1/3)"), r"crossing fails: S\(q, "),
        (POTTS.replace('"qbar"]', '"q"]'), "each particle once"),
        ("format = 3\n" + POTTS, "newer symff"),
        ("steps = 61\n" + POTTS, "limit of 60"),
        (f"particles = {list(range(25))}\n[S]", "limit is 24"),
        (POTTS + "#" * 256_000, "256,000 bytes"),
        (POTTS.replace("Potts", "Pötts").encode("cp1252"), "line 1 is not valid utf-8"),
        (
            POTTS + "[operators.V]\none_particle = { q = \"__import__('os')\" }",
            "operator 'V': cannot read",
        ),
        (POTTS + "[operators.V]\nrot = 1", "did you mean 'root'"),
        ("", "'particles' is missing"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_files(content, message, tmp_path):
    with pytest.raises(symff.SymffError, match=message):
        load(tmp_path, content)


@pytest.mark.parametrize(
    ("amplitude", "message"),
    [
        ("f(2/5)", r"pole of S\(1, 1\) at θ = 2iπ/5 has odd order"),
        ("-f(2/3)", r"pole of S\(1, 1\) at θ = iπ/3 has odd order"),
        ("-f(2/5)^2", r"cannot account for the pole of S\(1, 1\) at θ = 2iπ/5, of order 2"),
        ("s(2/3)", r"crossing fails: S\(1, 1\).* at θ = "),
    ],
)
def test_a_pole_without_an_explanation_is_refused(amplitude, message):
    with pytest.raises(symff.ModelError, match=message):
        symff.define_model([1], {(1, 1): amplitude})


def test_a_missing_file(tmp_path):
    with pytest.raises(symff.InputError, match="cannot read the file"):
        symff.load_model(tmp_path / "absent.toml")


def test_only_a_decimal_angle_is_told_to_be_a_fraction():
    for amplitude, is_told in (("f(-1/200)", False), ("f(0.667)", True)):
        with pytest.raises(symff.LimitError) as caught:
            symff.define_model([1], {(1, 1): amplitude})
        assert ("write 2/3" in str(caught.value)) == is_told
