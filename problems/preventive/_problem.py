"""Threshold maintenance as a pymoo problem."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from problems.preventive._model import Policy, PreventiveModel
from reliability._arrays import Floats

#: Just under a half, so that rounding gives each whole number an equal share of the range.
_MARGIN = 0.499


class PreventiveProblem(Problem):  # type: ignore[misc]
    """A :class:`PreventiveModel` for any pymoo algorithm, with its default real operators.

    The variables are the threshold, the position of an order among the model's, and the segments
    renewed at each action; see :meth:`policy`. The objectives are the present cost and the
    probability of any failure within the horizon.

    A threshold that cannot be held gets a cost above any plan's and a probability of 1. The first
    constraint is then above 1, and rises with the threshold. The second is the shortfall from
    ``min_reliability``.
    """

    def __init__(self, model: PreventiveModel) -> None:
        (low, high), (fewest, most) = model.threshold, model.renewals
        super().__init__(
            n_var=3,
            n_obj=2,
            n_ieq_constr=2,
            xl=np.array([low, -_MARGIN, fewest - _MARGIN]),
            xu=np.array([high, len(model.order) - 1 + _MARGIN, most + _MARGIN]),
        )
        self.model = model

    def policy(self, variables: ArrayLike) -> Policy:
        """What a row of variables stands for: its ``threshold``, ``order`` and ``renewals``."""
        row, orders = np.asarray(variables, float), self.model.order
        if row.shape != (3,) or row[1].round() not in range(len(orders)):
            raise ValueError("A row is a threshold, the position of an order, and the renewals.")
        threshold, order, renewals = row.tolist()
        return Policy(threshold, orders[round(order)], round(renewals))

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        model, rows = self.model, []
        for policy in map(self.policy, x):
            if plan := model.plan(*policy):
                short = model.min_reliability - plan.reliability
                rows.append([plan.cost, 1 - plan.reliability, 0.0, short])
            else:
                renewal = max(segment.cost for segment in model.segments)
                dearest = model.action_cost + policy.renewals * renewal
                rows.append([dearest * (model.max_actions + 1), 1.0, 1 + policy.threshold, 0.0])
        out["F"], out["G"] = np.hsplit(np.reshape(rows, (-1, 4)), 2)
