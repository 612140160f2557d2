"""What every feature must obey on every operator. A new feature joins by a function here."""

import contextlib
import copy
import io
import json
import pickle
import tempfile
import warnings
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from wolfram import run_wolfram

import symff
from symff.cli.main import main

LAWS = []
SCALE = 2 - 3 * sympy.I


def law(function):
    LAWS.append(function)
    return function


def near(found, expected, tolerance=1e-10):
    found, expected = np.array(found, dtype=complex), np.array(expected, dtype=complex)
    assert np.allclose(found, expected, rtol=tolerance, atol=1e-13), (found, expected)


def evaluated(expression, points):
    values = {sympy.Symbol(f"theta_{k + 1}"): sympy.Rational(t) for k, t in enumerate(points)}
    return complex(sympy.N((sympy.S.One * expression).xreplace(values)))


@contextlib.contextmanager
def saved(F):
    with tempfile.TemporaryDirectory() as folder:
        F.save(Path(folder, "F.json"))
        yield Path(folder, "F.json")


@law
def saving_changes_nothing(case):
    with saved(case.F) as path:
        loaded = symff.load_form_factor(path)
    assert loaded == case.F
    assert (loaded(*case.points), loaded.text()) == (case.F(*case.points), case.F.text())
    assert (loaded.operator - case.operator).form_factor(*case.state)(*case.points) == 0


@law
def pickling_and_copying_change_nothing(case):
    value = case.F(*case.points)
    for twin in pickle.loads(pickle.dumps(case.F)), copy.deepcopy(case.F):
        assert (twin, twin(*case.points)) == (case.F, value)


@law
def equality_is_that_of_functions(case):
    operator, state = case.operator, case.state
    same = (3 * operator - 2 * operator).form_factor(*state)
    assert same == case.F and hash(same) == hash(case.F)
    assert ((2 * operator).form_factor(*state) == case.F) == (case.F(*case.points) == 0)


@law
def values_are_linear(case):
    total = (SCALE * case.operator + case.operator).form_factor(*case.state)
    near(total(*case.points), complex(SCALE + 1) * case.F(*case.points))


def is_linear(feature, operator):
    """Or refused by name, for the multiple as for the operator itself."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symff.SymffWarning)
        try:
            plain = feature(operator)
        except symff.SymffError as error:
            assert "not available" not in str(error)
            with pytest.raises(type(error)):
                feature(SCALE * operator)
        else:
            near(feature(SCALE * operator), complex(SCALE) * np.array(plain, dtype=complex), 1e-7)


@law
def sums_are_linear(case):
    other = case.operator.conjugate()
    is_linear(lambda o: symff.correlator(o, 1.5, 2.1, other=other).total, case.operator)
    is_linear(lambda o: symff.structure_factor(other, 2.05, 2.1, other=o).total, case.operator)
    is_linear(lambda o: symff.quench(o, other, 1, 2.1, tolerance=1e-8).total, case.operator)


@law
def diagonal_elements_are_linear(case):
    a = case.operator.model.particles[0]
    box = symff.finite_volume(case.operator.model, 10)
    is_linear(lambda o: o.connected(a)(0.3), case.operator)
    is_linear(lambda o: symff.mass_shift(o, a), case.operator)
    is_linear(lambda o: symff.thermal_value(o, 3, 1).total, case.operator)
    is_linear(lambda o: box.matrix_element(o, box.state((a, 1)), box.state((a, 1))), case.operator)


@law
def the_conjugate_is_hermitian(case):
    operator, (a, *rest), (first, *others) = case.operator, case.state, case.points
    conjugate, anti = operator.conjugate(), operator.model.antiparticle(a)
    if operator.model.central_charge < 0:  # particles of negative norm bring signs
        near(abs(conjugate.matrix_element(case.state, ())(*case.points)), abs(case.F(*case.points)))
    elif operator.replicas == 1:
        element = operator.matrix_element([anti], rest)(first, *others)
        near(conjugate.matrix_element(rest, [anti])(*others, first), mpmath.conj(element))
        near(
            conjugate.matrix_element(case.state, ())(*case.points), case.F(*case.points).conjugate()
        )
    assert conjugate.conjugate().form_factor(*case.state) == case.F


@law
def numpy_gives_the_value(case):
    moved = [t + 0.4j * k for k, t in enumerate(case.points)]
    for points in case.points, moved:
        near(case.F.numpy(*points), case.F(*points), 1e-11)


@law
def sympy_gives_the_value(case):
    near(evaluated(case.F.as_expr(), case.points), case.F(*case.points))


@law
def mathematica_gives_the_value(case):
    with mpmath.workdps(25):
        found = run_wolfram(case.F.mathematica(), list(map(mpmath.mpf, case.points)))
    near(found, case.F(*case.points))


@law
def the_command_line_gives_the_value(case):
    with saved(case.F) as path, contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(["eval", str(path), "--format", "json", "--at", *map(str, case.points)]) == 0
    value = json.loads(output.getvalue())
    near(complex(float(value["re"]), float(value["im"])), case.F(*case.points))


@law
def limits_agree_with_far_values(case):
    F, rest = case.F, case.points[1:]
    try:
        limit = F.limit(1)
    except symff.PoleError:
        assert abs(F(400, *rest)) > 10 * abs(F(200, *rest))
    else:
        near(evaluated(limit, case.points), F(400, *rest))


@law
def residues_agree_with_near_values(case):
    F = case.F
    for pole in [pole for pole in F.poles() if pole.order == 1][:1]:
        i, j = (place - 1 for place in pole.places)
        points = list(map(sympy.Rational, case.points))
        points[i] = points[j] + sympy.I * sympy.pi * pole.angle + sympy.Rational(1, 10**20)
        near(evaluated(F.residue(pole), case.points), F(*points) / 10**20, 1e-8)


@law
def it_is_proved(case):
    assert all(equation.holds is not False for equation in case.F.verify().equations)


@law
def a_real_coupling_agrees_with_the_fraction_beside_it(case):
    exact = case.beside() if case.beside else case.operator
    near(case.F(*case.points), exact.form_factor(*case.state)(*case.points))


@law
def what_a_sum_omits_is_linear(case):
    def omitted(operator):
        estimate = symff.correlator(operator, 3, 2.1, other=case.operator.conjugate()).omitted
        return 0 if estimate is None else estimate

    is_linear(omitted, case.operator)
