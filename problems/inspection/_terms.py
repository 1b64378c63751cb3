"""What the solvers derive from an inspection model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from problems.inspection._policy import InspectionPolicy
from reliability._arrays import Floats
from reliability.evaluator.histories import Practice

if TYPE_CHECKING:
    from problems.inspection._model import InspectionModel


def whole_years(model: InspectionModel) -> int:
    return math.ceil(model.horizon)


def inspection_costs(model: InspectionModel) -> Floats:
    """By tool."""
    costs = np.array(model.inspection_cost, float)
    return costs if costs.ndim else np.full(len(model.tools), costs)


def failure_costs(model: InspectionModel) -> Floats:
    """By mode."""
    if not isinstance(model.failure_cost, Mapping):
        return np.full(len(model.modes), model.failure_cost, float)
    return np.array([model.failure_cost[mode] for mode in model.modes], float)


def annual_limits(model: InspectionModel) -> Floats:
    """By mode, and then for any mode."""
    given = model.max_annual if isinstance(model.max_annual, Mapping) else {"any": model.max_annual}
    return np.array([given.get(mode, 1.0) for mode in (*model.modes, "any")], float)


def has_limits(model: InspectionModel) -> bool:
    """Whether any probability has a limit."""
    return bool((annual_limits(model) < 1).any() or model.max_failure_probability < 1)


def practices(model: InspectionModel) -> list[Practice]:
    """Every pair of a tool and a criterion."""
    return list(product(model.tools, model.criteria))


def practice_of(model: InspectionModel, policy: InspectionPolicy) -> int:
    """The place among the practices of a policy that fits this model."""
    for name, choices in (("tool", model.tools), ("criterion", model.criteria)):
        if getattr(policy, name) >= len(choices):
            raise ValueError(f"{policy} has no such {name}. Count from 0 to {len(choices) - 1}.")
    if max(policy.times, default=0) > model.horizon:
        raise ValueError(f"{policy} passes the horizon. Give times from 0 to {model.horizon:g}.")
    return policy.tool * len(model.criteria) + policy.criterion


def policy_of(model: InspectionModel, times: Floats, practice: int) -> InspectionPolicy:
    tool, criterion = divmod(practice, len(model.criteria))
    return InspectionPolicy(tuple(times.tolist()), tool=tool, criterion=criterion)
