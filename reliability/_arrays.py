"""Names for array types, and plain numbers from what users give."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Records = NDArray[Any]


def plain_numbers(given: ArrayLike) -> Floats:
    """As an array. Dates and spans of time would otherwise turn into counts of ticks."""
    if np.asarray(given).dtype.kind in "mM":
        raise ValueError("These are dates or spans of time. Give plain numbers of years.")
    return np.array(given, float, ndmin=1)
