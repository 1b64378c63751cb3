"""The answer to a threshold maintenance problem."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from problems._checks import require_choice
from problems._pareto import knee
from problems.preventive._model import Policy, PreventiveModel
from problems.preventive._plan import Plan
from problems.preventive._thresholds import ThresholdNotHeld
from reliability._arrays import Floats

Rule = Literal["cheapest", "knee", "least-total-cost", "most-reliable"]


@dataclass(frozen=True, eq=False)
class PreventiveFront:
    """Policies, none both cheaper and more reliable than another, cheapest first.

    If failures have a cost, the policy of least total cost is among them in any case.

    Attributes
    ----------
    plans
        The actions of each policy.
    feasible
        False if no policy reaches ``min_reliability``. The front is then the one without it.
    beyond
        Why the top of the range of thresholds cannot be held; None if it can.
    complete
        False if the search could not visit every jump in cost and every number of renewals.
    """

    model: PreventiveModel = field(repr=False)
    policies: tuple[Policy, ...]
    plans: tuple[Plan, ...] = field(repr=False)
    feasible: bool
    beyond: ThresholdNotHeld | None
    complete: bool

    def to_frame(self) -> pd.DataFrame:
        """A row for each ``policy``, numbered from 1. Its ``reliability`` is the overall one."""
        return pd.DataFrame(
            {
                "policy": number,
                "threshold": policy.threshold,
                "actions": len(plan.times),
                "cost": plan.cost,
                "reliability": plan.reliability,
                "order": policy.order,
                "renewals": policy.renewals,
                "failure_cost": plan.failure_cost,
            }
            for number, (policy, plan) in enumerate(zip(self.policies, self.plans, strict=True), 1)
        )

    def actions(self, policy: int) -> pd.DataFrame:
        """A row for each renewal under the policy of this number."""
        return self._plan(policy).to_frame()

    @property
    def _objectives(self) -> Floats:
        """Each policy's cost, its negative reliability, and its cost with that of failures."""
        return np.array([(p.cost, -p.reliability, p.cost + p.failure_cost) for p in self.plans])

    def recommend(self, rule: Rule = "cheapest") -> int:
        """The number of the policy that a rule picks, counted from 1.

        The knee is the one nearest to the least cost and the highest reliability together, with
        each on a scale from 0 to 1 over the front. The total cost includes failures.
        """
        points = self._objectives
        picks: dict[str, int | np.integer] = {
            "cheapest": 0,
            "knee": knee(points[:, :2]),
            "least-total-cost": points[:, 2].argmin(),
            "most-reliable": points[:, 1].argmin(),
        }
        require_choice("rule", rule, picks)
        return int(picks[rule]) + 1

    def fixed_plan(self, policy: int) -> Plan:
        """As many actions as this policy takes, and in its order, but evenly spread in time."""
        plan = self._plan(policy)
        interval = self.model.horizon / (len(plan.times) + 1)
        return plan.model.every(interval, *self.policies[policy - 1][1:])

    def _plan(self, policy: int) -> Plan:
        require_policy(self, policy)
        return self.plans[policy - 1]


def require_policy(front: PreventiveFront, policy: int) -> None:
    if not 1 <= policy <= len(front.plans):
        raise ValueError(f"The policies are numbered from 1 to {len(front.plans)}.")
