"""An estimate of the channels that a series leaves out, from its terms alone.

The term of a state with N particles, k_a of them of species a, and the threshold t is fitted by

    ± exp(α + β t^s + γ N) / ∏ k_a!

and that is summed over the next states. The power s, and the constants below, were chosen with
`benchmarks/omitted.py`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import lgamma
from typing import Any

import numpy as np

from symff.scattering.smatrix import State

SUM_RULE, CORRELATOR, THERMAL = 0.5, 1.25, 1.0  # the power s for each kind of series
AHEAD = 3.0  # masses past the last threshold, over which the fit is summed
FORGETTING = 0.2  # a term's weight in the fit falls by e over 1/this many masses
RIDGE = 0.03  # holds γ where the terms do not fix it
SHELL = 1.01


def remainder(
    terms: Mapping[State, Any], thresholds: Mapping[State, float], power: float
) -> Any | None:
    """Estimate the sum over the states of `thresholds` that have no term, at each point.

    It is NaN where the shells do not fall, and None if there are too few terms to tell.
    """
    if not (live := [state for state, value in terms.items() if np.any(value)]):
        return None
    shape, parities = np.shape(terms[live[0]]), {len(state) % 2 for state in live}
    if any(len(state) % 2 not in parities for state in terms):  # the other parity vanishes
        thresholds = {s: t for s, t in thresholds.items() if len(s) % 2 in parities}
    known = [state for state in terms if state in thresholds]
    if max(map(len, live)) + 2 <= max(map(len, known)):
        return np.zeros(shape)[()]  # the series ends, as that of a free field does
    if np.ptp([thresholds[state] for state in live]) < SHELL / 2:
        return None
    later = [state for state in thresholds if state not in terms]
    if not later:
        return np.zeros(shape)[()]
    values = np.array([np.ravel(terms[state]) for state in known])
    states = [*known, *later]
    heights = np.array([thresholds[state] for state in states])
    with np.errstate(all="ignore"):
        return _extrapolated(values, states, heights, power).reshape(shape)[()]


def _extrapolated(values: Any, states: Sequence[State], heights: Any, power: float) -> Any:
    """`values[state, point]` belong to the first of the states."""
    count = len(values)
    depths = heights - heights[:count].max()
    sizes = _fitted_sizes(values, states, heights, power)
    lengths, totals = np.array([(len(state), sum(state) + len(state)) for state in states]).T
    patterns = np.array([np.ones(len(states)), (-1.0) ** lengths, (-1.0) ** totals])
    recent = values * np.exp(2 * depths[:count, None])
    agreement = np.abs(patterns[:, :count] @ recent) * np.array([[1 + 1e-9], [1], [1]])
    signs = patterns[agreement.argmax(axis=0)].T
    last = np.exp(2 * depths[:count]) * (depths[:count] > -SHELL)
    found, fitted = last @ (signs[:count] * values), last @ sizes[:count]
    estimate = found / fitted * (signs * sizes)[count:].sum(axis=0)
    near, far = (sizes[np.abs(depths - centre - 1e-9) <= 1].sum(axis=0) for centre in (0, 2))
    return np.where(found == 0, 0, np.where(far < near, estimate, np.nan))


def _fitted_sizes(values: Any, states: Sequence[State], heights: Any, power: float) -> Any:
    """Fit the logarithms by weighted least squares, and return the fit [state, point]."""
    count, lengths = len(values), np.array([len(state) for state in states])
    top = heights[:count].max()
    columns = (
        np.ones(len(states)),
        ((heights / top) ** power - 1) * top / power,
        lengths - lengths[:count].max(),
    )
    design = np.column_stack(columns)
    factorials = np.array([[sum(lgamma(k + 1) for k in Counter(s).values())] for s in states])
    is_live = np.abs(values) > 1e-300
    weights = np.exp(FORGETTING * (heights[:count, None] - top)) * is_live
    logarithms = np.log(np.where(is_live, np.abs(values), 1)) + factorials[:count]
    normal = np.einsum("sp,si,sj->pij", weights**2, design[:count], design[:count])
    normal[:, 2, 2] += RIDGE**2 * np.where(is_live, weights, 1).min(axis=0)
    right = np.einsum("sp,si->pi", weights**2 * logarithms, design[:count])
    fit = np.linalg.solve(normal + 1e-14 * np.eye(3), right[..., None])[..., 0]
    return np.exp(design @ (fit * [0, 1, 1]).T - factorials)
