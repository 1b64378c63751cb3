"""Which features lie under a sleeve or wrap."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from decide.listing._kinds import Kinds
from decide.listing._labels import Kind
from decide.listing._values import Flags, Floats
from decide.tables import describe_rows

# A start and an end further apart belong to two repairs that have each lost a row.
_LONGEST_REPAIR_MM = 15_000.0
_ROUNDING_MM = 1e-3


def under_repair(
    rows: NDArray[np.int64],
    kinds: Kinds,
    distance_mm: Floats,
    length_mm: Floats,
    warnings: list[str],
) -> Flags:
    """Whether each row lies wholly between the start and the end of one sleeve or wrap."""
    spans: list[tuple[float, float]] = []
    unpaired = kinds == Kind.REPAIR
    for start, end in ((Kind.SLEEVE_START, Kind.SLEEVE_END), (Kind.WRAP_START, Kind.WRAP_END)):
        edges = np.flatnonzero((kinds == start) | (kinds == end))
        unpaired[edges] = True
        # Where two repairs abut, the first ends before the second starts.
        edges = edges[np.lexsort((kinds[edges] == start, distance_mm[edges]))]
        for first, second in pairwise(edges):
            near = distance_mm[second] - distance_mm[first] <= _LONGEST_REPAIR_MM
            if kinds[first] == start and kinds[second] == end and near:
                spans.append((distance_mm[first], distance_mm[second]))
                unpaired[[first, second]] = False
    if unpaired.any():
        warnings.append(
            f"A sleeve or wrap has no start and end within {_LONGEST_REPAIR_MM / 1000:g} m of each "
            f"other in {describe_rows(rows[unpaired])}. It is taken to cover nothing."
        )
    starts, ends = np.array([(-np.inf, -np.inf), *sorted(spans)]).T
    upstream = np.searchsorted(starts, distance_mm + _ROUNDING_MM, side="right") - 1
    reach: Floats = np.maximum.accumulate(ends)[upstream]
    return distance_mm + length_mm <= reach + _ROUNDING_MM
