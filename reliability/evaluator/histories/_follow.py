"""The kernel that draws a corroding joint's histories and follows each defect through them."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, kernel, loop
from reliability.evaluator._design_points import find_design_points
from reliability.evaluator._history import require_number
from reliability.evaluator._layout import (
    BURST,
    LEAK,
    MODEL_ERROR,
    PRESSURE,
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
    leak_margin,
    length_at,
    realise,
    value_at,
)
from reliability.evaluator.histories._findings import chance_spared
from reliability.evaluator.histories._part import BISECTIONS, Flaws


class Shifts(NamedTuple):
    """A mixture of shifted normal densities. A shift moves one defect, and what others share."""

    points: Floats  # (shifts, n) as points of the design-point search
    shares: Floats  # (shifts,) the rest of the draws are plain
    starts: Integers  # (kinds + 1,) each kind of defect's first shift
    pulses: Integers  # (shifts,) of a pulsing pressure, one of the first so many is shifted


class Defects(NamedTuple):
    """The defects of all the histories, each history's together. Each is of one *kind*."""

    starts: Integers  # (histories + 1,)
    kinds: Integers
    births: Floats
    ends: Floats  # when it is dug in any case, or the horizon
    tilts: Floats  # the density of a shifted defect's birth over that of all births of its kind
    shift: Integers  # (histories,) or -1 for none
    shifted: Integers  # (histories,) the defect that it moves


class Kinds(NamedTuple):
    """What is known of each kind of defect."""

    marginals: Records  # (kinds, columns)
    pressures: Floats  # nominal
    practices: Records  # (kinds, practices)
    critical: Floats  # (kinds, practices, 2, lengths) the reading of depth that fails the factor
    longest: Floats  # the last of those lengths, which are even in their square root
    jumps: Floats  # the length at which the burst formula drops, from the first table to the second


@kernel
def ways_to_fail(
    physics: Physics, scatter: Scatter, marginals: Records, years: int
) -> tuple[Floats, Floats]:
    """By year, defect and way: the design point, and FORM's probability."""
    found = find_design_points(physics, scatter, marginals, years)
    return found.points, found.chances


@inner
def _strength(physics: Physics, values: Floats, age: float) -> float:
    depth, length = depth_at(physics, values, age), length_at(values, age)
    return require_number(values[MODEL_ERROR] * capacity(physics, values, depth, length))


@inner
def _failed(physics: Physics, values: Floats, age: float, pressure: float) -> bool:
    leaked = require_number(leak_margin(physics, values, age)) <= 0
    return leaked or _strength(physics, values, age) <= pressure


@loop
def _failure(
    physics: Physics, values: Floats, birth: float, end: float, pulses: Floats
) -> tuple[float, int]:
    """When and how a defect fails. A row of ``pulses`` is a pressure's end and its height."""
    highest = -math.inf
    for pulse in pulses:
        highest = max(highest, pulse[1])
    if end <= birth or not _failed(physics, values, end - birth, highest):
        return math.inf, BURST
    early = birth
    for pulse in pulses:
        late, pressure = min(pulse[0], end), pulse[1]
        if late > early and _failed(physics, values, late - birth, pressure):
            # A pulse begins just after its time, and so after an inspection or a year's end then.
            if early == birth and _failed(physics, values, 0.0, pressure):
                late = early
            for _ in range(BISECTIONS if late > early else 0):
                middle = (early + late) / 2
                if _failed(physics, values, middle - birth, pressure):
                    late = middle
                else:
                    early = middle
            return late, BURST if _strength(physics, values, late - birth) <= pressure else LEAK
        early = max(early, late)
    return math.inf, BURST


@inner
def _measured_limit(
    practice: Any, tables: Floats, longest: float, jump: float, length: float, error: float
) -> float:
    """The reading of depth from which the safety factor of the readings is too low."""
    reading = practice["length_offset"] + practice["length_slope"] * length
    reading = max(reading + practice["length_sd"] * error, 0.0)
    critical = tables[1 if reading > jump else 0]
    position = min(math.sqrt(reading / longest), 1 - 1e-12) * (len(critical) - 1)
    below = int(position)
    return float(critical[below] + (position - below) * (critical[below + 1] - critical[below]))


@loop
def _inspect(
    physics: Physics, values: Floats, kinds: Kinds, kind: int, birth: float, end: float,
    times: Floats, random: np.random.Generator, spared: NDArray[np.float32],
) -> None:  # fmt: skip
    """Write the chance that each practice, at each time, leaves the defect unrepaired."""
    practices, reads_length = kinds.practices[kind], False
    for practice in practices:
        reads_length |= practice["length_sd"] > 0
    for column, time in enumerate(times):
        # Drawn whatever happens, so that a changed input leaves later histories their numbers.
        error = random.standard_normal() if reads_length else 0.0
        if not birth <= time < end:
            spared[:, column] = 1.0
            continue
        depth, length = depth_at(physics, values, time - birth), length_at(values, time - birth)
        safety = math.nan
        for number, practice in enumerate(practices):
            limit = practice["limit"]
            if practice["factor"] > 0 and practice["measured"]:
                critical, longest = kinds.critical[kind, number], kinds.longest[kind]
                measured = _measured_limit(
                    practice, critical, longest, kinds.jumps[kind], length, error
                )
                limit = min(limit, measured)
            elif practice["factor"] > 0:
                if math.isnan(safety):
                    strength = values[MODEL_ERROR] * capacity(physics, values, depth, length)
                    safety = strength / kinds.pressures[kind]
                limit = -math.inf if safety < practice["factor"] else limit
            spared[number, column] = chance_spared(practice, depth, limit)


@inner
def _add_normals(root: Records, random: np.random.Generator, work: Floats, scores: Floats) -> None:
    for index in range(root[-1]["column"] + 1 if len(root) else 0):
        work[index] = random.standard_normal()
    add_product(root, work, 1.0, scores)


@loop
def _draw_pulses(
    physics: Physics, random: np.random.Generator, pulses: Floats, scores: Floats
) -> None:
    end = 0.0
    for pulse in range(len(pulses) if physics.pulse_rate else 0):
        end += 1.0 if physics.regular_pulses else -math.log1p(-random.random())
        pulses[pulse, 0], scores[pulse] = end / physics.pulse_rate, random.standard_normal()
    pulses[-1, 0] = math.inf


@loop
def _shift_pulse(
    scatter: Scatter, shifts: Shifts, shift: int, pick: float, scores: Floats, ratios: Floats
) -> None:
    """Raise one pulse, and write what the pulses make of each shift's density."""
    if shift >= 0:
        scores[int(pick * shifts.pulses[shift])] += shifts.points[shift, scatter.pivot]
    for number, count in enumerate(shifts.pulses):
        rise, total = shifts.points[number, scatter.pivot], 0.0
        for pulse in range(count if rise else 0):
            total += math.exp(rise * (scores[pulse] - rise / 2))
        ratios[number] = total / count if rise else 1.0


@kernel
def follow_defects(
    physics: Physics, scatter: Scatter, kinds: Kinds, shifts: Shifts, defects: Defects,
    horizon: float, times: Floats, random: np.random.Generator, flaws: Flaws,
) -> None:  # fmt: skip
    """Write the weights, failure times, modes and chances of ``flaws``."""
    size, expected = len(scatter.columns), physics.pulse_rate * horizon
    shared, scores, work = np.zeros(size), np.zeros(size), np.zeros(size)
    values = np.zeros(kinds.marginals.shape[1])
    pulse_scores = np.zeros(1 + int(expected + 7 * math.sqrt(expected) + 9 * (expected > 0)))
    pulses, halves = np.zeros((len(pulse_scores), 2)), np.zeros(len(shifts.shares))
    for number, point in enumerate(shifts.points):
        halves[number] = (
            product(point, scatter.shared, point) + product(point, scatter.own, point)
        ) / 2
    plain, by_pulses = 1 - shifts.shares.sum(), np.ones(len(shifts.shares))
    for history, shift in enumerate(defects.shift):
        shared[:], density = 0.0, plain
        _add_normals(scatter.shared_root, random, work, shared)
        if shift >= 0:
            add_product(scatter.shared, shifts.points[shift], 1.0, shared)
        _draw_pulses(physics, random, pulses, pulse_scores)
        if expected:
            _shift_pulse(scatter, shifts, shift, random.random(), pulse_scores, by_pulses)
        for flaw in range(defects.starts[history], defects.starts[history + 1]):
            kind, birth, end = defects.kinds[flaw], defects.births[flaw], defects.ends[flaw]
            marginals = kinds.marginals[kind]
            assign(scores, shared, 1.0)
            _add_normals(scatter.own_root, random, work, scores)
            if shift >= 0 and flaw == defects.shifted[history]:
                add_product(scatter.own, shifts.points[shift], 1.0, scores)
            for other in range(shifts.starts[kind], shifts.starts[kind + 1]):
                ratio = math.exp(min(dot(shifts.points[other], scores) - halves[other], 600.0))
                density += shifts.shares[other] * defects.tilts[flaw] * by_pulses[other] * ratio
            for column in range(len(values)):
                values[column] = marginals[column]["location"]
            realise(scatter, marginals, scores, values)
            pulses[0, 1] = values[PRESSURE]
            for pulse in range(len(pulses) if expected else 0):
                pulses[pulse, 1] = value_at(scatter, marginals, PRESSURE, pulse_scores[pulse])
            time, flaws.modes[flaw] = _failure(physics, values, birth, min(end, horizon), pulses)
            flaws.failure_times[flaw] = time
            _inspect(
                physics, values, kinds, kind, birth, min(end, time), times, random,
                flaws.spared[flaw],
            )  # fmt: skip
        flaws.weights[history] = 1 / density
