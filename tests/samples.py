"""Varied states and awkward names, for every kind of output."""

import pytest
import sympy
from support import model

import symff
from symff.io.model_data import definition_to_data

STATES = [
    ("E7", "Theta", "1 1 1 1"),
    ("E7", "mu", "1 2 1"),
    ("E7", "sigma", "3"),
    ("E6", "Theta", "L lb l"),
    ("E8", "epsilon", "2 1"),
    ("lee-yang", "Theta", ""),
    ("lee-yang", "Theta", "1 1 1"),
    ("E7", "Theta", "1 2"),
    ("sinh-gordon", "V", "1 1 1"),
]


every_state = pytest.mark.parametrize(("name", "field", "state"), STATES)


THETA = [
    sympy.Rational(3, 10),
    sympy.Rational(-1, 2) + 4 * sympy.I,
    sympy.Integer(2),
    sympy.Rational(9, 10),
]


AWKWARD = ["=1+1", '$\\input{x}_%&#"', "é*)<b>", "α"]


def awkward_model():
    """A4 under names that would break each format."""
    renamed = dict(zip("1234", AWKWARD, strict=True))
    table = definition_to_data(model("A4")._definition)["S"]
    amplitudes = {tuple(renamed[a] for a in pair.split()): text for pair, text in table.items()}
    return symff.define_model(AWKWARD, amplitudes, name='_odd $ "name" *)', steps=5)
