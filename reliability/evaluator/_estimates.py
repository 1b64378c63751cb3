"""From sums over histories to a year's probabilities and their errors.

Draws come in pairs from the same stratum. A pair's difference measures its noise, and the
differences are added in turn into a fixed number of *deviations*. Deviations pass through a
formula as small changes do, and the sum of their squares is the variance of its result.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Records
from reliability._compile import inner, loop, routine
from reliability.evaluator._layout import BURST, CELLS, LEAK, LEAST_SURVIVAL, MODES, SPENT, STANDING

#: A whole number of blocks' pairs.
DEVIATIONS = 64


class Tally(NamedTuple):
    """A joint's arrays by year. In the last axis of some, the deviations follow the value."""

    sums: Floats  # (years, CELLS, 1 + DEVIATIONS)
    counts: Floats  # (years, CELLS) what each sum is to be divided by
    curves: Floats  # (years + 1, 2 MODES, 1 + DEVIATIONS); the last row, "year -1", stays 0
    survival: Floats  # (years,) the probability of standing at the start; 0 once surely failed
    survivors: Floats  # (years,) the effective draws behind that; infinite if it is no ratio's


@routine
def new_tally(years: int) -> Tally:
    return Tally(
        np.zeros((years, CELLS, 1 + DEVIATIONS)),
        np.zeros((years, CELLS)),
        np.zeros((years + 1, 2 * MODES, 1 + DEVIATIONS)),
        np.ones(years),
        np.full(years, math.inf),
    )


@inner
def count_block(chances: Floats, weights: Floats, factor: float, drawn: int, sums: Floats) -> None:
    """Add weighted histories to a sum and its deviations, after ``drawn`` others of their round."""
    total, first = 0.0, 1 + drawn // 2 % DEVIATIONS
    for pair in range(len(chances) // 2):
        one, two = (
            weights[2 * pair] * chances[2 * pair],
            weights[2 * pair + 1] * chances[2 * pair + 1],
        )
        total += one + two
        sums[first + pair] += factor * (one - two)
    sums[0] += factor * total


@inner
def standing_before(tally: Tally, year: int) -> float:
    """One minus the probabilities of having failed by the start of a year."""
    return float(max(1 - tally.curves[year - 1, LEAK, 0] - tally.curves[year - 1, BURST, 0], 0.0))


@inner
def error_of(deviations: Floats) -> float:
    """The standard error of a value that is followed by its deviations."""
    variance = 0.0
    for deviation in deviations[1:]:
        variance += deviation * deviation
    return math.sqrt(variance)


@loop
def estimate_year(tally: Tally, year: int, as_ratio: bool) -> None:
    """Write a year's cumulative and annual curves (Gong 2017, eq. 6.1).

    ``as_ratio`` divides failures by the histories that stood, of the same draws. Where failure is
    common, that is exact to the end of the joint's life; where it is rare, it only adds noise.
    """
    before, now, sums = tally.curves[year - 1], tally.curves[year], tally.sums[year]
    standing = standing_before(tally, year)
    stood = sums[STANDING, 0] / tally.counts[year, STANDING] if as_ratio else standing
    spent = stood <= (LEAST_SURVIVAL if as_ratio else SPENT)
    tally.survival[year], survivors = 0.0 if spent else stood, math.inf
    if as_ratio and not spent:
        survivors = min(
            (sums[STANDING, 0] / error_of(sums[STANDING])) ** 2, tally.counts[year, STANDING]
        )
    tally.survivors[year] = survivors
    for mode in range(MODES):
        count = max(tally.counts[year, mode], 1.0)
        annual = 1.0 if spent else min(sums[mode, 0] / count / stood, 1.0)
        now[MODES + mode, 0] = annual
        now[mode, 0] = before[mode, 0] + (0.0 if spent else annual * standing)
        for number in range(1, 1 + DEVIATIONS):
            lost = before[LEAK, number] + before[BURST, number]
            change = sums[STANDING, number] / tally.counts[year, STANDING] if as_ratio else -lost
            deviation = 0.0 if spent else (sums[mode, number] / count - annual * change) / stood
            if number == 1 and annual > 1 - 3 / survivors:
                # Where every survivor fails, the draws agree, but the next one might not.
                deviation = math.hypot(deviation, 1 / survivors)
            now[MODES + mode, number] = deviation
            gain = 0.0 if spent else deviation * standing - annual * lost
            now[mode, number] = before[mode, number] + gain
    # The modes are pooled with different weights, so their sum can pass certainty by a little.
    total = now[MODES + LEAK, 0] + now[MODES + BURST, 0]
    if total > 1 and not spent:
        for mode in range(MODES):
            now[MODES + mode, 0] /= total
            now[mode, 0] = before[mode, 0] + now[MODES + mode, 0] * standing


@loop
def write_year(tally: Tally, year: int, years: Records) -> None:
    """Copy a year's curves and errors into its record."""
    for curve in range(2 * MODES):
        shown = year > 0 or curve < MODES  # no time has passed in year 0
        years[year]["probability"][curve] = tally.curves[year, curve, 0] if shown else 0.0
        years[year]["error"][curve] = error_of(tally.curves[year, curve]) if shown else 0.0
