"""One history of a joint: when it leaks, and how likely it is to burst before then.

Given every variable but the pivot, the joint has burst by some time exactly if the pivot's normal
score is below a *level*, so the chance is Phi(level). Without a pivot the level is infinite, one
way or the other.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Records
from reliability._compile import inner, loop
from reliability.evaluator._layout import (
    BURST,
    CELLS,
    CONTINUOUS,
    LEAK,
    MODEL_ERROR,
    PRESSURE,
    RUPTURE,
    STANDING,
    YEARLY,
    Physics,
    Scatter,
)
from reliability.evaluator._margins import (
    capacity,
    depth_at,
    leak_margin,
    length_at,
    rupture_capacity,
    value_at,
)
from reliability.methods._normal import normal_quantile, quick_normal_cdf
from reliability.variables._splines import spline_score

_BISECTIONS = 14
#: A leak is timed this far past its limit, in mm, so that rounding never leaves it short.
_PAST = 1e-8


class History(NamedTuple):
    """A joint's defects, a row each, in one draw."""

    marginals: Records
    scores: Floats
    values: Floats


@inner
def _number(amount: float) -> float:
    if math.isnan(amount):
        raise ValueError("A burst or growth formula gave NaN. Make it hold for every size.")
    return amount


@inner
def _crossing(physics: Physics, values: Floats, late: float, after: float) -> float:
    """When a leak margin that is ``after`` <= 0 at ``late`` reaches 0, by the Illinois method."""
    early, before, side = 0.0, leak_margin(physics, values, 0.0), 0
    if before <= 0:
        return 0.0
    time, before, after = late, before + _PAST, min(after + _PAST, 0.0)
    for _ in range(60):
        time = early + (late - early) * before / (before - after)
        margin = leak_margin(physics, values, time) + _PAST
        if abs(margin) < _PAST:
            break
        if margin > 0:
            early, before, after, side = time, margin, after / 2 if side > 0 else after, 1
        else:
            late, after, before, side = time, margin, before / 2 if side < 0 else before, -1
    return time


@inner
def first_leak(physics: Physics, values: Floats, horizon: int) -> float:
    """The time of the joint's first leak if nothing bursts; infinite past the horizon."""
    first = math.inf
    for defect in range(len(values)):
        if physics.counting == CONTINUOUS:
            time = min(first, horizon)
            margin = _number(leak_margin(physics, values[defect], time))
            if margin <= 0:
                first = _crossing(physics, values[defect], time, margin)
        else:
            for year in range(int(min(first, horizon + 1))):
                if _number(leak_margin(physics, values[defect], year)) <= 0:
                    first = year
                    break
    return first


@inner
def burst_level(
    physics: Physics, scatter: Scatter, history: History, time: float
) -> tuple[float, int]:
    """The level at a time, and the defect that sets it."""
    pivot = scatter.columns[scatter.pivot] if scatter.pivot >= 0 else -1
    sign = -1.0 if pivot == PRESSURE else 1.0
    level, weakest, worst, spline, own = -math.inf, 0, -math.inf, -1, 0.0
    for defect in range(len(history.values)):
        values = history.values[defect]
        depth, length = depth_at(physics, values, time), length_at(values, time)
        strength = max(_number(capacity(physics, values, depth, length)), 1e-100)
        if pivot == PRESSURE:
            critical = values[MODEL_ERROR] * strength
        else:
            critical = values[PRESSURE] / strength
        if pivot < 0:
            if critical - values[MODEL_ERROR] > worst:
                weakest, worst = defect, critical - values[MODEL_ERROR]
                level = math.inf if worst >= 0 else -math.inf
            continue
        marginal, score = history.marginals[defect, pivot], history.scores[defect, scatter.pivot]
        standard = (critical - marginal["location"]) / marginal["scale"]
        # Where defects share the pivot, only the worst so far is worth the inverse.
        if marginal["spline"] == spline and score == own and sign * standard <= worst:
            continue
        spline, own, worst = marginal["spline"], score, sign * standard
        reached = sign * (spline_score(scatter.splines, spline, standard) - own)
        if reached > level:
            level, weakest = reached, defect
    return (level / scatter.pivot_weight if 0 < scatter.pivot_weight < 1 else level), weakest


@loop
def _ruptures(
    physics: Physics, scatter: Scatter, history: History, score: float, early: float, late: float
) -> bool:
    """Whether a burst between two times, at this score of the pivot, runs along the pipe."""
    for _ in range(_BISECTIONS if physics.counting == CONTINUOUS and early < late else 0):
        middle = (early + late) / 2
        if burst_level(physics, scatter, history, middle)[0] >= score:
            late = middle
        else:
            early = middle
    defect = burst_level(physics, scatter, history, late)[1]
    pressure = history.values[defect, PRESSURE]
    if scatter.pivot >= 0 and scatter.columns[scatter.pivot] == PRESSURE:
        total = history.scores[defect, scatter.pivot] - scatter.pivot_weight * score
        pressure = value_at(scatter, history.marginals[defect], PRESSURE, total)
    return bool(rupture_capacity(history.values[defect], late) <= pressure)


@inner
def _pulse_end(physics: Physics, random: np.random.Generator, start: float) -> float:
    if physics.pulse_rate == 0:
        return math.inf
    if physics.regular_pulses:
        return (round(start * physics.pulse_rate) + 1) / physics.pulse_rate
    return start - math.log1p(-random.random()) / physics.pulse_rate


@inner
def follow(
    physics: Physics, scatter: Scatter, history: History, plain: bool,
    random: np.random.Generator, first: int, last: int, cells: Floats,
) -> None:  # fmt: skip
    """Write the (years, CELLS) chances of the years ``first`` to ``last``, and maybe earlier ones.

    ``plain`` draws the pivot too, so that every chance is 0 or 1.
    """
    for year in range(first, last + 1):
        for cell in range(CELLS):
            cells[year, cell] = 0.0
    leak_time = first_leak(physics, history.values, last)
    if leak_time <= first - 1:
        return
    # A constant pressure on a pipe that only weakens makes the past follow from any one time.
    steady = physics.pulse_rate == 0 and physics.counting == CONTINUOUS
    if (
        steady
        and plain
        and leak_time > last
        and burst_level(physics, scatter, history, last)[0] < 0
    ):
        for year in range(first, last + 1):
            cells[year, STANDING] = 1.0
        return
    # Of the pressure pulses that have ended, the chance that none burst the joint; and of the
    # present one, the chance that it has and that it has not.
    spared, burst, intact = 1.0, 0.0, 1.0
    time, pulse_end = 0.0, _pulse_end(physics, random, 0.0)
    score = random.standard_normal() if plain else 0.0
    for year in range(max(first - 1, 0) if steady else 0, last + 1):
        stop = min(year, leak_time)
        cells[year, STANDING] = spared * intact
        while True:
            end = min(stop, pulse_end)
            level = burst_level(physics, scatter, history, end)[0]
            tail = 0.0 if plain else quick_normal_cdf(-abs(level))
            likely = level >= score if plain else level > 0
            gain = intact - tail if likely else tail - burst
            if gain > 0:
                cells[year, BURST] += spared * gain
                if physics.split_burst and year >= first:
                    at = score if plain else normal_quantile(burst + gain * random.random())
                    if _ruptures(physics, scatter, history, at, time, end):
                        cells[year, RUPTURE] += spared * gain
                burst, intact = (1 - tail, tail) if likely else (tail, 1 - tail)
            time = end
            if pulse_end >= stop:
                break
            spared, burst, intact = spared * intact, 0.0, 1.0
            pulse_end = _pulse_end(physics, random, pulse_end)
            score = random.standard_normal() if plain else 0.0
        if leak_time <= year:
            both = physics.counting == YEARLY
            cells[year, LEAK] = cells[year, STANDING] if both else spared * intact
        if leak_time <= year or intact == 0:
            return
