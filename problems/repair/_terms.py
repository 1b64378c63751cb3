"""What the solvers derive from a repair model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems._money import discount_factor
from reliability._arrays import Floats, Integers

if TYPE_CHECKING:
    from problems.repair._model import RepairModel

Mask = NDArray[np.bool_]

#: Risks that are the worst of any joint, and those that add up over the joints.
WORST = ("max_leak", "max_burst")
SUMMED = ("expected_failures", "failure_cost")
OBJECTIVES = ("cost", *WORST, *SUMMED)


def risk_objectives(model: RepairModel) -> tuple[str, ...]:
    """The objectives other than cost."""
    return tuple(name for name in OBJECTIVES[1:] if name in model.objectives)


def discounts(model: RepairModel) -> Floats:
    """The present value of one unit spent in each year."""
    return discount_factor(model.discount_rate, np.arange(model.horizon))


def budget_factor(model: RepairModel) -> Floats:
    """What one unit spent in each year counts against that year's budget."""
    return discounts(model) if model.budget_basis == "present" else np.ones(model.horizon)


def shortfall(model: RepairModel, plan: Integers) -> Floats:
    """By year, how far a plan passes the budget."""
    return np.asarray(np.maximum(model.spend(plan)[0] * budget_factor(model) - model.budget, 0.0))


def typical_cost(model: RepairModel) -> float:
    """The mean cost of a joint, as a scale for money."""
    return float(model.joint_cost.sum()) / max(model.joints, 1) or 1.0


def last_year(model: RepairModel, risk: str, ceiling: ArrayLike) -> Integers:
    """The last year to which each joint can wait under a ceiling on a worst probability."""
    within = model.risks[risk] <= np.reshape(ceiling, (-1, 1))
    return np.asarray(np.count_nonzero(within, axis=1) - 1)


def shared_savings(model: RepairModel, dug: Mask) -> Floats:
    """For each joint, the most that it can save with those of its neighbours that are dug."""
    mine, theirs = model.neighbours.ravel(), model.neighbours[:, ::-1].ravel()
    return np.asarray(model.shared_saving * np.bincount(mine, dug[theirs], model.joints))


def kilometre_limits(model: RepairModel) -> list[tuple[Floats, float]]:
    """The annual probabilities and the limit of each mode that has one for a kilometre."""
    modes = (model.annual_leak, model.max_leak_per_km), (model.annual_burst, model.max_burst_per_km)
    return [(annual, limit) for annual, limit in modes if limit < np.inf]


def kilometre_numbers(model: RepairModel) -> Integers:
    """Each joint's kilometre, counted from 0 over those that have joints."""
    return np.unique(model.kilometre, return_inverse=True)[1]


def kilometre_sums(model: RepairModel, annual: Floats, plan: Integers) -> Floats:
    """(kilometres, horizon) the annual probabilities that a plan leaves, added up."""
    left, numbers = annual * (plan[:, None] > np.arange(model.horizon)), kilometre_numbers(model)
    return np.array([np.bincount(numbers, year) for year in left.T], float).T


def over_kilometre_limit(model: RepairModel, plan: Integers) -> Mask:
    """The joints of those kilometres that pass a limit under a plan."""
    over = np.zeros(model.joints, bool)
    for annual, limit in kilometre_limits(model):
        over |= (kilometre_sums(model, annual, plan).max(axis=1) > limit)[kilometre_numbers(model)]
    return over
