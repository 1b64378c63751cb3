"""Leak and burst of a joint by FORM (Gong 2017, chapters 2 to 4)."""

import math

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, kernel, loop, routine
from reliability.evaluator._layout import (
    APPROXIMATE,
    BURST,
    LEAK,
    MODES,
    UNCONVERGED,
    Physics,
    Scatter,
    assign,
    product,
)
from reliability.evaluator._search import (
    BURSTS_IF_LONG,
    IS_LONG,
    REMOTE,
    Search,
    chance_of_either,
    condition_of,
    depth_may_burst,
    event_of,
    find_point,
    margin,
    new_search,
    place,
    probe_axes,
)
from reliability.methods._equivalent import equivalent_component
from reliability.methods._normal import bivariate_cdf, normal_cdf

#: The defects left out of a system add less than this share to its probability, all together.
NEGLIGIBLE = 1e-6
_TOLERANCE = 3e-3
#: Planes through design points say nothing of the few joints that outlive them.
_FEW_STAND = 0.2
# A burst can come from a weak pipe or from a defect that is almost leaking, and either mode from
# one skewed variable. Each way has its own design point, and the nearest counts.
_AS_BEFORE, _DEEP_BURST, _SKEWED, _WAYS = range(4)


@inner
def _start(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search, time: float,
    mode: int, way: int, nearest: float, points: Floats, indices: Floats, normals: Floats,
) -> bool:  # fmt: skip
    """Write in ``points[2]`` where the search for a way starts. False if it needs none."""
    start, normal = points[2], normals[mode]
    if way == _AS_BEFORE:
        assign(start, points[mode], 1.0)
        return True
    if way == _SKEWED:
        condition = condition_of(mode)
        return probe_axes(
            physics, scatter, marginals, search, condition, time, nearest, normal, start
        )
    if mode == LEAK:
        return False
    if nearest < math.inf and not depth_may_burst(
        physics, scatter, marginals, search, time, nearest, normal, normals[LEAK]
    ):
        return False
    assign(start, points[LEAK], min((abs(nearest) + 1) / abs(indices[LEAK]), 1.0))
    return True


@loop
def _defect_margins(
    physics: Physics, scatter: Scatter, marginals: Records, search: Search, time: float,
    points: Floats, indices: Floats, normals: Floats,
) -> bool:  # fmt: skip
    """Write a defect's index and unit normal for each mode. False if they cannot be trusted.

    ``points`` holds the last design point of each mode, as a start, and a row to work in.
    """
    other, nothing = points[2], points[2, :0]
    for mode in range(2):
        event = event_of(condition_of(mode), 0, 0)
        nearest, stalled = math.inf, math.inf
        for way in range(_WAYS):
            if not _start(
                physics, scatter, marginals, search, time, mode, way, nearest,
                points, indices, normals,
            ):  # fmt: skip
                continue
            known = points[mode] if nearest < math.inf else nothing
            index, converged = find_point(
                physics, scatter, marginals, search, event, time, _TOLERANCE, known, other
            )
            if not converged:
                stalled = min(stalled, index)
            elif abs(index) < abs(nearest) - 1e-4:
                nearest = index
                assign(points[mode], other, 1.0)
                assign(normals[mode], search.normals[0], 1.0)
        indices[mode] = nearest
        if not stalled > abs(nearest) - 0.01 or nearest == math.inf:
            return False
    if physics.burst_jump == math.inf:
        return True
    # No plane can stand for a step in the burst formula, so it must be too far off to matter.
    place(scatter, marginals, points[BURST], search)
    if margin(physics, search.values, event_of(IS_LONG, 0, 0)[0], time) <= 0:
        return True
    assign(other, points[BURST], 1.0)
    event = event_of(BURSTS_IF_LONG, IS_LONG, 0)
    index, _ = find_point(physics, scatter, marginals, search, event, time, 0.1, nothing, other)
    return bool(index > min(indices[BURST] + 1, 7.0))


@routine
def _series(scatter: Scatter, indices: Floats, normals: Floats, weighted: Floats) -> float:
    """The index of one mode over all defects. Writes each defect's part of the unit normal."""
    if len(indices) == 1:
        assign(weighted[0], normals[0], 1.0)
        return float(indices[0])
    least = NEGLIGIBLE * normal_cdf(-indices.min()) / len(indices)
    kept, count = np.empty(len(indices), np.int64), 0
    for defect in range(len(indices)):
        if normal_cdf(-indices[defect]) >= least and (indices[defect] < REMOTE or count == 0):
            kept[count] = defect
            count += 1
    chosen, correlations = np.empty(count), np.ones((count, count))
    for one in range(count):
        chosen[one] = indices[kept[one]]
        for two in range(one):
            correlation = product(normals[kept[one]], scatter.shared, normals[kept[two]])
            correlations[one, two] = correlations[two, one] = correlation
    index, weights = equivalent_component(chosen, correlations)
    weighted[:] = 0.0
    for one in range(count):
        assign(weighted[kept[one]], normals[kept[one]], weights[one])
    return index


@inner
def _mode_correlation(scatter: Scatter, weighted: Floats, sums: Floats) -> float:
    correlation = 0.0
    sums[:] = 0.0
    for defect in range(weighted.shape[1]):
        correlation += product(weighted[LEAK, defect], scatter.own, weighted[BURST, defect])
        for mode in range(2):
            for index in range(sums.shape[1]):
                sums[mode, index] += weighted[mode, defect, index]
    return correlation + product(sums[LEAK], scatter.shared, sums[BURST])


@loop
def _write_curves(cells: Floats, years: Records) -> None:
    """From the chances of a first failure to cumulative and annual probabilities (eq. 6.1)."""
    for year in range(len(years)):
        now, before = years[year]["probability"], years[year - 1]["probability"]
        standing = 1 - before[LEAK] - before[BURST] if year else 1.0
        years[year]["status"] = APPROXIMATE
        for mode in range(2):
            now[mode] = min(cells[year, mode] + (before[mode] if year else 0.0), 1.0)
            if year:
                now[MODES + mode] = min(cells[year, mode] / standing, 1.0)


@routine
def _joint(
    physics: Physics, scatter: Scatter, marginals: Records, steps: int, search: Search,
    years: Records, at_once: Floats,
) -> None:  # fmt: skip
    defects, size = marginals.shape[1], len(scatter.columns)
    points, sums = np.zeros((defects, 3, size)), np.zeros((2, size))
    indices, normals = np.zeros((2, defects)), np.zeros((2, defects, size))
    weighted, found = np.zeros((2, defects, size)), np.zeros((2, size))
    cells, system, pair = np.zeros((len(years), MODES)), np.zeros((2, 2)), np.zeros(2)
    before, now, correlation, standing = system[0], system[1], 0.0, 1.0
    for step in range(steps * (len(years) - 1) + 1):
        year, stage = (step + steps - 1) // steps, marginals[min(step, len(marginals) - 1)]
        for defect in range(defects):
            if standing < _FEW_STAND or not _defect_margins(
                physics, scatter, stage[defect], search, step / steps, points[defect], pair, found
            ):
                years[0]["status"] = UNCONVERGED
                return
            for mode in range(2):
                indices[mode, defect] = pair[mode]
                assign(normals[mode, defect], found[mode], 1.0)
            if step == 0:
                at_once[defect] = chance_of_either(pair)
        for mode in range(2):
            now[mode] = _series(scatter, indices[mode], normals[mode], weighted[mode])
            years[year]["governing"][mode] = indices[mode].argmin()
        for mode in range(2):
            if step == 0:
                pair[mode] = normal_cdf(-now[mode])
            else:  # eq. 4.11
                now[mode], other = min(now[mode], before[mode]), before[1 - mode]
                pair[mode] = bivariate_cdf(-now[mode], other, -correlation)
                pair[mode] -= bivariate_cdf(-before[mode], other, -correlation)
            pair[mode] = max(pair[mode], normal_cdf(-REMOTE))
        # Counting some histories twice must not push the total past certainty.
        share = min(1.0, standing / (pair[LEAK] + pair[BURST]))
        for mode in range(2):
            cells[year, mode] += share * pair[mode]
            standing = max(standing - share * pair[mode], 0.0)
        assign(before, now, 1.0)
        correlation = _mode_correlation(scatter, weighted, sums)
    _write_curves(cells, years)


@kernel
def form_joints(
    physics: Physics, scatter: Scatter, marginals: Records, starts: Integers, steps: int,
    years: Records, at_once: Floats,
) -> None:  # fmt: skip
    """Assess joints by FORM. One that it cannot be trusted with is UNCONVERGED in year 0.

    Parameters
    ----------
    marginals : (stages, defects, columns) MARGINAL.
    starts : (joints + 1,) the first defect of each joint.
    steps : time steps a year.
    years : (joints, horizon + 1) YEAR, written.
    at_once : (defects,) each defect's probability of failing at time 0, written.
    """
    search = new_search(len(scatter.columns), marginals.shape[2])
    for joint in range(len(years)):
        first, last = starts[joint], starts[joint + 1]
        own = np.ascontiguousarray(marginals[:, first:last])
        _joint(physics, scatter, own, steps, search, years[joint], at_once[first:last])
