"""Write listing.csv: generated defects in the ranges of Gong (2017), section 6.5.

He only plots his own. Counts, depths and lengths are uniform over his ranges, and the mean growth
rates are his. The distances are made up, and bear on no plan.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SEED = 2017
JOINT_LENGTH = 12


def generated_listing() -> pd.DataFrame:
    random = np.random.default_rng(SEED)
    joints = np.repeat(np.arange(90), random.integers(1, 5, 90, endpoint=True))
    along = joints + random.uniform(0.05, 0.95, len(joints))
    return pd.DataFrame(
        {
            "joint": joints + 1,
            "distance [m]": (JOINT_LENGTH * np.sort(along)).round(2),
            "depth [%]": random.integers(10, 30, len(joints), endpoint=True),
            "length [mm]": random.integers(30, 70, len(joints), endpoint=True),
            "growth rate [mm/yr]": np.array([0.1, 0.2, 0.3])[joints // 30],
        }
    )


if __name__ == "__main__":
    generated_listing().to_csv(Path(__file__).with_name("listing.csv"), index=False)
