"""The answer to a threshold maintenance problem."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Literal

import numpy as np
import pandas as pd

from problems._pareto import knee, non_dominated, spread_order
from problems.preventive._model import Policy, PreventiveModel
from problems.preventive._plan import Plan
from problems.preventive._search import Search
from problems.preventive._thresholds import ThresholdNotHeld, not_held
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
        """A row for each renewal under a policy."""
        return self.plans[policy - 1].to_frame()

    @property
    def objectives(self) -> Floats:
        """Each policy's cost, its negative reliability, and its cost with that of failures."""
        return np.array([(p.cost, -p.reliability, p.cost + p.failure_cost) for p in self.plans])

    def recommend(self, rule: Rule) -> int:
        """The number of the policy that a rule picks.

        The knee is the one nearest to the least cost and the highest reliability together, with
        each on a scale from 0 to 1 over the front. The total cost includes failures.
        """
        points = self.objectives
        picks: dict[str, int | np.integer] = {
            "cheapest": 0,
            "knee": knee(points[:, :2]),
            "least-total-cost": points[:, 2].argmin(),
            "most-reliable": points[:, 1].argmin(),
        }
        if rule not in picks:
            raise ValueError(f"The rule must be one of: {', '.join(picks)}.")
        return int(picks[rule]) + 1

    def other_models(self, policy: int) -> list[PreventiveModel]:
        """Those beside its plan's own at which a policy has its bounds; none for precise inputs."""
        return []

    def fixed_interval(self, policy: int) -> Plan:
        """As many actions as this policy takes, and in its order, but evenly spread in time."""
        if not 1 <= policy <= len(self.plans):
            raise ValueError(f"The policies are numbered from 1 to {len(self.plans)}.")
        plan = self.plans[policy - 1]
        interval = self.model.horizon / (len(plan.times) + 1)
        return plan.model.every(interval, *self.policies[policy - 1][1:])


def solve_preventive(
    model: PreventiveModel,
    *,
    policies: int = 50,
    progress: Callable[[int, int], None] | None = None,
) -> PreventiveFront:
    """The front of present cost against overall reliability, as at most so many ``policies``.

    Thresholds are found to five digits of their distance from 1. The search draws no random
    numbers, and proves no bound.

    Raises
    ------
    ThresholdNotHeld
        If no threshold of the range can be held.
    """
    if policies < 3:
        raise ValueError("Ask for 3 or more policies, so that there is room for each rule's.")
    search = Search(model, progress or (lambda done, total: None))
    (low, high), held = model.threshold, search.held
    if not held:
        raise not_held(model, low)
    enough = [policy for policy in held if held[policy].reliability >= model.min_reliability]
    # Of policies that come to the same, the one kept has the highest threshold.
    found = sorted(enough or held, key=lambda policy: -policy.threshold)
    costs, reliabilities, failure_costs = np.array([held[policy][:3] for policy in found]).T
    # Rounding keeps noise from ranking policies that are equally reliable, as with a flat hazard.
    points = np.column_stack([costs, [-float(f"{value:.9g}") for value in reliabilities]])
    front = non_dominated(points)
    thrifty = [int((costs + failure_costs).argmin())] if model.failure_cost else []
    ranked = chain(thrifty, (int(front[row]) for row in spread_order(points[front])))
    kept = list(dict.fromkeys(islice(ranked, policies + 1)))[:policies]
    chosen = tuple(found[row] for row in sorted(kept, key=lambda row: tuple(points[row])))
    plans = tuple(plan for policy in chosen if (plan := model.plan(*policy)))
    beyond = None if high in (p.threshold for p in held) else not_held(model, high)
    return PreventiveFront(model, chosen, plans, bool(enough), beyond, search.complete)
