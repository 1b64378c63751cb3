"""Growth rates as the industry finds them: a straight line through the last two runs."""

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats


def differenced_rates(earlier: ArrayLike, later: ArrayLike, years: ArrayLike) -> Floats:
    """Depth gained in a year, never below 0 (Al-Amin 2012, eq. 3.11). A NaN depth gives NaN.

    The depths share any unit, and are corrected for bias: ``(reading - offset) / slope``.
    ``years`` is the time between the runs.

    >>> differenced_rates([20, 30], [26, 28], 3).tolist()
    [2.0, 0.0]
    """
    years = np.asarray(years, float)
    if not (np.isfinite(years) & (years > 0)).all():
        raise ValueError("The time between the runs is not above 0. Give the earlier run first.")
    gained = np.asarray(later, float) - np.asarray(earlier, float)
    return np.asarray(np.maximum(gained / years, 0.0))
