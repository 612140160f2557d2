"""Summing a series to an accuracy, in place of a threshold."""

import warnings
from collections.abc import Callable
from functools import wraps
from inspect import signature
from math import log
from typing import Any, ParamSpec, TypeVar

import numpy as np

from symff.api.arguments import real_number
from symff.api.series import Response, Series
from symff.errors import InputError, LimitError, SymffWarning
from symff.observables.reach import MAX_CHANNEL_PARTICLES, NoChannelError
from symff.runtime.warn import warn

DEPTHS = [half / 2 for half in range(3, 2 * MAX_CHANNEL_PARTICLES + 1)]
QUICK_DEPTH = 5  # past it, a sum is tried only if its trend can reach the accuracy

P = ParamSpec("P")
S = TypeVar("S", bound=Series)


def takes_accuracy(function: Callable[P, S]) -> Callable[P, S]:
    """Give the argument `accuracy` of a sum its meaning: `up_to` rises until it is reached."""

    @wraps(function)
    def summed(*arguments: P.args, **keywords: P.kwargs) -> S:
        if keywords.get("accuracy") is None:
            return function(*arguments, **keywords)
        given = dict(signature(function).bind(*arguments, **keywords).arguments)
        accuracy = real_number("accuracy", given.pop("accuracy"), 1e-12, 1)
        if given.pop("up_to", None) is not None:
            raise InputError("give `up_to` or `accuracy`, not both")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SymffWarning)
            series = _shallowest(function, given, accuracy)
        for message in series.warnings:
            warn(message)
        return series

    return summed


def _relative_error(series: Series) -> float:
    """At the worst point; an oscillating response is measured against its largest value."""
    if series.omitted is None:
        return np.inf
    size = np.abs(series.total).max() if isinstance(series, Response) else np.abs(series.total)
    errors = (np.abs(series.omitted) + series.error) / np.maximum(size, 1e-300)
    return float(np.max(np.nan_to_num(errors, nan=np.inf, posinf=np.inf)))


def _shallowest(function: Callable[..., S], given: dict[str, Any], accuracy: float) -> S:
    reached: dict[float, float] = {}
    for depth in DEPTHS:
        try:
            series = function(**given, up_to=depth)
        except LimitError:
            if not reached:
                raise
            break
        except NoChannelError:
            if depth == DEPTHS[-1]:
                raise
            continue
        reached[depth] = now = _relative_error(series)
        if now <= accuracy:
            return series
        before = reached.get(depth - 2, np.inf)
        if (
            depth >= QUICK_DEPTH
            and len(series.terms) > 3
            and not _can_reach(before, now, depth, accuracy)
        ):
            break
    best = min(reached, key=reached.__getitem__)
    if np.isinf(reached[best]):
        raise LimitError(
            f"no accuracy can be stated: up to {max(reached):g} m, this series gives no estimate "
            "of what it leaves out"
        )
    raise LimitError(
        f"an accuracy of {accuracy:g} is beyond reach: up_to = {best:g} gives {reached[best]:.1e}"
    )


def _can_reach(before: float, now: float, depth: float, accuracy: float) -> bool:
    """Whether the error gets there by the last depth, if it goes on falling as over two masses."""
    return now < before and log(before / now) * (DEPTHS[-1] - depth + 1) / 2 >= log(now / accuracy)
