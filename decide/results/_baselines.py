"""Simpler ways to choose digs, for a plan to be compared with."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from problems import NoFeasiblePlan, RepairModel, solve_repairs
from problems.repair._terms import OBJECTIVES, WORST, last_year
from reliability._arrays import Floats, Integers


def by_rules_alone(model: RepairModel, deadlines: Integers) -> Integers:
    """The cheapest plan that meets these deadlines and no limit, within the budgets if it can."""
    bare = replace(model, max_leak=1.0, max_burst=1.0, deadline=deadlines, objectives=("cost",))
    bare = replace(bare, max_leak_per_km=math.inf, max_burst_per_km=math.inf)
    try:
        return np.asarray(solve_repairs(bare, plans=1, generations=1).plans[0])
    except NoFeasiblePlan:
        return deadlines


def deepest_first(model: RepairModel, depths: Floats, spend: Floats) -> Integers:
    """Each year's money spent on the joints with the deepest features that are left."""
    plan, waiting = np.full(model.joints, model.horizon), np.argsort(-depths, kind="stable")
    left_over = 0.0
    for year in np.flatnonzero(spend > 0):
        money = spend[year] + left_over - model.mobilisation_cost
        count = np.searchsorted(np.cumsum(model.joint_cost[waiting]), money * (1 + 1e-12), "right")
        left_over = money - model.joint_cost[waiting[:count]].sum()
        plan[waiting[:count]], waiting = year, waiting[count:]
    return plan


def side_by_side(model: RepairModel, plans: dict[str, Integers]) -> pd.DataFrame:
    """Each named plan's digs, cost and risks, and the joints that it leaves over their limits."""
    rows = np.array(list(plans.values()))
    within = [last_year(model, risk, getattr(model, risk)) for risk in WORST]
    return pd.DataFrame(
        {
            "strategy": list(plans),
            "digs": model.digs(rows).sum(axis=1),
            **{name: model.measure(name, rows) for name in OBJECTIVES},
            "joints_over_limit": (rows > np.minimum(*within)).sum(axis=1),
        }
    )
