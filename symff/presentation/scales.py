"""When an axis is logarithmic. It is apart from the plots, which are slow to import."""

import numpy as np

from symff.domains.domain import Reals

WIDE_RANGE = 30  # between the ends of an axis, from which it is logarithmic


def is_logarithmic(points: Reals) -> bool:
    """Whether a logarithmic axis spreads these points more evenly than a linear one."""
    ordered = np.unique(points)
    if len(ordered) < 3 or ordered[0] <= 0 or ordered[-1] <= WIDE_RANGE * ordered[0]:
        return False
    linear, logarithmic = (np.diff(x).max() / np.ptp(x) for x in (ordered, np.log(ordered)))
    return bool(logarithmic < linear)
