"""What the chains say of the line as a whole."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from reliability._arrays import Floats, Integers
from reliability.inference._corrected_runs import CorrectedRuns
from reliability.inference._diagnostics import effective_draws, r_hat
from reliability.inference._growth_likelihood import (
    BIAS,
    EACH_RUN,
    GAMMA,
    LOG_SCATTER,
    LOGIT_BEST,
    OF_RUNS,
    POWER_LAW,
    SHAPE,
)
from reliability.inference._growth_priors import USUAL_REACH


def describe_population(
    runs: CorrectedRuns,
    law: int,
    priors: tuple[Floats, Floats],
    populations: Floats,
    draws: NDArray[np.float32],
    defects: Integers,
) -> pd.DataFrame:
    """By ``quantity``: its mean, 90 % interval and diagnostics, and whether those are ``checked``.

    ``populations`` and ``draws`` are by chain and draw, and of these ``defects``.
    """
    depths, rates, free = draws[..., 0], draws[..., 1].astype(float), priors[1] > 0
    scatter = np.exp(populations[..., LOG_SCATTER])
    checked = {"mean_rate": rates.mean(axis=2), "rate_sd": rates.std(axis=2)}
    checked |= {"scatter": scatter} if free[LOG_SCATTER] else {}
    others = {}
    if law in (POWER_LAW, GAMMA):
        others["exponent" if law == POWER_LAW else "shape"] = np.exp(populations[..., SHAPE])
    for run in range(len(runs.years)):
        own = OF_RUNS + EACH_RUN * run
        if free[own + BIAS]:
            checked[f"bias {run + 1}"] = populations[..., own + BIAS]
        if free[own + LOGIT_BEST]:
            others[f"best_detection {run + 1}"] = special.expit(populations[..., own + LOGIT_BEST])

    # A reported defect stands for those like it that the last run missed.
    limit, span = max(runs.limits[-1], USUAL_REACH), np.ptp(runs.years)
    over = special.ndtr((depths - runs.limits[-1]) / (scatter[..., None] * runs.sds[-1]))
    over = 1.0 if runs.floored[:, -1].any() else over
    found = np.maximum(over * -np.expm1(-depths / USUAL_REACH), 0.1)
    like_it = (depths >= limit) / found * len(runs.depths) / len(defects)
    arrived = depths - rates * span * 100 / runs.wall[defects] < limit
    others["undetected"] = (like_it * (1 - found)).sum(axis=2)
    others["arrivals"] = (like_it * arrived).sum(axis=2) / span

    if runs.shallower:
        others["hidden_rate"] = hidden_rates(runs, populations)

    quantities = checked | others
    table = np.stack(list(quantities.values()), axis=-1)
    low, high = np.quantile(table, [0.05, 0.95], axis=(0, 1))
    columns = {"mean": table.mean(axis=(0, 1)), "p05": low, "p95": high}
    columns |= {"r_hat": r_hat(table), "effective_draws": effective_draws(table)}
    index = pd.Index(list(quantities), name="quantity")
    return pd.DataFrame(columns | {"checked": index.isin(checked)}, index)


def hidden_rates(runs: CorrectedRuns, populations: Floats) -> Floats:
    """By chain and draw, in mm a year: growth of all defects that the tools' bias may have hidden.

    Tools that are seen to differ by so much may differ by as much again, unseen. It is half normal.
    """
    shares = (np.arange(populations[..., 0].size) + 0.5) / populations[..., 0].size
    scores = special.ndtri((1 + np.random.default_rng(0).permutation(shares)) / 2)
    per_percent = np.median(runs.wall) / 100 / np.ptp(runs.years)
    widest = max(runs.shallower.values(), default=0.0)
    return np.asarray(widest * per_percent * scores.reshape(populations.shape[:2]))


def unseen_error(runs: CorrectedRuns, populations: Floats) -> Floats:
    """By chain and draw, the sd of the error in depth that comparing the runs cannot remove.

    Where readings differ less than the tools' stated errors, the rest is common to them all. And
    of two tools that disagree, either may be the one that is right.
    """
    common = runs.sds[-1] ** 2 * np.maximum(1 - np.exp(2 * populations[..., LOG_SCATTER]), 0)
    biases = [
        populations[..., OF_RUNS + EACH_RUN * earlier + BIAS] for earlier, _ in runs.shallower
    ]
    return np.asarray(np.sqrt(common + np.max([0 * common, *biases], axis=0) ** 2))
