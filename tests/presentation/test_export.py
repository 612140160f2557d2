import csv
import io
import re

import matplotlib
import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from samples import AWKWARD, STATES, THETA, awkward_model, every_state
from support import close, compile_latex, elements, model, needs_latex, operator
from wolfram import run_wolfram

import symff
from symff.domains.cyclotomic import cyclotomic_field
from symff.evaluation.precision import to_mpmath
from symff.presentation.layout import latex_document
from symff.special.constants import Constant
from symff.special.kay import constant_value


@given(
    st.sampled_from([12, 48, 72, 120]).map(cyclotomic_field).flatmap(lambda f: elements(f, 9)),
    st.data(),
)
def test_closed_forms_have_the_right_value(value, data):
    indices = st.integers(1, value.field.order // 4 - 1)
    sines, k_powers = (
        tuple(sorted(data.draw(st.dictionaries(indices, st.integers(1, 5), max_size=3)).items()))
        for _ in "sk"
    )
    value = data.draw(st.sampled_from([value, value.real(), value.real() * value.field.i]))
    constant = Constant(value, sines, k_powers)
    with mpmath.workdps(30):
        expected = to_mpmath(constant_value(constant, 110))
        assert close(mpmath.mpmathify(symff.Exact(constant).as_expr().evalf(30)), expected, 25)


def test_closed_forms_are_short():
    assert repr(operator("E7").tower(4).P.terms[0, 1, 0, 1]) == "2 (4 sin(π/9) + √3 + 4 sin(4π/9))"
    assert [repr(m) for m in model("E7").masses.values()][1:4] == [
        "2 sin(2π/9)",
        "2 cos(π/9)",
        "2 sin(4π/9)",
    ]
    assert repr(operator("E7").form_factor(2).constant).startswith("π √")


@every_state
def test_sympy_expressions_evaluate_to_the_form_factor(name, field, state):
    form_factor = operator(name, field).form_factor(*state.split())
    theta = THETA[: len(form_factor.particles)]
    values = {sympy.Symbol(f"theta_{k + 1}"): t for k, t in enumerate(theta)}
    with mpmath.workdps(25):
        assert close(
            mpmath.mpmathify(form_factor.as_expr().subs(values).evalf(25)), form_factor(*theta), 20
        )


@every_state
def test_mathematica_files_read_back(name, field, state):
    form_factor = operator(name, field).form_factor(*state.split())
    with mpmath.workdps(30):
        theta = [mpmath.mpmathify(t.evalf(30)) for t in THETA[: len(form_factor.particles)]]
        assert close(run_wolfram(form_factor.mathematica(), theta), form_factor(*theta), 22)


@needs_latex
def test_latex_compiles_and_stays_on_the_page(tmp_path):
    odd = awkward_model()
    things = [operator(name, field).form_factor(*state.split()) for name, field, state in STATES]
    things += [
        operator("E7").tower(6),
        operator("E8").form_factor(4, 5),
        operator("E8").form_factor(1, 1, 3),
    ]
    things += [operator("E7").form_factor(1, 1, 2).steps(), model("E6"), model("E8"), odd]
    things += [odd.operator("Theta").form_factor(*AWKWARD), symff.c_theorem(odd, 3.3)]
    things += [symff.structure_factor(operator("E7"), [1, 3], 3)]
    log = compile_latex(latex_document("\n\n".join(thing.latex() for thing in things)), tmp_path)
    assert "Overfull \\hbox" not in log
    assert "Output written" in compile_latex(things[0].latex(standalone=True), tmp_path)


def test_objects_typeset_themselves():
    form_factor = operator("E7").form_factor(1, 1, 2)
    for thing in (
        form_factor,
        form_factor.polynomial,
        form_factor.constant,
        form_factor.steps(),
        operator("E6").tower(4),
    ):
        assert thing._repr_latex_().count("$") >= 2
        assert max(map(len, repr(thing).splitlines())) < 200
    assert "<table>" in model("E7")._repr_html_()


def test_names_stay_text(tmp_path):
    odd = awkward_model()
    series = symff.c_theorem(odd, 3.3)
    rows = list(csv.reader(io.StringIO(series.csv()), quoting=csv.QUOTE_NONNUMERIC))
    assert rows[1][0] == "'=1+1 α" and rows[1][2] == next(iter(series.terms.values())).value
    assert (
        next(
            csv.reader(
                symff.c_theorem(model("E7"), 2).csv().splitlines()[1:], quoting=csv.QUOTE_NONNUMERIC
            )
        )[0]
        == "2"
    )
    assert "<b>" not in series._repr_html_().split("</b>", 1)[1]
    source = odd.operator("Theta").form_factor(*AWKWARD).mathematica()
    assert source.isascii() and source.count("*)") == 1 and source.count('"') == 2 * 9
    series.plot(tmp_path / "odd.png")
    (tmp_path / "odd.toml").write_text(odd.to_toml(), encoding="utf-8")
    assert symff.load_model(tmp_path / "odd.toml").particles == tuple(AWKWARD)


def test_plots_leave_the_backend_alone(tmp_path):
    backend, sigma = matplotlib.rcParams._get("backend"), operator("E8", "sigma")
    spectrum = symff.structure_factor(sigma, [0.5, 2.1, 2.9], 3)
    assert [text.get_text() for text in spectrum.plot(tmp_path / "s.svg").axes[0].texts] == [
        f"$A_{{{a}}}$" for a in "1234"
    ]
    symff.correlator(sigma, [0.5, 1], 3).plot(tmp_path / "g.pdf")
    assert (tmp_path / "g.pdf").read_bytes().startswith(b"%PDF")
    assert matplotlib.rcParams._get("backend") is backend
    with pytest.raises(symff.InputError, match="must end in"):
        spectrum.plot(tmp_path / "s.txt")


def test_each_mathematica_file_keeps_to_its_own_context():
    sources = [operator("E7").form_factor(*state).mathematica() for state in ("11", "22")]
    contexts = {re.search(r'^BeginPackage\["(\S+`)"\];', text, re.M)[1] for text in sources}
    assert len(contexts) == 2
    for source in sources:
        before, rest = source.split('Begin["`Private`"];')
        outside = before.split("*)")[1] + rest.split("End[];")[1]
        assert re.findall(r"(\w+) :?=", outside) == ["formFactor"]
