"""Helpers that the tests share."""

import shutil
import subprocess
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import mpmath
import pytest

import symff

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
    return symff.Model(model(model_name)._definition).operator(name)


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
