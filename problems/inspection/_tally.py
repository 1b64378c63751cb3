"""The kernel that applies policies to stored histories (Opeyemi 2016, section 5.5).

No detection is drawn. Each flaw carries the probability that it is still unrepaired.
"""

import math
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability._compile import inner, kernel


class Stored(NamedTuple):
    """Histories under one practice, with each failure's discount factor."""

    starts: Integers
    weights: Floats
    history: Integers
    failure_times: Floats
    modes: NDArray[np.int8]  # 0 or 1
    discounts: Floats
    spared: NDArray[np.float32]  # (times, flaws)
    lone: bool


class Tally(NamedTuple):
    """Probabilities and expected numbers, by policy and part."""

    by_interval: Floats  # (.., inspections + 1, modes) first failures
    by_year: Floats  # (.., years + 1, modes) the same, by the year that ends next
    discounted: Floats  # (.., 1, modes) the same, each discounted from its time
    repairs: Floats  # (.., inspections, 1)


#: Sums may be taken in any order, so that they use vector instructions.
_vectorised = numba.njit(fastmath={"reassoc", "contract"}, _nrt=False)


@_vectorised  # type: ignore[untyped-decorator]
def _repair(unrepaired: Floats, spared: NDArray[np.float32]) -> float:
    """Returns what was repaired."""
    repaired = 0.0
    for flaw in range(len(unrepaired)):
        left = unrepaired[flaw] * spared[flaw]
        repaired += unrepaired[flaw] - left
        unrepaired[flaw] = left
    return repaired


@_vectorised  # type: ignore[untyped-decorator]
def _sums(chances: Floats, discounts: Floats, modes: NDArray[np.int8]) -> tuple[float, ...]:
    """Of the first mode and of the second: plain, and then discounted."""
    one = two = one_discounted = two_discounted = 0.0
    for flaw in range(len(chances)):
        second = chances[flaw] * modes[flaw]
        one, two = one + (chances[flaw] - second), two + second
        one_discounted += (chances[flaw] - second) * discounts[flaw]
        two_discounted += second * discounts[flaw]
    return one, two, one_discounted, two_discounted


@inner
def _failed_by(times: Floats, first: int, last: int, start: float, end: float) -> int:
    """The first of these flaws that outlasts ``end``, in a part that was new at ``start``."""
    while first < last:
        middle = (first + last) // 2
        first, last = (middle + 1, last) if start + times[middle] <= end else (first, middle)
    return first


@kernel
def tally_policies(
    stored: Stored, times: Floats, columns: Integers, first: int, horizon: float, tally: Tally
) -> None:
    """Add to the tally the parts that start at time 0, or else at the inspection before ``first``.

    ``times`` and their ``columns`` in the table are (policies, inspections).
    """
    count, lone = times.shape[1], stored.lone
    unrepaired = np.empty(len(stored.weights))
    standing = np.empty(0 if lone or not len(unrepaired) else stored.history.max() + 1)
    for policy in range(len(times)):
        start = times[policy, first - 1] if first else 0.0
        for part in range(len(stored.starts) - 1):
            flaw, last = stored.starts[part], stored.starts[part + 1]
            by_year, discounted = tally.by_year[policy, part], tally.discounted[policy, part, 0]
            own, weights = unrepaired[flaw:last], stored.weights[flaw:last]
            for other in range(len(own)):
                own[other] = weights[other] if lone else 1.0
            for other in range(flaw, flaw if lone else last):
                standing[stored.history[other]] = stored.weights[other]
            for interval in range(first, count + 1):
                end = times[policy, interval] if interval < count else horizon
                failed = tally.by_interval[policy, part, interval]
                standing_from = _failed_by(stored.failure_times, flaw, last, start, end)
                while flaw < standing_from:
                    year = math.ceil(start + stored.failure_times[flaw])
                    stop = _failed_by(stored.failure_times, flaw, standing_from, start, float(year))
                    for other in range(flaw, flaw if lone else stop):
                        unrepaired[other] *= standing[stored.history[other]]
                        standing[stored.history[other]] -= unrepaired[other]
                    some = slice(flaw, stop)
                    sums = _sums(unrepaired[some], stored.discounts[some], stored.modes[some])
                    for mode in range(len(failed)):
                        failed[mode] += sums[mode]
                        by_year[year, mode] += sums[mode]
                        discounted[mode] += sums[2 + mode]
                    flaw = stop
                if interval == count:
                    break
                spared, repaired = stored.spared[columns[policy, interval]], 0.0
                if lone:
                    repaired = _repair(unrepaired[flaw:last], spared[flaw:last])
                for other in range(flaw, flaw if lone else last):
                    left = unrepaired[other] * spared[other]
                    repaired += standing[stored.history[other]] * (unrepaired[other] - left)
                    unrepaired[other] = left
                tally.repairs[policy, part, interval, 0] += repaired
