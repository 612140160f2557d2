"""Operator spaces, against the Virasoro characters."""

import math

import pytest
from support import model

import symff


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("lee-yang", [2, 1, 2, 2, 3, 3, 5, 5, 7]),
        ("M(2,7)", [3, 2, 4, 5, 8, 9, 14]),
        ("E7", [2, 1, 2, 3]),
        pytest.param("E8", [3, 2, 3, 4, 6], marks=pytest.mark.slow),
    ],
)
def test_the_counts_are_the_characters(name, counts):
    spaces = (model(name).operator_space(spin=s, growth=(s, 0)) for s in range(len(counts)))
    assert [space.dimension for space in spaces] == counts


def test_every_operator_of_a_space_goes_on_to_longer_states():
    space = model("lee-yang").operator_space(growth=2)
    assert ("1", "1", "1") in space.parameters
    operator = space.operator(*range(1, space.dimension + 1))
    assert operator.form_factor(1, 1, 1, 1).verify().proved


def test_a_shorter_list_leaves_the_later_parameters_zero():
    space = model("M(2,7)").operator_space(spin=2, growth=(2, 0))
    assert space.parameters[-1] == ("1", "2")
    assert space.operator(1, 2, 3).form_factor(1, 2) == space.operator(1, 2, 3, 0).form_factor(1, 2)


def test_a_longer_list_works_where_its_operator_exists():
    space = model("E8").operator_space(spin=2, growth=(2, 0))
    assert space.dimension == 3
    operator = space.operator(1, 0, 2)
    values = [operator.form_factor(a).constant for a in (1, 2, 3, 8)]
    assert space.operator(*values, true_values=True).form_factor(3, 6) == operator.form_factor(3, 6)
    with pytest.raises(symff.InconsistentError):
        space.operator(0, 0, 0, 1)


def test_an_infinite_space_says_so():
    space = symff.model("sinh-gordon", B="1/2").operator_space()
    assert space.dimension == math.inf and "infinite" in repr(space)
    assert (
        symff.model("sinh-gordon", B="1/2").operator_space(charge=1, growth=(-1, -1)).dimension == 1
    )


def test_a_space_that_is_too_large_is_refused():
    with pytest.raises(symff.LimitError, match="too large to count"):
        _ = model("lee-yang").operator_space(growth=8).dimension
