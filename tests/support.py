"""Helpers that the tests share."""

import shutil
import subprocess
import sys
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import mpmath
import pytest
import sympy
from hypothesis import strategies as st

import symff
from symff.api.exact import read_exact
from symff.api.model import definition_of
from symff.api.operator import operator_of
from symff.domains.cyclotomic import cyclotomic_field
from symff.symmetric.laurent import SymmetricLaurent

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


@cache
def model(name):
    file = ROOT / "docs" / "models" / f"{name}.toml"
    return symff.load_model(file) if file.exists() else symff.model(name)


def operator(model_name, name="Theta"):
    return model(model_name).operator(name)


def fresh_operator(model_name, name="Theta"):
    """One that remembers nothing of other tests."""
    return symff.Model(definition_of(model(model_name))).operator(name)


@cache
def allowed_states(op, up_to, least=2, most=4):
    masses = {label: float(mass) for label, mass in op.model.masses.items()}
    return [
        state
        for length in range(least, most + 1)
        for state in combinations_with_replacement(op.model.particles, length)
        if sum(masses[a] for a in state) <= up_to and op.form_factor(*state).unknowns
    ]


def close(found, expected, digits):
    return abs(found - expected) <= mpmath.mpf(10) ** -digits * abs(expected)


def as_printed(value, printed, units=1):
    """Whether the value is within so many units of the last digit of a printed decimal."""
    return abs(float(value) - float(printed)) <= units * 10.0 ** -len(printed.partition(".")[2])


def compile_latex(source, directory):
    """The log of a successful run of pdflatex."""
    (directory / "document.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "document.tex"]
    run = subprocess.run(command, cwd=directory, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    return run.stdout


FIELD = cyclotomic_field(36)


def elements(field=FIELD, size=50):
    numerators = st.lists(st.integers(-size, size), min_size=1, max_size=field.order)
    return st.builds(field.from_coordinates, numerators, st.integers(1, size))


def exact(name, expression):
    return symff.Exact(read_exact(symff.model(name)._smatrix.field, expression))


def points(name, count):
    """Random elements of the model's field."""
    steps = symff.model(name)._smatrix.divisions
    parts = st.tuples(st.integers(-9, 9), st.integers(1, 9), st.integers(0, 2 * steps - 1))
    element = parts.map(lambda p: p[0] + p[1] * phase(name, sympy.Rational(p[2], steps)))
    return st.lists(element, min_size=count, max_size=count)


def phase(name, alpha):
    return exact(name, sympy.exp(sympy.I * sympy.pi * alpha))


def with_one_wrong_coefficient(polynomial, row=0):
    """Off by one part in 10³⁰."""
    changed = list(polynomial.coefficients)
    changed[row] += changed[row] / 10**30
    return SymmetricLaurent.from_coefficients(
        polynomial.field, polynomial.counts, polynomial.rows, changed
    )


def solver_of(op):
    return operator_of(op).solver


def run_python(code, timeout=120, **options):
    """A finished process, which must end within the time even if the code under test hangs."""
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)
