"""The least extra money that makes a repair problem feasible."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from problems.repair._model import RepairModel
from reliability._arrays import Floats


def least_extra_budget(model: RepairModel) -> Floats:
    """By year, in the budget's basis. Of equal totals, the one that asks latest is chosen."""
    years, cost = model.horizon, float(model.joint_cost[0])
    due = np.bincount(model.latest, minlength=years + 1)[:-1]
    unit = max(cost, model.mobilisation_cost)
    one, none, factor = np.eye(years), np.zeros((years, years)), np.diag(model.budget_factor / unit)
    # The unknowns are each year's digs, whether it works, and its extra money.
    constraints = [
        LinearConstraint(np.hstack([np.tri(years), none, none]), lb=np.cumsum(due)),
        LinearConstraint(np.hstack([one, -due.sum() * one, none]), ub=0),
        LinearConstraint(
            np.hstack([cost * factor, model.mobilisation_cost * factor, -one]),
            ub=model.budget / unit,
        ),
    ]
    answer = milp(
        np.concatenate([np.zeros(2 * years), 1 - 1e-5 * np.arange(years)]),
        constraints=constraints,
        integrality=np.repeat([1, 1, 0], years),
        bounds=Bounds(0, np.repeat([np.inf, 1, np.inf], years)),
        options={"mip_rel_gap": 0},
    )
    digs = np.round(answer.x[:years])
    spend = digs * cost + model.mobilisation_cost * (digs > 0)
    return np.asarray(np.maximum(spend * model.budget_factor - model.budget, 0.0))
