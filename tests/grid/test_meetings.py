"""Values and messages at the places where two features meet."""

import csv
import io
import sys
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from support import model, operator

import symff
from symff.cli.main import main

SINE_GORDON = symff.model("sine-gordon", p="1/3")


def test_a_quench_of_a_complex_operator():
    sine = (SINE_GORDON.exponential(1) - SINE_GORDON.exponential(-1)) / (2 * sympy.I)
    total = symff.quench(SINE_GORDON.exponential("1/2"), sine, 1, 3).total
    assert total == pytest.approx(-1.35991j, abs=1e-5)


def test_a_quench_of_a_derivative_is_the_derivative_of_the_quench():
    lee_yang = model("lee-yang")
    field = lee_yang.operator("phi_1_2")
    # F = −i P₊ F^φ is that of (∂_t − ∂_x) φ.
    value = -sympy.I * field.form_factor(1).constant.as_expr()
    derivative = lee_yang.operator_space(spin=1).operator(value, true_values=True)
    before, after = symff.quench(field, field, [0.999, 1.001], 2).total
    assert symff.quench(derivative, field, 1, 2).total == pytest.approx(
        (after - before) / 0.002, 1e-5
    )


def test_a_fermion_is_created_with_the_conjugate_amplitude_in_a_box():
    psi, box = operator("ising", "psi"), symff.finite_volume(model("ising"), 8)
    one, vacuum = box.state((1, 1)), box.state()
    created = box.matrix_element(psi.conjugate(), one, vacuum)
    assert created == pytest.approx(box.matrix_element(psi, vacuum, one).conjugate())
    assert symff.correlator(psi, 1, 2).total > 0


def test_flints_length_of_series_changes_nothing(monkeypatch):
    monkeypatch.setattr(flint.ctx, "cap", 1)
    with mpmath.workdps(21):  # so that no remembered value serves
        assert float(operator("E8", "sigma").conformal_scale) == pytest.approx(1.06144, abs=1e-5)
    assert flint.ctx.cap == 1


def test_zero_tests_no_axiom():
    with pytest.raises(symff.InputError, match="nothing was tested"):
        symff.check_axioms(model("E7"), lambda particles, rapidities: 0, 3)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant < 60, reason="no extended precision here")
def test_extended_precision_is_kept():
    F, theta = operator("E7").form_factor(1, 1), 1 + np.longdouble(2) ** -60
    assert F(theta, 1) == F(Fraction(1, 2**60), 0) != 0
    assert F.numpy(np.array([theta]), 1)[0] == pytest.approx(complex(F(theta, 1)), 1e-10, 0)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: operator("E7").form_factor(1, 1).numpy(x, 0),
        lambda x: operator("E7").matrix_element([1], [1]).numpy(x, 0),
        lambda x: operator("lee-yang").connected(1, 1).numpy(x, 0),
        lambda x: model("E7").s_matrix(1, 1, x),
        lambda x: symff.g("1/9", x),
    ],
)
def test_masks_are_kept(function):
    values = function(np.ma.masked_invalid([0.5, np.nan]))
    assert values.mask.tolist() == [False, True] and values[0] == function(np.array([0.5]))[0]


def test_a_sum_refuses_masked_points():
    with pytest.raises(symff.InputError, match="masked"):
        symff.correlator(operator("ising"), np.ma.masked_less([1, -1], 0), 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symff.thermal_value(operator("lee-yang"), 0.01, 3), "not converging"),
        (lambda: symff.tba(symff.model("sinh-gordon", B=-0.4), 1), "misses the others"),
        (lambda: symff.c_theorem(symff.model("sinh-gordon", B=-0.4), 2), "misses the others"),
        (lambda: symff.structure_factor(SINE_GORDON.exponential("1/2"), 1, 2), "exp_1/2_dagger"),
        (lambda: model("E8").mass(-1), "⟨σ ε⟩ changes sign"),
        (lambda: model("E7").mass(-1), "ordered phase"),
    ],
)
def test_a_misleading_number_comes_with_a_warning(call, message):
    with pytest.warns(symff.SymffWarning, match=message):
        call()


def test_a_tba_without_bosons_does_not_blame_them():
    attractive = symff.define_model([1], {(1, 1): "-f(-1/3) f(-1/4)"})
    with pytest.raises(symff.SymffError, match="as attractive as"):
        symff.tba(attractive, 0.1)


def test_results_print_on_a_narrow_stream(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    theta = operator("E7")
    F = theta.form_factor(1, 1)
    print(F, F.constant, -theta, model("E7"), model("E7").operator_space(), F.verify(), flush=True)
    assert b"F^Theta_{11}(theta)" in stream.buffer.getvalue()


def test_sympys_printers_show_the_name_of_a_pair_function():
    expression = operator("E7").form_factor(1, 1).as_expr()
    assert "R_{11}" in sympy.pretty(expression, use_unicode=False, wrap_line=False)
    assert "R11[" in sympy.mathematica_code(expression)


@pytest.mark.parametrize(
    ("line", "same"),
    [
        ("sinh-gordon exp_k 1 --set B=1/2 --set k=2", "sinh-gordon exp_2 1 --set B=1/2"),
        ("sine-gordon exp_k 1 --set p=1/2 --set k=1/2", "sine-gordon exp_1/2 1 --set p=1/2"),
        ("bullough-dodd V --set B=1/2 --set f_1=2", "toda-A1 V --set B=1/2 --set f_1=2"),
    ],
)
def test_the_command_line_sets_an_operators_symbols(line, same, capsys):
    assert [main(["eval", *words.split()]) for words in (line, same)] == [0, 0]
    first, second = capsys.readouterr().out.splitlines()
    assert first == second
    assert main(["eval", *line.split(), "--set", "other=1"]) == 2


def test_levels_keep_the_elements_that_are_finite(capsys):
    assert main(["levels", "ising", "--L", "8", "--elements", "Theta", "--format", "csv"]) == 0
    output = capsys.readouterr()
    header, *rows = csv.reader(io.StringIO(output.out))
    assert len(set(header)) == len(header) and "left blank" in output.err
    assert any(float(row[-1] or 0) for row in rows) and not all(row[-1] for row in rows)


def test_operators_of_different_charges_add():
    sinh_gordon = symff.model("sinh-gordon", B="1/2")
    parts = sinh_gordon.exponential(1), sinh_gordon.operator("Theta")
    total = symff.correlator(sum(parts), 1, 3).total
    pairs = [symff.correlator(a, 1, 3, other=b).total for a in parts for b in parts]
    assert total == pytest.approx(sum(pairs))


def test_the_field_of_bullough_dodd_is_the_slope_of_its_exponentials():
    owner, point = symff.model("bullough-dodd", B="2/5"), (0.7, 0, -0.4)
    field, small = owner.operator("phi"), owner.clustering_operator({1: "1e-20"})
    ratio = small.form_factor(1)(0) / field.form_factor(1)(0)
    assert field.vacuum_value == 0
    assert field.form_factor(1, 1, 1)(*point) == pytest.approx(
        small.form_factor(1, 1, 1)(*point) / ratio
    )
