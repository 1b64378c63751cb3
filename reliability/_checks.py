"""Checks of the plain numbers that users give."""

from collections.abc import Mapping, Set
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from reliability._arrays import Floats
from reliability._kinds import require_lists, require_numbers

#: Of one limit state or one defect. Their correlations are held in full.
MOST_VARIABLES = 3000
#: In years. An age or a time past this is a calendar year, or is in days.
OLDEST = 1000


def plain_numbers(given: ArrayLike, name: str = "years") -> Floats:
    """As an array. Dates would otherwise turn into counts of ticks, and a mask into 0 and 1."""
    if isinstance(given, Mapping | Set):
        require_lists(**{name: given})
    kind = np.asarray(given).dtype.kind
    if kind in "mM":
        raise ValueError("These are dates or spans of time. Give plain numbers of years.")
    if kind == "b":
        raise TypeError(f"{name} must be numbers, not True or False.")
    return np.array(given, float, ndmin=1)


def checked_years(years: ArrayLike) -> Floats:
    """Ages as plain numbers, in the shape given."""
    ages = plain_numbers(years).reshape(np.shape(years))
    if not (np.isfinite(ages) & (ages >= 0)).all():
        raise ValueError(f"years must be finite and 0 or more, not {years!r}.")
    return ages


def checked_count(name: str, count: float, least: int, most: int) -> int:
    """A whole number within its limits. It may be written as 1e6."""
    require_numbers(**{name: count})
    if not (isinstance(count, Real) and least <= count <= most and int(count) == count):
        raise ValueError(f"{name} must be a whole number from {least:,} to {most:,}, not {count}.")
    return int(count)


def checked_correlation(correlation: ArrayLike, size: int) -> Floats:
    """The correlation matrix of so many tools' errors."""
    matrix = np.array(correlation, float)
    if not (
        matrix.shape == (size, size)
        and (np.abs(matrix) <= 1 + 1e-9).all()
        and np.allclose(matrix, matrix.T)
        and np.allclose(np.diag(matrix), 1)
        and np.linalg.eigvalsh(matrix)[0] > 1e-10
    ):
        raise ValueError(
            f"correlation must be a symmetric {size} by {size} matrix with 1 on its diagonal, "
            "and positive definite."
        )
    return matrix
