"""The readings of the same defects in several inspections."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from reliability.models import Sizing

MOST_RUNS = 12
#: In % of the wall. The least reading shows a run's threshold, but only among many is it sure to.
USUAL_THRESHOLD, _HIGHEST_THRESHOLD, _MANY = 10.0, 20.0, 200


@dataclass(frozen=True, eq=False)
class Runs:
    """The defects that the last run reported, with what each earlier run said of them.

    Parameters
    ----------
    years
        Of each run, rising; any origin.
    depths
        (defects, runs) readings in % of the wall, with NaN for none.
    wall
        In mm, of each defect or of all.
    sizing
        How each run's tool reads depth, or all do.
    unreported
        (defects, runs) where a run passed over a defect and reported nothing. A reading that is
        absent for another reason says nothing.
    thresholds
        Each run's least depth to report, in % of the wall. By default, and for NaN, it is taken
        from its readings.
    correlation
        (runs, runs) between the tools' errors at one defect, if digs have shown it.
    bias_sd
        How unsure each tool's offset is, in % of the wall.
    """

    years: Any
    depths: Any
    wall: Any
    sizing: Sizing | Sequence[Sizing]
    _: KW_ONLY
    unreported: Any = False
    thresholds: Any = np.nan
    correlation: Any = None
    bias_sd: Any = 0.0

    def __post_init__(self) -> None:
        years, depths = np.array(self.years, float), np.array(self.depths, float)
        if years.ndim != 1 or not 2 <= len(years) <= MOST_RUNS or not (np.diff(years) > 0).all():
            raise ValueError(f"Give 2 to {MOST_RUNS} runs, at rising years.")
        if depths.ndim != 2 or depths.shape[1] != len(years) or not len(depths):
            raise ValueError("depths needs a row for each defect, and a column for each run.")
        if np.isnan(depths[:, -1]).any() or (depths < 0).any() or (depths > 100).any():
            raise ValueError("Depths lie from 0 to 100 % of the wall, and the last run has each.")
        values = {
            "years": years,
            "depths": depths,
            "wall": np.broadcast_to(np.array(self.wall, float), len(depths)),
            "unreported": np.array(self.unreported, bool) & np.isnan(depths),
            "bias_sd": np.broadcast_to(np.array(self.bias_sd, float), len(years)),
        }
        if not (values["wall"] > 0).all() or len(sizings_of(self)) != len(years):
            raise ValueError("Each wall must be above 0, and each run needs a sizing.")
        seen = [column[~np.isnan(column)] for column in depths.T]
        cap = [_HIGHEST_THRESHOLD if len(some) >= _MANY else USUAL_THRESHOLD for some in seen]
        least = np.array([some.min(initial=most) for some, most in zip(seen, cap, strict=True)])
        values["thresholds"] = np.where(np.isnan(self.thresholds), least, self.thresholds)
        for name, value in values.items():
            object.__setattr__(self, name, value)


def sizings_of(runs: Runs) -> Sequence[Sizing]:
    """One for each run."""
    return [runs.sizing] * len(runs.years) if isinstance(runs.sizing, Sizing) else runs.sizing
