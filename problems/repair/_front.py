"""The answer to a repair problem."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from problems._advice import Advice, Advising, Outlook
from problems._checks import require_choice
from problems._pareto import knee
from problems.repair._model import RepairModel
from problems.repair._terms import OBJECTIVES, risk_objectives, typical_cost
from reliability._arrays import Floats, Integers

Rule = Literal["cheapest", "knee", "least-total-cost"]

#: Probabilities below this are not told apart when plans are spread or compared.
DEFAULT_FLOOR = 1e-8


def cost_and_risks(model: RepairModel, plans: Integers) -> Floats:
    """A row for each plan: its cost, whether or not that is an objective, and its chosen risks."""
    return np.column_stack(
        [model.measure(name, plans) for name in ("cost", *risk_objectives(model))]
    )


def comparable(model: RepairModel, points: Floats, floor: float) -> Floats:
    """Cost and risks as logarithms, on which equal steps mean about as much anywhere."""
    least = np.where(np.arange(points.shape[1]), floor, typical_cost(model))
    if set(risk_objectives(model)) - set(OBJECTIVES[:3]):
        least[1:] += 1e-3 * points[:, 1:].max(axis=0)
    return np.asarray(np.log(points + least))


def gaps(costs: Floats, bounds: Floats) -> Floats:
    """Cost over its lower bound, less 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(costs > bounds * (1 + 1e-9), costs / bounds - 1, 0.0)


@dataclass(frozen=True, eq=False)
class RepairFront(Advising[Rule]):
    """Feasible plans, none better than another in every objective, cheapest first.

    Attributes
    ----------
    plans
        (plans, joints) years of repair; the horizon means none.
    cost_bounds
        For each plan, a proven lower bound on the cost of any feasible plan that is as safe in
        each chosen risk.
    floor
        The annual probability below which risks are not told apart.
    """

    _noun = "repair plan"

    model: RepairModel
    plans: Integers
    cost_bounds: Floats
    floor: float = DEFAULT_FLOOR

    def to_frame(self) -> pd.DataFrame:
        """A row for each plan, numbered from 1: its gap, its digs, and every objective."""
        values = {name: self.model.measure(name, self.plans) for name in OBJECTIVES}
        return pd.DataFrame(
            {
                "plan": np.arange(1, len(self.plans) + 1),
                **{name: values[name] for name in OBJECTIVES[:3]},
                "gap": gaps(values["cost"], self.cost_bounds),
                "digs": self.model.digs(self.plans).sum(axis=1),
                **values,
            }
        )

    def _judged(self, name: str, plans: Integers) -> Floats:
        """Each plan's value of one objective, as it counts in choosing among them."""
        return self.model.measure(name, plans)

    def advise(self, rule: Rule = "cheapest") -> Advice:
        """The plan that a rule picks, beside digging nothing.

        The knee is the plan nearest to the least cost and the least risk together, with each on
        a logarithmic scale that runs from 0 to 1 over the front. The total cost is that of the
        repairs and of the expected failures.
        """
        model, number = self.model, self._pick(rule)
        both = np.array([self.plans[number - 1], np.full(model.joints, model.horizon)])
        costs = self._judged("cost", both) + self._judged("failure_cost", both)
        ours, idle = map(Outlook, costs.tolist(), self._judged("expected_failures", both).tolist())
        return Advice(
            number,
            ours,
            idle,
            bool(model.feasible(both)[1]),
            _acts=bool((both[0] < model.horizon).any()),
            _priced=bool(model.leak_cost.any() or model.burst_cost.any()),
            _front=type(self),
        )

    def _pick(self, rule: Rule) -> int:
        require_choice("rule", rule, get_args(Rule))
        if rule == "cheapest" or len(self.plans) == 1:
            return 1
        points = np.column_stack(
            [self._judged(name, self.plans) for name in ("cost", *risk_objectives(self.model))]
        )
        if rule == "knee":
            return knee(comparable(self.model, points, self.floor)) + 1
        return int((points[:, 0] + self._judged("failure_cost", self.plans)).argmin()) + 1
