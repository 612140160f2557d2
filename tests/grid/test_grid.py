"""Every law on every kind of operator."""

import pytest
from grid.kinds import KINDS, cases
from grid.laws import LAWS, near
from hypothesis import Phase, given, settings

import symff

EXAMPLES = max(2, settings().max_examples // 20)


# The quick tests take every fifth cell, which has each kind and each law; the slow take the rest.
CELLS = [
    pytest.param(
        kind, law, id=f"{kind}-{law.__name__}", marks=[pytest.mark.slow] * ((i + j) % 5 > 0)
    )
    for i, kind in enumerate(KINDS)
    for j, law in enumerate(LAWS)
]


@pytest.mark.parametrize(("kind", "law"), CELLS)
def test_grid(kind, law):
    chosen = settings(max_examples=EXAMPLES, phases=[Phase.generate])

    def lawful_or_refused(case):
        try:
            law(case)
        except symff.InputError as error:
            if not (KINDS[kind].may_refuse and "not supported" in str(error)):
                raise

    chosen(given(cases(KINDS[kind]))(lawful_or_refused))()


def test_a_law_fails_on_a_wrong_value():
    with pytest.raises(AssertionError):
        near(1 + 1e-8, 1)
