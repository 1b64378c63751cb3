"""What the readings of several runs say once the tools' known faults are allowed for."""

from functools import cached_property
from itertools import combinations
from typing import Self

import numpy as np
from numpy.typing import NDArray

from reliability._arrays import Floats
from reliability.inference._runs import USUAL_THRESHOLD, Runs, sizings_of
from reliability.variables import WallShare
from reliability.variables._variable import millimetres

_LEAST_SD = 0.1
_LEAST_PAIRS = 10


class CorrectedRuns(Runs):
    """Runs as the fit of growth reads them."""

    @classmethod
    def of(cls, runs: Runs) -> Self:
        return cls(**vars(runs))

    @cached_property
    def sds(self) -> Floats:
        """Of each tool's error, in % of the wall of true depth."""
        sds = np.array([self._percent(tool.sd) / tool.slope for tool in sizings_of(self)])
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
            if len(values) > 4 and values[0] <= USUAL_THRESHOLD and counts[0] >= 2 * usual + 8:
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

    def _percent(self, size: float | WallShare) -> float:
        wall = float(np.median(self.wall))
        return 100 * millimetres(size, wall) / wall

    def _without_bias(self, readings: Floats) -> Floats:
        offsets, slopes = np.transpose(
            [(self._percent(t.offset), t.slope) for t in sizings_of(self)]
        )
        return np.asarray((readings - offsets) / slopes)
