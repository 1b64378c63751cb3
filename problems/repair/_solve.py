"""From a repair model to its front."""

import math
from collections.abc import Callable
from itertools import islice
from typing import Literal

import numpy as np

from problems._pareto import non_dominated, spread_order
from problems.repair._deadlines import DeadlineSolver
from problems.repair._front import DEFAULT_FLOOR, NoFeasiblePlan, RepairFront, comparable
from problems.repair._model import RepairModel
from problems.repair._sweep import CeilingSweep
from reliability._arrays import Integers


def solve_repairs(
    model: RepairModel,
    *,
    plans: int = 100,
    solver: Literal["exact", "nsga2"] = "exact",
    generations: int = 300,
    seed: int = 1,
    floor: float = DEFAULT_FLOOR,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> RepairFront:
    """Up to ``plans`` well-spread plans of the Pareto front, with the cheapest feasible one.

    ``solver="nsga2"`` runs the genetic search of Gong (2017) instead, for so many generations;
    its plans' gaps show what it misses. No money is spent on probabilities below ``floor``.

    Raises
    ------
    NoFeasiblePlan
        With the extra budget that each year needs.

    Examples
    --------
    >>> leak = [[0.001, 0.02], [0.03, 0.04]]
    >>> model = RepairModel(leak, np.zeros((2, 2)), joint_cost=1, max_leak=0.01, discount_rate=0.05)
    >>> solve_repairs(model).plans[0]
    array([1, 0])
    """
    if plans < 1 or solver not in ("exact", "nsga2"):
        raise ValueError("plans must be 1 or more, and solver 'exact' or 'nsga2'.")
    if model.joints == 0:
        return RepairFront(model, np.zeros((1, 0), np.int64), np.zeros(1), floor)
    by_deadlines = DeadlineSolver(model)
    if by_deadlines.bound(model.latest) == math.inf:
        from problems.repair._shortfall import least_extra_budget

        raise NoFeasiblePlan(least_extra_budget(model))
    sweep = CeilingSweep(by_deadlines, floor)
    found: dict[bytes, Integers] = {}
    for deadlines in sweep:
        if (plan := by_deadlines.plan(deadlines)) is not None:
            found[plan.tobytes()] = plan
            progress(len(found) - 1, plans)
        if len(found) == (plans if solver == "exact" else 1):
            break
    candidates = np.array(list(found.values()))
    if solver == "nsga2":
        candidates = np.vstack([candidates, _search(model, plans, generations, seed)])
    objectives = model.evaluate(candidates)
    best = non_dominated(objectives)
    best = best[sorted(islice(spread_order(comparable(model, objectives[best], floor)), plans))]
    bounds = [by_deadlines.bound(sweep.deadlines(tuple(row))) for row in objectives[best, 1:]]
    progress(plans, plans)
    return RepairFront(model, candidates[best], np.array(bounds), floor)


def _search(model: RepairModel, population: int, generations: int, seed: int) -> Integers:
    """The feasible plans of NSGA-II's last generation."""
    from pymoo.optimize import minimize

    from problems.repair._genetic import repair_nsga2, threshold_plans
    from problems.repair._problem import RepairProblem

    algorithm = repair_nsga2(max(population, 20), threshold_plans(model, max(population, 20) // 2))
    result = minimize(RepairProblem(model), algorithm, ("n_gen", generations), seed=seed)
    last = np.asarray(result.pop.get("X"), np.int64)
    return last[model.feasible(last)]
