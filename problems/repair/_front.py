"""The answers to a repair problem."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from problems._pareto import knee
from problems.repair._model import RepairModel
from reliability._arrays import Floats, Integers

Rule = Literal["cheapest", "knee"]

#: Probabilities below this are not told apart when plans are spread or compared.
DEFAULT_FLOOR = 1e-8


def comparable(model: RepairModel, objectives: Floats, floor: float) -> Floats:
    """Objectives as logarithms, on which equal steps mean about as much anywhere."""
    least = np.full(objectives.shape[1], floor)
    least[0] = float(model.joint_cost.sum()) / max(model.joints, 1) or 1.0
    return np.asarray(np.log(objectives + least))


@dataclass(frozen=True, eq=False)
class RepairFront:
    """Feasible plans, none better than another in every objective, cheapest first.

    Attributes
    ----------
    plans
        (plans, joints) years of repair; the horizon means none.
    bounds
        For each plan, a proven lower bound on the cost of any feasible plan that is as safe.
    """

    model: RepairModel
    plans: Integers
    bounds: Floats
    floor: float = DEFAULT_FLOOR

    def to_frame(self) -> pd.DataFrame:
        """A row for each plan, numbered from 1: its objectives, its digs and its gap."""
        frame = pd.DataFrame(self.model.evaluate(self.plans), columns=list(self.model.objectives))
        cost = frame["cost"].to_numpy()
        with np.errstate(divide="ignore", invalid="ignore"):
            gap = np.where(cost > self.bounds * (1 + 1e-9), cost / self.bounds - 1, 0.0)
        frame.insert(0, "plan", np.arange(1, len(frame) + 1))
        return frame.assign(gap=gap, digs=self.model.digs(self.plans).sum(axis=1))

    def recommend(self, rule: Rule) -> int:
        """The number of the cheapest plan, or of the one at the front's knee.

        The knee is the plan nearest to the least cost and the least risk together, with each on
        a logarithmic scale that runs from 0 to 1 over the front.
        """
        if rule == "cheapest":
            return 1
        objectives = self.model.evaluate(self.plans)
        points = comparable(self.model, objectives, self.floor)
        return knee(points) + 1


class NoFeasiblePlan(Exception):
    """No plan meets the budgets and limits.

    Attributes
    ----------
    shortfall
        By year, the least extra budget, in the budget's own basis, that would allow a plan.
    """

    def __init__(self, shortfall: Floats) -> None:
        super().__init__(shortfall)
        self.shortfall = shortfall

    def __str__(self) -> str:
        short = [
            f"year {year} is short by {np.ceil(amount - 1e-6):,.0f}"
            for year, amount in enumerate(self.shortfall)
            if amount > 0
        ]
        return f"No plan meets the limits within the budget: {'; '.join(short)}."
