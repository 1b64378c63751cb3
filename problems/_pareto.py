"""Choosing among points whose every coordinate should be small."""

from collections.abc import Iterator

import numpy as np
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from reliability._arrays import Floats, Integers


def non_dominated(points: Floats) -> Integers:
    """Rows that no other row beats, the first of equal ones, in lexicographic order."""
    if not len(points):
        return np.zeros(0, np.int64)
    distinct, first = np.unique(points, axis=0, return_index=True)
    best = NonDominatedSorting().do(distinct, only_non_dominated_front=True)
    return np.asarray(first[np.sort(best)], np.int64)


def _scaled(points: Floats) -> Floats:
    span = np.ptp(points, axis=0)
    return np.asarray((points - points.min(axis=0)) / np.where(span > 0, span, 1.0))


def spread_order(points: Floats) -> Iterator[int]:
    """Every row: the best in each coordinate, then always the farthest from those so far.

    The first coordinate, cost, counts double, since that is the one people step along.
    """
    if not len(points):
        return
    scaled = _scaled(points)
    scaled[:, 0] *= 2
    ends = list(dict.fromkeys(scaled.argmin(axis=0).tolist()))
    distance = np.full(len(points), np.inf)
    for count in range(len(points)):
        chosen = ends[count] if count < len(ends) else int(distance.argmax())
        yield chosen
        distance = np.minimum(distance, ((scaled - scaled[chosen]) ** 2).sum(axis=1))
        distance[chosen] = -1.0


def knee(points: Floats) -> int:
    """The row nearest the ideal, with the first coordinate as weighty as the others together."""
    squares = _scaled(points) ** 2
    return int((squares[:, 0] + squares[:, 1:].mean(axis=1)).argmin())
