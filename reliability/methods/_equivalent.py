"""Series systems by the improved equivalent component method (Gong 2017, chapter 3)."""

import math

import numpy as np

from reliability._arrays import Floats, Integers
from reliability._compile import inner, kernel
from reliability.methods._normal import bivariate_cdf, normal_cdf, normal_quantile

_TIE = 1e-12
#: Beyond this index a probability no longer fits a float.
_LARGEST_INDEX = 37.0


@inner
def _merge(first: float, second: float, correlation: float) -> tuple[float, float, float]:
    """Index of the union of two linear margins, and each one's weight in its direction."""
    if correlation > 1 - 1e-10:
        return (first, 1.0, 0.0) if first <= second else (second, 0.0, 1.0)
    correlation = max(correlation, -1 + 1e-10)
    if min(first, second) > 0:
        both = bivariate_cdf(-first, -second, correlation)
        index = -normal_quantile(normal_cdf(-first) + normal_cdf(-second) - both)
    else:
        index = normal_quantile(bivariate_cdf(first, second, correlation))
    index = min(max(index, -_LARGEST_INDEX), _LARGEST_INDEX)
    # Eq. 3.7, without the common factor that the norm removes.
    spread, nearest = math.sqrt(1 - correlation**2), min(first**2, second**2)
    one = math.exp((nearest - first**2) / 2) * normal_cdf((second - correlation * first) / spread)
    two = math.exp((nearest - second**2) / 2) * normal_cdf((first - correlation * second) / spread)
    norm = math.sqrt(one * one + two * two + 2 * correlation * one * two)
    if not norm > 0:
        return (index, 1.0, 0.0) if first <= second else (index, 0.0, 1.0)
    return index, one / norm, two / norm


@inner
def _closest_after(row: int, correlations: Floats, owner: Integers) -> int:
    closest = -1
    for other in range(row + 1, len(owner)):
        if owner[other] == other and (
            closest < 0 or correlations[row, other] > correlations[row, closest] + _TIE
        ):
            closest = other
    return closest


@kernel
def equivalent_component(indices: Floats, correlations: Floats) -> tuple[float, Floats]:
    """Replace a series system of linear margins by one margin.

    The most correlated pair is merged first; ties go to the lowest positions.

    Parameters
    ----------
    indices : (m,) reliability indices.
    correlations : (m, m) correlations between the margins.

    Returns
    -------
    The system's index, and the (m,) weights that sum the margins' unit normals to its own.
    """
    count = len(indices)
    indices, correlations = indices.copy(), correlations.copy()
    weights, owner, closest = np.ones(count), np.arange(count), np.empty(count, np.int64)
    for row in range(count):
        closest[row] = _closest_after(row, correlations, owner)
    for _ in range(count - 1):
        kept, highest = 0, -np.inf
        for row in range(count):
            if owner[row] == row and closest[row] >= 0:
                correlation = correlations[row, closest[row]]
                if correlation > highest + _TIE:
                    kept, highest = row, correlation
        gone = closest[kept]
        indices[kept], one, two = _merge(indices[kept], indices[gone], highest)
        for row in range(count):
            if owner[row] == kept:
                weights[row] *= one
            elif owner[row] == gone:
                weights[row] *= two
                owner[row] = kept
            elif owner[row] == row:
                merged = one * correlations[kept, row] + two * correlations[gone, row]
                correlations[kept, row] = correlations[row, kept] = merged
        for row in range(gone):
            if owner[row] == row and (
                row == kept
                or closest[row] == kept
                or closest[row] == gone
                or (row < kept and correlations[row, kept] > correlations[row, closest[row]] - _TIE)
            ):
                closest[row] = _closest_after(row, correlations, owner)
    return indices[0], weights
