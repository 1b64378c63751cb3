"""Generated inspection runs of a made-up line, with the truth behind them. No real data."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from decide.listing import read_listing


@dataclass(frozen=True)
class Simulated:
    """`truth` has a table a run, in the order of its features: `identity`, true `depth_pct`,
    `rate_pct_yr`, `rate_mm_yr`, `position_m`, and whether the joint is `replaced` at some time."""

    files: list[Path]
    years: tuple[float, ...]
    truth: list[pd.DataFrame]

    def listings(self):
        return [read_listing(file) for file in self.files]

    def true_rows(self, run):
        """Where each feature of the last run is among those of `run`, or -1."""
        return pd.Index(self.truth[run]["identity"]).get_indexer(self.truth[-1]["identity"])


def simulate_runs(
    folder,
    *,
    seed=0,
    years=(0, 6),
    joints=150,
    features=400,
    weld_rows=True,
    renumber=None,
    replaced=0,
    joint_scatter_m=0.3,
    offset_m=20.0,
    scale_error=0.004,
    wander_m=0.3,
    position_scatter_m=0.03,
    clock=True,
    clock_offset_deg=20.0,
    clock_drift_deg=0.0,
    clock_scatter_deg=5.0,
    size_scatter=0.12,
    close_share=0.3,
    new_share=0.1,
    rate_pct_yr=1.0,
    rate_cov=0.5,
    depth_scatter_pct=4.0,
    threshold_pct=10.0,
    missed=0.03,
    coverage=None,
    wall_mm=10.0,
):
    """Write a plain listing for each of `years` into `folder`.

    Growth is linear, at lognormal rates. `renumber` is None, "all" (no name is shared) or "part"
    (the last run's names slip by one from the middle on). `replaced` joints are each cut out for
    two clean pieces before the last run. Offsets, scale error and `wander_m` (over a kilometre)
    are standard deviations between runs. `close_share` of the features lie about 0.3 m from
    another, `new_share` start after the first run, and each run overlooks a share `missed`.
    `coverage` maps a run's index to the shares of the line between which it ran.
    """
    rng = np.random.default_rng(seed)
    lengths = 12 + joint_scatter_m * rng.normal(size=joints)
    welds = np.append(0, np.cumsum(lengths))
    at = rng.uniform(0, welds[-1], features)
    angle = rng.uniform(0, 360, features)
    close = int(close_share * features)
    beside = rng.integers(close, features, close)
    at[:close] = np.clip(at[beside] + rng.normal(0, 0.3, close), 0, welds[-1] - 0.01)
    angle[:close] = angle[beside] + rng.normal(0, 40, close)
    at, angle = np.sort(at), angle[np.argsort(at)]
    joint = np.searchsorted(welds, at, side="right") - 1
    length, width = rng.lognormal(np.log(35), 0.5, (2, features))
    spread = np.sqrt(np.log1p(rate_cov**2))
    rate = rate_pct_yr * rng.lognormal(-(spread**2) / 2, spread, features)
    late = rng.random(features) < new_share
    born = np.where(late, rng.uniform(years[0], years[-1], features), years[0])
    first_depth = np.where(late, 0, 8 + rng.gamma(3, 4, features))
    cut = rng.choice(np.arange(2, joints - 2), replaced, replace=False)

    files, truth = [], []
    Path(folder).mkdir(parents=True, exist_ok=True)
    for run, year in enumerate(years):
        last = run == len(years) - 1
        slips = rng.normal(0, wander_m * np.sqrt(lengths / 1000))
        read = lengths * (1 + rng.normal(0, scale_error)) + slips
        odometer = 100 + rng.normal(0, offset_m) + np.append(0, np.cumsum(read))
        numbers = np.arange(joints + 1) + 1
        if renumber == "all":
            numbers += run * 10 * joints
        if renumber == "part" and last:
            numbers[joints // 2 :] += 1
        low, high = np.multiply((coverage or {}).get(run, (0, 1)), welds[-1])

        depth = np.minimum(first_depth + rate * (year - born), 99)
        reading = np.minimum(depth + rng.normal(0, depth_scatter_pct, features), 99).round(1)
        seen = (born <= year) & (reading >= max(threshold_pct, 0.1)) & (at >= low) & (at <= high)
        seen &= (rng.random(features) >= missed) & ~(last & np.isin(joint, cut))
        twist = rng.normal(0, clock_offset_deg) + run * clock_drift_deg * at / welds[-1]
        place = np.interp(at, welds, odometer) + rng.normal(0, position_scatter_m, features)
        table = pd.DataFrame(
            {
                "joint": numbers[joint].astype(str),
                "distance [m]": place.round(3),
                "depth [%]": reading,
                "length [mm]": (length * rng.lognormal(0, size_scatter, features)).round(1),
                "wall [mm]": wall_mm,
            }
        )
        if clock:
            around = angle + twist + rng.normal(0, clock_scatter_deg, features)
            minutes = np.round(2 * around).astype(int) % 720
            table["width [mm]"] = (width * rng.lognormal(0, size_scatter, features)).round(1)
            table["clock"] = [f"{each // 60 or 12}:{each % 60:02}" for each in minutes]
        table = table[seen]
        if weld_rows:
            rows = pd.DataFrame({"joint": numbers.astype(str), "distance [m]": odometer})
            rows = rows[(welds >= low) & (welds <= high)]
            if last and replaced:
                middles = odometer[cut] + rng.uniform(3, 9, replaced)
                pieces = {"joint": [f"{n}a" for n in numbers[cut]], "distance [m]": middles}
                rows = pd.concat([rows, pd.DataFrame(pieces)])
            rows = rows.round(3).assign(event="girth weld")
            table = pd.concat([table.assign(event="metal loss"), rows])
        files.append(Path(folder) / f"generated_run_{run}.csv")
        table.to_csv(files[-1], index=False)
        known = {
            "identity": np.arange(features),
            "depth_pct": depth,
            "rate_pct_yr": rate,
            "rate_mm_yr": rate * wall_mm / 100,
            "position_m": at,
            "replaced": np.isin(joint, cut),
        }
        truth.append(pd.DataFrame(known)[seen].reset_index(drop=True))
    return Simulated(files, tuple(years), truth)
