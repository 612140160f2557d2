"""Formulas read as a person would write them, and stay on the page."""

import re

import pytest
import sympy
from support import compile_latex, model, needs_latex, operator

import symff
from symff.cli.main import main
from symff.closed_forms.closed_form import number_tree
from symff.symbolic.to_sympy import to_sympy

STATES = [
    ("E7", "Theta", ["2", "4", "1 1", "1 3", "2 4", "1 1 2", "1 1 1 1", "2 2 2", "1 2 3"]),
    ("E7", "sigma", ["1", "1 2", "1 1 1"]),
    ("E7", "mu", ["1 1", "1 3"]),
    ("E6", "Theta", ["l lb", "l l l", "l lb L", "l hb"]),
    ("E8", "sigma", ["3", "1 1", "1 2"]),
    ("lee-yang", "Theta", ["1 1 1"]),
    ("bullough-dodd", "V", ["1 1 1"]),
]


def varied():
    return [
        operator(name, op).form_factor(*state.split())
        for name, op, states in STATES
        for state in states
    ]


def test_what_cancels_is_cancelled():
    assert operator("E7").form_factor(1, 1).text(bare=True) == "F^Θ_{11}(θ) = 2π R_{11}(θ)"
    for form_factor in varied():
        text = form_factor.text()
        assert not re.search(r"[PQC] = 1$|√\(√|cos\(π/6\)|σ1\[|K\(", text, re.MULTILINE), text


def test_a_pair_is_a_polynomial_in_cosh_and_a_lone_particle_is_its_x():
    assert "cosh θ) R_{12}(θ)" in operator("E7", "sigma").form_factor(1, 2).text()
    assert "σ1 x3" in operator("E7").form_factor(1, 1, 2).text()


def test_a_table_of_coefficients_has_one_common_factor():
    lines = operator("E7").form_factor(1, 1, 2).cosh_table().text(bare=True).splitlines()
    ratios = [re.search(r"= (.*?) ?A ≈", line)[1] for line in lines if line.startswith("a(")]
    assert ratios == ["", "√3 m_{6}", "√3 m_{6}", "2", "−"]
    masses = model("E7").masses
    assert 3 * masses[6] ** 2 == (masses[4] * masses[5]) ** 2


@pytest.mark.parametrize("name", ["E6", "E7", "E8", "M(2,11)"])
def test_short_forms_are_the_numbers_themselves(name):
    masses = symff.api.model.definition_of(model(name)).smatrix.masses
    for value in [*masses, masses[1] ** 3 / masses[-1], masses[-1] + 5]:
        assert complex(to_sympy(number_tree(value))) == pytest.approx(complex(value), rel=1e-13)
    assert repr(model("E8").masses[5]) == "4 cos(2π/15) cos(π/5)"


def test_the_named_constants_are_what_their_definitions_say():
    text = operator("E7").form_factor(1, 3).text()
    printed = float(re.search(r"N_\{11\} = lim.*exp\(−θ/2\).* ≈ (\S+)", text)[1])
    far = operator("E7").form_factor(1, 1)(80, 0) / (2 * sympy.pi)
    assert float(sympy.exp(-40) / abs(far)) == pytest.approx(printed, rel=1e-11)


def test_a_document_defines_each_symbol_once():
    text = symff.document("Light states", *varied()[:9]).text()
    defined = re.findall(r"^([RNm]_\{\w+\})(?:\(θ\))? =", text, re.MULTILINE)
    assert len(defined) == len(set(defined)) > 10
    assert set(re.findall(r"[RNm]_\{\d+\}", text)) == set(defined)
    with pytest.raises(symff.InputError, match="headings and results"):
        symff.document(3)


def test_a_bare_fragment_has_no_definitions(capsys):
    assert main(["derive", "E7", "Theta", "1", "1", "--format", "latex", "--bare"]) == 0
    fragment = capsys.readouterr().out
    assert "R_{1 1}" in fragment and "documentclass" not in fragment and "int" not in fragment


@needs_latex
def test_varied_states_stay_on_the_page(tmp_path):
    source = symff.document(*varied()).latex(standalone=True)
    assert "Overfull" not in compile_latex(source, tmp_path)
    too_wide = source.replace(r"\end{document}", r"\[" + "x" * 200 + r"\]\end{document}")
    assert "Overfull" in compile_latex(too_wide, tmp_path)


@needs_latex
@pytest.mark.parametrize(
    "command",
    [
        "models",
        "show E8 --couplings",
        "show D12",
        "operators M(2,19)",
        "derive E8 sigma 2 3 --and 1 1 1",
        "derive E7 Theta 1 1 2 --steps",
        "derive E7 Theta 2 2 2 --cosh",
        "verify E7 Theta 1 1 2",
        "sumrule E7 c --up-to 3.5",
        "correlator E7 sigma --up-to 2.5",
        "spectrum E7 Theta --up-to 2.5 --lorentzian 0.1",
        "element E7 sigma --bra 1 2 --ket 2",
        "diagonal E7 Theta 1 1 2",
        "levels E7 --L 20 --up-to 2.4 --elements epsilon",
        "tba E7 --R 1e-6 100",
        "thermal lee-yang --up-to 2",
        "quench lee-yang Theta Theta --up-to 2",
        "perturb E7 epsilon 1 2 5 --exact",
    ],
)
@pytest.mark.slow
def test_no_command_leaves_the_page(command, capsys, tmp_path):
    assert main([*command.split(), "--format", "latex"]) == 0
    assert "Overfull" not in compile_latex(capsys.readouterr().out, tmp_path)
