"""Deep defects that have grown more than the line's growth can explain.

A population has a thin tail, and would put such a gain down to the tools. It may as well be a new
attack, so these defects are taken at their own readings.
"""

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats, Integers
from reliability.inference._corrected_runs import CorrectedRuns
from reliability.inference._growth_likelihood import BIAS, EACH_RUN, LOG_SCATTER, OF_RUNS

#: In % of the wall. A shallower defect has time to show itself in the next run.
DEEP = 40
#: In standard deviations of a difference between two readings.
_SURPRISE = 2.5


def replace_misfits(
    runs: CorrectedRuns,
    defects: Integers,
    populations: Floats,
    draws: NDArray[np.float32],
    random: np.random.Generator,
) -> NDArray[np.bool_]:
    """Overwrite their draws with the line through their last two readings, and say which they are.

    A defect that no earlier run reported is taken to have been at the last silent run's threshold.
    """
    usual = populations.mean(axis=(0, 1))
    biases = usual[OF_RUNS + BIAS :: EACH_RUN][: len(runs.years)]
    sds, readings = runs.sds * np.exp(usual[LOG_SCATTER]), runs.corrected[defects]
    seen = ~np.isnan(readings[:, :-1])
    known = np.where(seen.any(axis=1, keepdims=True), seen, runs.unreported[defects, :-1])
    run = (known * np.arange(known.shape[1])).max(axis=1)
    before = np.where(np.isnan(readings), runs.limits, readings) - biases
    before, now = before[np.arange(len(run)), run], readings[:, -1] - biases[-1]
    percents = (runs.years[-1] - runs.years[run]) * 100 / runs.wall[defects]
    surplus = now - before - draws[..., 1].mean(axis=(0, 1)) * percents
    misfit = known.any(axis=1) & (now >= DEEP) & (surplus > _SURPRISE * np.hypot(sds[run], sds[-1]))

    errors = random.standard_normal((2, *draws.shape[:2], misfit.sum()))
    depths = np.clip(now[misfit] + sds[-1] * errors[0], 0, 100)
    gains = np.maximum(depths - before[misfit] - sds[run[misfit]] * errors[1], 0)
    draws[:, :, misfit] = np.stack([depths, gains / percents[misfit], np.ones_like(gains)], axis=-1)
    return np.asarray(misfit)
