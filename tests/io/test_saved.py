"""Saved form factors."""

import json

import pytest
from samples import every_state
from support import DATA, model, operator

import symff


@every_state
def test_saved_results_load_whole(name, field, state, tmp_path, monkeypatch):
    original = operator(name, field).form_factor(*state.split())
    original.save(tmp_path / "result.json")
    monkeypatch.delattr("symff.solvers.solver.Solver._solve")
    with symff.settings(cache=False):
        loaded = symff.load_form_factor(tmp_path / "result.json")
        assert (loaded.text(), loaded.json()) == (original.text(), original.json())
        assert loaded.operator.dimension == original.operator.dimension


def test_the_first_result_format_keeps_opening(tmp_path):
    loaded, expected = (
        symff.load_form_factor(DATA / "result-format-1.json"),
        operator("E7", "sigma").form_factor(2, 1, 2),
    )
    assert (loaded.polynomial, loaded.constant) == (expected.polynomial, expected.constant)
    assert loaded.operator.form_factor(1, 1, 1)(0, 1, 2) == expected.operator.form_factor(1, 1, 1)(
        0, 1, 2
    )
    content = json.loads((DATA / "result-format-1.json").read_text())
    (tmp_path / "resaved.json").write_text(
        json.dumps(content, indent=4, sort_keys=True), encoding="utf-16"
    )
    assert symff.load_form_factor(tmp_path / "resaved.json").polynomial == expected.polynomial


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-50], "not valid JSON"),
        (lambda text: text.replace('"denominator":1', '"denominator":7', 1), "checksum"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "newer symff"),
        (lambda text: "[]", "not a form factor"),
    ],
)
def test_damaged_results_are_refused(change, message, tmp_path):
    (tmp_path / "bad.json").write_text(change((DATA / "result-format-1.json").read_text()))
    with pytest.raises(symff.InputError, match=message):
        symff.load_form_factor(tmp_path / "bad.json")


def test_saving_into_a_missing_folder_is_refused_before_the_work(tmp_path):
    with pytest.raises(symff.InputError, match="there is no directory"):
        operator("E7").form_factor(*[1] * 10).save(tmp_path / "absent" / "result.json")
    with pytest.raises(symff.InputError, match="there is no directory"):
        symff.c_theorem(model("E7"), 2).plot(tmp_path / "absent" / "c.png")


@pytest.mark.parametrize(
    ("name", "model_name", "parameters", "op", "state"),
    [
        ("result-format-2", "sine-gordon", {"p": "1/3"}, "exp_1/3", ("sb", "s")),
        ("result-format-2-parametric", "sinh-gordon", {"B": "0.3731"}, "exp_2.3", (1, 1)),
    ],
)
def test_the_second_result_format_keeps_opening(name, model_name, parameters, op, state):
    loaded, expected = (
        symff.load_form_factor(DATA / f"{name}.json"),
        symff.model(model_name, **parameters).operator(op),
    )
    assert loaded(0.3, 0) == expected.form_factor(*state)(0.3, 0)
    assert loaded.operator.form_factor(*state, 1)(0, 1, 2) == expected.form_factor(*state, 1)(
        0, 1, 2
    )


def test_the_second_model_format_keeps_opening():
    loaded = symff.load_model(DATA / "model-format-2.toml")
    for name in ("sigma", "psi"):
        value = loaded.operator(name).form_factor("qbar", "qbar")(0.3, 0)
        assert value == operator("A2", name).form_factor(2, 2)(0.3, 0)
