"""Hypothesis strategies for models, operators, states and rapidities.

>>> import symff
>>> from hypothesis import given, settings, strategies as st
>>> theta = symff.model("lee-yang").operator("Theta")
>>> @settings(max_examples=5, deadline=None, database=None)
... @given(st.data())
... def boosts_change_nothing(data):
...     state = data.draw(symff.strategies.states(theta))
...     points = data.draw(symff.strategies.rapidities(len(state)))
...     F = theta.form_factor(*state)
...     assert abs(F(*(t + 1 for t in points)) / F(*points) - 1) < 1e-12
>>> boosts_change_nothing()
"""

from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from symff.api.arguments import expect, labels_of, read_fraction, real_number, whole_number
from symff.api.form_factor import FormFactor
from symff.api.model import Model, definition_of
from symff.api.operator import Operator
from symff.api.poles import Pole
from symff.axioms.states import states_up_to
from symff.errors import InputError
from symff.models.catalogue import model_names

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("symff.strategies needs Hypothesis: pip install hypothesis") from error

from symff.api.loading import model as load

__all__ = [
    "PointOnPole",
    "couplings",
    "models",
    "operators",
    "points_on_poles",
    "rapidities",
    "states",
]

GRID = 16  # real parts are multiples of 1/GRID, so that floats hold them and their sums exactly


def models(max_particles: int = 8) -> st.SearchStrategy[Model]:
    """Draw models of the catalogue, small ones first."""
    return st.sampled_from(model_names(whole_number("max_particles", max_particles, 1, 24))).map(
        load
    )


def couplings(low: Any = 0, high: Any = 2, *, denominator: int = 5) -> st.SearchStrategy[Fraction]:
    """Draw fractions strictly between two bounds. `float` of one is a real coupling."""
    most = whole_number("denominator", denominator, 1, 1000)
    low, high = read_fraction("low", low), read_fraction("high", high)
    inside = {
        Fraction(n, d)
        for d in range(1, most + 1)
        for n in range(floor(low * d) + 1, ceil(high * d))
    }
    if not inside:
        raise InputError(f"no fraction between {low} and {high} has so small a denominator")
    return st.sampled_from(sorted(inside, key=lambda q: (-q.denominator, q)))


def operators(model: Model | None = None) -> st.SearchStrategy[Operator]:
    """Draw the named operators of one model, or of any."""
    if model is None:
        return models().flatmap(operators)
    return st.sampled_from(expect("the model", model, Model).operators).map(model.operator)


def states(
    source: Model | Operator, up_to: float = 4, *, min_size: int = 1, max_size: int = 6
) -> st.SearchStrategy[tuple[str, ...]]:
    """Draw particles in any order, of at most `up_to` masses together.

    For an operator, only the states that its symmetries allow.
    """
    smatrix = definition_of(source.model if isinstance(source, Operator) else source).smatrix
    found = [(), *states_up_to(smatrix, real_number("up_to", up_to, 0, 9))]
    sized = sorted((s for s in found if min_size <= len(s) <= max_size), key=smatrix.threshold)
    labelled = [labels_of(smatrix, state) for state in sized]
    if isinstance(source, Operator):
        labelled = [state for state in labelled if source.form_factor(*state).unknowns]
    if not labelled:
        raise InputError(f"there is no such state of at most {up_to:g} masses")
    return st.sampled_from(labelled).flatmap(st.permutations).map(tuple)


def rapidities(
    count: int, *, spread: float = 3, imaginary: float = 0
) -> st.SearchStrategy[tuple[complex, ...]]:
    """Draw rapidities with real parts up to `spread` and imaginary parts up to `imaginary`.

    The real parts differ, so no pair lies on a pole or on a zero of its pair function.
    """
    reach = max(int(spread * GRID), count)
    height = int(imaginary * GRID)
    reals = st.lists(st.integers(-reach, reach), min_size=count, max_size=count, unique=True)
    heights = st.lists(st.integers(-height, height), min_size=count, max_size=count)

    def joined(xs: list[int], ys: list[int]) -> tuple[complex, ...]:
        return tuple(
            complex(x, y) / GRID if height else x / GRID for x, y in zip(xs, ys, strict=True)
        )

    return st.builds(joined, reals, heights)


class PointOnPole(NamedTuple):
    """These exact rapidities, as text, lie on this pole and on no other."""

    pole: Pole
    rapidities: tuple[str, ...]


def points_on_poles(
    form_factor: FormFactor, *, spread: float = 3
) -> st.SearchStrategy[PointOnPole]:
    """Draw points on the poles of a form factor. One without poles gives none."""
    poles = expect("the form factor", form_factor, FormFactor).poles()

    def placed(pole: Pole, reals: tuple[complex, ...]) -> PointOnPole:
        texts = [str(theta) for theta in reals]
        i, j = pole.places
        texts[i - 1] = f"{texts[j - 1]} + ({pole.angle})*i*pi"
        return PointOnPole(pole, tuple(texts))

    points = rapidities(len(form_factor.particles), spread=spread)
    return st.builds(placed, st.sampled_from(poles), points) if poles else st.nothing()
