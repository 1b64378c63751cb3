"""Predict the last real run of each line from the runs before it. Give the folder of shared data.

What is predicted is the last run's reading, in % of the wall, so its own scatter is in every error.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from decide.listing import Listing, read_listing
from decide.matching import match_runs
from reliability import Runs, Sizing, WallShare, learn_growth
from reliability.inference import differenced_rates

SD = 7.8  # % of the wall, as in the shared studies
NORMAL_95 = 1.645
DEEP = 30


def backtest(listings: list[Listing], years: list[float]) -> pd.DataFrame:
    names = [str(year) for year in years]
    known, ahead = match_runs(listings[:-1], names[:-1]), match_runs(listings[-2:], names[-2:])
    wall = listings[-2].features["wall_mm"].to_numpy()
    sizing = Sizing(WallShare(SD / 100))
    runs = Runs(years[:-1], known.depths, wall, sizing, unreported=known.unreported)
    posterior, span = learn_growth(runs), years[-1] - years[-2]

    pairs = np.flatnonzero(np.isfinite(ahead.depths[:, 0]))
    pairs = pairs[np.isfinite(known.depths[ahead.partners[pairs, 0], -2])]  # differencing needs two
    rows, read = ahead.partners[pairs, 0], ahead.depths[pairs, 1]
    before, last = known.depths[rows, -2:].T
    ratio = span / (years[-2] - years[-3])
    grown = last + span * differenced_rates(before, last, years[-2] - years[-3])

    scatter = SD * posterior.population["mean"].get("scatter", 1.0)
    true = np.tile(posterior.forecast(span)[:, rows], (10, 1))
    draws = true + np.random.default_rng(1).normal(0, scatter, true.shape)
    least = listings[-1].features["depth_pct"].min()
    floored = least < 5  # such a tool gives its least reading in place of silence
    draws = np.maximum(draws, least) if floored else np.where(draws >= least, draws, np.nan)
    forecasts = {
        "Learned": np.nanquantile(draws, [0.5, 0.05, 0.95], axis=0),
        "No growth": around(last, SD * 2**0.5),
        "Differencing": around(grown, SD * (1 + (1 + ratio) ** 2 + ratio**2) ** 0.5),
    }
    table = {}
    for group, some in (("all", last >= 0), (f"from {DEEP} %", last >= DEEP)):
        for method, (middle, low, high) in forecasts.items():
            table[f"{group} ({some.sum()})", method] = {
                "mean error": np.mean((middle - read)[some]),
                "rms error": np.mean((middle - read)[some] ** 2) ** 0.5,
                "covered %": 100 * np.mean(((low <= read) & (read <= high))[some]),
                "above %": 100 * np.mean((read > high)[some]),
                "width": np.mean((high - low)[some]),
            }
    print(f"Converged: {posterior.converged}; mean rate in mm a year:", end=" ")
    print(posterior.population["mean"]["mean_rate"].round(3))
    return pd.DataFrame(table).T.round(1)


def around(middle: np.ndarray, sd: float) -> np.ndarray:
    return np.clip([middle, middle - NORMAL_95 * sd, middle + NORMAL_95 * sd], 0, 100)


if __name__ == "__main__":
    data = Path(sys.argv[1])
    book = data / "ili_rcp_24in/ILIDataV2.xlsx"
    line = [read_listing(book, sheet=year, repaired="keep") for year in ("2007", "2015", "2022")]
    print(backtest(line, [2007.46, 2015.34, 2022.15]))
    line = [read_listing(data / f"ili_mendeley_4runs/year_{year}.csv") for year in (1, 3, 5, 7)]
    print(backtest(line, [1, 3, 5, 7]))
