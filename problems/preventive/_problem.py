"""Threshold maintenance as a pymoo problem."""

import math

import numpy as np
from numpy.typing import ArrayLike

from problems._checks import checked_numbers
from problems._problem import PlanningProblem
from problems.preventive._model import Policy, PreventiveModel
from reliability._arrays import Floats
from reliability._kinds import require_kind

#: Just under a half, so that rounding gives each whole number an equal share of the range.
_MARGIN = 0.499


class PreventiveProblem(PlanningProblem):
    """A :class:`PreventiveModel` for any pymoo algorithm, with its default real operators.

    The variables are the threshold, the position of an order among the model's, and the segments
    renewed at each action; see :meth:`policy`. The objectives are the present cost and the
    probability of any failure within the horizon.

    A threshold that cannot be held gets a cost above any plan's and a probability of 1. The first
    constraint is then above 1, and rises with the threshold. The second is the shortfall from
    ``min_reliability``. Without that limit, and if the whole range can be held, there are none.
    """

    def __init__(self, model: PreventiveModel) -> None:
        require_kind("model", model, PreventiveModel, "a PreventiveModel")
        (low, high), (fewest, most) = model.threshold, model.renewals
        super().__init__(
            model.min_reliability > 0 or most_actions(model) > model.max_actions,
            constraints=2,
            n_var=3,
            n_obj=2,
            xl=np.array([low, -_MARGIN, fewest - _MARGIN]),
            xu=np.array([high, len(model.order) - 1 + _MARGIN, most + _MARGIN]),
        )
        self.model = model

    def policy(self, variables: ArrayLike) -> Policy:
        """What a row of variables stands for: its ``threshold``, ``order`` and ``renewals``."""
        row, orders = checked_numbers("variables", variables, -1), self.model.order
        if row.shape != (3,) or row[1].round() not in range(len(orders)):
            raise ValueError(
                f"variables is {variables!r:.60}. Give one row: a threshold, the position of an "
                "order, and the renewals."
            )
        threshold, order, renewals = row.tolist()
        return Policy(threshold, orders[round(order)], round(renewals))

    def _price_all(self, x: Floats) -> tuple[Floats, Floats]:
        model, rows = self.model, []
        for policy in map(self.policy, x):
            if plan := model.plan(*policy):
                short = model.min_reliability - plan.reliability
                rows.append([plan.cost, -math.expm1(-plan.expected_failures), 0.0, short])
            else:
                renewal = max(segment.cost for segment in model.segments)
                dearest = model.action_cost + policy.renewals * renewal
                rows.append([dearest * (model.max_actions + 1), 1.0, 1 + policy.threshold, 0.0])
        table = np.reshape(rows, (-1, 4))
        return table[:, :2], table[:, 2:]


def most_actions(model: PreventiveModel) -> int:
    """That the highest threshold takes; more than ``max_actions`` if some policy cannot hold it."""
    policies = [(order, count) for order in model.order for count in set(model.renewals)]
    plans = (model.plan(model.threshold[1], *policy) for policy in policies)
    return max(len(plan.times) if plan else int(model.max_actions) + 1 for plan in plans)
