"""The split system approach, compiled (Pesinis 2018, section 3.4).

A long line takes thousands of actions, and each asks for every segment's reliability. The kernels
add up cumulative hazards, since a product of many reliabilities would underflow.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers
from reliability._compile import inner, kernel, loop

#: Of times, as a share of the horizon.
_PRECISION = 1e-12


class System(NamedTuple):
    """Segments in series. The maintained ones come first."""

    pieces: Floats  # (pieces, 6) of every life; see cubic_pieces
    first: Integers  # (segments,) the piece at which each one's life starts
    maintained: int
    horizon: float


class _State(NamedTuple):
    born: Floats  # the time of each segment's last renewal
    piece: Integers  # where its age was last found, which is near where it will be next
    cumulative: Floats  # its cumulative hazard at that age


@inner
def _look_up(system: System, state: _State, segment: int, time: float) -> tuple[float, float]:
    """One segment's cumulative hazard, and its hazard."""
    age, piece, pieces = time - state.born[segment], np.uint64(state.piece[segment]), system.pieces
    while age > pieces[piece, 1]:
        piece += np.uint64(1)
    while age < pieces[piece, 0]:
        piece -= np.uint64(1)
    state.piece[segment], years = piece, age - pieces[piece, 0]
    linear, square, cube = pieces[piece, 3], pieces[piece, 4], pieces[piece, 5]
    value = pieces[piece, 2] + years * (linear + years * (square + years * cube))
    return max(value, 0.0), linear + years * (2 * square + 3 * years * cube)


@loop
def _conditional(system: System, state: _State, time: float) -> tuple[float, float]:
    """The sums of the segments' cumulative hazards (-ln of eq. 3.29), and of their hazards."""
    total, hazard = 0.0, 0.0
    for segment in range(len(state.born)):
        value, slope = _look_up(system, state, segment, time)
        state.cumulative[segment] = value
        total += value
        hazard += slope
    return total, hazard


@loop
def _crossing(system: System, state: _State, threshold: float, early: float, guess: float) -> float:
    """When the reliability next falls to the threshold; infinite if it lasts to the horizon.

    Newton's method on the logarithm, with bisection wherever that strays or is slow.
    """
    late, time, stride = math.inf, min(guess, system.horizon), math.inf
    precision, limit = _PRECISION * system.horizon, -math.log(threshold)
    while True:
        total, hazard = _conditional(system, state, time)
        if total <= limit and time == system.horizon:
            return math.inf
        early, late = (time, late) if total < limit else (early, time)
        step = (limit - total) / hazard if total < math.inf and hazard > 0 else math.inf
        if abs(step) < min(precision, 1e-10 / abs(hazard)):
            return time
        if late - early < precision / 100:
            return early  # at a jump, before it
        if late == math.inf:
            time = min(time + max(step, precision), system.horizon)
        elif early < time + step < late and abs(step) < stride / 2:
            time, stride = time + step, abs(step)
        else:
            time, stride = (early + late) / 2, (late - early) / 2


@inner
def _worst(system: System, state: _State) -> int:
    """The least reliable segment, and of equal ones the oldest."""
    worst, highest = 0, state.cumulative[0]
    for segment in range(1, system.maintained):
        value = state.cumulative[segment]
        if value >= highest and (value > highest or state.born[segment] < state.born[worst]):
            worst, highest = segment, value
    return worst


@kernel
def schedule(
    system: System, threshold: float, interval: float, cyclic: bool, times: Floats,
    renewed: Integers,
) -> int:  # fmt: skip
    """Act at every ``interval`` or, if that is 0, whenever reliability falls to the threshold.

    Returns the number of actions, or -1 if there are more than the arrays hold.

    Parameters
    ----------
    times : (most actions,) written.
    renewed : (most actions, segments an action) written.
    """
    state = _State(np.zeros(len(system.first)), system.first.copy(), np.zeros(len(system.first)))
    time, gap, gained = 0.0, 1.0, True
    for action in range(len(times) + 1):
        before = time
        if interval:
            time = (action + 1) * interval
            _conditional(system, state, min(time, system.horizon))
        elif gained:  # otherwise the threshold is still touched, and the next action is due at once
            time = _crossing(system, state, threshold, time, time + gap)
        if time > system.horizon * (1 - 10 * _PRECISION):
            return action
        if action == len(times):
            break
        times[action], gap, gained = time, time - before or gap, False
        for place in range(renewed.shape[1]):
            turn = (action * renewed.shape[1] + place) % system.maintained
            renewed[action, place] = segment = turn if cyclic else _worst(system, state)
            gained |= state.cumulative[segment] > 0
            state.born[segment], state.piece[segment] = time, system.first[segment]
            state.cumulative[segment] = -1.0  # so that this action does not choose it again
    return -1


@kernel
def follow(
    system: System, times: Floats, renewed: Integers, at: Floats, done: Integers
) -> tuple[Floats, Floats]:
    """The conditional reliability, and the hazard accumulated by the whole system (eq. 3.28).

    Parameters
    ----------
    times, renewed : (renewals,) in order of time.
    at, done : (points,) rising times, and how many renewals count as made at each.
    """
    state = _State(np.zeros(len(system.first)), system.first.copy(), np.zeros(len(system.first)))
    conditional, accumulated, retired, made = np.empty(len(at)), np.empty(len(at)), 0.0, 0
    for point in range(len(at)):
        while made < done[point]:
            segment = renewed[made]
            retired += _look_up(system, state, segment, times[made])[0]
            state.born[segment], state.piece[segment] = times[made], system.first[segment]
            made += 1
        present = _conditional(system, state, at[point])[0]
        conditional[point], accumulated[point] = math.exp(-present), retired + present
    return conditional, accumulated
