"""From runs to what the chain reads: their readings, and the priors of the population."""

import math

import numpy as np

from reliability._arrays import Floats
from reliability.inference._corrected_runs import CorrectedRuns
from reliability.inference._growth_likelihood import (
    BIAS,
    BY_DEPTH,
    EACH_RUN,
    GAMMA,
    LOG_POWER,
    LOG_REACH,
    LOG_SCATTER,
    LOG_SHAPE_SPREAD,
    LOG_SPREAD,
    LOGIT_BEST,
    OF_RUNS,
    POWER_LAW,
    ROOT,
    SHAPE,
    SPREAD_BY_DEPTH,
    Readings,
)

#: In % of the wall: the sd of a bias that the readings have shown to exist.
_UNKNOWN_BIAS = 5.0
#: In % of the wall. The priors speak of defects so deep, however many shallow ones are listed.
_LEAST_TYPICAL = 15.0
#: A tool finds nine in ten defects of a tenth of the wall (Opeyemi 2016, section 5.4).
USUAL_REACH = 10 / math.log(10)


def readings_of(runs: CorrectedRuns, law: int, assumed_rate: float, oldest: float) -> Readings:
    seen, patterns = np.unique(~np.isnan(runs.depths) & ~runs.floored, axis=0, return_inverse=True)
    size = len(runs.years)
    correlation = np.eye(size) if runs.correlation is None else np.asarray(runs.correlation)
    covariance, axes = correlation * np.outer(runs.sds, runs.sds), np.zeros((len(seen), size, size))
    for rows, read in zip(axes, seen, strict=True):
        if not read.any():
            continue
        root = np.linalg.cholesky(covariance[np.ix_(read, read)])
        rows[: read.sum(), read] = np.linalg.inv(root)
    return Readings(
        np.ascontiguousarray(runs.corrected),
        np.ascontiguousarray(runs.unreported),
        runs.floored,
        np.asarray(runs.floored.any(axis=0)),
        np.asarray(runs.unreported.any(axis=0)),
        patterns.ravel().astype(np.int64),
        100 / runs.wall,
        runs.years[-1] - runs.years,
        runs.limits,
        runs.sds,
        axes,
        seen.sum(axis=1),
        max(float(np.median(runs.corrected[:, -1])), _LEAST_TYPICAL),
        float(assumed_rate),
        law,
        float(oldest),
    )


def priors_of(runs: CorrectedRuns, law: int) -> tuple[Floats, Floats]:
    """Each parameter's mean and sd. One with an sd of 0 is fixed."""
    priors = np.zeros((OF_RUNS + EACH_RUN * len(runs.years), 2))
    priors[ROOT], priors[BY_DEPTH] = (1.0, 0.3), (0.25, 0.6)
    priors[LOG_SPREAD], priors[SPREAD_BY_DEPTH] = (math.log(0.2), 0.5), (0.0, 0.5)
    # The fastest are seldom seen twice, so lean to a long tail.
    priors[LOG_POWER] = math.log(3), 0.25
    if runs.shallower:  # the tools may differ in slope too, which would pass for these
        priors[[BY_DEPTH, SPREAD_BY_DEPTH, LOG_POWER], 1] = 0.0
    if _scatter_is_open(runs):
        priors[LOG_SCATTER] = 0.0, 0.4
    if law == POWER_LAW:
        priors[SHAPE], priors[LOG_SHAPE_SPREAD] = (math.log(0.8), 0.3), (math.log(0.2), 0.3)
    if law == GAMMA:
        priors[SHAPE] = 0.0, 0.7
    of_runs = priors[OF_RUNS:].reshape(-1, EACH_RUN, 2)
    of_runs[:, BIAS, 1] = runs.bias_sd
    for earlier, _ in runs.shallower:
        of_runs[earlier, BIAS, 1] = _UNKNOWN_BIAS
    silent = runs.unreported.any(axis=0)
    of_runs[silent, LOGIT_BEST], of_runs[silent, LOG_REACH] = (2.5, 1.5), (math.log(USUAL_REACH), 1)
    return priors[:, 0].copy(), priors[:, 1].copy()


def _scatter_is_open(runs: CorrectedRuns) -> bool:
    """Whether the readings can say how much the tools' errors differ from run to run.

    Three runs of a defect show it. Two cannot tell it from the spread of growth, unless their
    differences scatter less than the stated errors alone would.
    """
    if runs.correlation is not None:
        return False
    if len(runs.years) > 2:
        return True
    gains = runs.differences(0, 1)
    return len(gains) >= 10 and bool(
        gains.var() * (1 + (8 / len(gains)) ** 0.5) < runs.sds @ runs.sds
    )
