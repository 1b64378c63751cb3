"""The front of cost against the worst leak and burst, by sweeping their two ceilings.

A pair of ceilings gives each joint a deadline, and deadlines give the cheapest plan.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from problems._pareto import non_dominated, spread_order
from problems.repair._deadlines import DeadlineSolver
from problems.repair._front import comparable
from reliability._arrays import Floats, Integers

#: Ceilings tried for each mode. Where there are no more than this, no plan of the front is missed.
_GRID = 64
_MODES = ("max_leak", "max_burst")


class CeilingSweep:
    """Deadlines that lead to well-spread plans of the front."""

    def __init__(self, solver: DeadlineSolver, floor: float) -> None:
        self._solver, self._model, self._floor = solver, solver.model, floor
        reachable = np.arange(self._model.horizon + 1) <= self._model.latest[:, None]
        #: Every value that a feasible plan's worst probability can take, for each mode.
        self._levels = [np.unique(self._model.risks[mode][reachable]) for mode in _MODES]

    def deadlines(self, ceilings: tuple[float, float]) -> Integers:
        """The last year to which each joint can wait under ceilings on leak and burst."""
        return np.minimum(
            self._mode_deadlines(0, ceilings[0]), self._mode_deadlines(1, ceilings[1])
        )

    def __iter__(self) -> Iterator[Integers]:
        """The cheapest plan's deadlines first, then those of ever less distinct plans."""
        leaks, bursts = self._grid(0), self._grid(1)
        by_leak = [self._mode_deadlines(0, level) for level in leaks]
        by_burst = [self._mode_deadlines(1, level) for level in bursts]
        points = np.array(
            [
                (self._solver.bound(np.minimum(one, two)), leak, burst)
                for leak, one in zip(leaks, by_leak, strict=True)
                for burst, two in zip(bursts, by_burst, strict=True)
            ]
        )
        points = points[np.isfinite(points[:, 0])]
        points = points[non_dominated(points)]
        for row in spread_order(comparable(self._model, points, self._floor)):
            cost, leak, burst = points[row]
            # Bursts are the graver, so they get the first of any safety that comes free.
            burst = self._lowest(1, self._mode_deadlines(0, leak), burst, cost)
            leak = self._lowest(0, self._mode_deadlines(1, burst), leak, cost)
            yield self.deadlines((leak, burst))

    def _mode_deadlines(self, mode: int, ceiling: float) -> Integers:
        within = np.count_nonzero(self._model.risks[_MODES[mode]] <= ceiling, axis=1)
        return np.asarray(np.minimum(within - 1, self._model.latest))

    def _lowest(self, mode: int, others: Integers, ceiling: float, cost: float) -> float:
        """The lowest ceiling of one mode that can be had for this cost."""

        def affordable(level: float) -> bool:
            bound = self._solver.bound(np.minimum(others, self._mode_deadlines(mode, level)))
            return bound < math.inf and bound <= cost * (1 + 1e-12)

        levels = self._levels[mode]
        last = int(np.searchsorted(levels, ceiling, side="right")) - 1
        return float(levels[bisect_left(levels, True, hi=last, key=affordable)])

    def _grid(self, mode: int) -> Floats:
        """Ceilings spread evenly both in rank, which follows cost, and in logarithm."""
        levels = self._levels[mode]
        lowest = self._lowest(mode, self._model.latest, math.inf, math.inf)
        levels = levels[levels >= max(lowest, levels[levels <= self._floor][-1])]
        if len(levels) <= _GRID:
            return levels
        logarithms = np.log(levels + self._floor)
        position = (logarithms - logarithms[0]) / np.ptp(logarithms) + np.linspace(
            0, 1, len(levels)
        )
        chosen = np.searchsorted(position, np.linspace(0, position[-1], _GRID))
        return levels[np.unique(chosen)]
