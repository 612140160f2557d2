"""Saved form factors."""

import json

import pytest
from samples import every_state
from support import DATA, model, operator

import symff
from symff.io.saved import _checksum
from symff.solvers.solver import Solver


@every_state
def test_saved_results_load_whole(name, field, state, tmp_path, monkeypatch):
    original = operator(name, field).form_factor(*state.split())
    original.save(tmp_path / "result.json")
    solve, saved = Solver._solve, tuple(sorted(map(model(name).particles.index, state.split())))

    def solve_others(solver, other, plan):
        assert other != saved
        solve(solver, other, plan)

    monkeypatch.setattr(Solver, "_solve", solve_others)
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
        (lambda text: text.replace('"version": 1', '"version": 4'), "newer symff"),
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


def test_a_file_that_did_not_record_its_field_opens_with_the_right_value():
    loaded = symff.load_form_factor(DATA / "result-format-2-without-field.json")
    assert complex(loaded(0.5, 0)) == pytest.approx(3.667 - 4.137j, abs=1e-3)
    ours = symff.model("sinh-gordon", B="2/5").exponential(2)
    assert loaded.operator.form_factor(1, 1, 1) == ours.form_factor(1, 1, 1)
    mixed = symff.correlator(loaded.operator, 1, 2, other=ours).total
    assert mixed == symff.correlator(ours, 1, 2).total


@pytest.mark.parametrize("place", ["polynomial", "light_states"])
@pytest.mark.parametrize("state", ["1 1 1 1", "2 4", "1 1 2"])
def test_a_result_that_breaks_its_equations_is_refused(place, state, tmp_path):
    content = json.loads(operator("E7", "mu").form_factor(*state.split()).json())
    polynomial = content[place] if place == "polynomial" else content[place]["seeds"][2][1]
    polynomial["numerators"][0][0] += 1
    (tmp_path / "f.json").write_text(json.dumps(content | {"sha256": _checksum(content)}))
    with pytest.raises(symff.InputError, match="does not obey its own equations"):
        symff.load_form_factor(tmp_path / "f.json")


def test_a_loaded_operator_keeps_its_conformal_normalisation(tmp_path):
    original = operator("E7", "sigma") * 3
    original.form_factor(1).save(tmp_path / "f.json")
    loaded = symff.load_form_factor(tmp_path / "f.json").operator
    assert loaded.conformal_scale == original.conformal_scale
