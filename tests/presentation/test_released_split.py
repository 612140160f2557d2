"""`F.constant` and `F.polynomial` keep the split of release 0.2.0, whatever the printers do."""

import json

import pytest
from support import DATA, close, operator

CONSTANTS = json.loads((DATA / "constants-0.2.0.json").read_text())


@pytest.mark.parametrize("case", CONSTANTS)
def test_the_constant_is_the_released_one(case):
    model, name, *state = case.split()
    assert close(
        complex(operator(model, name).form_factor(*state).constant), complex(*CONSTANTS[case]), 13
    )
