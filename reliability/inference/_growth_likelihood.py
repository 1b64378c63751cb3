"""A defect's depths at the runs, and how likely its readings are. Depths are in % of the wall.

A defect is its depth at the last run and some standard normal *scores*. The first sets a root of
its present rate, which is normal, with a mean and a spread that change with the depth. Which root
is learned too: the second or third gives about a Weibull or gamma rate, a higher one a lognormal.
The other scores set a power law's exponent, or a gamma process's gains between the runs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability._compile import inner
from reliability.methods._normal import quick_normal_cdf

LINEAR, POWER_LAW, GAMMA = range(3)

# The population's parameters. SHAPE is the mean logarithm of a power law's exponent, or the
# logarithm of a gamma process's shape a year.
ROOT, BY_DEPTH, LOG_SPREAD, SPREAD_BY_DEPTH, LOG_POWER = range(5)
LOG_SCATTER, SHAPE, LOG_SHAPE_SPREAD, OF_RUNS = range(5, 9)
# Then for each run: its bias, the logit of its best detection, and the logarithm of the depth at
# which it detects 63 % of that.
BIAS, LOGIT_BEST, LOG_REACH, EACH_RUN = range(4)

#: A root below 0 is a dormant defect. So much rounding keeps its rate just above 0.
_SOFTNESS = 0.1
#: The chance of a reading where the model has no defect yet.
_FALSE_CALL = 1e-4
#: In years. Readings set no upper limit to the rate of a defect that is new, so its age does.
_YOUNGEST = 1.0


class Readings(NamedTuple):
    """What the runs said. Defects read by the same runs have the same *pattern*."""

    depths: Floats  # (defects, runs) corrected, or NaN
    unreported: NDArray[np.bool_]
    floored: NDArray[np.bool_]
    floors: NDArray[np.bool_]  # (runs,) whether it gives its least reading in place of silence
    silences: NDArray[np.bool_]  # (runs,) one that is never silent tells nothing of its detection
    patterns: Integers
    per_mm: Floats  # (defects,) percent of the wall in a millimetre
    before: Floats  # (runs,) years before the last
    limits: Floats
    sds: Floats
    axes: Floats  # (patterns, runs, runs) rows that make a pattern's errors standard normal
    counts: Integers  # (patterns,) readings
    typical: float  # a depth
    typical_rate: float  # in mm a year, of a root of 1
    law: int
    oldest: float  # years since the pipe was laid


class Terms(NamedTuple):
    """The population's parameters in the form in which every defect reads them."""

    values: Floats  # as the parameters, but without their logarithms and logits
    residuals: Floats  # (runs,) to work in
    path: Floats  # (2,) the last defect's rate in mm a year, and its exponent


@inner
def set_terms(parameters: Floats, terms: Terms) -> None:
    values = terms.values
    for place in range(len(values)):
        own = (place - OF_RUNS) % EACH_RUN if place >= OF_RUNS else -1
        if own == LOGIT_BEST:
            values[place] = 1 / (1 + math.exp(-parameters[place]))
        elif own == LOG_REACH or place in (LOG_SPREAD, LOG_POWER, LOG_SCATTER, LOG_SHAPE_SPREAD):
            values[place] = math.exp(parameters[place])
        else:
            values[place] = parameters[place]


@inner
def depth_term(depth: float, typical: float) -> float:
    """What the root of the rate is linear in."""
    return math.sqrt(depth / typical) - 1


@inner
def spread_factor(by_depth: float, term: float) -> float:
    """About exp(by_depth * term), but quicker."""
    return max(1 + by_depth * term / 4, 0.3) ** 4


@inner
def _gain(shape: float, score: float) -> float:
    """A gamma variable with the mean 1 (Wilson and Hilferty 1931)."""
    return max(1 - 1 / (9 * shape) + score / (3 * math.sqrt(shape)), 0.0) ** 3


@inner
def _luck(readings: Readings, log_shape: float, scores: Floats) -> float:
    """A gamma process's gain over all the runs, over its mean gain.

    The population describes the gain itself, since that is what goes with the present depth. The
    mean rate is unsure about that gain by as much as this factor is.
    """
    total = 1e-9
    for run in range(len(readings.before) - 1):
        years = readings.before[run] - readings.before[run + 1]
        total += years * _gain(math.exp(log_shape) * years, scores[1 + run])
    return float(total / readings.before[0])


@inner
def log_likelihood(
    readings: Readings, terms: Terms, defect: int, depth: float, term: float, scores: Floats
) -> float:
    """Of a defect's readings and silences, given that the last run reported it."""
    values, residuals, last = terms.values, terms.residuals, len(readings.before) - 1
    spread = values[LOG_SPREAD] * spread_factor(values[SPREAD_BY_DEPTH], term)
    root = values[ROOT] + values[BY_DEPTH] * term + spread * scores[0]
    root = (root + math.sqrt(root * root + _SOFTNESS**2)) / 2
    rate = (
        readings.typical_rate
        * readings.per_mm[defect]
        * math.exp(values[LOG_POWER] * math.log(root))
    )
    exponent, scatter = 1.0, values[LOG_SCATTER]
    if readings.law == POWER_LAW:
        exponent = math.exp(values[SHAPE] + values[LOG_SHAPE_SPREAD] * scores[1])
        rate = max(rate, exponent * depth / readings.oldest)
    rate = min(rate, exponent * depth / _YOUNGEST)
    luck = _luck(readings, values[SHAPE], scores) if readings.law == GAMMA else 1.0
    terms.path[0], terms.path[1] = rate / readings.per_mm[defect] * luck, exponent
    chance, then = 1.0, depth
    for run in range(last, -1, -1):
        if run < last and readings.law == POWER_LAW:  # Al-Amin (2012), eq. 3.7, seen from now
            then = (
                depth * max(1 - readings.before[run] * rate / (exponent * depth), 0.0) ** exponent
            )
        elif run < last:
            years = readings.before[run] - readings.before[run + 1]
            if readings.law == GAMMA:  # Pesinis (2018), eq. 5.11
                years *= _gain(math.exp(values[SHAPE]) * years, scores[1 + run]) / luck
            then = max(then - rate * years, 0.0)
        own, reading = OF_RUNS + EACH_RUN * run, readings.depths[defect, run]
        seen, silent = not math.isnan(reading), readings.unreported[defect, run]
        floored, expected = readings.floored[defect, run], then + values[own + BIAS]
        residuals[run] = reading - expected if seen else 0.0
        room, over = (expected - readings.limits[run]) / (scatter * readings.sds[run]), 1.0
        if floored:
            chance *= max(quick_normal_cdf(-room), 1e-60)
        elif seen:
            chance /= scatter
        if (run == last or silent) and not readings.floors[run]:
            over = quick_normal_cdf(room)
        if run == last:
            chance /= max(over, 1e-12)
        elif (seen or silent) and readings.silences[run]:
            found = values[own + LOGIT_BEST] * (1 - math.exp(-then / values[own + LOG_REACH]))
            chance *= found + _FALSE_CALL if seen else max(1 - found * over, 1e-12)
    pattern, squares = readings.patterns[defect], 0.0
    for row in range(readings.counts[pattern]):
        standard = 0.0
        for run in range(last + 1):
            standard += readings.axes[pattern, row, run] * residuals[run]
        squares += standard * standard
    return math.log(chance + 1e-300) - float(squares / (2 * scatter * scatter))
