"""The cheapest plan under ceilings on its risks, with what can be proven of its cost."""

import math
from collections.abc import Mapping

import numpy as np

from problems.repair._deadlines import DeadlineSolver
from problems.repair._model import RepairModel
from problems.repair._terms import SUMMED, WORST, last_year
from reliability._arrays import Integers

Ceilings = Mapping[str, float]

#: Up to this many joint-years, every gap is closed. Beyond, this gap is good enough.
_SMALL, GOOD_GAP = 150, 1e-3
#: The joint-years that all integer programmes of a front may have together, and the fewest
#: programmes that are solved whatever their size.
_WORK, _FEWEST_PROGRAMMES = 100_000, 8


class Cheapest:
    """Tries deadlines first, and an integer programme where they leave a gap."""

    def __init__(self, model: RepairModel) -> None:
        self.model, self.by_deadlines = model, DeadlineSolver(model)
        self.small = model.annual_leak.size <= _SMALL
        self.programmes_left = max(_WORK // model.annual_leak.size, _FEWEST_PROGRAMMES)
        self._plans: dict[tuple[bytes, str], Integers | None] = {}
        self._proofs: list[tuple[Integers, Ceilings, float]] = []

    def deadlines(self, ceilings: Ceilings) -> Integers:
        """The last year to which each joint can wait."""
        years = [last_year(self.model, risk, ceilings[risk]) for risk in WORST if risk in ceilings]
        return np.asarray(np.minimum.reduce([self.model.latest, *years]))

    def plan(self, ceilings: Ceilings) -> Integers | None:
        """The cheapest feasible plan found under these ceilings, if any."""
        sums = {risk: ceilings[risk] for risk in SUMMED if risk in ceilings}
        return self._plan(self.deadlines(ceilings), sums)

    def least_total(self) -> list[Integers]:
        """The plan found with the least cost of repairs and failures together, if any."""
        from problems.repair._integer import TOTAL_COST, solve_integer

        model = self.model
        plan, bound = solve_integer(
            model, model.latest, {}, TOTAL_COST, 0.0 if self.small else 1e-5
        )
        if plan is None or not model.feasible(plan)[0]:
            return []
        failures = float(model.measure("failure_cost", plan)[0])
        self._proofs.append((model.latest, {"failure_cost": failures}, bound - failures))
        return [plan]

    def price(self, deadlines: Integers) -> float:
        """What meeting deadlines costs: exactly for a small model, and otherwise the bound."""
        if not self.small:
            return self.by_deadlines.bound(deadlines)
        return self._cost(self._plan(deadlines, {}))

    def bound(self, ceilings: Ceilings) -> float:
        """No feasible plan under these ceilings costs less."""
        deadlines = self.deadlines(ceilings)
        proven = [
            bound
            for later, sums, bound in self._proofs
            if all(ceilings[risk] <= sums[risk] * (1 + 1e-8) for risk in sums)
            and (deadlines <= later).all()
        ]
        return max([self.by_deadlines.bound(deadlines), *proven])

    def _cost(self, plan: Integers | None) -> float:
        return math.inf if plan is None else float(self.model.measure("cost", plan)[0])

    def _plan(self, deadlines: Integers, sums: Ceilings) -> Integers | None:
        key = deadlines.tobytes(), repr(sums)
        if key not in self._plans:
            self._plans[key] = self._search(deadlines, sums)
        return self._plans[key]

    def _search(self, deadlines: Integers, sums: Ceilings) -> Integers | None:
        bound, gap = self.by_deadlines.bound(deadlines), 0.0 if self.small else GOOD_GAP
        if bound == math.inf:
            return None
        plan = None if sums else self.by_deadlines.plan(deadlines)
        proven = self._cost(plan) <= bound * (1 + gap + 1e-9)
        if proven or not self.programmes_left:
            return plan
        from problems.repair._integer import solve_integer  # slow to import, and often not needed

        self.programmes_left -= 1
        # The cheapest plan of all is the likeliest to be used, so it gets the most work.
        first = not sums and np.array_equal(deadlines, self.model.latest)
        other, bound = solve_integer(
            self.model, deadlines, sums, "cost", gap / 2, 3000 if first else 600
        )
        self._proofs.append((deadlines, sums, bound))
        better = other is not None and self._cost(other) < self._cost(plan)
        return other if better and self.model.feasible(np.asarray(other))[0] else plan
