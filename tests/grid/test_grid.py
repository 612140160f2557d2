"""Every law on every kind of operator."""

import pytest
from grid.kinds import KINDS, cases
from grid.laws import LAWS, near
from hypothesis import Phase, given, settings

WITH_PARAMETERS = ("the_value", "proved", "beside_it")
EXAMPLES = max(2, settings().max_examples // 20)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.__name__)
@pytest.mark.parametrize("kind", KINDS)
def test_grid(kind, law, request):
    if ("real" in kind or "free value" in kind) and not law.__name__.endswith(WITH_PARAMETERS):
        request.applymarker(pytest.mark.xfail(strict=True, reason="a second engine serves these"))
    chosen = settings(max_examples=EXAMPLES, phases=[Phase.generate])
    chosen(given(cases(KINDS[kind]))(law))()


def test_a_law_fails_on_a_wrong_value():
    with pytest.raises(AssertionError):
        near(1 + 1e-8, 1)
