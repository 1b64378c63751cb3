"""The readings of the same defects in several inspections."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats
from reliability.models import Sizing
from reliability.variables import WallShare
from reliability.variables._variable import millimetres

MOST_RUNS = 12
#: In % of the wall. The least reading shows a run's threshold, but only among many is it sure to.
_USUAL_THRESHOLD, _HIGHEST_THRESHOLD, _MANY = 10.0, 20.0, 200
_LEAST_SD = 0.1
_LEAST_PAIRS = 10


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
        if not (values["wall"] > 0).all() or len(self._tools) != len(years):
            raise ValueError("Each wall must be above 0, and each run needs a sizing.")
        seen = [column[~np.isnan(column)] for column in depths.T]
        cap = [_HIGHEST_THRESHOLD if len(some) >= _MANY else _USUAL_THRESHOLD for some in seen]
        least = np.array([some.min(initial=most) for some, most in zip(seen, cap, strict=True)])
        values["thresholds"] = np.where(np.isnan(self.thresholds), least, self.thresholds)
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @cached_property
    def sds(self) -> Floats:
        """Of each tool's error, in % of the wall of true depth."""
        sds = np.array([self._percent(tool.sd) / tool.slope for tool in self._tools])
        return np.asarray(np.maximum(sds, _LEAST_SD))

    @cached_property
    def corrected(self) -> Floats:
        """The readings without the tools' known bias (Al-Amin 2012, section 3.6)."""
        return self._without_bias(self.depths)

    @cached_property
    def floored(self) -> NDArray[np.bool_]:
        """Readings that only say "this or less": a run's least, where far too many have it."""
        floored = np.zeros(self.depths.shape, bool)
        for run, column in enumerate(self.depths.T):
            values, counts = np.unique(column[~np.isnan(column)].round(6), return_counts=True)
            usual = counts[1:4].max(initial=1)
            if len(values) > 4 and values[0] <= _USUAL_THRESHOLD and counts[0] >= 2 * usual + 8:
                floored[:, run] = column < values[0] + 1e-5
        return floored

    @cached_property
    def limits(self) -> Floats:
        """The thresholds, corrected likewise; for a run with floored readings, where those end.

        A whole percent stands for readings from half a percent less.
        """
        whole = [bool((column[~np.isnan(column)] % 1 == 0).all()) for column in self.depths.T]
        limits = self.thresholds - 0.5 * np.array(whole)
        for run in np.flatnonzero(self.floored.any(axis=0)):
            column = self.depths[:, run]
            limits[run] = (np.nanmin(column) + np.nanmin(column[~self.floored[:, run]])) / 2
        return self._without_bias(limits)

    def differences(self, earlier: int, later: int) -> Floats:
        """Between two runs' corrected readings, where neither threshold chose them."""
        pairs = self.corrected[:, [earlier, later]]
        if self.floored[:, [earlier, later]].any(axis=0).all():
            return np.asarray(np.diff(pairs[~np.isnan(pairs).any(axis=1)]).ravel())
        return np.asarray(
            np.diff(pairs[(pairs >= self.limits[[earlier, later]].max()).all(axis=1)]).ravel()
        )

    @cached_property
    def shallower(self) -> dict[tuple[int, int], float]:
        """By how much a later run clearly reads less than an earlier, in % of the wall."""
        found = {}
        for pair in combinations(range(len(self.years)), 2):
            gains = self.differences(*pair)
            if len(gains) >= _LEAST_PAIRS and gains.mean() < -3 * gains.std() / len(gains) ** 0.5:
                found[pair] = -float(gains.mean())
        return found

    @property
    def _tools(self) -> Sequence[Sizing]:
        return [self.sizing] * len(self.years) if isinstance(self.sizing, Sizing) else self.sizing

    def _percent(self, size: float | WallShare) -> float:
        wall = float(np.median(self.wall))
        return 100 * millimetres(size, wall) / wall

    def _without_bias(self, readings: Floats) -> Floats:
        offsets, slopes = np.transpose([(self._percent(t.offset), t.slope) for t in self._tools])
        return np.asarray((readings - offsets) / slopes)
