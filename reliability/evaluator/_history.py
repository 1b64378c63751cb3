"""A block of a joint's histories: when each leaks, and how likely it is to burst before then.

Given every variable but the pivot, the joint has burst by some time exactly if the pivot's normal
score is below a *level*, so the chance is Phi(level). Without a pivot the level is infinite, one
way or the other.

Each step is taken for the whole block before the next, so that the processor can overlap draws.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers
from reliability._compile import inner, loop, routine
from reliability.evaluator._draws import BLOCK, Block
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
#: In place of a time: this draw takes no part.
_SKIP = -1.0

# The rows of a history's state. Of the pressure pulses that have ended, _SPARED is the chance that
# none burst the joint; of the present one, _BURST is the chance that it has and _INTACT that it
# has not. _GAIN is what the last step added to _BURST.
_LEAK_TIME, _STOP, _TIME, _PULSE_END, _SCORE, _SPARED, _BURST, _INTACT, _GAIN = range(9)
_END, _EARLY, _LATE, _MIDDLE, _TARGET, _LEVEL, _STRENGTH, _ROWS = range(9, 17)


class Histories(NamedTuple):
    """What becomes of the draws of a block."""

    cells: Floats  # (years, CELLS, BLOCK) the chances in each year
    state: Floats  # (_ROWS, BLOCK)
    weakest: Integers  # (BLOCK,) the defect that sets the level


@routine
def new_histories(years: int) -> Histories:
    return Histories(
        np.zeros((years, CELLS, BLOCK)), np.zeros((_ROWS, BLOCK)), np.zeros(BLOCK, np.int64)
    )


@inner
def require_number(amount: float) -> float:
    if math.isnan(amount):
        raise ValueError(
            "A burst or growth formula gave NaN or raised an error. Make it hold for every size, "
            "and read only the terms and strengths that it declares."
        )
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
    """The time of one joint's first leak if nothing bursts; infinite past the horizon."""
    first = math.inf
    for defect in range(len(values)):
        if physics.counting == CONTINUOUS:
            time = min(first, horizon)
            margin = require_number(leak_margin(physics, values[defect], time))
            if margin <= 0:
                first = _crossing(physics, values[defect], time, margin)
        else:
            for year in range(int(min(first, horizon + 1))):
                if require_number(leak_margin(physics, values[defect], year)) <= 0:
                    first = year
                    break
    return first


@loop
def _find_levels(
    physics: Physics, scatter: Scatter, block: Block, times: Floats, histories: Histories
) -> None:
    """Write each draw's level at its time, and the defect that sets it."""
    pivot = scatter.columns[scatter.pivot] if scatter.pivot >= 0 else MODEL_ERROR
    sign, levels = -1.0 if pivot == PRESSURE else 1.0, histories.state[_LEVEL]
    strengths, marginals = histories.state[_STRENGTH], block.marginals[:, pivot]
    # Where the defects share the pivot wholly, only the worst needs turning into a score.
    alike = scatter.pivot_weight == 1
    for marginal in marginals:
        alike &= marginal["spline"] == marginals[0]["spline"]
    levels[:] = -math.inf
    for defect in range(len(marginals)):
        for draw in range(BLOCK):
            if times[draw] != _SKIP:
                values, time = block.values[draw, defect], times[draw]
                depth, length = depth_at(physics, values, time), length_at(values, time)
                strengths[draw] = capacity(physics, values, depth, length)
        marginal = marginals[defect]
        for draw in range(BLOCK):
            values, strength = (
                block.values[draw, defect],
                max(require_number(strengths[draw]), 1e-100),
            )
            critical = values[MODEL_ERROR] * strength if sign < 0 else values[PRESSURE] / strength
            if scatter.pivot < 0:
                reached = critical - values[MODEL_ERROR]
            else:
                reached = (critical - marginal["location"]) * (1 / marginal["scale"])
                if not alike:
                    reached = spline_score(scatter.splines, marginal["spline"], reached)
                    reached -= block.scores[defect, scatter.pivot, draw]
            if sign * reached > levels[draw]:
                levels[draw], histories.weakest[draw] = sign * reached, defect
    for draw in range(BLOCK):
        if scatter.pivot < 0:
            levels[draw] = math.inf if levels[draw] >= 0 else -math.inf
        elif alike:
            standard = sign * levels[draw]
            levels[draw] = sign * spline_score(scatter.splines, marginals[0]["spline"], standard)
        else:
            levels[draw] /= scatter.pivot_weight


@loop
def _count_ruptures(
    physics: Physics, scatter: Scatter, block: Block, plain: bool,
    random: np.random.Generator, histories: Histories, ruptures: Floats,
) -> None:  # fmt: skip
    """Add the last step's bursts that run along the pipe, by drawing when and where each is."""
    state = histories.state
    early, late, middle, target = state[_EARLY], state[_LATE], state[_MIDDLE], state[_TARGET]
    for draw in range(BLOCK):
        gain = state[_GAIN, draw]
        early[draw] = state[_TIME, draw] if gain > 0 else _SKIP
        late[draw], target[draw] = state[_END, draw] if gain > 0 else _SKIP, state[_SCORE, draw]
        if gain > 0 and not plain:
            target[draw] = normal_quantile(state[_BURST, draw] - gain * random.random())
    for _ in range(_BISECTIONS if physics.counting == CONTINUOUS else 0):
        for draw in range(BLOCK):
            middle[draw] = (early[draw] + late[draw]) / 2
        _find_levels(physics, scatter, block, middle, histories)
        for draw in range(BLOCK):
            state[_LATE if state[_LEVEL, draw] >= target[draw] else _EARLY, draw] = middle[draw]
    _find_levels(physics, scatter, block, late, histories)
    for draw in range(BLOCK):
        defect = histories.weakest[draw]
        pressure = block.values[draw, defect, PRESSURE]
        if scatter.pivot >= 0 and scatter.columns[scatter.pivot] == PRESSURE:
            score = block.scores[defect, scatter.pivot, draw] - scatter.pivot_weight * target[draw]
            pressure = value_at(scatter, block.marginals[defect], PRESSURE, score)
        if (
            late[draw] != _SKIP
            and rupture_capacity(block.values[draw, defect], late[draw]) <= pressure
        ):
            ruptures[draw] += state[_SPARED, draw] * state[_GAIN, draw]


@inner
def _start_pulse(physics: Physics, plain: bool, random: np.random.Generator, state: Floats) -> None:
    """Begin one draw's next pulse, which for a constant pressure is its only one."""
    state[_SPARED] *= state[_INTACT]
    state[_BURST], state[_INTACT] = 0.0, 1.0
    if physics.pulse_rate == 0:
        state[_PULSE_END] = math.inf
        return
    state[_SCORE] = random.standard_normal() if plain else 0.0
    if physics.regular_pulses:
        state[_PULSE_END] = (round(state[_PULSE_END] * physics.pulse_rate) + 1) / physics.pulse_rate
    else:
        state[_PULSE_END] -= math.log1p(-random.random()) / physics.pulse_rate


@inner
def _count_bursts(plain: bool, state: Floats, bursts: Floats) -> None:
    """Add the chance of a burst that the new levels bring, keeping both tails exact."""
    for draw in range(BLOCK):
        level = state[_LEVEL, draw]
        tail = 0.0 if plain else quick_normal_cdf(-abs(level))
        likely = level >= state[_SCORE, draw]
        gain = state[_INTACT, draw] - tail if likely else tail - state[_BURST, draw]
        state[_GAIN, draw] = gain = max(gain, 0.0) if state[_END, draw] != _SKIP else 0.0
        bursts[draw] += state[_SPARED, draw] * gain
        if gain > 0:
            state[_BURST, draw], state[_INTACT, draw] = (
                (1 - tail, tail) if likely else (tail, 1 - tail)
            )


@loop
def follow(
    physics: Physics, scatter: Scatter, block: Block, plain: bool,
    random: np.random.Generator, first: int, last: int, histories: Histories,
) -> None:  # fmt: skip
    """Write the chances of the years ``first`` to ``last``, and maybe of earlier ones.

    ``plain`` draws the pivot too, so that every chance is 0 or 1.
    """
    state = histories.state
    leak_time, stop, end = state[_LEAK_TIME], state[_STOP], state[_END]
    for draw in range(BLOCK):
        leak_time[draw] = first_leak(physics, block.values[draw], last)
        state[_SPARED, draw] = state[_INTACT, draw] = 1.0
        state[_TIME, draw] = state[_PULSE_END, draw] = 0.0
        _start_pulse(physics, plain, random, state[:, draw])
    # A constant pressure on a pipe that only weakens makes the past follow from any one time.
    steady = physics.pulse_rate == 0 and physics.counting == CONTINUOUS
    if steady and plain:
        end[:] = last
        _find_levels(physics, scatter, block, end, histories)
        for draw in range(BLOCK):
            if leak_time[draw] > last and state[_LEVEL, draw] < 0:
                state[_TIME, draw] = math.inf  # it outlasts the horizon
    for year in range(max(first - 1, 0) if steady else 0, last + 1):
        cells, waiting = histories.cells[year], False
        for draw in range(BLOCK):
            standing = state[_SPARED, draw] * state[_INTACT, draw] * (leak_time[draw] > year - 1)
            cells[LEAK, draw] = cells[BURST, draw] = cells[RUPTURE, draw] = 0.0
            cells[STANDING, draw], going = standing, standing > 0 and state[_TIME, draw] < math.inf
            stop[draw] = min(year, leak_time[draw]) if going else _SKIP
            waiting |= going
        while waiting:
            for draw in range(BLOCK):
                end[draw] = min(stop[draw], state[_PULSE_END, draw])
            _find_levels(physics, scatter, block, end, histories)
            _count_bursts(plain, state, cells[BURST])
            if physics.split_burst and year >= first:
                _count_ruptures(physics, scatter, block, plain, random, histories, cells[RUPTURE])
            waiting = False
            for draw in range(BLOCK):
                state[_TIME, draw] = max(state[_TIME, draw], end[draw])
                if state[_PULSE_END, draw] < stop[draw]:
                    _start_pulse(physics, plain, random, state[:, draw])
                    waiting = True
                else:
                    stop[draw] = _SKIP
        for draw in range(BLOCK):
            stood, stands = cells[STANDING, draw], state[_SPARED, draw] * state[_INTACT, draw]
            leaks = year - 1 < leak_time[draw] <= year
            cells[LEAK, draw] = leaks * (stood if physics.counting == YEARLY else stands)
