"""The design points of a joint, one for each defect, year and way of failing.

Gong (2017, chapter 5) samples around one point for each defect and mode. That misses the bursts
that come another way, so here each way has its own.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, loop, routine
from reliability.evaluator._layout import (
    BURST,
    CONTINUOUS,
    LEAK,
    MODES,
    RUPTURE,
    WALL,
    Physics,
    Scatter,
    assign,
    product,
)
from reliability.evaluator._margins import capacity
from reliability.evaluator._search import (
    BURSTS,
    BURSTS_IF_LONG,
    IS_LONG,
    LEAKS,
    RUPTURES,
    SAME_POINT,
    Event,
    Search,
    condition_of,
    event_of,
    find_point,
    margin,
    new_search,
    place,
    probe_axes,
)
from reliability.methods._normal import normal_cdf

_TOLERANCE = 0.1

# The ways to fail, each with its mode.
_LEAK, _WEAK_PIPE, _SKEWED_LEAK, _DEEP_BURST, _LONG_BURST, _SKEWED_BURST = range(6)
_RUPTURE, _DEEP_RUPTURE = 6, 7
WAY_MODES = np.array([LEAK, BURST, LEAK, BURST, BURST, BURST, RUPTURE, RUPTURE])
WAYS = len(WAY_MODES)


class DesignPoints(NamedTuple):
    """A joint's design points by year, then defect."""

    indices: Floats  # (.., 2) of leak and of burst, each as if the other could not happen
    normals: Floats  # (.., 2, n) likewise
    points: Floats  # (.., WAYS, n) where each way of failing comes first
    chances: Floats  # (.., WAYS) FORM's probability of that by the year; 0 for a repeated point
    doubtful: Integers  # (years, MODES) whether a search stalled


@inner
def _apart(scatter: Scatter, one: Floats, two: Floats, work: Floats) -> bool:
    for index in range(len(one)):
        work[index] = one[index] - two[index]
    return product(work, scatter.within, work) > SAME_POINT


@loop
def _start(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    found: DesignPoints, year: int, defect: int, way: int, plain: Floats,
) -> bool:  # fmt: skip
    """Write where the search for a way starts. False if the defect has no such way."""
    points, mode = found.points[year, defect], WAY_MODES[way]
    if way == _SKEWED_LEAK or way == _SKEWED_BURST:  # noqa: SIM109
        condition = condition_of(mode)
        index, normal = found.indices[year, defect, mode], found.normals[year, defect, mode]
        return probe_axes(
            physics, scatter, marginals, search, condition, float(year), index, normal, points[way]
        )
    if way == _LONG_BURST:
        assign(points[way], points[_WEAK_PIPE], 1.0)
        return physics.burst_jump < math.inf
    if mode == RUPTURE:
        assign(points[way], points[_WEAK_PIPE if way == _RUPTURE else _DEEP_BURST], 1.0)
        return physics.split_burst
    if way == _DEEP_BURST:
        skewed = found.chances[year, defect, _SKEWED_LEAK] > found.chances[year, defect, _LEAK]
        assign(points[way], points[_SKEWED_LEAK] if skewed else plain[LEAK], 1.0)
    else:
        assign(points[way], plain[way], 1.0)
    return True


@inner
def _event(way: int, year: int) -> Event:
    """That a defect fails in this way first. At time 0, one that does both counts as a burst."""
    no_leak = -LEAKS if year > 0 else 0
    if way == _LONG_BURST:
        return event_of(BURSTS_IF_LONG, IS_LONG, no_leak)
    if WAY_MODES[way] == RUPTURE:
        return event_of(BURSTS, RUPTURES, no_leak)
    if WAY_MODES[way] == LEAK:
        return event_of(LEAKS, -BURSTS, 0)
    return event_of(BURSTS, no_leak, 0)


@loop
def _bursts_before_leaking(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search, origin: Floats
) -> bool:
    """Whether no pressure can be held at the depth of a leak, as where that is the whole wall."""
    place(scatter, marginals, origin, search)
    depth = physics.leak_depth * search.values[WALL]
    return physics.counting == CONTINUOUS and capacity(physics, search.values, depth, 0.0) <= 0


@routine
def _defect_points(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    defect: int, found: DesignPoints,
) -> None:  # fmt: skip
    plain = np.zeros((2, len(scatter.columns)))
    settled, unknown = np.zeros(2, np.bool_), np.zeros(0)
    never_leaks = _bursts_before_leaking(physics, scatter, marginals, search, plain[0])
    for year in range(len(found.indices)):
        indices, points = found.indices[year, defect], found.points[year, defect]
        chances, time = found.chances[year, defect], float(year)
        for mode in range(2):
            event = event_of(condition_of(mode), 0, 0)
            indices[mode], settled[mode] = find_point(
                physics, scatter, marginals, search, event, time, _TOLERANCE, unknown, plain[mode]
            )
            assign(found.normals[year, defect, mode], search.normals[0], 1.0)
        for way in range(WAYS):
            mode = WAY_MODES[way]
            if (never_leaks and mode == LEAK) or not _start(
                physics, scatter, marginals, search, found, year, defect, way, plain
            ):
                continue
            event = _event(way, year)
            done = way <= _WEAK_PIPE and settled[mode]
            if done:
                before = found.indices[year - 1, defect, mode] if year else math.inf
                if indices[mode] < 0 and (mode == BURST or before - indices[mode] > 0.5):
                    points[way][:] = 0.0
                place(scatter, marginals, points[way], search)
                done = event[1] == 0 or margin(physics, search.values, event[1], time) < 0
            if done:
                index = indices[mode]
            else:
                known = points[mode] if _WEAK_PIPE < way < _RUPTURE else unknown
                index, done = find_point(
                    physics, scatter, marginals, search, event, time, _TOLERANCE, known, points[way]
                )
            chances[way] = normal_cdf(-index)
            for other in range(way):
                rival = WAY_MODES[other] == mode and chances[other] > 0
                if rival and not _apart(scatter, points[way], points[other], search.step):
                    chances[way] = 0.0
            if not done and chances[way] > 0 and index < 8:
                found.doubtful[year, mode] = 1


@routine
def find_design_points(
    physics: Physics, scatter: Scatter, marginals: Records, horizon: int
) -> DesignPoints:
    """Search every defect of a joint, in every year."""
    years, defects, size = horizon + 1, len(marginals), len(scatter.columns)
    found = DesignPoints(
        np.zeros((years, defects, 2)),
        np.zeros((years, defects, 2, size)),
        np.zeros((years, defects, WAYS, size)),
        np.zeros((years, defects, WAYS)),
        np.zeros((years, MODES), np.int64),
    )
    search = new_search(size, marginals.shape[1])
    for defect in range(defects):
        _defect_points(physics, scatter, marginals[defect], search, defect, found)
    return found
