"""The time value of money."""

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats


def discount_factor(rate: float, years: ArrayLike) -> Floats:
    """The present value of one unit spent after so many years (Gong 2017, eq. 6.2)."""
    return np.asarray((1 + rate) ** -np.asarray(years, dtype=float))
