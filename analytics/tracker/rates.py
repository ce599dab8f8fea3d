"""The shock that the tracker follows. Shapes: T consecutive months, N commodities."""

import numpy as np
from numpy.typing import NDArray

from analytics.leontief import Array


def rate_changes(measured: Array, has_duties: NDArray[np.bool_]) -> Array:
    """Each commodity's change in its collected rate since the base year, with no gaps. (T, N)

    `measured` is NaN where there is no rate. A commodity with too little trade in a month keeps
    its last change, or none. A month without duties, (T,), lies on the straight line between the
    months around it; the month before the first has no change, and the last must have duties.
    """
    known = np.vstack([np.zeros(measured.shape[1]), measured[has_duties]])
    for month in range(1, len(known)):
        known[month] = np.where(np.isnan(known[month]), known[month - 1], known[month])
    months = np.arange(len(measured))
    at = [-1, *months[has_duties]]
    return np.column_stack([np.interp(months, at, commodity) for commodity in known.T])
