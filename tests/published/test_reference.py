"""Values from a separate numerical implementation; `digits` is how many to trust."""

import json
from functools import cache

import mpmath
import pytest
from support import DATA, operator

import symff

REFERENCE = json.loads((DATA / "reference.json").read_text())


def cases(section):
    def name(case):
        return " ".join(
            [case["model"], case["operator"], *case.get("state", case.get("particle", ""))]
        )

    return pytest.mark.parametrize("case", REFERENCE[section], ids=name)


def agrees(found, expected, digits):
    return abs(found - expected) <= 2 * 10.0**-digits * abs(expected)


def op(case):
    return operator(case["model"], case["operator"])


@cache
def series(kind, source, up_to):
    if kind == "delta":
        return symff.delta_sum_rule(source, up_to)
    return (symff.c_theorem if kind == "c" else symff.bulk_energy)(source.model, up_to)


@cases("form_factors")
def test_form_factors(case):
    with mpmath.workdps(40):
        value = op(case).form_factor(*case["state"])(*case["rapidities"])
        assert agrees(value, mpmath.mpc(case["re"], case["im"]), case["digits"])


@cases("sum_rules")
def test_sum_rules(case):
    for kind in case.keys() & {"c", "U", "delta"}:
        term = series(kind, op(case), case["up_to"]).terms[tuple(case["state"])]
        assert agrees(term.value, case[kind], case["digits"])


@cases("correlators")
def test_correlators(case):
    total = symff.correlator(op(case), case["r"], case["up_to"]).total
    assert total == pytest.approx(case["connected"], rel=2 * 10.0 ** -case["digits"])


@cases("structure_factors")
def test_structure_factors(case):
    term = symff.structure_factor(op(case), case["omega"], case["omega"]).terms[
        tuple(case["state"])
    ]
    assert agrees(term.value, case["value"], case["digits"])


@cases("mass_shifts")
def test_mass_shifts(case):
    assert agrees(symff.mass_shift(op(case), case["particle"]), 2 * case["diagonal"], 9)


@cases("decays")
def test_decays(case):
    assert agrees(
        symff.decay_widths(op(case), case["particle"])[tuple(case["into"])], case["width"], 7
    )
