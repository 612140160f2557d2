"""Formulas read as a person would write them, and stay on the page."""

import re

import mpmath
import pytest
import sympy
from support import compile_latex, model, needs_latex, operator

import symff
from symff.algebra.conventions import without_kinematic_pole
from symff.algebra.pair_form import pair_form
from symff.api.arguments import species_of
from symff.api.display import sheet_of
from symff.api.exact import Exact
from symff.api.operator import operator_of
from symff.cli.main import main
from symff.closed_forms.closed_form import number_tree
from symff.closed_forms.tree import THETA, times
from symff.evaluation.products import product_value
from symff.io.rapidities import read_rapidity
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


@pytest.mark.parametrize(
    ("op", "count", "text"),
    [
        ("mu", 2, "i tanh(θ/2)"),
        ("sigma", 3, "i tanh((θ1 − θ2)/2) tanh((θ1 − θ3)/2) tanh((θ2 − θ3)/2)"),
        ("Theta", 2, "−2π i sinh(θ/2)"),
        ("twist_3", 2, "i √3 sinh(θ/6)/(3 (cosh(θ/3) − 1/2))"),
    ],
)
def test_free_fermions_print_in_hyperbolic_functions(op, count, text):
    form_factor, thetas = operator("ising", op).form_factor(*[1] * count), [0.9, 0.2, -0.5][:count]
    assert form_factor.text(bare=True).split(" = ")[1] == text
    right = to_sympy(sheet_of(form_factor).entries[0].right)
    values = {"theta": thetas[0] - thetas[1], **{f"theta_{k + 1}": t for k, t in enumerate(thetas)}}
    found = right.subs({symbol: values[symbol.name] for symbol in right.free_symbols})
    assert complex(found) == pytest.approx(complex(form_factor(*thetas)), rel=1e-12)


@pytest.mark.parametrize(
    "case", ["E6 mu l lb", "E6 mu hb h", "E6 twist_2_mu l lb", "potts psi 2 2"]
)
def test_a_semi_local_pair_in_hyperbolic_functions_is_the_form_factor(case):
    name, op, *state = case.split()
    form_factor, core = operator(name, op).form_factor(*state), operator_of(operator(name, op))
    pair = pair_form(core, species_of(core.smatrix, state))

    assert "x1" not in form_factor.text()
    n, spin = core.sector.copies, float(core.sector.spin)
    a, b = species_of(core.smatrix, state)
    product = without_kinematic_pole(core.ansatz.pairs, a, b)
    values = [product_value(product, read_rapidity(t) / n, 53, "R") for t in ("0.7", "i*pi")]
    shape = to_sympy(
        times(pair.prefactor(THETA), pair.polynomial(THETA)), {THETA: sympy.S(0.7 / n)}
    )
    found = complex(Exact(pair.constant)) * complex(shape) * complex(values[0] / values[1])
    expected = form_factor(0.9, 0.2) / mpmath.exp(spin * 0.55)
    assert found == pytest.approx(complex(expected), rel=1e-11)


def test_denominators_stay_whole_and_sines_end_in_brackets():
    connected = operator("E7").connected(1, 1)
    assert "\nD = (cosh" in connected.text()
    for result in [connected, *varied()]:
        latex = result.latex()
        assert not re.search(r"\)\^\{-1\}", latex), latex
        assert not re.search(r"\\(sin|cos)\{\\tfrac\{[^{}]*\}\{\d+\}\}\\,(x|\\sigma|N|R)", latex)
    assert r"\sin(\tfrac{2 \pi}{9})\,x_{3}" in operator("E7").form_factor(1, 1, 2).latex()


def test_a_document_names_each_model_and_numbers_its_constants():
    parts = [operator("E7").form_factor(1, 1, 2), operator("E8", "sigma").form_factor(1, 2)]
    text = symff.document(*parts, operator("E7").tower(4)).text()
    assert re.findall(r"^In (\w+):\nF", text, re.MULTILINE) == ["E7", "E8", "E7"]
    defined = re.findall(r"^([A-Z]\S?\d?\S?) = ", text, re.MULTILINE)
    assert defined == ["C[1]", "C[2]", "Q[3]", "P[3]", "H[3]"]
    assert "\nC = " in parts[0].text()


def test_a_symbolic_constant_has_one_root_on_each_side_of_the_line():
    line = operator("lee-yang", "twist_n").form_factor(1).text(bare=True)
    assert [side.count("√") for side in line.split("/(2 ", 1)] == [1, 1]


@pytest.mark.parametrize("case", ["E8 sigma 1", "E8 epsilon 3", "E7 Theta 2", "E7 mu 1 1"])
def test_an_exact_number_prints_alike_by_any_route(case):
    name, op, *state = case.split()
    c, m, u = (
        operator(name, op).form_factor(*state).constant,
        *(model(other).masses[2] for other in ("E8", "E7")),
    )
    routes = [c * 1, (c + c) / 2, c**3 / c**2, c * u / u, (c * m + c) / (m + 1)]
    assert {repr(number) for number in routes} == {repr(c)} and "K(" not in repr(c)
