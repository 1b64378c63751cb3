"""Design points of one defect, in its own variables (Gong 2017, chapter 2).

A point is kept as a vector ``a`` whose normal scores are ``within @ a``. Its squared distance
from the origin is then ``a @ within @ a``, and no matrix is ever inverted.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Records
from reliability._compile import inner, loop, routine, whole
from reliability.evaluator._layout import (
    BURST,
    DEPTH,
    DEPTH_RATE,
    LEAK,
    LENGTH,
    LENGTH_RATE,
    MODEL_ERROR,
    PRESSURE,
    WALL,
    Physics,
    Scatter,
    add_product,
    assign,
    dot,
    product,
)
from reliability.evaluator._margins import (
    capacity,
    depth_at,
    length_at,
    long_length,
    pipe_of,
    realise,
    room_to_leak,
    value_at,
)
from reliability.methods._normal import normal_cdf
from reliability.methods._steps import LONGEST_STEP, MOST_HALVINGS, merit, nearest_point
from reliability.models._burst import rupture_pressure

#: A search stops at this index; the probability is below 1e-44.
REMOTE = 14.0

# Conditions. The negative of one means that it must not be met.
LEAKS, BURSTS, RUPTURES, IS_LONG, BURSTS_IF_LONG = range(1, 6)

#: An event: up to three conditions that hold together, padded with zeros.
Event = tuple[int, int, int]

#: Points closer than this squared distance are taken for one.
SAME_POINT = 0.3
#: Beyond this index, a probability of 1e-19, a point need not be exact.
_UNIMPORTANT = 9.0
_NUDGE = 1e-5
_MOST_STEPS = 60


class Search(NamedTuple):
    """Working arrays. After a search, ``normals[0]`` is the unit normal towards failure."""

    values: Floats
    scores: Floats
    step: Floats
    last_step: Floats
    trial: Floats
    normals: Floats
    margins: Floats
    slopes: Floats
    distances: Floats
    multipliers: Floats
    cosines: Floats


@routine
def new_search(size: int, columns: int) -> Search:
    vectors, planes = np.zeros((7, size)), np.zeros((7, 3))
    return Search(
        np.zeros(columns), vectors[0], vectors[1], vectors[2], vectors[3], vectors[4:],
        planes[0], planes[1], planes[2], planes[3], planes[4:],
    )  # fmt: skip


@inner
def event_of(first: int, second: int, third: int) -> Event:
    return whole(first), whole(second), whole(third)


@inner
def condition_of(mode: int) -> int:
    """What a defect must do to fail in the mode LEAK or BURST."""
    return LEAKS if mode == LEAK else BURSTS


@inner
def chance_of_either(indices: Floats) -> float:
    """A bound on the chance that a defect leaks or bursts, from its index in each mode."""
    return min(normal_cdf(-indices[LEAK]) + normal_cdf(-indices[BURST]), 1.0)


@inner
def _sized_margin(
    physics: Physics, values: Floats, condition: int, depth: float, length: float
) -> float:
    kind = abs(condition)
    if kind == LEAKS:
        amount = room_to_leak(physics, values, depth)
    elif kind == RUPTURES:
        amount = rupture_pressure(pipe_of(values), length) - values[PRESSURE]
    elif kind == IS_LONG:
        amount = long_length(physics, values) - length
    else:
        if kind == BURSTS_IF_LONG:
            length = max(length, long_length(physics, values))
        pressure = capacity(physics, values, depth, length)
        if pressure <= 0:  # a slope that leads back out of the region without capacity
            pressure = values[PRESSURE] * min(1 - depth / values[WALL], 0.0)
        amount = values[MODEL_ERROR] * pressure - values[PRESSURE]
    return amount if condition > 0 else -amount


@inner
def margin(physics: Physics, values: Floats, condition: int, time: float) -> float:
    """Zero or less where the condition is met."""
    depth, length = depth_at(physics, values, time), length_at(values, time)
    return _sized_margin(physics, values, condition, depth, length)


@inner
def place(scatter: Scatter, marginals: Records, point: Floats, search: Search) -> float:
    """Set the search's scores and values to a point's. Returns its squared distance."""
    for column in range(len(marginals)):
        search.values[column] = marginals[column]["location"]
    search.scores[:] = 0.0
    add_product(scatter.within, point, 1.0, search.scores)
    realise(scatter, marginals, search.scores, search.values)
    return dot(point, search.scores)


@inner
def _linearise(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    event: Event, count: int, time: float,
) -> bool:  # fmt: skip
    """Tangent planes at the search's point. False if a margin that must change is flat there."""
    values, normals = search.values, search.normals
    depth, length = depth_at(physics, values, time), length_at(values, time)
    for plane in range(count):
        condition, now = event[plane], search.margins[plane]
        # Most variables act only through the defect's two sizes, so those slopes serve them all.
        by_depth = (
            now - _sized_margin(physics, values, condition, depth + _NUDGE, length)
        ) / _NUDGE
        by_length = (
            now - _sized_margin(physics, values, condition, depth, length + _NUDGE)
        ) / _NUDGE
        for index, column in enumerate(scatter.columns):
            before, change = values[column], 0.0
            if abs(condition) != LEAKS or column in (WALL, DEPTH) or column >= DEPTH_RATE:
                values[column] = value_at(scatter, marginals, column, search.scores[index] + _NUDGE)
                if column == DEPTH or column >= DEPTH_RATE:
                    change = by_depth * (depth_at(physics, values, time) - depth)
                elif column in (LENGTH, LENGTH_RATE):
                    change = by_length * (length_at(values, time) - length)
                else:
                    change = now - _sized_margin(physics, values, condition, depth, length)
            normals[plane, index], values[column] = change / _NUDGE, before
    for plane in range(count):
        normal = normals[plane]
        slope = max(math.sqrt(max(product(normal, scatter.within, normal), 0.0)), 1e-12)
        assign(normal, normal, 1 / slope)
        search.slopes[plane] = slope
        search.distances[plane] = dot(normal, search.scores) + search.margins[plane] / slope
        for other in range(plane + 1):
            cosine = product(normal, scatter.within, normals[other])
            search.cosines[plane, other] = search.cosines[other, plane] = cosine
    for plane in range(count):
        if not search.slopes[plane] > 1e-12 and (count == 1 or search.margins[plane] > 0):
            return False
    return True


@inner
def _violation(search: Search, count: int) -> float:
    if count == 1:
        return float(abs(search.margins[0]) / search.slopes[0])
    total = 0.0
    for plane in range(count):
        total += max(search.margins[plane], 0.0) / search.slopes[plane]
    return total


@loop
def find_point(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    event: Event, time: float, tolerance: float, known: Floats, point: Floats,
) -> tuple[float, bool]:  # fmt: skip
    """Move ``point`` to a design point of the event. Returns its index and whether it converged.

    With one condition the index is negative where the origin fails. With more it is the distance
    to the nearest point that meets them all, which may be 0. ``known`` is a design point found
    before, or empty; a search that heads for it stops there, with an infinite index.
    """
    count = 1 + (event[1] != 0) + (event[2] != 0)
    step, trial = search.step, search.trial
    squared = place(scatter, marginals, point, search)
    for plane in range(count):
        search.margins[plane] = margin(physics, search.values, event[plane], time)
    restarted, last_length = False, math.inf
    for _ in range(_MOST_STEPS):
        if math.isnan(search.margins[0]):
            point[:] = 0.0
            return 0.0, False
        if not _linearise(physics, scatter, marginals, search, event, count, time):
            # No variable moves the margin here. Reached from the origin, that is where they all
            # are at their bounds, or where none bears on it at all.
            if squared == 0 or restarted:
                failed = count == 1 and search.margins[0] <= 0
                point[:] = 0.0
                return (-REMOTE if failed else REMOTE), True
            point[:], restarted = 0.0, True
            squared = place(scatter, marginals, point, search)
            for plane in range(count):
                search.margins[plane] = margin(physics, search.values, event[plane], time)
            continue
        nearest_point(search.distances, search.cosines, count, search.multipliers)
        assign(step, point, -1.0)
        largest = 0.0
        for plane in range(count):
            largest = max(largest, abs(search.multipliers[plane]))
            for index in range(len(step)):
                step[index] += search.multipliers[plane] * search.normals[plane, index]
        length = math.sqrt(max(product(step, scatter.within, step), 0.0))
        if math.isnan(length + search.distances[0]):
            point[:] = 0.0
            return 0.0, False
        if len(known):
            for index in range(len(step)):
                trial[index] = point[index] + step[index] - known[index]
            if length < 1 and product(trial, scatter.within, trial) < SAME_POINT:
                assign(point, known, 1.0)
                return math.inf, True
        if length < (tolerance if squared < _UNIMPORTANT**2 else 0.1):
            for index in range(len(step)):
                point[index] += step[index]
            distance = math.sqrt(max(product(point, scatter.within, point), 0.0))
            return min(max(search.distances[0] if count == 1 else distance, -REMOTE), REMOTE), True
        if squared > REMOTE**2 and largest > REMOTE:
            assign(point, point, REMOTE / math.sqrt(squared))
            return (REMOTE if count > 1 else math.copysign(REMOTE, search.distances[0])), True
        before = merit(squared, _violation(search, count), largest)
        share = min(1.0, LONGEST_STEP / length)
        # Along a curved limit the steps shrink by a steady ratio, so take their sum at once.
        ratio = product(step, scatter.within, search.last_step) / last_length**2
        leap = length < 0.5 and 0.2 < ratio < 0.95 and ratio * last_length > 0.9 * length
        share, last_length = (min(1 / (1 - ratio), 5.0), math.inf) if leap else (share, length)
        assign(search.last_step, step, 1.0)
        for halving in range(MOST_HALVINGS + 1):
            if halving == MOST_HALVINGS:
                # Far out and with the plane farther still, bounded variables have run out.
                if squared > 25 and largest > REMOTE and search.distances[0] > 0:
                    return REMOTE, True
                return math.sqrt(squared), False
            for index in range(len(step)):
                trial[index] = point[index] + share * step[index]
            reached = place(scatter, marginals, trial, search)
            for plane in range(count):
                search.margins[plane] = margin(physics, search.values, event[plane], time)
            if leap or merit(reached, _violation(search, count), largest) < before:
                break
            share /= 2
        assign(point, trial, 1.0)
        squared = reached
    return math.sqrt(squared), False


@loop
def probe_axes(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    condition: int, time: float, index: float, normal: Floats, start: Floats,
) -> bool:  # fmt: skip
    """Look along each variable alone for a failure that a known design point does not account for.

    A skewed variable can give a design point of its own, which a search from elsewhere never
    finds. Writes a start in the likeliest such place, if there is one.
    """
    if not 0 < index < _UNIMPORTANT:
        return False
    best, lowest, radius, values = -1, 0.0, index + 2, search.values
    search.trial[:] = 0.0
    place(scatter, marginals, search.trial, search)
    for axis, column in enumerate(scatter.columns):
        if 0 < abs(normal[axis]) < 0.8:
            median = values[column]
            values[column] = value_at(
                scatter, marginals, column, math.copysign(radius, normal[axis])
            )
            reached = margin(physics, values, condition, time)
            values[column] = median
            if reached <= lowest + 1e-9:
                best, lowest = axis, reached
    if best >= 0:
        start[:] = 0.0
        start[best] = math.copysign(radius, normal[best])
    return best >= 0


@loop
def depth_may_burst(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search,
    time: float, index: float, to_burst: Floats, to_leak: Floats,
) -> bool:  # fmt: skip
    """Whether a deep defect might burst nearer than a known design point that is not one."""
    if product(to_burst, scatter.within, to_leak) > 0.7:
        return False
    burst, margins = whole(BURSTS), search.distances
    for number, radius in enumerate((0.0, abs(index) + 2)):
        assign(search.trial, to_leak, radius)
        place(scatter, marginals, search.trial, search)
        margins[number] = margin(physics, search.values, burst, time)
    return bool(margins[1] < margins[0] / 2)
