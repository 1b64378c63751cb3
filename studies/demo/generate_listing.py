"""Write listing.csv: a made-up inspection of 12 km of pipe. No real line is behind it."""

from pathlib import Path

import numpy as np
import pandas as pd

JOINTS, JOINT_LENGTH, WALL = 1000, 12.0, 7.9


def generate(random: np.random.Generator) -> pd.DataFrame:
    middles = (np.arange(JOINTS) + 0.5) * JOINT_LENGTH
    # Corrosion gathers where coating has failed, so three stretches hold most of it.
    damage = sum(np.exp(-(((middles - at) / 450) ** 2)) for at in (2100, 6800, 9900))
    joint = np.repeat(np.arange(JOINTS), random.poisson(0.08 + 4 * damage))
    count = len(joint)
    features = pd.DataFrame(
        {
            "joint": 10 * (joint + 1),
            "distance [m]": (joint + random.uniform(0.02, 0.95, count)) * JOINT_LENGTH,
            "event": "metal loss",
            "depth [%]": np.minimum(10 + random.gamma(1.3, 6 + 3 * damage[joint]), 72).round(),
            "length [mm]": random.lognormal(3.8, 0.7, count).round(),
            "width [mm]": random.lognormal(3.6, 0.5, count).round(),
            "clock": [
                f"{hour:.0f}:{random.integers(60):02}" for hour in random.integers(3, 9, count)
            ],
        }
    )
    welds = pd.DataFrame(
        {
            "joint": 10 * (np.unique(joint) + 1),
            "distance [m]": np.unique(joint) * JOINT_LENGTH,
            "event": "girth weld",
        }
    )
    return pd.concat([welds, features]).sort_values("distance [m]").assign(**{"wall [mm]": WALL})


if __name__ == "__main__":
    listing = generate(np.random.default_rng(1))
    listing.to_csv(Path(__file__).with_name("listing.csv"), index=False, float_format="%.7g")
