"""Ceilings on the risks that lead to well-spread plans of the front, the cheapest plan's first."""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from problems._pareto import non_dominated, spread_order
from problems.repair._cheapest import Ceilings, Cheapest
from problems.repair._front import comparable
from problems.repair._terms import SUMMED, WORST, last_year, risk_objectives
from reliability._arrays import Floats, Integers

#: Ceilings tried for each mode. Where there are no more than this, no plan of the front is missed.
_GRID = 64


class Sweep:
    """Ceilings on the chosen risks of one model."""

    def __init__(self, cheapest: Cheapest, floor: float) -> None:
        self._cheapest, self._model, self._floor = cheapest, cheapest.model, floor
        reachable = np.arange(self._model.horizon + 1) <= self._model.latest[:, None]
        #: Every value that a feasible plan's worst probability can take.
        self._levels = {risk: np.unique(self._model.risks[risk][reachable]) for risk in WORST}

    def on_grid(self) -> Iterator[Ceilings]:
        """For worst probabilities alone, where each pair of ceilings is quick to price."""
        leaks, bursts = (self._grid(risk) for risk in WORST)
        by_leak = [self._cheapest.deadlines({"max_leak": level}) for level in leaks]
        by_burst = [self._cheapest.deadlines({"max_burst": level}) for level in bursts]
        points = np.array(
            [
                (self._cheapest.price(np.minimum(one, two)), leak, burst)
                for leak, one in zip(leaks, by_leak, strict=True)
                for burst, two in zip(bursts, by_burst, strict=True)
            ]
        )
        points = points[np.isfinite(points[:, 0])]
        points = points[non_dominated(points)]
        for row in spread_order(comparable(self._model, points, self._floor)):
            ceilings = dict(zip(WORST, points[row, 1:].tolist(), strict=True))
            # Bursts are the graver, so they get the first of any safety that comes free.
            for risk in WORST[::-1]:
                if risk in self._model.objectives:
                    ceilings[risk] = self._lowest(risk, ceilings, points[row, 0])
            yield ceilings

    def on_paths(self, start: Integers, count: int) -> Iterator[Ceilings]:
        """From the risks of a plan down to the least of each, one at a time and all together."""
        from problems.repair._integer import solve_integer

        model, risks = self._model, risk_objectives(self._model)
        highest = {risk: float(model.measure(risk, start)[0]) for risk in risks}
        lowest = {risk: self._lowest(risk, {}, math.inf) for risk in risks if risk in WORST}
        for risk in (risk for risk in SUMMED if risk in risks):
            safest = solve_integer(model, model.latest, {}, risk, gap=1e-6).plan
            lowest[risk] = float(model.measure(risk, start if safest is None else safest)[0])
        paths = list(dict.fromkeys([*((risk,) for risk in risks), risks]))
        steps = max((count - 1) // len(paths), 2)
        for step in range(steps, 0, -1):
            for path in paths:
                ceilings = {}
                for risk in path:
                    # Even in the logarithm, until the last step to what may be nothing at all.
                    offset = 1e-3 * highest[risk] + self._floor
                    ratio = (lowest[risk] + offset) / (highest[risk] + offset)
                    level = (highest[risk] + offset) * ratio ** (step / steps) - offset
                    ceilings[risk] = max(level, lowest[risk] * (1 + 1e-9))
                yield ceilings

    def _lowest(self, risk: str, ceilings: Ceilings, cost: float) -> float:
        """The lowest ceiling on one worst probability that can be had for this cost."""
        others = self._cheapest.deadlines(ceilings)

        def affordable(level: float) -> bool:
            price = self._cheapest.price(np.minimum(others, last_year(self._model, risk, level)))
            return price < math.inf and price <= cost * (1 + 1e-12)

        levels = self._levels[risk]
        last = int(np.searchsorted(levels, ceilings.get(risk, math.inf), side="right")) - 1
        return float(levels[bisect_left(levels, True, hi=last, key=affordable)])

    def _grid(self, risk: str) -> Floats:
        """Ceilings spread evenly both in rank, which follows cost, and in logarithm."""
        levels = self._levels[risk]
        if risk not in self._model.objectives:
            return levels[-1:]
        lowest = self._lowest(risk, {}, math.inf)
        levels = levels[levels >= max(lowest, levels[levels <= self._floor][-1])]
        count = _GRID if set(WORST) <= set(self._model.objectives) else _GRID**2 // 4
        if len(levels) <= count:
            return levels
        logarithms = np.log(levels + self._floor)
        position = (logarithms - logarithms[0]) / np.ptp(logarithms) + np.linspace(
            0, 1, len(levels)
        )
        return levels[np.unique(np.searchsorted(position, np.linspace(0, position[-1], count)))]
