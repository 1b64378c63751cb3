"""The answer to a threshold maintenance problem."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal

import numpy as np
import pandas as pd

from problems._advice import Advice, Advising, Outlook
from problems._checks import require_choice
from problems._pareto import knee
from problems.preventive._model import Policy, PreventiveModel
from problems.preventive._plan import FIGURES, Plan, objectives_of, plan_figures
from problems.preventive._range_ends import range_ends
from problems.preventive._thresholds import ThresholdNotHeld
from reliability._arrays import Floats

Rule = Literal["cheapest", "knee", "least-total-cost", "most-reliable"]

#: With more failures expected under every policy, no reliability is as high as 1e-9.
_HOPELESS = -math.log(1e-9)


def as_judged(points: Floats) -> Floats:
    """Rows of cost and expected failures, as cost and a risk that is linear in reliability.

    Where no reliability is worth telling from 0, the risk is the expected failures themselves.
    """
    costs, failures = points[:, 0], points[:, 1]
    least = failures.min()
    return np.column_stack([costs, failures if least > _HOPELESS else -np.expm1(least - failures)])


@dataclass(frozen=True, eq=False)
class PreventiveFront(Advising[Rule]):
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

    _noun = "threshold policy"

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
                "expected_failures": plan.expected_failures,
            }
            for number, (policy, plan) in enumerate(zip(self.policies, self.plans, strict=True), 1)
        )

    def actions(self, policy: int) -> pd.DataFrame:
        """A row for each renewal under the policy of this number."""
        return self._plan(policy).to_frame()

    @property
    def _objectives(self) -> Floats:
        """Each policy's cost, its expected failures, and its cost with that of failures."""
        return np.array([self._valued([plan]) for plan in self.plans])

    @property
    def _without_action(self) -> Floats:
        """The FIGURES of doing nothing, in each case that bears on their bounds."""
        return np.array([plan_figures(self.model.price(()))])

    @property
    def _feasible_without_action(self) -> bool:
        lowest = self._without_action[:, FIGURES.index("reliability")].min()
        return bool(lowest >= self.model.min_reliability)

    def _models(self, policy: int) -> list[PreventiveModel]:
        """The cases that bear on the bounds of the policy of this number."""
        return [self._plan(policy).model]

    def _valued(self, plans: Sequence[Plan]) -> Floats:
        """The objectives of one policy, from its plan in each case."""
        return self._by_rule(np.array([plan_figures(plan) for plan in plans]))

    def _by_rule(self, figures: Floats) -> Floats:
        """The objectives, from FIGURES with a first axis of cases."""
        return np.asarray(objectives_of(figures)[0])

    def advise(self, rule: Rule = "cheapest") -> Advice:
        """The policy that a rule picks, beside renewing nothing.

        The knee is the one nearest to the least cost and the highest reliability together, with
        each on a scale from 0 to 1 over the front. The total cost includes failures.
        """
        number, idle = self._pick(rule), self._without_action
        outlooks = (self._objectives[number - 1], self._by_rule(idle))
        ours, nothing = (Outlook(float(total), float(failures)) for _, failures, total in outlooks)
        return Advice(
            number,
            ours,
            nothing,
            self._feasible_without_action,
            range_ends(self, number, rule) if self.feasible else (),
            _acts=bool(len(self._plan(number).times)),
            _priced=bool(self.model.failure_cost),
            _front=type(self),
        )

    def _pick(self, rule: Rule) -> int:
        points = self._objectives
        picks: dict[str, int | np.integer] = {
            "cheapest": 0,
            "knee": knee(as_judged(points)),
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
    whole = isinstance(policy, Integral) and not isinstance(policy, bool)
    if not (whole and 1 <= policy <= len(front.plans)):
        raise ValueError(
            f"There is no policy {policy!r}. Give an int: they are numbered from 1 to "
            f"{len(front.plans)}."
        )
