"""The tools and the joint of Al-Amin (2012). Depths are in % of wall.

He prints no depths, so the digs and the growth here are generated.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from reliability import (
    BURST_MODELS,
    CorrosionModel,
    CustomGrowth,
    Gumbel,
    LogNormal,
    Normal,
    Settings,
    Variable,
)

Floats = NDArray[np.float64]

#: Appendix 2A.1: the target x^7 exp(-5x), and the first three values that the chain meets.
LOG_TARGET, STEPS = stats.gamma(8, scale=1 / 5).logpdf, (2.00, 1.82, 3.24)


class Tools(NamedTuple):
    """Each run reads ``offset + slope * depth``, with correlated errors."""

    offset: Floats
    slope: Floats
    sd: Floats
    correlation: Floats

    @property
    def covariance(self) -> Floats:
        return self.correlation * np.outer(self.sd, self.sd)


#: Tables 2.1 and 2.2: the runs of 2004, 2007, 2009 and 2011.
OFFSET = np.array([2.04, -15.28, -10.38, 4.84])
SLOPE = np.array([0.97, 1.40, 1.13, 0.84])
SD = np.array([5.97, 9.05, 7.62, 5.94])
CORRELATION = np.array(
    [[1, 0.70, 0.72, 0.82], [0.70, 1, 0.78, 0.71], [0.72, 0.78, 1, 0.74], [0.82, 0.71, 0.74, 1]]
)
CASE_1 = Tools(OFFSET, SLOPE, SD, CORRELATION)
COVARIANCE = CASE_1.covariance
#: Tables 2.3 and 2.4: the runs of 2004, 2007 and 2009.
CASE_2 = Tools(
    np.array([-4.23, -9.50, -3.54]),
    np.array([0.89, 0.91, 1.00]),
    np.array([5.32, 7.12, 7.66]),
    np.array([[1, 0.76, 0.77], [0.76, 1, 0.71], [0.77, 0.71, 1]]),
)

#: Appendix 3B: case 1's runs of 2000, 2004 and 2007. The first borrows the second's calibration.
AGES, RUNS = np.array([28, 32, 35]), [0, 0, 1]
GROWTH_COVARIANCE = np.array([[35.73, 29.30, 37.88], [29.30, 35.73, 38.05], [37.88, 38.05, 82.28]])


def _white(count: int, columns: int) -> Floats:
    """Random columns of mean 0 and length 1, exactly uncorrelated."""
    noise = np.random.default_rng(0).normal(size=(count, columns))
    return np.asarray(np.linalg.qr(noise - noise.mean(axis=0))[0])


def generated_pairs(count: int, covariance: ArrayLike) -> Floats:
    """Two instruments' readings, a row for each, with exactly this sample covariance."""
    root = np.linalg.cholesky(np.asarray(covariance, float))
    return np.asarray(30 + root @ (np.sqrt(count - 1) * _white(count, 2)).T)


def generated_digs(
    count: int, field_sd: float = 0.0, tools: Tools = CASE_1
) -> tuple[Floats, Floats]:
    """Field depths and readings whose sample moments are exactly those of the tables."""
    basis = _white(count, len(tools.sd) + 2)
    true = 30 + 12 * np.sqrt(count - 1) * basis[:, 0]
    errors = np.sqrt(count - 3) * basis[:, 1:-1] @ np.linalg.cholesky(tools.covariance).T
    field = true + field_sd * np.sqrt(count - 1) * basis[:, -1]
    return field, tools.offset + tools.slope * true[:, None] + errors


#: Tables 4.1 and 4.2, in mm, MPa and years.
WALL = 5.56
PIPE = {
    "wall": Normal(WALL, cov=0.015),
    "strength": Normal(1.12 * 455, cov=0.03),
    "pressure": Gumbel(1.02 * 5.654, cov=0.02),
}
MODEL_ERROR = LogNormal(1.103, cov=0.172)
LENGTHS, LENGTH_SD = [21.0, 19, 24, 19, 29, 41, 21, 18, 25, 29], 7.803
LENGTH_RATE = LogNormal(3.0, cov=0.5)
#: Section 4.5.2: a check each year, in which a burst comes before a leak.
YEARLY_TRIALS = Settings(
    horizon=10, method="mc", counting="yearly-burst-first", max_samples=300_000
)


def noisy_power_law(time: float, rate: float, terms: Floats) -> float:
    """Eq. 4.7, in mm: a power law of age, and new noise each year. The age of 39 is a guess."""
    if time == 0:
        return 0.0
    percent = terms[0] * (39 + time - terms[2]) ** terms[1] + terms[3] * terms[3 + int(time)]
    return float(min(percent, 100.0) / 100 * WALL)


def ten_defects(
    growth: Callable[[float, float, Floats], float] = noisy_power_law,
) -> tuple[pd.DataFrame, CorrosionModel]:
    """The joint of section 4.6, with made-up growth parameters in place of his posteriors."""
    pipe = {"diameter": 508, "wall": WALL, "yield_strength": 359, "tensile_strength": 455}
    made_up = {
        "a": [5, 8, 4, 9, 2.4, 6, 1.2, 7, 5, 3],
        "b": [0.55, 0.35, 0.65, 0.35, 1.0, 0.60, 1.2, 0.45, 0.60, 0.80],
        "start": [12, 10, 14, 12, 15, 13, 16, 11, 14, 15],
        "noise": [2, 2, 3, 2, 6, 4, 8, 2, 3, 4],
    }
    sizes = {"depth": 0.0, "length": LENGTHS}
    defects = pd.DataFrame({"joint": "A", "pressure": 5.654, **pipe, **sizes, **made_up})
    terms = {name: Variable() for name in made_up}
    terms |= {f"year {number}": Variable(Normal(0, 1)) for number in range(1, 11)}
    # His depths are shares of the drawn wall, whose scatter therefore acts only on strength.
    scatter = math.hypot(*(PIPE[name].sd / PIPE[name].mean for name in ("strength", "wall")))
    variables = {
        "tensile_strength": Variable(Normal, mean=PIPE["strength"].mean, cov=scatter),
        "pressure": Variable(PIPE["pressure"]),
        "model_error": Variable(MODEL_ERROR),
        "depth_ratio": Variable(LogNormal, mean=2.08, cov=0.5, shift=1, rho=1),
        "length": Variable(Normal, sd=LENGTH_SD, low=0),
        "length_rate": Variable(LENGTH_RATE),
        "depth_rate": Variable(mean=0.0),
    }
    law = CustomGrowth(growth, terms)
    return defects, CorrosionModel(
        variables, BURST_MODELS["csa"], law, leak_depth=1.0, split_burst=True
    )
