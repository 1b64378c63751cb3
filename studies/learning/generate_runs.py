"""Write three made-up inspections of 1 km of pipe. No real line is behind them.

Defects deepen steadily, by 0.15 mm a year on average.
"""

from pathlib import Path

import numpy as np
import pandas as pd

JOINTS, DEFECTS, WALL, MEAN_RATE, THRESHOLD = 80, 200, 7.9, 0.15, 10
#: Each run's year, and its tool's sd in % of the wall.
RUNS = {2010: 7.8, 2018: 5.0, 2026: 5.0}


def write_runs(folder: Path) -> None:
    random = np.random.default_rng(1)
    welds = np.append(0, np.cumsum(random.normal(12, 0.3, JOINTS)))
    places = np.sort(random.uniform(0, welds[-1], DEFECTS))
    minutes = random.uniform(180, 540, DEFECTS)  # past 12:00, so in the lower half of the pipe
    lengths = random.lognormal(3.8, 0.6, DEFECTS)
    first_depths = random.gamma(3, 4, DEFECTS)
    rates = random.gamma(6, MEAN_RATE / 6, DEFECTS) * 100 / WALL

    for year, sd in RUNS.items():
        depths = first_depths + rates * (year - min(RUNS)) + random.normal(0, sd, DEFECTS)
        clocks = (minutes + random.normal(0, 10, DEFECTS)).astype(int)
        features = pd.DataFrame(
            {
                "joint": 10 * np.searchsorted(welds, places),
                "distance [m]": places + random.normal(0, 0.03, DEFECTS),
                "event": "metal loss",
                "depth [%]": depths.round(),
                "length [mm]": (lengths * random.lognormal(0, 0.1, DEFECTS)).round(),
                "clock": [f"{clock // 60}:{clock % 60:02}" for clock in clocks],
            }
        )
        weld_rows = pd.DataFrame(
            {"joint": 10 * np.arange(1, JOINTS + 2), "distance [m]": welds, "event": "girth weld"}
        )
        run = pd.concat([weld_rows, features[depths >= THRESHOLD]]).sort_values("distance [m]")
        # Each run has its own odometer.
        scale, start = random.normal(1, 0.003), random.uniform(0, 20)
        run["distance [m]"] = (start + scale * run["distance [m]"]).round(2)
        run.to_csv(folder / f"{year}.csv", index=False, float_format="%.7g")


if __name__ == "__main__":
    write_runs(Path(__file__).parent)
