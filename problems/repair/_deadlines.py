"""The cheapest plan that repairs every joint by its deadline."""

import math

import numpy as np

from problems.repair._model import ROUNDING, RepairModel
from problems.repair._working_years import Choice, choose_years
from reliability._arrays import Floats, Integers


class DeadlineSolver:
    """Plans, and proven bounds on their cost, for any deadlines in one model."""

    def __init__(self, model: RepairModel) -> None:
        self.model = model
        costs = model.joint_cost
        money = model.budget * (1 + ROUNDING) / model.budget_factor - model.mobilisation_cost
        #: Where all joints cost the same, work is counted in joints and nothing is ever split.
        self.exact = bool((costs == costs[:1]).all())
        unit = float(costs[0]) if self.exact and len(costs) else 1.0
        if self.exact:
            self._sizes = np.ones(model.joints)
            self._room = np.floor(money / unit) if unit else np.where(money >= 0, math.inf, 0.0)
        else:
            # A free joint still needs a working year.
            self._sizes, self._room = np.maximum(costs, 1e-10 * costs.sum()), money
        self._price = (unit * model.discount).tolist()
        self._mobilisation = (model.mobilisation_cost * model.discount).tolist()
        self._choices: dict[bytes, Choice] = {}

    def bound(self, deadlines: Integers) -> float:
        """No plan costs less; infinite if there is provably none."""
        return self._choose(deadlines, self._room).cost

    def plan(self, deadlines: Integers) -> Integers | None:
        """A plan that meets the deadlines and budgets, if one is found."""
        return self._fill(deadlines, self._choose(deadlines, self._room))

    def _choose(self, deadlines: Integers, room: Floats) -> Choice:
        due = np.bincount(deadlines, self._sizes, self.model.horizon + 1)[:-1]
        key = due.tobytes() + room.tobytes()
        if key not in self._choices:
            choice = choose_years(due.tolist(), room.tolist(), self._price, self._mobilisation)
            self._choices[key] = choice
        return self._choices[key]

    def _fill(self, deadlines: Integers, choice: Choice) -> Integers | None:
        """Fill the working years from the last. Where one is full, the riskiest go earlier."""
        model = self.model
        plan = np.where(deadlines == model.horizon, model.horizon, -1)
        for year in reversed(range(model.horizon)):
            if choice.years >> year & 1:
                waiting = np.flatnonzero((plan < 0) & (deadlines >= year))
                if self._sizes[waiting].sum() > self._room[year]:
                    risk = model.risks["max_burst"][waiting, year]
                    waiting = waiting[np.lexsort((risk, -deadlines[waiting]))]
                    waiting = waiting[np.cumsum(self._sizes[waiting]) <= self._room[year]]
                plan[waiting] = year
        return None if (plan < 0).any() else plan
